#include "emu/delivery.h"

#include "emu/data_run.h"
#include "emu/flicker.h"
#include "emu/reset.h"

enum {
    STATUS_BUSY = 0x80, /* on every chip that has the bit */
    ENDLESS_POLLS = 500,
};

/* Firmware that looks less often than this is watching over the display, not waiting for it. */
static const gemu_time longest_poll = 5 * GEMU_MS;

const gemu_diagnosis gemu_floating_at_latch = {
    GEMU_RULE_UNDRIVEN,
    "nothing drove {pins} when {latching}",
    .cure = "make {pins} an output first; if the board ties it, say so with --pin",
};

static const gemu_diagnosis endless_poll = {
    GEMU_RULE_ENDLESS_POLL,
    "the host read the status {1} times in a row, although {chip} answered {0h}, which means ready",
    .cure = "test bit 7 alone, and read the port's input register, with the data pins as inputs, "
            "before the pulse ends",
};

static const gemu_diagnosis data_for_argument = {
    GEMU_RULE_COMMAND_ARGUMENT,
    "data came where \"{name}\" awaits an argument; the next command will be taken for it",
    .cure = "send a command's arguments with D/C low",
};

static const gemu_diagnosis wrong_data = {
    GEMU_RULE_READ_MISMATCH,
    "{chip} answered a data read with {0h}, but must hold {1h}",
    .cure = "look for an earlier access that it lost, a faulty data line, or a host still driving "
            "the bus",
};

static const gemu_diagnosis wrong_status = {
    GEMU_RULE_READ_MISMATCH,
    "{chip} answered a status read with {0h}, but bits {2h} must be as in {1h}",
    .cure = "look for a command that it lost, a faulty data line, or a host still driving the bus",
};

gemu_access gemu_access_now(gemu_machine *machine, unsigned chip)
{
    return (gemu_access){machine->module, &machine->judge, machine->now, (uint8_t)chip,
                         machine->settings.bus == GEMU_BUS_I2C};
}

static bool is_watched(const gemu_machine *machine)
{
    return machine->judge.observer != NULL && machine->judge.observer->on_transfer != NULL;
}

static void tell(const gemu_machine *machine, const gemu_transfer *transfer)
{
    machine->judge.observer->on_transfer(machine->judge.observer->context, transfer);
}

void gemu_announce(gemu_machine *machine, gemu_transfer_kind kind, gemu_time start, uint8_t byte)
{
    if (is_watched(machine)) {
        tell(machine,
             &(gemu_transfer){.start = start, .end = machine->now, .kind = kind, .byte = byte});
    }
}

static gemu_transfer begin_transfer(const gemu_machine *machine, unsigned index,
                                    gemu_transfer_kind kind, gemu_time start, uint8_t byte)
{
    const gemu_chip *chip = &machine->chips[index];
    return (gemu_transfer){
        .start = start,
        .end = machine->now,
        .kind = kind,
        .chip = (uint8_t)index,
        .byte = byte,
        .address_known = gemu_knows_address(chip),
        .page = (uint8_t)chip->reg[GEMU_REG_PAGE],
        .column = (uint8_t)chip->reg[GEMU_REG_COLUMN],
    };
}

static void count_transfer(gemu_machine *machine, gemu_time start)
{
    machine->reached = true;
    gemu_tally_add(&machine->traffic.transfers, machine->now);
    machine->traffic.active += machine->now - start;
}

static void stay_busy(gemu_machine *machine, unsigned index)
{
    const gemu_limit *busy =
        &machine->module->buses[machine->settings.bus].limits[machine->chips[index].busy_limit];
    gemu_deadline_set(&machine->deadlines, GEMU_DEADLINE_BUSY_ENDS + index,
                      machine->now + (busy->advised != 0 ? busy->advised : busy->value));
}

/* False if the chip is certainly still busy. Otherwise it takes the access, and is busy again. */
static bool accept(gemu_machine *machine, unsigned index)
{
    gemu_chip *chip = &machine->chips[index];
    if (machine->module->controller->busy_clocks[1] != 0) {
        const gemu_limit_id limit = chip->busy_limit;
        gemu_measure(&machine->judge, limit, chip->accessed_at, machine->now,
                     machine->settings.bus == GEMU_BUS_SPI ? GEMU_PIN_SCL
                                                           : machine->module->chips[index].enable);
        if (limit >= GEMU_LIMIT_BUSY &&
            machine->now - chip->accessed_at < machine->judge.gauges[limit].violated_below) {
            return false;
        }
        chip->latest_accesses[2] = chip->latest_accesses[1];
        chip->latest_accesses[1] = chip->latest_accesses[0];
        chip->latest_accesses[0] = chip->accessed_at = machine->now;
        chip->busy = true;
        chip->busy_limit = GEMU_LIMIT_BUSY;
        stay_busy(machine, index);
    }
    chip->accessed_since_reset = true;
    return true;
}

gemu_time gemu_frame_period(const gemu_machine *machine, unsigned chip)
{
    gemu_scan scan = {0};
    machine->module->controller->scan(&machine->chips[chip], machine->module, true, &scan);
    return scan.frame_period > 0 ? scan.frame_period : 1;
}

/* Frames tick only for a chip that has a use for them. */
static void follow_animation(gemu_machine *machine, unsigned index)
{
    const unsigned deadline = GEMU_DEADLINE_FRAME_STARTS + index;
    if (machine->chips[index].animated && machine->deadlines.at[deadline] == GEMU_NEVER) {
        const gemu_time period = gemu_frame_period(machine, index);
        const gemu_time into_frame = (machine->now % period + period) % period;
        gemu_deadline_set(&machine->deadlines, deadline, machine->now - into_frame + period);
    }
}

static void run_command(gemu_machine *machine, const gemu_access *access, gemu_transfer *transfer)
{
    gemu_chip *chip = &machine->chips[access->chip];
    gemu_chip_command(chip, access, transfer->byte);
    transfer->instruction = chip->instruction;
    transfer->complete = chip->awaited == 0;
    machine->traffic.commands += transfer->complete;
    machine->traffic.unknown_commands += chip->instruction.opcode == NULL;
    follow_animation(machine, access->chip);
    if (chip->busy_limit != GEMU_LIMIT_BUSY) {
        stay_busy(machine, access->chip);
    }
}

static void store_data(gemu_machine *machine, const gemu_access *access, gemu_byte byte)
{
    gemu_chip *chip = &machine->chips[access->chip];
    if (chip->awaited > 0) {
        gemu_flag(access, &data_for_argument, .name = chip->instruction.opcode->name);
    }
    if (chip->recent != 0) {
        gemu_flicker_resume(chip, access);
        gemu_data_run_resume(chip, access);
        chip->recent = chip->changed = 0;
    }
    gemu_data_run_add(chip, access, byte.value);
    machine->module->controller->write_data(chip, access, byte);
    chip->run.end_page = chip->reg[GEMU_REG_PAGE];
    chip->run.end_column = chip->reg[GEMU_REG_COLUMN];
    chip->lit |= byte.value;
    chip->data_writes++;
    machine->traffic.data_writes++;
}

void gemu_deliver_write(gemu_machine *machine, unsigned chips, gemu_time start, bool data,
                        gemu_byte byte)
{
    count_transfer(machine, start);
    machine->polls.count = 0;
    for (; chips != 0; chips &= chips - 1) {
        const unsigned index = (unsigned)__builtin_ctz(chips);
        const gemu_access access = gemu_access_now(machine, index);
        gemu_transfer transfer =
            begin_transfer(machine, index, data ? GEMU_TRANSFER_DATA_WRITE : GEMU_TRANSFER_COMMAND,
                           start, byte.value);
        if (machine->chips[index].in_reset) {
            gemu_reset_drop(&machine->chips[index], &access, data, byte.value);
            transfer.dropped = true;
        } else if (!accept(machine, index)) {
            transfer.dropped = true;
        } else if (data) {
            store_data(machine, &access, byte);
        } else {
            run_command(machine, &access, &transfer);
        }
        if (is_watched(machine)) {
            tell(machine, &transfer);
        }
    }
    gemu_measure(&machine->judge, GEMU_LIMIT_RESET_RECOVERY, machine->reset_rose_at, machine->now,
                 GEMU_PIN_RES);
    machine->reset_rose_at = GEMU_LONG_AGO;
    if (machine->power_up.seen) {
        gemu_measure(&machine->judge, GEMU_LIMIT_POWER_ON,
                     machine->settings.live ? 0 : machine->started_at, machine->now, 0);
        machine->power_up.seen = false;
    }
}

gemu_byte gemu_chips_answer(const gemu_machine *machine, unsigned chips, bool data)
{
    const gemu_controller *controller = machine->module->controller;
    gemu_byte all = {UINT8_MAX, 0};
    for (unsigned rest = chips; rest != 0 && controller->answer != NULL; rest &= rest - 1) {
        const unsigned index = (unsigned)__builtin_ctz(rest);
        const gemu_access access = {machine->module, NULL, machine->now, (uint8_t)index,
                                    machine->settings.bus == GEMU_BUS_I2C};
        const gemu_byte own = controller->answer(&machine->chips[index], &access, data);
        all.known =
            rest == chips ? own.known : (uint8_t)(all.known & own.known & ~(all.value ^ own.value));
        all.value &= own.value; /* assumed: in a fight, low wins */
    }
    return all;
}

static void compare_answer(gemu_machine *machine, const gemu_access *access, bool data,
                           gemu_byte expected, gemu_reading seen)
{
    const uint8_t compared = expected.known & seen.byte.known;
    const bool differs = ((expected.value ^ seen.byte.value) & compared) != 0;
    if (compared == 0 || (differs && !seen.settled)) {
        return;
    }
    machine->traffic.reads_compared += data;
    if (differs) {
        machine->traffic.reads_mismatched += data;
        gemu_flag(access, data ? &wrong_data : &wrong_status,
                  .value = {seen.byte.value, expected.value, compared}, .pins = GEMU_PINS_DATA);
    }
}

/* The real chip's word counts for more than a clock rate that the module's file assumes. */
static void notice_ready(gemu_chip *chip, uint8_t busy_bit, gemu_reading seen)
{
    if (seen.settled && (seen.byte.known & ~seen.byte.value & busy_bit) != 0) {
        chip->busy = false;
        chip->accessed_at = GEMU_LONG_AGO;
    }
}

void gemu_count_poll(gemu_machine *machine, unsigned index, uint8_t status)
{
    gemu_tally *polls = &machine->polls;
    if ((status & STATUS_BUSY) != 0 || machine->chips[index].in_reset ||
        machine->now - polls->last > longest_poll) {
        polls->count = 0;
    }
    gemu_tally_add(polls, machine->now);
    if (polls->count == ENDLESS_POLLS) {
        const gemu_access access = gemu_access_now(machine, index);
        gemu_flag(&access, &endless_poll, .value = {status, ENDLESS_POLLS});
    }
}

void gemu_deliver_read(gemu_machine *machine, unsigned chips, gemu_time start, bool data,
                       gemu_reading seen)
{
    const gemu_controller *controller = machine->module->controller;
    const bool alone = !gemu_is_several(chips);
    count_transfer(machine, start);
    for (; chips != 0; chips &= chips - 1) {
        const unsigned index = (unsigned)__builtin_ctz(chips);
        gemu_chip *chip = &machine->chips[index];
        const gemu_access access = gemu_access_now(machine, index);
        const gemu_byte expected = gemu_chips_answer(machine, 1U << index, data);
        gemu_transfer transfer = begin_transfer(
            machine, index, data ? GEMU_TRANSFER_DATA_READ : GEMU_TRANSFER_STATUS_READ, start,
            seen.byte.known != 0 ? seen.byte.value : expected.value);

        transfer.dropped = data && (chip->in_reset || !accept(machine, index));
        if (alone && !transfer.dropped) {
            compare_answer(machine, &access, data, expected, seen);
        }
        if (!data) {
            notice_ready(chip, controller->busy_bit, seen);
            gemu_count_poll(machine, index, transfer.byte);
        } else if (!transfer.dropped && controller->read_data != NULL) {
            machine->polls.count = 0;
            controller->read_data(chip, &access);
        }
        if (is_watched(machine)) {
            tell(machine, &transfer);
        }
    }
}
