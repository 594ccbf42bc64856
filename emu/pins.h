/* Every module's pins as one mask, and the event that changes them. */
#ifndef GEMU_PINS_H
#define GEMU_PINS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "emu/time.h"

typedef uint32_t gemu_pins;

enum {
    GEMU_MAX_ENABLES = 4,
    GEMU_MAX_SELECTS = 8,
    GEMU_MAX_PINS = 32,
};

#define GEMU_PINS_DATA UINT32_C(0xFF)   /* DB0 is bit 0 */
#define GEMU_PINS_NIBBLE UINT32_C(0xF0) /* of a 4-bit bus */
#define GEMU_PINS_LOW_LINES UINT32_C(0x0F)
#define GEMU_PIN_DC (UINT32_C(1) << 8)
#define GEMU_PIN_RW (UINT32_C(1) << 9)
#define GEMU_PIN_WR (UINT32_C(1) << 10)
#define GEMU_PIN_RD (UINT32_C(1) << 11)
#define GEMU_PIN_SCL (UINT32_C(1) << 12) /* the serial clock, on SPI too */
#define GEMU_PIN_SDA (UINT32_C(1) << 13)
#define GEMU_PIN_RES (UINT32_C(1) << 14)
#define GEMU_PIN_DISP (UINT32_C(1) << 15)
/* The module's file names these, in the order in which its chips first mention them. */
#define GEMU_PIN_ENABLE(n) (UINT32_C(1) << (16 + (n)))
#define GEMU_PIN_SELECT(n) (UINT32_C(1) << (20 + (n)))
/* Straps that choose the bus. Only a capture's wiring knows them, and no event holds them. */
#define GEMU_PIN_PARALLEL (UINT32_C(1) << 28) /* P/S, PSB: high for a parallel bus */
#define GEMU_PIN_C86 (UINT32_C(1) << 29)      /* high for the 6800's */
/* No wire: high while a dump is switched off, so that the other pins say nothing. */
#define GEMU_PIN_GAP (UINT32_C(1) << 30)
/* No wire: it changes level each time a live host samples the bus, so that samples take the one
 * path that all events take, and a recording can hold them. */
#define GEMU_PIN_SAMPLE (UINT32_C(1) << 31)

static inline unsigned gemu_first_bit(uint32_t mask)
{
    return (unsigned)__builtin_ctz(mask);
}

static inline bool gemu_is_several(uint32_t mask)
{
    return (mask & (mask - 1)) != 0;
}

/* Loops over the indices of a mask's set bits. */
#define GEMU_EACH_BIT(index, mask)                                                                 \
    for (uint32_t index##_rest = (mask), (index) = 0;                                              \
         index##_rest != 0 && ((index) = gemu_first_bit(index##_rest), true);                      \
         index##_rest &= index##_rest - 1)

/* The state of all pins from `time` on. A source hands over at most one event for each time;
 * only a live host may follow an event with a sample, or act on one, at the same time. */
typedef struct gemu_event {
    gemu_time time;
    gemu_pins level;  /* meaningless where the pin is not driven */
    gemu_pins driven; /* clear where the pin is x or z */
} gemu_event;

static inline gemu_pins gemu_pins_changed(const gemu_event *from, const gemu_event *to)
{
    return (from->driven ^ to->driven) | ((from->level ^ to->level) & to->driven);
}

/* How many of the events are at or before a time. */
static inline size_t gemu_events_until(const gemu_event *events, size_t count, gemu_time time)
{
    size_t low = 0;
    while (low < count) {
        const size_t middle = low + (count - low) / 2;
        if (events[middle].time <= time) {
            low = middle + 1;
        } else {
            count = middle;
        }
    }
    return low;
}

#endif
