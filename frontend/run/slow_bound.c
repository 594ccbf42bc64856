#include "frontend/run/slow_bound.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "emu/message.h"
#include "traces/board/board.h"

enum {
    MOST_STEPS_BEHIND = 64,
    MOST_SLOWDOWN = 6, /* how many times as long it may run, to come as far */
};

static const gemu_time catching_up_step = 20 * GEMU_US;
static const gemu_time longest_catching_up = 10 * GEMU_S;

typedef struct step {
    gemu_time until;
    gemu_millivolts levels[GEMU_MAX_MCU_PINS];
} step;

/* A finding that only the slow run has. Its texts stay put, for a window may be reading them. */
typedef struct slow_finding {
    gemu_diagnosis diagnosis;
    char what[sizeof(gemu_message)];
    gemu_message message;
} slow_finding;

typedef struct follower {
    gemu_board_follower calls;
    gemu_run *fast, *slow;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    uint64_t given, done;
    bool closing;
    step steps[MOST_STEPS_BEHIND];
    gemu_verdict fast_verdict, slow_verdict;
    slow_finding findings[GEMU_RULE_COUNT];
} follower;

static gemu_board *board_of(const gemu_run *run)
{
    return (gemu_board *)run->source;
}

static void take_step(gemu_run *run, const step *next)
{
    gemu_inputs *inputs = &board_of(run)->inputs;
    for (size_t pin = 0; pin < GEMU_MAX_MCU_PINS; pin++) {
        if (inputs->ties[pin] != next->levels[pin]) {
            gemu_inputs_tie(inputs, pin, next->levels[pin]);
        }
    }
    (void)gemu_run_until(run, next->until, &(gemu_error){""}); /* a board's step cannot fail */
}

static void *follow(void *context)
{
    follower *self = context;
    pthread_mutex_lock(&self->lock);
    while (!self->closing) {
        if (self->done == self->given) {
            pthread_cond_wait(&self->changed, &self->lock);
            continue;
        }
        pthread_mutex_unlock(&self->lock);
        take_step(self->slow, &self->steps[self->done % MOST_STEPS_BEHIND]);
        pthread_mutex_lock(&self->lock);
        self->done++;
        pthread_cond_broadcast(&self->changed);
    }
    pthread_mutex_unlock(&self->lock);
    return NULL;
}

static void wait_until_behind_by(follower *self, uint64_t steps)
{
    pthread_mutex_lock(&self->lock);
    while (self->given - self->done > steps) {
        pthread_cond_wait(&self->changed, &self->lock);
    }
    pthread_mutex_unlock(&self->lock);
}

static void give_step(gemu_board_follower *calls, const gemu_inputs *inputs, gemu_time time)
{
    follower *self = (follower *)calls;
    wait_until_behind_by(self, MOST_STEPS_BEHIND - 1);
    step *next = &self->steps[self->given % MOST_STEPS_BEHIND];
    next->until = time;
    memcpy(next->levels, inputs->levels, sizeof next->levels);
    pthread_mutex_lock(&self->lock);
    self->given++;
    pthread_cond_broadcast(&self->changed);
    pthread_mutex_unlock(&self->lock);
}

/* To be slower is no difference in itself, so it may run on to where the fast one got. */
static bool is_behind(const follower *self)
{
    const gemu_board *fast = board_of(self->fast);
    const gemu_board *slow = board_of(self->slow);
    if (slow->mcu->state == GEMU_CORE_CRASHED || self->slow->finished ||
        self->slow->source->now / MOST_SLOWDOWN >= fast->end ||
        self->slow->source->now - fast->end >= longest_catching_up) {
        return false;
    }
    const gemu_machine *ahead = &self->fast->machine;
    const gemu_machine *behind = &self->slow->machine;
    return behind->traffic.transfers.count < ahead->traffic.transfers.count ||
           slow->finding_count < fast->finding_count ||
           (fast->mcu->state == GEMU_CORE_STOPPED && slow->mcu->state != GEMU_CORE_STOPPED);
}

static void add_slow_finding(follower *self, const gemu_fired_rule *fired, gemu_policy *policy)
{
    slow_finding *kept = &self->findings[fired->rule];
    const gemu_finding *first = &fired->entry.cases[0].finding;
    if (kept->diagnosis.what == NULL) {
        gemu_message message;
        gemu_finding_message(first, &self->slow->module, self->slow->machine.settings.bus,
                             &message);
        snprintf(kept->what, sizeof kept->what, "only at the core's slowest, %s: %s",
                 gemu_rules[fired->rule].name, message.what);
        kept->message = message;
        kept->diagnosis =
            (gemu_diagnosis){GEMU_RULE_SPEED_DEPENDENT, "{name}", .cure = kept->message.cure};
    }
    gemu_policy_add(policy,
                    (gemu_finding){GEMU_RULE_SPEED_DEPENDENT, &kept->diagnosis, .time = first->time,
                                   .since = first->time, .name = kept->what},
                    fired->entry.tally);
}

static void draw(gemu_run *run, bool last, gemu_verdict *verdict)
{
    if (last) {
        run->conclusion = gemu_diagnoser_conclude(&run->diagnoser, &run->machine);
    }
    gemu_policy policy = run->options.policy;
    policy.slow.known = false;
    policy.cut_short |= !last;
    policy.cause = last ? run->conclusion.cause.finding : (gemu_finding){0};
    gemu_verdict_draw(&run->machine, &policy, verdict);
}

static void tell(gemu_board_follower *calls, gemu_policy *policy, bool last)
{
    follower *self = (follower *)calls;
    gemu_run *slow = self->slow;
    wait_until_behind_by(self, 0);
    while (last && is_behind(self)) {
        (void)gemu_run_until(slow, slow->source->now + catching_up_step, &(gemu_error){""});
    }
    if (last) {
        gemu_run_finish(slow);
    } else {
        slow->source->review(slow->source, &slow->options.policy);
    }
    draw(self->fast, last, &self->fast_verdict);
    draw(slow, last, &self->slow_verdict);
    policy->slow = (gemu_slow_bound){.known = true};
    for (gemu_limit_id id = 0; id < GEMU_LIMIT_COUNT; id++) {
        policy->slow.worst[id] = slow->machine.judge.gauges[id].worst;
    }
    for (size_t i = 0; i < self->fast_verdict.fired_count; i++) {
        const gemu_rule rule = self->fast_verdict.fired[i].rule;
        policy->slow.lacks[rule] = gemu_verdict_find(&self->slow_verdict, rule) == NULL;
    }
    for (size_t i = 0; i < self->slow_verdict.fired_count; i++) {
        const gemu_fired_rule *fired = &self->slow_verdict.fired[i];
        if (last && fired->severity != GEMU_NOTE && !fired->waived && fired->follows == NULL &&
            gemu_verdict_find(&self->fast_verdict, fired->rule) == NULL &&
            policy->outside_count < GEMU_MAX_OUTSIDE_FINDINGS) {
            add_slow_finding(self, fired, policy);
        }
    }
}

static void close_follower(gemu_board_follower *calls)
{
    follower *self = (follower *)calls;
    pthread_mutex_lock(&self->lock);
    self->closing = true;
    pthread_cond_broadcast(&self->changed);
    pthread_mutex_unlock(&self->lock);
    pthread_join(self->thread, NULL);
    pthread_cond_destroy(&self->changed);
    pthread_mutex_destroy(&self->lock);
    gemu_run_close(self->slow);
    free(self);
}

bool gemu_slow_bound_attach(gemu_run *fast, gemu_run *slow, gemu_error *error)
{
    follower *self = slow != NULL ? gemu_allocate(1, sizeof *self, error) : NULL;
    if (self == NULL) {
        gemu_run_close(slow);
        return false;
    }
    self->calls = (gemu_board_follower){give_step, tell, close_follower};
    self->fast = fast;
    self->slow = slow;
    board_of(slow)->end = GEMU_TIME_LIMIT;
    pthread_mutex_init(&self->lock, NULL);
    pthread_cond_init(&self->changed, NULL);
    if (pthread_create(&self->thread, NULL, follow, self) != 0) {
        gemu_run_close(slow);
        free(self);
        return gemu_fail(error, "cannot start a thread for the run at the core's slow bound");
    }
    board_of(fast)->follower = &self->calls;
    return true;
}
