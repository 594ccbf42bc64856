/* The faults that could make a driver's traffic unreadable, and what it takes to prove each. */
#ifndef GEMU_HYPOTHESES_H
#define GEMU_HYPOTHESES_H

#include "frontend/search/edge_counts.h"
#include "frontend/search/rereader.h"
#include "frontend/search/trial.h"

/* What came of one reading of an excerpt. */
typedef struct gemu_reading_score {
    gemu_evidence evidence;
    double points;
    unsigned nonsense; /* commands that neither the chip nor a sibling has, and bad arguments */
    unsigned bad_transfers; /* cut short, misread, or with a wrong control byte */
    bool convincing;
    bool dark; /* a chip's display was left off */
} gemu_reading_score;

typedef struct gemu_excerpt_facts {
    const gemu_machine *machine; /* the run's own, after the excerpt */
    const gemu_excerpt *excerpt;
    bool was_sound; /* an earlier excerpt read well as it was sent */
    gemu_edge_counts edges;
    gemu_reading_score as_sent;
} gemu_excerpt_facts;

/* A fault that was tried. */
typedef struct gemu_fault_trial {
    unsigned index; /* of its variant */
    gemu_fault fault;
    gemu_reading_score score;
    const gemu_rereader *reader;
} gemu_fault_trial;

typedef struct gemu_hypothesis {
    /* Fills in the `index`th way to have the fault. False after the last, or if the run cannot
     * have it. */
    bool (*variant)(const gemu_excerpt_facts *facts, unsigned index, gemu_fault *fault);
    /* Whether the trial proves it. If so, fills in the finding; its values start out as the good
     * commands, all commands, and the nonsense as sent. */
    bool (*proves)(const gemu_excerpt_facts *facts, const gemu_fault_trial *trial,
                   gemu_finding *finding);
    /* Optional: whether it still stands once the whole run is known. */
    bool (*stands)(const gemu_machine *machine, bool was_sound);
    bool may_be_mapping; /* a wrong probe or --pin looks the same */
} gemu_hypothesis;

extern const gemu_hypothesis gemu_spi_mode, gemu_spi_bit_order, gemu_spi_frame_size,
    gemu_spi_bit_slip, gemu_dc_early;
extern const gemu_hypothesis gemu_dc_inverted, gemu_dc_stuck, gemu_select_polarity, gemu_data_order;
extern const gemu_hypothesis gemu_i2c_address, gemu_i2c_framing;
extern const gemu_hypothesis gemu_nibble_slip, gemu_backpack_wiring_order;

/* Drivers have faults of their own, so a reading that is far better may leave more nonsense. */
static inline bool gemu_leaves_little_nonsense(const gemu_excerpt_facts *facts,
                                               const gemu_reading_score *score)
{
    const double far_ahead = 30;
    const unsigned share = score->points >= facts->as_sent.points + far_ahead ? 6 : 10;
    return share * score->nonsense <= score->evidence.stream.commands;
}

/* The usual proof: it reads like a driver, with next to no nonsense, and far better than as sent.
 */
static inline bool gemu_makes_sense(const gemu_excerpt_facts *facts,
                                    const gemu_reading_score *score)
{
    const gemu_reading_score *as_sent = &facts->as_sent;
    const double lead = 12;
    return score->convincing && gemu_leaves_little_nonsense(facts, score) &&
           score->points >= as_sent->points + lead &&
           (!as_sent->convincing ||
            as_sent->nonsense + as_sent->bad_transfers > score->nonsense + score->bad_transfers ||
            (as_sent->dark && !score->dark) ||
            score->evidence.stream.letters > 2 * as_sent->evidence.stream.letters + 8 ||
            as_sent->evidence.stream.pointless > 2 * score->evidence.stream.pointless + 8);
}

#endif
