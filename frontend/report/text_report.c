#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "frontend/report/reports.h"
#include "frontend/support/text.h"
#include "traces/pin_names.h"

void gemu_report_comparison(FILE *file, const gemu_comparison *picture)
{
    gemu_error words;
    gemu_comparison_describe(picture, &words);
    if (picture->differing == 0) {
        gemu_print_line(file, "picture: %s", gemu_clean(words.message));
        return;
    }
    gemu_report_tagged(file, GEMU_ERROR, "picture", words.message);
    if (picture->difference != NULL) {
        gemu_print_line(file, "  difference image: %s", gemu_clean(picture->difference));
    }
}

void gemu_report_findings(FILE *file, const gemu_result *result)
{
    gemu_report_choice(file, result->choice);
    /* With no traffic, where the core ended says more than the wiring does. */
    const bool core_first = result->firmware != NULL &&
                            gemu_verdict_find(&result->verdict, GEMU_RULE_NO_TRAFFIC) != NULL;
    if (core_first) {
        gemu_report_remark(file, &result->remarks[0]);
    }
    for (size_t i = 0; i < result->verdict.fired_count; i++) {
        if (!gemu_is_folded(&result->verdict.fired[i])) {
            gemu_report_rule(file, result, &result->verdict.fired[i]);
        }
    }
    for (size_t i = 0; i < result->picture_count; i++) {
        gemu_report_comparison(file, &result->pictures[i]);
    }
    for (size_t i = core_first ? 1 : 0; i < result->remark_count; i++) {
        gemu_report_remark(file, &result->remarks[i]);
    }
}

/* Drops decimals, so that the table keeps to 80 columns. */
static gemu_label fitted(gemu_time time, size_t width)
{
    gemu_label label = gemu_time_label(time);
    for (gemu_time step = 10; strlen(label.text) > width; step *= 10) {
        label = gemu_time_label(time / step * step);
    }
    return label;
}

static void print_margin(FILE *file, const gemu_margin *margin)
{
    const gemu_palette *colour = gemu_palette_for(file);
    const char *const colours[] = {colour->green, colour->yellow, colour->red};
    fprintf(file, "  %-18s %s %8s%c %10s %10s  %-14s %s%s%s", gemu_limits[margin->id].key,
            gemu_limits[margin->id].is_maximum ? "<=" : ">=",
            gemu_time_label(margin->limit->value).text, margin->limit->assumed ? '*' : ' ',
            fitted(margin->worst.value[0], 10).text, fitted(margin->slack, 10).text,
            fitted(margin->worst.time, 14).text, colours[margin->verdict],
            gemu_timing_verdict_name(margin->verdict), colour->plain);
    if (margin->has_bounds && margin->slow == GEMU_UNMEASURED) {
        fputs("\n    not reached at the core's slowest", file);
    } else if (margin->has_bounds && margin->slow != margin->worst.value[0]) {
        fprintf(file, "\n    %s at the core's slowest", gemu_time_label(margin->slow).text);
    } else if (margin->deciding_hz > 0) {
        fprintf(file, "\n    sample at %s to decide", gemu_rate_label(margin->deciding_hz).text);
    } else if (margin->verdict == GEMU_UNRESOLVED) {
        fputs("\n    on the limit, so sample faster", file);
    }
    fputc('\n', file);
}

static void print_margins(FILE *file, const gemu_verdict *verdict)
{
    const gemu_palette *colour = gemu_palette_for(file);
    bool any_assumed = false;
    fprintf(file, "%s  %-18s %11s  %10s %10s  %-14s %s%s\n", colour->bold, "timing", "limit",
            "worst", "margin", "at", "verdict", colour->plain);
    for (size_t i = 0; i < verdict->margin_count; i++) {
        print_margin(file, &verdict->margins[i]);
        any_assumed |= verdict->margins[i].limit->assumed;
    }
    if (any_assumed) {
        fputs("  * assumed; `glcdemu modules NAME` gives each limit's source\n", file);
    }
}

bool gemu_write_wiring(FILE *file, const void *subject, gemu_error *error)
{
    (void)error;
    const gemu_result *result = subject;
    const gemu_wiring *wiring = result->wiring;
    for (gemu_pins rest = wiring->captured; rest != 0; rest &= rest - 1) {
        const gemu_pins pin = rest & -rest;
        const char *channel = result->channels.items[wiring->channel[__builtin_ctz(pin)]].name;
        const char *name = gemu_pin_name(result->machine->module, pin);
        const bool inverted = (wiring->inverted & pin) != 0;
        fprintf(file, " %s", gemu_clean(name));
        if (inverted || !gemu_names_match(name, channel)) {
            fprintf(file, "=%s%s", inverted ? "!" : "", gemu_clean(channel));
        }
    }
    return true;
}

static gemu_label counted(uint64_t count, const char *noun)
{
    gemu_label label;
    snprintf(label.text, sizeof label.text, "%.26s %s%s", gemu_count_label(count).text, noun,
             count == 1 ? "" : "s");
    return label;
}

static void print_heading(FILE *file, const gemu_result *result)
{
    const gemu_palette *colour = gemu_palette_for(file);
    const gemu_machine *machine = result->machine;
    const gemu_traffic *traffic = &result->verdict.traffic;
    char resolution[96];
    gemu_describe_resolution(&result->info, resolution, sizeof resolution);
    gemu_print_line(
        file, "%s%s%s on %s, from %s: %s, %s, %s", colour->bold, gemu_clean(machine->module->name),
        colour->plain, gemu_bus_name(machine->settings.bus), gemu_clean(result->source),
        result->info.format, gemu_time_label(gemu_result_duration(result)).text, resolution);
    if (result->wiring != NULL) {
        char *pins = gemu_write_memory(gemu_write_wiring, result, NULL, &(gemu_error){""});
        gemu_print_line(file, "pins:%s", pins != NULL ? pins : "");
        free(pins);
    }
    gemu_error reads = {""};
    if (traffic->reads_compared > 0) {
        gemu_error_set(&reads, "; %s compared, %s mismatched",
                       counted(traffic->reads_compared, "read").text,
                       gemu_count_label(traffic->reads_mismatched).text);
    }
    gemu_print_line(file, "traffic: %s, %s%s", counted(traffic->commands, "command").text,
                    counted(traffic->data_writes, "data byte").text, reads.message);
}

void gemu_print_indented(FILE *file, const char *indent, const char *text)
{
    while (*text != '\0') {
        const size_t length = strcspn(text, "\n");
        fprintf(file, "%s%.*s\n", indent, (int)length, text);
        text += length + (text[length] != '\0');
    }
}

gemu_label gemu_figure_label(double value, const char *unit)
{
    gemu_label label;
    if (value >= 99.5) {
        snprintf(label.text, sizeof label.text, "%.30s%s",
                 gemu_count_label((uint64_t)llround(value)).text, unit);
    } else if (value < 0.001) {
        snprintf(label.text, sizeof label.text, "under 0.001%s", unit);
    } else {
        snprintf(label.text, sizeof label.text, "%.3g%s", value, unit);
    }
    return label;
}

static void print_figures(FILE *file, const gemu_result *result)
{
    const gemu_usage *usage = &result->usage;
    if (result->headroom.known) {
        const gemu_headroom_words words = gemu_headroom_describe(&result->headroom);
        gemu_print_line(file, "headroom: %s; %s", words.figure.text, words.sentence);
    }
    if (usage->known) {
        const bool has_rate = usage->updates_per_second > 0;
        gemu_print_line(file, "bus use: %s, %s bytes a second; %s%s%s",
                        gemu_figure_label(100 * usage->bus_use, "%").text,
                        gemu_figure_label(usage->bytes_per_second, "").text,
                        counted(usage->updates, "screen update").text, has_rate ? ", " : "",
                        has_rate ? gemu_figure_label(usage->updates_per_second, " a second").text
                                 : "");
    }
}

static bool has_lost_pulses(const gemu_verdict *verdict)
{
    const gemu_fired_rule *fired = gemu_verdict_find(verdict, GEMU_RULE_UNDERSAMPLED);
    return fired != NULL && fired->is_cause;
}

void gemu_report_verdict_line(FILE *file, const gemu_result *result)
{
    const gemu_palette *colour = gemu_palette_for(file);
    const gemu_verdict *verdict = &result->verdict;
    uint64_t unresolved = 0;
    for (size_t i = 0; i < verdict->margin_count; i++) {
        unresolved += verdict->margins[i].verdict == GEMU_UNRESOLVED;
    }
    fprintf(file, "%s%s%s", verdict->passed ? colour->green : colour->red,
            verdict->passed ? "PASS" : "FAIL", colour->plain);
    fprintf(file, ": %s, %s", counted(verdict->counts[GEMU_ERROR], "error").text,
            counted(verdict->counts[GEMU_WARNING], "warning").text);
    if (unresolved > 0) {
        fprintf(file, ", %s unresolved", counted(unresolved, "limit").text);
    }
    if (result->firmware != NULL && result->firmware->stopped_early) {
        fputs("; the run stopped early", file);
    }
    if (has_lost_pulses(verdict)) {
        fputs("; sampled too slowly", file);
    }
    fputc('\n', file);
}

void gemu_report_text(FILE *file, const gemu_result *result)
{
    gemu_report_glass(file, result->machine, &result->dots);
    print_heading(file, result);
    if (result->verdict.fired_count + result->picture_count + result->remark_count > 0 ||
        (result->choice != NULL && result->choice->account[0] != '\0')) {
        fputc('\n', file);
        gemu_report_findings(file, result);
    }
    if (result->verdict.margin_count > 0) {
        fputc('\n', file);
        print_margins(file, &result->verdict);
    }
    fputc('\n', file);
    print_figures(file, result);
    gemu_report_verdict_line(file, result);
}
