/* I2C, with the control byte that display controllers put before their payload.
 *
 *   START  address+W  [ Co D/C 0 0 0 0 0 0 ]  payload ...  STOP
 *                       Co = 1: one byte follows, then another control byte
 *
 * A backpack has no control byte: every byte goes to its port.
 * A line that nothing drives is high, by its pull-up. A stretched clock is just a long low phase.
 * Transfers to other addresses are neither decoded nor timed. */
#include "emu/bus/backpack.h"
#include "emu/bus/bus.h"
#include "emu/delivery.h"

enum {
    CONTROL_CO = 0x80,
    CONTROL_DATA = 0x40,
    BITS_OF_BYTE = 8,
    BITS_WITH_ACK = 9,
    FEW_SAMPLES = 8,
};

static const gemu_diagnosis cut_short = {
    GEMU_RULE_PARTIAL_BYTE,
    "a {name} came after {0} of a byte's 8 bits, and the chip discarded them",
    .cure = "change {pins} only while the clock is low, until the byte is acknowledged",
};

static const gemu_diagnosis reserved_bits = {
    GEMU_RULE_CONTROL_BYTE,
    "the control byte {0h} has reserved bits set, so it is probably meant as payload",
    .cure = "after the address, send 00h before commands or 40h before data",
};

static const gemu_diagnosis unacknowledged = {
    GEMU_RULE_NO_ACK,
    "nothing acknowledged a byte sent to address {0h}",
    .cure = "check the display's address and supply; some boards cannot acknowledge at all",
};

static const gemu_diagnosis host_fights = {
    GEMU_RULE_CONTENTION,
    "the host drove {pins} high while the chip pulled it low",
    .cure = "release {pins} for a 1 and for the acknowledge, as an open-drain output does",
};

static bool is_high(const gemu_machine *machine, gemu_pins pin)
{
    return ((machine->level | ~machine->driven) & pin) != 0;
}

static bool sda_on_wire(const gemu_machine *machine)
{
    return is_high(machine, GEMU_PIN_SDA) && !(machine->settings.live && machine->bus.i2c.pulling);
}

static bool has_backpack(const gemu_machine *machine)
{
    return machine->module->buses[GEMU_BUS_I2C].framing == GEMU_FRAMING_BACKPACK;
}

static void begin(gemu_machine *machine)
{
    gemu_i2c *i2c = &machine->bus.i2c;
    i2c->scl = is_high(machine, GEMU_PIN_SCL);
    i2c->sda = is_high(machine, GEMU_PIN_SDA);
    i2c->rose_at = i2c->fell_at = GEMU_LONG_AGO;
    i2c->data_changed_at = i2c->data_held_from = GEMU_LONG_AGO;
    i2c->started_at = i2c->stopped_at = GEMU_LONG_AGO;
    if (has_backpack(machine)) {
        gemu_backpack_begin(machine);
    }
}

static inline void measure(gemu_machine *machine, gemu_limit_id id, gemu_time from, gemu_pins pin)
{
    gemu_i2c *i2c = &machine->bus.i2c;
    if (i2c->phase > GEMU_I2C_ADDRESS) {
        gemu_measure_since(machine, id, from, pin);
    } else if (i2c->phase == GEMU_I2C_ADDRESS && from != GEMU_LONG_AGO &&
               i2c->deferred_count < GEMU_I2C_ADDRESS_INTERVALS) {
        i2c->deferred[i2c->deferred_count++] = (gemu_i2c_interval){id, pin, from, machine->now};
    }
}

static void take_address(gemu_machine *machine)
{
    gemu_i2c *i2c = &machine->bus.i2c;
    const unsigned address = i2c->shift >> 1;
    if (address != machine->settings.i2c_address) {
        i2c->other_addresses[address]++;
        i2c->phase = GEMU_I2C_IDLE;
        return;
    }
    for (const gemu_i2c_interval *late = i2c->deferred; late < i2c->deferred + i2c->deferred_count;
         late++) {
        gemu_measure(&machine->judge, late->id, late->from, late->to, late->pin);
    }
    i2c->called = true;
    gemu_announce(machine, GEMU_TRANSFER_I2C_ADDRESS, i2c->byte_began_at, i2c->shift);
    i2c->phase = (i2c->shift & 1) != 0   ? GEMU_I2C_READ
                 : has_backpack(machine) ? GEMU_I2C_PORT
                                         : GEMU_I2C_CONTROL;
}

static void take_control_byte(gemu_machine *machine)
{
    gemu_i2c *i2c = &machine->bus.i2c;
    if ((i2c->shift & ~(CONTROL_CO | CONTROL_DATA)) != 0) {
        gemu_bus_flag(machine, &reserved_bits, .pins = GEMU_PIN_SDA, .value = {i2c->shift});
    }
    gemu_announce(machine, GEMU_TRANSFER_I2C_CONTROL, i2c->byte_began_at, i2c->shift);
    i2c->data = (i2c->shift & CONTROL_DATA) != 0;
    i2c->phase = (i2c->shift & CONTROL_CO) != 0 ? GEMU_I2C_ONE_BYTE : GEMU_I2C_STREAM;
}

/* A chip that cannot read RAM answers with its status, whatever the last control byte said. */
static bool reads_ram(const gemu_machine *machine)
{
    return machine->bus.i2c.data && machine->module->controller->read_data != NULL;
}

static void end_byte(gemu_machine *machine)
{
    gemu_i2c *i2c = &machine->bus.i2c;
    i2c->port_is_due = i2c->phase == GEMU_I2C_PORT;
    if (i2c->phase == GEMU_I2C_ADDRESS) {
        take_address(machine);
    } else if (has_backpack(machine)) {
        if (i2c->phase == GEMU_I2C_READ && !machine->settings.live && i2c->acknowledged) {
            gemu_backpack_see_levels(machine, i2c->shift);
        }
    } else if (i2c->phase == GEMU_I2C_CONTROL) {
        i2c->lengths.current++;
        take_control_byte(machine);
    } else if (i2c->phase == GEMU_I2C_READ) {
        /* A board that cannot acknowledge cannot answer either. */
        const bool captured = !machine->settings.live && i2c->acknowledged;
        gemu_deliver_read(machine, machine->selected, i2c->byte_began_at, reads_ram(machine),
                          (gemu_reading){{i2c->shift, captured ? UINT8_MAX : 0}, true});
    } else {
        i2c->lengths.current++;
        gemu_deliver_write(machine, machine->selected, i2c->byte_began_at, i2c->data,
                           (gemu_byte){i2c->shift, UINT8_MAX});
        if (i2c->phase == GEMU_I2C_ONE_BYTE) {
            i2c->phase = GEMU_I2C_CONTROL;
        }
    }
    i2c->pulling = i2c->phase != GEMU_I2C_IDLE && !i2c->answering && !machine->chips[0].in_reset;
}

static void begin_byte(gemu_machine *machine)
{
    gemu_i2c *i2c = &machine->bus.i2c;
    i2c->bits = 0;
    i2c->pulling = false;
    i2c->answering = i2c->phase == GEMU_I2C_READ;
    if (i2c->answering) {
        i2c->answer = has_backpack(machine)
                          ? gemu_backpack_levels(machine)
                          : gemu_chips_answer(machine, machine->selected, reads_ram(machine)).value;
    }
}

static bool is_listening(const gemu_i2c *i2c)
{
    return i2c->phase != GEMU_I2C_IDLE && i2c->phase != GEMU_I2C_READ_OVER;
}

static void clock_falls(gemu_machine *machine)
{
    gemu_i2c *i2c = &machine->bus.i2c;
    i2c->fell_at = machine->now;
    if (!is_listening(i2c)) {
        return;
    }
    measure(machine, GEMU_LIMIT_HIGH_WIDTH, i2c->rose_at, GEMU_PIN_SCL);
    measure(machine, GEMU_LIMIT_START_HOLD, i2c->started_at, GEMU_PIN_SCL);
    i2c->started_at = GEMU_LONG_AGO;
    /* Around an acknowledge, the next change may be the chip's own. */
    const bool host_holds = !i2c->answering && i2c->bits > 0 && i2c->bits < BITS_OF_BYTE;
    i2c->data_held_from = host_holds ? machine->now : GEMU_LONG_AGO;

    if (i2c->bits == BITS_OF_BYTE) {
        end_byte(machine);
    } else if (i2c->bits == BITS_WITH_ACK) {
        begin_byte(machine);
    }
    if (i2c->answering && i2c->bits < BITS_OF_BYTE) {
        i2c->pulling = (i2c->answer << i2c->bits & 0x80) == 0;
    }
}

static void take_acknowledge(gemu_machine *machine)
{
    gemu_i2c *i2c = &machine->bus.i2c;
    if (i2c->port_is_due) {
        gemu_backpack_write(machine, i2c->shift);
    }
    if (!i2c->answering) {
        i2c->acknowledged = !i2c->sda;
        i2c->answered |= i2c->acknowledged;
        if (i2c->sda && i2c->pulling) {
            gemu_bus_flag(machine, &unacknowledged, .pins = GEMU_PIN_SDA,
                          .value = {machine->settings.i2c_address});
        }
    } else if (i2c->sda) {
        i2c->phase = GEMU_I2C_READ_OVER;
    }
}

static void clock_rises(gemu_machine *machine)
{
    gemu_i2c *i2c = &machine->bus.i2c;
    measure(machine, GEMU_LIMIT_CYCLE, i2c->rose_at, GEMU_PIN_SCL);
    measure(machine, GEMU_LIMIT_LOW_WIDTH, i2c->fell_at, GEMU_PIN_SCL);
    i2c->rose_at = machine->now;
    i2c->data_held_from = GEMU_LONG_AGO;
    i2c->shapes.clocks++;
    if (!is_listening(i2c)) {
        return;
    }
    const bool host_sends = i2c->answering == (i2c->bits == BITS_OF_BYTE);
    if (host_sends) {
        measure(machine, GEMU_LIMIT_DATA_SETUP, i2c->data_changed_at, GEMU_PIN_SDA);
    }
    if (i2c->pulling && machine->settings.live &&
        (machine->level & machine->driven & GEMU_PIN_SDA) != 0) {
        gemu_bus_flag(machine, &host_fights, .pins = GEMU_PIN_SDA);
    }

    if (i2c->bits == 0) {
        i2c->byte_began_at = machine->now;
    }
    if (i2c->bits++ < BITS_OF_BYTE) {
        i2c->shift = (uint8_t)(i2c->shift << 1 | i2c->sda);
    } else {
        take_acknowledge(machine);
    }
}

static void note_length(gemu_machine *machine)
{
    gemu_i2c_lengths *lengths = &machine->bus.i2c.lengths;
    const gemu_chip *chip = &machine->chips[0];
    const uint32_t length = lengths->current;
    lengths->current = 0;
    if (length == 0 || length < lengths->longest) {
        return;
    }
    if (length > lengths->longest) {
        *lengths = (gemu_i2c_lengths){.longest = length, .longest_at = machine->now};
    }
    lengths->latest_at = machine->now;
    if (!machine->bus.i2c.data) {
        lengths->of_commands = true;
    } else if (gemu_knows_address(chip) && chip->reg[GEMU_REG_PAGE] < GEMU_MAX_PAGES &&
               chip->reg[GEMU_REG_COLUMN] < GEMU_MAX_COLUMNS) {
        lengths->ends[chip->reg[GEMU_REG_COLUMN]] |= UINT32_C(1) << chip->reg[GEMU_REG_PAGE];
    }
}

static void note_shape(gemu_machine *machine)
{
    gemu_i2c *i2c = &machine->bus.i2c;
    gemu_i2c_shapes *shapes = &i2c->shapes;
    if (shapes->clocks > BITS_WITH_ACK && shapes->clocks % BITS_WITH_ACK == 1) {
        shapes->whole++;
    } else if (shapes->clocks > 0 && (double)(machine->now - i2c->fell_at) <
                                         FEW_SAMPLES * machine->settings.resolution.period) {
        gemu_tally_add(&shapes->broken, machine->now);
    }
    shapes->clocks = 0;
}

/* The rising edge just before a START or STOP is that condition's own, and no bit. */
static void end_transfer(gemu_machine *machine, const char *condition)
{
    gemu_i2c *i2c = &machine->bus.i2c;
    if (is_listening(i2c) && i2c->phase != GEMU_I2C_ADDRESS && i2c->bits > 1 &&
        i2c->bits <= BITS_OF_BYTE) {
        gemu_bus_flag(machine, &cut_short, .pins = GEMU_PIN_SDA, .name = condition,
                      .value = {i2c->bits - 1});
    }
    note_length(machine);
    note_shape(machine);
    i2c->phase = GEMU_I2C_IDLE;
    begin_byte(machine);
}

static void start(gemu_machine *machine)
{
    gemu_i2c *i2c = &machine->bus.i2c;
    end_transfer(machine, "START");
    i2c->phase = GEMU_I2C_ADDRESS;
    i2c->deferred_count = 0;
    measure(machine, GEMU_LIMIT_START_SETUP, i2c->rose_at, GEMU_PIN_SDA);
    measure(machine, GEMU_LIMIT_BUS_FREE, i2c->stopped_at, GEMU_PIN_SDA);
    i2c->started_at = machine->now;
    i2c->rose_at = i2c->stopped_at = GEMU_LONG_AGO;
}

static void stop(gemu_machine *machine)
{
    gemu_i2c *i2c = &machine->bus.i2c;
    measure(machine, GEMU_LIMIT_STOP_SETUP, i2c->rose_at, GEMU_PIN_SDA);
    end_transfer(machine, "STOP");
    i2c->stopped_at = machine->now;
    i2c->rose_at = GEMU_LONG_AGO;
}

static void data_changes(gemu_machine *machine)
{
    gemu_i2c *i2c = &machine->bus.i2c;
    if (!i2c->scl) {
        measure(machine, GEMU_LIMIT_DATA_HOLD, i2c->data_held_from, GEMU_PIN_SDA);
        i2c->data_held_from = GEMU_LONG_AGO;
        i2c->data_changed_at = machine->now;
    } else if (i2c->sda) {
        stop(machine);
    } else {
        start(machine);
    }
}

/* When both lines change at once, SDA does so while SCL is low. */
static void step(gemu_machine *machine, const gemu_step *change)
{
    (void)change;
    gemu_i2c *i2c = &machine->bus.i2c;
    const bool scl = is_high(machine, GEMU_PIN_SCL);
    if (i2c->scl && !scl) {
        i2c->scl = false;
        clock_falls(machine);
    }
    if (i2c->sda != sda_on_wire(machine)) {
        i2c->sda = !i2c->sda;
        data_changes(machine);
    }
    if (!i2c->scl && scl) {
        i2c->scl = true;
        clock_rises(machine);
    }
}

static bool in_transfer(const gemu_machine *machine)
{
    return is_listening(&machine->bus.i2c);
}

static void reset(gemu_machine *machine)
{
    machine->bus.i2c.lengths.current = 0;
    machine->bus.i2c.phase = GEMU_I2C_IDLE;
    begin_byte(machine);
}

static void outputs(const gemu_machine *machine, gemu_event *driving)
{
    driving->driven = machine->bus.i2c.pulling ? GEMU_PIN_SDA : 0;
}

const gemu_bus gemu_bus_i2c = {
    .name = "i2c",
    .required_pins = GEMU_PIN_SCL | GEMU_PIN_SDA,
    .opening = "SCL rose",
    .latching = "SCL rose",
    .closing = "SCL fell",
    .begin = begin,
    .step = step,
    .in_transfer = in_transfer,
    .reset = reset,
    .outputs = outputs,
};
