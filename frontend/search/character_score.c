/* The score of a character controller's stream. Nearly every byte is one of its commands, so what
 * tells a driver from noise is which few of them drivers use, and that their data reads as text. */
#include <ctype.h>
#include <string.h>

#include "frontend/search/command_score.h"

enum {
    ROWS_OF_GLYPH = 8,
    LETTERS_OF_A_WORD = 3,
    BYTES_OF_A_GRAPHICS_ROW = 8,
    FIRST_EASTERN_CODE = 0xA1, /* katakana, or half of a Chinese character */
};

/* With DB3-DB0 unwired, the pulses of a start-up read as 3Fh and 2Fh. */
static const char usual_settings[] = "\x01\x02\x06\x08\x0C\x0E\x0F\x20\x28\x2F\x30\x38\x3F";
static const char plausible_settings[] =
    "\x03\x04\x05\x07\x0D\x10\x14\x18\x1C\x22\x24\x26\x2C\x32\x33\x34\x36\x3C\x3E";
static const char starts_of_rows[] = "\x80\xC0\x94\xD4\x90\xD0\x88\x98";
static const char starts_of_lower_rows[] = "\x94\xD4";
static const char shifts[] = "\x05\x07\x18\x1C";

static const double usual_setting = 4.5;
static const double odd_command = -4;
static const double any_command = -0.25;
static const double unused_address = -1;
static const double start_of_row = 3;
static const double other_place = 1;
static const double letter = 0.8;
static const double eastern = -0.25;
static const double unprintable = -0.6;

static bool is_among(const char *bytes, uint8_t byte)
{
    return byte != 0 && strchr(bytes, byte) != NULL;
}

gemu_character_ram gemu_ram_addressed_by(const gemu_opcode *row)
{
    static const char *const names[] = {[GEMU_IN_DDRAM] = "set DDRAM",
                                        [GEMU_IN_CGRAM] = "set CGRAM",
                                        [GEMU_IN_GDRAM] = "set GDRAM"};
    for (gemu_character_ram ram = GEMU_IN_DDRAM; row != NULL && ram <= GEMU_IN_GDRAM; ram++) {
        if (strncmp(row->name, names[ram], strlen(names[ram])) == 0) {
            return ram;
        }
    }
    return GEMU_IN_NO_RAM;
}

bool gemu_is_usual_setting(uint8_t byte)
{
    return is_among(usual_settings, byte) || is_among(plausible_settings, byte);
}

/* A driver with one odd habit repeats it; noise has ever new ones. */
static void add_odd(gemu_command_score *stream, uint8_t byte)
{
    const bool repeated = gemu_mark_byte(stream->odd, byte);
    stream->unknown += !repeated;
    stream->points += repeated ? unused_address : odd_command;
    stream->streak = 0;
}

static void add_address(gemu_command_score *stream, gemu_character_ram ram, uint8_t byte)
{
    const bool is_x = ram == GEMU_IN_GDRAM && stream->placed == 1;
    if (stream->placed != 0 && !is_x && stream->ram == GEMU_IN_CGRAM) {
        add_odd(stream, (uint8_t)stream->page);
    } else if (stream->placed != 0 && !is_x) {
        stream->points += unused_address;
        stream->pointless++;
    }
    gemu_mark_byte(stream->seen, byte);
    stream->placed = is_x ? 2 : 1;
    stream->page = is_x ? stream->page : byte;
    stream->ram = ram;
}

static void add_setting(gemu_command_score *stream, const gemu_opcode *row, uint8_t byte)
{
    if (!gemu_is_usual_setting(byte)) {
        add_odd(stream, byte);
        return;
    }
    if (is_among(shifts, byte)) { /* a scroll is as long as it likes */
        stream->points -= any_command;
    }
    if (!gemu_mark_byte(stream->seen, byte)) {
        stream->points += is_among(usual_settings, byte) ? usual_setting : other_place;
        stream->settings++;
    }
    stream->streak += !gemu_mark_byte(stream->fresh, row->first);
    stream->longest_streak =
        stream->streak > stream->longest_streak ? stream->streak : stream->longest_streak;
    stream->ram = row->reg == 0 && row->mask == 0 ? GEMU_IN_DDRAM : stream->ram; /* clear, home */
}

void gemu_character_score_add(gemu_command_score *stream, const gemu_opcode *row, uint8_t byte)
{
    const gemu_character_ram ram = gemu_ram_addressed_by(row);
    stream->run = stream->run_letters = 0;
    stream->commands++;
    stream->points += any_command;
    if (row == NULL) {
        stream->unknown++;
        stream->streak = 0;
        stream->points += odd_command;
    } else if (ram != GEMU_IN_NO_RAM) {
        add_address(stream, ram, byte);
    } else {
        add_setting(stream, row, byte);
    }
}

static bool has_seen_any(const gemu_command_score *stream, const char *bytes)
{
    while (*bytes != '\0' && !gemu_is_marked(stream->seen, (uint8_t)*bytes)) {
        bytes++;
    }
    return *bytes != '\0';
}

bool gemu_scrolls_two_rows(const gemu_command_score *stream)
{
    return stream->of_characters && has_seen_any(stream, shifts) &&
           !has_seen_any(stream, starts_of_lower_rows);
}

static void begin_run(gemu_command_score *stream)
{
    const unsigned address = stream->page;
    const bool likely = stream->ram == GEMU_IN_GDRAM
                            ? stream->placed == 2 && address == stream->last_page + 1
                        : stream->ram == GEMU_IN_CGRAM ? address % ROWS_OF_GLYPH == 0
                                                       : is_among(starts_of_rows, (uint8_t)address);
    stream->run_placed = stream->placed != 0 && address != stream->last_page;
    stream->placed_runs += stream->run_placed;
    stream->points += !stream->run_placed ? 0 : likely ? start_of_row : other_place;
    if (stream->placed != 0 && !stream->run_placed) { /* a counter, rewritten in its place */
        stream->points -= any_command * stream->placed;
    }
    stream->last_page = address;
    stream->placed = stream->streak = 0;
    memset(stream->fresh, 0, sizeof stream->fresh);
}

/* The commoner half of GB2312, or two katakana. */
static bool ends_eastern_letter(const gemu_command_score *stream, int byte)
{
    return stream->run % 2 == 0 && stream->last_byte >= 0xB0 && stream->last_byte <= 0xD7 &&
           byte >= FIRST_EASTERN_CODE && byte < UINT8_MAX && byte != stream->last_byte;
}

void gemu_character_score_add_data(gemu_command_score *stream, int byte)
{
    if (stream->run++ == 0) {
        begin_run(stream);
    }
    stream->data_bytes++;
    if (stream->ram == GEMU_IN_GDRAM) {
        stream->long_runs += stream->run_placed && stream->run == BYTES_OF_A_GRAPHICS_ROW;
    } else if (stream->ram != GEMU_IN_CGRAM && byte >= 0) {
        const bool is_letter = (byte < 0x80 && isalnum(byte) && byte != stream->last_byte) ||
                               ends_eastern_letter(stream, byte);
        const bool is_rare = byte < ' ' || (byte > '~' && byte < FIRST_EASTERN_CODE);
        /* After a whole set-up, odd codes are more likely a test of the font than noise. */
        const double oddness = is_rare ? unprintable : byte >= FIRST_EASTERN_CODE ? eastern : 0;
        const bool is_set_up = stream->unknown == 0 && gemu_initialises(stream);
        stream->points += is_letter ? letter : is_set_up ? oddness / 4 : oddness;
        stream->letters += is_letter ? 1 : is_rare ? -1 : 0;
        stream->run_letters += is_letter;
        stream->long_runs += is_letter && stream->run_letters == LETTERS_OF_A_WORD &&
                             stream->run <= 2 * LETTERS_OF_A_WORD;
        stream->last_byte = (uint8_t)byte;
    }
}
