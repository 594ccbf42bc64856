/* Units that are not simulated. Each keeps what is written, and answers as ready so that start-up
 * code gets past it. The firmware relies on one when it touches a register that would do work. */
#include "emu/array.h"
#include "traces/stm32/units/units.h"

/* A register reads with some bits forced, and others copied from a register. */
typedef struct answer {
    uint16_t offset;
    uint32_t zeros, ones;
    uint16_t source;
    uint8_t shift; /* to the right */
    uint32_t copied;
} answer;

/* The access that shows reliance: a read, or if there are `bits` a write that sets one. */
typedef struct use {
    uint16_t offset;
    uint32_t bits;
} use;

typedef struct stand_in {
    const char *what; /* NULL if nothing of it can matter to a display */
    use use;
    answer answers[3];
} stand_in;

/* clang-format off */
static const stand_in stand_ins[] = {
    [GEMU_STAND_IN_POWER] = {.answers = {{0x04, 0, 0x4008, 0x00, 0, 0x30000}}},
    [GEMU_STAND_IN_CALENDAR] = {"a running calendar in the RTC", {0x00, 0},
                                {{0x0C, 0x1FF48, 0x27, 0x0C, 1, 0x40}}},
    [GEMU_STAND_IN_WINDOW_WATCHDOG] = {"the window watchdog", .use = {0x00, 0x80}},
    [GEMU_STAND_IN_CAN] = {"CAN", {0x14, UINT32_MAX},
                           {{0x04, 0x1F, 0, 0x00, 0, 0x3}, {0x08, 0xFFFFFFFF, .ones = 0x1C000000},
                            {0x0C, .zeros = 0x3F}}},
    [GEMU_STAND_IN_USB] = {"USB", {0x40, 0xFF00}, {{0x44, .zeros = 0xFFFF}}},
    [GEMU_STAND_IN_USB_OTG] = {"USB", {0x08, 0x1},
                               {{0x10, 0x3F, .ones = 0x80000000}, {0x14, UINT32_MAX, 0, 0x0C, 29, 0x1}}},
    [GEMU_STAND_IN_SDIO] = {"an SD card", {0x0C, 0x400}, {{0x34, .ones = 0x84}}},
    [GEMU_STAND_IN_CRC] = {"the CRC unit", {0x00, 0}, {{0x08, .zeros = 0x1}}},
    [GEMU_STAND_IN_RANDOM] = {"the random number generator", {0x08, 0}, {{0x04, .ones = 0x1}}},
    [GEMU_STAND_IN_ETHERNET] = {"Ethernet", {0x10, 0x1}, {{0x10, .zeros = 0x1}}},
    [GEMU_STAND_IN_CAMERA] = {"the camera interface", .use = {0x00, 0x1}},
    [GEMU_STAND_IN_I2S] = {"I2S", .use = {0x1C, 0x400}},
    [GEMU_STAND_IN_AUDIO] = {"the serial audio interface", .use = {0x04, 0x10000}},
    [GEMU_STAND_IN_FAST_I2C] = {"FMPI2C", .use = {0x00, 0x1}},
    [GEMU_STAND_IN_TFT] = {"the TFT controller", .use = {0x18, 0x1}},
    [GEMU_STAND_IN_GRAPHICS] = {"DMA2D", {0x00, 0x1}, {{0x00, .zeros = 0x1}, {0x04, .ones = 0x2}}},
    [GEMU_STAND_IN_EXTERNAL_BUS] = {"the external memory bus", .use = {0x00, 0x1}},
    [GEMU_STAND_IN_DEBUG] = {.what = NULL},
};
/* clang-format on */

static uint32_t read_register(gemu_stm32_unit *unit, unsigned index)
{
    const stand_in *self = &stand_ins[unit->row->variant];
    uint32_t value = unit->registers[index];
    if (self->what != NULL && self->use.bits == 0 && 4 * index == self->use.offset) {
        gemu_stm32_unmodelled(unit->chip, self->what);
    }
    for (const answer *each = self->answers; each < self->answers + GEMU_COUNT(self->answers);
         each++) {
        if (4 * index == each->offset) {
            value = (value & ~each->zeros) | each->ones |
                    (unit->registers[each->source / 4] >> each->shift & each->copied);
        }
    }
    return value;
}

static void write_register(gemu_stm32_unit *unit, unsigned index, uint32_t value)
{
    const stand_in *self = &stand_ins[unit->row->variant];
    unit->registers[index] = value;
    if (4 * index == self->use.offset && (value & self->use.bits) != 0) {
        gemu_stm32_unmodelled(unit->chip, self->what);
    }
}

static void reset(gemu_stm32_unit *unit)
{
    unit->registers[0] =
        unit->row->variant == GEMU_STAND_IN_DEBUG ? unit->chip->part->device_id : 0;
}

const char *gemu_stm32_stand_in_for(const gemu_stm32_unit *unit)
{
    return unit->row->kind == &gemu_stm32_stand_in ? stand_ins[unit->row->variant].what : NULL;
}

const gemu_stm32_kind gemu_stm32_stand_in = {
    .reset = reset, .read = read_register, .write = write_register};
