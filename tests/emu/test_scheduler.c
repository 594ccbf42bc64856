/* Time, the order of deadlines, what a capture can prove, and when judging starts. */
#include "tests/support/rig.h"

static test_rig rig;

START_TEST(times_read_back_as_they_are_shown)
{
    const struct {
        const char *text;
        gemu_time time;
    } rows[] = {{"0 ns", 0},
                {"0.001 ns", 1},
                {"62.5 ns", 62500},
                {"-3 us", -3000000},
                {"10 ms", 10000000000},
                {"1.262717992 s", 1262717992000},
                {"86400.000000000001 s", 86400000000000001}};
    for (size_t i = 0; i < GEMU_COUNT(rows); i++) {
        gemu_time time = -1;
        ck_assert(gemu_time_parse(rows[i].text, &time));
        ck_assert_int_eq(time, rows[i].time);
        const gemu_label label = gemu_time_label(rows[i].time);
        ck_assert_str_eq(label.text, rows[i].text);
    }
    const char *const bad[] = {"", "5", "ms", "1,5s", "nan s", "1e9s", "0x10ns", "1 s s"};
    for (size_t i = 0; i < GEMU_COUNT(bad); i++) {
        ck_assert_msg(!gemu_time_parse(bad[i], &(gemu_time){0}), "took \"%s\"", bad[i]);
    }
}
END_TEST

START_TEST(deadlines_run_by_time_and_then_by_kind)
{
    gemu_deadlines deadlines;
    gemu_deadlines_clear(&deadlines);
    gemu_deadline_set(&deadlines, GEMU_DEADLINE_FRAME_STARTS, 5);
    gemu_deadline_set(&deadlines, GEMU_DEADLINE_BUSY_ENDS + 1, 5);
    gemu_deadline_set(&deadlines, GEMU_DEADLINE_BUSY_ENDS, 1);
    gemu_deadline_set(&deadlines, GEMU_DEADLINE_BUSY_ENDS, 6);
    gemu_deadline_set(&deadlines, GEMU_DEADLINE_DATA_VALID, 5);
    const unsigned order[] = {GEMU_DEADLINE_DATA_VALID, GEMU_DEADLINE_BUSY_ENDS + 1,
                              GEMU_DEADLINE_FRAME_STARTS};
    unsigned deadline = 0;
    gemu_time time = 0;
    ck_assert(!gemu_deadline_take(&deadlines, 4, &deadline, &time));
    for (size_t i = 0; i < GEMU_COUNT(order); i++) {
        ck_assert(gemu_deadline_take(&deadlines, 5, &deadline, &time));
        ck_assert_uint_eq(deadline, order[i]);
    }
    ck_assert(!gemu_deadline_take(&deadlines, 5, &deadline, &time));
}
END_TEST

/* The rule in whole numbers: the period is 1000 / megahertz nanoseconds. */
START_TEST(a_sampled_interval_proves_only_what_lies_a_period_away)
{
    const int64_t rates[] = {1, 3, 12, 24, 48, 100, 125, 500};
    for (size_t r = 0; r < GEMU_COUNT(rates); r++) {
        const int64_t megahertz = rates[r];
        for (int64_t limit = 0; limit <= 1000; limit += 5) {
            for (int64_t samples = 0; samples < megahertz + 3; samples++) {
                const gemu_timing_verdict expected =
                    (samples + 1) * 1000 < limit * megahertz    ? GEMU_VIOLATED
                    : (samples - 1) * 1000 >= limit * megahertz ? GEMU_MET
                                                                : GEMU_UNRESOLVED;
                const gemu_time rounded_to_ns =
                    (samples * 1000 + megahertz / 2) / megahertz * GEMU_NS;
                if (gemu_timing_judge(
                        rounded_to_ns, limit * GEMU_NS,
                        (gemu_resolution){1e6 / (double)megahertz, .on_grid = true}) != expected) {
                    ck_abort_msg("%d samples at %d MHz against %d ns", (int)samples, (int)megahertz,
                                 (int)limit);
                }
            }
        }
    }
    const gemu_resolution stated = {10 * GEMU_NS, .on_grid = false};
    ck_assert_int_eq(gemu_timing_judge(129999, 140000, stated), GEMU_VIOLATED);
    ck_assert_int_eq(gemu_timing_judge(130000, 140000, stated), GEMU_UNRESOLVED);
    ck_assert_int_eq(gemu_timing_judge(149999, 140000, stated), GEMU_UNRESOLVED);
    ck_assert_int_eq(gemu_timing_judge(150000, 140000, stated), GEMU_MET);
}
END_TEST

static void write_with_pulse(gemu_time width)
{
    rig_wait(&rig, 20 * GEMU_US);
    rig_address(&rig, false, false);
    rig_drive(&rig, GEMU_PINS_DATA, 0xB8);
    rig_wait(&rig, GEMU_US);
    rig_strobe(&rig, false, true);
    rig_wait(&rig, width);
    rig_strobe(&rig, false, false);
}

static void open_capture(void)
{
    rig_open_at(&rig, "BG12864C", GEMU_BUS_6800, 0, false);
}

START_TEST(a_finding_tells_the_worst_instance_and_the_count)
{
    open_capture();
    write_with_pulse(440 * GEMU_NS);
    write_with_pulse(432 * GEMU_NS);
    write_with_pulse(449 * GEMU_NS);
    const gemu_entry *entry = &gemu_verdict_find(rig_verdict(&rig), GEMU_RULE_HIGH_WIDTH)->entry;
    ck_assert_uint_eq(entry->tally.count, 3);
    ck_assert_int_eq(entry->tally.first, 21440 * GEMU_NS);
    ck_assert_int_eq(entry->cases[0].finding.time, 42872 * GEMU_NS);
    ck_assert_str_eq(rig_message(&rig, GEMU_RULE_HIGH_WIDTH),
                     "E was high for 432 ns; BG12864C needs 450 ns: keep E high for 18 ns longer");
}
END_TEST

START_TEST(a_finer_resolution_proves_an_earlier_interval)
{
    open_capture();
    gemu_machine_set_resolution(&rig.machine, (gemu_resolution){40e3, .on_grid = true});
    write_with_pulse(440 * GEMU_NS);
    ck_assert(rig_verdict(&rig)->passed);
    ck_assert_int_eq(rig_verdict(&rig)->margins[0].verdict, GEMU_UNRESOLVED);
    ck_assert_double_eq_tol(rig_verdict(&rig)->margins[0].deciding_hz, 200e6, 1);
    gemu_machine_set_resolution(&rig.machine, (gemu_resolution){10e3, .on_grid = true});
    ck_assert(rig_verdict(&rig)->passed); /* m + T = L */
    gemu_machine_set_resolution(&rig.machine, (gemu_resolution){5e3, .on_grid = true});
    ck_assert_str_eq(rig_fired(&rig, GEMU_WARNING), "timing.high-width");
}
END_TEST

static void judge_from(gemu_time from)
{
    open_capture();
    gemu_settings settings = rig.machine.settings;
    settings.judge_from = from;
    gemu_machine_init(&rig.machine, &rig.module, &settings);
    write_with_pulse(400 * GEMU_NS);
}

START_TEST(findings_count_from_the_given_moment_on)
{
    judge_from(21400 * GEMU_NS);
    ck_assert_str_eq(rig_fired(&rig, GEMU_WARNING), "timing.high-width");
    judge_from(21400 * GEMU_NS + 1);
    ck_assert_str_eq(rig_fired(&rig, GEMU_WARNING), "capture.nothing-judged");
    ck_assert_int_eq(rig_register(&rig, "page"), 0);
    write_with_pulse(500 * GEMU_NS);
    ck_assert_str_eq(rig_fired(&rig, GEMU_WARNING), "");
}
END_TEST

static void spike(gemu_pins pins, int times)
{
    for (int i = 0; i < 2 * times; i++) {
        rig_wait(&rig, i % 2 == 0 ? GEMU_US : 16 * GEMU_NS);
        rig_drive(&rig, pins, ~rig.pins.level);
    }
}

START_TEST(power_up_chatter_is_one_note)
{
    open_capture();
    rig_select(&rig, 3);
    spike(_i == 0 ? GEMU_PIN_RES : GEMU_PINS_DATA | GEMU_PIN_ENABLE(0) | GEMU_PIN_DC, 5);
    write_with_pulse(432 * GEMU_NS);
    ck_assert_str_eq(rig_fired(&rig, GEMU_NOTE),
                     "timing.high-width capture.chatter capture.mid-stream");
    ck_assert_uint_eq(rig_count(&rig, GEMU_RULE_HIGH_WIDTH), 1);
}
END_TEST

START_TEST(faults_of_the_firmware_are_not_excused_as_chatter)
{
    open_capture();
    spike(GEMU_PIN_RES, 1);
    write_command(&rig, 0xB8);
    ck_assert_str_eq(rig_fired(&rig, GEMU_WARNING), "timing.reset-width");

    open_capture();
    rig_select(&rig, 1);
    spike(GEMU_PIN_ENABLE(0), 6);
    ck_assert_uint_eq(rig_count(&rig, GEMU_RULE_HIGH_WIDTH), 6);

    open_capture();
    write_commands(&rig, 0x40, 0x40, 0x40, 0x40, 0x40, 0x40, 0x40, 0x40);
    spike(GEMU_PIN_RES, 6);
    ck_assert_uint_eq(rig_count(&rig, GEMU_RULE_RESET_WIDTH), 6);
}
END_TEST

START_TEST(a_copy_is_a_snapshot)
{
    static gemu_machine snapshot;
    open_capture();
    write_command(&rig, 0xB9);
    snapshot = rig.machine;
    write_with_pulse(100 * GEMU_NS);
    ck_assert(!rig_verdict(&rig)->passed);
    rig.machine = snapshot;
    ck_assert(rig_verdict(&rig)->passed);
    ck_assert_int_eq(rig_register(&rig, "page"), 1);
}
END_TEST

START_TEST(waiving_passes_and_strictness_fails)
{
    static gemu_verdict verdict;
    open_capture();
    write_with_pulse(400 * GEMU_NS);
    write_command(&rig, 0x00);
    gemu_policy policy = {.ignored[GEMU_RULE_HIGH_WIDTH] = true};
    gemu_verdict_draw(&rig.machine, &policy, &verdict);
    ck_assert(verdict.passed && gemu_verdict_find(&verdict, GEMU_RULE_HIGH_WIDTH)->waived);
    policy.strict = true;
    gemu_verdict_draw(&rig.machine, &policy, &verdict);
    ck_assert(!verdict.passed);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, times_read_back_as_they_are_shown);
    tcase_add_test(tests, deadlines_run_by_time_and_then_by_kind);
    tcase_add_test(tests, a_sampled_interval_proves_only_what_lies_a_period_away);
    tcase_add_test(tests, a_finding_tells_the_worst_instance_and_the_count);
    tcase_add_test(tests, a_finer_resolution_proves_an_earlier_interval);
    tcase_add_test(tests, findings_count_from_the_given_moment_on);
    tcase_add_loop_test(tests, power_up_chatter_is_one_note, 0, 2);
    tcase_add_test(tests, faults_of_the_firmware_are_not_excused_as_chatter);
    tcase_add_test(tests, a_copy_is_a_snapshot);
    tcase_add_test(tests, waiving_passes_and_strictness_fails);
}
