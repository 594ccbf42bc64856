/* The ADC's regular channels: single, scanned and continuous, started by software or by a timer.
 * A `variant` of 1 is ADC3, which has other pins. Assumed: the reference is the supply, a pin that
 * nothing holds gives its digital level, and calibration takes no time. */
#include "traces/stm32/units/units.h"

enum {
    SR,
    CR1,
    CR2,
    SMPR1,
    SMPR2,
    SQR1 = 11,
    SQR3 = 13,
    DR = 19,
};

enum {
    EOC = 1 << 1,
    JEOC = 1 << 2,
    STRT = 1 << 4,
    EOCIE = 1 << 5,
    SCAN = 1 << 8,
    DISCEN = 1 << 11,
    AWDEN = 1 << 23,
    ADON = 1 << 0,
    CONT = 1 << 1,
    CALIBRATING = 3 << 2,
    DMA = 1 << 8,
    EOCS = 1 << 10,
    ALIGN = 1 << 11,
    F4_COMMON_CONTROL = 0x40012304,
};

typedef struct adc {
    gemu_stm32_unit unit;
    unsigned rank; /* in the sequence */
    unsigned left; /* conversions until it needs another trigger */
} adc;

/* By EXTSEL: the timer's number in hex, and its channel or 0 for its trigger output. */
static const char f1_triggers[] = "11 12 13 22 30 44 -- -- ";
static const char f4_triggers[] = "11 12 13 22 23 24 20 31 30 44 51 52 53 81 80 -- ";

static unsigned sequence_length(const gemu_stm32_unit *unit)
{
    return (unit->registers[CR1] & (SCAN | DISCEN)) != 0
               ? gemu_field(unit->registers[SQR1], 20, 4) + 1
               : 1;
}

static unsigned channel_of(const adc *self)
{
    return gemu_field(self->unit.registers[SQR3 - self->rank / 6], 5 * (self->rank % 6), 5);
}

static unsigned bits_of(const gemu_stm32_unit *unit)
{
    return unit->chip->is_f1 ? 12 : 12 - 2 * gemu_field(unit->registers[CR1], 24, 2);
}

static void convert(adc *self)
{
    /* An F1's have half a cycle more, which is counted with the bits. */
    static const uint16_t sampling[2][8] = {{3, 15, 28, 56, 84, 112, 144, 480},
                                            {2, 8, 14, 29, 42, 56, 72, 240}};
    gemu_stm32_unit *unit = &self->unit;
    gemu_stm32 *chip = unit->chip;
    const unsigned channel = channel_of(self) % 20;
    const uint32_t code = gemu_field(unit->registers[SMPR2 - channel / 10], 3 * (channel % 10), 3);
    const uint32_t prescaler =
        chip->is_f1 ? gemu_field(chip->rcc->registers[1], 14, 2)
                    : gemu_field(gemu_stm32_unit_at(chip, F4_COMMON_CONTROL)->registers[1], 16, 2);
    const gemu_cycle clock = (gemu_cycle)(2 * prescaler + 2) * gemu_stm32_bus_cycles(unit);
    unit->registers[SR] |= STRT;
    gemu_stm32_act_at(unit, chip->now + clock * (sampling[chip->is_f1][code] + bits_of(unit)));
}

static void start(adc *self)
{
    const uint32_t setup = self->unit.registers[CR1];
    if (self->unit.next == GEMU_NO_CYCLE) {
        self->left =
            (setup & DISCEN) != 0 ? gemu_field(setup, 13, 3) + 1 : sequence_length(&self->unit);
        convert(self);
    }
}

/* The inner channels give the datasheets' typical values at 25 degrees. */
static gemu_millivolts voltage_of(const adc *self)
{
    gemu_stm32 *chip = self->unit.chip;
    const gemu_inputs *inputs = &chip->board->inputs;
    const unsigned channel = channel_of(self);
    if (channel >= 16) {
        return channel == 17 ? (chip->is_f1 ? 1200 : 1210) : (chip->is_f1 ? 1430 : 760);
    }
    if (self->unit.row->variant == 1 && channel > 3 && (channel < 10 || channel > 13)) {
        gemu_stm32_unmodelled(chip, "ADC3's inputs on port F");
        return 0;
    }
    const size_t pad = channel < 8 ? channel : channel < 10 ? 16 + channel - 8 : 32 + channel - 10;
    return inputs->levels[pad] != GEMU_FLOATING ? inputs->levels[pad]
           : chip->pads[pad].high               ? inputs->supply
                                                : 0;
}

static void update(gemu_stm32_unit *unit)
{
    gemu_stm32_interrupt(unit, 0,
                         (unit->registers[SR] & EOC) != 0 && (unit->registers[CR1] & EOCIE) != 0);
}

static void act(gemu_stm32_unit *unit)
{
    adc *self = (adc *)unit;
    uint32_t *registers = unit->registers;
    const unsigned bits = bits_of(unit);
    const uint32_t code =
        ((uint32_t)voltage_of(self) << bits) / (uint32_t)unit->chip->board->inputs.supply;
    const unsigned shift = (registers[CR2] & ALIGN) == 0 ? 0 : bits == 6 ? 2 : 16 - bits;
    registers[DR] = (code >> bits != 0 ? code - 1 : code) << shift;
    self->rank = (self->rank + 1) % sequence_length(unit);
    const bool paused = --self->left == 0 || self->rank == 0;
    registers[SR] |= paused || (registers[CR2] & EOCS) != 0 ? EOC : 0U;
    gemu_stm32_request(unit, GEMU_STM32_RECEIVE, (registers[CR2] & DMA) != 0);
    update(unit);
    if (!paused) {
        convert(self);
    } else if ((registers[CR2] & CONT) != 0) {
        start(self);
    }
}

static bool awaits(const gemu_stm32_unit *unit, const char *timer, unsigned event)
{
    const uint32_t control = unit->registers[CR2];
    const bool is_f1 = unit->chip->is_f1;
    const char *chosen = is_f1 ? &f1_triggers[(size_t)3 * gemu_field(control, 17, 3)]
                               : &f4_triggers[(size_t)3 * gemu_field(control, 24, 4)];
    return (control & ADON) != 0 &&
           (is_f1 ? gemu_field(control, 20, 1) : gemu_field(control, 28, 2)) != 0 &&
           timer[3] == chosen[0] && timer[4] == '\0' && (unsigned)(chosen[1] - '0') == event;
}

bool gemu_stm32_adc_trigger(gemu_stm32 *chip, const char *timer, unsigned event, bool fire)
{
    bool awaited = false;
    for (size_t i = 0; i < chip->unit_count; i++) {
        gemu_stm32_unit *unit = chip->units[i];
        if (unit->row->kind == &gemu_stm32_adc && awaits(unit, timer, event)) {
            awaited = true;
            if (fire) {
                start((adc *)unit);
            }
        }
    }
    return awaited;
}

static void write_control(adc *self, uint32_t value)
{
    gemu_stm32_unit *unit = &self->unit;
    const bool is_f1 = unit->chip->is_f1;
    const uint32_t software_start = UINT32_C(1) << (is_f1 ? 22 : 30);
    const uint32_t injected_start = UINT32_C(1) << (is_f1 ? 21 : 22);
    const bool again = is_f1 && value == unit->registers[CR2]; /* ADON, set a second time */
    unit->registers[CR2] = value & ~(software_start | injected_start | CALIBRATING);
    if ((value & ADON) == 0) {
        self->rank = 0;
        gemu_stm32_act_at(unit, GEMU_NO_CYCLE);
    } else if ((value & injected_start) != 0) {
        gemu_stm32_unmodelled(unit->chip, "the ADC's injected channels");
        unit->registers[SR] |= JEOC;
    } else if (again || (value & software_start) != 0) {
        start(self);
    }
}

static void write_register(gemu_stm32_unit *unit, unsigned index, uint32_t value)
{
    if (index == CR2) {
        write_control((adc *)unit, value);
    } else if (index != DR) {
        unit->registers[index] = index == SR ? unit->registers[SR] & value : value;
    }
    if (index == CR1 && (value & AWDEN) != 0) {
        gemu_stm32_unmodelled(unit->chip, "the ADC's analogue watchdog");
    }
    update(unit);
}

static uint32_t read_register(gemu_stm32_unit *unit, unsigned index)
{
    if (index == DR && (unit->registers[SR] & EOC) != 0) {
        unit->registers[SR] &= ~(uint32_t)EOC;
        gemu_cortex_disturb(&unit->chip->core);
        update(unit);
    }
    return unit->registers[index];
}

const gemu_stm32_kind gemu_stm32_adc = {sizeof(adc),   "SR CR1 CR2",   NULL,
                                        read_register, write_register, .act = act};
