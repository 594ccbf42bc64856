/* The TWI unit as the only master.
 *
 * The period is 16 + 2 * TWBR * 4^TWPS cycles, and low is two cycles short of half of it. Only some
 * datasheets say so, in the notes to "Two-wire Serial Bus Requirements"; for the other AVRs it is
 * assumed. So it is that SDA changes in the middle of the low time, and that lines rise at once. */
#include <stdio.h>

#include "traces/avr/access.h"
#include "traces/avr/corrections/corrections.h"
#include "traces/avr/corrections/ports.h"
#include "traces/serial_edges.h"

enum {
    TWBR,
    TWSR,
    TWAR,
    TWDR,
    TWCR_TWINT = 0x80,
    TWCR_TWEA = 0x40,
    TWCR_TWSTA = 0x20,
    TWCR_TWSTO = 0x10,
    TWCR_TWWC = 0x08,
    TWCR_TWEN = 0x04,
    TWCR_TWIE = 0x01,
    TWSR_TWPS = 0x03,
    TWAR_AT_RESET = 0xFE,
};

enum {
    STATUS_START = 0x08,
    STATUS_REPEATED_START = 0x10,
    STATUS_WRITE_ADDRESS_SENT = 0x18,
    STATUS_DATA_SENT = 0x28,
    STATUS_READ_ADDRESS_SENT = 0x40,
    STATUS_DATA_RECEIVED = 0x50,
    STATUS_NOT_ACKNOWLEDGED = 0x08, /* added to each of the four above */
    STATUS_NONE = 0xF8,
};

typedef struct twi {
    gemu_avr_unit unit;
    uint8_t *registers, *control;
    gemu_avr_override sda_pad, scl_pad;
    gemu_i2c_shifter shifter;
    bool master;     /* between START and STOP */
    bool addressing; /* the next byte is the address */
    bool receiving;
    char rate_cure[96];
} twi;

static const gemu_diagnosis collision = {
    GEMU_RULE_LOST_BYTE,
    "{2h} was written to TWDR during a transfer, and was lost, at flash address {1h} in {name}",
    .cure = "wait for TWINT first",
};

static unsigned prescaler_shift(const twi *self)
{
    return 2U * (self->registers[TWSR] & TWSR_TWPS);
}

static unsigned low_time(const twi *self)
{
    return 8 + ((unsigned)self->registers[TWBR] << prescaler_shift(self)) - 2;
}

static unsigned high_time(const twi *self)
{
    return low_time(self) + 4;
}

static void set_status(twi *self, unsigned code)
{
    self->registers[TWSR] = (uint8_t)(code | (self->registers[TWSR] & TWSR_TWPS));
}

static void drive_pads(twi *self)
{
    const bool on = (*self->control & TWCR_TWEN) != 0;
    const unsigned how = GEMU_PAD_OUTPUT | GEMU_PAD_OPEN_DRAIN;
    gemu_avr_override_pad(self->unit.chip, &self->scl_pad,
                          on ? how | gemu_avr_pad_level(self->shifter.scl) : GEMU_PAD_FREE);
    gemu_avr_override_pad(self->unit.chip, &self->sda_pad,
                          on ? how | gemu_avr_pad_level(self->shifter.sda) : GEMU_PAD_FREE);
}

static void plan_step(twi *self)
{
    const gemu_i2c_step next = self->shifter.next;
    const unsigned cycles = next == GEMU_I2C_SET_DATA      ? low_time(self) / 2
                            : next == GEMU_I2C_RAISE_CLOCK ? (low_time(self) + 1) / 2
                                                           : high_time(self);
    gemu_avr_plan(&self->unit, self->unit.chip->now + cycles);
}

static bool clocks_module(const twi *self)
{
    const gemu_avr *chip = self->unit.chip;
    return chip->board->link.source.settings.bus == GEMU_BUS_I2C &&
           gemu_avr_pad_pins(chip, self->scl_pad.pad) == GEMU_PIN_SCL;
}

/* The module's finding cannot know what set the low time. */
static void check_rate(twi *self)
{
    gemu_avr *chip = self->unit.chip;
    gemu_machine *machine = chip->board->link.source.receiver->machine;
    if (!clocks_module(self)) {
        return;
    }
    if (!chip->device->states_twi_low_time) {
        gemu_machine_set_estimated(machine, 1U << GEMU_LIMIT_LOW_WIDTH);
    }
    const gemu_time limit = machine->module->buses[GEMU_BUS_I2C].limits[GEMU_LIMIT_LOW_WIDTH].value;
    const unsigned needed =
        limit > 0 ? (unsigned)(gemu_avr_cycle_after(chip, limit) - chip->now) : 0;
    if (low_time(self) < needed) {
        const unsigned shift = prescaler_shift(self);
        const unsigned twbr = self->registers[TWBR] + ((needed - low_time(self) - 1) >> shift) + 1;
        snprintf(self->rate_cure, sizeof self->rate_cure,
                 "set TWBR to %u or more, for a bit rate of at most %u kHz", twbr,
                 (chip->avr->frequency >> chip->clock.shift) / (16 + (2 * twbr << shift)) / 1000);
        gemu_board_remark(chip->board, gemu_avr_now(chip),
                          "the TWI unit's low time was too short for the module", self->rate_cure);
    }
}

/* Does what TWCR asks for, now that TWINT is clear. */
static void begin_job(twi *self)
{
    if (!self->master) {
        *self->control &= (uint8_t)~TWCR_TWSTO;
    }
    if ((*self->control & TWCR_TWSTO) != 0) {
        gemu_i2c_begin(&self->shifter, GEMU_I2C_MAKE_STOP);
    } else if ((*self->control & TWCR_TWSTA) != 0) {
        gemu_i2c_begin(&self->shifter, GEMU_I2C_MAKE_START);
        check_rate(self);
    } else if (self->master && self->receiving) {
        gemu_i2c_begin_receiving(&self->shifter, (*self->control & TWCR_TWEA) != 0);
    } else if (self->master) {
        gemu_i2c_begin_sending(&self->shifter, self->registers[TWDR]);
    } else {
        return;
    }
    plan_step(self);
}

/* SCL stays low until the program has answered. */
static void end_job(twi *self, unsigned code)
{
    set_status(self, code);
    gemu_avr_set_flag(self->unit.chip, self->unit.chip->device->twi.vector, true);
}

static void end_byte(twi *self)
{
    unsigned code = self->receiving ? STATUS_DATA_RECEIVED : STATUS_DATA_SENT;
    if (self->addressing) {
        self->addressing = false;
        self->receiving = (self->shifter.sent & 2) != 0;
        code = self->receiving ? STATUS_READ_ADDRESS_SENT : STATUS_WRITE_ADDRESS_SENT;
    }
    self->registers[TWDR] = (uint8_t)(self->shifter.got >> 1);
    end_job(self, code + ((self->shifter.got & 1) != 0 ? STATUS_NOT_ACKNOWLEDGED : 0));
}

/* With nothing on the lines, they are taken to have their pull-ups all the same. */
static void step(gemu_avr_unit *unit)
{
    twi *self = (twi *)unit;
    gemu_i2c_shifter *shifter = &self->shifter;
    const gemu_avr_pad sda = self->sda_pad.pad;
    gemu_i2c_take_step(shifter, gemu_i2c_listens(shifter) &&
                                    !gemu_avr_pad_floats(unit->chip, sda) &&
                                    !gemu_avr_sample_pad(unit->chip, sda));
    if (shifter->next != GEMU_I2C_JOB_DONE) {
        plan_step(self);
    } else if (shifter->job == GEMU_I2C_CLOCK_BYTE) {
        end_byte(self);
    } else if (shifter->job == GEMU_I2C_MAKE_START) {
        end_job(self, self->master ? STATUS_REPEATED_START : STATUS_START);
        self->receiving = false;
        self->master = self->addressing = true;
    } else {
        self->master = false;
        begin_job(self);
    }
    drive_pads(self);
}

static void switch_off(twi *self)
{
    self->master = self->addressing = self->receiving = false;
    self->shifter.scl = self->shifter.sda = true;
    gemu_avr_plan(&self->unit, GEMU_AVR_NEVER);
}

static void write_control(twi *self)
{
    gemu_avr *chip = self->unit.chip;
    const unsigned control = *self->control;
    if ((control & TWCR_TWEN) == 0) {
        switch_off(self);
    } else if ((control & TWCR_TWEA) != 0 && self->registers[TWAR] != TWAR_AT_RESET &&
               self->registers[TWAR] != 0) {
        gemu_avr_unmodelled(chip, "the TWI unit as a slave");
    }
    if ((control & TWCR_TWINT) == 0) {
        set_status(self, STATUS_NONE);
        if ((control & TWCR_TWEN) != 0 && self->unit.next == GEMU_AVR_NEVER &&
            !gemu_avr_is_set(chip, chip->device->twi.power)) {
            begin_job(self);
        }
    }
    drive_pads(self);
}

/* Much code writes TWDR while the unit is idle or stopping, and loses nothing by it. */
static void write_data(twi *self, uint8_t value, uint8_t before)
{
    gemu_avr *chip = self->unit.chip;
    if ((*self->control & TWCR_TWINT) != 0) {
        *self->control &= (uint8_t)~TWCR_TWWC;
        return;
    }
    self->registers[TWDR] = before;
    *self->control |= TWCR_TWWC;
    if (self->unit.next != GEMU_AVR_NEVER && self->shifter.job == GEMU_I2C_CLOCK_BYTE) {
        gemu_board_flag(chip->board, &collision, gemu_avr_now(chip), chip->cause.address, NULL,
                        value);
    }
}

static void write(gemu_avr_unit *unit, unsigned address, uint8_t value, uint8_t before)
{
    twi *self = (twi *)unit;
    const uint8_t *target = &unit->chip->data[address];
    if (target == self->control) {
        write_control(self);
    } else if (target == &self->registers[TWDR]) {
        write_data(self, value, before);
    }
}

static void reset(gemu_avr_unit *unit)
{
    twi *self = (twi *)unit;
    self->sda_pad.how = self->scl_pad.how = GEMU_PAD_FREE;
    self->registers[TWAR] = TWAR_AT_RESET;
    self->registers[TWDR] = UINT8_MAX;
    set_status(self, STATUS_NONE);
    switch_off(self);
}

bool gemu_avr_add_twi(gemu_avr *chip)
{
    static const gemu_avr_unit_kind kind = {reset, step, .write = write};
    const gemu_avr_serial_layout *layout = &chip->device->twi;
    twi *self = layout->vector != 0 ? gemu_avr_add_unit(chip, &kind, sizeof *self) : NULL;
    if (self == NULL) {
        return layout->vector == 0;
    }
    self->registers = &chip->data[layout->first];
    self->control = &chip->data[layout->control];
    self->sda_pad.pad = gemu_avr_pad_in(chip->device, layout->pads, 0);
    self->scl_pad.pad = gemu_avr_pad_in(chip->device, layout->pads, 1);
    gemu_avr_add_vector(&self->unit,
                        (gemu_avr_vector){layout->vector,
                                          {layout->control, TWCR_TWIE},
                                          {layout->control, TWCR_TWINT}},
                        true);
    chip->registers[layout->control].flags = TWCR_TWINT;
    chip->registers[layout->control].read_only = TWCR_TWWC;
    chip->registers[layout->first + TWSR].read_only = (uint8_t)~TWSR_TWPS;
    gemu_avr_watch_writes(&self->unit, layout->control);
    gemu_avr_watch_writes(&self->unit, layout->first + TWSR);
    gemu_avr_watch_writes(&self->unit, layout->first + TWDR);
    return true;
}
