/* The declarations of a VCD: scopes, variables, the timescale and sigrok's rate comment. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "emu/array.h"
#include "emu/limits.h"
#include "traces/formats/limits.h"
#include "traces/formats/vcd.h"

typedef struct header {
    gemu_reader *reader;
    gemu_vcd *vcd;
    const char *scopes[GEMU_MAX_SCOPE_DEPTH + 1]; /* the full path at each depth */
    size_t depth;
    double stated_hz;
    char zero[32]; /* in ticks, whose length may be declared later */
    /* The words between a keyword and its $end, one space apart. */
    char words[2 * GEMU_MAX_NAME + GEMU_INPUT_PADDING];
} header;

typedef struct variable {
    gemu_text name; /* without its range */
    bool ranged;
    long left; /* indices of the most and the least significant bit */
    long right;
} variable;

gemu_vcd_signal *gemu_vcd_slot(const gemu_vcd *vcd, gemu_text identifier)
{
    uint64_t hash = 0;
    for (size_t i = 0; i < identifier.size; i++) {
        hash = (hash + (unsigned char)identifier.at[i]) * UINT64_C(0x9E3779B97F4A7C15);
    }
    for (size_t index = (size_t)(hash >> 40);; index++) {
        gemu_vcd_signal *slot = &vcd->signals[index & (vcd->slot_count - 1)];
        if (slot->identifier == NULL ||
            (slot->identifier_size == identifier.size &&
             memcmp(slot->identifier, identifier.at, identifier.size) == 0)) {
            return slot;
        }
    }
}

static bool grow_table(gemu_vcd *vcd, gemu_error *error)
{
    gemu_vcd_signal *old = vcd->signals;
    const size_t old_count = vcd->slot_count;
    const size_t count = old_count == 0 ? 128 : 2 * old_count;
    gemu_vcd_signal *slots = gemu_allocate(count, sizeof *slots, error);
    if (slots == NULL) {
        return false;
    }
    vcd->signals = slots;
    vcd->slot_count = count;
    for (size_t i = 0; i < old_count; i++) {
        if (old[i].identifier != NULL) {
            *gemu_vcd_slot(vcd, (gemu_text){old[i].identifier, old[i].identifier_size}) = old[i];
        }
    }
    free(old);
    return true;
}

/* It would pass for some other word, and a whole declaration would be lost. */
static bool is_spoilt_keyword(gemu_text token)
{
    bool has_control = false;
    for (size_t i = 0; i < token.size; i++) {
        has_control |= (unsigned char)token.at[i] < ' ';
    }
    return has_control && memchr(token.at, '$', token.size) != NULL;
}

static bool wait_for_token(header *state, gemu_text *token, gemu_error *error)
{
    gemu_input *input = state->reader->input;
    while (!gemu_vcd_token(input, &input->at, &state->vcd->line, token)) {
        if (input->ended) {
            return gemu_fail(error, "there is no $enddefinitions: " GEMU_CUT_SHORT);
        }
        if (!gemu_input_fill(input, error)) {
            return false;
        }
    }
    return !is_spoilt_keyword(*token) ||
           gemu_fail(error, "a keyword has a control character in it, such as a terminal's colour "
                            "code; remove it");
}

/* What does not fit is dropped: comments can be long, and names have a limit of their own. */
static bool read_words(header *state, gemu_text *words, gemu_error *error)
{
    const size_t capacity = sizeof state->words - GEMU_INPUT_PADDING;
    size_t size = 0;
    for (gemu_text token; wait_for_token(state, &token, error);) {
        if (gemu_text_is(token, "$end")) {
            state->words[size] = '\0';
            *words = gemu_text_trim(gemu_text_of(state->words), "");
            return true;
        }
        if (size < capacity) {
            const size_t kept = token.size < capacity - size ? token.size : capacity - size;
            memcpy(state->words + size, token.at, kept);
            state->words[size + kept] = ' ';
            size += kept + 1;
        }
    }
    return false;
}

/* Identifiers may hold quotes, so words are not CSV fields. */
static gemu_text take_word(gemu_text *words)
{
    const gemu_text all = *words;
    if (gemu_text_find(all, " ", words)) {
        return gemu_text_between(all.at, words->at - 1);
    }
    *words = (gemu_text){gemu_text_end(all), 0};
    return all;
}

static bool enter_scope(header *state, gemu_text words, gemu_error *error)
{
    if (state->depth == GEMU_MAX_SCOPE_DEPTH) {
        return gemu_fail(error, "scopes nest deeper than the limit of %d; dump fewer levels",
                         GEMU_MAX_SCOPE_DEPTH);
    }
    take_word(&words);
    const char *outer = state->scopes[state->depth];
    char path[GEMU_MAX_NAME + 2];
    snprintf(path, sizeof path, "%s%s%.*s", outer, *outer != '\0' && words.size > 0 ? "." : "",
             (int)words.size, words.at);
    const char *kept = gemu_channels_keep(&state->reader->channels, gemu_text_of(path), error);
    state->scopes[++state->depth] = kept;
    return kept != NULL;
}

static bool leave_scope(header *state, gemu_text words, gemu_error *error)
{
    (void)words, (void)error;
    state->depth -= state->depth > 0;
    return true;
}

/* "data[7:0]", "data [7:0]", or one bit of a split bus, "data [3]". */
static variable parse_reference(gemu_text reference, uint32_t width)
{
    enum {
        FAR = 1 << 30
    };
    const variable plain = {reference, width > 1, (long)width - 1, 0};
    const char *open = memrchr(reference.at, '[', reference.size);
    if (open == NULL || open == reference.at) {
        return plain;
    }
    char *stop = NULL;
    const long left = strtol(open + 1, &stop, 10);
    const long right = *stop == ':' ? strtol(stop + 1, &stop, 10) : left;
    if (stop == open + 1 || *stop != ']' || stop + 1 != gemu_text_end(reference) || left < -FAR ||
        left >= FAR || right < -FAR || right >= FAR || labs(left - right) != (long)width - 1) {
        return plain;
    }
    return (variable){gemu_text_trim(gemu_text_between(reference.at, open), ""), true, left, right};
}

static bool add_bits(header *state, variable declared, const gemu_vcd_signal *signal,
                     gemu_error *error)
{
    gemu_channels *channels = &state->reader->channels;
    const char *base = gemu_channels_keep(channels, declared.name, error);
    if (base == NULL) {
        return false;
    }
    for (uint32_t bit = 0; bit < signal->width; bit++) {
        gemu_channel channel = {base, state->scopes[state->depth], NULL, 0,
                                (unsigned)channels->count};
        if (declared.ranged) {
            const long index =
                declared.right + (declared.left < declared.right ? -(long)bit : (long)bit);
            char name[GEMU_MAX_NAME + 32];
            snprintf(name, sizeof name, "%s[%ld]", base, index);
            channel.name = gemu_channels_keep(channels, gemu_text_of(name), error);
            channel.vector = base;
            channel.bit = signal->width == 1 && index > 0 ? (unsigned)index : bit;
        }
        if (channel.name == NULL ||
            !gemu_channels_append(channels, channel, signal->wire + bit, error)) {
            return false;
        }
    }
    return true;
}

static bool add_signal(header *state, gemu_vcd_signal *slot, gemu_text identifier, uint32_t width,
                       gemu_error *error)
{
    gemu_channels *channels = &state->reader->channels;
    *slot =
        (gemu_vcd_signal){gemu_channels_keep(channels, identifier, error),
                          (uint32_t)identifier.size, (uint32_t)channels->wire_count, width, false};
    state->vcd->signal_count++;
    if (identifier.size == 1 && width == 1) {
        state->vcd->lone_wires[(unsigned char)*identifier.at] = slot->wire + 1;
    }
    return slot->identifier != NULL;
}

static bool declare_variable(header *state, gemu_text words, gemu_error *error)
{
    gemu_vcd *vcd = state->vcd;
    const gemu_text type = take_word(&words);
    const gemu_text size = take_word(&words);
    const gemu_text identifier = take_word(&words);
    uint64_t width = 0;
    if (!gemu_text_number(size, 10, &width) || words.size == 0 ||
        gemu_text_find(words, "$var ", NULL)) {
        return gemu_fail(error, "a $var needs a type, a width, an identifier, a name and $end; "
                                "mend it or export the file again");
    }
    if (gemu_text_find(type, "real", NULL) || gemu_text_is(type, "string")) {
        width = 0;
    }
    if (width > GEMU_MAX_CHANNELS || vcd->signal_count == GEMU_MAX_CHANNELS) {
        return gemu_fail(error,
                         "more channels than the limit of %d; record only the display's pins",
                         GEMU_MAX_CHANNELS);
    }
    if (2 * vcd->signal_count >= vcd->slot_count && !grow_table(vcd, error)) {
        return false;
    }
    gemu_vcd_signal *signal = gemu_vcd_slot(vcd, identifier);
    if (signal->identifier == NULL &&
        !add_signal(state, signal, identifier, (uint32_t)width, error)) {
        return false;
    }
    if (signal->width != width) {
        return gemu_fail(error,
                         "the identifier \"%.*s\" is declared with two widths: " GEMU_DAMAGED,
                         GEMU_QUOTE(identifier));
    }
    return add_bits(state, parse_reference(words, signal->width), signal, error);
}

static bool set_timescale(header *state, gemu_text words, gemu_error *error)
{
    static const struct {
        const char *name;
        int exponent;
    } units[] = {{"s", 12},      {"sec", 12}, {"ms", 9}, {"us", 6},
                 {"\u00B5s", 6}, {"ns", 3},   {"ps", 0}, {"fs", -3}};
    gemu_decimal tick;
    const char *stop = gemu_decimal_scan(words.at, ',', &tick);
    for (size_t i = 0; stop != NULL && !tick.negative && i < GEMU_COUNT(units); i++) {
        const gemu_text unit = gemu_text_trim(gemu_text_between(stop, gemu_text_end(words)), "");
        if (tick.digits > 0 && gemu_text_is(unit, units[i].name)) {
            state->vcd->tick_exponent = tick.exponent + units[i].exponent;
            for (; tick.digits % 10 == 0; tick.digits /= 10) {
                state->vcd->tick_exponent++;
            }
            state->vcd->tick_digits = tick.digits;
            return true;
        }
    }
    return gemu_fail(error, "\"%.*s\" is no timescale; write one such as 1 ns", GEMU_QUOTE(words));
}

static bool set_zero(header *state, gemu_text words, gemu_error *error)
{
    (void)error;
    gemu_text_copy(words, state->zero, sizeof state->zero - sizeof(uint64_t));
    return true;
}

void gemu_vcd_read_estimates(gemu_reader *reader, gemu_text word)
{
    if (gemu_text_starts(word, GEMU_ESTIMATES_COMMENT)) {
        uint32_t named = 0;
        while (word.at != NULL) {
            const gemu_text key = gemu_text_field(&word, ',');
            for (gemu_limit_id id = 0; id < GEMU_LIMIT_COUNT; id++) {
                named |= gemu_text_is(key, gemu_limits[id].key) ? UINT32_C(1) << id : 0;
            }
        }
        reader->info.resolution.estimated = named;
    }
}

static void mark_open_drains(gemu_vcd *vcd, gemu_text identifiers)
{
    while (vcd->slot_count > 0 && identifiers.size > 0) {
        const gemu_text identifier = take_word(&identifiers);
        gemu_vcd_signal *signal = gemu_vcd_slot(vcd, identifier);
        signal->open_drain = signal->identifier != NULL;
        if (identifier.size == 1) {
            vcd->lone_wires[(unsigned char)*identifier.at] = 0;
        }
    }
}

/* sigrok writes "Acquisition with 7/8 channels at 8 MHz". So does `glcdemu convert`, which also
 * marks a capture that had no times of its own. */
static bool read_comment(header *state, gemu_text words, gemu_error *error)
{
    if (gemu_text_find(words, "Edge times are made up", NULL)) {
        state->reader->info.untimed = true;
        state->reader->info.origin = GEMU_RESOLUTION_UNKNOWN;
    }
    gemu_text options;
    if (gemu_text_find(words, "glcdemu recording, format ", &options) &&
        options.size < GEMU_MAX_NAME) {
        state->reader->info.recorded_options =
            gemu_channels_keep(&state->reader->channels, options, error);
    }
    state->reader->has_notes |= gemu_text_find(words, GEMU_FIRMWARE_COMMENT, NULL);
    gemu_vcd_read_estimates(state->reader, gemu_text_trim(words, ""));
    if (gemu_text_find(words, GEMU_PULL_UP_COMMENT " ", &words)) {
        mark_open_drains(state->vcd, words);
    }
    if (!gemu_text_find(words, "Acquisition with ", &words) ||
        !gemu_text_find(words, " channels at ", &words)) {
        return true;
    }
    return gemu_text_starts(words, "0 Hz") || gemu_text_rate(words, &state->stated_hz) ||
           gemu_fail(error, "\"%.*s\" is no sample rate; write one such as 24 MHz",
                     GEMU_QUOTE(words));
}

static const struct {
    const char *keyword;
    bool (*apply)(header *state, gemu_text words, gemu_error *error);
} declarations[] = {
    {"$var", declare_variable},    {"$scope", enter_scope}, {"$upscope", leave_scope},
    {"$timescale", set_timescale}, {"$timezero", set_zero}, {"$comment", read_comment},
};

static bool read_declarations(header *state, gemu_error *error)
{
    for (gemu_text token, words; wait_for_token(state, &token, error);) {
        if (*token.at != '$' || gemu_text_is(token, "$end")) {
            continue; /* a title, or the line of rates that sigrok-cli prints first */
        }
        const bool last = gemu_text_is(token, "$enddefinitions");
        size_t row = 0;
        while (row < GEMU_COUNT(declarations) && !gemu_text_is(token, declarations[row].keyword)) {
            row++;
        }
        if (!read_words(state, &words, error) ||
            (row < GEMU_COUNT(declarations) && !declarations[row].apply(state, words, error))) {
            return false;
        }
        if (last) {
            return true;
        }
    }
    return false;
}

static bool settle_times(header *state, gemu_error *error)
{
    gemu_vcd *vcd = state->vcd;
    /* A timescale can only come near the period of 24 MHz, and its error would add up. */
    const double tick_size = (double)vcd->tick_digits * pow(10, vcd->tick_exponent);
    if (vcd->tick_exponent < 0 && state->stated_hz > 0 &&
        fabs(tick_size - (double)GEMU_S / state->stated_hz) < 1e-3) {
        vcd->tick_digits = 0;
    }
    if (vcd->tick_digits == 0 || state->stated_hz > 0) {
        vcd->clock = gemu_reader_set_rate(state->reader, state->stated_hz);
    }
    if (*state->zero != '\0' && !gemu_vcd_time(vcd, gemu_text_of(state->zero), &vcd->zero, error)) {
        return false;
    }
    const gemu_decimal tick = {vcd->tick_digits, vcd->tick_exponent, false};
    if (tick.exponent >= 0 && gemu_decimal_scale(tick, 0, &vcd->quick_tick) &&
        vcd->quick_tick > 0) {
        vcd->last_quick_tick = (uint64_t)((GEMU_TIME_LIMIT - vcd->zero) / vcd->quick_tick);
    }
    return true;
}

bool gemu_vcd_read_header(gemu_reader *reader, gemu_error *error)
{
    header state = {.reader = reader, .vcd = reader->state, .scopes = {""}};
    state.vcd->line = 1;
    if (!read_declarations(&state, error) || !settle_times(&state, error)) {
        gemu_error_prefix(error, "line %" PRIu64 ": ", state.vcd->line);
        return false;
    }
    return true;
}
