/* Character controllers: four or eight data lines beside E and RS, or the ST7920's serial frames.
 * Their text is evidence as good as their commands, so each guess decodes both. */
#include "frontend/search/candidates.h"
#include "frontend/search/command_score.h"

enum {
    STROBES_TRIED = 3,
    SHORT_CLIP = 4096, /* events */
    MOST_BYTES = 192,
    MOST_PULSES = 1024,
    MOST_CLOCKS = 1 << 14,
    NIBBLE_LINES = 4,
    ORDERS_OF_FOUR = 256, /* two bits for each line; those that use a lane twice are skipped */
    SYNC_MASK = 0xFD,
    SYNC = 0xF8,
    SYNC_DATA = 0x02,
};

static const double hopeless = -16;
static const double worth_a_trial = 8;
static const double gated_share = 0.9;

typedef struct decoded {
    size_t count;
    uint8_t bytes[MOST_BYTES];
    bool data[MOST_BYTES];
} decoded;

static void add_byte(decoded *stream, bool data, unsigned byte)
{
    stream->data[stream->count] = data;
    stream->bytes[stream->count++] = (uint8_t)byte;
}

/* Instruction sets are not followed, but two addresses in a row can only be the GDRAM's. */
static void offer(gemu_guesser *guesser, gemu_pin_guess *guess, const decoded *stream)
{
    static const gemu_opcode gdram = {.name = "set GDRAM"};
    const gemu_vocabulary *vocabulary = &guesser->vocabularies[0];
    gemu_command_score score = gemu_command_score_start(vocabulary->module);
    for (size_t i = 0; i < stream->count && score.points > hopeless; i++) {
        const uint8_t byte = stream->bytes[i];
        if (stream->data[i]) {
            gemu_command_score_add_byte(&score, byte);
        } else if (byte >= 0x80 && i + 2 < stream->count && !stream->data[i + 1] &&
                   stream->bytes[i + 1] >> 4 == 8 && stream->data[i + 2]) {
            gemu_command_score_add(&score, &gdram, byte);
            gemu_command_score_add(&score, &gdram, stream->bytes[++i]);
        } else {
            gemu_command_score_add(
                &score, byte >= 0x80 ? vocabulary->rows[UINT8_MAX] : vocabulary->rows[byte], byte);
        }
    }
    gemu_lanes latched = 1U << guess->dc;
    for (unsigned bit = 0; bit < (guesser->target->bus == GEMU_BUS_SPI ? 1 : 8); bit++) {
        latched |= 1U << guess->data[bit];
    }
    const double share = gemu_strobe_credit(guesser->clip, 1U << guess->strobe, latched) *
                         (guess->gate.lane != GEMU_NO_LANE ? gated_share : 1);
    guess->points = score.commands > 0 ? share * gemu_command_score_total(&score) : 0;
    if (guess->points >= worth_a_trial) {
        gemu_guesser_offer(guesser, guess);
    }
}

static bool is_command(const decoded *pulses, size_t at, uint8_t lines)
{
    return at < pulses->count && !pulses->data[at] && pulses->bytes[at] == lines;
}

/* A start-up's 3, 3, 3 and 2 are whole bytes. Otherwise a run of pulses ends on a whole byte. */
static void join_nibbles(const decoded *pulses, decoded *stream)
{
    size_t end = 0;
    for (size_t at = 0; at < pulses->count; at = end) {
        if (is_command(pulses, at, 0x30)) {
            add_byte(stream, false, 0x30);
            end = at + 1 + is_command(pulses, at + 1, 0x20);
            continue;
        }
        for (end = at + 1; end < pulses->count && pulses->data[end] == pulses->data[at] &&
                           !(is_command(pulses, end, 0x30) && is_command(pulses, end + 1, 0x30) &&
                             is_command(pulses, end + 2, 0x30));) {
            end++;
        }
        for (at += end < pulses->count ? (end - at) % 2 : 0; at + 1 < end; at += 2) {
            add_byte(stream, pulses->data[at], pulses->bytes[at] | pulses->bytes[at + 1] >> 4);
        }
    }
}

static void try_lines(gemu_guesser *guesser, gemu_pin_guess *guess)
{
    const bool narrow = guess->data[0] == GEMU_NO_LANE;
    decoded pulses = {0};
    for (size_t i = 0; i < guesser->sample_count && i < MOST_PULSES && pulses.count < MOST_BYTES;
         i++) {
        const gemu_lanes level = guesser->samples[i].level;
        unsigned lines = 0;
        for (unsigned bit = narrow ? NIBBLE_LINES : 0; bit < 8; bit++) {
            lines |= (level >> guess->data[bit] & 1) << bit;
        }
        if (gemu_gate_passes(guess->gate, level)) {
            add_byte(&pulses, (level >> guess->dc & 1) != 0, lines);
        }
    }
    decoded stream = {0};
    if (narrow) {
        join_nibbles(&pulses, &stream);
    }
    offer(guesser, guess, narrow ? &stream : &pulses);
}

static void try_neighbours(gemu_guesser *guesser, gemu_pin_guess *guess, const uint8_t *lanes,
                           unsigned count, unsigned width)
{
    for (unsigned first = 0; first + width <= count; first++) {
        for (unsigned reversed = 0; reversed < 2; reversed++) {
            guess->data[0] = guess->data[1] = guess->data[2] = guess->data[3] = GEMU_NO_LANE;
            for (unsigned line = 0; line < width; line++) {
                guess->data[8 - width + line] =
                    lanes[first + (reversed != 0 ? width - 1 - line : line)];
            }
            try_lines(guesser, guess);
        }
    }
}

static void try_every_order(gemu_guesser *guesser, gemu_pin_guess *guess, const uint8_t *lanes)
{
    for (unsigned order = 0; order < ORDERS_OF_FOUR; order++) {
        unsigned used = 0;
        for (unsigned line = 0; line < NIBBLE_LINES; line++) {
            const unsigned place = order >> 2 * line & 3;
            guess->data[line] = GEMU_NO_LANE;
            guess->data[NIBBLE_LINES + line] = lanes[place];
            used |= 1U << place;
        }
        if (__builtin_popcount(used) == NIBBLE_LINES) {
            try_lines(guesser, guess);
        }
    }
}

static unsigned list_lanes(gemu_lanes set, uint8_t lanes[GEMU_MAX_PINS])
{
    unsigned count = 0;
    GEMU_EACH_BIT (lane, set) {
        lanes[count++] = (uint8_t)lane;
    }
    return count;
}

static void try_gate(gemu_guesser *guesser, unsigned strobe, gemu_gate gate)
{
    const gemu_target *target = guesser->target;
    const gemu_lanes controls = 1U << strobe | 1U << gate.lane;
    const gemu_lanes unclaimed = target->free | gemu_lanes_of(&target->known, GEMU_PINS_DATA);
    const gemu_lanes lively = guesser->clip->active & ~guesser->clip->free_running;
    GEMU_EACH_BIT (dc, gemu_guesser_choices(guesser, GEMU_PIN_DC) & ~controls) {
        gemu_pin_guess guess = {(uint8_t)strobe, (uint8_t)dc, .gate = gate};
        const gemu_lanes left = unclaimed & ~controls & ~(1U << dc);
        uint8_t lanes[GEMU_MAX_PINS];
        const unsigned count = list_lanes(left & lively, lanes);
        if (count == NIBBLE_LINES) {
            try_every_order(guesser, &guess, lanes);
        } else {
            try_neighbours(guesser, &guess, lanes, count, NIBBLE_LINES);
            try_neighbours(guesser, &guess, lanes, count, 8);
        }
        /* Plain text never raises DB7. */
        if (count < 8) {
            try_neighbours(guesser, &guess, lanes, list_lanes(left, lanes), 8);
        }
    }
}

static void try_frames(gemu_guesser *guesser, unsigned clock, unsigned lane)
{
    gemu_pin_guess guess = {
        (uint8_t)clock, GEMU_NO_LANE, {(uint8_t)lane}, .gate = {GEMU_NO_LANE, false}};
    decoded stream = {0};
    unsigned shift = 0;
    int bits = -1; /* since the sync byte, or the byte before */
    bool data = false;
    for (size_t i = 0; i < guesser->sample_count && i < MOST_CLOCKS && stream.count < MOST_BYTES;
         i++) {
        shift = shift << 1 | (guesser->samples[i].level >> lane & 1);
        if ((shift & SYNC_MASK) == SYNC) {
            data = (shift & SYNC_DATA) != 0;
            bits = 0;
        } else if (bits >= 0 && ++bits == 16) {
            bits = (shift & 0x0F0F) == 0 ? 0 : -1;
            if (bits == 0) {
                add_byte(&stream, data, (shift >> 8 & 0xF0) | (shift >> 4 & 0x0F));
            }
        }
    }
    offer(guesser, &guess, &stream);
}

void gemu_guess_characters(gemu_guesser *guesser)
{
    const gemu_target *target = guesser->target;
    const gemu_clip *clip = guesser->clip;
    const bool serial = target->bus == GEMU_BUS_SPI;
    const gemu_lanes choices =
        gemu_guesser_choices(guesser, gemu_module_strobe_pins(target->module, target->bus));
    /* A few words make fewer edges on E than lines that float until the host drives them. */
    const unsigned tried = clip->count < SHORT_CLIP ? 2 * STROBES_TRIED : STROBES_TRIED;
    GEMU_EACH_BIT (strobe, gemu_busiest_lanes(clip, choices & ~clip->free_running, tried) |
                               gemu_busiest_lanes(clip, choices, 1)) {
        gemu_guesser_sample(guesser, strobe, serial, serial && clip->info.resolution.period > 0);
        if (!serial) {
            try_gate(guesser, strobe, (gemu_gate){GEMU_NO_LANE, false});
        }
        GEMU_EACH_BIT (lane, gemu_guesser_choices(guesser, serial ? GEMU_PIN_SDA : GEMU_PIN_RW) &
                                 ~(1U << strobe)) {
            if (serial) {
                try_frames(guesser, strobe, lane);
            } else {
                try_gate(guesser, strobe, (gemu_gate){(uint8_t)lane, false});
            }
        }
    }
}
