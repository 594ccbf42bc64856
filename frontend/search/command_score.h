/* How much a stream of bytes reads like a display driver's work, in points. A point is meant to be
 * about one bit of evidence; the weights are estimates. It knows drivers' habits, and no chip. */
#ifndef GEMU_COMMAND_SCORE_H
#define GEMU_COMMAND_SCORE_H

#include "emu/module.h"

enum {
    GEMU_SETTINGS_OF_INITIALISATION = 4
};

typedef enum gemu_character_ram {
    GEMU_IN_NO_RAM,
    GEMU_IN_DDRAM,
    GEMU_IN_CGRAM,
    GEMU_IN_GDRAM,
} gemu_character_ram;

typedef struct gemu_command_score {
    unsigned width; /* of the glass that one chip drives */
    double points;
    unsigned commands;
    unsigned unknown;
    unsigned pointless;      /* addresses that were set again before any data */
    unsigned settings;       /* different set-up commands */
    unsigned longest_streak; /* of those, with no data or unknown command between */
    unsigned placed_runs;    /* of data, each after a new page and a column */
    unsigned whole_runs;     /* of data, each as long as one or more pages of the glass */
    unsigned long_runs;      /* of data, each after a page and a column */
    unsigned steady_runs;    /* long ones like the one before, on the next page or in its column */
    unsigned odd_runs;       /* long ones of one length that is no number of pages, in a row */
    unsigned odd_length;
    unsigned data_bytes;
    bool has_window; /* an address had arguments, so a run may be of any length */

    uint64_t seen[4];      /* a bit for each row's first opcode */
    uint64_t fresh[4];     /* the same since the last data */
    unsigned placed;       /* what was set since then: page, column */
    unsigned addresses;    /* by how many commands */
    unsigned address;      /* a digest of those commands */
    unsigned page, column; /* the latest command that set each */
    unsigned chip;
    unsigned last_address, last_page, last_column; /* at the run before */
    unsigned run;
    unsigned last_run;
    bool run_placed;
    bool run_in_step; /* with the one before, by its address */
    bool run_reads;   /* set by the caller: the run is no plain drawing */
    unsigned streak;

    /* For character controllers, where `unknown` also counts commands that no driver sends, and a
     * long run is a word or a row of graphics. */
    bool of_characters;
    gemu_character_ram ram; /* that data goes to */
    int letters;            /* less the unprintable codes */
    unsigned run_letters;
    uint8_t last_byte;
    uint64_t odd[4];
} gemu_command_score;

gemu_command_score gemu_command_score_start(const gemu_module *module);

/* An instruction's first byte, and its row; NULL if the chip has none. */
void gemu_command_score_add(gemu_command_score *stream, const gemu_opcode *row, uint8_t byte);
/* Data bytes, read or written. */
void gemu_command_score_add_data(gemu_command_score *stream, unsigned count);
/* One that is known. */
void gemu_command_score_add_byte(gemu_command_score *stream, uint8_t byte);
/* The host turns to another chip. */
void gemu_command_score_change_chip(gemu_command_score *stream, unsigned chip);
static inline bool gemu_has_set_up(const gemu_command_score *stream)
{
    return stream->settings >= 3;
}
/* Whether so many settings came in a row that it is a driver's initialisation. */
static inline bool gemu_initialises(const gemu_command_score *stream)
{
    return stream->longest_streak >= GEMU_SETTINGS_OF_INITIALISATION;
}
/* The points, as if the stream ended now. */
double gemu_command_score_total(const gemu_command_score *stream);

enum {
    GEMU_SETS_PAGE = 1,
    GEMU_SETS_COLUMN = 2,
};

/* One of those, or 0. */
unsigned gemu_address_set_by(const gemu_opcode *row);
/* Instruction sets are not followed: the first row of any set stands for a byte. */
void gemu_list_opcodes(const gemu_controller *controller, const gemu_opcode *rows[UINT8_MAX + 1]);
/* Whether the row sets a mode or a level, rather than an address. */
bool gemu_is_setting(const gemu_opcode *row);

static inline bool gemu_is_marked(const uint64_t set[4], uint8_t byte)
{
    return (set[byte / 64] >> byte % 64 & 1) != 0;
}

/* Puts a byte in a set, and returns whether it was there already. */
static inline bool gemu_mark_byte(uint64_t set[4], uint8_t byte)
{
    const bool marked = gemu_is_marked(set, byte);
    set[byte / 64] |= UINT64_C(1) << byte % 64;
    return marked;
}

/* In character_score.c. */
void gemu_character_score_add(gemu_command_score *stream, const gemu_opcode *row, uint8_t byte);
/* `byte` is -1 if it says nothing, as that of a read does not. */
void gemu_character_score_add_data(gemu_command_score *stream, int byte);
gemu_character_ram gemu_ram_addressed_by(const gemu_opcode *row);
/* Whether drivers send that instruction to a character controller, addresses aside. */
bool gemu_is_usual_setting(uint8_t byte);
/* Whether the host shifted the display, and never went to the start of a third or fourth row. */
bool gemu_scrolls_two_rows(const gemu_command_score *stream);

#endif
