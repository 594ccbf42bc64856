#include "frontend/report/html.h"

#include <math.h>
#include <stdlib.h>

#include "emu/array.h"
#include "frontend/report/markup.h"

/* In the SVG's units. */
static const double width = 960, plot_left = 112, plot_right = 948;
static const double lanes_top = 62, lane_pitch = 30, swing = 17, axis_height = 32;
static const double letter_width = 6.8;

typedef struct span {
    gemu_time from, to;
} span;

typedef struct figure {
    FILE *file;
    const gemu_machine *machine;
    const gemu_finding *finding;
    const gemu_waveform *waveform;
    span window;
    double bottom; /* of the lanes */
} figure;

static gemu_time later(gemu_time a, gemu_time b)
{
    return a > b ? a : b;
}

static bool has_limit(const gemu_finding *finding)
{
    return finding->diagnosis == NULL || finding->rule == GEMU_RULE_READ_SAMPLE;
}

/* Datasheets draw a setup time back from its clock edge, and every other limit forwards. */
static span limit_span(const gemu_finding *finding)
{
    const bool in_order = finding->value[0] >= 0;
    const gemu_time first = in_order ? finding->since : finding->time;
    const gemu_time second = in_order ? finding->time : finding->since;
    const gemu_rule rule =
        finding->diagnosis == NULL ? gemu_limits[finding->limit].rule : finding->rule;
    if (rule == GEMU_RULE_ADDRESS_SETUP || rule == GEMU_RULE_DATA_SETUP ||
        rule == GEMU_RULE_SELECT_SETUP) {
        return (span){second - finding->value[1], second};
    }
    return (span){first, first + finding->value[1]};
}

static int by_time(const void *left, const void *right)
{
    const gemu_time *a = left;
    const gemu_time *b = right;
    return (*a > *b) - (*a < *b);
}

static gemu_time usual_gap(const gemu_waveform *waveform)
{
    gemu_time gaps[GEMU_COUNT(waveform->events)] = {GEMU_US};
    for (size_t i = 1; i < waveform->count; i++) {
        gaps[i - 1] = waveform->events[i].time - waveform->events[i - 1].time;
    }
    qsort(gaps, waveform->count - 1, sizeof gaps[0], by_time);
    return later(gaps[(waveform->count - 1) / 2], GEMU_NS);
}

/* An interval fills a good part of the width. A moment comes with about a byte before it. */
static span window_of(const gemu_finding *finding, const gemu_waveform *waveform)
{
    span core = {finding->since, finding->time};
    if (has_limit(finding)) {
        const span limit = limit_span(finding);
        core = (span){gemu_earlier(core.from, limit.from), later(core.to, limit.to)};
    }
    const gemu_time gap = gemu_earlier(usual_gap(waveform), GEMU_S);
    const gemu_time length = core.to - core.from;
    if (length == 0) {
        return (span){core.from - 26 * gap, core.to + 8 * gap};
    }
    const gemu_time room =
        later(length / 2, gemu_earlier(2 * gap, 3 * gemu_earlier(length, GEMU_S)));
    return (span){core.from - room, core.to + room};
}

static double x_of(const figure *on, gemu_time time)
{
    const double part =
        (double)(time - on->window.from) / (double)(on->window.to - on->window.from);
    return plot_left + fmin(fmax(part, 0), 1) * (plot_right - plot_left);
}

static gemu_event state_of(const figure *on, size_t index, gemu_pins pins)
{
    gemu_event state = on->waveform->events[index];
    if (on->machine->settings.bus == GEMU_BUS_I2C) {
        const gemu_pins pulled_up = (GEMU_PIN_SCL | GEMU_PIN_SDA) & ~state.driven;
        state.level |= pulled_up;
        state.driven |= pulled_up;
    }
    return (gemu_event){state.time, state.level & state.driven & pins, state.driven & pins};
}

/* A stretch of time in which a lane's pins stay as they are. */
typedef struct stretch {
    size_t next;
    gemu_event state;
    double left, right;
    bool after_edge;
} stretch;

static bool next_stretch(const figure *on, gemu_pins pins, stretch *run)
{
    const gemu_waveform *waveform = on->waveform;
    while (run->next < waveform->count) {
        const size_t first = run->next;
        run->state = state_of(on, first, pins);
        while (run->next < waveform->count &&
               state_of(on, run->next, pins).level == run->state.level &&
               state_of(on, run->next, pins).driven == run->state.driven) {
            run->next++;
        }
        const gemu_time end =
            run->next < waveform->count ? waveform->events[run->next].time : waveform->until;
        run->left = x_of(on, run->state.time);
        run->right = x_of(on, end);
        run->after_edge = first > 0 && run->state.time > on->window.from;
        if (end > on->window.from && run->state.time < on->window.to) {
            return true;
        }
    }
    return false;
}

static void draw_floating(const figure *on, const stretch *run, double middle)
{
    gemu_markup(on->file, "<path class=\"z\" d=\"M%.1f %.1fH%.1f\"/>", run->left, middle,
                run->right);
}

static void draw_wire(const figure *on, gemu_pins pin, double top)
{
    fputs("<path class=\"w\" d=\"", on->file);
    char move = 'M';
    for (stretch run = {0}; next_stretch(on, pin, &run); move = 'L') {
        const double y = top + (run.state.level != 0 ? 0 : run.state.driven != 0 ? 1 : 0.5) * swing;
        fprintf(on->file, "%c%.1f %.1f%c%.1f %.1f", move, run.left, y,
                run.state.driven != 0 ? 'L' : 'M', run.right, y);
    }
    fputs("\"/>", on->file);
    for (stretch run = {0}; next_stretch(on, pin, &run);) {
        if (run.state.driven == 0) {
            draw_floating(on, &run, top + swing / 2);
        } else if (run.state.level != 0) {
            gemu_markup(on->file, "<path class=\"high\" d=\"M%.1f %.1fH%.1fv%.0fH%.1fZ\"/>",
                        run.left, top, run.right, swing, run.left);
        }
    }
}

static void draw_samples(const figure *on, double top)
{
    for (stretch run = {0}; next_stretch(on, GEMU_PIN_SAMPLE, &run);) {
        if (run.after_edge) {
            gemu_markup(on->file, "<path class=\"w\" d=\"M%.1f %.1fV%.1fm-4 6l4 -6l4 6\"/>",
                        run.left, top + swing, top);
        }
    }
}

static void draw_data_bus(const figure *on, gemu_pins pins, double top)
{
    const double middle = top + swing / 2;
    for (stretch run = {0}; next_stretch(on, pins, &run);) {
        if (run.state.driven == 0) {
            draw_floating(on, &run, middle);
            continue;
        }
        const double slant = fmin(3, (run.right - run.left) / 2);
        fprintf(on->file,
                "<path class=\"b\" d=\"M%.1f %.1fL%.1f %.1fH%.1fL%.1f %.1fL%.1f %.1fH%.1fZ\"/>",
                run.left, middle, run.left + slant, top, run.right - slant, run.right, middle,
                run.right - slant, top + swing, run.left + slant);
        if (run.right - run.left > 4 * letter_width) {
            fprintf(on->file, "<text class=\"v\" x=\"%.1f\" y=\"%.1f\">%0*Xh%s</text>",
                    (run.left + run.right) / 2, middle + 4, pins == GEMU_PINS_NIBBLE ? 1 : 2,
                    run.state.level >> gemu_first_bit(pins), run.state.driven != pins ? "?" : "");
        }
    }
}

static void draw_lane(const figure *on, gemu_pins pins, double top)
{
    const char *name = pins == GEMU_PINS_DATA     ? "DB0-DB7"
                       : pins == GEMU_PINS_NIBBLE ? "DB4-DB7"
                       : pins == GEMU_PIN_SAMPLE  ? "host reads"
                                                  : gemu_pin_name(on->machine->module, pins);
    gemu_markup(on->file, "<g class=\"%s\"><text class=\"n\" x=\"%.1f\" y=\"%.1f\">%s</text>",
                (pins & on->finding->pins) != 0 ? "blamed" : "lane", plot_left - 12,
                top + swing / 2 + 4, name);
    if (gemu_is_several(pins)) {
        draw_data_bus(on, pins, top);
    } else if (pins == GEMU_PIN_SAMPLE) {
        draw_samples(on, top);
    } else {
        draw_wire(on, pins, top);
    }
    fputs("</g>\n", on->file);
}

/* In the order of a datasheet's figure. Pins that seldom matter are shown only if they move. */
static size_t choose_lanes(const figure *on, gemu_pins *lanes)
{
    static const gemu_pins groups[] = {
        GEMU_PIN_RES | GEMU_PIN_DISP,
        GEMU_PIN_SELECT(GEMU_MAX_SELECTS) - GEMU_PIN_SELECT(0),
        GEMU_PIN_DC | GEMU_PIN_RW | GEMU_PIN_WR | GEMU_PIN_RD | GEMU_PIN_SCL | GEMU_PIN_SDA,
        GEMU_PIN_ENABLE(GEMU_MAX_ENABLES) - GEMU_PIN_ENABLE(0),
        GEMU_PINS_DATA,
        GEMU_PIN_SAMPLE,
    };
    const gemu_settings *settings = &on->machine->settings;
    const gemu_pins present =
        (gemu_module_pins(on->machine->module, settings->bus) | GEMU_PIN_SAMPLE) &
        ~settings->assumed_pins;
    size_t count = 0;
    for (size_t i = 0; i < GEMU_COUNT(groups); i++) {
        for (gemu_pins rest = groups[i] & present; rest != 0;) {
            const gemu_pins lane = groups[i] == GEMU_PINS_DATA ? rest : rest & -rest;
            stretch run = {0};
            next_stretch(on, lane, &run);
            const bool moves = next_stretch(on, lane, &run);
            if (moves || (lane & on->finding->pins) != 0 ||
                (lane & (GEMU_PIN_RES | GEMU_PIN_DISP | GEMU_PIN_SAMPLE)) == 0) {
                lanes[count++] = lane;
            }
            rest &= ~lane;
        }
    }
    return count;
}

/* A dimension line, with its words beside it so that they fit however short it is. */
static void draw_dimension(const figure *on, const char *kind, span length, double y,
                           const char *words, gemu_time figure_shown)
{
    const double left = x_of(on, length.from);
    const double right = x_of(on, length.to);
    gemu_markup(on->file,
                "<g class=\"%s\"><rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\"/>",
                kind, left, y, right - left, on->bottom - y);
    gemu_markup(on->file, "<path class=\"g\" d=\"M%.1f %.1fV%.1fM%.1f %.1fV%.1f\"/>", left, y,
                on->bottom, right, y, on->bottom);
    gemu_markup(on->file, "<path class=\"d\" d=\"M%.1f %.1fv12m0 -6H%.1fm0 -6v12\"/>", left, y - 6,
                right);
    gemu_markup(on->file, "<text x=\"%.1f\" y=\"%.1f\">%s %s</text></g>\n", right + 8, y + 4, words,
                gemu_time_label(figure_shown).text);
}

static void draw_measures(const figure *on)
{
    const gemu_finding *finding = on->finding;
    const double upper = 16;
    const double lower = 40;
    if (has_limit(finding)) {
        const bool is_maximum = finding->diagnosis == NULL ? gemu_limits[finding->limit].is_maximum
                                                           : finding->value[2] < 0;
        draw_dimension(on, "limit", limit_span(finding), upper,
                       is_maximum ? "limit: at most" : "limit: at least", finding->value[1]);
    }
    if (has_limit(finding) || finding->since != finding->time) {
        draw_dimension(on, "seen", (span){finding->since, finding->time}, lower, "measured:",
                       has_limit(finding) ? finding->value[0] : finding->time - finding->since);
    } else {
        draw_dimension(on, "seen", (span){finding->time, finding->time}, lower, "at",
                       finding->time);
    }
}

/* Ticks at 1, 2 or 5 times a power of ten, counted from the finding's moment. */
static void draw_axis(const figure *on)
{
    const gemu_time length = on->window.to - on->window.from;
    gemu_time step = 1;
    for (unsigned i = 0; length / step > 8; i++) {
        step = i % 3 == 1 ? step / 2 * 5 : step * 2;
    }
    const gemu_time origin = on->finding->time;
    gemu_markup(on->file, "<g class=\"axis\"><path d=\"M%.1f %.1fH%.1f\"/>", plot_left, on->bottom,
                plot_right);
    for (gemu_time tick = (on->window.from - origin) / step * step; origin + tick <= on->window.to;
         tick += step) {
        const double x = x_of(on, origin + tick);
        gemu_markup(on->file, "<path d=\"M%.1f %.1fv5\"/>", x, on->bottom);
        if (x < width - 5 * letter_width) {
            gemu_markup(on->file, "<text x=\"%.1f\" y=\"%.1f\">%s%s</text>", x, on->bottom + 20,
                        tick > 0 ? "+" : "", gemu_time_label(tick != 0 ? tick : origin).text);
        }
    }
    fputs("</g>\n", on->file);
}

void gemu_diagram_write(FILE *file, const gemu_machine *machine, const gemu_finding *finding,
                        const gemu_waveform *waveform)
{
    figure on = {file, machine, finding, waveform, .window = window_of(finding, waveform)};
    gemu_pins lanes[GEMU_MAX_PINS];
    const size_t count = choose_lanes(&on, lanes);
    on.bottom = lanes_top + (double)count * lane_pitch;
    gemu_markup(file,
                "<svg class=\"wave\" viewBox=\"0 0 %.0f %.0f\" role=\"img\" "
                "aria-label=\"The pins around %s\">\n",
                width, on.bottom + axis_height, gemu_time_label(finding->time).text);
    draw_measures(&on);
    for (size_t i = 0; i < count; i++) {
        draw_lane(&on, lanes[i], lanes_top + (double)i * lane_pitch);
    }
    draw_axis(&on);
    fputs("</svg>\n", file);
}
