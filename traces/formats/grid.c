#include "traces/formats/grid.h"

#include <float.h>
#include <math.h>

#include "traces/formats/timebase.h"

enum {
    RATES_A_DECADE = 900, /* 100 to 999 */
    RATE_COUNT = 8 * RATES_A_DECADE,
};

static const double negligible = 1e-3; /* picoseconds */

/* `samples` of them take `span` picoseconds. */
typedef struct rate {
    int64_t samples;
    int64_t span;
} rate;

/* From 100 Hz to 9.99 GHz. */
static rate rate_at(unsigned place)
{
    return (rate){100 + place % RATES_A_DECADE,
                  (int64_t)gemu_powers_of_ten[GEMU_SECOND_EXPONENT - place / RATES_A_DECADE]};
}

static double period_of(rate candidate)
{
    return (double)candidate.span / (double)candidate.samples;
}

/* Up to twice the divisor, some periods fit any times at all, so none can be told apart. */
static bool is_open(const gemu_grid *grid, unsigned place)
{
    return place < RATE_COUNT && period_of(rate_at(place)) > 2 * (double)grid->divisor;
}

static gemu_time common_divisor(gemu_time left, gemu_time right)
{
    while (right != 0) {
        const gemu_time remainder = left % right;
        left = right;
        right = remainder;
    }
    return left;
}

/* How far an interval is from the nearest whole number of samples, in picoseconds. */
static double excess(rate candidate, gemu_time interval)
{
    int64_t past_sample = interval % candidate.span * candidate.samples % candidate.span;
    if (past_sample > candidate.span / 2) {
        past_sample -= candidate.span;
    }
    return (double)past_sample / (double)candidate.samples;
}

/* Narrows the phases to those that explain one more time. False if none is left. */
static bool narrow(const gemu_grid *grid, rate candidate, gemu_grid_time seen,
                   gemu_grid_phases *phases)
{
    const double phase = excess(candidate, seen.time - grid->witnesses[0].seen.time);
    /* Exporters compute in doubles, which adds noise of their own. */
    const double noise = 2 * DBL_EPSILON * fabs((double)seen.time) + negligible;
    const double doubt = (double)seen.rounding / 2 + noise;
    phases->earliest = phase - doubt > phases->earliest ? phase - doubt : phases->earliest;
    phases->latest = phase + doubt < phases->latest ? phase + doubt : phases->latest;
    return phases->earliest <= phases->latest;
}

static bool fits_witnesses(const gemu_grid *grid, rate candidate, gemu_grid_phases *phases)
{
    *phases = (gemu_grid_phases){-DBL_MAX, DBL_MAX};
    for (size_t i = 0; i < grid->count; i++) {
        if (!narrow(grid, candidate, grid->witnesses[i].seen, phases)) {
            return false;
        }
    }
    return true;
}

/* Analyzers divide a few round clocks by twos, threes and fives. */
static bool is_usual(rate candidate)
{
    return 3 * gemu_powers_of_ten[9] % (uint64_t)candidate.samples == 0;
}

/* An interval that is exact, or a whole step off, shows no rounding and so proves nothing. Any
 * other had one chance in (period / step) of fitting by luck. */
static bool is_convincing(const gemu_grid *grid, rate candidate)
{
    /* The more rates like it there are, the likelier it is that one of them fits by luck. */
    const bool coarse = period_of(candidate) > 10 * (double)grid->divisor;
    const double odds_needed = !is_usual(candidate) ? 1e9 : coarse ? 40 : 1e4;
    double odds = 1;
    for (size_t i = 0; i < grid->count && odds < odds_needed; i++) {
        const gemu_grid_witness *witness = &grid->witnesses[i];
        const double step = (double)witness->seen.rounding;
        const double off = fabs(excess(candidate, witness->new_interval));
        if (off > negligible && (off < step - negligible || step == 1)) {
            odds *= fmax(1, period_of(candidate) / step);
        }
    }
    return odds >= odds_needed;
}

/* When the list is full, the newest witness gives way. */
static void remember(gemu_grid *grid, gemu_grid_witness witness)
{
    grid->count -= grid->count == GEMU_GRID_WITNESSES;
    grid->witnesses[grid->count++] = witness;
    grid->has_news = true;
}

void gemu_grid_add(gemu_grid *grid, gemu_grid_time seen)
{
    if (seen.rounding < GEMU_NS && seen.time % GEMU_NS == 0) {
        seen.rounding = GEMU_NS; /* the further zeros may be padding */
    }
    const gemu_time interval = grid->count > 0 ? seen.time - grid->last : 0;
    const gemu_time divisor = common_divisor(interval, grid->divisor);
    const bool refuted = grid->fitted && !narrow(grid, rate_at(grid->rate), seen, &grid->phases);
    bool *was_seen = &grid->intervals_seen[interval % GEMU_GRID_INTERVALS];
    grid->last = seen.time;
    if (*was_seen && !refuted && divisor == grid->divisor) {
        return;
    }
    const bool is_new = !*was_seen || divisor != grid->divisor;
    remember(grid, (gemu_grid_witness){seen, is_new ? interval : 0});
    *was_seen = interval > 0;
    grid->divisor = divisor;
    grid->fitted &= !refuted;
    grid->rate += refuted;
    while (!grid->fitted && divisor > 0 && is_open(grid, grid->rate)) {
        grid->fitted = fits_witnesses(grid, rate_at(grid->rate), &grid->phases);
        grid->rate += !grid->fitted;
    }
}

static double best_period(const gemu_grid *grid)
{
    for (unsigned place = grid->rate; is_open(grid, place); place++) {
        gemu_grid_phases phases;
        if (fits_witnesses(grid, rate_at(place), &phases) && is_convincing(grid, rate_at(place))) {
            return period_of(rate_at(place));
        }
    }
    return (double)grid->divisor;
}

gemu_resolution gemu_grid_resolution(gemu_grid *grid)
{
    if (grid->divisor == 0) {
        /* There is no interval to judge yet, and nothing that rules out a slow rate. */
        return (gemu_resolution){(double)GEMU_S, .on_grid = false};
    }
    if (grid->has_news) {
        grid->period = best_period(grid);
        grid->has_news = false;
    }
    return (gemu_resolution){grid->period, .on_grid = true};
}
