/* `glcdemu run` on the programs in firmware/. Most check themselves, at both bounds: a failed CHECK
 * is a crash, or at the slow bound alone a firmware.speed-dependent. */
#include <stdio.h>

#include "tests/live/avr/fixture.h"
#include "traces/cortex_m/cycles.h"

#define OLED "-m SSD1306-128x64 "
#define NO_DISPLAY OLED "--ignore capture.no-traffic "
#define SPI_OLED OLED "--pin DC=PA3 --pin CS=PA4 --pin RES=PA2 "

static const char *const mcus[] = {"stm32f103c8", "stm32f401", "stm32f407", "stm32f411",
                                   "stm32f446"};

static const char *elf_of(const char *name, const char *mcu)
{
    static char path[4096];
    snprintf(path, sizeof path, FIRMWARE "%s-%.2s.elf", name, mcu + strlen("stm32"));
    return path;
}

static program_run run_file(const char *path, const char *mcu, const char *options)
{
    return run_words(getenv("GLCDEMU"),
                     WORDS("run", path, "--mcu", mcu, "--clock", "8MHz", "--quiet", "--report",
                           scratch_path("report.json")),
                     options);
}

static program_run run(const char *name, const char *mcu, const char *options)
{
    return run_file(elf_of(name, mcu), mcu, options);
}

static void assert_clean(program_run ran)
{
    ck_assert_ended(ran);
    ck_assert_contains(ran.out, "PASS: 0 errors, 0 warnings\n");
}

/* As pattern() in firmware/stm32.h, a page at a time. */
static void assert_draws(const char *name, const char *mcu, const char *options)
{
    char picture[16 + 128 * 64] = "P1 128 64\n";
    const size_t header = strlen(picture);
    for (unsigned dot = 0; dot < 128 * 64; dot++) {
        const unsigned page = dot / 128 / 8;
        picture[header + dot] =
            (char)('0' + (((128 * page + dot % 128) * 7 + page) >> dot / 128 % 8 & 1));
    }
    char all[1024];
    snprintf(all, sizeof all, "%s --expect %s", options, scratch_text("pattern.pbm", picture));
    assert_clean(run(name, mcu, all));
}

typedef struct interval {
    double fast, slow; /* in nanoseconds */
    char verdict[16];
} interval;

static interval reported(const char *rule)
{
    cJSON *report = read_json_file(scratch_path("report.json"));
    const cJSON *row = cJSON_GetObjectItem(report, "timing")->child;
    while (row != NULL && strcmp(cJSON_GetObjectItem(row, "rule")->valuestring, rule) != 0) {
        row = row->next;
    }
    ck_assert_ptr_nonnull(row);
    interval found = {cJSON_GetNumberValue(cJSON_GetObjectItem(row, "worst_ns")),
                      cJSON_GetNumberValue(cJSON_GetObjectItem(row, "worst_when_slow_ns")), ""};
    snprintf(found.verdict, sizeof found.verdict, "%s",
             cJSON_GetObjectItem(row, "verdict")->valuestring);
    cJSON_Delete(report);
    return found;
}

/* From the tables and notes of ARM's DDI 0337 and DDI 0439, with no wait states and before P. */
static const struct {
    uint16_t code[4];
    unsigned instructions, fast, slow;
} costs[] = {
    {{0x6808, 0x6811}, 2, 3, 4},  /* ldr r0, [r1]; ldr r1, [r2] */
    {{0x6808, 0x5811}, 2, 4, 4},  /* ldr r0, [r1]; ldr r1, [r2, r0] */
    {{0x3204, 0x6808}, 2, 3, 3},  /* adds r2, #4; ldr r0, [r1] */
    {{0x3104, 0x6808}, 2, 3, 4},  /* adds r1, #4; ldr r0, [r1] */
    {{0xB570}, 1, 5, 5},          /* push {r4-r6, lr} */
    {{0xE9D2, 0x0100}, 1, 3, 3},  /* ldrd r0, r1, [r2] */
    {{0xFBB0, 0xF0F1}, 1, 2, 12}, /* udiv r0, r0, r1 */
    {{0xE8DF, 0xF000}, 1, 2, 3},  /* tbb [pc, r0] */
    {{0xEE00, 0x0A81}, 1, 3, 4},  /* vmla.f32 s0, s1, s2 */
    {{0xEE80, 0x0A81}, 1, 1, 15}, /* vdiv.f32 s0, s1, s2 */
};

START_TEST(instructions_cost_what_arm_says)
{
    for (int slow = 0; slow < 2; slow++) {
        gemu_thumb_walk walk = {(const uint8_t *)costs[_i].code, .address = 0};
        for (unsigned i = 0; i < costs[_i].instructions; i++) {
            gemu_thumb_step(&walk, &(gemu_cortex_speed){slow, .line_bytes = 8});
        }
        ck_assert_uint_eq(walk.cycles, slow ? costs[_i].slow : costs[_i].fast);
    }
}

START_TEST(the_core_takes_exceptions_and_sleeps)
{
    assert_clean(run("core", mcus[_i], NO_DISPLAY));
}

START_TEST(units_keep_their_times)
{
    const program_run ran =
        run("units", mcus[_i],
            NO_DISPLAY "--input PA1=1.65V --input PA2=0.825V --press PA0@20ms --serial -");
    assert_clean(ran);
    ck_assert_contains(ran.out, "abcdefg\n");
}

START_TEST(timers_follow_and_drive_their_pins)
{
    assert_clean(run("timers", mcus[_i],
                     NO_DISPLAY "--pin RES=PA1 --press PA6@1ms+2ms --press PA7@2ms+2ms "
                                "--press PA7@6ms+2ms --press PA6@7ms+2ms --press PB6@11ms+3ms "
                                "--press PB6@15ms+3ms"));
    const interval low = reported("timing.reset-width");
    ck_assert(low.fast == 10000 && low.slow == 10000);
}

START_TEST(assumed_times_of_i2c_only_warn_and_replay_so)
{
    char options[1024];
    const char *recording = scratch_path("run.vcd");
    snprintf(options, sizeof options, OLED "--i2c-device 0x68=11,22,33 --record %s %s", recording,
             _i == 0 ? "" : "--pin SCL=PB10 --pin SDA=PB11");
    const char *converted = scratch_path("converted.vcd");
    for (int stage = 0; stage < 3; stage++) {
        if (stage == 2) {
            ck_assert_int_eq(run_glcdemu("convert", recording, "-o", converted).status, 0);
        }
        const program_run ran =
            stage == 0
                ? run("i2c-800", mcus[0], options)
                : run_glcdemu("check", stage == 1 ? recording : converted, "-m", "SSD1306-128x64");
        ck_assert_contains(ran.out, "error[timing.cycle]");
        ck_assert_contains(ran.out, "warning[timing.start-hold]");
        ck_assert_contains(ran.out, "warning[timing.stop-setup]");
        ck_assert_contains(ran.out, "FAIL: 1 error,");
    }
}

START_TEST(i2c_at_400_khz_is_exact_and_finds_its_unit)
{
    assert_draws("i2c", mcus[_i], OLED "--i2c-device 0x68=11,22,33");
    const interval cycle = reported("timing.cycle");
    ck_assert(cycle.fast == 2500 && cycle.slow == 2500);
    ck_assert_str_eq(cycle.verdict, "met");
}

START_TEST(spi_draws_by_polling_and_by_dma)
{
    assert_draws("spi", mcus[_i], SPI_OLED);
    assert_draws("spi-dma", mcus[_i], SPI_OLED);
    const interval cycle = reported("timing.cycle");
    ck_assert_double_eq_tol(cycle.fast, 16e3 / (_i == 0 ? 72 : 96), 0.002);
    ck_assert_double_eq_tol(cycle.slow, cycle.fast, 0.002);
}

START_TEST(a_ks0108_is_polled_and_read_on_plain_pins)
{
    assert_draws("ks0108", mcus[_i],
                 "-m BG12864C --pin DB=PB8..PB15 --pin DI=PA0 --pin RW=PA1 --pin E=PA2 "
                 "--pin CS1=PA3 --pin CS2=PA4 --pin RST=PA5");
}

START_TEST(dc_moved_on_txe_is_an_error_with_its_lines)
{
    const program_run ran = run("spi-txe", mcus[_i], SPI_OLED);
    ck_assert_contains(ran.out, "error[bus.dc]");
    ck_assert_contains(ran.out, "spi.c:");
    ck_assert_int_eq(ran.status, 1);
}

START_TEST(a_blind_write_loses_a_byte)
{
    ck_assert_contains(run("spi-blind", mcus[0], SPI_OLED).out, "error[firmware.lost-byte]");
}

/* By ARM's table, at 72 MHz. Fast: 1 + 1 + P for a lap with P = 1, less the last P, and the store.
 */
START_TEST(a_pulse_that_is_short_at_both_bounds_is_an_error)
{
    const program_run ran = run("reset-10", mcus[0], SPI_OLED);
    ck_assert_contains(ran.out, "error[timing.reset-width]");
    const interval pulse = reported("timing.reset-width");
    ck_assert_double_eq_tol(pulse.fast, 30 / 0.072, 0.002);
    ck_assert(pulse.slow >= 68 / 0.072 && pulse.slow < 3000); /* P = 3, and two wait states */
    ck_assert_str_eq(pulse.verdict, "violated");
}

START_TEST(one_that_is_short_at_one_is_unresolved_and_replays_so)
{
    char options[1024];
    const char *recording = scratch_path("run.vcd");
    snprintf(options, sizeof options, SPI_OLED "--record %s", recording);
    for (int replayed = 0; replayed < 2; replayed++) {
        const program_run ran = replayed ? run_glcdemu("check", recording, "-m", "SSD1306-128x64",
                                                       "--report", scratch_path("report.json"))
                                         : run("reset-60", mcus[0], options);
        ck_assert_contains(ran.out, "warning[firmware.speed-dependent]");
        ck_assert_contains(ran.out, "not compared with hardware");
        ck_assert_contains(ran.out, "PASS: 0 errors, 1 warning, 1 limit unresolved");
        const interval pulse = reported("timing.reset-width");
        ck_assert(pulse.fast == 2500 && pulse.slow > 3000);
    }
    /* The slow run says nothing of a fault that neither run had. */
    ck_assert_contains(run_glcdemu("check", recording, "--pin", "DC=!D/C").out, "error[bus.dc]");
}

START_TEST(a_suite_judges_both_bounds)
{
    char suite[8192];
    snprintf(suite, sizeof suite,
             "{\"format\": 1, \"cases\": [{\"name\": \"reset\", \"firmware\": \"%s\","
             "\"board\": \"bluepill\", \"module\": \"SSD1306-128x64\","
             "\"pins\": {\"DC\": \"PA3\", \"CS\": \"PA4\", \"RES\": \"PA2\"}}]}",
             elf_of(_i == 0 ? "reset-60" : "reset-10", mcus[0]));
    ck_assert_int_eq(run_glcdemu("test", scratch_text("suite.json", suite)).status, _i);
}

START_TEST(a_finding_of_the_slow_bound_alone_is_told)
{
    const program_run ran = run("ending-9", mcus[0], NO_DISPLAY);
    ck_assert_contains(ran.out, "only at the core's slowest, firmware.crash");
    ck_assert_int_eq(ran.status, 0);
}

/* A press splits the run into other steps, and must move no edge. */
START_TEST(runs_repeat_to_the_picosecond)
{
    char *recordings[2];
    for (int i = 0; i < 2; i++) {
        char options[1024];
        snprintf(options, sizeof options, OLED "--i2c-device 0x68=11,22,33 --record %s %s",
                 scratch_path("run.vcd"), i == 0 ? "" : "--press PC13@1234us+777us");
        assert_clean(run("i2c", mcus[0], options));
        recordings[i] = read_whole_file(scratch_path("run.vcd"), NULL);
    }
    ck_assert(strcmp(recordings[0], recordings[1]) == 0);
    free(recordings[0]);
    free(recordings[1]);
}

static const struct {
    const char *says, *and_says;
    int status;
} endings[] = {
    {"in test (endings.c:16)", "polling SPI1_SR", 0},
    {"bus fault when it read 30000000h", "endings.c:19", 1},
    {"jumped to 8000100h", "endings.c:22", 1},
    {"an instruction that this core lacks", "endings.c:25", 1},
    {"went to sleep, with nothing to wake it", "endings.c:28", 0},
    {"relies on the CRC unit", "also relied on a timer's slave modes", 0},
    {"SPI1, with its clock off, ignored a write", "the firmware ended", 0},
    {"started again at 409.6", "the firmware ended", 0},
    {"still belonged to the debug port", "SWJ_CFG", 0},
};

START_TEST(each_ending_is_told)
{
    char name[16];
    snprintf(name, sizeof name, "ending-%d", _i);
    const program_run ran = run(name, mcus[0], NO_DISPLAY "--pin RES=PB4");
    ck_assert_contains(ran.out, endings[_i].says);
    ck_assert_contains(ran.out, endings[_i].and_says);
    ck_assert_int_eq(ran.status, endings[_i].status);
}

/* A vector table, and then:  cpsid i;  b . */
#define SPINNER "\x00\x50\x00\x20\x09\x00\x00\x08\x72\xB6\xFE\xE7\0\0\0\0\0\0\0\0"
#define SPINNER_HEX                                                                                \
    ":020000040800F2\n:14000000005000200900000872B6FEE700000000000000005E\n:00000001FF\n"

START_TEST(hex_and_bin_run_on_the_built_in_boards)
{
    const char *bin = scratch_file("a.bin", SPINNER, sizeof SPINNER - 1);
    ck_assert_ended(run_words(getenv("GLCDEMU"), WORDS("run", bin), OLED "--board bluepill"));
    const char *hex = scratch_text("a.hex", SPINNER_HEX);
    ck_assert_ended(run_words(getenv("GLCDEMU"), WORDS("run", hex), OLED "--board blackpill"));
}

static const struct {
    const char *options, *says;
} refusals[] = {
    {OLED, "--board bluepill or --mcu"},
    {OLED "--mcu stm32h743", "the STM32s are stm32f103 stm32f401"},
    {OLED "--board bluepill --pin RES=PF1", "has no port F"},
    {OLED "--board bluepill --pin RES=PA16", "such as PB12"},
    {"-m BG12864C --board bluepill --pin DB=PA0..PA3", "takes 8 pins, not 4"},
};

START_TEST(bad_input_gets_its_cause)
{
    const program_run refused =
        run_words(getenv("GLCDEMU"), WORDS("run", elf_of("core", mcus[0])), refusals[_i].options);
    ck_assert_contains(refused.err, refusals[_i].says);
    ck_assert_int_eq(refused.status, 2);
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, instructions_cost_what_arm_says, 0, GEMU_COUNT(costs));
    tcase_add_loop_test(tests, the_core_takes_exceptions_and_sleeps, 0, 2);
    tcase_add_loop_test(tests, units_keep_their_times, 0, GEMU_COUNT(mcus));
    tcase_add_loop_test(tests, timers_follow_and_drive_their_pins, 0, 2);
    tcase_add_loop_test(tests, assumed_times_of_i2c_only_warn_and_replay_so, 0, 2);
    tcase_add_loop_test(tests, i2c_at_400_khz_is_exact_and_finds_its_unit, 0, 3);
    tcase_add_loop_test(tests, spi_draws_by_polling_and_by_dma, 0, GEMU_COUNT(mcus));
    tcase_add_loop_test(tests, a_ks0108_is_polled_and_read_on_plain_pins, 0, 2);
    tcase_add_loop_test(tests, dc_moved_on_txe_is_an_error_with_its_lines, 0, 2);
    tcase_add_test(tests, a_blind_write_loses_a_byte);
    tcase_add_test(tests, a_pulse_that_is_short_at_both_bounds_is_an_error);
    tcase_add_test(tests, one_that_is_short_at_one_is_unresolved_and_replays_so);
    tcase_add_loop_test(tests, a_suite_judges_both_bounds, 0, 2);
    tcase_add_test(tests, a_finding_of_the_slow_bound_alone_is_told);
    tcase_add_test(tests, runs_repeat_to_the_picosecond);
    tcase_add_loop_test(tests, each_ending_is_told, 0, GEMU_COUNT(endings));
    tcase_add_test(tests, hex_and_bin_run_on_the_built_in_boards);
    tcase_add_loop_test(tests, bad_input_gets_its_cause, 0, GEMU_COUNT(refusals));
}
