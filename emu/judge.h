/* Holds intervals to their limits, as far as the capture's resolution can prove, and keeps the
 * findings. */
#ifndef GEMU_JUDGE_H
#define GEMU_JUDGE_H

#include "emu/finding.h"
#include "emu/observer.h"

/* One limit's record. A maximum is held as a minimum on the negated interval. */
typedef struct gemu_gauge {
    gemu_time watch; /* intervals at or above this teach nothing, and cost one compare */
    gemu_time violated_below;
    gemu_time advised_below;
    gemu_time one_sample_below;
    gemu_time worst; /* GEMU_UNMEASURED until the limit is exercised */
    gemu_time worst_at;
    gemu_pins worst_pins;
    gemu_tally violations;
    gemu_tally marginal;
} gemu_gauge;

#define GEMU_UNMEASURED (2 * GEMU_TIME_LIMIT + 1)

typedef struct gemu_judge {
    const gemu_limit *limits; /* GEMU_LIMIT_COUNT of them; NULL when timing is not judged */
    const gemu_observer *observer;
    gemu_resolution resolution;
    gemu_gauge gauges[GEMU_LIMIT_COUNT];
    gemu_tally one_sample_phases;
    gemu_pins one_sample_pin;
    gemu_entry entries[GEMU_RULE_COUNT];
} gemu_judge;

typedef enum gemu_timing_verdict {
    GEMU_MET,
    GEMU_UNRESOLVED,
    GEMU_VIOLATED,
} gemu_timing_verdict;

void gemu_judge_init(gemu_judge *judge, const gemu_limit *limits, gemu_resolution resolution);
void gemu_judge_set_resolution(gemu_judge *judge, gemu_resolution resolution);
/* How finely the intervals of one limit are known. */
gemu_resolution gemu_judge_resolution(const gemu_judge *judge, gemu_limit_id id);
/* Forgets all findings and measurements. */
void gemu_judge_clear(gemu_judge *judge);

/* Files a finding that has a diagnosis; its rule is filled in from that. */
void gemu_judge_flag(gemu_judge *judge, gemu_finding finding);

void gemu_judge_record(gemu_judge *judge, gemu_limit_id id, gemu_time from, gemu_time to,
                       gemu_pins pins);

/* Holds `to - from` to a minimum; for a maximum, pass the later time first. `from` may be
 * GEMU_LONG_AGO. `pins` are the ones to blame. */
static inline void gemu_measure(gemu_judge *judge, gemu_limit_id id, gemu_time from, gemu_time to,
                                gemu_pins pins)
{
    if (to - from < judge->gauges[id].watch) {
        gemu_judge_record(judge, id, from, to, pins);
    }
}

/* The worst instance of an exercised limit, against its figure or its advised one. */
gemu_finding gemu_judge_worst(const gemu_judge *judge, gemu_limit_id id, bool advised);

/* What a capture that shows `interval` proves about a `minimum`. */
gemu_timing_verdict gemu_timing_judge(gemu_time interval, gemu_time minimum,
                                      gemu_resolution resolution);
const char *gemu_timing_verdict_name(gemu_timing_verdict verdict);

#endif
