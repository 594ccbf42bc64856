/* Legal traffic that resembles a fault, and the words in which a fix is given. */
#include "tests/emu/driver.h"

START_TEST(a_picture_may_look_like_commands)
{
    driver_open(_i, 0);
    driver_start();
    for (unsigned page = 0; page < driver_pages(); page++) {
        const test_bytes address = driver_address(page, 0);
        memcpy(picture[page], address.at, address.count);
    }
    driver_draw();
    assert_cause("");
}

START_TEST(a_sprite_may_move_and_a_picture_may_blink)
{
    static const uint8_t blank[16];
    driver_open(_i, 0);
    driver_start();
    driver_clear();
    for (unsigned x = 0; x < 12; x++) {
        driver_seek(1, x);
        write_bytes(&rig, true, blank, 16);
        driver_seek(1, x + 1);
        write_bytes(&rig, true, picture[0], 16);
    }
    for (unsigned blink = 0; blink < 6; blink++) {
        driver_clear();
        rig_wait(&rig, 300 * GEMU_MS);
        driver_draw();
        write_commands(&rig, driver->off, driver->on);
    }
    assert_cause("");
}

START_TEST(a_stray_byte_in_reset_loses_nothing)
{
    driver_open(_i, 0);
    rig_low(&rig, GEMU_PIN_RES);
    write_command(&rig, 0x00);
    driver_start();
    driver_draw();
    assert_cause("");
}

START_TEST(display_on_in_reset_is_lost)
{
    driver_open(_i, 0);
    rig_low(&rig, GEMU_PIN_RES);
    write_command(&rig, driver->on);
    rig_reset(&rig);
    driver_set_up();
    driver_draw();
    assert_cause("reset.access");
}

/* The PCD8544's datasheet, 8.2: RAM is undefined after a reset. */
START_TEST(ram_outlasts_a_reset_on_chips_that_keep_it)
{
    driver_open(_i, 0);
    driver_start();
    driver_draw();
    driver_start();
    assert_cause(driver->addressing == BY_X_AND_Y ? "ram.unwritten" : "");
}

START_TEST(a_capture_may_end_in_its_first_frame)
{
    driver_open(_i, 0);
    driver_start();
    driver_draw_page(0, 31);
    driver_draw_page(1, 31);
    driver_seek(2, 0);
    write_bytes(&rig, true, picture[2], 31);
    assert_cause("");
    rig_wait(&rig, GEMU_S);
    ck_assert_uint_gt(rig_count(&rig, GEMU_RULE_RAM_UNWRITTEN), 0);
}

START_TEST(an_update_may_be_31_bytes_wide)
{
    driver_open_named("SSD1306-128x64", GEMU_BUS_I2C);
    driver_start();
    driver_clear();
    for (unsigned page = 2; page < 6; page++) {
        driver_seek(page, 40);
        write_bytes(&rig, true, picture[page], 31);
    }
    assert_cause("");
}

START_TEST(an_initialisation_can_be_cut_short_too)
{
    uint8_t commands[31];
    driver_open_named("SH1106-128x64", GEMU_BUS_I2C);
    memset(commands, 0xE3, sizeof commands);
    memcpy(commands, driver->set_up.at, driver->set_up.count);
    rig_reset(&rig);
    write_bytes(&rig, false, commands, sizeof commands);
    driver_clear();
    assert_cause("i2c.cut-short");
    write_command(&rig, driver->on);
    assert_cause("");
}

static void stream_frame(void)
{
    for (unsigned page = 0; page < driver_pages(); page++) {
        driver_data(picture[page], driver_width(), 12);
    }
}

START_TEST(frames_need_no_address_and_may_start_anywhere)
{
    static const uint8_t blank[6 * 84];
    driver_open_named("PCD8544-84x48", GEMU_BUS_SPI);
    driver_start();
    stream_frame();
    rig_wait(&rig, 20 * GEMU_MS);
    stream_frame();
    write_bytes(&rig, true, picture[0], 12);
    assert_cause("");
    driver_seek(2, 30);
    stream_frame();
    assert_cause("");
    driver_seek(2, 30);
    write_bytes(&rig, true, picture[0], 40);
    rig_wait(&rig, 20 * GEMU_MS);
    write_bytes(&rig, true, blank, sizeof blank);
    assert_cause("");
}

START_TEST(a_capture_may_end_halfway_round_a_window)
{
    driver_open_named("SSD1306-128x64", GEMU_BUS_I2C);
    driver_start();
    write_commands(&rig, 0x20, 0x00);
    for (unsigned page = 0; page < 4; page++) {
        driver_data(picture[page], driver_width(), 16);
    }
    assert_cause("");
    rig_wait(&rig, GEMU_S);
    assert_cause("ram.unwritten");
}

START_TEST(a_bias_must_be_set_even_for_an_unknown_glass)
{
    driver_open_named("PCD8544-84x48", GEMU_BUS_SPI);
    rig_reset(&rig);
    write_commands(&rig, 0x21, 0xC0, 0x20, 0x0C);
    driver_draw();
    assert_cause("module.setting");
    ck_assert_contains(rig_message(&rig, GEMU_RULE_MODULE_SETTING), "send 13h");
    write_commands(&rig, 0x21, 0x14, 0x20);
    assert_cause("");
}

START_TEST(a_contrast_command_as_data_displaces_the_frame)
{
    driver_open_named("SSD1306-128x64", GEMU_BUS_SPI);
    driver_start();
    write_commands(&rig, 0x20, 0x00);
    write_bytes(&rig, true, (const uint8_t[]){0x81, 0x7F}, 2);
    stream_frame();
    assert_cause("ram.commands-as-data");
    ck_assert_contains(rig_message(&rig, GEMU_RULE_COMMANDS_AS_DATA), "81h 7Fh");
}

START_TEST(the_multiplex_may_change_after_drawing)
{
    driver_open_named("SSD1306-128x64", GEMU_BUS_SPI);
    driver_start();
    driver_draw();
    write_commands(&rig, 0xA8, 15);
    assert_cause("");
}

START_TEST(another_bias_is_legal_at_its_own_voltage)
{
    driver_open_named("BG12864-15", GEMU_BUS_SPI);
    driver_start();
    write_commands(&rig, 0xA3, 0x24, 0x81, 22); /* 7.84 V at 1/7 is as dark as 9 V at 1/9 */
    driver_draw();
    assert_cause("");
}

START_TEST(a_software_reset_undoes_the_set_up_too)
{
    driver_open_named("BG12864-15", GEMU_BUS_SPI);
    driver_start();
    write_command(&rig, 0xE2);
    driver_draw();
    assert_cause("reset.setup-lost");
    driver_set_up();
    assert_cause("");
}

START_TEST(a_program_may_set_up_less_than_its_boot_loader)
{
    driver_open_named("SSD1306-128x64", GEMU_BUS_SPI);
    driver_start();
    write_commands(&rig, 0x81, 0xCF, 0xD9, 0xF1);
    driver_draw();
    rig_reset(&rig);
    write_commands(&rig, 0x8D, 0x14, 0xAF);
    driver_draw();
    assert_cause("");
}

START_TEST(the_status_may_be_watched_and_a_reset_waited_out)
{
    driver_open_named("BG12864C", GEMU_BUS_6800);
    rig_open(&rig, driver->module, GEMU_BUS_6800);
    rig_low(&rig, GEMU_PIN_RES);
    for (unsigned i = 0; i < 1200; i++) {
        (void)read_status(&rig);
        if (i >= 600) {
            rig_high(&rig, GEMU_PIN_RES);
            rig_wait(&rig, 100 * GEMU_MS);
        }
    }
    assert_cause("");
}

START_TEST(fixes_name_their_bytes)
{
    driver_open_named("PCD8544-84x48", GEMU_BUS_SPI);
    driver_start();
    driver_draw();
    ck_assert_contains(rig_message(&rig, GEMU_RULE_POWER_NOT_CHECKED), "6.90 V");
    write_command(&rig, driver->off);
    ck_assert_contains(rig_message(&rig, GEMU_RULE_DISPLAY_OFF), "send 20h 0Ch");
}

START_TEST(an_enable_left_high_is_not_cured_by_waiting)
{
    driver_open_named("BG12864C", GEMU_BUS_6800);
    rig_wait(&rig, GEMU_US);
    rig_strobe(&rig, false, true);
    rig_wait(&rig, 30 * GEMU_MS);
    rig_select(&rig, 1);
    rig_wait(&rig, 40 * GEMU_US);
    rig_strobe(&rig, false, false);
    ck_assert_contains(rig_message(&rig, GEMU_RULE_ADDRESS_HOLD), "lower E before changing CS1");
}

START_TEST(an_unanswered_address_is_a_transfer)
{
    driver_open_named("SSD1306-128x64", GEMU_BUS_I2C);
    rig_i2c_start(&rig);
    rig_i2c_bits(&rig, 0x78 << 1 | 1, 9);
    rig_i2c_stop(&rig);
    ck_assert_contains(rig_message(&rig, GEMU_RULE_NO_TRAFFIC), "3Ch, but nothing acknowledged");
}

/* 400 kHz, low for 1.125 us of the 1.3 us that the SH1106 needs: 400 x 1.125 / 1.3 is 346 kHz. */
START_TEST(an_estimated_interval_only_warns)
{
    driver_open_named("SH1106-128x64", GEMU_BUS_I2C);
    gemu_machine_set_estimated(&rig.machine, (uint32_t)_i << GEMU_LIMIT_LOW_WIDTH);
    write_command(&rig, 0xAE);
    gemu_measure(&rig.machine.judge, GEMU_LIMIT_CYCLE, 0, 2500 * GEMU_NS, GEMU_PIN_SCL);
    gemu_measure(&rig.machine.judge, GEMU_LIMIT_LOW_WIDTH, 0, 1125 * GEMU_NS, GEMU_PIN_SCL);
    ck_assert_int_eq(rig_verdict(&rig)->passed, _i);
    const char *message = rig_message(&rig, GEMU_RULE_LOW_WIDTH);
    ck_assert_int_eq(strstr(message, "estimate") != NULL, _i);
    ck_assert_contains(message, "I2C clock to 340 kHz or less");
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_picture_may_look_like_commands, 0, driver_boards());
    tcase_add_loop_test(tests, a_sprite_may_move_and_a_picture_may_blink, 0, driver_boards());
    tcase_add_loop_test(tests, a_stray_byte_in_reset_loses_nothing, 0, driver_boards());
    tcase_add_loop_test(tests, display_on_in_reset_is_lost, 0, driver_boards());
    tcase_add_loop_test(tests, ram_outlasts_a_reset_on_chips_that_keep_it, 0, driver_boards());
    tcase_add_loop_test(tests, a_capture_may_end_in_its_first_frame, 0, driver_boards());
    tcase_add_test(tests, an_update_may_be_31_bytes_wide);
    tcase_add_test(tests, an_initialisation_can_be_cut_short_too);
    tcase_add_test(tests, frames_need_no_address_and_may_start_anywhere);
    tcase_add_test(tests, a_capture_may_end_halfway_round_a_window);
    tcase_add_test(tests, a_bias_must_be_set_even_for_an_unknown_glass);
    tcase_add_test(tests, a_contrast_command_as_data_displaces_the_frame);
    tcase_add_test(tests, the_multiplex_may_change_after_drawing);
    tcase_add_test(tests, another_bias_is_legal_at_its_own_voltage);
    tcase_add_test(tests, a_software_reset_undoes_the_set_up_too);
    tcase_add_test(tests, a_program_may_set_up_less_than_its_boot_loader);
    tcase_add_test(tests, the_status_may_be_watched_and_a_reset_waited_out);
    tcase_add_test(tests, fixes_name_their_bytes);
    tcase_add_test(tests, an_enable_left_high_is_not_cured_by_waiting);
    tcase_add_test(tests, an_unanswered_address_is_a_transfer);
    tcase_add_loop_test(tests, an_estimated_interval_only_warns, 0, 2);
}
