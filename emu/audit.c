#include "emu/audit.h"

#include <math.h>

#include "emu/bus/backpack.h"
#include "emu/bus/bus.h"
#include "emu/bus/nibbles.h"
#include "emu/data_run.h"
#include "emu/layout.h"
#include "emu/power_up.h"
#include "emu/ram_audit.h"
#include "emu/reset.h"

static const gemu_diagnosis argument_missing = {
    GEMU_RULE_COMMAND_ARGUMENT,
    "\"{name}\" got {0} of its {1} argument bytes before the end",
    .cure = "send the arguments straight after the command, with D/C low",
};

static const gemu_diagnosis left_off = {
    GEMU_RULE_DISPLAY_OFF,
    "{chip} was sent data, but its display is off at the end",
    .cure = "send {name} to switch it on, or look at an earlier moment with --until",
};

static const gemu_diagnosis held_off = {
    GEMU_RULE_DISPLAY_OFF,
    "{chip} was sent data, but {pins} is low at the end, which blanks the display",
    .cure = "drive {pins} high, or look at an earlier moment with --until",
};

static const gemu_diagnosis contrast_not_judged = {
    GEMU_RULE_POWER_NOT_CHECKED,
    "the settings give a drive voltage of {0v}; what {module}'s glass needs is not known, so "
    "contrast was not judged",
    .cure = "if the glass is faint, raise it, and if it is dark, lower it; \"drive_volts\" in a "
            "module file has it judged",
};

static const gemu_diagnosis mid_stream = {
    GEMU_RULE_MID_STREAM,
    "no reset or initialisation was seen, so registers that were never set draw as {module}'s "
    "working values",
    .cure = "include the reset pin and the firmware's start, to check those too",
};

static const gemu_diagnosis gap = {
    GEMU_RULE_GAP,
    "the dump was switched off until here; what was sent meanwhile was not judged, and is missing "
    "from the picture",
    .cure = "leave out $dumpoff to have it checked",
};

static const gemu_diagnosis supply_out_of_range = {
    GEMU_RULE_POWER_SUPPLY,
    "the supply is {0v}; {module} needs {1v} to {2v}",
    .cure = "change the supply; if the board has a regulator, give its output as --vdd",
};

static const gemu_diagnosis never_strobed = {
    GEMU_RULE_NO_TRAFFIC,
    "nothing reached the {controller}: {pins} never changed",
    .cure = "map the channel that carries it with --pin",
};

static const gemu_diagnosis host_silent = {
    GEMU_RULE_NO_TRAFFIC,
    "nothing reached the {controller}: the host never changed {pins}",
    .cure = "check which of the host's pins is wired to it, and that the run is long enough",
};

static const gemu_diagnosis never_selected = {
    GEMU_RULE_NO_TRAFFIC,
    "nothing reached the {controller}: no whole transfer came while {pins} selected it",
    .cure = "check the selects' mapping; --pin PIN=!CHANNEL inverts one",
};

static const gemu_diagnosis never_addressed = {
    GEMU_RULE_NO_TRAFFIC,
    "nothing reached the {controller} at address {0h}; most transfers went to {1h}",
    .cure = "send to {0h}, or say with --address that the display is at {1h}",
};

static const gemu_diagnosis only_other_devices = {
    GEMU_RULE_NO_TRAFFIC,
    "nothing reached the {controller} at address {0h}; most transfers went to {1h}",
    .cure =
        "send to {0h}; {module} is never at {1h}, so the host may be waiting for another device",
};

static const gemu_diagnosis never_answered = {
    GEMU_RULE_NO_TRAFFIC,
    "the host called address {0h}, but nothing acknowledged, and it sent no command or data",
    .cure = "check the display's supply, its reset pin and its address jumper",
};

static const gemu_diagnosis only_addressed = {
    GEMU_RULE_NO_TRAFFIC,
    "the {controller} acknowledged its address {0h}, but no command or data followed",
    .cure = "send the control byte and its payload in the same transfer as the address",
};

static const gemu_diagnosis only_the_backpack = {
    GEMU_RULE_NO_TRAFFIC,
    "the host called the backpack at {0h}, but made no whole transfer with pulses of E",
    .cure = "check that the driver's wiring of P0-P7 is the backpack's",
};

static const gemu_diagnosis never_decoded = {
    GEMU_RULE_NO_TRAFFIC,
    "nothing reached the {controller}: the pins changed, but made no transfer to it",
    .cure = "check --bus, and that no two pins are swapped",
};

static const gemu_diagnosis all_before_from = {
    GEMU_RULE_NOTHING_JUDGED,
    "all traffic lies before {0t}, so none of it was judged",
    .cure = "give an earlier --from",
};

static const gemu_diagnosis chatter = {
    GEMU_RULE_CHATTER,
    "the pins spiked {0} times until {1t}, as at power-up; nothing before that was judged",
    .cure = "",
};

static const gemu_diagnosis pins_assumed = {
    GEMU_RULE_PIN_ASSUMED,
    "not captured, and taken to rest as boards tie them: {pins}",
    .cure = "map any that the firmware drives with --pin",
};

static const gemu_diagnosis pins_never_set = {
    GEMU_RULE_PIN_ASSUMED,
    "not wired to the host, and taken to rest as boards tie them: {pins}",
    .cure = "wire up any that the firmware drives",
};

static const gemu_diagnosis untimed = {
    GEMU_RULE_NOT_CHECKED,
    "the capture has no real edge times, so timing was not checked",
    .cure = "export the raw channels, or give their rate with --sample-rate",
};

static const gemu_diagnosis guessed = {
    GEMU_RULE_GUESSED,
    "{name}",
    .cure = "",
};

static const gemu_diagnosis undersampled = {
    GEMU_RULE_UNDERSAMPLED,
    "at {0r}, {pins} has phases of one sample, so pulses may be missing",
    .cure = "capture again at {1r} or more",
};

static const gemu_diagnosis aliased = {
    GEMU_RULE_UNDERSAMPLED,
    "at {0r}, the data changes more often than {pins} does, and selects end inside bytes: the "
    "clock "
    "is probably faster than it looks",
    .cure = "capture again at {1r} or more, and at least four times the SPI clock",
};

static const gemu_diagnosis misshapen = {
    GEMU_RULE_UNDERSAMPLED,
    "at {0r}, most transfers are no whole number of bytes, and {pins} has phases of a few samples: "
    "the clock is probably faster than it looks",
    .cure = "capture again at {1r} or more, and at least five times the I2C clock",
};

static void audit_unfinished(const gemu_chip *chip, const gemu_access *access)
{
    if (chip->awaited > 0) {
        const gemu_opcode *row = chip->instruction.opcode;
        gemu_flag(access, &argument_missing, .name = row->name,
                  .value = {row->arguments - chip->awaited, row->arguments});
    }
    gemu_chip_audit_reads(chip, access);
}

/* Where contrast is not judged, a pass must not read as if it had been. */
static void audit_contrast(const gemu_scan *scan, const gemu_access *access)
{
    const bool is_lcd = access->module->controller->brightness == NULL;
    if (is_lcd && scan->supply == GEMU_SUPPLY_PROGRAMMED && access->module->glass.drive_mv == 0) {
        gemu_flag(access, &contrast_not_judged, .value = {scan->drive_mv});
    }
}

/* How the traffic ends. What a capture or a run merely broke off is no fault. */
typedef struct ending {
    bool in_transfer;
    bool in_first_frame;
} ending;

static void audit_chip(const gemu_machine *machine, const gemu_scans *scans,
                       const gemu_access *access, ending end)
{
    const gemu_controller *controller = machine->module->controller;
    const gemu_chip *chip = &machine->chips[access->chip];
    const gemu_scan *scan = &scans->chip[access->chip];
    if (scan->video_known && scan->video == GEMU_VIDEO_OFF && chip->data_writes > 0) {
        const bool by_pin = (machine->level & GEMU_PIN_DISP) == 0;
        const gemu_access then = by_pin ? *access : gemu_when_set(chip, access, 0);
        gemu_flag(&then, by_pin ? &held_off : &left_off, .name = controller->switch_on,
                  .pins = by_pin ? GEMU_PIN_DISP : 0);
    } else if (scan->video_known && scan->video != GEMU_VIDEO_OFF) {
        gemu_layout_audit(chip, access);
        audit_contrast(scan, access);
    }
    if (!end.in_first_frame) {
        gemu_ram_audit(machine, scans, access);
    }
    if (chip->run.last_at >= machine->judged_from) {
        gemu_data_run_audit(chip, access, end.in_transfer);
        gemu_reset_audit_set_up(chip, access, end.in_first_frame);
    }
    gemu_reset_audit_dropped(chip, access);
    gemu_nibbles_audit(machine, access);
    gemu_backpack_audit(machine, access);
    if (controller->audit != NULL) {
        controller->audit(chip, access);
    }
}

static bool draws_on_guesses(const gemu_machine *machine)
{
    const gemu_controller *controller = machine->module->controller;
    for (unsigned i = 0; i < machine->module->chip_count; i++) {
        const gemu_chip *chip = &machine->chips[i];
        for (unsigned reg = 0; !chip->initialised && reg < controller->register_count; reg++) {
            const gemu_register *row = &controller->registers[reg];
            if (row->name != NULL && !row->internal && !gemu_knows(chip, reg)) {
                return true;
            }
        }
    }
    return false;
}

/* -1 if no other address was called. */
static int busiest_other_address(const gemu_i2c *i2c)
{
    int busiest = 0;
    for (int address = 1; address < GEMU_I2C_ADDRESSES; address++) {
        if (i2c->other_addresses[address] > i2c->other_addresses[busiest]) {
            busiest = address;
        }
    }
    return i2c->other_addresses[busiest] > 0 ? busiest : -1;
}

static void explain_silence(const gemu_machine *machine, const gemu_access *access)
{
    const gemu_bus_kind bus = machine->settings.bus;
    const gemu_pins strobes = gemu_module_strobe_pins(machine->module, bus);
    const int other = bus == GEMU_BUS_I2C ? busiest_other_address(&machine->bus.i2c) : -1;
    if (bus == GEMU_BUS_I2C && machine->bus.i2c.called) {
        const bool has_backpack = machine->module->buses[bus].framing == GEMU_FRAMING_BACKPACK;
        gemu_flag(access,
                  !machine->bus.i2c.answered && !machine->bus.backpack.written ? &never_answered
                  : has_backpack                                               ? &only_the_backpack
                                                                               : &only_addressed,
                  .value = {machine->settings.i2c_address});
    } else if (other >= 0) {
        gemu_flag(access,
                  gemu_module_has_address(machine->module, (unsigned)other) ? &never_addressed
                                                                            : &only_other_devices,
                  .value = {machine->settings.i2c_address, other});
    } else if ((machine->wires & strobes) == 0) {
        gemu_flag(access, machine->settings.live ? &host_silent : &never_strobed, .pins = strobes);
    } else if ((machine->select_pins & ~machine->settings.assumed_pins) != 0) {
        gemu_flag(access, &never_selected, .pins = machine->select_pins);
    } else {
        gemu_flag(access, &never_decoded);
    }
}

/* A clock near the sample rate shows as a slow beat, with no short phase to give it away. Then the
 * data outruns it and bytes are cut short. A host can do either of those, but seldom both. */
static bool is_aliased(const gemu_machine *machine, const gemu_judge *judge)
{
    const double longest_beat = 32 * machine->settings.resolution.period;
    const gemu_bus_kind bus = machine->settings.bus;
    const gemu_time cycle = judge->gauges[GEMU_LIMIT_CYCLE].worst;
    return gemu_bus_is_spi(bus) && longest_beat > 0 && machine->bus.spi.surplus_bits >= 8 &&
           judge->entries[GEMU_RULE_PARTIAL_BYTE].tally.count >= 2 &&
           (cycle == GEMU_UNMEASURED || (double)cycle < longest_beat);
}

static void flag_sampling(gemu_judge *judge, const gemu_diagnosis *diagnosis, gemu_tally tally,
                          gemu_pins pin, int64_t speed_up)
{
    const double period = judge->resolution.period;
    const int64_t hertz = llround((double)GEMU_S / period);
    const gemu_finding finding = {
        .rule = GEMU_RULE_UNDERSAMPLED,
        .diagnosis = diagnosis,
        .time = tally.first,
        .since = tally.first - llround(period),
        .pins = pin,
        .value = {hertz, speed_up * hertz},
    };
    gemu_entry_add(&judge->entries[finding.rule], &finding, tally);
}

static void audit_sampling(const gemu_machine *machine, gemu_judge *judge)
{
    const gemu_i2c_shapes *shapes = &machine->bus.i2c.shapes;
    if (judge->one_sample_phases.count > 0) {
        /* A phase seen as one sample may be far shorter; four times the rate leaves room. */
        flag_sampling(judge, &undersampled, judge->one_sample_phases, judge->one_sample_pin, 4);
    } else if (machine->settings.bus == GEMU_BUS_I2C && gemu_i2c_lost_pulses(shapes)) {
        flag_sampling(judge, &misshapen, shapes->broken, GEMU_PIN_SCL, 8);
    } else if (is_aliased(machine, judge)) {
        flag_sampling(judge, &aliased, judge->entries[GEMU_RULE_PARTIAL_BYTE].tally, GEMU_PIN_SCL,
                      8);
    }
}

static void audit_gaps(const gemu_machine *machine, gemu_judge *judge)
{
    gemu_tally gaps = machine->gaps;
    if ((machine->level & GEMU_PIN_GAP) != 0) {
        gemu_tally_add(&gaps, machine->now);
    }
    if (gaps.count > 0) {
        const gemu_finding finding = {gap.rule, &gap, .time = gaps.first, .since = gaps.first};
        gemu_entry_add(&judge->entries[gap.rule], &finding, gaps);
    }
}

static void audit_supply(const gemu_access *access)
{
    const int32_t supply = access->module->vdd_mv;
    const int32_t *range = access->module->vdd_range_mv;
    if (range[1] != 0 && (supply < range[0] || supply > range[1])) {
        gemu_flag(access, &supply_out_of_range, .value = {supply, range[0], range[1]});
    }
}

static void audit_capture(const gemu_machine *machine, gemu_access access)
{
    if (!machine->reached) {
        explain_silence(machine, &access);
    } else if (machine->traffic.transfers.count == 0 || machine->now < machine->judged_from) {
        gemu_flag(&access, &all_before_from, .value = {machine->judged_from});
    }
    audit_sampling(machine, access.judge);
    audit_gaps(machine, access.judge);

    access.time = machine->started_at < machine->now ? machine->started_at : machine->now;
    audit_supply(&access);
    /* A 4-bit bus has no use for DB0-DB3. */
    const gemu_pins assumed = machine->settings.assumed_pins & ~GEMU_PINS_LOW_LINES;
    if (assumed != 0) {
        gemu_flag(&access, machine->settings.live ? &pins_never_set : &pins_assumed,
                  .pins = assumed);
    }
    if (machine->settings.untimed) {
        gemu_flag(&access, &untimed);
    }
    if (machine->settings.caveat != NULL) {
        gemu_flag(&access, &guessed, .name = machine->settings.caveat);
    }
    if (machine->reached && machine->gaps.count == 0 && draws_on_guesses(machine)) {
        gemu_flag(&access, &mid_stream);
    }
    const gemu_tally spikes = machine->chatter.spikes;
    if (gemu_chatter_found(&machine->chatter) && spikes.last >= machine->settings.judge_from) {
        access.time = spikes.first;
        gemu_flag(&access, &chatter, .value = {(int64_t)spikes.count, spikes.last});
    }
}

void gemu_audit(const gemu_machine *machine, bool cut_short, gemu_judge *judge)
{
    gemu_scans scans;
    gemu_machine_scan(machine, true, &scans);
    gemu_access access = {
        .module = machine->module,
        .judge = judge,
        .time = machine->started_at == GEMU_NEVER ? 0 : machine->now,
        .over_i2c = machine->settings.bus == GEMU_BUS_I2C,
    };
    audit_capture(machine, access);
    gemu_power_up_audit(machine, &access);
    /* A live host that was not stopped has said all that it had to say. */
    const bool broken_off = cut_short || !machine->settings.live;
    const ending end = {broken_off && gemu_bus_in_transfer(machine),
                        broken_off && gemu_ends_in_first_frame(machine)};
    for (; access.chip < machine->module->chip_count; access.chip++) {
        audit_chip(machine, &scans, &access, end);
        if (!cut_short && !end.in_transfer) {
            audit_unfinished(&machine->chips[access.chip], &access);
        }
    }
}
