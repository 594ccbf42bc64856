/* The outcome of a run, as if it ended now. Every report is a view of this. */
#ifndef GEMU_VERDICT_H
#define GEMU_VERDICT_H

#include "emu/machine.h"

enum {
    GEMU_MAX_OUTSIDE_FINDINGS = 24
};

/* Where a core's timing is a range, the machine has seen its fast bound. This is what another one
 * saw of the same firmware at the slow bound. */
typedef struct gemu_slow_bound {
    bool known;
    bool lacks[GEMU_RULE_COUNT];       /* a rule that fired at the fast bound alone */
    gemu_time worst[GEMU_LIMIT_COUNT]; /* as gauges have it */
} gemu_slow_bound;

typedef struct gemu_policy {
    bool ignored[GEMU_RULE_COUNT];
    bool expected[GEMU_RULE_COUNT]; /* of those: as a cause, it excuses what follows from it */
    bool strict;                    /* warnings fail too */
    bool cut_short;     /* the run was stopped, so an unfinished instruction proves nothing */
    gemu_finding cause; /* that a second reading has found; it has no diagnosis if there is none */
    /* What the pins alone cannot show, such as a crash of the firmware. */
    gemu_finding outside[GEMU_MAX_OUTSIDE_FINDINGS];
    gemu_tally outside_tallies[GEMU_MAX_OUTSIDE_FINDINGS]; /* of each; zeros for just the one */
    size_t outside_count;
    gemu_slow_bound slow;
} gemu_policy;

/* An outside finding, if there is room for it. */
static inline void gemu_policy_add(gemu_policy *policy, gemu_finding finding, gemu_tally tally)
{
    if (policy->outside_count < GEMU_MAX_OUTSIDE_FINDINGS) {
        policy->outside_tallies[policy->outside_count] = tally;
        policy->outside[policy->outside_count++] = finding;
    }
}

typedef struct gemu_fired_rule {
    gemu_rule rule;
    gemu_severity severity; /* of its gravest case */
    bool waived;
    bool is_cause;
    const gemu_rule_info *follows; /* the cause of which it is only a symptom, or NULL */
    gemu_entry entry;              /* the worst case first */
} gemu_fired_rule;

/* Whether it is told only in a line under its cause, without its advice. */
static inline bool gemu_is_folded(const gemu_fired_rule *fired)
{
    return fired->follows != NULL && !fired->waived;
}

/* One limit that was exercised. */
typedef struct gemu_margin {
    gemu_limit_id id;
    const gemu_limit *limit;
    gemu_finding worst; /* value[0] is the interval */
    gemu_time slack;    /* negative beyond the limit */
    gemu_timing_verdict verdict;
    double deciding_hz; /* if unresolved, a sample rate that would decide it; 0 if none would */
    bool has_bounds;    /* `worst` is at the core's fast bound, and `slow` at the other */
    gemu_time slow;     /* GEMU_UNMEASURED if that run never came so far */
} gemu_margin;

typedef struct gemu_verdict {
    bool passed;
    gemu_time judged_from;
    unsigned counts[GEMU_ERROR + 1];        /* of rules that fired and are not waived */
    gemu_fired_rule fired[GEMU_RULE_COUNT]; /* causes first, then the gravest, then the earliest */
    size_t fired_count;
    gemu_margin margins[GEMU_LIMIT_COUNT];
    size_t margin_count;
    gemu_traffic traffic;
} gemu_verdict;

void gemu_verdict_draw(const gemu_machine *machine, const gemu_policy *policy,
                       gemu_verdict *verdict);
/* NULL if the rule did not fire. */
const gemu_fired_rule *gemu_verdict_find(const gemu_verdict *verdict, gemu_rule rule);

#endif
