/* A module on a bus, running. Plain data that the caller owns: it never allocates or does I/O,
 * and a copy is a snapshot. */
#ifndef GEMU_MACHINE_H
#define GEMU_MACHINE_H

#include "emu/bus/state.h"
#include "emu/chatter.h"
#include "emu/deadlines.h"
#include "emu/module.h"

typedef struct gemu_settings {
    gemu_bus_kind bus;
    gemu_resolution resolution;
    gemu_time judge_from; /* GEMU_LONG_AGO to judge everything */
    uint8_t i2c_address;  /* 7 bits */
    bool live;            /* events are the host's side alone, and the module answers */
    bool untimed;         /* edges were made up from decoded bytes, so prove nothing */
    uint8_t skip_clocks;  /* the capture begins this many clocks or nibbles before a byte does */
    bool deaf;            /* the chips are strapped for another bus */
    bool unframed; /* each pulse or eight clocks pass for a byte, to see them as they were sent */
    gemu_backpack_wiring backpack;
    gemu_pins assumed_pins; /* not captured, and resting as boards tie them */
    const char *caveat;     /* static text on what the capture's reader had to guess, or NULL */
} gemu_settings;

/* Counts since the start of judging. */
typedef struct gemu_traffic {
    gemu_tally transfers; /* bytes that a selected chip saw, dropped ones too */
    uint64_t commands;    /* whole instructions */
    uint64_t unknown_commands;
    uint64_t data_writes;
    uint64_t reads_compared;
    uint64_t reads_mismatched;
    gemu_time active; /* from the start of each transfer to its latching edge, summed */
} gemu_traffic;

/* What the first moments show of a power-up. See power_up.h. */
typedef struct gemu_power_up {
    bool reset_floated; /* as a simulated host's pins do until its firmware drives them */
    bool seen; /* the module's supply came up at the start, with its simulated host's, and nothing
                  has been written since */
    bool all_low; /* as on a board with no supply */
    gemu_time reset_rose_at;
    gemu_time others_moved_at;
} gemu_power_up;

typedef struct gemu_machine {
    const gemu_module *module;
    gemu_settings settings;
    gemu_time started_at; /* the first event; GEMU_NEVER before it */
    gemu_time now;
    gemu_pins level; /* an undriven pin keeps its last level */
    gemu_pins driven;
    gemu_pins wires;       /* the pins that have had an edge */
    gemu_pins select_pins; /* on this bus */
    uint8_t selected;      /* a bit for each chip */
    gemu_time reset_fell_at;
    gemu_time reset_rose_at;
    gemu_time judged_from; /* `judge_from`, or the end of power-up chatter if that is later */
    bool reached;          /* something has reached a chip, judged or not */
    gemu_deadlines deadlines;
    gemu_chatter chatter;
    gemu_power_up power_up;
    gemu_tally polls; /* looks at a ready status, in quick succession and with nothing between */
    gemu_tally gaps;  /* in the capture */
    gemu_bus_state bus;
    gemu_traffic traffic;
    gemu_judge judge;
    gemu_chip chips[GEMU_MAX_CHIPS]; /* last, so that a copy can end with those in use */
} gemu_machine;

/* Exact times, everything judged, the module's default address. */
gemu_settings gemu_settings_default(const gemu_module *module, gemu_bus_kind bus);

/* The module must outlive the machine and its copies. */
void gemu_machine_init(gemu_machine *machine, const gemu_module *module,
                       const gemu_settings *settings);
/* An assignment that spares the room for chips that the module lacks, which is most of a machine.
 */
void gemu_machine_copy(gemu_machine *copy, const gemu_machine *machine);
/* NULL stops observing. A copy of the machine keeps the observer. */
void gemu_machine_observe(gemu_machine *machine, const gemu_observer *observer);
/* For sources that learn their resolution as they read. */
void gemu_machine_set_resolution(gemu_machine *machine, gemu_resolution resolution);
/* For a live source, once it can only assume the intervals of these limits: a bit for each. */
void gemu_machine_set_estimated(gemu_machine *machine, uint32_t limits);

/* Runs events, whose times must not decrease. A deadline runs before an event at the same time.
 * How events are split into batches makes no difference. */
void gemu_machine_feed(gemu_machine *machine, const gemu_event *events, size_t count);
/* Lets time pass with the pins as they are. */
void gemu_machine_advance(gemu_machine *machine, gemu_time time);

/* What the module drives now: DB0-DB7 in a read, or SDA low. Data that is not valid yet, or any
 * more, is not driven. Asking disturbs nothing; a live host announces its sample by feeding an
 * event that changes GEMU_PIN_SAMPLE. */
gemu_event gemu_machine_outputs(const gemu_machine *machine);

#endif
