/* 6800 and 8080: the strobe is among the busiest lanes, and the data lines keep their order or
 * reverse it. */
#include "frontend/search/candidates.h"

enum {
    STROBES_TRIED = 6,
    DATA_LINES = 8,
    FEWEST_ACTIVE_DATA_LINES = 6,
    FEWEST_COMMANDS = 3,
    MOST_SAMPLES_GLANCED_AT = 1 << 14,
};

static const double parted_share = 0.6;
static const double gated_share = 0.9;
static const double least_share = 0.02;

/* Data that the gate stops may be read data, which parts two addresses as well as written data. */
static void find_commands(const gemu_guesser *guesser, const gemu_pin_guess *guess,
                          gemu_first_commands *first)
{
    size_t passed = 0;
    first->count = first->data_before[0] = 0;
    for (size_t i = 0; i < guesser->sample_count && passed < MOST_SAMPLES_GLANCED_AT &&
                       first->count < GEMU_FIRST_COMMANDS;
         i++) {
        const gemu_lanes level = guesser->samples[i].level;
        const bool passes = gemu_gate_passes(guess->gate, level);
        unsigned *data = &first->data_before[first->count];
        passed += passes;
        if ((level >> guess->dc & 1) != 0) {
            *data += passes || *data == 0;
        } else if (passes) {
            first->at[first->count++] = i;
            data[1] = 0;
        }
    }
}

static gemu_lanes controls_of(const gemu_pin_guess *guess)
{
    return 1U << guess->strobe | 1U << guess->dc | 1U << guess->gate.lane;
}

/* Parts of the true wiring also make fair stream, so the plainer explanation must win. */
static double plainness(const gemu_guesser *guesser, const gemu_pin_guess *guess,
                        const gemu_first_commands *first)
{
    gemu_lanes lines = 0;
    for (unsigned bit = 0; bit < DATA_LINES; bit++) {
        lines |= 1U << guess->data[bit];
    }
    if ((lines & controls_of(guess)) != 0) {
        return 0;
    }
    const gemu_lanes latched = lines | 1U << guess->dc;
    size_t steady = 0;
    for (size_t i = 0; i < first->count; i++) {
        steady += (guesser->samples[first->at[i]].bounced & latched) == 0;
    }
    const bool parted = gemu_is_several(lines & ~(lines << 1));
    return gemu_strobe_credit(guesser->clip, 1U << guess->strobe, latched) * (double)steady /
           (double)first->count * (parted ? parted_share : 1) *
           (guess->gate.lane != GEMU_NO_LANE ? gated_share : 1);
}

static void try_order(gemu_guesser *guesser, gemu_pin_guess *guess, gemu_first_commands *first)
{
    const double share = plainness(guesser, guess, first);
    if (share < least_share) {
        return;
    }
    for (size_t i = 0; i < first->count; i++) {
        const gemu_lanes level = guesser->samples[first->at[i]].level;
        unsigned byte = 0;
        for (unsigned bit = 0; bit < DATA_LINES; bit++) {
            byte |= (level >> guess->data[bit] & 1) << bit;
        }
        first->bytes[i] = (uint8_t)byte;
    }
    guess->points = share * gemu_guesser_judge(guesser, first);
    gemu_guesser_offer(guesser, guess);
}

static void try_both_orders(gemu_guesser *guesser, gemu_pin_guess *guess,
                            gemu_first_commands *first, gemu_lanes lines)
{
    if (__builtin_popcount(lines) != DATA_LINES ||
        __builtin_popcount(lines & guesser->clip->active) < FEWEST_ACTIVE_DATA_LINES) {
        return;
    }
    for (unsigned reversed = 0; reversed < 2; reversed++) {
        unsigned place = 0;
        GEMU_EACH_BIT (lane, lines) {
            guess->data[reversed != 0 ? DATA_LINES - 1 - place : place] = (uint8_t)lane;
            place++;
        }
        try_order(guesser, guess, first);
    }
}

/* False unless --pin or the names give all eight. */
static bool take_stated_order(const gemu_target *target, gemu_pin_guess *guess)
{
    for (unsigned bit = 0; bit < DATA_LINES; bit++) {
        const gemu_lanes given = gemu_lanes_of(&target->known, 1U << bit);
        if ((given | target->named[bit]) == 0) {
            return false;
        }
        guess->data[bit] = (uint8_t)gemu_first_bit(given != 0 ? given : target->named[bit]);
    }
    return true;
}

static gemu_lanes lowest_eight(gemu_lanes lanes)
{
    gemu_lanes rest = lanes;
    for (unsigned i = 0; i < DATA_LINES; i++) {
        rest &= rest - 1;
    }
    return lanes & ~rest;
}

static void try_data_lines(gemu_guesser *guesser, gemu_pin_guess *guess, gemu_first_commands *first)
{
    const gemu_target *target = guesser->target;
    const gemu_clip *clip = guesser->clip;

    const gemu_lanes left =
        (target->free | gemu_lanes_of(&target->known, GEMU_PINS_DATA)) & ~controls_of(guess);
    if (take_stated_order(target, guess)) {
        try_order(guesser, guess, first);
    }
    for (gemu_lanes rest = left; rest != 0; rest &= rest - 1) {
        try_both_orders(guesser, guess, first, lowest_eight(rest));
    }
    try_both_orders(guesser, guess, first,
                    gemu_busiest_lanes(clip, left & ~clip->free_running, DATA_LINES));
}

static void try_gate(gemu_guesser *guesser, unsigned strobe, gemu_gate gate)
{
    GEMU_EACH_BIT (dc,
                   gemu_guesser_choices(guesser, GEMU_PIN_DC) & ~(1U << strobe | 1U << gate.lane)) {
        gemu_pin_guess guess = {(uint8_t)strobe, (uint8_t)dc, .gate = gate};
        gemu_first_commands first;
        find_commands(guesser, &guess, &first);
        if (first.count >= FEWEST_COMMANDS) {
            try_data_lines(guesser, &guess, &first);
        }
    }
}

/* Lanes that the strobe finds at both levels. */
static gemu_lanes varying_lanes(const gemu_guesser *guesser)
{
    gemu_lanes lanes = 0;
    for (size_t i = 1; i < guesser->sample_count; i++) {
        lanes |= guesser->samples[i].level ^ guesser->samples[0].level;
    }
    return lanes;
}

void gemu_guess_parallel(gemu_guesser *guesser)
{
    const gemu_target *target = guesser->target;
    const gemu_clip *clip = guesser->clip;
    const gemu_lanes choices =
        gemu_guesser_choices(guesser, gemu_module_strobe_pins(target->module, target->bus));
    if (__builtin_popcount(clip->active) < FEWEST_ACTIVE_DATA_LINES + 1) {
        return;
    }
    GEMU_EACH_BIT (strobe, gemu_busiest_lanes(clip, choices & ~clip->free_running, STROBES_TRIED) |
                               gemu_busiest_lanes(clip, choices, 1)) {
        gemu_guesser_sample(guesser, strobe, target->bus == GEMU_BUS_8080, false);
        try_gate(guesser, strobe, (gemu_gate){GEMU_NO_LANE, false});
        GEMU_EACH_BIT (lane, varying_lanes(guesser)) {
            try_gate(guesser, strobe, (gemu_gate){(uint8_t)lane, false});
            try_gate(guesser, strobe, (gemu_gate){(uint8_t)lane, true});
        }
    }
}
