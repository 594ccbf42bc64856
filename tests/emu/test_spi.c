#include "tests/support/rig.h"

#define STEP GEMU_US

enum {
    SET_PAGE = 0xB0
};

static test_rig rig;

static void open_selected(gemu_bus_kind bus)
{
    rig_open_at(&rig, "SSD1306-128x64", bus, 0, false);
    rig_wait(&rig, STEP);
    rig_select(&rig, 1);
}

static void reselect(void)
{
    rig_wait(&rig, STEP);
    rig_select(&rig, 0);
    rig_wait(&rig, STEP);
    rig_select(&rig, 1);
}

START_TEST(the_clock_may_idle_high)
{
    rig_open_at(&rig, "SSD1306-128x64", GEMU_BUS_SPI, 0, false);
    rig_wait(&rig, STEP);
    rig_high(&rig, GEMU_PIN_SCL);
    reselect();
    for (int bit = 7; bit >= 0; bit--) {
        rig_wait(&rig, STEP);
        rig_drive(&rig, GEMU_PIN_SCL | GEMU_PIN_SDA, (SET_PAGE | 5) >> bit & 1 ? GEMU_PIN_SDA : 0);
        rig_wait(&rig, STEP);
        rig_high(&rig, GEMU_PIN_SCL);
    }
    reselect();
    ck_assert_int_eq(rig_register(&rig, "page"), 5);
    ck_assert_str_eq(rig_fired(&rig, GEMU_WARNING), "");
}
END_TEST

START_TEST(select_may_stay_low_and_dc_counts_only_at_the_eighth_clock)
{
    open_selected(GEMU_BUS_SPI);
    rig_high(&rig, GEMU_PIN_DC);
    rig_spi_bits(&rig, (SET_PAGE | 2) >> 1, 7);
    rig_low(&rig, GEMU_PIN_DC);
    rig_spi_bits(&rig, 0, 1);
    ck_assert_int_eq(rig_register(&rig, "page"), 2);
    rig_spi_bits(&rig, SET_PAGE | 3, 8);
    ck_assert_int_eq(rig_register(&rig, "page"), 3);
}
END_TEST

START_TEST(three_wire_sends_dc_first)
{
    open_selected(GEMU_BUS_SPI3);
    rig_spi_bits(&rig, SET_PAGE | 4, 9);
    ck_assert_int_eq(rig_register(&rig, "page"), 4);
    rig_spi_bits(&rig, 0x100 | SET_PAGE, 9);
    ck_assert_uint_eq(rig_verdict(&rig)->traffic.data_writes, 1);
}
END_TEST

START_TEST(another_devices_traffic_is_ignored)
{
    rig_open_at(&rig, "SSD1306-128x64", GEMU_BUS_SPI, 0, false);
    for (int edge = 0; edge < 26; edge++) {
        rig_wait(&rig, GEMU_NS);
        rig_drive(&rig, GEMU_PIN_SCL | GEMU_PIN_SDA, edge % 2 == 0 ? UINT32_MAX : 0);
    }
    write_command(&rig, SET_PAGE | 6);
    ck_assert_int_eq(rig_register(&rig, "page"), 6);
    ck_assert_str_eq(rig_fired(&rig, GEMU_WARNING), "");
}
END_TEST

START_TEST(deselect_discards_a_partial_byte)
{
    open_selected(GEMU_BUS_SPI);
    rig_spi_bits(&rig, 0x5, 3);
    reselect();
    rig_spi_bits(&rig, SET_PAGE | 1, 8);
    ck_assert_int_eq(rig_register(&rig, "page"), 1);
    ck_assert_contains(rig_message(&rig, GEMU_RULE_PARTIAL_BYTE), "after 3 of a byte's 8 clocks");
}
END_TEST

START_TEST(reset_aborts_a_byte_in_flight)
{
    open_selected(GEMU_BUS_SPI);
    rig_spi_bits(&rig, 0x5, 3);
    rig_reset(&rig);
    rig_spi_bits(&rig, SET_PAGE | 7, 8);
    ck_assert_int_eq(rig_register(&rig, "page"), 7);
    ck_assert_str_eq(rig_fired(&rig, GEMU_WARNING), "");
}
END_TEST

START_TEST(data_that_changes_with_the_clock_is_new_if_sampled_and_old_if_exact)
{
    const bool sampled = _i == 1;
    open_selected(GEMU_BUS_SPI);
    gemu_machine_set_resolution(&rig.machine,
                                (gemu_resolution){sampled ? 100e3 : 0, .on_grid = sampled});
    rig_spi_bits(&rig, (SET_PAGE | 4) >> 1, 7);
    rig_wait(&rig, STEP);
    rig_high(&rig, GEMU_PIN_SCL | GEMU_PIN_SDA);
    ck_assert_int_eq(rig_register(&rig, "page"), sampled ? 5 : 4);
    ck_assert_str_eq(rig_fired(&rig, GEMU_WARNING), sampled ? "" : "timing.data-hold");
}
END_TEST

START_TEST(a_clock_that_goes_idle_with_deselect_is_no_stray_bit)
{
    open_selected(GEMU_BUS_SPI);
    rig_spi_bits(&rig, SET_PAGE, 8);
    rig_wait(&rig, STEP);
    rig_high(&rig, GEMU_PIN_SCL);
    rig_select(&rig, 0);
    ck_assert_str_eq(rig_fired(&rig, GEMU_WARNING), "");
}
END_TEST

START_TEST(a_floating_dc_is_flagged)
{
    open_selected(GEMU_BUS_SPI);
    rig_release(&rig, GEMU_PIN_DC);
    rig_spi_bits(&rig, SET_PAGE, 8);
    ck_assert_str_eq(rig_fired(&rig, GEMU_WARNING), "bus.undriven");
}
END_TEST

START_TEST(a_phase_of_one_sample_names_the_rate_needed)
{
    open_selected(GEMU_BUS_SPI);
    gemu_machine_set_resolution(&rig.machine,
                                (gemu_resolution){_i == 0 ? 1e6 : 0.5e6, .on_grid = true});
    rig_spi_bits(&rig, SET_PAGE, 8);
    ck_assert_str_eq(rig_fired(&rig, GEMU_WARNING), _i == 0 ? "capture.undersampled" : "");
    ck_assert_contains(rig_message(&rig, GEMU_RULE_UNDERSAMPLED), _i == 0 ? "again at 4 MHz" : "");
}
END_TEST

/* Selects of three bytes at 1 MHz, as an analyzer with this period sees them. */
static void sample_bytes(gemu_time period, unsigned clocks)
{
    const gemu_time half = 500 * GEMU_NS;
    rig_open_at(&rig, "SSD1306-128x64", GEMU_BUS_SPI, 0, false);
    gemu_machine_set_resolution(&rig.machine, (gemu_resolution){(double)period, .on_grid = true});
    rig_high(&rig, GEMU_PIN_DC);
    for (unsigned select = 0; select < 16; select++) {
        rig_wait(&rig, 10 * period);
        rig_select(&rig, 1);
        rig_wait(&rig, 10 * period);
        for (gemu_time time = 0; time < half * 2 * clocks; time += period) {
            rig_drive(&rig, GEMU_PIN_SCL, time / half % 2 != 0 ? GEMU_PIN_SCL : 0);
            rig_drive(&rig, GEMU_PIN_SDA, time / half / 2 % 2 != 0 ? GEMU_PIN_SDA : 0);
            rig_wait(&rig, period);
        }
        rig_low(&rig, GEMU_PIN_SCL);
        rig_wait(&rig, 10 * period);
        rig_select(&rig, 0);
    }
}

START_TEST(an_aliased_clock_is_told_from_a_host_that_cuts_bytes_short)
{
    sample_bytes(800 * GEMU_NS, 24);
    ck_assert_contains(rig_message(&rig, GEMU_RULE_UNDERSAMPLED), "faster than it looks");
    ck_assert_int_eq(rig_verdict(&rig)->fired[0].rule, GEMU_RULE_UNDERSAMPLED);
    sample_bytes(200 * GEMU_NS, 22);
    ck_assert_str_eq(rig_fired(&rig, GEMU_WARNING), "bus.partial-byte");
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_clock_may_idle_high);
    tcase_add_test(tests, an_aliased_clock_is_told_from_a_host_that_cuts_bytes_short);
    tcase_add_test(tests, select_may_stay_low_and_dc_counts_only_at_the_eighth_clock);
    tcase_add_test(tests, three_wire_sends_dc_first);
    tcase_add_test(tests, another_devices_traffic_is_ignored);
    tcase_add_test(tests, deselect_discards_a_partial_byte);
    tcase_add_test(tests, reset_aborts_a_byte_in_flight);
    tcase_add_loop_test(tests, data_that_changes_with_the_clock_is_new_if_sampled_and_old_if_exact,
                        0, 2);
    tcase_add_test(tests, a_clock_that_goes_idle_with_deselect_is_no_stray_bit);
    tcase_add_test(tests, a_floating_dc_is_flagged);
    tcase_add_loop_test(tests, a_phase_of_one_sample_names_the_rate_needed, 0, 2);
}
