/* An SPI unit that is set up wrongly, or not waited for. */
#include <math.h>

#include "frontend/search/hypotheses.h"

enum {
    FEWEST_DATA_CHANGES = 16,
    FEWEST_SAMPLES_IN_PHASE = 3,
    PERIODS_OF_A_PAUSE = 4,
};

#define MODE_CURE "set the SPI unit to mode 0 (CPOL 0, CPHA 0), or to mode 3"

static const gemu_diagnosis wrong_mode = {
    GEMU_RULE_SPI_MODE,
    "the data changes as the clock rises, which is SPI mode {2}; read as the clock falls, {0} of "
    "{1} commands are the {controller}'s",
    .cure = MODE_CURE,
};

static const gemu_diagnosis racing_mode = {
    GEMU_RULE_SPI_MODE,
    "the data changes as the clock rises, which is SPI mode {2}; the chip samples at that very "
    "edge, and may take either bit",
    .cure = MODE_CURE,
};

static const gemu_diagnosis unresolved_mode = {
    GEMU_RULE_SPI_MODE,
    "the data always changes in the very sample in which the clock rises, as in SPI mode {2}",
    .cure = MODE_CURE
    "; if the firmware sets the data just before the clock, capture faster to show that",
};

static const gemu_diagnosis lsb_first = {
    GEMU_RULE_SPI_BIT_ORDER,
    "read LSB first, {0} of {1} commands are the {controller}'s; as sent, {2} are not",
    .cure = "set the SPI unit to send the most significant bit first",
};

static const gemu_diagnosis padded_frames = {
    GEMU_RULE_SPI_FRAME_SIZE,
    "each byte goes out in a frame of 16 clocks; without the padding, {0} of {1} commands are the "
    "{controller}'s",
    .cure = "set the SPI unit's frame to {2} bits, and write its data register a frame at a time",
};

static const gemu_diagnosis nine_bit_frames = {
    GEMU_RULE_SPI_FRAME_SIZE,
    "each byte goes out in 9 clocks, with D/C first, as for three wires; read so, {0} of {1} "
    "commands are the {controller}'s",
    .cure = "send 8 bits and put D/C on its own pin; if the module is strapped for three wires, "
            "give --bus spi3",
};

#define SLIP_CURE                                                                                  \
    "set up the SPI unit and its pins before the reset pulse, and deselect the chip between "      \
    "transfers, which realigns it"

static const gemu_diagnosis stray_clocks = {
    GEMU_RULE_SPI_BIT_SLIP,
    "{name} put the bytes that follow out of step; realigned, {0} of {1} commands are the "
    "{controller}'s",
    .cure = SLIP_CURE,
};

static const gemu_diagnosis unaligned_start = {
    GEMU_RULE_SPI_BIT_SLIP,
    "the capture begins inside a byte, or {name} put all bytes out of step; "
    "realigned, {0} of {1} commands are the {controller}'s",
    .cure = "capture the reset pulse or a deselect, to tell which; if they are shifted, " SLIP_CURE,
};

static const gemu_diagnosis dc_too_early = {
    GEMU_RULE_BUS_DC,
    "{pins} changes while the last byte of a run is still going out, so the chip takes a command "
    "for data, or data for a command",
    .cure = "wait until the SPI unit is idle, not just until its buffer is empty, before changing "
            "{pins}",
};

static bool is_spi(const gemu_excerpt_facts *facts)
{
    return gemu_bus_is_spi(facts->machine->settings.bus);
}

/* Sync bytes find the start of a byte by themselves, and have no use for a ninth bit. */
static bool has_sync_bytes(const gemu_excerpt_facts *facts)
{
    return facts->machine->module->buses[facts->machine->settings.bus].framing == GEMU_FRAMING_SYNC;
}

static unsigned clocks_per_byte(const gemu_excerpt_facts *facts)
{
    return facts->machine->settings.bus == GEMU_BUS_SPI3 ? 9 : 8;
}

/* That shifts the bytes by a bit too, so it has to be told from a slip by the edges. */
static bool data_follows_rise(const gemu_excerpt_facts *facts)
{
    const gemu_edge_counts *edges = &facts->edges;
    return edges->data_changes >= FEWEST_DATA_CHANGES &&
           4 * edges->while_clock_high >= 3 * edges->data_changes;
}

static bool vary_mode(const gemu_excerpt_facts *facts, unsigned index, gemu_fault *fault)
{
    fault->inverted = GEMU_PIN_SCL;
    return is_spi(facts) && index == 0 && data_follows_rise(facts);
}

/* A sampled clock takes the new data, so the bytes read well whichever edge truly came first. An
 * SPI unit's phases are equal, and in modes 0 and 3 it never changes the data near the rise. */
static bool may_hide_in_a_sample(const gemu_excerpt_facts *facts)
{
    const gemu_edge_counts *edges = &facts->edges;
    const double period = facts->machine->settings.resolution.period;
    return period > 0 && edges->while_clock_high == edges->data_changes &&
           4 * edges->with_rise >= 3 * edges->data_changes &&
           (double)edges->high_time >= FEWEST_SAMPLES_IN_PHASE * period &&
           fabs((double)(edges->high_time - edges->low_time)) <= 1.5 * period;
}

/* In mode 2 each bit lasts until just after the rise, so both edges read the same bytes. */
static bool proves_mode(const gemu_excerpt_facts *facts, const gemu_fault_trial *trial,
                        gemu_finding *finding)
{
    const gemu_edge_counts *edges = &facts->edges;
    const bool reads_as_well =
        trial->score.convincing && trial->score.points >= facts->as_sent.points - 1;
    const bool races =
        facts->machine->judge.gauges[GEMU_LIMIT_DATA_HOLD].violations.count >=
            FEWEST_DATA_CHANGES / 2 ||
        (edges->soon_after_rise > 0 && 4 * (edges->soon_after_rise + edges->with_rise) >=
                                           3 * (edges->data_changes - edges->between_bytes));
    finding->diagnosis = gemu_makes_sense(facts, &trial->score) ? &wrong_mode
                         : races                                ? &racing_mode
                                                                : &unresolved_mode;
    finding->doubted = finding->diagnosis == &unresolved_mode;
    finding->pins = GEMU_PIN_SCL | GEMU_PIN_SDA;
    finding->value[2] = edges->idles_high ? 2 : 1;
    return finding->diagnosis == &wrong_mode ||
           (reads_as_well && (races || may_hide_in_a_sample(facts)));
}

const gemu_hypothesis gemu_spi_mode = {vary_mode, .proves = proves_mode};

/* On three wires, D/C may be reversed with the byte or sent ahead of it. */
static bool vary_bit_order(const gemu_excerpt_facts *facts, unsigned index, gemu_fault *fault)
{
    fault->lsb_first = (uint8_t)(8 + index);
    return is_spi(facts) && fault->lsb_first <= clocks_per_byte(facts);
}

static bool proves_bit_order(const gemu_excerpt_facts *facts, const gemu_fault_trial *trial,
                             gemu_finding *finding)
{
    finding->diagnosis = &lsb_first;
    return gemu_makes_sense(facts, &trial->score);
}

const gemu_hypothesis gemu_spi_bit_order = {vary_bit_order, .proves = proves_bit_order};

static bool vary_frame_size(const gemu_excerpt_facts *facts, unsigned index, gemu_fault *fault)
{
    fault->frame_bits = index < 2 ? 16 : 9;
    fault->padding_last = (uint8_t)(index == 0 ? 16 - clocks_per_byte(facts) : 0);
    return is_spi(facts) && index < (clocks_per_byte(facts) == 8 && !has_sync_bytes(facts) ? 3 : 2);
}

/* Where 00h does nothing, padded commands all work. But no driver has one beside every byte. */
static bool proves_frame_size(const gemu_excerpt_facts *facts, const gemu_fault_trial *trial,
                              gemu_finding *finding)
{
    finding->diagnosis = trial->fault.frame_bits == 16 ? &padded_frames : &nine_bit_frames;
    finding->value[2] = clocks_per_byte(facts);
    return gemu_makes_sense(facts, &trial->score) ||
           (trial->fault.frame_bits == 16 && trial->reader->padding == 0 &&
            trial->score.convincing && trial->score.nonsense == 0);
}

const gemu_hypothesis gemu_spi_frame_size = {vary_frame_size, .proves = proves_frame_size};

/* A pause says best where the slip was. Without any sign, it can only lie at the start. */
static bool vary_bit_slip(const gemu_excerpt_facts *facts, unsigned index, gemu_fault *fault)
{
    const gemu_time period = facts->edges.high_time + facts->edges.low_time;
    fault->realignment = index < 2    ? GEMU_REALIGN_AT_PAUSES
                         : index == 2 ? GEMU_REALIGN_AT_DC
                                      : GEMU_REALIGN_NEVER;
    fault->pause = index == 0 ? PERIODS_OF_A_PAUSE * period : period + period / 3;
    fault->extra_clocks = (uint8_t)(index > 2 ? index - 2 : 0);
    return is_spi(facts) && fault->extra_clocks < clocks_per_byte(facts) &&
           !data_follows_rise(facts) && !has_sync_bytes(facts);
}

static bool proves_bit_slip(const gemu_excerpt_facts *facts, const gemu_fault_trial *trial,
                            gemu_finding *finding)
{
    static const char *const extra_clocks[] = {NULL, "a stray clock", "2 stray clocks",
                                               "3 stray clocks", "4 stray clocks"};
    static const char *const lost_clocks[] = {NULL, "a lost clock", "2 lost clocks",
                                              "3 lost clocks", "4 lost clocks"};
    const gemu_rereader *reader = trial->reader;
    const bool located = reader->slips.count > 0;
    const unsigned extra = located ? reader->first_slip_bits : trial->fault.extra_clocks;
    const bool lost = 2 * extra > clocks_per_byte(facts);
    finding->name = lost ? lost_clocks[clocks_per_byte(facts) - extra] : extra_clocks[extra];
    finding->time = finding->since = located ? reader->slips.first : finding->time;
    finding->pins = GEMU_PIN_SCL;
    finding->doubted = !facts->excerpt->before.reached &&
                       !(located ? reader->was_aligned : facts->edges.aligned_at_first_clock);
    finding->diagnosis = finding->doubted ? &unaligned_start : &stray_clocks;
    /* A slip now and then is a slip; one in most bytes is another frame size. */
    return extra > 0 && 4 * reader->slips.count <= trial->score.evidence.traffic.transfers.count &&
           gemu_makes_sense(facts, &trial->score);
}

const gemu_hypothesis gemu_spi_bit_slip = {vary_bit_slip, .proves = proves_bit_slip};

/* Clocks that an analyzer has lost move D/C inside a byte too. */
static bool vary_early_dc(const gemu_excerpt_facts *facts, unsigned index, gemu_fault *fault)
{
    fault->dc = GEMU_DC_AT_FIRST_CLOCK + index;
    return facts->machine->settings.bus == GEMU_BUS_SPI &&
           fault->dc <= GEMU_DC_OF_TWO_BYTES_BEFORE && (facts->machine->wires & GEMU_PIN_DC) != 0 &&
           facts->machine->judge.one_sample_phases.count == 0;
}

/* D/C may well change inside the first byte of a run, so the edges alone prove nothing. But with
 * them, one misread byte in each run is enough. */
static bool proves_early_dc(const gemu_excerpt_facts *facts, const gemu_fault_trial *trial,
                            gemu_finding *finding)
{
    const gemu_reading_score *score = &trial->score;
    /* Stray data bytes earn points as settings, so mending nonsense may well cost some. */
    const double lead = score->nonsense < facts->as_sent.nonsense ? -8 : 2;
    finding->diagnosis = &dc_too_early;
    finding->pins = GEMU_PIN_DC;
    if (facts->edges.dc_inside_bytes == 0) {
        return gemu_makes_sense(facts, score);
    }
    finding->time = finding->since = facts->edges.first_dc_inside;
    const bool is_tidier =
        score->nonsense != facts->as_sent.nonsense
            ? score->nonsense < facts->as_sent.nonsense
            : score->evidence.stream.pointless <= facts->as_sent.evidence.stream.pointless;
    return score->convincing && is_tidier && score->points >= facts->as_sent.points + lead;
}

const gemu_hypothesis gemu_dc_early = {vary_early_dc, .proves = proves_early_dc};
