#include "frontend/search/hint.h"

#include <string.h>

#include "emu/dots.h"
#include "frontend/search/command_line.h"
#include "frontend/support/text.h"

enum {
    NONSENSE_SHARE = 5, /* one in this many */
    MISMATCH_SHARE = 100,
};

static const double clearly_better = 12;

static const gemu_diagnosis miswired = {
    GEMU_RULE_BUS_GARBLED,
    "as the pins are mapped, the traffic is no driver's; on other wires, {0} of {1} commands are "
    "the {controller}'s",
    .cure = "check where {pins} are wired and probed; the hint has the mapping that reads well",
};

static uint64_t fired(const gemu_machine *machine, gemu_rule rule)
{
    return machine->judge.entries[rule].tally.count;
}

static bool is_much(uint64_t part, uint64_t whole)
{
    return part > 0 && part * NONSENSE_SHARE >= whole;
}

/* A wrong wiring may well make valid commands, but hardly a picture on every chip. */
static bool shows_a_picture(const gemu_machine *machine)
{
    gemu_scans scans;
    gemu_machine_scan(machine, true, &scans);
    for (unsigned i = 0; i < machine->module->chip_count; i++) {
        const gemu_chip *chip = &machine->chips[i];
        if (chip->data_writes == 0 || !gemu_knows(chip, GEMU_REG_PAGE) ||
            scans.chip[i].video == GEMU_VIDEO_OFF) {
            return false;
        }
    }
    return true;
}

/* A healthy capture can lack a picture, or commands: it may stream data alone, or end with the
 * display off. It is taken for one if every channel's own name led to data that the chip took. */
static bool names_led_to_data(const gemu_hint_subject *run)
{
    return run->options->source.pins.count == 0 &&
           (run->source->kind != GEMU_SOURCE_CAPTURE ||
            run->source->channels.count ==
                (size_t)__builtin_popcount(run->source->wiring.captured)) &&
           run->machine->traffic.data_writes > 0 &&
           fired(run->machine, GEMU_RULE_RESET_ACCESS) == 0 &&
           run->machine->chips[0].dropped.data == 0;
}

/* Reads only what the run kept anyway. */
static bool looks_miswired(const gemu_hint_subject *run)
{
    const gemu_machine *machine = run->machine;
    const gemu_traffic *traffic = &machine->traffic;
    const uint64_t bad_commands =
        traffic->unknown_commands + fired(machine, GEMU_RULE_COMMAND_ARGUMENT) / 2;
    const uint64_t bad_transfers =
        fired(machine, GEMU_RULE_PARTIAL_BYTE) + fired(machine, GEMU_RULE_RESET_ACCESS) +
        fired(machine, GEMU_RULE_READ_MISMATCH) + fired(machine, GEMU_RULE_RAM_OVERRUN);
    return !machine->reached || is_much(bad_commands, traffic->commands) ||
           is_much(bad_transfers, traffic->transfers.count) ||
           traffic->reads_mismatched * MISMATCH_SHARE > traffic->reads_compared ||
           fired(machine, GEMU_RULE_CONTENTION) * MISMATCH_SHARE > traffic->transfers.count ||
           (run->source->kind != GEMU_SOURCE_HOST && !names_led_to_data(run) &&
            (traffic->commands == 0 || !shows_a_picture(machine)));
}

/* Pins whose channel bears their name, and that the candidate takes off it. */
static gemu_pins contradicted_names(const gemu_candidate *best, const gemu_wiring *own)
{
    gemu_pins pins = 0;
    GEMU_EACH_BIT (bit, own->captured & best->target->pins) {
        const gemu_lanes lane = gemu_lanes_of(own, 1U << bit);
        pins |= (best->target->named[bit] & lane & ~gemu_lanes_of(&best->wiring, 1U << bit)) != 0
                    ? 1U << bit
                    : 0;
    }
    return pins;
}

/* Wrong wires can spare the set-up and lose the picture. They hardly make a set-up with no unknown
 * command after it, and then only an odd way of drawing. */
static bool mends_nothing(const gemu_command_score *best, const gemu_command_score *own)
{
    const bool finds_picture = best->long_runs > 0 && best->data_bytes > 2 * own->data_bytes;
    return own->unknown == 0 && gemu_initialises(own) && !finds_picture;
}

/* Leaving a pin out can only hide what it does. Against its name, it takes a faultless reading,
 * which mends nonsense or brings out a picture. */
static bool is_credible(const gemu_candidate *best, const gemu_candidate *own)
{
    const gemu_pins contradicted =
        best->target->bus == own->target->bus ? contradicted_names(best, &own->wiring) : 0;
    const gemu_lanes dropped = gemu_lanes_of(&own->wiring, contradicted) &
                               ~gemu_lanes_of(&best->wiring, best->wiring.captured);
    const double lead = best->evidence.traffic_points - own->evidence.traffic_points;
    if (contradicted == 0) {
        return lead > clearly_better;
    }
    const gemu_pins moved =
        gemu_wirings_differ(&best->wiring, &own->wiring) & best->wiring.captured;
    const bool has_evidence = own->evidence.stream.unknown > 0 ||
                              best->evidence.stream.long_runs > 1 ||
                              own->evidence.traffic.transfers.count == 0;
    return has_evidence && (dropped == 0 || moved != 0) && lead > 2 * clearly_better &&
           best->evidence.stream.unknown == best->evidence.siblings_commands;
}

/* Whether the best candidate makes far more of the clip than the run's own wiring does. */
static bool does_better(gemu_search *search, const gemu_machine *machine, const gemu_wiring *wiring,
                        gemu_finding *cause)
{
    const gemu_candidate *best = search->ranked;
    const gemu_module *module = best->target->module;
    gemu_target target = {machine->module, .bus = wiring->bus,
                          .pins = gemu_module_pins(machine->module, wiring->bus)};
    gemu_candidate own = {&target, *wiring, .address = machine->settings.i2c_address};
    if (wiring->bus == GEMU_BUS_I2C && cause->diagnosis != NULL && best->address != own.address &&
        !gemu_module_has_address(module, best->address)) {
        return false; /* no such module can be strapped to that address */
    }
    if (!gemu_wiring_to_lanes(&own.wiring, &search->clip)) {
        return true;
    }
    own.wiring.captured &= ~GEMU_PIN_SAMPLE;
    gemu_trial_finish(&search->space, &own);
    if (!is_credible(best, &own) || mends_nothing(&best->evidence.stream, &own.evidence.stream)) {
        return false;
    }
    const gemu_command_score *stream = &best->evidence.stream;
    const gemu_pins moved = gemu_wirings_differ(&best->wiring, &own.wiring) & own.wiring.captured;
    if (cause->diagnosis == NULL && machine->reached && !gemu_is_convincing(&own) &&
        gemu_is_several(moved) && strcmp(module->name, machine->module->name) == 0) {
        const gemu_time time = machine->traffic.transfers.first;
        *cause = (gemu_finding){.diagnosis = &miswired,
                                .time = time,
                                .since = time,
                                .pins = moved,
                                .value = {stream->commands - stream->unknown, stream->commands}};
    }
    return true;
}

static void word_hint(gemu_hint *hint, const gemu_search *search, const gemu_module *module)
{
    const gemu_candidate *best = search->ranked;
    const gemu_command_score *stream = &best->evidence.stream;
    const gemu_traffic *traffic = &best->evidence.traffic;
    char reads[128] = "";
    if (traffic->reads_compared > 0) {
        snprintf(reads, sizeof reads, ", and %s of %s reads match",
                 gemu_count_label(traffic->reads_compared - traffic->reads_mismatched).text,
                 gemu_count_label(traffic->reads_compared).text);
    }
    snprintf(hint->evidence, sizeof hint->evidence,
             "with this %s, %.20s of %.20s commands are the %s's%s%s",
             strcmp(best->target->module->name, module->name) == 0 ? "mapping"
                                                                   : "module and mapping",
             gemu_count_label(stream->commands - stream->unknown).text,
             gemu_count_label(stream->commands).text, best->target->module->controller->name, reads,
             search->clip.more ? ", as far as it was tried" : "");
    gemu_command_line line;
    gemu_command_line_write(&line, search, best);
    memcpy(hint->options, line.text, sizeof line.text);
}

/* Returns whether the module has a convincing wiring, better than the user's or not. */
static bool try_options(gemu_hint *hint, const gemu_hint_subject *run, gemu_conclusion *conclusion,
                        const gemu_run_options *options)
{
    const gemu_source *source = run->source;
    const gemu_module *module = run->machine->module;
    gemu_channel_list channels = source->channels;
    gemu_wiring wiring = source->wiring;
    gemu_channel own_pins[GEMU_MAX_PINS];
    if (source->kind == GEMU_SOURCE_HOST) {
        const gemu_settings *settings = &run->machine->settings;
        const gemu_pins tied = settings->assumed_pins;
        channels.items = own_pins;
        wiring = (gemu_wiring){settings->bus, gemu_module_pins(module, settings->bus) & ~tied,
                               .tied = tied, .tied_levels = tied & gemu_module_rest_levels(module)};
        GEMU_EACH_BIT (bit, wiring.captured) {
            own_pins[channels.count] = (gemu_channel){module->pin_names[bit], "", .number = bit};
            wiring.channel[bit] = channels.count++;
        }
    }
    gemu_error ignored;
    gemu_search *search =
        source->path != NULL
            ? run->search_capture(source->path, source->name, options, true, &ignored)
            : gemu_search_excerpt(conclusion->excerpt, channels, &wiring, options);
    const bool found = search != NULL && search->count > 0;
    if (found && does_better(search, run->machine, &wiring, &conclusion->cause.finding)) {
        word_hint(hint, search, module);
    }
    gemu_search_free(search);
    return found;
}

/* Any of the user's pins, bus and address may be the mistake; the module is doubted last. */
void gemu_hint_find(gemu_hint *hint, const gemu_hint_subject *run, gemu_conclusion *conclusion)
{
    const gemu_cause *cause = &conclusion->cause;
    const bool in_doubt = cause->hypothesis != NULL
                              ? cause->hypothesis->may_be_mapping
                              : cause->finding.diagnosis != NULL || looks_miswired(run);
    const bool may_be_module = cause->hypothesis == NULL &&
                               (cause->finding.diagnosis == NULL || cause->finding.name != NULL);
    gemu_run_options options = *run->options;
    options.source.pins.count = 0;
    options.source.bus = GEMU_BUS_ANY;
    options.source.address = 0;
    *hint = (gemu_hint){"", ""};
    if (in_doubt && !try_options(hint, run, conclusion, &options) && may_be_module) {
        options.module = NULL;
        try_options(hint, run, conclusion, &options);
    }
}

void gemu_hint_print(FILE *file, const gemu_hint *hint)
{
    const gemu_palette *colour = gemu_palette_for(file);
    if (hint->evidence[0] != '\0') {
        gemu_print_line(file, "%shint:%s %s:", colour->cyan, colour->plain, hint->evidence);
        gemu_print_command(file, "  ", hint->options);
    }
}
