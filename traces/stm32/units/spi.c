/* SPI, as a master. TXE rises when a frame moves into the shift register, a whole frame before it
 * is out; RXNE at the last sampling edge; BSY falls half a period after that. */
#include "traces/serial_edges.h"
#include "traces/stm32/units/units.h"

enum {
    CR1,
    CR2,
    SR,
    DR,
    I2SCFGR = 7,
};

enum {
    SCK,
    MISO,
    MOSI,
    NSS,
};

enum {
    CPHA = 1 << 0,
    CPOL = 1 << 1,
    MSTR = 1 << 2,
    SPE = 1 << 6,
    LSBFIRST = 1 << 7,
    SSI = 1 << 8,
    SSM = 1 << 9,
    RXONLY = 1 << 10,
    DFF = 1 << 11,
    CRCNEXT = 1 << 12,
    BIDIOE = 1 << 14,
    BIDIMODE = 1 << 15,

    RXDMAEN = 1 << 0,
    TXDMAEN = 1 << 1,
    SSOE = 1 << 2,
    ERRIE = 1 << 5,
    RXNEIE = 1 << 6,
    TXEIE = 1 << 7,

    RXNE = 1 << 0,
    TXE = 1 << 1,
    MODF = 1 << 5,
    OVR = 1 << 6,
    BSY = 1 << 7,

    I2SE = 1 << 10,
    LOAD_DELAY = 2, /* cycles of its bus, from a write of DR to BSY */
};

typedef struct spi {
    gemu_stm32_unit unit;
    uint32_t waiting, sending, received;
    uint32_t format; /* CR1, as the frame began */
    unsigned step;   /* in half periods */
    bool clearing_overrun;
    gemu_code_site written_by, sent_by;
} spi;

static const gemu_diagnosis overwritten =
    GEMU_STM32_LOST_BYTE("{name}_DR was written while TXE was clear, and the byte in it was lost",
                         "wait for TXE before each write");

static bool is_running(const gemu_stm32_unit *unit)
{
    return (unit->registers[CR1] & (SPE | MSTR)) == (SPE | MSTR);
}

static void update(gemu_stm32_unit *unit)
{
    const uint32_t status = unit->registers[SR];
    const uint32_t enables = unit->registers[CR2];
    const bool empty = (status & TXE) != 0;
    const bool full = (status & RXNE) != 0;
    gemu_stm32_interrupt(unit, 0,
                         (empty && (enables & TXEIE) != 0) || (full && (enables & RXNEIE) != 0) ||
                             ((status & (OVR | MODF)) != 0 && (enables & ERRIE) != 0));
    gemu_stm32_request(unit, GEMU_STM32_SEND,
                       empty && (enables & TXDMAEN) != 0 && (unit->registers[I2SCFGR] & I2SE) == 0);
    gemu_stm32_request(unit, GEMU_STM32_RECEIVE, full && (enables & RXDMAEN) != 0);
}

/* Assumed: the pins are released while SPE is clear, and a frame under way is finished first. */
static void rest(gemu_stm32_unit *unit)
{
    const uint32_t control = unit->registers[CR1];
    const bool running = is_running(unit);
    const bool selects = running && (unit->registers[CR2] & SSOE) != 0 && (control & SSM) == 0;
    gemu_stm32_output(unit, SCK,
                      running ? gemu_stm32_level((control & CPOL) != 0) : GEMU_STM32_RELEASED);
    gemu_stm32_output(unit, MOSI,
                      running ? gemu_stm32_level(unit->outputs[MOSI] == GEMU_STM32_HIGH)
                              : GEMU_STM32_RELEASED);
    gemu_stm32_output(unit, NSS, selects ? GEMU_STM32_LOW : GEMU_STM32_RELEASED);
    if (running && (unit->registers[SR] & TXE) == 0 && unit->next == GEMU_NO_CYCLE) {
        gemu_stm32_act_at(unit,
                          unit->chip->now + (gemu_cycle)LOAD_DELAY * gemu_stm32_bus_cycles(unit));
    }
}

static unsigned frame_bits(const spi *self)
{
    return (self->format & DFF) != 0 ? 16 : 8;
}

/* Assumed: MISO is high unless the board holds it low. */
static bool miso_is_high(const gemu_stm32_unit *unit)
{
    const size_t pad = gemu_stm32_pad_of(unit, MISO);
    const gemu_inputs *inputs = &unit->chip->board->inputs;
    return pad == GEMU_NO_CHANNEL || inputs->levels[pad] == GEMU_FLOATING ||
           gemu_input_is_high(inputs, pad);
}

static void receive(spi *self)
{
    uint32_t *status = &self->unit.registers[SR];
    if ((self->format & BIDIMODE) != 0) {
        return;
    }
    if ((*status & RXNE) == 0) {
        self->received = miso_is_high(&self->unit) ? (UINT32_C(1) << frame_bits(self)) - 1 : 0;
    }
    *status |= (*status & RXNE) != 0 ? OVR : RXNE;
    update(&self->unit);
}

/* Data moves at even steps, and is sampled at odd ones. */
static void shift(spi *self)
{
    gemu_stm32_unit *unit = &self->unit;
    const unsigned bits = frame_bits(self);
    const gemu_spi_format format = {(uint8_t)bits, (self->format & CPOL) != 0,
                                    (self->format & CPHA) != 0, (self->format & LSBFIRST) != 0};
    const unsigned edges = self->step + format.samples_late;
    const bool data =
        gemu_spi_data(format, self->sending, edges, unit->outputs[MOSI] == GEMU_STM32_HIGH);
    unit->chip->cause = self->sent_by;
    unit->chip->cause.by_unit = true;
    gemu_stm32_output(unit, SCK, gemu_stm32_level(gemu_spi_clock(format, edges)));
    gemu_stm32_output(unit, MOSI, gemu_stm32_level(data));
    if (++self->step == 2 * bits) {
        receive(self);
    }
    const gemu_cycle half = (gemu_cycle)gemu_stm32_bus_cycles(unit)
                            << gemu_field(self->format, 3, 3);
    const gemu_cycle next = unit->chip->now + half;
    gemu_stm32_schedule(unit, next,
                        self->step < 2 * bits ? next + (2 * bits - 1 - self->step) * half : next);
}

static void act(gemu_stm32_unit *unit)
{
    spi *self = (spi *)unit;
    uint32_t *status = &unit->registers[SR];
    if ((*status & BSY) != 0 && self->step < 2 * frame_bits(self)) {
        shift(self);
    } else if ((*status & TXE) == 0 && is_running(unit)) {
        self->format = unit->registers[CR1];
        self->sending = self->waiting;
        self->sent_by = self->written_by;
        self->step = 0;
        *status |= TXE | BSY;
        update(unit);
        shift(self);
    } else {
        *status &= ~(uint32_t)BSY;
        rest(unit);
    }
}

static void check_mode(gemu_stm32_unit *unit)
{
    uint32_t *control = &unit->registers[CR1];
    if ((*control & SPE) == 0) {
        return;
    }
    if ((*control & MSTR) == 0) {
        gemu_stm32_unmodelled(unit->chip, "SPI as a slave");
    } else if ((*control & (RXONLY | CRCNEXT)) != 0 ||
               (*control & (BIDIMODE | BIDIOE)) == BIDIMODE) {
        gemu_stm32_unmodelled(unit->chip, "SPI that only receives, or its CRC");
    } else if ((*control & (SSM | SSI)) == SSM && (unit->registers[CR2] & SSOE) == 0) {
        *control &= ~(uint32_t)(SPE | MSTR);
        unit->registers[SR] |= MODF;
        gemu_stm32_remark(unit->chip, "an SPI unit turned itself off with a mode fault",
                          "a master with SSM needs SSI too");
    }
}

static void write_register(gemu_stm32_unit *unit, unsigned index, uint32_t value)
{
    spi *self = (spi *)unit;
    uint32_t *status = &unit->registers[SR];
    if (index == DR && (unit->registers[I2SCFGR] & I2SE) != 0) {
        return; /* it stays ready */
    }
    if (index == DR) {
        if ((*status & TXE) == 0 && is_running(unit)) {
            gemu_stm32_flag(unit->chip, &overwritten, unit->row->name, 0);
        }
        self->waiting = value;
        self->written_by = unit->chip->cause;
        *status &= ~(uint32_t)TXE;
    } else if (index != SR) {
        unit->registers[index] = value & 0xFFFF;
    }
    if (index == CR1) {
        *status &= ~(uint32_t)MODF;
        check_mode(unit);
    } else if (index == I2SCFGR && (value & I2SE) != 0) {
        gemu_stm32_unmodelled(unit->chip, "I2S");
    }
    if ((*status & BSY) == 0) {
        rest(unit);
    }
    update(unit);
}

static uint32_t read_register(gemu_stm32_unit *unit, unsigned index)
{
    spi *self = (spi *)unit;
    uint32_t *status = &unit->registers[SR];
    const uint32_t before = *status;
    const uint32_t value = index == DR ? self->received : unit->registers[index];
    if (index == DR) {
        *status &= ~(uint32_t)RXNE;
        self->clearing_overrun = (*status & OVR) != 0;
    } else if (index == SR && self->clearing_overrun) {
        *status &= ~(uint32_t)OVR;
        self->clearing_overrun = false;
    }
    if (*status != before) {
        gemu_cortex_disturb(&unit->chip->core);
        update(unit);
    }
    return value;
}

static void reset(gemu_stm32_unit *unit)
{
    unit->registers[SR] = TXE;
}

const gemu_stm32_kind gemu_stm32_spi = {sizeof(spi),   "CR1 CR2 SR DR", reset,
                                        read_register, write_register,  .act = act};
