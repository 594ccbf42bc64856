/* Shared by the two halves of the VCD reader: declarations, and value changes. */
#ifndef GEMU_VCD_H
#define GEMU_VCD_H

#include "traces/formats/format.h"

/* What one identifier stands for. */
typedef struct gemu_vcd_signal {
    const char *identifier; /* NULL in an empty slot */
    uint32_t identifier_size;
    uint32_t wire;   /* of its least significant bit */
    uint32_t width;  /* 0 if it holds no bits, like a real or a string */
    bool open_drain; /* see GEMU_PULL_UP_COMMENT */
} gemu_vcd_signal;

typedef struct gemu_vcd {
    uint64_t line;
    gemu_vcd_signal *signals; /* a hash table, never more than half full */
    size_t slot_count;
    size_t signal_count;
    uint32_t lone_wires[256]; /* for a one-character identifier of one bit: its wire plus 1 */

    uint64_t tick_digits; /* a tick is tick_digits x 10^tick_exponent ps; 0 without a timescale */
    int tick_exponent;
    gemu_sample_clock clock; /* without a timescale, a tick is a sample */
    gemu_time zero;          /* the time of tick 0 */
    gemu_time quick_tick;    /* in whole picoseconds, else 0 */
    uint64_t last_quick_tick;
    uint64_t first_tick; /* of a dump in Unix time, which counts from there; else 0 */

    bool in_dump;    /* between $dumpvars or its like and $end */
    bool in_comment; /* between another keyword and $end */

} gemu_vcd;

/* Reads up to $enddefinitions. */
bool gemu_vcd_read_header(gemu_reader *reader, gemu_error *error);
/* Heeds a word of a comment, if it is GEMU_ESTIMATES_COMMENT. */
void gemu_vcd_read_estimates(gemu_reader *reader, gemu_text word);
/* The identifier's slot, which is empty if it was not declared. */
gemu_vcd_signal *gemu_vcd_slot(const gemu_vcd *vcd, gemu_text identifier);
/* Moves `*at` past the next token and counts lines. False if no whole token has arrived. */
bool gemu_vcd_token(const gemu_input *input, const char **at, uint64_t *line, gemu_text *token);
bool gemu_vcd_time(const gemu_vcd *vcd, gemu_text ticks, gemu_time *time, gemu_error *error);

#endif
