#include "frontend/search/diagnosis.h"

#include <string.h>

enum {
    MOST_SEARCHES = 4,   /* besides that of the last excerpt */
    FEWEST_COMMANDS = 4, /* from which a later excerpt can be judged */
};

void gemu_diagnoser_start(gemu_diagnoser *diagnoser)
{
    diagnoser->follows_cause = diagnoser->was_sound = false;
    diagnoser->searches = 0;
    diagnoser->cause = (gemu_cause){0};
    diagnoser->excerpt.count = diagnoser->suspect.count = 0;
}

static uint64_t faults_of(const gemu_machine *machine)
{
    static const gemu_rule rules[] = {GEMU_RULE_COMMAND_ARGUMENT, GEMU_RULE_PARTIAL_BYTE,
                                      GEMU_RULE_CONTROL_BYTE,     GEMU_RULE_READ_MISMATCH,
                                      GEMU_RULE_CONTENTION,       GEMU_RULE_NIBBLE_SLIP,
                                      GEMU_RULE_SPI_SYNC};
    uint64_t count = 0;
    for (size_t i = 0; i < sizeof rules / sizeof rules[0]; i++) {
        count += machine->judge.entries[rules[i]].tally.count;
    }
    /* Popular drivers send one odd argument. Only crossed data lines could show as that alone. */
    const bool is_serial =
        machine->settings.bus == GEMU_BUS_I2C || gemu_bus_is_spi(machine->settings.bus);
    return count -
           (is_serial && machine->judge.entries[GEMU_RULE_COMMAND_ARGUMENT].tally.count > 0);
}

void gemu_diagnoser_add_transfer(gemu_diagnoser *diagnoser, const gemu_machine *machine,
                                 const gemu_transfer *transfer)
{
    gemu_symptoms *symptoms = &diagnoser->symptoms;
    if (transfer->kind > GEMU_TRANSFER_DATA_READ || diagnoser->excerpt.count == 0) {
        return;
    }
    if (transfer->chip != symptoms->stream.chip) {
        gemu_command_score_change_chip(&symptoms->stream, transfer->chip);
    }
    if (transfer->kind == GEMU_TRANSFER_DATA_WRITE) {
        gemu_command_score_add_byte(&symptoms->stream, transfer->byte);
    } else if (transfer->kind == GEMU_TRANSFER_DATA_READ) {
        gemu_command_score_add_data(&symptoms->stream, 1);
    } else if (transfer->instruction.length == 1) {
        gemu_command_score_add(&symptoms->stream, transfer->instruction.opcode, transfer->byte);
        symptoms->zero_commands += transfer->byte == 0;
    }
    if (gemu_bus_is_spi(machine->settings.bus)) {
        const gemu_spi *spi = &machine->bus.spi;
        symptoms->dc_inside_bytes += spi->address_changed_at > transfer->start;
        symptoms->data_leads_clock |= spi->framed ? spi->frame.data_led_clock
                                                  : spi->data_changed_at >= spi->fell_at &&
                                                        spi->data_changed_at < transfer->end;
    }
}

static bool is_flawless(const gemu_symptoms *symptoms, const gemu_machine *machine)
{
    return symptoms->stream.unknown == 0 && symptoms->dc_inside_bytes == 0 &&
           faults_of(machine) <= symptoms->faults_before;
}

static bool is_plainly_sound(const gemu_symptoms *symptoms, const gemu_machine *machine)
{
    const gemu_command_score *stream = &symptoms->stream;
    if ((gemu_bus_is_spi(machine->settings.bus) && !symptoms->data_leads_clock) ||
        (machine->module->chip_count > 1 && gemu_is_dark(machine))) {
        return false;
    }
    if (stream->of_characters && stream->ram != GEMU_IN_GDRAM &&
        4 * stream->letters < (int)stream->data_bytes) {
        return false;
    }
    return is_flawless(symptoms, machine) && stream->points > 0 &&
           stream->pointless <= stream->commands / 8 &&
           2 * symptoms->zero_commands < stream->commands &&
           (stream->long_runs > 0 ||
            (gemu_initialises(stream) && stream->data_bytes > 0 && !stream->of_characters));
}

/* The first traffic is searched unless it is plainly sound; later traffic, if it has gone wrong.
 * A nibble that is left over at the end may be the only sign of that. */
static bool needs_search(const gemu_diagnoser *diagnoser, const gemu_machine *machine, bool is_last)
{
    const gemu_symptoms *symptoms = &diagnoser->symptoms;
    if (is_last && machine->bus.parallel.nibbles[0].pending) {
        return true;
    }
    if (!diagnoser->was_sound) {
        return !is_plainly_sound(symptoms, machine);
    }
    return !is_flawless(symptoms, machine) ||
           (symptoms->stream.commands >= FEWEST_COMMANDS && symptoms->stream.points < 0);
}

static bool is_found(const gemu_cause *cause, const gemu_machine *machine, bool was_sound)
{
    return cause->finding.diagnosis != NULL &&
           (cause->hypothesis == NULL || cause->hypothesis->stands == NULL ||
            cause->hypothesis->stands(machine, was_sound));
}

/* Garbled traffic may yet be explained by a later excerpt. */
static bool is_explained(const gemu_diagnoser *diagnoser, const gemu_machine *machine)
{
    return diagnoser->cause.hypothesis != NULL &&
           is_found(&diagnoser->cause, machine, diagnoser->was_sound);
}

static void read_on(gemu_rereader *reader, const gemu_excerpt *excerpt)
{
    gemu_rereader_feed(reader, excerpt->events, excerpt->count);
    gemu_rereader_finish(reader);
}

static bool can_follow(const gemu_diagnoser *diagnoser)
{
    return diagnoser->follows_cause && diagnoser->cause.has_picture &&
           diagnoser->cause.fault.dc < GEMU_DC_AS_SENT_IN_PAIRS;
}

static void end_excerpt(gemu_diagnoser *diagnoser, const gemu_machine *machine)
{
    gemu_excerpt *excerpt = &diagnoser->excerpt;
    if (can_follow(diagnoser)) {
        read_on(&diagnoser->follower, excerpt);
    }
    if (!is_explained(diagnoser, machine) && diagnoser->searches < MOST_SEARCHES &&
        needs_search(diagnoser, machine, false)) {
        const gemu_cause cause =
            gemu_find_cause(excerpt, machine, diagnoser->was_sound, &diagnoser->scratch);
        diagnoser->searches++;
        diagnoser->was_sound |= cause.was_sound && cause.finding.diagnosis == NULL;
        if (diagnoser->suspect.count == 0 && !diagnoser->was_sound) {
            diagnoser->suspect = *excerpt;
        }
        if (cause.hypothesis != NULL ||
            !is_found(&diagnoser->cause, machine, diagnoser->was_sound)) {
            diagnoser->cause = cause;
        }
        if (cause.has_picture) {
            gemu_rereader_start(&diagnoser->follower, &cause.fault, &excerpt->before);
            read_on(&diagnoser->follower, excerpt);
        }
    } else {
        diagnoser->was_sound =
            diagnoser->was_sound || is_plainly_sound(&diagnoser->symptoms, machine);
    }
    excerpt->count = 0;
}

size_t gemu_diagnoser_add_events(gemu_diagnoser *diagnoser, const gemu_machine *machine,
                                 const gemu_event *events, size_t count)
{
    gemu_excerpt *excerpt = &diagnoser->excerpt;
    if (events->time < machine->settings.judge_from) {
        return gemu_events_until(events, count, machine->settings.judge_from - 1);
    }
    if (excerpt->count == GEMU_EXCERPT_EVENTS) {
        end_excerpt(diagnoser, machine);
    }
    if (excerpt->count == 0) {
        gemu_machine_copy(&excerpt->before, machine);
        diagnoser->symptoms = (gemu_symptoms){.stream = gemu_command_score_start(machine->module),
                                              .faults_before = faults_of(machine)};
    }
    const size_t room = GEMU_EXCERPT_EVENTS - excerpt->count;
    const size_t taken = count < room ? count : room;
    memcpy(excerpt->events + excerpt->count, events, taken * sizeof *events);
    excerpt->count += taken;
    return taken;
}

gemu_conclusion gemu_diagnoser_conclude(gemu_diagnoser *diagnoser, const gemu_machine *machine)
{
    const gemu_excerpt *excerpt = &diagnoser->excerpt;
    gemu_rereader *scratch = &diagnoser->scratch;
    gemu_conclusion conclusion = {.excerpt =
                                      diagnoser->suspect.count > 0 ? &diagnoser->suspect : excerpt};
    if (excerpt->count == 0) {
        return conclusion;
    }
    const bool was_sound = diagnoser->was_sound || is_plainly_sound(&diagnoser->symptoms, machine);
    const bool found = is_found(&diagnoser->cause, machine, was_sound);
    conclusion.cause = found ? diagnoser->cause : conclusion.cause;
    if (conclusion.cause.has_picture) {
        conclusion.corrected = &diagnoser->follower.machine;
        if (can_follow(diagnoser)) {
            *scratch = diagnoser->follower;
            read_on(scratch, excerpt);
            conclusion.corrected = &scratch->machine;
        }
    } else if (conclusion.cause.hypothesis == NULL && needs_search(diagnoser, machine, true)) {
        const gemu_cause last = gemu_find_cause(excerpt, machine, diagnoser->was_sound, scratch);
        if (is_found(&last, machine, diagnoser->was_sound) && (last.hypothesis != NULL || !found)) {
            conclusion.cause = last;
        }
        if (conclusion.cause.has_picture) {
            gemu_rereader_start(scratch, &last.fault, &excerpt->before);
            read_on(scratch, excerpt);
            conclusion.corrected = &scratch->machine;
        }
    }
    return conclusion;
}
