/* Headroom, bus use and screen updates, against traffic whose timing the test chooses. */
#include "frontend/run/result.h"
#include "tests/frontend/report/fixture.h"

static gemu_activity activity;
static gemu_result result;

static void follow_event(void *context, const gemu_event *event)
{
    if (rig.machine.settings.live) {
        gemu_activity_follow(context, &rig.machine, event);
    }
}

static void add_transfer(void *context, const gemu_transfer *transfer)
{
    gemu_activity_add(context, &rig.machine, transfer);
}

static void open_watched(const char *module, gemu_bus_kind bus, bool live)
{
    static const gemu_observer observer = {add_transfer, NULL, &activity};
    rig_open_at(&rig, module, bus, 0, live);
    gemu_activity_start(&activity, &rig.machine);
    gemu_machine_observe(&rig.machine, &observer);
    rig.tap = follow_event;
    rig.tap_context = &activity;
}

static void conclude(void)
{
    static const gemu_source source = {GEMU_SOURCE_HOST, .name = "rig"};
    rig_verdict(&rig);
    gemu_result_make(&result, &source, &rig.machine, &(gemu_policy){0}, &activity);
}

static void pulse_e(gemu_time setup, gemu_time width)
{
    rig_address(&rig, false, false);
    rig_drive(&rig, GEMU_PINS_DATA, 0x3F);
    rig_wait(&rig, setup);
    rig_strobe(&rig, false, true);
    rig_wait(&rig, width);
    rig_strobe(&rig, false, false);
    rig_wait(&rig, GEMU_US);
    rig_select(&rig, 0);
}

START_TEST(headroom_is_the_least_ratio_and_not_the_least_margin)
{
    open_watched("BG12864C", GEMU_BUS_6800, false);
    rig_wait(&rig, GEMU_US);
    pulse_e(210 * GEMU_NS, 585 * GEMU_NS); /* 70 ns over 140, and 135 ns over 450 */
    conclude();
    ck_assert_double_eq_tol(result.headroom.least.factor, 1.3, 1e-9);
    const gemu_headroom_words words = gemu_headroom_describe(&result.headroom);
    ck_assert_str_eq(words.figure.text, "1.30x");
    ck_assert_contains(words.sentence, "30% faster before it breaks the high-width limit");
}

START_TEST(a_sampled_capture_gives_a_range)
{
    open_watched("BG12864C", GEMU_BUS_6800, false);
    gemu_machine_set_resolution(&rig.machine, (gemu_resolution){45 * GEMU_NS, .on_grid = false});
    rig_wait(&rig, GEMU_US);
    pulse_e(210 * GEMU_NS, 585 * GEMU_NS);
    conclude();
    ck_assert_double_eq_tol(result.headroom.least.factor, 165.0 / 140, 1e-9);
    ck_assert_int_eq(result.headroom.least.limit, GEMU_LIMIT_ADDRESS_SETUP);
    ck_assert_double_eq_tol(result.headroom.most.factor, 630.0 / 450, 1e-9);
    ck_assert_int_eq(result.headroom.most.limit, GEMU_LIMIT_HIGH_WIDTH);
    ck_assert_str_eq(gemu_headroom_describe(&result.headroom).figure.text, "1.17x to 1.40x");
}

START_TEST(edges_that_come_together_break_at_any_clock)
{
    open_watched("BG12864C", GEMU_BUS_6800, false);
    rig_wait(&rig, GEMU_US);
    pulse_e(0, GEMU_US);
    conclude();
    ck_assert_contains(gemu_headroom_describe(&result.headroom).sentence,
                       "address-setup breaks at any clock rate");
}

START_TEST(unpolled_accesses_are_held_to_the_longest_busy_time)
{
    open_watched("BG12864C", GEMU_BUS_6800, false);
    rig_wait(&rig, GEMU_US);
    pulse_e(GEMU_US, GEMU_US);
    rig_wait(&rig, 15 * GEMU_US);
    pulse_e(GEMU_US, GEMU_US);
    conclude();
    ck_assert_int_eq(result.headroom.least.limit, GEMU_LIMIT_BUSY);
    ck_assert_double_eq_tol(result.headroom.least.factor, 18.0 / 12, 1e-9);
}

START_TEST(a_host_that_polls_is_not_held_to_it)
{
    open_watched("BG12864C", GEMU_BUS_6800, true);
    rig_reset(&rig);
    write_command(&rig, 0x3F);
    ck_assert_uint_eq(read_status(&rig) & 0x80, 0);
    write_command(&rig, 0x3F);
    conclude();
    ck_assert(activity.shortest_unpolled[0] == GEMU_NEVER);
    ck_assert_double_eq_tol(result.headroom.least.factor, 2000.0 / 450, 1e-9);
}

START_TEST(a_live_hosts_sample_is_held_to_the_access_time)
{
    open_watched("BG12864C", GEMU_BUS_6800, true);
    rig_wait(&rig, GEMU_US);
    rig_sample(&rig); /* of no read */
    rig_address(&rig, true, false);
    rig_wait(&rig, GEMU_US);
    rig_strobe(&rig, true, true);
    rig_wait(&rig, 400 * GEMU_NS);
    rig_sample(&rig);
    rig_wait(&rig, GEMU_US);
    rig_strobe(&rig, true, false);
    conclude();
    ck_assert_contains(gemu_headroom_describe(&result.headroom).sentence,
                       "25% faster before it breaks the read-sample limit");
}

START_TEST(the_modules_own_timing_is_not_the_firmwares)
{
    open_watched("BG12864C", GEMU_BUS_6800, false);
    rig_wait(&rig, GEMU_US);
    rig_address(&rig, true, false);
    rig_wait(&rig, 1400 * GEMU_NS);
    rig_strobe(&rig, true, true);
    rig_wait(&rig, 300 * GEMU_NS);
    rig_drive(&rig, GEMU_PINS_DATA, 0);
    rig_wait(&rig, 600 * GEMU_NS);
    rig_strobe(&rig, true, false);
    rig_wait(&rig, 21 * GEMU_NS);
    rig_release(&rig, GEMU_PINS_DATA);
    conclude();
    ck_assert_double_eq_tol(result.headroom.least.factor, 2, 1e-9);
}

START_TEST(no_traffic_gives_no_figures)
{
    open_watched("BG12864C", GEMU_BUS_6800, false);
    rig_reset(&rig);
    conclude();
    ck_assert(!result.headroom.known && !result.usage.known);
}

/* The rig's clocks take 2 us on SPI and 3 us on I2C, and its strobes 2 us. */
static const struct {
    gemu_bus_kind bus;
    double microseconds, tolerance;
} hundred_bytes[] = {
    {GEMU_BUS_SPI, 100 * 8 * 2, 1},
    {GEMU_BUS_SPI3, 100 * 9 * 2, 1},
    {GEMU_BUS_I2C, 102 * 9 * 3, 80}, /* the high time is a third, and not the half assumed */
    {GEMU_BUS_8080, 100 * 2, 1},
};

START_TEST(bus_use_is_the_time_that_bytes_take)
{
    static const uint8_t bytes[100];
    open_watched("SSD1306-128x64", hundred_bytes[_i].bus, false);
    write_bytes(&rig, true, bytes, sizeof bytes);
    wait_until(10 * GEMU_MS);
    conclude();
    ck_assert_double_eq_tol(result.usage.bus_use * 10000, hundred_bytes[_i].microseconds,
                            hundred_bytes[_i].tolerance);
}

static void send_frame(gemu_time between_pages)
{
    static const uint8_t blank[128];
    for (uint8_t page = 0; page < 8; page++) {
        write_commands(&rig, 0xB0 | page, 0x10, 0x00);
        write_bytes(&rig, true, blank, sizeof blank);
        rig_wait(&rig, between_pages);
    }
}

START_TEST(frames_count_once_however_they_are_paced)
{
    open_watched("BG12864-15", GEMU_BUS_SPI, false);
    for (int frame = 0; frame < 5; frame++) {
        send_frame(5 * GEMU_MS * _i);
    }
    const double period = (double)rig.pins.time / 5 / (double)GEMU_S;
    rig_wait(&rig, GEMU_S);
    conclude();
    ck_assert_uint_eq(result.usage.updates, 5);
    ck_assert_double_eq_tol(result.usage.updates_per_second, 1 / period, 1e-6);
}

START_TEST(a_small_change_is_an_update_and_drawing_over_a_byte_is_not)
{
    enter_fresh_folder();
    begin_capture("clock.vcd");
    for (int tick = 1; tick <= 4; tick++) {
        const unsigned column = _i == 0 ? 5 : 5 + (unsigned)tick; /* a digit, or a chart */
        wait_until(200 * GEMU_MS + (_i == 0 ? 10 : 250) * GEMU_MS * tick);
        draw(0, column, 0x01);
        draw(0, column, 0x03);
    }
    end_capture();
    ck_assert_run(run_glcdemu("check", "clock.vcd", "-m", "BG12864-15", "--from", "200ms"), 0,
                  _i == 0 ? "4 screen updates, 100 a second" : "4 screen updates, 4 a second");
    check_capture("clock.vcd", "--report", "r.json");
    ck_assert_double_eq(number_in("r.json", "usage.updates"), 5);
    ck_assert_double_eq(number_in("r.json", "headroom.factor"), 20); /* a reset of 20 us */
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, bus_use_is_the_time_that_bytes_take, 0, GEMU_COUNT(hundred_bytes));
    tcase_add_loop_test(tests, frames_count_once_however_they_are_paced, 0, 2);
    tcase_add_test(tests, headroom_is_the_least_ratio_and_not_the_least_margin);
    tcase_add_test(tests, a_sampled_capture_gives_a_range);
    tcase_add_test(tests, edges_that_come_together_break_at_any_clock);
    tcase_add_test(tests, unpolled_accesses_are_held_to_the_longest_busy_time);
    tcase_add_test(tests, a_host_that_polls_is_not_held_to_it);
    tcase_add_test(tests, a_live_hosts_sample_is_held_to_the_access_time);
    tcase_add_test(tests, the_modules_own_timing_is_not_the_firmwares);
    tcase_add_test(tests, no_traffic_gives_no_figures);
    tcase_add_loop_test(tests, a_small_change_is_an_update_and_drawing_over_a_byte_is_not, 0, 2);
}
