/* A pin that is inverted, stuck or out of order, on any bus. */
#include "emu/array.h"
#include "frontend/search/hypotheses.h"

enum {
    FEWEST_MISTAKEN_BYTES = 16,
    FEWEST_SETTINGS = 3,
    SETTINGS_OF_A_LONG_SET_UP = 6,
    FEWEST_PLACES = 3,
};

static const gemu_diagnosis inverted_dc = {
    GEMU_RULE_BUS_DC,
    "{pins} is high for commands and low for data; inverted, {0} of {1} commands are the "
    "{controller}'s",
    .cure = "drive {pins} low for commands and high for data; if the board inverts it after the "
            "probe, put a ! before its source in --pin",
};

static const gemu_diagnosis inverted_rs_bit = {
    GEMU_RULE_BUS_DC,
    "commands are marked as data, and data as commands; exchanged, {0} of {1} commands are the "
    "{controller}'s",
    .cure = "{name}",
};

static const gemu_diagnosis rs_never_set = {
    GEMU_RULE_BUS_DC,
    "RS is never 1, so {2} bytes of text or picture were carried out as commands",
    .cure = "{name}",
};

static const gemu_diagnosis rs_never_clear = {
    GEMU_RULE_BUS_DC,
    "RS is never 0, so {0} of the {controller}'s commands were stored as characters",
    .cure = "{name}",
};

#define STUCK_DC_CURE                                                                              \
    "drive {pins} low for commands and high for data, and check that the firmware has its pin "    \
    "right and makes it an output; if it does, the wire or the probe is on another pin"

static const gemu_diagnosis dc_stuck_low = {
    GEMU_RULE_BUS_DC,
    "{pins} never goes high, so {2} bytes of picture were carried out as commands",
    .cure = STUCK_DC_CURE,
};

static const gemu_diagnosis dc_stuck_high = {
    GEMU_RULE_BUS_DC,
    "{pins} never goes low, so {0} of the {controller}'s commands were stored as dots",
    .cure = STUCK_DC_CURE,
};

static const gemu_diagnosis dc_bit_never_set = {
    GEMU_RULE_BUS_DC,
    "no byte is marked as data, so {2} bytes of picture were carried out as commands",
    .cure = "{name}",
};

static const gemu_diagnosis dc_bit_never_clear = {
    GEMU_RULE_BUS_DC,
    "every byte is marked as data, so {0} of the {controller}'s commands were stored as dots",
    .cure = "send a 0 as the first of the nine bits for a command, and a 1 for data",
};

static const gemu_diagnosis inverted_select = {
    GEMU_RULE_BUS_SELECT,
    "the traffic passes while {pins} is {name}, which deselects {module}; inverted, {0} of {1} "
    "commands are the {controller}'s",
    .cure = "invert {pins} in the firmware; if the board inverts it, or your module selects on the "
            "other level, put a ! before its source in --pin",
};

static const gemu_diagnosis inverted_selects = {
    GEMU_RULE_BUS_SELECT,
    "each chip gets the wrong traffic; with {pins} inverted, {0} of {1} commands are the "
    "{controller}'s{name}",
    .cure = "invert {pins} in the firmware; if your module selects on the other level, as many do, "
            "put a ! before each source in --pin",
};

#define ORDER_CURE                                                                                 \
    "wire DB0 to the lowest bit of the port and DB7 to the highest; if only the probes are out "   \
    "of order, give their order with --pin"

static const gemu_diagnosis lines_rearranged = {
    GEMU_RULE_BUS_DATA_ORDER,
    "the data lines are {name}; put in order, {0} of {1} commands are the {controller}'s",
    .cure = ORDER_CURE,
};

static const gemu_diagnosis lines_swapped = {
    GEMU_RULE_BUS_DATA_ORDER,
    "{pins} are swapped; put in order, {0} of {1} commands are the {controller}'s",
    .cure = ORDER_CURE,
};

static gemu_pins pins_of(const gemu_excerpt_facts *facts)
{
    return gemu_module_pins(facts->machine->module, facts->machine->settings.bus);
}

/* RS is a bit of a sync byte, or of a backpack's port. */
static bool is_framed(const gemu_excerpt_facts *facts)
{
    return facts->machine->module->buses[facts->machine->settings.bus].framing !=
           GEMU_FRAMING_PLAIN;
}

static const char *rs_bit_cure(const gemu_excerpt_facts *facts)
{
    return facts->machine->settings.bus == GEMU_BUS_SPI
               ? "send the sync byte F8h before commands, and FAh before data"
               : "clear the backpack's RS bit for commands, and set it for data";
}

/* Wires do not change during a run. A stretch that only reads well otherwise is another device's.
 */
static bool was_never_sound(const gemu_machine *machine, bool was_sound)
{
    (void)machine;
    return !was_sound;
}

static bool vary_inverted_dc(const gemu_excerpt_facts *facts, unsigned index, gemu_fault *fault)
{
    if (is_framed(facts)) {
        fault->dc = GEMU_DC_INVERTED;
        return index == 0;
    }
    fault->inverted = GEMU_PIN_DC;
    return index == 0 && (pins_of(facts) & facts->machine->wires & GEMU_PIN_DC) != 0;
}

static bool proves_inverted_dc(const gemu_excerpt_facts *facts, const gemu_fault_trial *trial,
                               gemu_finding *finding)
{
    finding->diagnosis = is_framed(facts) ? &inverted_rs_bit : &inverted_dc;
    finding->name = rs_bit_cure(facts);
    finding->pins = GEMU_PIN_DC;
    return gemu_makes_sense(facts, &trial->score);
}

const gemu_hypothesis gemu_dc_inverted = {vary_inverted_dc, proves_inverted_dc, was_never_sound,
                                          true};

static bool lacks_commands_or_data(const gemu_machine *machine, bool was_sound)
{
    (void)was_sound;
    return machine->traffic.commands == 0 || machine->traffic.data_writes == 0;
}

/* On I2C, commands behind 40h are ram.commands-as-data. */
static bool vary_stuck_dc(const gemu_excerpt_facts *facts, unsigned index, gemu_fault *fault)
{
    const gemu_machine *machine = facts->machine;
    fault->dc = GEMU_DC_GUESSED;
    return index == 0 && lacks_commands_or_data(machine, false) &&
           (machine->settings.bus != GEMU_BUS_I2C || is_framed(facts) ||
            machine->traffic.data_writes == 0);
}

/* It takes a set-up and then text or graphics: either alone is legal. */
static bool proves_stuck_rs(const gemu_excerpt_facts *facts, const gemu_fault_trial *trial,
                            gemu_finding *finding)
{
    const gemu_command_score *meant = &trial->score.evidence.stream;
    const bool all_data = facts->as_sent.evidence.stream.commands == 0;
    finding->diagnosis = all_data ? &rs_never_clear : &rs_never_set;
    finding->name = is_framed(facts)
                        ? rs_bit_cure(facts)
                        : "drive RS low for commands and high for data, and check that the "
                          "firmware has its pin right and "
                          "makes it an output; if it does, the wire or the probe is on another pin";
    return (all_data || facts->as_sent.nonsense > 1) &&
           (all_data ? gemu_initialises(meant) : meant->longest_streak >= FEWEST_SETTINGS) &&
           (meant->long_runs > 0 || meant->placed_runs >= FEWEST_PLACES) &&
           trial->score.convincing && gemu_leaves_little_nonsense(facts, &trial->score) &&
           (all_data || trial->score.points > facts->as_sent.points + 4);
}

/* The guess finds addresses in any long picture, and some of them whole pages apart. It does not
 * find a set-up there, nor one page after another. */
static bool is_drivers_work(const gemu_command_score *meant)
{
    const bool begins_pages = gemu_initialises(meant) || meant->has_window;
    return meant->longest_streak >= SETTINGS_OF_A_LONG_SET_UP ||
           (begins_pages && meant->whole_runs > 0) ||
           (meant->steady_runs > 1 && 2 * meant->steady_runs + 1 >= meant->placed_runs);
}

/* Commands alone are legal, and so is data alone, even if it happens to look like commands. */
static bool proves_stuck_dc(const gemu_excerpt_facts *facts, const gemu_fault_trial *trial,
                            gemu_finding *finding)
{
    const gemu_command_score *as_sent = &facts->as_sent.evidence.stream;
    const gemu_command_score *meant = &trial->score.evidence.stream;
    const gemu_bus_kind bus = facts->machine->settings.bus;
    const bool has_pin = (pins_of(facts) & GEMU_PIN_DC) != 0;
    finding->pins = has_pin ? GEMU_PIN_DC : GEMU_PIN_SDA;
    finding->value[2] = meant->data_bytes;
    if (meant->of_characters) {
        return proves_stuck_rs(facts, trial, finding);
    }
    if (as_sent->commands == 0) {
        const bool may_be_pages =
            facts->excerpt->count < GEMU_EXCERPT_EVENTS
                ? as_sent->data_bytes % as_sent->width == 0
                : !meant->has_window && meant->longest_streak < SETTINGS_OF_A_LONG_SET_UP;
        const bool whole_pages = may_be_pages && meant->placed_runs < FEWEST_PLACES;
        finding->diagnosis = has_pin ? &dc_stuck_high : &dc_bit_never_clear;
        return !whole_pages && is_drivers_work(meant) && gemu_makes_sense(facts, &trial->score);
    }
    const unsigned mistaken = facts->as_sent.nonsense + as_sent->pointless;
    finding->diagnosis = has_pin ? &dc_stuck_low : &dc_bit_never_set;
    finding->name = bus == GEMU_BUS_I2C
                        ? "send the control byte 40h before data, and 00h before commands"
                        : dc_bit_never_clear.cure;
    /* A blank frame may read as hundreds of NOPs. */
    return mistaken >= FEWEST_MISTAKEN_BYTES &&
           (8 * mistaken >= as_sent->commands || meant->whole_runs > 0) &&
           meant->data_bytes >= meant->width && gemu_makes_sense(facts, &trial->score);
}

const gemu_hypothesis gemu_dc_stuck = {vary_stuck_dc, proves_stuck_dc, lacks_commands_or_data,
                                       true};

/* All that the source drives, and then each by itself. */
static bool vary_select(const gemu_excerpt_facts *facts, unsigned index, gemu_fault *fault)
{
    const gemu_pins selects = facts->machine->select_pins & ~facts->machine->settings.assumed_pins;
    gemu_pins rest = gemu_is_several(selects) ? selects : 0;
    for (unsigned i = 1; i < index; i++) {
        rest &= rest - 1;
    }
    fault->inverted = index == 0 ? selects : rest & -rest;
    return fault->inverted != 0;
}

/* A chip may be drawn on in any order, so halves that are merely swapped prove nothing. */
static bool proves_select(const gemu_excerpt_facts *facts, const gemu_fault_trial *trial,
                          gemu_finding *finding)
{
    const gemu_module *module = facts->machine->module;
    const gemu_reading_score *as_sent = &facts->as_sent;
    const gemu_reading_score *score = &trial->score;
    finding->pins = trial->fault.inverted;
    if (module->chip_count == 1) {
        finding->diagnosis = &inverted_select;
        finding->name = (gemu_module_rest_levels(module) & finding->pins) != 0 ? "low" : "high";
        return gemu_makes_sense(facts, score);
    }
    const bool mends_reads =
        as_sent->bad_transfers >= 4 && 16 * score->bad_transfers <= as_sent->bad_transfers;
    const bool switches_on =
        as_sent->dark && !score->dark && score->convincing && score->nonsense == 0 &&
        score->evidence.traffic.transfers.count > as_sent->evidence.traffic.transfers.count;
    finding->diagnosis = &inverted_selects;
    finding->name = mends_reads ? ", and the answers to reads fit" : "";
    return switches_on || (gemu_makes_sense(facts, score) && (mends_reads || !as_sent->convincing));
}

static bool select_stands(const gemu_machine *machine, bool was_sound)
{
    return machine->module->chip_count > 1 || !was_sound;
}

const gemu_hypothesis gemu_select_polarity = {vary_select, proves_select, select_stands, true};

/* The bit for DBn is on line (n + rotation) ^ flip. */
static const struct {
    uint8_t flip, rotation;
    const char *name;
} rearrangements[] = {
    {7, 0, "reversed"},
    {4, 0, "swapped, the low four with the high four"},
    {3, 0, "reversed within each four"},
    {1, 0, "swapped in pairs, as by a turned ribbon connector"},
    {0, 1, "each one place too high"},
    {0, 7, "each one place too low"},
};

/* Those, and then each two lines swapped. */
static bool vary_data_order(const gemu_excerpt_facts *facts, unsigned index, gemu_fault *fault)
{
    for (unsigned line = 0; index < GEMU_COUNT(rearrangements) && line < 8; line++) {
        fault->line_offsets[line] =
            (uint8_t)(((line + rearrangements[index].rotation) % 8 ^ rearrangements[index].flip) ^
                      line);
    }
    bool found = index < GEMU_COUNT(rearrangements);
    for (unsigned pair = 0, place = GEMU_COUNT(rearrangements); !found && pair < 64; pair++) {
        const unsigned low = pair / 8;
        const unsigned high = pair % 8;
        found = low < high && place++ == index;
        if (found) {
            fault->line_offsets[low] = fault->line_offsets[high] = (uint8_t)(low ^ high);
        }
    }
    return found && (pins_of(facts) & GEMU_PINS_DATA) == GEMU_PINS_DATA &&
           (facts->as_sent.nonsense + facts->as_sent.bad_transfers > 0 ||
            facts->as_sent.evidence.stream.of_characters);
}

/* Of so many orders one will always do a little better, so it has to mend nearly all the nonsense.
 */
static bool proves_data_order(const gemu_excerpt_facts *facts, const gemu_fault_trial *trial,
                              gemu_finding *finding)
{
    const bool is_pair = trial->index >= GEMU_COUNT(rearrangements);
    for (unsigned line = 0; line < 8; line++) {
        finding->pins |= trial->fault.line_offsets[line] != 0 ? 1U << line : 0;
    }
    finding->diagnosis = is_pair ? &lines_swapped : &lines_rearranged;
    finding->name = is_pair ? NULL : rearrangements[trial->index].name;
    return 4 * trial->score.nonsense <= facts->as_sent.nonsense &&
           gemu_makes_sense(facts, &trial->score);
}

const gemu_hypothesis gemu_data_order = {vary_data_order, proves_data_order, NULL, true};
