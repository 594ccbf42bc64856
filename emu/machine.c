/* The scheduler: merges pin events with the module's own deadlines, and minds the pins that
 * belong to no bus. */
#include "emu/machine.h"

#include <string.h>

#include "emu/bus/bus.h"
#include "emu/bus/parallel.h"
#include "emu/delivery.h"
#include "emu/power_up.h"
#include "emu/reset.h"

/* After this many transfers without a spike, the board is taken to be running. */
enum {
    TRANSFERS_OF_REAL_TRAFFIC = 8
};

gemu_settings gemu_settings_default(const gemu_module *module, gemu_bus_kind bus)
{
    return (gemu_settings){
        .bus = bus,
        .judge_from = GEMU_LONG_AGO,
        .i2c_address = module->i2c_addresses[0],
        .backpack = module->backpack,
    };
}

static const gemu_bus *bus_of(const gemu_machine *machine)
{
    return gemu_buses[machine->settings.bus];
}

static uint8_t selected_chips(const gemu_machine *machine)
{
    unsigned chips = 0;
    for (unsigned i = 0; i < machine->module->chip_count; i++) {
        const gemu_chip_wiring *chip = &machine->module->chips[i];
        if (((machine->level ^ chip->select_level) & chip->select & machine->select_pins) == 0) {
            chips |= 1U << i;
        }
    }
    return machine->settings.deaf ? 0 : (uint8_t)chips;
}

static void hold_chips_in_reset(gemu_machine *machine, bool held)
{
    for (unsigned i = 0; i < machine->module->chip_count; i++) {
        machine->chips[i].in_reset = held;
        if (held) {
            const gemu_access access = gemu_access_now(machine, i);
            gemu_reset_settle(&machine->chips[i], &access);
            gemu_chip_reset(&machine->chips[i], &access);
        }
    }
}

static void forget_findings(gemu_machine *machine)
{
    gemu_judge_clear(&machine->judge);
    machine->traffic = (gemu_traffic){0};
    machine->polls.count = 0;
    machine->gaps.count = 0;
    if (machine->settings.bus == GEMU_BUS_I2C) {
        machine->bus.i2c.shapes.whole = machine->bus.i2c.shapes.broken.count = 0;
    }
    for (unsigned i = 0; i < machine->module->chip_count; i++) {
        machine->chips[i].dropped = (gemu_dropped){0};
    }
}

/* Takes the pins as they are, with no edge seen. */
static void meet_pins(gemu_machine *machine)
{
    machine->reset_fell_at = machine->reset_rose_at = GEMU_LONG_AGO;
    machine->selected = selected_chips(machine);
    memset(&machine->bus, 0, sizeof machine->bus);
    bus_of(machine)->begin(machine);
    hold_chips_in_reset(machine, (machine->level & GEMU_PIN_RES) == 0);
}

/* Nothing is known but the levels that the pins have now. */
static void power_on(gemu_machine *machine)
{
    for (unsigned i = 0; i < machine->module->chip_count; i++) {
        gemu_chip_power_on(&machine->chips[i], machine->module);
        if (machine->power_up.seen && machine->now == machine->started_at) {
            const gemu_access access = gemu_access_now(machine, i);
            gemu_chip_reset(&machine->chips[i], &access);
        }
    }
    machine->reached = false;
    meet_pins(machine);
}

void gemu_machine_init(gemu_machine *machine, const gemu_module *module,
                       const gemu_settings *settings)
{
    memset(machine, 0, sizeof *machine);
    machine->module = module;
    machine->settings = *settings;
    machine->started_at = GEMU_NEVER;
    machine->now = -GEMU_TIME_LIMIT;
    machine->level = gemu_module_rest_levels(module);
    for (unsigned i = 0; i < module->chip_count; i++) {
        machine->select_pins |= module->chips[i].select & gemu_module_pins(module, settings->bus);
    }
    machine->judged_from = settings->judge_from;
    machine->chatter = (gemu_chatter){.over = settings->live, .last_change = GEMU_LONG_AGO};
    gemu_judge_init(&machine->judge, settings->untimed ? NULL : module->buses[settings->bus].limits,
                    settings->resolution);
    gemu_deadlines_clear(&machine->deadlines);
    gemu_deadline_set(&machine->deadlines, GEMU_DEADLINE_JUDGING_STARTS, settings->judge_from);
    power_on(machine);
}

void gemu_machine_copy(gemu_machine *copy, const gemu_machine *machine)
{
    memcpy(copy, machine,
           offsetof(gemu_machine, chips) + machine->module->chip_count * sizeof(gemu_chip));
}

void gemu_machine_observe(gemu_machine *machine, const gemu_observer *observer)
{
    machine->judge.observer = observer;
}

void gemu_machine_set_resolution(gemu_machine *machine, gemu_resolution resolution)
{
    machine->settings.resolution = resolution;
    gemu_judge_set_resolution(&machine->judge, resolution);
}

void gemu_machine_set_estimated(gemu_machine *machine, uint32_t limits)
{
    machine->settings.resolution.estimated = machine->judge.resolution.estimated = limits;
}

/* All the frames up to `until` at once, so that idle time costs nothing. */
static void start_frames(gemu_machine *machine, unsigned index, gemu_time until)
{
    gemu_chip *chip = &machine->chips[index];
    if (!chip->animated) {
        return;
    }
    const gemu_time period = gemu_frame_period(machine, index);
    const gemu_time count = (until - machine->now) / period + 1;
    const gemu_access access = gemu_access_now(machine, index);
    machine->module->controller->start_frames(chip, &access, (uint64_t)count);
    if (chip->animated) {
        gemu_deadline_set(&machine->deadlines, GEMU_DEADLINE_FRAME_STARTS + index,
                          machine->now + count * period);
    }
}

static void run_deadlines(gemu_machine *machine, gemu_time until)
{
    unsigned deadline = 0;
    while (gemu_deadline_take(&machine->deadlines, until, &deadline, &machine->now)) {
        if (deadline >= GEMU_DEADLINE_FRAME_STARTS) {
            start_frames(machine, deadline - GEMU_DEADLINE_FRAME_STARTS, until);
        } else if (deadline >= GEMU_DEADLINE_BUSY_ENDS) {
            machine->chips[deadline - GEMU_DEADLINE_BUSY_ENDS].busy = false;
        } else if (deadline == GEMU_DEADLINE_JUDGING_STARTS) {
            forget_findings(machine);
        } else {
            gemu_parallel_set_valid(machine, deadline == GEMU_DEADLINE_DATA_VALID);
        }
    }
}

void gemu_machine_advance(gemu_machine *machine, gemu_time time)
{
    if (time > machine->now) {
        run_deadlines(machine, time);
        machine->now = time;
    }
}

static void follow_reset(gemu_machine *machine, bool is_edge)
{
    const bool held = (machine->level & GEMU_PIN_RES) == 0;
    const gemu_time edge_at = is_edge ? machine->now : GEMU_LONG_AGO;
    if (held) {
        machine->reset_fell_at = edge_at;
        machine->reset_rose_at = GEMU_LONG_AGO;
    } else {
        gemu_measure_since(machine, GEMU_LIMIT_RESET_WIDTH, machine->reset_fell_at, GEMU_PIN_RES);
        machine->reset_rose_at = edge_at;
        gemu_announce(machine, GEMU_TRANSFER_RESET, machine->chips[0].reset_at, 0);
    }
    hold_chips_in_reset(machine, held);
    if (bus_of(machine)->reset != NULL) {
        bus_of(machine)->reset(machine);
    }
}

/* Whatever chatter did to the chips is unknowable, so each spike starts them afresh. */
static void listen_for_chatter(gemu_machine *machine, gemu_pins edges)
{
    gemu_chatter *chatter = &machine->chatter;
    const gemu_pins strobes = gemu_module_strobe_pins(machine->module, machine->settings.bus);
    const gemu_chatter_step step = {machine->now, edges, machine->level, strobes, machine->wires};
    gemu_power_up_hear(machine, edges);
    if (gemu_chatter_hear(chatter, &step, machine->settings.resolution) &&
        gemu_chatter_found(chatter)) {
        forget_findings(machine);
        power_on(machine);
        if (machine->now >= machine->judged_from) {
            machine->judged_from = machine->now + 1;
        }
    }
    chatter->over = machine->traffic.transfers.count >= TRANSFERS_OF_REAL_TRAFFIC;
}

static gemu_pins levels_after(const gemu_machine *machine, const gemu_event *event)
{
    return (event->level & event->driven) | (machine->level & ~event->driven);
}

static void take_first_levels(gemu_machine *machine, const gemu_event *event)
{
    gemu_machine_advance(machine, event->time);
    machine->started_at = event->time;
    machine->level = levels_after(machine, event);
    machine->driven = event->driven;
    gemu_power_up_begin(machine);
    power_on(machine);
}

/* Nothing is judged across a gap, and nothing is certain after it. */
static void cross_gap(gemu_machine *machine, const gemu_event *event)
{
    machine->now = event->time;
    if ((event->level & GEMU_PIN_GAP) != 0) {
        machine->level |= GEMU_PIN_GAP;
        return;
    }
    gemu_tally_add(&machine->gaps, machine->now);
    machine->level = levels_after(machine, event) & ~GEMU_PIN_GAP;
    machine->driven = event->driven;
    machine->power_up = (gemu_power_up){0};
    for (unsigned i = 0; i < machine->module->chip_count; i++) {
        gemu_chip_lose_track(&machine->chips[i], machine->module);
    }
    meet_pins(machine);
}

void gemu_machine_feed(gemu_machine *machine, const gemu_event *events, size_t count)
{
    const gemu_bus *bus = bus_of(machine);
    if (count > 0 && machine->started_at == GEMU_NEVER) {
        take_first_levels(machine, events);
    }
    for (size_t i = 0; i < count; i++) {
        const gemu_event *event = &events[i];
        if (event->time >= machine->deadlines.next) {
            run_deadlines(machine, event->time);
        }
        if (((event->level | machine->level) & GEMU_PIN_GAP) != 0) {
            cross_gap(machine, event);
            continue;
        }
        const gemu_pins moved = machine->level ^ levels_after(machine, event);
        const gemu_step step = {
            .level_before = machine->level,
            .driven_before = machine->driven,
            .changed = moved | (machine->driven ^ event->driven),
            .edges = moved & machine->driven,
            .selected_before = machine->selected,
        };
        machine->now = event->time;
        machine->level ^= moved;
        machine->wires |= step.edges;
        machine->driven = event->driven;
        if ((moved & machine->select_pins) != 0) {
            machine->selected = selected_chips(machine);
        }

        bus->step(machine, &step);

        if ((moved & GEMU_PIN_RES) != 0) {
            follow_reset(machine, (step.edges & GEMU_PIN_RES) != 0);
        }
        if (!machine->chatter.over && step.edges != 0) {
            listen_for_chatter(machine, step.edges);
        }
    }
}

gemu_event gemu_machine_outputs(const gemu_machine *machine)
{
    gemu_event outputs = {.time = machine->now};
    if (bus_of(machine)->outputs != NULL) {
        bus_of(machine)->outputs(machine, &outputs);
    }
    return outputs;
}
