#include "emu/verdict.h"

#include <stdlib.h>
#include <string.h>

#include "emu/audit.h"
#include "emu/causes.h"

/* The resolution may have been refined since the worst interval went by, and prove it only now. */
static void file_timing(gemu_judge *judge, gemu_limit_id id, bool advised)
{
    const gemu_gauge *gauge = &judge->gauges[id];
    gemu_tally tally = advised ? gauge->marginal : gauge->violations;
    const bool worst_violates = gauge->worst < gauge->violated_below;
    if (tally.count == 0 &&
        (advised ? !worst_violates && gauge->worst < gauge->advised_below : worst_violates)) {
        gemu_tally_add(&tally, gauge->worst_at);
    }
    if (tally.count > 0) {
        const gemu_finding worst = gemu_judge_worst(judge, id, advised);
        gemu_entry_add(&judge->entries[worst.rule], &worst, tally);
    }
}

static gemu_margin margin_of(const gemu_judge *judge, gemu_limit_id id)
{
    const gemu_time measured = judge->gauges[id].worst;
    gemu_margin margin = {.id = id, .limit = &judge->limits[id]};
    margin.worst = gemu_judge_worst(judge, id, false);
    margin.slack = -margin.worst.value[2];
    margin.verdict =
        gemu_timing_judge(measured, measured - margin.slack, gemu_judge_resolution(judge, id));
    if (margin.verdict == GEMU_UNRESOLVED && margin.slack != 0) {
        /* A period as long as a shortfall does not prove it. */
        margin.deciding_hz =
            (margin.slack < 0 ? 2 : 1) * (double)GEMU_S / (double)llabs(margin.slack);
    }
    return margin;
}

static void add_slow_bound(gemu_margin *margin, const gemu_gauge *gauge, gemu_time worst)
{
    const bool measured = worst != GEMU_UNMEASURED;
    margin->has_bounds = true;
    margin->slow = measured && gemu_limits[margin->id].is_maximum ? -worst : worst;
    if (!measured || (worst < gauge->violated_below) != (margin->verdict == GEMU_VIOLATED)) {
        margin->verdict = GEMU_UNRESOLVED;
    }
}

static bool holds_when_slow(const gemu_judge *judge, const gemu_slow_bound *slow,
                            const gemu_finding *finding)
{
    const gemu_gauge *gauge = &judge->gauges[finding->limit];
    return finding->diagnosis == NULL && finding->rule == gemu_limits[finding->limit].rule
               ? slow->worst[finding->limit] < gauge->violated_below
               : !slow->lacks[finding->rule];
}

/* A finding that only the fast bound has keeps its words and its edges, under another rule. */
static void refile_unconfirmed(gemu_judge *judge, const gemu_policy *policy, gemu_rule rule)
{
    const gemu_entry entry = judge->entries[rule];
    if (rule == GEMU_RULE_SPEED_DEPENDENT || gemu_rules[rule].severity == GEMU_NOTE ||
        (policy->ignored[rule] && !policy->expected[rule])) {
        return;
    }
    gemu_entry *kept = &judge->entries[rule];
    kept->case_count = 0;
    for (const gemu_case *each = entry.cases; each < entry.cases + entry.case_count; each++) {
        if (holds_when_slow(judge, &policy->slow, &each->finding)) {
            kept->cases[kept->case_count++] = *each;
        } else {
            gemu_finding finding = each->finding;
            finding.rule = GEMU_RULE_SPEED_DEPENDENT;
            gemu_entry_add(&judge->entries[finding.rule], &finding,
                           (gemu_tally){each->count, entry.tally.first, entry.tally.last});
            kept->tally.count -= each->count;
        }
    }
    kept->tally.count = kept->case_count > 0 ? kept->tally.count : 0;
}

static void merge_bounds(gemu_judge *judge, const gemu_policy *policy, gemu_verdict *verdict)
{
    for (size_t i = 0; i < verdict->margin_count; i++) {
        const gemu_limit_id id = verdict->margins[i].id;
        add_slow_bound(&verdict->margins[i], &judge->gauges[id], policy->slow.worst[id]);
    }
    if (policy->cause.diagnosis != NULL) {
        refile_unconfirmed(judge, policy, policy->cause.diagnosis->rule);
    }
    for (gemu_rule rule = 0; rule < GEMU_RULE_COUNT; rule++) {
        refile_unconfirmed(judge, policy, rule);
    }
}

static void list_fired_rules(const gemu_judge *judge, const gemu_policy *policy,
                             gemu_verdict *verdict)
{
    for (gemu_rule rule = 0; rule < GEMU_RULE_COUNT; rule++) {
        if (judge->entries[rule].tally.count > 0) {
            verdict->fired[verdict->fired_count++] = (gemu_fired_rule){
                rule, .waived = policy->ignored[rule], .entry = judge->entries[rule]};
        }
    }
    gemu_rank_causes(verdict, policy);
    for (size_t i = 0; i < verdict->fired_count; i++) {
        verdict->counts[verdict->fired[i].severity] += !verdict->fired[i].waived;
    }
}

void gemu_verdict_draw(const gemu_machine *machine, const gemu_policy *policy,
                       gemu_verdict *verdict)
{
    memset(verdict, 0, sizeof *verdict);
    verdict->judged_from = machine->judged_from;
    gemu_judge judge = machine->judge;
    judge.observer = NULL;
    if (machine->now < machine->settings.judge_from) {
        gemu_judge_clear(&judge);
    } else {
        verdict->traffic = machine->traffic;
    }

    for (gemu_limit_id id = 0; judge.limits != NULL && id < GEMU_LIMIT_COUNT; id++) {
        if (judge.limits[id].present && judge.gauges[id].worst != GEMU_UNMEASURED) {
            file_timing(&judge, id, false);
            file_timing(&judge, id, true);
            verdict->margins[verdict->margin_count++] = margin_of(&judge, id);
        }
    }
    gemu_audit(machine, policy->cut_short, &judge);
    for (size_t i = 0; i < policy->outside_count; i++) {
        gemu_finding finding = policy->outside[i];
        const gemu_tally tally = policy->outside_tallies[i];
        finding.rule = finding.diagnosis->rule;
        gemu_entry_add(&judge.entries[finding.rule], &finding,
                       tally.count > 0 ? tally : (gemu_tally){1, finding.time, finding.time});
    }
    if (policy->cause.diagnosis != NULL) {
        gemu_judge_flag(&judge, policy->cause);
    }
    if (policy->slow.known) {
        merge_bounds(&judge, policy, verdict);
    }
    list_fired_rules(&judge, policy, verdict);
    verdict->passed =
        verdict->counts[GEMU_ERROR] == 0 && !(policy->strict && verdict->counts[GEMU_WARNING] > 0);
}

const gemu_fired_rule *gemu_verdict_find(const gemu_verdict *verdict, gemu_rule rule)
{
    for (size_t i = 0; i < verdict->fired_count; i++) {
        if (verdict->fired[i].rule == rule) {
            return &verdict->fired[i];
        }
    }
    return NULL;
}
