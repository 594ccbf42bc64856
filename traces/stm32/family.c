#include "traces/stm32/family.h"

#include <elf.h>
#include <stdio.h>
#include <stdlib.h>

#include "traces/stm32/units/units.h"

enum {
    KILOBYTE = 1024,
    COUPLED_RAM = 0x10000000,
    SYSTEM_MEMORY = 0x1FFF0000,
    F4_CALIBRATION = 0x1FFF7A2A,
    RAM = 0x20000000,
    TABLE_ALIGNMENT = 0x200,
};

static void reset(gemu_stm32 *chip)
{
    for (size_t i = 0; i < chip->unit_count; i++) {
        gemu_stm32_reset_unit(chip->units[i]);
    }
    gemu_cortex_reset(&chip->core, chip->vector_table);
}

static void connect(gemu_mcu *mcu)
{
    gemu_stm32 *chip = (gemu_stm32 *)mcu;
    gemu_stm32_pads_connect(chip);
    reset(chip);
}

static void run(gemu_mcu *mcu, gemu_time time)
{
    gemu_stm32 *chip = (gemu_stm32 *)mcu;
    gemu_cortex *core = &chip->core;
    chip->until = time;
    for (;;) {
        core->until = gemu_stm32_cycle_at(chip, time);
        gemu_cortex_run(core);
        if (core->state != GEMU_CORTEX_WANTS_RESET) {
            break;
        }
        gemu_stm32_run_units(chip, core->now);
        gemu_stm32_remark(chip, "the firmware started again",
                          "look for an expired watchdog, or a call of NVIC_SystemReset");
        reset(chip);
    }
    const gemu_cortex_state state = core->state;
    gemu_stm32_run_units(chip, core->now > core->until ? core->now : core->until);
    core->state = state == GEMU_CORTEX_FAULTED ? state : core->state; /* whatever a watchdog says */
    (void)gemu_link_wait_until(&chip->board->link, time);
    gemu_stm32_tell_state(chip);
}

static void follow_inputs(gemu_mcu *mcu)
{
    gemu_stm32 *chip = (gemu_stm32 *)mcu;
    gemu_cortex_disturb(&chip->core);
    gemu_stm32_pads_refresh(chip);
}

static void finish(gemu_mcu *mcu)
{
    gemu_stm32 *chip = (gemu_stm32 *)mcu;
    for (size_t i = 0; i < GEMU_STM32_PADS; i++) {
        const gemu_stm32_pad *pad = &chip->pads[i];
        if (pad->wired != 0 && pad->setup.mode != GEMU_STM32_INPUT &&
            gemu_stm32_pad_serves_debugger(chip, i)) {
            gemu_board_remark(chip->board, chip->board->end,
                              "a pin of the display still belonged to the debug port",
                              "PA15, PB3 and PB4 are JTAG's until SWJ_CFG in AFIO_MAPR frees them");
        }
    }
    if (chip->seeks_i2c_unit &&
        chip->board->link.source.wiring.channel[gemu_first_bit(GEMU_PIN_SCL)] >= GEMU_STM32_PADS) {
        gemu_board_remark(chip->board, chip->board->end, "no I2C unit had reached its pins",
                          "if the firmware bangs the bits, name them with --pin SCL= and SDA=");
    }
}

static void close_chip(gemu_mcu *mcu)
{
    gemu_stm32 *chip = (gemu_stm32 *)mcu;
    gemu_cortex_close(&chip->core);
    for (size_t i = 0; i < chip->unit_count; i++) {
        free(chip->units[i]);
    }
    free(chip->flash);
    free(chip->ram);
    free(chip->coupled_ram);
    free(chip);
}

/* ST's start-up files are named for their part, and an ELF file keeps that name. */
static const char *part_named_in(const gemu_image *image)
{
    static const char prefix[] = "startup_";
    static const char wanted[] = "startup_stm32";
    size_t size = 0;
    const uint8_t *names = gemu_image_section(image, ".strtab", &size);
    const char *found = names != NULL && size > 0 && names[size - 1] == '\0'
                            ? memmem(names, size, wanted, strlen(wanted))
                            : NULL;
    return found != NULL ? found + strlen(prefix) : NULL;
}

static bool choose_part(gemu_stm32 *chip, gemu_error *error)
{
    const gemu_board *board = chip->board;
    const char *given = board->options.mcu;
    const char *name = given != NULL ? given : part_named_in(&board->firmware);
    if (name == NULL) {
        return gemu_fail(error, "%s does not name its MCU; add --board bluepill or --mcu stm32f103",
                         board->firmware.path);
    }
    if (board->options.eeprom != NULL) {
        return gemu_fail(error, "an STM32F1 or F4 has no EEPROM; leave out --eeprom");
    }
    snprintf(chip->name, sizeof chip->name, "%.*s",
             (int)(given != NULL ? strlen(name) : strcspn(name, "._")), name);
    chip->part = gemu_stm32_part_named(chip->name, error);
    chip->is_f1 = chip->part != NULL && chip->part->series->is_f1;
    return chip->part != NULL;
}

/* A program that is linked to follow a boot loader starts as if that had run. */
static bool find_vector_table(gemu_stm32 *chip, uint32_t size, gemu_error *error)
{
    for (uint32_t offset = 0; offset < size; offset += TABLE_ALIGNMENT) {
        uint32_t table[2];
        memcpy(table, chip->flash + offset, sizeof table);
        const uint32_t start = table[1] & ~(uint32_t)GEMU_STM32_FLASH;
        if ((table[0] >> 24 == RAM >> 24 || table[0] >> 24 == COUPLED_RAM >> 24) &&
            start % 2 == 1 && start < size) {
            chip->vector_table = offset > 0 ? GEMU_STM32_FLASH + offset : 0;
            return true;
        }
    }
    return gemu_fail(error,
                     "%s has no vector table in the flash of the %s, at 8000000h; check --mcu and "
                     "the linker script",
                     chip->board->firmware.path, chip->name);
}

static bool load_flash(gemu_stm32 *chip, uint32_t size, gemu_error *error)
{
    const gemu_image *image = &chip->board->firmware;
    gemu_memory flash = {"flash",          chip->name,  GEMU_STM32_FLASH,
                         GEMU_STM32_FLASH, chip->flash, size};
    gemu_memory alias = flash;
    alias.origin = 0;
    memset(chip->flash, 0xFF, size);
    return gemu_image_load(image, alias, error) && gemu_image_load(image, flash, error) &&
           find_vector_table(chip, size, error);
}

static bool add_memories(gemu_stm32 *chip, gemu_error *error)
{
    const gemu_stm32_part *part = chip->part;
    gemu_cortex *core = &chip->core;
    const uint32_t flash = part->flash_kilobytes * KILOBYTE;
    const uint32_t ram = part->ram_kilobytes * KILOBYTE;
    const uint32_t coupled = part->coupled_kilobytes * KILOBYTE;
    chip->flash = malloc(flash);
    chip->ram = calloc(1, ram);
    chip->coupled_ram = calloc(1, coupled + 1);
    if (chip->flash == NULL || chip->ram == NULL || chip->coupled_ram == NULL) {
        return gemu_fail(error, "out of memory");
    }
    const uint16_t kilobytes = (uint16_t)part->flash_kilobytes;
    memset(chip->system_memory, 0xFF, sizeof chip->system_memory);
    memcpy(&chip->system_memory[part->series->flash_size_address - SYSTEM_MEMORY], &kilobytes,
           sizeof kilobytes);
    if (!chip->is_f1) {
        /* Assumed: the datasheet's typical 1.21 V, and 0.76 V at 25 degrees with 2.5 mV for each
         * more. These are the ADC's codes at 3.3 V for the reference, and for 30 and 110 degrees.
         */
        static const uint16_t codes[] = {1501, 958, 1206};
        memcpy(&chip->system_memory[F4_CALIBRATION - SYSTEM_MEMORY], codes, sizeof codes);
    }
    return load_flash(chip, flash, error) &&
           ((gemu_cortex_add_memory(core, RAM, ram, chip->ram, true) &&
             gemu_cortex_add_memory(core, GEMU_STM32_FLASH, flash, chip->flash, false) &&
             gemu_cortex_add_memory(core, 0, flash, chip->flash, false) &&
             gemu_cortex_add_memory(core, SYSTEM_MEMORY, sizeof chip->system_memory,
                                    chip->system_memory, false) &&
             (coupled == 0 ||
              gemu_cortex_add_memory(core, COUPLED_RAM, coupled, chip->coupled_ram, true)) &&
             gemu_cortex_add_units(core, 0x40000000, 0x80000) &&
             gemu_cortex_add_units(core, 0x50000000, 0x80000) &&
             gemu_cortex_add_units(core, 0x60000000, 0x40001000)) ||
            gemu_fail(error, "Unicorn cannot map the memory of the %s", chip->name));
}

static bool add_units(gemu_stm32 *chip, gemu_error *error)
{
    const gemu_stm32_series *series = chip->part->series;
    for (const gemu_stm32_row *row = series->rows; row < series->rows + series->row_count; row++) {
        if (!gemu_stm32_part_has(chip->part, row->name)) {
            continue;
        }
        const gemu_stm32_kind *kind = row->kind;
        gemu_stm32_unit *unit =
            gemu_allocate(1, kind->size != 0 ? kind->size : sizeof *unit, error);
        if (unit == NULL) {
            return false;
        }
        chip->units[chip->unit_count++] = unit;
        unit->row = row;
        unit->chip = chip;
        unit->next = unit->due = GEMU_NO_CYCLE;
        gemu_stm32_route_unit(unit);
        chip->rcc = row == series->rows ? unit : chip->rcc;
        chip->flash_unit = kind == &gemu_stm32_flash ? unit : chip->flash_unit;
        chip->exti = kind == &gemu_stm32_exti ? unit : chip->exti;
        chip->afio = kind == &gemu_stm32_afio ? unit : chip->afio;
        if (kind == &gemu_stm32_dma) {
            chip->dma[row->variant] = unit;
        }
    }
    return true;
}

static bool build(gemu_stm32 *chip, gemu_error *error)
{
    gemu_board *board = chip->board;
    const gemu_stm32_series *series = chip->part->series;
    gemu_cortex *core = &chip->core;
    chip->clock = (gemu_stm32_clock){series->internal_hertz, .divisor = 1};
    chip->mcu.pins = gemu_stm32_channels(chip);
    core->chip = &gemu_stm32_around_core;
    core->has_fpu = !series->is_f1;
    core->speed = (gemu_cortex_speed){board->options.slow, .line_bytes = series->flash_line};
    core->calls = board->options.slow ? NULL : &board->calls;
    return gemu_cortex_open(core, error) && add_memories(chip, error) && add_units(chip, error);
}

static gemu_mcu *open_chip(gemu_board *board, gemu_error *error)
{
    gemu_stm32 *chip = gemu_allocate(1, sizeof *chip, error);
    if (chip == NULL) {
        return NULL;
    }
    chip->mcu = (gemu_mcu){.since = GEMU_NEVER,
                           .connect = connect,
                           .run = run,
                           .follow_inputs = follow_inputs,
                           .finish = finish,
                           .close = close_chip};
    chip->board = board;
    if (!choose_part(chip, error) || !build(chip, error)) {
        close_chip(&chip->mcu);
        return NULL;
    }
    return &chip->mcu;
}

const gemu_mcu_family gemu_stm32_family = {EM_ARM, 3300, open_chip, .has_bounds = true};
