#include "frontend/search/trial.h"

#include <math.h>
#include <string.h>

#include "frontend/search/trial_score.h"
#include "traces/i2c_filter.h"
#include "traces/spi_phase.h"

enum {
    LANE_BYTES = sizeof(gemu_lanes),
    SHORT_RUN_STEP = 2048,
    SHORT_RUN_BYTES = 3072,
    SHORT_RUN_COMMANDS = 32,
    MOST_IN_SHORT_RUN = 100000, /* events that reach the module */

    EVENTS_OF_A_START = 4096, /* what readying a machine costs */

    FEWEST_POINTS = 24,
    FEWEST_TRAFFIC_POINTS = 20,
    FEWEST_SET_UP_POINTS = 8,
    FEWEST_PLACED_RUNS = 3,
    PAGES_OF_A_FRAME = 8,
    MOST_UNKNOWN_SHARE = 4, /* one in this many */
};

static const double named_pin = 8;
static const double misnamed_pin = -2;
static const double optional_pin = -1;
static const double inverted_pin = -1.5;
static const double shared_enable = -4;
static const double shared_select = -10;
static const double parted_data_lines = -4; /* for each gap */
static const double shuffled_nibble = -6;
static const double unusual_address = -6;
static const double far_behind = 40;

/* Turns lanes into pins, a byte of lanes at a time. */
typedef struct projection {
    gemu_pins pins[LANE_BYTES][UINT8_MAX + 1];
    gemu_lanes lanes;
} projection;

typedef struct trial {
    gemu_trial_space *space;
    gemu_candidate *candidate;
    projection projection;
    gemu_trial_score score;
    gemu_observer observer;
    gemu_i2c_filter i2c;
    size_t next; /* in the clip */
    size_t fed;
} trial;

static void prepare_projection(projection *table, const gemu_wiring *wiring)
{
    gemu_pins of_lane[GEMU_MAX_PINS] = {0};
    GEMU_EACH_BIT (bit, wiring->captured) {
        of_lane[wiring->channel[bit]] |= 1U << bit;
    }
    table->lanes = gemu_lanes_of(wiring, wiring->captured);
    for (unsigned byte = 0; byte < LANE_BYTES; byte++) {
        table->pins[byte][0] = 0;
        for (unsigned value = 1; value <= UINT8_MAX; value++) {
            table->pins[byte][value] =
                table->pins[byte][value & (value - 1)] | of_lane[8 * byte + gemu_first_bit(value)];
        }
    }
}

static gemu_pins project(const projection *table, gemu_lanes lanes)
{
    gemu_pins pins = 0;
    for (unsigned byte = 0; byte < LANE_BYTES; byte++) {
        pins |= table->pins[byte][lanes >> 8 * byte & UINT8_MAX];
    }
    return pins;
}

/* Fills the space's batch with the events from `*next` up to `end` that move a pin. */
static size_t take_batch(const trial *run, size_t *next, size_t end)
{
    const gemu_event *events = run->space->clip->events;
    const projection *table = &run->projection;
    size_t count = 0;
    size_t i = *next;
    for (; i < end && count < GEMU_TRIAL_BATCH; i++) {
        const gemu_event *event = &events[i];
        if (i == 0 || (((event->level ^ event[-1].level) | (event->driven ^ event[-1].driven)) &
                       table->lanes) != 0) {
            run->space->batch[count++] = (gemu_event){event->time, project(table, event->level),
                                                      project(table, event->driven)};
        }
    }
    run->space->allowance -= (int64_t)(i - *next);
    *next = i;
    gemu_wiring_apply(&run->candidate->wiring, run->space->batch, count);
    return count;
}

/* Timing is not judged: firmware that breaks a limit is what people come with. */
static void begin(trial *run, gemu_trial_space *space, gemu_candidate *candidate)
{
    const gemu_target *target = candidate->target;
    run->space = space;
    run->candidate = candidate;
    run->next = run->fed = 0;
    run->i2c = (gemu_i2c_filter){GEMU_LONG_AGO, .until = GEMU_NEVER};
    space->allowance -= EVENTS_OF_A_START;
    prepare_projection(&run->projection, &candidate->wiring);
    gemu_settings settings = gemu_settings_default(target->module, target->bus);
    settings.resolution = space->clip->info.resolution;
    settings.untimed = true;
    settings.assumed_pins = candidate->wiring.assumed & GEMU_PINS_LOW_LINES;
    settings.i2c_address = candidate->address;

    if (target->bus == GEMU_BUS_SPI || target->bus == GEMU_BUS_SPI3) {
        const size_t count = take_batch(run, &(size_t){0}, space->clip->count);
        settings.skip_clocks = gemu_spi_phase(target->module, target->bus, space->batch, count);
    }
    gemu_machine_init(&space->machine, target->module, &settings);
    run->observer = gemu_trial_score_begin(&run->score, candidate, &space->machine);
    gemu_machine_observe(&space->machine, &run->observer);
}

static void run_until(trial *run, size_t end)
{
    while (run->next < end) {
        const size_t count = take_batch(run, &run->next, end);
        if (run->candidate->target->bus == GEMU_BUS_I2C && !run->space->clip->info.untimed) {
            gemu_i2c_filter_run(&run->i2c, run->space->batch, count, true);
        }
        gemu_machine_feed(&run->space->machine, run->space->batch, count);
        gemu_trial_score_see_pins(&run->score, run->space->batch, count);
        run->fed += count;
    }
}

/* So many orders of four lines read as a set-up that a short capture cannot choose among them. */
static bool is_shuffled(const gemu_wiring *wiring)
{
    const size_t *lane = &wiring->channel[gemu_first_bit(GEMU_PINS_NIBBLE)];
    return (wiring->captured & GEMU_PINS_DATA) == GEMU_PINS_NIBBLE &&
           ((lane[0] < lane[1]) != (lane[1] < lane[2]) ||
            (lane[1] < lane[2]) != (lane[2] < lane[3]));
}

/* What speaks for a wiring before any traffic is seen. */
static double prior_points(const gemu_candidate *candidate)
{
    const gemu_target *target = candidate->target;
    const gemu_module *module = target->module;
    const gemu_wiring *wiring = &candidate->wiring;
    const gemu_pins required = gemu_module_required_pins(module, target->bus);
    gemu_lanes used = 0;
    double points = 0;
    GEMU_EACH_BIT (bit, wiring->captured & target->pins & ~target->given) {
        const gemu_lanes lane = 1U << wiring->channel[bit];
        if ((target->named[bit] & lane) != 0) {
            points += named_pin;
        } else {
            points += (target->meaningful & lane) != 0 ? misnamed_pin : 0;
            points += (required >> bit & 1) == 0 ? optional_pin : 0;
        }
        points += (wiring->inverted >> bit & 1) != 0 ? inverted_pin : 0;
        if ((used & lane) != 0) {
            points += (target->selects >> bit & 1) != 0 ? shared_select : shared_enable;
        }
        used |= lane;
    }
    const gemu_lanes lines =
        gemu_lanes_of(wiring, GEMU_PINS_DATA & ~target->given) & ~target->meaningful;
    points += lines != 0 ? parted_data_lines * (__builtin_popcount(lines & ~(lines << 1)) - 1) : 0;
    points += lines != 0 && is_shuffled(wiring) ? shuffled_nibble : 0;
    if (target->bus == GEMU_BUS_I2C &&
        !gemu_module_has_address(target->module, candidate->address)) {
        points += unusual_address;
    }
    return points;
}

static double credited(const trial *run, double points)
{
    const gemu_target *target = run->candidate->target;
    const gemu_wiring *wiring = &run->candidate->wiring;
    const gemu_pins strobes = gemu_module_strobe_pins(target->module, target->bus) | GEMU_PIN_RD;
    return fmin(points,
                points * gemu_strobe_credit(run->space->clip, gemu_lanes_of(wiring, strobes),
                                            gemu_lanes_of(wiring, GEMU_PINS_DATA | GEMU_PIN_DC)));
}

static void conclude(trial *run)
{
    gemu_candidate *candidate = run->candidate;
    gemu_machine_observe(&run->space->machine, NULL);
    candidate->evidence.traffic = run->space->machine.traffic;
    candidate->evidence.traffic_points = gemu_trial_score_traffic_points(&run->score);
    candidate->points = credited(run, candidate->evidence.traffic_points) +
                        prior_points(candidate) + gemu_trial_score_pin_points(&run->score);
}

void gemu_trial_run(gemu_trial_space *space, gemu_candidate *candidate, size_t count,
                    const gemu_candidate *leader)
{
    if (leader != NULL && space->allowance <= 0) {
        candidate->points = -INFINITY;
        return;
    }
    trial run;
    begin(&run, space, candidate);
    for (size_t lap = 0; lap < GEMU_LAPS; lap++) {
        run_until(&run, count * (lap + 1) / GEMU_LAPS);
        const double points = gemu_trial_score_traffic_points(&run.score);
        candidate->evidence.laps[lap] = points;
        if (leader != NULL && points < leader->evidence.laps[lap] - far_behind) {
            gemu_machine_observe(&space->machine, NULL);
            candidate->points = -INFINITY;
            return;
        }
    }
    conclude(&run);
    candidate->evidence.span = count;
}

void gemu_trial_run_short(gemu_trial_space *space, gemu_candidate *candidate)
{
    const size_t count = space->clip->count;
    const gemu_command_score *stream = &candidate->evidence.stream;
    if (space->allowance <= 0) {
        candidate->points = -INFINITY;
        return;
    }
    trial run;
    begin(&run, space, candidate);
    while (run.next < count && run.fed < MOST_IN_SHORT_RUN &&
           (stream->commands < SHORT_RUN_COMMANDS ||
            stream->commands + stream->data_bytes < SHORT_RUN_BYTES)) {
        run_until(&run, count - run.next < SHORT_RUN_STEP ? count : run.next + SHORT_RUN_STEP);
    }
    conclude(&run);
    candidate->evidence.span = run.next;
}

void gemu_trial_finish(gemu_trial_space *space, gemu_candidate *candidate)
{
    gemu_trial_run(space, candidate, space->clip->count, NULL);
    candidate->points += gemu_glass_fit(&space->machine, &candidate->evidence);
}

/* Only a display has a D/C pin. */
static bool is_vouched_for(const gemu_candidate *candidate)
{
    const gemu_target *target = candidate->target;
    const gemu_pins required = gemu_module_required_pins(target->module, target->bus);
    GEMU_EACH_BIT (bit, required & ~target->given) {
        if ((target->named[bit] & gemu_lanes_of(&candidate->wiring, 1U << bit)) == 0) {
            return false;
        }
    }
    return (required & GEMU_PIN_DC) != 0 ||
           (target->bus == GEMU_BUS_I2C && candidate->evidence.control_bytes > 0 &&
            gemu_module_has_address(target->module, candidate->address) &&
            candidate->evidence.stream.unknown == 0);
}

/* A driver shows itself by an initialisation, or by drawing page after page. */
bool gemu_is_convincing(const gemu_candidate *candidate)
{
    const gemu_evidence *evidence = &candidate->evidence;
    const gemu_command_score *stream = &evidence->stream;
    const bool initialises = gemu_initialises(stream);
    const bool draws =
        stream->placed_runs >= FEWEST_PLACED_RUNS ||
        (stream->placed_runs > 0 && (stream->whole_runs > 0 || stream->run >= stream->width));
    if (stream->commands == 0 || stream->unknown * MOST_UNKNOWN_SHARE > stream->commands) {
        return false;
    }
    if (stream->of_characters) {
        const bool sets_up = stream->longest_streak >= GEMU_SETTINGS_OF_INITIALISATION - 1;
        const bool writes = stream->long_runs > 0 && stream->letters >= 0;
        const bool faultless = initialises && stream->unknown == 0 && stream->placed_runs > 0;
        const double needed =
            faultless || (sets_up && writes) ? FEWEST_TRAFFIC_POINTS - 4 : FEWEST_POINTS;
        return is_vouched_for(candidate) ? evidence->traffic_points > 0
                                         : (sets_up || (writes && stream->placed_runs > 0)) &&
                                               evidence->traffic_points >= needed;
    }
    /* Undersampling costs many points, but leaves the pages plain to see. */
    const bool plain =
        stream->long_runs >= PAGES_OF_A_FRAME && stream->placed_runs >= PAGES_OF_A_FRAME;
    /* A short set-up has too few commands to earn many points. */
    if (initialises && stream->unknown == 0 && stream->data_bytes == 0 &&
        2 * stream->longest_streak > stream->commands) {
        return evidence->traffic_points >= FEWEST_SET_UP_POINTS;
    }
    return plain || is_vouched_for(candidate)
               ? evidence->traffic_points > 0
               : (initialises || draws) && evidence->traffic_points >= FEWEST_TRAFFIC_POINTS &&
                     candidate->points >= FEWEST_POINTS;
}
