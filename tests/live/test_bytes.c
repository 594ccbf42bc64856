/* The library's calls for whole bytes, and what it gives as files and text. */
#include <cJSON.h>
#include <glcdemu.h>
#include <math.h>

#include "tests/support/program.h"

enum {
    ADDRESS = 0x3C
};

#define BYTES(...) (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__})

static gemu_display *open_at(const char *module, const char *bus, double hertz)
{
    gemu_display *display = gemu_display_open(module, bus, NULL, 0);
    ck_assert(gemu_display_set_clock(display, hertz));
    return display;
}

static const gemu_display_finding *first_finding(gemu_display *display, const char *prefix)
{
    const gemu_display_finding *finding = NULL;
    for (size_t i = 0; (finding = gemu_display_finding_at(display, i)) != NULL; i++) {
        if (strncmp(finding->rule, prefix, strlen(prefix)) == 0) {
            break;
        }
    }
    return finding;
}

static unsigned column_at(gemu_display *display, int x)
{
    unsigned byte = 0;
    for (int y = 0; y < 8; y++) {
        byte |= (unsigned)(gemu_display_dot(display, x, y) == 1) << y;
    }
    return byte;
}

static void send_spi(gemu_display *display, bool data, const uint8_t *bytes, size_t count)
{
    gemu_display_set(display, "DC", data);
    gemu_display_wait(display, 1000);
    ck_assert(gemu_display_spi_write(display, bytes, count));
}

/* Each rate is the inverse of the shortest cycle in the chip's datasheet. */
static const struct {
    const char *module, *bus;
    double hertz;
} limits[] = {
    {"SSD1306-128x64", "spi", 10e6}, {"SSD1306-128x64", "i2c", 400e3},
    {"SH1106-128x64", "spi", 4e6},   {"SH1106-128x64", "i2c", 400e3},
    {"PCD8544-84x48", "spi", 4e6},   {"BO9864B", "i2c", 400e3},
    {"BL12864G", "i2c", 400e3},
};

START_TEST(the_fastest_legal_clock_gives_a_legal_waveform)
{
    for (int hurried = 0; hurried < 2; hurried++) {
        gemu_display *display =
            open_at(limits[_i].module, limits[_i].bus, limits[_i].hertz * (hurried ? 1.001 : 1));
        gemu_display_wait(display, 1e9);
        for (int turn = 0; turn < 2; turn++) {
            if (strcmp(limits[_i].bus, "spi") == 0) {
                send_spi(display, true, BYTES(0x55, 0xFF, 0x00, 0xAA));
            } else {
                gemu_display_i2c_keep_open(display);
                ck_assert(gemu_display_i2c_write(display, ADDRESS, BYTES(0x40, 0x55, 0xFF)));
                ck_assert(gemu_display_i2c_write(display, ADDRESS, BYTES(0x40, 0x00, 0xAA)));
            }
        }
        const gemu_display_finding *missed = first_finding(display, "timing.");
        ck_assert_msg(hurried || missed == NULL, "%s: %s", limits[_i].module,
                      missed ? missed->message : "");
        ck_assert_int_eq(gemu_display_count(display, "timing.cycle") > 0, hurried);
        gemu_display_close(display);
    }
}

START_TEST(a_byte_on_i2c_takes_nine_periods_exactly)
{
    static const uint8_t bytes[1001] = {0x40};
    gemu_display *display = open_at("SSD1306-128x64", NULL, 400e3);
    ck_assert(gemu_display_i2c_write(display, ADDRESS, bytes, 1));
    const double short_one = gemu_display_now(display);
    ck_assert(gemu_display_i2c_write(display, ADDRESS, bytes, 1001));
    ck_assert_double_eq(gemu_display_now(display) - 2 * short_one, 1000 * 9 * 2500.0);
    gemu_display_close(display);
}

START_TEST(an_unanswered_address_is_returned_and_named)
{
    gemu_display *display = open_at("SSD1306-128x64", "i2c", 100e3);
    ck_assert(!gemu_display_i2c_write(display, 0x78, BYTES(0x00, 0xAF)));
    ck_assert_ptr_null(gemu_display_error(display));
    ck_assert(!gemu_display_passed(display));
    ck_assert_str_eq(gemu_display_finding_at(display, 0)->rule, "i2c.address");
    gemu_display_close(display);
}

/* The SH1106 gives one stale byte after its column is set. */
START_TEST(a_read_follows_a_repeated_start)
{
    gemu_display *display = open_at("SH1106-128x64", "i2c", 400e3);
    uint8_t received[3];
    gemu_display_i2c_write(display, ADDRESS, BYTES(0x00, 0xAF, 0xB0, 0x02, 0x10));
    gemu_display_i2c_write(display, ADDRESS, BYTES(0x40, 0xC5, 0x3A));
    gemu_display_i2c_write(display, ADDRESS, BYTES(0x00, 0x02, 0x10));
    gemu_display_i2c_keep_open(display);
    gemu_display_i2c_write(display, ADDRESS, BYTES(0x40));
    ck_assert_int_eq(gemu_display_sample(display, "SCL"), 0);
    ck_assert(gemu_display_i2c_read(display, ADDRESS, received, sizeof received));
    ck_assert_int_eq(gemu_display_sample(display, "SCL"), 1);
    ck_assert_mem_eq(received + 1, "\xC5\x3A", 2);
    ck_assert(gemu_display_passed(display));
    gemu_display_close(display);
}

static gemu_display *draw_by_spi(unsigned mode, bool lsb_first)
{
    gemu_display *display = open_at("SSD1306-128x64", NULL, 8e6);
    ck_assert(gemu_display_set_spi_mode(display, mode, lsb_first));
    send_spi(display, false,
             BYTES(0xAE, 0xD5, 0x80, 0xA8, 0x3F, 0xD3, 0x00, 0x40, 0x8D, 0x14, 0x20, 0x00, 0xA1,
                   0xC8, 0xDA, 0x12, 0x81, 0xCF, 0xD9, 0xF1, 0xDB, 0x40, 0xA4, 0xA6, 0xAF));
    for (int x = 0; x < 1024; x++) {
        send_spi(display, true, BYTES((uint8_t)(x == 5 ? 0xC5 : 0)));
    }
    return display;
}

/* The chip samples on the rising edge, which is so in modes 0 and 3. */
START_TEST(the_spi_mode_and_bit_order_reach_the_wire)
{
    static const char *const causes[] = {NULL, "spi.mode", "spi.mode", NULL, "spi.bit-order"};
    gemu_display *display = draw_by_spi((unsigned)_i % 4, _i == 4);
    ck_assert_int_eq(gemu_display_passed(display), causes[_i] == NULL);
    if (causes[_i] == NULL) {
        ck_assert_uint_eq(column_at(display, 5), 0xC5);
    } else {
        ck_assert_str_eq(gemu_display_finding_at(display, 0)->rule, causes[_i]);
    }
    gemu_display_close(display);
}

START_TEST(the_cost_of_a_pin_call_is_an_assumption)
{
    gemu_display *display = gemu_display_open("BG12864C", NULL, NULL, 0);
    ck_assert(gemu_display_set_pin_cost(display, 250));
    gemu_display_set(display, "DI", 0);
    gemu_display_set(display, "DB", 0x3F);
    gemu_display_set(display, "E", 1);
    gemu_display_set(display, "E", 0);
    ck_assert_double_eq(gemu_display_now(display), 1000);
    ck_assert_str_eq(first_finding(display, "timing.high-width")->severity, "warning");
    ck_assert_contains(gemu_display_report(display), "each pin call is assumed to take 250 ns");
    gemu_display_close(display);
}

START_TEST(a_cost_that_is_set_after_the_first_edge_is_recorded)
{
    const char *path = scratch_path("late-cost.vcd");
    FILE *file = fopen(path, "w");
    gemu_display *display = gemu_display_open("BG12864C", NULL, NULL, 0);
    ck_assert(gemu_display_record(display, file));
    gemu_display_set(display, "E", 0);
    gemu_display_set(display, "DI", 0);
    gemu_display_set(display, "DB", 0x3F);
    gemu_display_wait(display, 1000);
    gemu_display_set_pin_cost(display, 250);
    gemu_display_set(display, "E", 1);
    gemu_display_set(display, "E", 0);
    gemu_display_close(display);
    fclose(file);
    const program_run replay = run_glcdemu("check", path);
    ck_assert_contains(replay.out, "warning[timing.high-width]");
    ck_assert_int_eq(replay.status, 0);
}

START_TEST(a_stated_clock_stays_exact_beside_a_pin_cost)
{
    gemu_display *display = open_at("SSD1306-128x64", "spi", 10485760);
    gemu_display_set_pin_cost(display, 1000);
    send_spi(display, false, BYTES(0xAF));
    ck_assert_str_eq(first_finding(display, "timing.cycle")->severity, "error");
    gemu_display_close(display);
}

START_TEST(a_png_of_the_glass_serves_as_its_golden)
{
    const char *golden = scratch_path("golden.png");
    gemu_display *display = draw_by_spi(0, false);
    ck_assert(gemu_display_write_png(display, golden));
    ck_assert(gemu_display_expect(display, golden));
    ck_assert(gemu_display_passed(display));
    send_spi(display, true, BYTES(0x07));
    ck_assert(!gemu_display_expect(display, golden));
    ck_assert_contains(gemu_display_error(display), "3 ");
    ck_assert(!gemu_display_passed(display));
    cJSON *report = cJSON_Parse(gemu_display_report(display));
    ck_assert_str_eq(cJSON_GetStringValue(cJSON_GetObjectItem(report, "verdict")), "fail");
    cJSON_Delete(report);
    gemu_display_close(display);
}

START_TEST(a_bad_call_names_its_cause)
{
    static const char *const causes[] = {"no clock",    "no clock",     "that is for SPI",
                                         "without R/W", "NULL",         "at least one byte",
                                         "no cost",     "No such file", "No such file"};
    gemu_display *display = gemu_display_open("SSD1306-128x64", "i2c", NULL, 0);
    uint8_t byte = 0;
    ck_assert(_i != 0 || !gemu_display_set_clock(display, 0));
    ck_assert(_i != 1 || !gemu_display_set_clock(display, NAN));
    ck_assert(_i != 2 || !gemu_display_spi_write(display, &byte, 1));
    ck_assert(_i != 3 || !gemu_display_i2c_write(display, 0x80, &byte, 1));
    ck_assert(_i != 4 || !gemu_display_i2c_write(display, ADDRESS, NULL, 1));
    ck_assert(_i != 5 || !gemu_display_i2c_read(display, ADDRESS, &byte, 0));
    ck_assert(_i != 6 || !gemu_display_set_pin_cost(display, -1));
    ck_assert(_i != 7 || !gemu_display_write_png(display, scratch_path("none/glass.png")));
    ck_assert(_i != 8 || !gemu_display_expect(display, scratch_path("none.pbm")));
    ck_assert_contains(gemu_display_error(display), causes[_i]);
    ck_assert_double_eq(gemu_display_now(display), 0);
    gemu_display_close(display);
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_fastest_legal_clock_gives_a_legal_waveform, 0,
                        GEMU_COUNT(limits));
    tcase_add_test(tests, a_byte_on_i2c_takes_nine_periods_exactly);
    tcase_add_test(tests, an_unanswered_address_is_returned_and_named);
    tcase_add_test(tests, a_read_follows_a_repeated_start);
    tcase_add_loop_test(tests, the_spi_mode_and_bit_order_reach_the_wire, 0, 5);
    tcase_add_test(tests, the_cost_of_a_pin_call_is_an_assumption);
    tcase_add_test(tests, a_cost_that_is_set_after_the_first_edge_is_recorded);
    tcase_add_test(tests, a_stated_clock_stays_exact_beside_a_pin_cost);
    tcase_add_test(tests, a_png_of_the_glass_serves_as_its_golden);
    tcase_add_loop_test(tests, a_bad_call_names_its_cause, 0, 9);
}
