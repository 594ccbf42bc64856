/* Never a false alarm and never a silent pass, whatever the analyzer's rate and phase: traffic on a
 * limit is not called violated, and traffic beyond it never has all its limits called met. */
#include <math.h>

#include "tests/emu/figures.h"

enum {
    MOST_EVENTS = 2048,
    PHASES = 7,
};

static const double rates[] = {12e6, 24e6, 48e6, 100e6, 125e6, 500e6};

static test_rig rig;
static gemu_event events[MOST_EVENTS];
static size_t event_count;

static void keep_event(void *context, const gemu_event *event)
{
    (void)context;
    ck_assert_uint_lt(event_count, MOST_EVENTS);
    events[event_count++] = *event;
}

static void draw(const sheet *limits, gemu_limit_id id, gemu_time length)
{
    rig_open_at(&rig, limits->module, limits->bus, limits->vdd, false);
    event_count = 0;
    rig.tap = keep_event;
    draw_figure(&rig, limits, id, length);
}

/* An analyzer sees each change at its next sample, and only the last change of each. */
static const gemu_verdict *sampled_verdict(double period, double phase)
{
    static gemu_machine machine;
    static gemu_verdict verdict;
    gemu_settings settings = rig.machine.settings;
    settings.resolution = (gemu_resolution){period, .on_grid = true};
    gemu_machine_init(&machine, &rig.module, &settings);
    gemu_event seen = events[0];
    for (size_t i = 1; i < event_count; i++) {
        const gemu_time time = llround(ceil((double)events[i].time / period + phase) * period);
        if (time != seen.time) {
            gemu_machine_feed(&machine, &seen, 1);
        }
        seen = (gemu_event){time, events[i].level, events[i].driven};
    }
    gemu_machine_feed(&machine, &seen, 1);
    gemu_verdict_draw(&machine, &(gemu_policy){0}, &verdict);
    return &verdict;
}

static bool calls_it(const gemu_verdict *verdict, gemu_limit_id id, gemu_timing_verdict outcome)
{
    for (size_t i = 0; i < verdict->margin_count; i++) {
        if (verdict->margins[i].id == id) {
            return verdict->margins[i].verdict == outcome;
        }
    }
    return false;
}

static bool meets_everything(const gemu_verdict *verdict)
{
    bool met = true;
    for (size_t i = 0; i < verdict->margin_count; i++) {
        met &= verdict->margins[i].verdict == GEMU_MET;
    }
    return met;
}

/* A pulse that falls between two samples is lost, which is another rule's business. And an SPI
 * input that changes within its clock's sample counts as set up late, never as held briefly. */
static bool is_beyond_telling(const sheet *limits, gemu_limit_id id, gemu_time length,
                              double period)
{
    const gemu_rule rule = gemu_limits[id].rule;
    const bool spi_hold = (limits->bus == GEMU_BUS_SPI || limits->bus == GEMU_BUS_SPI3) &&
                          (id == GEMU_LIMIT_DATA_HOLD || id == GEMU_LIMIT_ADDRESS_HOLD);
    return (spi_hold || rule == GEMU_RULE_HIGH_WIDTH || rule == GEMU_RULE_LOW_WIDTH ||
            rule == GEMU_RULE_CYCLE) &&
           (double)length < (rule == GEMU_RULE_CYCLE ? 3 : 1) * period;
}

static void sample_at_every_rate(const sheet *limits, gemu_limit_id id, gemu_time length,
                                 bool legal)
{
    draw(limits, id, length);
    for (size_t i = 0; i < GEMU_COUNT(rates) * PHASES; i++) {
        const double period = (double)GEMU_S / rates[i / PHASES];
        const gemu_verdict *verdict =
            sampled_verdict(period, ((double)(i % PHASES) + 0.37) / PHASES);
        const bool wrong = legal ? !verdict->passed || calls_it(verdict, id, GEMU_VIOLATED)
                                 : meets_everything(verdict);
        if (wrong && !is_beyond_telling(limits, id, length, period)) {
            ck_abort_msg("%s on %s: %s of %s at %s is a %s; first finding: %s", limits->module,
                         gemu_bus_name(limits->bus), gemu_limits[id].key,
                         gemu_time_label(length).text, gemu_rate_label(rates[i / PHASES]).text,
                         legal ? "false alarm" : "silent pass",
                         gemu_rules[verdict->fired[0].rule].name);
        }
    }
}

START_TEST(sampling_never_turns_a_verdict_round)
{
    const sheet *limits = &sheets[_i];
    for (gemu_limit_id id = 0; id < GEMU_LIMIT_COUNT; id++) {
        if (sheet_is_drawable(limits, id)) {
            const gemu_time limit = sheet_time(limits, id);
            sample_at_every_rate(limits, id, limit, true);
            if (limit > 0) {
                sample_at_every_rate(
                    limits, id, limit + (gemu_limits[id].is_maximum ? GEMU_NS : -GEMU_NS), false);
            }
        }
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, sampling_never_turns_a_verdict_round, 0, SHEET_COUNT);
}
