/* Emulated time, and how finely a capture resolves it. */
#ifndef GEMU_TIME_H
#define GEMU_TIME_H

#include <stdbool.h>
#include <stdint.h>

/* Picoseconds. Negative before an analyzer's trigger. */
typedef int64_t gemu_time;

#define GEMU_NS INT64_C(1000)
#define GEMU_US (1000 * GEMU_NS)
#define GEMU_MS (1000 * GEMU_US)
#define GEMU_S (1000 * GEMU_MS)

/* Sources refuse times beyond +/- this (13 days), so that no difference can overflow. */
#define GEMU_TIME_LIMIT (INT64_C(1) << 60)
/* An edge that was not seen: every interval from it is longer than any real one. */
#define GEMU_LONG_AGO (-4 * GEMU_TIME_LIMIT)
#define GEMU_NEVER INT64_MAX

static inline gemu_time gemu_earlier(gemu_time a, gemu_time b)
{
    return a < b ? a : b;
}

typedef struct gemu_resolution {
    double period;      /* of a sample, in picoseconds; 0 when times are exact */
    bool on_grid;       /* every time is a whole number of samples, but for rounding */
    uint32_t estimated; /* a bit for each limit whose intervals the source could only assume */
} gemu_resolution;

static inline bool gemu_same_resolution(gemu_resolution a, gemu_resolution b)
{
    return a.period == b.period && a.estimated == b.estimated;
}

/* A short text returned by value, so that it can be formatted inside a printf call. */
typedef struct gemu_label {
    char text[48];
} gemu_label;

/* "432 ns", "1.262717992 s": in the largest unit that fits, with no digit lost. */
gemu_label gemu_time_label(gemu_time time);
/* "24 MHz". */
gemu_label gemu_rate_label(double hertz);
/* "23,978". */
gemu_label gemu_count_label(uint64_t count);

/* "1.5s", "200 ms", "-3us". The unit is required, except for 0. */
bool gemu_time_parse(const char *text, gemu_time *time);
/* "24MHz", "500 kHz", "2e+06Hz", "1000". Like sigrok, reads "mHz" as megahertz. */
bool gemu_rate_parse(const char *text, double *hertz);

#endif
