/* I2C, as a master. SCL's high and low times follow from CCR, and it stays low while the firmware
 * has a flag to serve. Assumed: lines rise at once, SDA moves in the middle of the low time, a
 * START or STOP takes a high time, and the bus is then free for a low time. */
#include <stdio.h>

#include "traces/serial_edges.h"
#include "traces/stm32/units/units.h"

enum {
    CR1,
    CR2,
    DR = 4,
    SR1,
    SR2,
    CCR,
};

enum {
    SCL,
    SDA,
};

enum {
    PE = 1 << 0,
    START = 1 << 8,
    STOP = 1 << 9,
    ACK = 1 << 10,
    POS = 1 << 11,
    SWRST = 1 << 15,

    ITERREN = 1 << 8,
    ITEVTEN = 1 << 9,
    ITBUFEN = 1 << 10,
    DMAEN = 1 << 11,
    LAST = 1 << 12,

    SB = 1 << 0,
    ADDR = 1 << 1,
    BTF = 1 << 2,
    RXNE = 1 << 6,
    TXE = 1 << 7,
    AF = 1 << 10,

    MSL = 1 << 0,
    BUSY = 1 << 1,
    TRA = 1 << 2,

    DUTY = 1 << 14,
    FAST = 1 << 15,
    ACK_BIT = 8,
    FIRST_ADDRESS = 8,
    ASSUMED_LIMITS = 1 << GEMU_LIMIT_START_HOLD | 1 << GEMU_LIMIT_START_SETUP |
                     1 << GEMU_LIMIT_STOP_SETUP | 1 << GEMU_LIMIT_BUS_FREE |
                     1 << GEMU_LIMIT_DATA_SETUP | 1 << GEMU_LIMIT_DATA_HOLD,
};

typedef enum job {
    NO_JOB,
    STARTING,
    STOPPING,
    ADDRESSING,
    SENDING,
    RECEIVING,
} job;

typedef struct i2c {
    gemu_stm32_unit unit;
    job job, job_before;
    gemu_i2c_shifter edges;
    uint8_t data, shifter;
    bool data_waits;    /* in DR, to be sent */
    bool shifter_waits; /* received, with DR still full */
    bool addressed;     /* and acknowledged, with no refusal since */
    bool earlier_ack;   /* ACK as the last byte ended, which counts with POS */
    uint32_t seen;      /* SR1, as it was last read */
    unsigned last_address;
    bool scans; /* the bus, so that silence is expected */
    gemu_cycle free_at;
    gemu_i2c_lines others;
} i2c;

static const gemu_diagnosis overwritten =
    GEMU_STM32_LOST_BYTE("{name}_DR was written while TXE was clear, and the byte in it was lost",
                         "wait for TXE before each write");
static const gemu_diagnosis cut_off =
    GEMU_STM32_LOST_BYTE("{name} made a START or STOP with a byte still in DR, which was lost",
                         "wait for TXE or BTF after the last byte");

static gemu_cycle clock_time(const gemu_stm32_unit *unit, bool high)
{
    const uint32_t setup = unit->registers[CCR];
    const uint32_t count = gemu_field(setup, 0, 12);
    const unsigned shares = (setup & FAST) == 0   ? 1
                            : (setup & DUTY) != 0 ? (high ? 9 : 16)
                                                  : 2 - high;
    return (gemu_cycle)(count > 0 ? count : 1) * shares * gemu_stm32_bus_cycles(unit);
}

static void update(i2c *self)
{
    gemu_stm32_unit *unit = &self->unit;
    const uint32_t status = unit->registers[SR1];
    const uint32_t enables = unit->registers[CR2];
    const uint32_t events = SB | ADDR | BTF | ((enables & ITBUFEN) != 0 ? TXE | RXNE : 0U);
    const bool by_dma = (enables & DMAEN) != 0;
    gemu_stm32_interrupt(unit, 0, (enables & ITEVTEN) != 0 && (status & events) != 0);
    gemu_stm32_interrupt(unit, 1, (enables & ITERREN) != 0 && (status & AF) != 0);
    gemu_stm32_request(unit, GEMU_STM32_SEND, by_dma && (status & (TXE | ADDR)) == TXE);
    gemu_stm32_request(unit, GEMU_STM32_RECEIVE, by_dma && (status & RXNE) != 0);
}

static void set_lines(i2c *self)
{
    gemu_stm32_unit *unit = &self->unit;
    const gemu_stm32_drive high =
        (unit->registers[CR1] & PE) != 0 ? GEMU_STM32_RESERVED : GEMU_STM32_RELEASED;
    gemu_stm32_output(unit, SCL, self->edges.scl ? high : GEMU_STM32_LOW);
    gemu_stm32_output(unit, SDA, self->edges.sda ? high : GEMU_STM32_LOW);
    self->others.devices = &unit->chip->board->i2c_devices;
    gemu_i2c_lines_follow(&self->others, self->edges.scl, self->edges.sda);
}

static bool sda_is_high(i2c *self)
{
    const size_t pad = gemu_stm32_pad_of(&self->unit, SDA);
    gemu_stm32 *chip = self->unit.chip;
    const bool to_display = pad != GEMU_NO_CHANNEL && chip->pads[pad].wired != 0;
    return (!to_display || gemu_stm32_pads_read(chip, pad, 1) != 0) && !self->others.pulls_sda;
}

/* No flag changes before the job's last period ends. */
static void go_on(i2c *self, gemu_cycle delay)
{
    gemu_stm32_unit *unit = &self->unit;
    const gemu_i2c_step next = self->edges.next;
    const gemu_cycle at = unit->chip->now + delay;
    const gemu_cycle low = clock_time(unit, false);
    const gemu_cycle high = clock_time(unit, true);
    const gemu_cycle rest = next == GEMU_I2C_SET_DATA      ? low - low / 2 + high
                            : next == GEMU_I2C_RAISE_CLOCK ? high
                                                           : 0;
    const unsigned periods = self->job >= ADDRESSING ? ACK_BIT - self->edges.bits : 0;
    gemu_stm32_schedule(unit, at, at + rest + periods * (low + high));
}

static void begin(i2c *self, job next)
{
    self->job = self->job_before = next;
    if (next < ADDRESSING) {
        gemu_i2c_begin(&self->edges, next == STARTING ? GEMU_I2C_MAKE_START : GEMU_I2C_MAKE_STOP);
    } else if (next == RECEIVING) {
        gemu_i2c_begin_receiving(&self->edges, false);
    } else {
        gemu_i2c_begin_sending(&self->edges, self->shifter);
    }
    go_on(self, clock_time(&self->unit, false) / 2);
}

static void begin_condition(i2c *self, job next)
{
    if (self->data_waits && self->addressed) {
        gemu_stm32_flag(self->unit.chip, &cut_off, self->unit.row->name, 0);
    }
    self->data_waits = self->addressed = false;
    self->unit.registers[SR1] &= ~(uint32_t)(SB | TXE | (self->shifter_waits ? 0 : BTF));
    begin(self, next);
}

static void take_bus(i2c *self)
{
    gemu_stm32 *chip = self->unit.chip;
    const size_t scl = gemu_stm32_pad_of(&self->unit, SCL);
    const size_t sda = gemu_stm32_pad_of(&self->unit, SDA);
    if (chip->seeks_i2c_unit && scl != GEMU_NO_CHANNEL && sda != GEMU_NO_CHANNEL &&
        chip->pads[scl].wired == 0) {
        gemu_stm32_move_i2c_display(chip, scl, sda);
        self->free_at = chip->now + clock_time(&self->unit, false); /* after another unit's STOP */
    }
    if (scl != GEMU_NO_CHANNEL && chip->pads[scl].wired != 0) {
        gemu_machine_set_estimated(chip->board->link.source.receiver->machine, ASSUMED_LIMITS);
    }
    self->job = STARTING;
    self->edges = (gemu_i2c_shifter){true, true, GEMU_I2C_MAKE_START, .next = GEMU_I2C_END_HIGH};
    go_on(self, self->free_at > chip->now ? self->free_at - chip->now
                                          : gemu_stm32_bus_cycles(&self->unit));
}

/* Begins the next job, if the firmware has done its part. Assumed, as published drivers do: a
 * sender can stop with ADDR still set, and a receiver gets a byte even if STOP is set already. */
static void proceed(i2c *self)
{
    uint32_t *registers = self->unit.registers;
    const bool receives = self->addressed && (registers[SR2] & TRA) == 0;
    const bool stops = (registers[CR1] & STOP) != 0 && !receives;
    if (self->job != NO_JOB || (self->addressed && (registers[SR1] & ADDR) != 0 && !stops)) {
        return;
    }
    if ((registers[SR2] & MSL) == 0) {
        registers[CR1] &= ~(uint32_t)STOP;
        if ((registers[CR1] & (PE | START)) == (PE | START)) {
            take_bus(self);
        }
    } else if (receives && !self->shifter_waits &&
               (self->job_before == ADDRESSING || (registers[CR1] & (START | STOP)) == 0)) {
        begin(self, RECEIVING);
    } else if ((registers[CR1] & STOP) != 0) {
        begin_condition(self, STOPPING);
    } else if ((registers[CR1] & START) != 0 && (registers[SR1] & SB) == 0) {
        begin_condition(self, STARTING);
    } else if (self->addressed && self->data_waits) {
        self->shifter = self->data;
        self->data_waits = false;
        registers[SR1] |= TXE;
        begin(self, SENDING);
    }
}

static bool acknowledges(const i2c *self)
{
    const uint32_t *registers = self->unit.registers;
    if ((registers[CR2] & (DMAEN | LAST)) == (DMAEN | LAST) &&
        gemu_stm32_dma_left(&self->unit, GEMU_STM32_RECEIVE) == 1) {
        return false;
    }
    return (registers[CR1] & POS) != 0 ? self->earlier_ack : (registers[CR1] & ACK) != 0;
}

static void end_address(i2c *self, bool acknowledged)
{
    gemu_stm32 *chip = self->unit.chip;
    uint32_t *registers = self->unit.registers;
    const unsigned address = self->shifter >> 1;
    const bool is_display = chip->board->link.source.wiring.bus == GEMU_BUS_I2C &&
                            address == chip->board->link.source.settings.i2c_address;
    const bool writes = (self->shifter & 1) == 0;
    const bool scans = address < FIRST_ADDRESS || address == self->last_address + 1 ||
                       (address == self->last_address && self->scans);
    self->last_address = address;
    self->scans = scans;
    if (acknowledged) {
        chip->seeks_i2c_unit &= !is_display;
        registers[SR1] |= ADDR | (writes ? TXE : 0U);
        registers[SR2] |= writes ? TRA : 0U;
        return;
    }
    if (scans) {
        return;
    }
    char what[GEMU_NOTE_BYTES];
    char cure[GEMU_NOTE_BYTES];
    snprintf(what, sizeof what, "%s got no answer from address %02Xh", self->unit.row->name,
             address);
    snprintf(cure, sizeof cure, "if a device is there, add --i2c-device 0x%02X", address);
    gemu_stm32_remark(chip, what, is_display ? "check the display's pins" : cure);
}

static void end_byte(i2c *self, bool acknowledged)
{
    uint32_t *status = &self->unit.registers[SR1];
    self->earlier_ack = (self->unit.registers[CR1] & ACK) != 0;
    if (self->job == RECEIVING) {
        self->shifter = (uint8_t)(self->edges.got >> 1);
        self->shifter_waits = (*status & RXNE) != 0;
        self->data = self->shifter_waits ? self->data : self->shifter;
        *status |= self->shifter_waits ? BTF : RXNE;
        return;
    }
    self->addressed = acknowledged;
    *status |= acknowledged ? 0U : AF;
    if (self->job == ADDRESSING) {
        end_address(self, acknowledged);
    } else if (acknowledged && !self->data_waits) {
        *status |= BTF;
    }
}

static void end_job(i2c *self)
{
    uint32_t *registers = self->unit.registers;
    if (self->job == STARTING) {
        registers[CR1] &= ~(uint32_t)START;
        registers[SR1] |= SB;
        registers[SR2] = MSL | BUSY;
    } else if (self->job == STOPPING) {
        registers[SR2] = 0;
        registers[CR1] &= ~(uint32_t)STOP;
        self->free_at = self->unit.chip->now + clock_time(&self->unit, false);
    } else {
        end_byte(self, (self->edges.got & 1) == 0);
    }
    self->job = NO_JOB;
    proceed(self);
    update(self);
}

static void act(gemu_stm32_unit *unit)
{
    i2c *self = (i2c *)unit;
    gemu_i2c_shifter *edges = &self->edges;
    const gemu_cycle low = clock_time(unit, false);
    const gemu_cycle high = clock_time(unit, true);
    const gemu_cycle waits[] = {low / 2, low - low / 2, high, high};
    /* The firmware may clear ACK until its bit begins. */
    if (self->job == RECEIVING && edges->bits == ACK_BIT && edges->next == GEMU_I2C_SET_DATA) {
        const bool wants_more = acknowledges(self);
        edges->sent -= wants_more;
        /* Assumed: with DMA no byte follows a NACK, for ST's HAL sets STOP only in the next
         * interrupt. */
        self->addressed &= wants_more || (unit->registers[CR2] & DMAEN) == 0;
    }
    gemu_i2c_take_step(edges, gemu_i2c_listens(edges) && !sda_is_high(self));
    set_lines(self);
    unit->registers[SR2] |= edges->next == GEMU_I2C_END_START ? BUSY : 0U;
    if (edges->next == GEMU_I2C_JOB_DONE) {
        end_job(self);
    } else {
        go_on(self, waits[edges->next]);
    }
}

static void write_data(i2c *self, uint8_t value)
{
    uint32_t *status = &self->unit.registers[SR1];
    if ((*status & SB) != 0) {
        *status &= ~(uint32_t)(SB | ADDR | RXNE);
        self->shifter = value;
        self->data_waits = self->shifter_waits = false;
        begin(self, ADDRESSING);
        return;
    }
    if (self->data_waits && self->addressed) {
        gemu_stm32_flag(self->unit.chip, &overwritten, self->unit.row->name, 0);
    }
    *status &= ~(uint32_t)(TXE | BTF);
    self->data = value;
    /* ST's HAL writes a dummy to clear TXE while a repeated START is on its way. */
    self->data_waits |= (self->unit.registers[CR1] & START) == 0;
}

/* Assumed: clearing PE ends a transfer at once, unless its STOP is under way. */
static void write_control(i2c *self, uint32_t value)
{
    uint32_t *registers = self->unit.registers;
    registers[CR1] = value & ((value & PE) != 0 ? 0xFFFF : ~(uint32_t)(START | ACK | POS));
    if ((value & SWRST) != 0) {
        memset(&registers[CR2], 0, sizeof *registers * CCR);
    }
    if ((value & SWRST) != 0 || ((value & PE) == 0 && self->job != STOPPING)) {
        registers[SR1] = registers[SR2] = 0;
        self->job = NO_JOB;
        self->data_waits = self->shifter_waits = self->addressed = false;
        gemu_stm32_act_at(&self->unit, GEMU_NO_CYCLE);
        self->edges.scl = self->edges.sda = true;
    }
    set_lines(self);
}

static void write_register(gemu_stm32_unit *unit, unsigned index, uint32_t value)
{
    i2c *self = (i2c *)unit;
    if (index == CR1) {
        write_control(self, value);
    } else if (index == DR) {
        write_data(self, (uint8_t)value);
    } else if (index == SR1) {
        unit->registers[SR1] &= value | 0xFF;
    } else if (index != SR2) {
        unit->registers[index] = value & 0xFFFF;
    }
    proceed(self);
    update(self);
}

static uint32_t read_register(gemu_stm32_unit *unit, unsigned index)
{
    i2c *self = (i2c *)unit;
    uint32_t *status = &unit->registers[SR1];
    const uint32_t value = index == DR ? self->data : unit->registers[index];
    if (index == SR1) {
        self->seen = value;
        return value;
    }
    if (index == SR2 && (self->seen & *status & ADDR) != 0) {
        *status &= ~(uint32_t)ADDR;
        self->seen = 0;
    } else if (index == DR && (*status & (RXNE | BTF)) != 0) {
        *status &= ~(uint32_t)(self->shifter_waits ? BTF : RXNE | BTF);
        self->data = self->shifter_waits ? self->shifter : self->data;
        self->shifter_waits = false;
    } else {
        return value;
    }
    gemu_cortex_disturb(&unit->chip->core);
    proceed(self);
    update(self);
    return value;
}

static void reset(gemu_stm32_unit *unit)
{
    i2c *self = (i2c *)unit;
    self->edges.scl = self->edges.sda = true;
}

const gemu_stm32_kind gemu_stm32_i2c = {sizeof(i2c),    "CR1 CR2 OAR1 OAR2 DR SR1 SR2 CCR TRISE",
                                        reset,          read_register,
                                        write_register, .act = act};
