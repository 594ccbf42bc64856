#include "frontend/search/command_score.h"

#include <math.h>
#include <string.h>

enum {
    WIDEST_SETTING = 16, /* opcodes in its row */
    MOST_DATA_COUNTED = 4096,
    MOST_PAGES_COUNTED = 8,
    SHORTEST_LONG_RUN = 32,
};

static const double unknown_command = -4;
static const double pointless_address = -1.5;
static const double unusual_value = -0.5;
static const double usual_value = 1;
static const double narrowest_setting = 5;
static const double any_command = -0.5;
static const double new_place = 4.5; /* a page and a column */
static const double new_part = 0.5;  /* only one of them */
static const double next_address = 2;
static const double unplaced_run = -0.5;
static const double long_run = 3; /* after a new place */
static const double whole_page = 3;

unsigned gemu_address_set_by(const gemu_opcode *row)
{
    if (strncmp(row->name, "set page", strlen("set page")) == 0) {
        return GEMU_SETS_PAGE;
    }
    return strncmp(row->name, "set column", strlen("set column")) == 0 ? GEMU_SETS_COLUMN : 0;
}

void gemu_list_opcodes(const gemu_controller *controller, const gemu_opcode *rows[UINT8_MAX + 1])
{
    for (size_t i = controller->opcode_count; i-- > 0;) {
        const gemu_opcode *row = &controller->opcodes[i];
        /* A row for all 256 bytes describes a state, such as a lock, and no command. */
        const bool has_it = (row->variants == 0 || (row->variants & controller->variant) != 0) &&
                            row->last - row->first < UINT8_MAX;
        for (unsigned byte = row->first; has_it && byte <= row->last; byte++) {
            rows[byte] = row;
        }
    }
}

bool gemu_is_setting(const gemu_opcode *row)
{
    return row != NULL && row->last - row->first < WIDEST_SETTING && gemu_address_set_by(row) == 0;
}

gemu_command_score gemu_command_score_start(const gemu_module *module)
{
    return (gemu_command_score){.width = module->chips[0].width,
                                .of_characters = module->controller->character != NULL};
}

/* The bits that the row leaves free and that mean something; drivers leave the others clear. */
static unsigned opcode_bits(const gemu_opcode *row)
{
    const unsigned free = row->last ^ row->first;
    return row->arguments == 0 && row->mask != 0 ? free & row->mask : free;
}

static double run_points(const gemu_command_score *stream)
{
    if (stream->run_reads || stream->of_characters) {
        return 0;
    }
    const unsigned pages = stream->run % stream->width == 0 ? stream->run / stream->width : 0;
    return (stream->run_placed && stream->run >= SHORTEST_LONG_RUN ? long_run : 0) +
           whole_page * (pages < MOST_PAGES_COUNTED ? pages : MOST_PAGES_COUNTED);
}

static void end_run(gemu_command_score *stream)
{
    stream->points += run_points(stream);
    stream->long_runs += stream->run_placed && stream->run >= SHORTEST_LONG_RUN;
    stream->whole_runs += stream->run > 0 && stream->run % stream->width == 0;
    const bool repeats =
        stream->run_placed && stream->run >= SHORTEST_LONG_RUN && stream->run == stream->last_run;
    stream->steady_runs += repeats && stream->run_in_step;
    if (repeats && stream->run % stream->width != 0) {
        stream->odd_runs += stream->odd_runs == 0 ? 2 : 1;
        stream->odd_length = stream->run;
    }
    stream->last_run = stream->run > 0 ? stream->run : stream->last_run;
    stream->run = 0;
    stream->run_reads = false;
}

void gemu_command_score_change_chip(gemu_command_score *stream, unsigned chip)
{
    end_run(stream);
    stream->chip = chip;
    memset(stream->fresh, 0, sizeof stream->fresh);
}

/* Random bytes seldom hit a row of few opcodes. They often hit a wide one, which a driver uses
 * with its first value or right before data. */
void gemu_command_score_add(gemu_command_score *stream, const gemu_opcode *row, uint8_t byte)
{
    if (stream->of_characters) {
        gemu_character_score_add(stream, row, byte);
        return;
    }
    end_run(stream);
    stream->commands++;
    stream->points += any_command;
    if (row == NULL) {
        stream->unknown++;
        stream->streak = 0;
        stream->points += unknown_command;
        return;
    }
    const bool seen = gemu_mark_byte(stream->seen, row->first);
    const bool repeated = gemu_mark_byte(stream->fresh, row->first);
    const unsigned sets = gemu_address_set_by(row);
    if (sets != 0) {
        stream->placed |= sets;
        stream->addresses += !repeated;
        stream->has_window |= row->arguments > 0;
        stream->address = stream->address * 31 + byte;
        *(sets == GEMU_SETS_PAGE ? &stream->page : &stream->column) = byte;
        stream->points += repeated ? pointless_address : 0;
        stream->pointless += repeated;
    } else if (gemu_is_setting(row)) {
        stream->settings += !seen;
        stream->streak += !seen;
        stream->longest_streak =
            stream->streak > stream->longest_streak ? stream->streak : stream->longest_streak;
        stream->points += seen ? 0 : narrowest_setting - __builtin_popcount(opcode_bits(row));
    } else {
        stream->points += byte != row->first || repeated ? unusual_value : seen ? 0 : usual_value;
    }
}

/* Counting shows that the low bits are in the right order. */
static double counting_points(const gemu_command_score *stream)
{
    const bool next_page =
        (stream->placed & GEMU_SETS_PAGE) != 0 && stream->page == stream->last_page + 1;
    const bool next_column =
        (stream->placed & GEMU_SETS_COLUMN) != 0 && stream->column == stream->last_column + 1;
    return next_page || next_column ? next_address : 0;
}

static void begin_run(gemu_command_score *stream)
{
    const unsigned address = stream->address * 31 + stream->chip;
    stream->run_placed = stream->placed == (GEMU_SETS_PAGE | GEMU_SETS_COLUMN) &&
                         (address != stream->last_address || stream->last_run >= SHORTEST_LONG_RUN);
    if (stream->placed == 0) {
        stream->points += unplaced_run;
    } else if (stream->placed == (GEMU_SETS_PAGE | GEMU_SETS_COLUMN) && !stream->run_placed) {
        stream->points -= any_command * stream->addresses; /* a counter, rewritten in its place */
    } else {
        stream->points += counting_points(stream) + (stream->run_placed ? new_place : new_part);
        stream->last_address = address;
    }
    stream->placed_runs +=
        stream->placed == (GEMU_SETS_PAGE | GEMU_SETS_COLUMN) && stream->page != stream->last_page;
    stream->run_in_step =
        stream->column == stream->last_column || stream->page - stream->last_page <= 1;
    stream->last_page = stream->page;
    stream->last_column = stream->column;
    stream->placed = stream->addresses = stream->address = stream->streak = 0;
    memset(stream->fresh, 0, sizeof stream->fresh);
}

void gemu_command_score_add_data(gemu_command_score *stream, unsigned count)
{
    if (stream->of_characters) {
        while (count-- > 0) {
            gemu_character_score_add_data(stream, -1);
        }
        return;
    }
    if (stream->run == 0) {
        begin_run(stream);
    }
    stream->run += count;
    stream->data_bytes += count;
}

void gemu_command_score_add_byte(gemu_command_score *stream, uint8_t byte)
{
    if (stream->of_characters) {
        gemu_character_score_add_data(stream, byte);
    } else {
        gemu_command_score_add_data(stream, 1);
    }
}

/* Data counts for little, since anything passes for it; but losing most of it must cost. */
double gemu_command_score_total(const gemu_command_score *stream)
{
    return stream->points + run_points(stream) +
           sqrt(fmin(stream->data_bytes, MOST_DATA_COUNTED)) / 2;
}
