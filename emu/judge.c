#include "emu/judge.h"

#include <math.h>
#include <string.h>

#define NO_THRESHOLD INT64_MIN

/* Absorbs the error of a period that is not a whole number of picoseconds. */
static const double sample_tolerance = 1e-6;

/* A capture that shows m proves a violation if m + T < minimum. On a grid that is decided in
 * whole samples, with the threshold halfway between two, so rounded times cannot tip it. */
static gemu_time violated_below(gemu_time minimum, gemu_resolution resolution)
{
    const double period = resolution.period;
    if (period <= 0) {
        return minimum;
    }
    if (resolution.on_grid) {
        const double samples = ceil((double)minimum / period - sample_tolerance);
        return llround((samples - 1.5) * period);
    }
    return minimum - llround(period);
}

/* Likewise for m - T >= minimum. */
static gemu_time met_from(gemu_time minimum, gemu_resolution resolution)
{
    const double period = resolution.period;
    if (period > 0 && resolution.on_grid) {
        const double samples = ceil((double)minimum / period - sample_tolerance);
        return llround((samples + 0.5) * period);
    }
    return minimum + llround(period);
}

gemu_timing_verdict gemu_timing_judge(gemu_time interval, gemu_time minimum,
                                      gemu_resolution resolution)
{
    if (interval < violated_below(minimum, resolution)) {
        return GEMU_VIOLATED;
    }
    return interval >= met_from(minimum, resolution) ? GEMU_MET : GEMU_UNRESOLVED;
}

const char *gemu_timing_verdict_name(gemu_timing_verdict verdict)
{
    static const char *const names[] = {"met", "unresolved", "violated"};
    return names[verdict];
}

static gemu_time later(gemu_time a, gemu_time b)
{
    return a > b ? a : b;
}

static void update_watch(gemu_gauge *gauge)
{
    gauge->watch = later(later(gauge->worst, gauge->one_sample_below),
                         later(gauge->violated_below, gauge->advised_below));
}

static gemu_time signed_as_minimum(gemu_limit_id id, gemu_time time)
{
    return gemu_limits[id].is_maximum ? -time : time;
}

gemu_resolution gemu_judge_resolution(const gemu_judge *judge, gemu_limit_id id)
{
    return judge->limits[id].exact ? (gemu_resolution){0} : judge->resolution;
}

static void set_thresholds(gemu_judge *judge, gemu_limit_id id)
{
    gemu_gauge *gauge = &judge->gauges[id];
    gauge->violated_below = gauge->advised_below = gauge->one_sample_below = NO_THRESHOLD;
    if (judge->limits == NULL) {
        gauge->watch = NO_THRESHOLD;
        return;
    }
    const gemu_limit *limit = &judge->limits[id];
    const gemu_resolution resolution = gemu_judge_resolution(judge, id);
    if (limit->present) {
        gauge->violated_below = violated_below(signed_as_minimum(id, limit->value), resolution);
    }
    if (limit->present && limit->advised != 0) {
        gauge->advised_below = violated_below(signed_as_minimum(id, limit->advised), resolution);
    }
    const gemu_rule rule = gemu_limits[id].rule;
    if (resolution.period > 0 && (rule == GEMU_RULE_HIGH_WIDTH || rule == GEMU_RULE_LOW_WIDTH)) {
        gauge->one_sample_below = llround(1.5 * judge->resolution.period);
    }
    update_watch(gauge);
}

void gemu_judge_set_resolution(gemu_judge *judge, gemu_resolution resolution)
{
    if (resolution.period < 0.75 * judge->resolution.period) {
        judge->one_sample_phases = (gemu_tally){0}; /* they were two samples or more after all */
    }
    judge->resolution = resolution;
    for (gemu_limit_id id = 0; id < GEMU_LIMIT_COUNT; id++) {
        set_thresholds(judge, id);
    }
}

void gemu_judge_clear(gemu_judge *judge)
{
    memset(judge->entries, 0, sizeof judge->entries);
    judge->one_sample_phases = (gemu_tally){0};
    for (gemu_limit_id id = 0; id < GEMU_LIMIT_COUNT; id++) {
        judge->gauges[id] = (gemu_gauge){.worst = GEMU_UNMEASURED};
        set_thresholds(judge, id);
    }
}

void gemu_judge_init(gemu_judge *judge, const gemu_limit *limits, gemu_resolution resolution)
{
    *judge = (gemu_judge){.limits = limits, .resolution = resolution};
    gemu_judge_clear(judge);
}

static bool has_listener(const gemu_judge *judge)
{
    return judge->observer != NULL && judge->observer->on_finding != NULL;
}

void gemu_judge_flag(gemu_judge *judge, gemu_finding finding)
{
    finding.rule = finding.diagnosis->rule;
    gemu_entry_add(&judge->entries[finding.rule], &finding,
                   (gemu_tally){1, finding.time, finding.time});
    if (has_listener(judge)) {
        judge->observer->on_finding(judge->observer->context, &finding);
    }
}

/* Whether an interval is the clock's period or one of its phases, and so grows with it. */
static bool follows_clock(const gemu_judge *judge, gemu_limit_id id)
{
    const gemu_time period = judge->gauges[GEMU_LIMIT_CYCLE].worst;
    const gemu_time worst = judge->gauges[id].worst;
    return gemu_limits[id].is_clocked && judge->limits[id].present && period != GEMU_UNMEASURED &&
           worst > 0 && worst >= period / 5;
}

/* A rate at which all such intervals meet their limits, rounded down to two digits. A phase may
 * be a share of the period, or half of it less a fixed delay; the rate allows for either. */
static uint32_t passing_hz(const gemu_judge *judge)
{
    const double period = (double)judge->gauges[GEMU_LIMIT_CYCLE].worst;
    double needed = period;
    for (gemu_limit_id id = 0; id < GEMU_LIMIT_COUNT; id++) {
        if (follows_clock(judge, id)) {
            const double worst = (double)judge->gauges[id].worst;
            const double limit = (double)judge->limits[id].value;
            needed = fmax(needed, period * limit / worst);
            needed = fmax(needed, id == GEMU_LIMIT_CYCLE ? 0 : period + 2 * (limit - worst));
        }
    }
    const double hertz = fmin((double)GEMU_S / needed, UINT32_MAX);
    const double unit = pow(10, floor(log10(hertz)) - 1);
    return (uint32_t)(floor(hertz / unit + sample_tolerance) * unit);
}

static gemu_finding timing_finding(const gemu_judge *judge, gemu_limit_id id, bool advised,
                                   gemu_time measured, gemu_time at, gemu_pins pins)
{
    const gemu_limit *limit = &judge->limits[id];
    const gemu_time figure = advised ? limit->advised : limit->value;
    const bool estimated = (judge->resolution.estimated >> id & 1) != 0;
    return (gemu_finding){
        .doubted = estimated,
        .estimated = estimated,
        .rule = advised ? gemu_advisory_rule(id) : gemu_limits[id].rule,
        .limit = id,
        .time = at,
        .since = at - (measured < 0 ? -measured : measured),
        .pins = pins,
        .value = {signed_as_minimum(id, measured), figure,
                  signed_as_minimum(id, figure) - measured},
    };
}

gemu_finding gemu_judge_worst(const gemu_judge *judge, gemu_limit_id id, bool advised)
{
    const gemu_gauge *gauge = &judge->gauges[id];
    gemu_finding worst =
        timing_finding(judge, id, advised, gauge->worst, gauge->worst_at, gauge->worst_pins);
    if (!advised && worst.value[2] > 0 && follows_clock(judge, id)) {
        worst.passing_hz = passing_hz(judge);
    }
    return worst;
}

void gemu_judge_record(gemu_judge *judge, gemu_limit_id id, gemu_time from, gemu_time to,
                       gemu_pins pins)
{
    gemu_gauge *gauge = &judge->gauges[id];
    const gemu_time measured = to - from;
    const gemu_time at = later(from, to);
    if (measured < gauge->worst) {
        gauge->worst = measured;
        gauge->worst_at = at;
        gauge->worst_pins = pins;
        update_watch(gauge);
    }
    if (measured < gauge->one_sample_below) {
        gemu_tally_add(&judge->one_sample_phases, at);
        judge->one_sample_pin = pins;
    }

    const bool violated = measured < gauge->violated_below;
    if (!violated && measured >= gauge->advised_below) {
        return;
    }
    gemu_tally *tally = violated ? &gauge->violations : &gauge->marginal;
    if (tally->count != 0 && tally->last == at) {
        return; /* the same edge, seen by a second chip */
    }
    gemu_tally_add(tally, at);
    if (has_listener(judge)) {
        const gemu_finding finding = timing_finding(judge, id, !violated, measured, at, pins);
        judge->observer->on_finding(judge->observer->context, &finding);
    }
}
