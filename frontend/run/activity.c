#include "frontend/run/activity.h"

/* Longer than the time between two bytes of any bus, and shorter than that between frames. */
static const gemu_time shortest_pause = 2 * GEMU_MS;
/* What comes after this long is seen as a picture of its own, wherever it is drawn. */
static const gemu_time visible_pause = 40 * GEMU_MS;

void gemu_activity_start(gemu_activity *activity, const gemu_machine *machine)
{
    *activity = (gemu_activity){
        .counted_from = machine->judged_from,
        .in_use_until = GEMU_LONG_AGO,
        .last_byte_at = GEMU_LONG_AGO,
        .last_write_at = GEMU_LONG_AGO,
        .shortest_unpolled = {GEMU_NEVER, GEMU_NEVER},
        .level = machine->level,
        .read_began_at = GEMU_NEVER,
        .soonest_sample = GEMU_NEVER,
    };
    for (unsigned chip = 0; chip < GEMU_MAX_CHIPS; chip++) {
        activity->accessed_at[chip] = GEMU_LONG_AGO;
        for (unsigned i = 0; i < GEMU_MAX_PAGES * GEMU_MAX_COLUMNS; i++) {
            activity->written_at[chip][i / GEMU_MAX_COLUMNS][i % GEMU_MAX_COLUMNS] = GEMU_LONG_AGO;
        }
    }
}

/* A transfer runs from its first sampling edge to its last, which is less than its clocks. */
static gemu_time time_on_bus(const gemu_machine *machine, gemu_time length)
{
    const gemu_bus_kind bus = machine->settings.bus;
    const gemu_time cycle = machine->module->buses[bus].limits[GEMU_LIMIT_CYCLE].value;
    switch (bus) {
    case GEMU_BUS_SPI:
        return length + (machine->bus.spi.framed ? length / 15 : length / 7);
    case GEMU_BUS_SPI3:
        return length + length / 8;
    case GEMU_BUS_I2C:
        return length + length / 5; /* seven and a half clocks of nine */
    default:
        return length > cycle ? length : cycle;
    }
}

static void count_byte(gemu_activity *activity, const gemu_machine *machine,
                       const gemu_transfer *transfer)
{
    const gemu_time start = transfer->start;
    const gemu_time until = start + time_on_bus(machine, transfer->end - start);
    if (until > activity->in_use_until) {
        activity->in_use +=
            until - (start > activity->in_use_until ? start : activity->in_use_until);
        activity->in_use_until = until;
    }
    activity->bytes += transfer->end != activity->last_byte_at; /* once for chips that share it */
    activity->last_byte_at = transfer->end;
}

static void count_write(gemu_activity *activity, const gemu_glass_spec *glass,
                        const gemu_transfer *transfer)
{
    const gemu_time now = transfer->end;
    gemu_time *written_at = &activity->written_at[transfer->chip][transfer->page % GEMU_MAX_PAGES]
                                                 [transfer->column % GEMU_MAX_COLUMNS];
    if (now - activity->last_write_at >= shortest_pause) {
        activity->resumed_at = now;
    }
    const unsigned screenful = (unsigned)glass->width * glass->height / 8;
    const bool again = *written_at >= activity->updates.last &&
                       (*written_at < activity->resumed_at || activity->update_bytes >= screenful);
    if (again || now - activity->last_write_at >= visible_pause) {
        gemu_tally_add(&activity->updates, now);
        activity->update_bytes = 0;
    }
    activity->update_bytes++;
    activity->last_write_at = *written_at = now;
}

/* A live host that polls waits out the model's busy time, and at any clock rate. */
static void follow_polling(gemu_activity *activity, const gemu_machine *machine,
                           const gemu_transfer *transfer)
{
    const uint8_t busy_bit = machine->module->controller->busy_bit;
    gemu_time *accessed_at = &activity->accessed_at[transfer->chip];
    if (transfer->kind == GEMU_TRANSFER_STATUS_READ) {
        *accessed_at = (transfer->byte & busy_bit) == 0 ? GEMU_LONG_AGO : *accessed_at;
        return;
    }
    gemu_limit_id *limit = &activity->busy_limit[transfer->chip];
    if (*accessed_at != GEMU_LONG_AGO && *limit >= GEMU_LIMIT_BUSY) {
        gemu_time *shortest = &activity->shortest_unpolled[*limit - GEMU_LIMIT_BUSY];
        *shortest = gemu_earlier(*shortest, transfer->end - *accessed_at);
    }
    *limit = machine->chips[transfer->chip].busy_limit;
    *accessed_at = transfer->end;
}

void gemu_activity_add(gemu_activity *activity, const gemu_machine *machine,
                       const gemu_transfer *transfer)
{
    if (activity->counted_from != machine->judged_from) {
        gemu_activity_start(activity, machine);
    }
    if (transfer->kind == GEMU_TRANSFER_RESET || transfer->end < activity->counted_from ||
        transfer->start == GEMU_LONG_AGO) {
        return;
    }
    count_byte(activity, machine, transfer);
    if (transfer->kind == GEMU_TRANSFER_DATA_WRITE && !transfer->dropped) {
        count_write(activity, &machine->module->glass, transfer);
    }
    if (machine->module->controller->busy_clocks[1] != 0 &&
        transfer->kind <= GEMU_TRANSFER_STATUS_READ) {
        follow_polling(activity, machine, transfer);
    }
}

static bool is_reading(const gemu_machine *machine, gemu_pins level)
{
    const gemu_bus_kind bus = machine->settings.bus;
    bool reading = false;
    for (unsigned i = 0; i < machine->module->chip_count; i++) {
        const gemu_chip_wiring *chip = &machine->module->chips[i];
        const bool pulsed = bus == GEMU_BUS_6800
                                ? (level & chip->enable) != 0 && (level & GEMU_PIN_RW) != 0
                                : bus == GEMU_BUS_8080 && (level & GEMU_PIN_RD) == 0;
        reading |= pulsed && ((level ^ chip->select_level) & chip->select) == 0;
    }
    return reading;
}

void gemu_activity_follow(gemu_activity *activity, const gemu_machine *machine,
                          const gemu_event *event)
{
    const gemu_pins moved = (activity->level ^ event->level) & event->driven;
    activity->level ^= moved;
    if (!is_reading(machine, activity->level)) {
        activity->read_began_at = GEMU_NEVER;
        return;
    }
    if (activity->read_began_at == GEMU_NEVER) {
        activity->read_began_at = event->time;
    }
    if ((moved & GEMU_PIN_SAMPLE) != 0 && event->time >= machine->judged_from &&
        event->time - activity->read_began_at < activity->soonest_sample) {
        activity->soonest_sample = event->time - activity->read_began_at;
    }
}

gemu_usage gemu_activity_usage(const gemu_activity *activity, const gemu_machine *machine)
{
    const gemu_time from =
        machine->started_at > machine->judged_from ? machine->started_at : machine->judged_from;
    if (machine->settings.untimed || activity->bytes == 0 || machine->now <= from ||
        activity->counted_from != machine->judged_from) {
        return (gemu_usage){.known = false};
    }
    const double span = (double)(machine->now - from);
    const gemu_tally *updates = &activity->updates;
    gemu_usage usage = {
        .known = true,
        .bus_use = (double)activity->in_use < span ? (double)activity->in_use / span : 1,
        .bytes_per_second = (double)activity->bytes * (double)GEMU_S / span,
        .updates = updates->count,
    };
    if (updates->last > updates->first) {
        usage.updates_per_second = (double)(updates->count - 1) * (double)GEMU_S /
                                   (double)(updates->last - updates->first);
    }
    return usage;
}
