/* An I2C host that calls the wrong address, or breaks its transfers in the wrong places. */
#include <string.h>

#include "frontend/search/hypotheses.h"

enum {
    ADDRESS_MASK = 0x7F,
    FEWEST_ADDRESSES_OF_A_SCAN = 16,
};

static const gemu_diagnosis shifted_right = {
    GEMU_RULE_I2C_ADDRESS,
    "the host calls {1h}, which is the display's {0h} shifted right: the 7-bit address went out as "
    "the whole address byte",
    .cure = "pass {2h} instead, the 8-bit form that this I2C library wants",
};

static const gemu_diagnosis shifted_left = {
    GEMU_RULE_I2C_ADDRESS,
    "the host calls {1h}, which is the display's {0h} shifted left: the 8-bit form was given where "
    "the 7-bit address belongs",
    .cure = "pass {0h} instead of {1h}; this I2C library shifts the address itself",
};

static const gemu_diagnosis other_strap = {
    GEMU_RULE_I2C_ADDRESS,
    "the host calls {1h}, where the {controller} is if its address pin is tied the other way; the "
    "display is taken to be at {0h}",
    .cure = "send to {0h}, or move the module's address jumper; if it is at {1h} already, give "
            "--address {1h}",
};

static const gemu_diagnosis other_address = {
    GEMU_RULE_I2C_ADDRESS,
    "the {controller}'s commands go to {1h}, but the display is taken to be at {0h}",
    .cure = "send to {0h}; if the display is at {1h}, give --address {1h}",
};

#define UNANSWERED "nothing acknowledges {0h}, and the host gives up without sending a byte"

static const gemu_diagnosis unanswered = {
    GEMU_RULE_I2C_ADDRESS,
    UNANSWERED,
    .cure = "try {1h}, where the module is if its address pin is tied the other way; else check "
            "its supply, its reset pin and the pull-ups",
};

static const gemu_diagnosis unanswered_only_address = {
    GEMU_RULE_I2C_ADDRESS,
    UNANSWERED,
    .cure = "check the module's supply, its reset pin and the pull-ups",
};

#define FRAMING_CURE                                                                               \
    "send the control byte (00h for commands, 40h for data) and what it announces between one "    \
    "START and one STOP"

static const gemu_diagnosis control_apart = {
    GEMU_RULE_I2C_FRAMING,
    "control bytes and their payload go out in separate transfers, so the chip takes payload for "
    "control bytes; joined, {0} of {1} commands are the {controller}'s",
    .cure = FRAMING_CURE,
};

static const gemu_diagnosis control_missing = {
    GEMU_RULE_I2C_FRAMING,
    "transfers begin with their payload, whose first byte the chip takes for a control byte; with "
    "that byte, {0} of {1} commands are the {controller}'s",
    .cure = FRAMING_CURE,
};

/* A scan calls every address, and so says nothing about any of them. */
static uint32_t calls_by_scans(const gemu_i2c *i2c)
{
    uint32_t fewest = UINT32_MAX;
    unsigned called = 0;
    for (unsigned address = 0; address < GEMU_I2C_ADDRESSES; address++) {
        const uint32_t calls = i2c->other_addresses[address];
        called += calls > 0;
        fewest = calls > 0 && calls < fewest ? calls : fewest;
    }
    return called >= FEWEST_ADDRESSES_OF_A_SCAN ? fewest : 0;
}

/* Noise calls many addresses too, but not each as often. */
static bool calls_at_random(const gemu_i2c *i2c)
{
    const uint32_t scans = calls_by_scans(i2c);
    unsigned beyond_scans = 0;
    for (unsigned address = 0; scans > 0 && address < GEMU_I2C_ADDRESSES; address++) {
        beyond_scans += i2c->other_addresses[address] > scans;
    }
    return beyond_scans >= FEWEST_ADDRESSES_OF_A_SCAN;
}

static bool was_never_reached(const gemu_machine *machine, bool was_sound)
{
    (void)was_sound;
    return !machine->reached;
}

/* The display's own address, and then each other that the host calls. */
static bool vary_address(const gemu_excerpt_facts *facts, unsigned index, gemu_fault *fault)
{
    const gemu_machine *machine = facts->machine;
    if (machine->settings.bus != GEMU_BUS_I2C || machine->reached ||
        gemu_i2c_lost_pulses(&machine->bus.i2c.shapes)) {
        return false;
    }
    const uint32_t scans = calls_by_scans(&machine->bus.i2c);
    for (uint8_t address = 1; index > 0 && address < GEMU_I2C_ADDRESSES; address++) {
        fault->i2c_address = address;
        index -= machine->bus.i2c.other_addresses[address] > scans;
    }
    return index == 0;
}

/* A host that gets no acknowledge sends nothing to score, so the number has to speak for itself. */
static bool proves_address(const gemu_excerpt_facts *facts, const gemu_fault_trial *trial,
                           gemu_finding *finding)
{
    const gemu_machine *machine = facts->machine;
    const uint8_t *straps = machine->module->i2c_addresses;
    const uint8_t own = machine->settings.i2c_address;
    const uint8_t called = trial->fault.i2c_address;
    finding->pins = GEMU_PIN_SDA;
    finding->value[0] = own;
    finding->value[1] = called;
    finding->value[2] = own << 1;
    if (called == 0) {
        finding->diagnosis =
            machine->module->i2c_address_count > 1 ? &unanswered : &unanswered_only_address;
        finding->value[1] = own != straps[0] ? straps[0] : straps[1];
        return machine->judge.entries[GEMU_RULE_NO_ACK].tally.count > 0 &&
               !calls_at_random(&machine->bus.i2c) && trial->score.evidence.control_bytes == 0 &&
               !machine->bus.backpack.written;
    }
    finding->diagnosis = called == own >> 1                    ? &shifted_right
                         : called == (own << 1 & ADDRESS_MASK) ? &shifted_left
                         : memchr(straps, called, machine->module->i2c_address_count) != NULL
                             ? &other_strap
                             : &other_address;
    return (finding->diagnosis != &other_address && !calls_at_random(&machine->bus.i2c)) ||
           gemu_makes_sense(facts, &trial->score);
}

const gemu_hypothesis gemu_i2c_address = {vary_address, proves_address, was_never_reached, true};

static bool vary_framing(const gemu_excerpt_facts *facts, unsigned index, gemu_fault *fault)
{
    static const gemu_dc_source sources[] = {
        GEMU_DC_OF_TRANSFER_BEFORE, GEMU_DC_GUESSED_AMID_CONTROL, GEMU_DC_GUESSED_WITHOUT_CONTROL};
    fault->dc = sources[index % 3];
    return index < 3 && facts->machine->settings.bus == GEMU_BUS_I2C &&
           facts->machine->judge.entries[GEMU_RULE_CONTROL_BYTE].tally.count > 0;
}

static bool proves_framing(const gemu_excerpt_facts *facts, const gemu_fault_trial *trial,
                           gemu_finding *finding)
{
    const bool begins_with_control = (facts->as_sent.evidence.first_control_byte & 0x3F) == 0;
    finding->diagnosis = begins_with_control ? &control_apart : &control_missing;
    finding->pins = GEMU_PIN_SDA;
    return gemu_makes_sense(facts, &trial->score);
}

const gemu_hypothesis gemu_i2c_framing = {vary_framing, .proves = proves_framing};
