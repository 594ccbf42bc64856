/* Value Change Dump (IEEE 1364, clause 18), with the additions of VHDL tools and sigrok. */
#include "traces/formats/vcd.h"

#include <inttypes.h>
#include <stdlib.h>

#include "emu/array.h"
#include "traces/formats/firmware_notes.h"

#define NOT_A_LEVEL (-1)

static int level_of(char digit)
{
    switch (digit) {
    case '0':
    case 'l':
    case 'L':
        return GEMU_LOW;
    case '1':
    case 'h':
    case 'H':
        return GEMU_HIGH;
    default:
        return digit != '\0' && strchr("xXzZuUwW-", digit) != NULL ? GEMU_FLOATING : NOT_A_LEVEL;
    }
}

static bool use_time(gemu_reader *reader, gemu_text ticks, gemu_error *error)
{
    gemu_vcd *vcd = reader->state;
    gemu_time time = 0;
    if (!gemu_sink_started(&reader->sink) && !gemu_vcd_time(vcd, ticks, &time, error) &&
        gemu_text_number(ticks, 10, &vcd->first_tick)) {
        vcd->last_quick_tick = 0;
    }
    if (!gemu_vcd_time(vcd, ticks, &time, error)) {
        return false;
    }
    if (time < reader->sink.time) {
        gemu_blame_order(reader->sink.time, time, error);
        return false;
    }
    gemu_sink_advance(&reader->sink, time);
    return true;
}

static bool set_bits(gemu_reader *reader, const gemu_vcd_signal *signal, gemu_text digits,
                     gemu_error *error)
{
    while (digits.size > signal->width && *digits.at == '0') {
        digits = gemu_text_between(digits.at + 1, gemu_text_end(digits));
    }
    if (digits.size == 0 || digits.size > signal->width) {
        return gemu_fail(error, "\"%.*s\" is no value for %" PRIu32 " bits: " GEMU_DAMAGED,
                         GEMU_QUOTE(digits), signal->width);
    }
    const int fill = level_of(*digits.at) == GEMU_FLOATING ? GEMU_FLOATING : GEMU_LOW;
    for (size_t bit = 0; bit < signal->width; bit++) {
        const int level = bit < digits.size ? level_of(digits.at[digits.size - 1 - bit]) : fill;
        if (level == NOT_A_LEVEL) {
            return gemu_fail(error, "\"%.*s\" is not a binary value: " GEMU_DAMAGED,
                             GEMU_QUOTE(digits));
        }
        gemu_sink_set(&reader->sink, signal->wire + bit,
                      signal->open_drain && level == GEMU_HIGH ? GEMU_FLOATING : (gemu_level)level);
    }
    return true;
}

static bool begins_a_longer_identifier(const gemu_vcd *vcd, gemu_text identifier)
{
    for (const gemu_vcd_signal *slot = vcd->signals; slot < vcd->signals + vcd->slot_count;
         slot++) {
        if (slot->identifier_size > identifier.size &&
            memcmp(slot->identifier, identifier.at, identifier.size) == 0) {
            return true;
        }
    }
    return false;
}

/* `digits.at` is NULL for a real or a string. */
static bool use_value(gemu_reader *reader, gemu_text digits, gemu_text identifier,
                      gemu_error *error)
{
    const gemu_vcd *vcd = reader->state;
    const gemu_vcd_signal *signal = gemu_vcd_slot(vcd, identifier);
    if (identifier.size > 0 && gemu_text_end(identifier) == reader->input->end &&
        begins_a_longer_identifier(vcd, identifier)) {
        return gemu_fail(error, "the last identifier may be incomplete: if the file is whole, end "
                                "its last line; else " GEMU_CUT_SHORT);
    }
    if (signal->identifier == NULL) {
        return gemu_fail(error, "no $var declares the identifier \"%.*s\": " GEMU_DAMAGED,
                         GEMU_QUOTE(identifier));
    }
    if (!gemu_sink_started(&reader->sink)) {
        gemu_sink_advance(&reader->sink, vcd->zero); /* it comes before any time */
    }
    return digits.at == NULL || signal->width == 0 || set_bits(reader, signal, digits, error);
}

static bool use_keyword(gemu_reader *reader, gemu_text keyword, gemu_error *error)
{
    gemu_vcd *vcd = reader->state;
    if (gemu_text_is(keyword, "$enddefinitions") || gemu_text_is(keyword, "$var")) {
        return gemu_fail(error, "a second header begins; split the file into its captures");
    }
    if (gemu_text_is(keyword, "$dumpoff") || gemu_text_is(keyword, "$dumpon")) {
        reader->info.paused = gemu_text_is(keyword, "$dumpoff");
        gemu_sink_pause(&reader->sink, reader->info.paused);
    }
    /* A dump encloses ordinary changes; anything else is skipped. */
    vcd->in_dump = gemu_text_starts(keyword, "$dump");
    vcd->in_comment = !vcd->in_dump && !gemu_text_is(keyword, "$end");
    return true;
}

static bool has_identifier_apart(gemu_text token)
{
    return (*token.at != '\0' && strchr("bBrRsS", *token.at) != NULL) ||
           (token.size == 1 && level_of(*token.at) != NOT_A_LEVEL);
}

/* `identifier` is the following token, where the first needs one. */
static bool use_command(gemu_reader *reader, gemu_text token, gemu_text identifier,
                        gemu_error *error)
{
    gemu_vcd *vcd = reader->state;
    const gemu_text rest = gemu_text_between(token.at + 1, gemu_text_end(token));
    if (vcd->in_comment) {
        vcd->in_comment = !gemu_text_is(token, "$end");
        gemu_vcd_read_estimates(reader, token);
        return reader->notes == NULL ||
               gemu_firmware_notes_read(reader->notes, token, reader->sink.time, error);
    }
    if (*token.at == '#') {
        vcd->in_dump = false; /* simavr leaves out the $end */
        return use_time(reader, rest, error);
    }
    if (*token.at == '$') {
        return use_keyword(reader, token, error);
    }
    if (level_of(*token.at) != NOT_A_LEVEL) {
        return use_value(reader, (gemu_text){token.at, 1}, rest.size > 0 ? rest : identifier,
                         error);
    }
    if (identifier.at != NULL) {
        return use_value(reader, gemu_text_starts(token, "b") ? rest : (gemu_text){0}, identifier,
                         error);
    }
    return gemu_fail(error, "\"%.*s\" is neither a time nor a value: " GEMU_DAMAGED,
                     GEMU_QUOTE(token));
}

/* Nearly all of a capture: plain times, and 0 or 1 for a single bit. Stops at anything else. */
static void use_plain_commands(gemu_reader *reader)
{
    gemu_vcd *vcd = reader->state;
    gemu_sink *sink = &reader->sink;
    const char *at = reader->input->at;
    uint64_t line = vcd->line;
    while (!gemu_sink_full(sink)) {
        for (; gemu_is_space(*at); at++) {
            line += *at == '\n';
        }
        if (*at == '#') {
            uint64_t ticks = 0;
            unsigned count = gemu_scan_eight_digits(at + 1, &ticks);
            count += count == 8 ? gemu_scan_eight_digits(at + 9, &ticks) : 0;
            if (count == 0 || !gemu_is_space(at[1 + count]) || ticks >= vcd->last_quick_tick ||
                vcd->zero + (gemu_time)ticks * vcd->quick_tick < sink->time) {
                break;
            }
            gemu_sink_advance(sink, vcd->zero + (gemu_time)ticks * vcd->quick_tick);
            at += 1 + count;
        } else {
            const uint32_t wire = vcd->lone_wires[(unsigned char)at[1]];
            if ((*at != '0' && *at != '1') || wire == 0 || !gemu_is_space(at[2])) {
                break;
            }
            gemu_sink_set(sink, wire - 1, (gemu_level)(*at - '0'));
            at += 2;
        }
        line += *at++ == '\n';
    }
    reader->input->at = at;
    vcd->line = line;
}

/* Uses whole commands until the sink is full or none is left. */
static bool use_commands(gemu_reader *reader, gemu_error *error)
{
    gemu_vcd *vcd = reader->state;
    gemu_input *input = reader->input;
    for (;;) {
        if (!vcd->in_comment && !vcd->in_dump && gemu_sink_started(&reader->sink)) {
            use_plain_commands(reader);
        }
        gemu_text token;
        gemu_text identifier = {0};
        if (gemu_sink_full(&reader->sink) ||
            !gemu_vcd_token(input, &input->at, &vcd->line, &token)) {
            return true;
        }
        uint64_t lines_between = 0;
        if (!vcd->in_comment && has_identifier_apart(token) &&
            !gemu_vcd_token(input, &input->at, &lines_between, &identifier)) {
            input->at = token.at;
            return true;
        }
        if (!use_command(reader, token, identifier, error)) {
            return false;
        }
        vcd->line += lines_between;
    }
}

static bool finish(gemu_reader *reader, gemu_error *error)
{
    const gemu_vcd *vcd = reader->state;
    if (gemu_input_size(reader->input) > 0) {
        return gemu_fail(error, "the last value has no identifier: " GEMU_CUT_SHORT);
    }
    if (vcd->in_comment || vcd->in_dump) {
        return gemu_fail(error, "the last keyword has no $end: " GEMU_CUT_SHORT);
    }
    reader->finished = true;
    return true;
}

static bool step(gemu_reader *reader, gemu_error *error)
{
    const gemu_vcd *vcd = reader->state;
    gemu_input *input = reader->input;
    const char *start = input->at;
    if (!use_commands(reader, error) ||
        (input->at == start &&
         !(input->ended ? finish(reader, error) : gemu_input_fill(input, error)))) {
        gemu_error_prefix(error, "line %" PRIu64 ": ", vcd->line);
        return false;
    }
    return true;
}

static bool detect_line(gemu_text line, bool whole)
{
    static const char *const keywords[] = {"$date",  "$version", "$timescale",     "$comment",
                                           "$scope", "$var",     "$enddefinitions"};
    (void)whole;
    for (size_t i = 0; i < GEMU_COUNT(keywords); i++) {
        if (gemu_text_starts(gemu_text_trim(line, ""), keywords[i])) {
            return true;
        }
    }
    return false;
}

static void close_vcd(gemu_reader *reader)
{
    free(((gemu_vcd *)reader->state)->signals);
}

const gemu_format gemu_format_vcd = {
    .name = "vcd",
    .container = GEMU_IN_STREAM,
    .state_size = sizeof(gemu_vcd),
    .detect_line = detect_line,
    .open = gemu_vcd_read_header,
    .step = step,
    .close = close_vcd,
};
