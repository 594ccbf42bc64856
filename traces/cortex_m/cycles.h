/* What Thumb instructions cost on a Cortex-M3 or M4, from the tables of ARM's Technical Reference
 * Manuals (DDI 0337 and DDI 0439). Those give ranges, so a run is at one bound or the other. */
#ifndef GEMU_CORTEX_CYCLES_H
#define GEMU_CORTEX_CYCLES_H

#include <stdbool.h>
#include <stdint.h>

/* What else the core has to know of an instruction, or of any in a block. */
enum {
    GEMU_THUMB_LOADS = 1 << 0,
    GEMU_THUMB_STORES = 1 << 1,
    GEMU_THUMB_PUSHES = 1 << 2, /* a store that is relative to SP */
    GEMU_THUMB_CALLS = 1 << 3,
    GEMU_THUMB_RETURNS = 1 << 4,
    GEMU_THUMB_MASKS = 1 << 5, /* may unmask an interrupt */
    GEMU_THUMB_FLOATS = 1 << 6,
    GEMU_THUMB_WFI = 1 << 7,
    GEMU_THUMB_WFE = 1 << 8,
    GEMU_THUMB_SEV = 1 << 9,
    GEMU_THUMB_YIELD = 1 << 10,
    GEMU_THUMB_SETS_SP = 1 << 11, /* to a value that may not be aligned */
};

enum {
    GEMU_THUMB_SP = 13,
    GEMU_THUMB_PC = 15,
    GEMU_THUMB_NO_REGISTER = 16,
};

typedef struct gemu_cortex_speed {
    bool slow;
    unsigned wait_states; /* of the flash; at the fast bound, prefetch and caches hide them all */
    unsigned line_bytes;  /* that one read of the flash gives */
} gemu_cortex_speed;

/* A load or store is at base + (index << shift) + offset, and `span` bytes from there on. */
typedef struct gemu_thumb_instruction {
    uint32_t address;
    unsigned traits;
    uint8_t data, base, index, shift;
    int32_t offset;
    uint32_t span;
} gemu_thumb_instruction;

/* A way through straight code. It starts as zeros, but for the first two. */
typedef struct gemu_thumb_walk {
    const uint8_t *code;
    uint32_t address;
    unsigned cycles;      /* up to the end of `last` */
    unsigned conditional; /* instructions left in an IT block */
    uint32_t line;
    gemu_thumb_instruction last;
} gemu_thumb_walk;

/* Passes one instruction. */
void gemu_thumb_step(gemu_thumb_walk *walk, const gemu_cortex_speed *speed);

/* ARM's P: what a taken branch adds. */
static inline unsigned gemu_thumb_refill(const gemu_cortex_speed *speed)
{
    return speed->slow ? 3 : 1;
}

#endif
