/* The 4-bit bus, the ST7920's serial frames and the backpack, with the waits of their chips. */
#include "tests/support/rig.h"

static test_rig rig;

#define E GEMU_PIN_ENABLE(0)
#define assert_text(expected) ck_assert_str_eq(rig_text(&rig), expected)
#define assert_warnings(expected) ck_assert_str_eq(rig_fired(&rig, GEMU_WARNING), expected)
#define print(text) write_bytes(&rig, true, (const uint8_t *)(text), strlen(text))

static void start(const char *module, gemu_bus_kind bus, bool narrow)
{
    rig_open(&rig, module, bus);
    rig_start_up(&rig, narrow);
}

/* A capture of DB4-DB7 alone, which shows no power-up. */
static void capture_four_lines(const char *module)
{
    rig_open_at(&rig, module, GEMU_BUS_6800, 0, false);
    gemu_settings settings = rig.machine.settings;
    settings.assumed_pins = GEMU_PINS_LOW_LINES;
    gemu_machine_init(&rig.machine, &rig.module, &settings);
    rig.narrow = true;
}

static void pulses(const char *digits)
{
    for (; *digits != '\0'; digits++) {
        rig_nibble(&rig, false, (unsigned)(*digits <= '9' ? *digits - '0' : *digits - 'A' + 10));
        rig_wait(&rig, 5 * GEMU_MS);
    }
}

/* A write whose pulse ends this long after the time `*latched`, which then is its own end. */
static void write_after(gemu_time *latched, gemu_time interval, bool data, uint8_t byte)
{
    rig_wait(&rig, *latched + interval - 2 * GEMU_US - rig.pins.time);
    rig_address(&rig, false, data);
    rig_drive(&rig, GEMU_PINS_DATA, byte);
    rig_wait(&rig, GEMU_US);
    rig_high(&rig, E);
    rig_wait(&rig, GEMU_US);
    rig_low(&rig, E);
    *latched = rig.pins.time;
}

START_TEST(nibbles_go_high_first_in_writes_and_reads)
{
    start(_i == 0 ? "HD44780-16x2" : "HD44780-16x2-I2C", _i == 0 ? GEMU_BUS_6800 : GEMU_BUS_I2C,
          true);
    write_command(&rig, 0xC5);
    print("Hi");
    assert_text("|     Hi");
    ck_assert_uint_eq(read_status(&rig), 0x47);
    write_command(&rig, 0xC5);
    ck_assert_uint_eq(read_data(&rig), 'H');
    ck_assert_uint_eq(read_data(&rig), 'i');
    assert_warnings("");
}

START_TEST(the_start_up_works_from_any_state)
{
    start("HD44780-16x2", GEMU_BUS_6800, _i > 0);
    if (_i == 2) {
        rig_nibble(&rig, true, 4);
    }
    rig_start_up(&rig, true);
    print("ok");
    assert_text("ok|");
    assert_warnings("");
}

START_TEST(a_capture_finds_its_step_in_every_usual_start)
{
    static const char *const starts[] = {"333228", "33228", "3228", "228", "0228", "28", ""};
    capture_four_lines("HD44780-16x2");
    pulses(starts[_i]);
    write_commands(&rig, 0x0C, 0x01, 0xC0);
    print("ok");
    write_command(&rig, 0x80);
    print("so");
    assert_text("so|ok");
    assert_warnings("");
}

START_TEST(e_that_was_left_high_only_warns_before_the_start_up)
{
    capture_four_lines("HD44780-16x2");
    pulses(_i == 0 ? "" : "3332");
    rig_address(&rig, false, true);
    rig_wait(&rig, GEMU_MS);
    rig_high(&rig, E);
    rig_wait(&rig, 50 * GEMU_MS);
    pulses("3");
    ck_assert_uint_eq(rig_count(&rig, GEMU_RULE_START_UP), _i == 0);
    ck_assert_uint_eq(rig_count(&rig, GEMU_RULE_ADDRESS_HOLD), _i == 1);
}

START_TEST(one_pulse_too_many_garbles_what_follows)
{
    start("HD44780-16x2", GEMU_BUS_6800, true);
    print("a");
    rig_nibble(&rig, true, 4);
    print("\x16\x26");
    assert_text("aAb|");
    write_command(&rig, 0x80);
    ck_assert(rig_verdict(&rig)->passed);
    print("x");
    ck_assert(!rig_verdict(&rig)->passed);
    ck_assert_int_eq(rig_verdict(&rig)->fired[0].rule, GEMU_RULE_NIBBLE_SLIP);
}

START_TEST(a_nibble_that_is_left_over_warns_once_the_host_is_idle)
{
    start("HD44780-16x2", GEMU_BUS_6800, true);
    rig_nibble(&rig, true, 4);
    assert_warnings("");
    rig_wait(&rig, GEMU_S);
    ck_assert_contains(rig_message(&rig, GEMU_RULE_NIBBLE_SLIP), "still waits");
}

START_TEST(the_st7920_skips_a_pulse_while_it_narrows)
{
    rig_open(&rig, "ST7920-128x64", GEMU_BUS_6800);
    rig_reset(&rig);
    rig.narrow = true;
    write_commands(&rig, 0x20, 0x20, 0x0C, 0x01, 0x06);
    print("ok");
    assert_text("ok|||");
    assert_warnings("");
}

START_TEST(a_captured_answer_is_compared_from_both_nibbles)
{
    capture_four_lines("HD44780-16x2");
    rig_start_up(&rig, true);
    print("a");
    write_command(&rig, 0x80);
    rig_address(&rig, true, true);
    for (int half = 0; half < 2; half++) {
        rig_wait(&rig, GEMU_US);
        rig_high(&rig, E);
        rig_drive(&rig, GEMU_PINS_DATA, half == 0 ? 0x60 : 0x10 + 0x10 * _i);
        rig_wait(&rig, GEMU_US);
        rig_low(&rig, E);
    }
    ck_assert_uint_eq(rig_verdict(&rig)->traffic.reads_compared, 1);
    ck_assert_uint_eq(rig_verdict(&rig)->traffic.reads_mismatched, _i);
}

/* The datasheets' times at the ends of the oscillator's range, rounded outwards to 1 us. */
static const struct {
    const char *module;
    uint8_t command;
    gemu_time shortest_ns, longest_ns;
} busy_times[] = {
    {"HD44780-16x2", 0x80, 28000, 53000},     {"HD44780-16x2", 0x01, 1171000, 2158000},
    {"HD44780-16x2", 0x02, 1171000, 2158000}, {"ST7920-128x64", 0x80, 0, 83000},
    {"ST7920-128x64", 0x02, 0, 83000},        {"ST7920-128x64", 0x01, 1440000, 1839000},
};

static const char *follow_command(int index, gemu_time ns)
{
    start(busy_times[index].module, GEMU_BUS_6800, false);
    gemu_time latched = rig.pins.time;
    write_after(&latched, GEMU_MS, false, busy_times[index].command);
    write_after(&latched, ns * GEMU_NS, true, 'x');
    return rig_fired(&rig, GEMU_WARNING);
}

START_TEST(busy_times_are_met_at_their_figures_and_not_1_ns_short)
{
    const gemu_time shortest = busy_times[_i].shortest_ns;
    ck_assert_str_eq(follow_command(_i, busy_times[_i].longest_ns), "");
    ck_assert_str_eq(follow_command(_i, busy_times[_i].longest_ns - 1), "busy.possible");
    ck_assert_str_eq(follow_command(_i, shortest != 0 ? shortest : 3000), "busy.possible");
    ck_assert_int_eq(rig_text(&rig)[0], 'x');
    if (shortest != 0) {
        ck_assert_str_eq(follow_command(_i, shortest - 1), "busy");
        ck_assert_int_eq(rig_text(&rig)[0], '|');
    }
}

START_TEST(the_busy_flag_is_up_for_the_longest_time)
{
    start(busy_times[_i].module, GEMU_BUS_6800, false);
    gemu_time latched = rig.pins.time;
    write_after(&latched, GEMU_MS, false, busy_times[_i].command);
    rig_wait(&rig, GEMU_US);
    rig_address(&rig, true, false);
    rig_wait(&rig, GEMU_US);
    rig_high(&rig, E);
    rig_wait(&rig, latched + (busy_times[_i].longest_ns - 1) * GEMU_NS - rig.pins.time);
    ck_assert_uint_eq(rig_sample(&rig).level, 0x80);
    rig_wait(&rig, GEMU_NS);
    ck_assert_uint_eq(rig_sample(&rig).level, 0x00);
}

/* The start-up charts: the waits before each of the first three instructions. */
static const struct {
    const char *module;
    double vdd;
    gemu_time us[3];
    uint8_t third;
} charts[] = {
    {"HD44780-16x2", 5, {15000, 4100, 100}, 0x30},
    {"HD44780-16x2", 3.3, {40000, 4100, 100}, 0x30},
    {"ST7920-128x64", 5, {40000, 100, 37}, 0x0C},
};

START_TEST(start_up_waits_are_met_at_their_figures_and_not_1_ns_short)
{
    for (int short_one = -1; short_one < 3; short_one++) {
        gemu_time latched = 0;
        rig_open_at(&rig, charts[_i].module, GEMU_BUS_6800, charts[_i].vdd, true);
        for (int step = 0; step < 3; step++) {
            write_after(&latched, charts[_i].us[step] * GEMU_US - (step == short_one) * GEMU_NS,
                        false, step < 2 ? 0x30 : charts[_i].third);
        }
        /* The ST7920's table allows less than its chart's 100 us. */
        assert_warnings(short_one < 0 || (_i == 2 && short_one == 1) ? "" : "timing.start-up");
    }
}

START_TEST(a_second_start_up_makes_good_an_early_one)
{
    rig_open(&rig, "HD44780-16x2", GEMU_BUS_6800);
    write_commands(&rig, 0x38, 0x0C);
    assert_warnings("timing.start-up");
    rig_start_up(&rig, false);
    assert_warnings("");
}

static void send_serial(const uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        rig_spi_bits(&rig, bytes[i], 8);
        rig_wait(&rig, 50 * GEMU_US);
    }
}
#define serial(...)                                                                                \
    send_serial((const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__}))

START_TEST(one_sync_byte_serves_many_and_is_found_at_any_bit)
{
    start("ST7920-128x64", GEMU_BUS_SPI, false);
    rig_select(&rig, 1);
    rig_spi_bits(&rig, 0, (unsigned)_i);
    serial(0xF8, 0x80, 0x00, 0x90, 0x00);
    rig_spi_bits(&rig, 0, (unsigned)_i);
    serial(0xFA, 0x60, 0xF0, 0x60, 0xB0);
    assert_text("|ok||");
    assert_warnings("");
}

START_TEST(bits_that_fit_no_frame_warn)
{
    static const struct {
        uint8_t bytes[3];
        gemu_rule rule;
        const char *says;
    } faults[] = {
        {{0x60, 0x10, 0x00}, GEMU_RULE_SPI_SYNC, "no sync byte"},
        {{0xFA, 0x61, 0x10}, GEMU_RULE_SPI_SYNC, "61h 10h"},
        {{0xFC, 0x00, 0x00}, GEMU_RULE_SPI_SYNC, "cannot be read"},
        {{0xFA, 0x60, 0xF8}, GEMU_RULE_PARTIAL_BYTE, "after 8 of"},
        {{0x00, 0xFA, 0x60}, GEMU_RULE_PARTIAL_BYTE, "CS deselected"},
    };
    start("ST7920-128x64", GEMU_BUS_SPI, false);
    rig_select(&rig, 1);
    send_serial(faults[_i].bytes, 3);
    rig_select(&rig, 0);
    ck_assert_contains(rig_message(&rig, faults[_i].rule), faults[_i].says);
}

START_TEST(traffic_while_deselected_is_ignored_and_warns)
{
    start("ST7920-128x64", GEMU_BUS_SPI, false);
    rig_spi_bits(&rig, 0, 1);
    assert_warnings("");
    serial(0xFA, 0x60, 0x10);
    assert_text("|||");
    assert_warnings("spi.shared-bus");
}

#define port(...)                                                                                  \
    rig_write_port(&rig, (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__}))

START_TEST(e_timing_is_judged_through_the_backpack)
{
    static const struct {
        uint8_t bytes[5];
        const char *fires;
    } ways[] = {
        {{0x09, 0x6D, 0x69, 0x1D, 0x19}, ""},
        {{0x08, 0x6D, 0x69, 0x1D, 0x19}, "timing.marginal"},
        {{0x09, 0x6D, 0x69, 0x1D, 0x09}, "timing.data-hold"},
        {{0x09, 0x6D, 0x69, 0x1D, 0x18}, "timing.address-hold"},
    };
    start("HD44780-16x2-I2C", GEMU_BUS_I2C, true);
    gemu_machine_set_resolution(&rig.machine, (gemu_resolution){.period = 500 * GEMU_NS});
    rig_write_port(&rig, ways[_i].bytes, 5);
    assert_text("a|");
    assert_warnings(ways[_i].fires);
}

START_TEST(the_backpacks_first_fall_of_e_is_no_access)
{
    rig_open(&rig, "HD44780-16x2-I2C", GEMU_BUS_I2C);
    port(0x00, 0xFF, 0x00);
    ck_assert(!rig.machine.reached);
    ck_assert_contains(rig_message(&rig, GEMU_RULE_NO_TRAFFIC),
                       "no whole transfer with pulses of E");
    rig_start_up(&rig, true);
    print("a");
    assert_warnings("");
    port(0x00);
    ck_assert_contains(rig_message(&rig, GEMU_RULE_BACKLIGHT), "P3 high");
}

START_TEST(a_module_file_wires_the_backpack)
{
    start(scratch_text(
              "mjkdz.json",
              "{\"extends\": \"HD44780-16x2-I2C\", \"buses\": {\"i2c\": {\"backpack\": {\"rs\": 6, "
              "\"rw\": 5, \"e\": 4, \"data\": [0, 1, 2, 3], \"backlight\": 7, \"backlight_on\": "
              "\"low\"}}}}"),
          GEMU_BUS_I2C, true);
    port(0x40, 0x56, 0x46, 0x51, 0x41);
    assert_text("a|");
    ck_assert_str_eq(rig_fired(&rig, GEMU_NOTE), "");
}

START_TEST(e_that_rests_high_is_an_error_whose_fix_names_the_drivers_mode)
{
    start("ST7920-128x64", GEMU_BUS_6800, false);
    rig_address(&rig, false, false);
    rig_drive(&rig, GEMU_PINS_DATA, 'a');
    rig_wait(&rig, GEMU_MS);
    rig_high(&rig, E);
    rig_wait(&rig, 20 * GEMU_US);
    rig_address(&rig, false, true);
    rig_wait(&rig, 30 * GEMU_US);
    rig_low(&rig, E);
    assert_text("a|||");
    ck_assert_str_eq(rig_fired(&rig, GEMU_ERROR), "timing.address-setup");
    ck_assert_contains(rig_message(&rig, GEMU_RULE_ADDRESS_SETUP),
                       "E was left high: E rose 20 us before");
    ck_assert_contains(rig_message(&rig, GEMU_RULE_ADDRESS_SETUP), "choose its 6800 mode");
}

START_TEST(a_start_up_whose_2_comes_while_busy_is_named)
{
    capture_four_lines("HD44780-16x2");
    pulses("33");
    gemu_time latched = rig.pins.time;
    for (int i = 0; i < 2; i++) {
        rig_address(&rig, false, false);
        rig_drive(&rig, GEMU_PINS_NIBBLE, i == 0 ? 0x30 : 0x20);
        rig_wait(&rig, latched + (_i == 0 ? 4 : 60) * GEMU_US - rig.pins.time);
        rig_high(&rig, E);
        rig_wait(&rig, GEMU_US);
        rig_low(&rig, E);
        latched = rig.pins.time;
        rig_wait(&rig, GEMU_US);
    }
    if (_i == 0) {
        ck_assert_contains(rig_message(&rig, GEMU_RULE_NIBBLE_SLIP), "sets 4 bits came while");
    } else {
        assert_warnings("");
    }
}

START_TEST(a_captured_start_up_in_pairs_warns_and_shows_what_was_meant)
{
    capture_four_lines("HD44780-16x2");
    pulses((const char *[]){"30303020280C01", "383828280C01", "3030302280C01"}[_i]);
    print("Hi");
    assert_text("Hi|");
    assert_warnings(_i < 2 ? "bus.nibble-slip" : "");
}

START_TEST(a_live_start_up_in_pairs_does_the_same)
{
    rig_open(&rig, "HD44780-16x2-I2C", GEMU_BUS_I2C);
    rig_reset(&rig);
    rig_wait(&rig, 50 * GEMU_MS);
    pulses(_i == 0 ? "30303020280801060C" : "3332280801060C");
    print("Hi");
    assert_text("Hi|");
    assert_warnings(_i == 0 ? "bus.nibble-slip" : "");
}

START_TEST(text_that_all_misses_the_glass_warns)
{
    start(_i == 0 ? "HD44780-16x2" : "ST7920-128x64", GEMU_BUS_6800, false);
    write_command(&rig, _i == 0 ? 0x94 : 0xA0);
    print("Hi");
    ck_assert_contains(rig_message(&rig, GEMU_RULE_RAM_OFF_GLASS),
                       _i == 0 ? "DDRAM 14h" : "DDRAM 20h");
    write_command(&rig, 0x80);
    print("a");
    assert_warnings("");
    write_commands(&rig, 0x1C, 0x18, 0x18);
    assert_warnings("");
}

START_TEST(text_after_a_glyph_needs_a_ddram_address)
{
    start("HD44780-16x2", GEMU_BUS_6800, false);
    write_command(&rig, 0x40);
    print("\xE1\xE2\xE3\x41\x42\x43\x61\x61");
    assert_warnings("");
    print("Hello");
    ck_assert_contains(rig_message(&rig, GEMU_RULE_RAM_OFF_GLASS), "text went to CGRAM 09h");
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, nibbles_go_high_first_in_writes_and_reads, 0, 2);
    tcase_add_loop_test(tests, the_start_up_works_from_any_state, 0, 3);
    tcase_add_loop_test(tests, a_capture_finds_its_step_in_every_usual_start, 0, 7);
    tcase_add_loop_test(tests, e_that_was_left_high_only_warns_before_the_start_up, 0, 2);
    tcase_add_test(tests, a_second_start_up_makes_good_an_early_one);
    tcase_add_test(tests, one_pulse_too_many_garbles_what_follows);
    tcase_add_test(tests, a_nibble_that_is_left_over_warns_once_the_host_is_idle);
    tcase_add_test(tests, the_st7920_skips_a_pulse_while_it_narrows);
    tcase_add_loop_test(tests, a_captured_answer_is_compared_from_both_nibbles, 0, 2);
    tcase_add_loop_test(tests, busy_times_are_met_at_their_figures_and_not_1_ns_short, 0,
                        GEMU_COUNT(busy_times));
    tcase_add_loop_test(tests, the_busy_flag_is_up_for_the_longest_time, 0, GEMU_COUNT(busy_times));
    tcase_add_loop_test(tests, start_up_waits_are_met_at_their_figures_and_not_1_ns_short, 0,
                        GEMU_COUNT(charts));
    tcase_add_loop_test(tests, one_sync_byte_serves_many_and_is_found_at_any_bit, 0, 8);
    tcase_add_loop_test(tests, bits_that_fit_no_frame_warn, 0, 5);
    tcase_add_test(tests, traffic_while_deselected_is_ignored_and_warns);
    tcase_add_loop_test(tests, e_timing_is_judged_through_the_backpack, 0, 4);
    tcase_add_test(tests, the_backpacks_first_fall_of_e_is_no_access);
    tcase_add_test(tests, a_module_file_wires_the_backpack);
    tcase_add_test(tests, e_that_rests_high_is_an_error_whose_fix_names_the_drivers_mode);
    tcase_add_loop_test(tests, a_start_up_whose_2_comes_while_busy_is_named, 0, 2);
    tcase_add_loop_test(tests, a_live_start_up_in_pairs_does_the_same, 0, 2);
    tcase_add_loop_test(tests, a_captured_start_up_in_pairs_warns_and_shows_what_was_meant, 0, 3);
    tcase_add_loop_test(tests, text_that_all_misses_the_glass_warns, 0, 2);
    tcase_add_test(tests, text_after_a_glyph_needs_a_ddram_address);
}
