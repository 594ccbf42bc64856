#include "traces/live/master.h"

#include <math.h>
#include <stdio.h>

#include "emu/bus/bus.h"

enum {
    /* Of the period. It gives UM10204's 1.3 us at 400 kHz, and meets its other modes too. */
    LOW_PERCENT = 52,
    LAST_ADDRESS = 0x7F,
    LAST_MODE = 3,
    EDGES_OF_A_BYTE = 16,
};

static const gemu_time usual_spi_period = GEMU_US;
static const gemu_time usual_i2c_period = 10 * GEMU_US;

/* Once a clock is stated, the intervals that it makes are exact. */
static void state_estimates(const gemu_master *master)
{
    gemu_source *source = &master->link->source;
    uint32_t estimated = 0;
    for (gemu_limit_id id = 0; master->pin_cost > 0 && id < GEMU_LIMIT_COUNT; id++) {
        estimated |= master->period == 0 || !gemu_limits[id].is_clocked ? UINT32_C(1) << id : 0;
    }
    gemu_link_flush(master->link);
    gemu_machine_set_estimated(source->receiver->machine, estimated);
}

bool gemu_master_set_clock(gemu_master *master, double hertz, gemu_error *error)
{
    if (!(hertz >= 1 && hertz <= 1e9)) {
        return gemu_fail(error, "%g Hz is no clock; give 1 Hz to 1 GHz", hertz);
    }
    const bool was_stated = master->period != 0;
    const double rounding = 1e-6;
    master->period =
        llround(ceil((double)GEMU_S / hertz - rounding)); /* never faster than stated */
    if (!was_stated) {
        state_estimates(master);
    }
    return true;
}

bool gemu_master_set_pin_cost(gemu_master *master, gemu_time cost, gemu_error *error)
{
    if (cost < 0 || cost > GEMU_S) {
        return gemu_fail(error, "that is no cost for a pin call; give 0 to 1 s");
    }
    gemu_source *source = &master->link->source;
    master->pin_cost = cost;
    state_estimates(master);
    if (cost > 0) {
        source->remarks[0] = (gemu_remark){GEMU_NOTE, .topic = "host"};
        snprintf(
            source->remarks[0].text, sizeof source->remarks[0].text,
            "each pin call is assumed to take %s, so a limit that such calls miss is a warning, "
            "and one that they meet is met only if that holds",
            gemu_time_label(cost).text);
        source->remark_count = 1;
    }
    return true;
}

static void pass(const gemu_master *master, gemu_time duration)
{
    gemu_link_wait_until(master->link, master->link->now + duration);
}

static bool require_bus(const gemu_master *master, bool i2c, gemu_error *error)
{
    const gemu_bus_kind bus = master->link->source.settings.bus;
    return (i2c ? bus == GEMU_BUS_I2C : gemu_bus_is_spi(bus)) ||
           gemu_fail(error,
                     "that is for %s, but the module is on its %s bus; choose the bus at the start",
                     i2c ? "I2C" : "SPI", gemu_bus_name(bus));
}

/* Also marks the clock as stated. */
static bool prepare(gemu_master *master, bool i2c, size_t count, gemu_error *error)
{
    const gemu_time usual = i2c ? usual_i2c_period : usual_spi_period;
    const double longest = ((double)count + 2) * GEMU_I2C_BITS *
                           (double)(master->period != 0 ? master->period : usual);
    if (longest > (double)(GEMU_TIME_LIMIT - master->link->pins.time)) {
        return gemu_fail(error, "the transfer would end beyond the limit of 13 days");
    }
    return require_bus(master, i2c, error) &&
           (master->period != 0 ||
            gemu_master_set_clock(master, (double)GEMU_S / (double)usual, error));
}

static gemu_spi_format format_of(const gemu_master *master)
{
    return (gemu_spi_format){8, (master->spi_mode & 2) != 0, (master->spi_mode & 1) != 0,
                             master->lsb_first};
}

/* The link has held the clock low until now, which was none of the host's doing, so no edge. */
static void rest_clock(gemu_master *master)
{
    const bool high = format_of(master).idles_high;
    if (!master->drives_clock && high && master->link->begun) {
        gemu_link_drive(master->link, GEMU_PIN_SCL, 0, 0);
        pass(master, 1);
    }
    master->drives_clock = true;
    gemu_link_drive(master->link, GEMU_PIN_SCL, high ? GEMU_PIN_SCL : 0, GEMU_PIN_SCL);
}

bool gemu_master_set_spi_mode(gemu_master *master, unsigned mode, bool lsb_first, gemu_error *error)
{
    if (mode > LAST_MODE) {
        return gemu_fail(error, "%u is no SPI mode; give 0 to 3", mode);
    }
    if (!require_bus(master, false, error)) {
        return false;
    }
    master->spi_mode = mode;
    master->lsb_first = lsb_first;
    if (master->drives_clock || format_of(master).idles_high) {
        rest_clock(master);
    }
    return true;
}

bool gemu_master_spi_write(gemu_master *master, const uint8_t *bytes, size_t count,
                           gemu_error *error)
{
    if (!prepare(master, false, count, error)) {
        return false;
    }
    const gemu_spi_format format = format_of(master);
    const gemu_pins lines = GEMU_PIN_SCL | GEMU_PIN_SDA;
    const gemu_time halves[] = {master->period / 2, master->period - master->period / 2};
    bool data = (master->link->pins.level & GEMU_PIN_SDA) != 0;
    rest_clock(master);
    pass(master, halves[1]);
    for (size_t edge = 0; edge < EDGES_OF_A_BYTE * count; edge++) {
        const unsigned edges = edge % EDGES_OF_A_BYTE;
        data = gemu_spi_data(format, bytes[edge / EDGES_OF_A_BYTE], edges, data);
        gemu_link_drive(
            master->link, lines,
            (gemu_spi_clock(format, edges) ? GEMU_PIN_SCL : 0) | (data ? GEMU_PIN_SDA : 0), lines);
        pass(master, halves[edge % 2]);
    }
    rest_clock(master);
    pass(master, master->period);
    return true;
}

static void finish_job(const gemu_master *master, gemu_i2c_shifter *shifter)
{
    const gemu_time low = (master->period * LOW_PERCENT + 99) / 100;
    const gemu_time waits[] = {low / 2, low - low / 2, master->period - low, master->period - low};
    while (shifter->next != GEMU_I2C_JOB_DONE) {
        pass(master, waits[shifter->next]);
        gemu_i2c_take_step(shifter,
                           gemu_i2c_listens(shifter) && gemu_link_sample(master->link).driven != 0);
        gemu_link_drive(master->link, GEMU_PIN_SCL | GEMU_PIN_SDA, 0,
                        (shifter->scl ? 0 : GEMU_PIN_SCL) | (shifter->sda ? 0 : GEMU_PIN_SDA));
    }
}

static bool send(const gemu_master *master, gemu_i2c_shifter *shifter, uint8_t byte)
{
    gemu_i2c_begin_sending(shifter, byte);
    finish_job(master, shifter);
    return (shifter->got & 1) == 0;
}

bool gemu_master_i2c_transfer(gemu_master *master, gemu_i2c_message *message, gemu_error *error)
{
    if (message->address > LAST_ADDRESS) {
        return gemu_fail(error, "0x%X is no I2C address; give its 7 bits without R/W, such as 0x3C",
                         message->address);
    }
    if (!prepare(master, true, message->count, error)) {
        return false;
    }
    const bool reads = message->received != NULL;
    gemu_i2c_shifter shifter = {.scl = !master->is_open, .sda = true};
    gemu_link_drive(master->link, GEMU_PIN_SDA, 0, 0);
    gemu_i2c_begin(&shifter, GEMU_I2C_MAKE_START);
    finish_job(master, &shifter);
    message->acknowledged = send(master, &shifter, (uint8_t)(message->address << 1 | reads));
    for (size_t i = 0; message->acknowledged && i < message->count; i++) {
        if (reads) {
            gemu_i2c_begin_receiving(&shifter, i + 1 < message->count);
            finish_job(master, &shifter);
            message->received[i] = (uint8_t)(shifter.got >> 1);
        } else {
            message->acknowledged = send(master, &shifter, message->sent[i]);
        }
    }
    master->is_open = master->keeps_open && message->acknowledged;
    master->keeps_open = false;
    if (!master->is_open) {
        gemu_i2c_begin(&shifter, GEMU_I2C_MAKE_STOP);
        finish_job(master, &shifter);
    }
    return true;
}
