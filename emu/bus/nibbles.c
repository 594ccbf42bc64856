/* With the controller's width at 4 bits, an access is two pulses on DB7-DB4, high nibble first.
 *
 *   RS, R/W   ==X===========================X==
 *   E         _____/^^^^\_______/^^^^\_________     delivered as the second pulse ends
 *   DB7-DB4   ====X=high==X====X==low==X=======
 *
 * Nothing marks which nibble is which. But RS and R/W change only between bytes, so a change
 * between two nibbles shows that the host and the chip are out of step. */
#include "emu/bus/nibbles.h"

#include "emu/bus/bus.h"

/* No driver waits this long between the nibbles of a byte. */
static const gemu_time longest_wait = 100 * GEMU_MS;

#define SLIP_CURE                                                                                  \
    "send two pulses for every access, status reads too, and keep E low until the pins are set "   \
    "up; three single pulses of 3 and one of 2 bring the chip back in step"

static const gemu_diagnosis out_of_step = {
    GEMU_RULE_NIBBLE_SLIP,
    "{pins} changed between what {chip} takes for the two nibbles of a byte: a pulse of E was lost "
    "or added, and the bytes after it are made of the wrong halves",
    .cure = SLIP_CURE,
};

static const gemu_diagnosis half_sent = {
    GEMU_RULE_NIBBLE_SLIP,
    "{chip} still waits for the second nibble of a byte: a pulse of E was lost or added",
    .cure = SLIP_CURE,
};

static const gemu_diagnosis still_wide = {
    GEMU_RULE_NIBBLE_SLIP,
    "data came on DB7-DB4 alone while {chip} was in 8-bit mode, so each pulse was a whole byte",
    .cure = "for four lines, begin with single pulses of 3, 3, 3 and 2, and keep bit 4 clear in "
            "every function set; for eight, connect DB0-DB3 too",
};

static const gemu_diagnosis narrowing_dropped = {
    GEMU_RULE_NIBBLE_SLIP,
    "the pulse that sets 4 bits came while {chip} was busy, and was lost: at 8 bits, each pulse is "
    "a whole instruction",
    .cure = "wait out the busy time after each of the start-up's pulses, also between the two "
            "nibbles if it is sent as 33h and 32h",
};

static const gemu_diagnosis start_up_in_pairs = {
    GEMU_RULE_NIBBLE_SLIP,
    "the start-up was sent as whole bytes of two pulses; by its datasheet {chip} sets 4 bits at "
    "the first pulse of {0h}, and is then a nibble out of step. The picture shows what was meant",
    .cure = "send the start-up as single pulses of 3, 3, 3 and 2",
};

static uint16_t *width_of(gemu_machine *machine, unsigned index)
{
    return &machine->chips[index].reg[machine->module->controller->width_register];
}

static bool is_narrow(const gemu_machine *machine, unsigned index)
{
    if (machine->settings.unframed) {
        return false;
    }
    if (!machine->bus.parallel.nibbles[index].in_step) {
        return !machine->bus.parallel.has_low_lines;
    }
    return machine->chips[index].reg[machine->module->controller->width_register] == 0;
}

static void choose_lines(gemu_machine *machine)
{
    gemu_parallel *bus = &machine->bus.parallel;
    bus->lines = bus->has_low_lines && !is_narrow(machine, 0) ? GEMU_PINS_DATA : GEMU_PINS_NIBBLE;
}

static void look_at_low_lines(gemu_machine *machine, gemu_pins driven)
{
    machine->bus.parallel.has_low_lines |=
        (driven & ~machine->settings.assumed_pins & GEMU_PINS_LOW_LINES) != 0;
}

void gemu_nibbles_begin(gemu_machine *machine)
{
    for (unsigned i = 0; i < machine->module->chip_count; i++) {
        const bool was_reset =
            machine->chips[i].reset_at != GEMU_LONG_AGO &&
            gemu_knows(&machine->chips[i], machine->module->controller->width_register);
        machine->bus.parallel.nibbles[i] = (gemu_nibbles){
            .in_step = was_reset,
            .skips = !was_reset && machine->settings.skip_clocks != 0,
            .narrowed_at = GEMU_LONG_AGO,
        };
    }
    look_at_low_lines(machine, machine->settings.bus == GEMU_BUS_6800 ? machine->driven : 0);
    choose_lines(machine);
}

/* The width that a pulse would set if it were a whole byte: 8, 4, or 0 for none. */
static unsigned width_set_by(const gemu_machine *machine, unsigned index, const gemu_nibble *pulse)
{
    const gemu_controller *controller = machine->module->controller;
    if (pulse->data || pulse->reads) {
        return 0;
    }
    const uint8_t byte = pulse->seen.byte.value;
    const gemu_opcode *row = gemu_chip_opcode(&machine->chips[index], controller, byte);
    if (row == NULL || row->reg != controller->width_register) {
        return 0;
    }
    return (byte & row->mask) > row->mask / 2 ? 8 : 4;
}

static void deliver(gemu_machine *machine, unsigned index, const gemu_nibble *access)
{
    if (access->reads) {
        gemu_deliver_read(machine, 1U << index, access->start, access->data, access->seen);
    } else {
        gemu_deliver_write(machine, 1U << index, access->start, access->data, access->seen.byte);
    }
}

static void take_whole(gemu_machine *machine, unsigned index, gemu_nibble pulse)
{
    gemu_parallel *bus = &machine->bus.parallel;
    gemu_nibbles *state = &bus->nibbles[index];
    if (!bus->has_low_lines && pulse.reads) {
        pulse.seen.byte.known &= GEMU_PINS_NIBBLE;
    } else if (!bus->has_low_lines && pulse.data && !machine->chips[index].in_reset) {
        /* A capture may just lack the four lines. */
        gemu_bus_flag(machine, &still_wide, .pins = GEMU_PINS_NIBBLE, .chip = (uint8_t)index,
                      .doubted = !machine->settings.live && machine->settings.bus != GEMU_BUS_I2C);
    }
    const bool narrows = !bus->has_low_lines && width_set_by(machine, index, &pulse) == 4;
    state->pending = false;
    deliver(machine, index, &pulse);
    if (narrows && *width_of(machine, index) != 0 && !machine->chips[index].in_reset) {
        gemu_bus_flag(machine, &narrowing_dropped, .pins = machine->module->chips[index].enable,
                      .chip = (uint8_t)index,
                      .doubted = machine->settings.resolution.estimated != 0);
    }
    if (*width_of(machine, index) == 0 && machine->module->controller->skips_pulse_when_narrowed) {
        state->narrowed_at = machine->now;
    }
}

static void take_pair(gemu_machine *machine, unsigned index, gemu_nibble low)
{
    gemu_nibbles *state = &machine->bus.parallel.nibbles[index];
    const gemu_nibble *high = &state->high;
    const bool both_read = high->reads && low.reads;
    low.start = high->start;
    low.seen = (gemu_reading){
        {(uint8_t)((high->seen.byte.value & GEMU_PINS_NIBBLE) | low.seen.byte.value >> 4),
         (uint8_t)((high->seen.byte.known & GEMU_PINS_NIBBLE) | low.seen.byte.known >> 4)},
        both_read && high->seen.settled && low.seen.settled,
    };
    state->pending = false;
    deliver(machine, index, &low); /* assumed: RS and R/W count as the second pulse has them */
}

static gemu_pins moved_controls(const gemu_nibble *a, const gemu_nibble *b)
{
    return (a->data != b->data ? GEMU_PIN_DC : 0) | (a->reads != b->reads ? GEMU_PIN_RW : 0);
}

/* A host that restarts inside a byte begins with the pulses that set 8 bits, which mend that. One
 * change inside a byte may be the host's habit; after a second, the two are surely out of step. */
static void judge_step(gemu_machine *machine, unsigned index, const gemu_nibble *low)
{
    gemu_nibbles *state = &machine->bus.parallel.nibbles[index];
    const gemu_pins moved = moved_controls(&state->high, low);
    if (moved != 0 && width_set_by(machine, index, low) != 8) {
        gemu_judge_flag(&machine->judge, (gemu_finding){.diagnosis = &out_of_step,
                                                        .time = machine->now,
                                                        .since = state->high.start,
                                                        .pins = moved,
                                                        .chip = (uint8_t)index,
                                                        .doubted = !state->slipped});
        state->slipped = true;
    }
}

static void take_half(gemu_machine *machine, unsigned index, const gemu_nibble *pulse)
{
    gemu_nibbles *state = &machine->bus.parallel.nibbles[index];
    if (state->pending) {
        judge_step(machine, index, pulse);
        take_pair(machine, index, *pulse);
    } else {
        state->slipped &= moved_controls(&state->last, pulse) == 0;
        state->high = *pulse;
        state->pending = true;
    }
}

static void flag_paired_start_up(gemu_machine *machine, unsigned index, const gemu_nibble *high,
                                 const gemu_nibble *low)
{
    machine->bus.parallel.nibbles[index].start_up_flagged = true;
    gemu_bus_flag(
        machine, &start_up_in_pairs, .pins = machine->module->chips[index].enable,
        .chip = (uint8_t)index, .doubted = true,
        .value = {(high->seen.byte.value & GEMU_PINS_NIBBLE) | low->seen.byte.value >> 4});
}

/* A start-up of 30h, 30h and 20h, or the like, in pairs. The last 0 and the next byte's 2 make a
 * "return home". A chip that ignores the nibble after that, being busy, is in step again, which
 * would explain why such drivers work. No datasheet says so; here the 0 is left out. */
static bool ends_paired_start_up(gemu_machine *machine, unsigned index, const gemu_nibble *pulse)
{
    gemu_nibbles *state = &machine->bus.parallel.nibbles[index];
    if (machine->bus.parallel.has_low_lines ||
        machine->module->controller->skips_pulse_when_narrowed) {
        return false;
    }
    const bool is_filler =
        state->started && !pulse->data && !pulse->reads && width_set_by(machine, index, pulse) == 0;
    if (!is_narrow(machine, index)) {
        state->starts_in_pairs |= is_filler && width_set_by(machine, index, &state->last) == 8;
        return false;
    }
    const bool ends = state->starts_in_pairs && is_filler && !state->pending;
    state->starts_in_pairs = false;
    if (ends) {
        flag_paired_start_up(machine, index, &state->last, pulse);
    }
    return ends;
}

/* The same in a capture that shows no power-up, where all the second nibbles are left out. */
static void follow_paired_start_up(gemu_machine *machine, unsigned index, const gemu_nibble *pulse)
{
    gemu_nibbles *state = &machine->bus.parallel.nibbles[index];
    if (!state->pending || pulse->data || pulse->reads) {
        return;
    }
    const unsigned width = width_set_by(machine, index, pulse);
    if (state->high_follows_widening && width != 0) {
        state->pending = false;
        state->starts_in_pairs = true;
    } else if (state->starts_in_pairs && width_set_by(machine, index, &state->high) == 4) {
        state->starts_in_pairs = false;
        if (width != 4 && !machine->module->controller->skips_pulse_when_narrowed) {
            flag_paired_start_up(machine, index, &state->high, pulse);
        }
    }
}

/* Only four lines are wired, and nothing has shown yet whether the chip is fresh from power-up or
 * the capture begins among its bytes. Start-ups send the pulse that sets 8 bits several times, or
 * a lone one that sets 4 before the real setting; anything else is taken for pairs. */
static void find_step(gemu_machine *machine, unsigned index, const gemu_nibble *pulse)
{
    gemu_nibbles *state = &machine->bus.parallel.nibbles[index];
    gemu_chip *chip = &machine->chips[index];
    const unsigned width = width_set_by(machine, index, pulse);
    const bool moved = state->started && moved_controls(&state->last, pulse) != 0;
    const bool widened =
        state->started && !state->pending && state->last.start == state->widened_at;
    if (!state->pending && (width == 8 || (width == 4 && widened))) {
        state->in_step = widened;
        state->widened_at = pulse->start;
        take_whole(machine, index, *pulse);
    } else {
        if (state->pending && (moved || width == 4) &&
            width_set_by(machine, index, &state->high) == 4) {
            take_whole(machine, index, state->high);
            chip->accessed_at = state->narrowed_at = GEMU_LONG_AGO;
            state->in_step = true;
        } else if (moved && pulse->data != state->last.data &&
                   (pulse->data || !state->last.reads)) {
            state->began_inside_byte |= state->pending;
            state->in_step = true;
        }
        state->pending &= !moved;
        state->high_follows_widening = widened && !moved;
        *width_of(machine, index) = 0;
        take_half(machine, index, pulse);
    }
    if (!state->in_step) {
        chip->accessed_at = GEMU_LONG_AGO; /* no busy time rests on the guess */
    }
}

/* The ST7920's start-up chart sends even the instruction that narrows the bus as two pulses. */
static bool is_skipped(gemu_machine *machine, unsigned index, const gemu_nibble *pulse)
{
    gemu_nibbles *state = &machine->bus.parallel.nibbles[index];
    const gemu_limit *busy = &machine->module->buses[machine->settings.bus].limits[GEMU_LIMIT_BUSY];
    const bool skipped =
        state->skips || (machine->now - state->narrowed_at < busy->advised && !pulse->reads &&
                         !pulse->data && width_set_by(machine, index, pulse) == 0);
    state->skips = false;
    state->narrowed_at = GEMU_LONG_AGO;
    return skipped;
}

static void take_pulse(gemu_machine *machine, unsigned chips, const gemu_nibble *pulse)
{
    gemu_parallel *bus = &machine->bus.parallel;
    GEMU_EACH_BIT (index, chips) {
        gemu_nibbles *state = &bus->nibbles[index];
        state->in_step |= bus->has_low_lines;
        if (machine->settings.unframed) {
            deliver(machine, index, pulse);
        } else if (is_skipped(machine, index, pulse) ||
                   (state->in_step && ends_paired_start_up(machine, index, pulse))) {
            continue;
        } else if (!state->in_step) {
            follow_paired_start_up(machine, index, pulse);
            find_step(machine, index, pulse);
        } else if (is_narrow(machine, index)) {
            take_half(machine, index, pulse);
        } else {
            state->slipped = false;
            take_whole(machine, index, *pulse);
        }
        state->last = *pulse;
        state->started = true;
    }
    choose_lines(machine);
}

void gemu_nibbles_write(gemu_machine *machine, unsigned chips, gemu_time start, bool data,
                        gemu_byte lines)
{
    look_at_low_lines(machine, lines.known);
    lines.value |= (uint8_t)~lines.known; /* the chip's pull-ups */
    if (!machine->bus.parallel.has_low_lines) {
        lines.value |= GEMU_PINS_LOW_LINES;
    }
    take_pulse(machine, chips, &(gemu_nibble){start, {lines, false}, data, .reads = false});
}

void gemu_nibbles_read(gemu_machine *machine, unsigned chips, gemu_time start, bool data,
                       gemu_reading seen)
{
    take_pulse(machine, chips, &(gemu_nibble){start, seen, data, .reads = true});
}

uint8_t gemu_answer_on_lines(const gemu_machine *machine, unsigned chips, bool data)
{
    const uint8_t byte = gemu_chips_answer(machine, chips, data).value;
    const unsigned first = gemu_first_bit(chips);
    if (machine->module->controller->width_register == 0 || !is_narrow(machine, first)) {
        return byte;
    }
    return (uint8_t)((unsigned)byte << (machine->bus.parallel.nibbles[first].pending ? 4 : 0) |
                     GEMU_PINS_LOW_LINES);
}

void gemu_nibbles_audit(const gemu_machine *machine, const gemu_access *access)
{
    const gemu_nibbles *state = &machine->bus.parallel.nibbles[access->chip];
    if (state->pending && state->in_step && state->high.start >= machine->judged_from &&
        machine->now - state->high.start > longest_wait) {
        gemu_access then = *access;
        then.time = state->high.start;
        gemu_flag(&then, &half_sent, .pins = machine->module->chips[access->chip].enable,
                  .doubted = true);
    }
}
