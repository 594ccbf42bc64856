/* What each bus remembers between edges. Times are GEMU_LONG_AGO until such an edge is seen. */
#ifndef GEMU_BUS_STATE_H
#define GEMU_BUS_STATE_H

#include "emu/module.h"

/* When a group of pins last changed, and which of them did. */
typedef struct gemu_change {
    gemu_time time;
    gemu_pins pins;
} gemu_change;

typedef enum gemu_pulse {
    GEMU_PULSE_NONE,
    GEMU_PULSE_E, /* R/W says which way */
    GEMU_PULSE_WR,
    GEMU_PULSE_RD,
} gemu_pulse;

/* One E line, or /WR and /RD together. */
typedef struct gemu_strobe {
    gemu_pins pins;
    gemu_pins select_pins;
    gemu_pins address_pins;
    uint8_t wired_chips;
    gemu_pulse pulse;
    bool genuine;  /* the pulse began with a true edge, so it is an access */
    uint8_t chips; /* selected at some time in the pulse */
    gemu_time opened_at;
    gemu_time previous_opened_at;
    gemu_time closed_at;
    gemu_change address; /* the last change outside a pulse */
    gemu_change slip;    /* the last change inside this one */
    /* The edges from which holds are still to be measured. */
    gemu_time address_held_from;
    gemu_time select_held_from;
} gemu_strobe;

/* What the wires showed at the end of a read. */
typedef struct gemu_reading {
    gemu_byte byte;
    bool settled; /* the chip had had its access time, so a wrong answer is proof */
} gemu_reading;

/* One pulse, with DB7-DB4 in the high bits. */
typedef struct gemu_nibble {
    gemu_time start;
    gemu_reading seen;
    bool data, reads;
} gemu_nibble;

/* One chip's 4-bit bus. See nibbles.c. */
typedef struct gemu_nibbles {
    bool started;           /* `last` is a pulse */
    bool pending;           /* `high` waits for its low nibble */
    bool in_step;           /* something has shown the chip's width, and where its bytes begin */
    bool slipped;           /* the last change of RS or R/W came inside a byte */
    bool began_inside_byte; /* the capture turned out to */
    bool skips;             /* the next pulse, for that reason */
    bool high_follows_widening; /* `high` came straight after a lone pulse that set 8 bits */
    bool starts_in_pairs;       /* such a pulse turned out to have a second nibble */
    bool start_up_flagged;      /* for that, though the bytes after it are read in step */
    gemu_nibble last, high;
    gemu_time widened_at, narrowed_at;
} gemu_nibbles;

typedef struct gemu_parallel {
    gemu_strobe strobes[GEMU_MAX_ENABLES];
    uint8_t strobe_count;
    gemu_change data;
    gemu_change answer; /* as `data`, but for a busy bit, which is live */
    gemu_time write_held_from;
    gemu_time read_held_from;

    uint8_t reading; /* the chips that drive the bus */
    gemu_time read_began_at;
    gemu_time read_ended_at;
    bool valid;       /* from the access time until the hold time ends */
    bool unsampled;   /* the live host has not looked at the last read */
    bool contended;   /* already flagged for this read */
    uint8_t answered; /* held after the pulse */

    gemu_pins lines;    /* the data lines in use */
    bool has_low_lines; /* something drives DB0-DB3 */
    gemu_nibbles nibbles[GEMU_MAX_CHIPS];
} gemu_parallel;

typedef enum gemu_sync_part {
    GEMU_SYNC_AWAITED,
    GEMU_SYNC_HEADER,
    GEMU_SYNC_PAYLOAD,
    GEMU_SYNC_IGNORED,
} gemu_sync_part;

/* See sync_frames.c. */
typedef struct gemu_sync_frame {
    gemu_sync_part part;
    bool data;
    uint8_t ones; /* in a row */
    uint8_t bits; /* of this part */
    uint16_t shift;
    bool
        data_led_clock; /* it changed while the clock was low; a byte's last bits never show that */
    uint8_t other_clocks; /* since the chip was deselected */
} gemu_sync_frame;

typedef struct gemu_spi {
    bool aligned; /* a select edge or a reset has shown where bytes begin */
    bool framed;  /* by sync bytes */
    gemu_sync_frame frame;
    uint8_t skip;
    uint8_t bits;
    uint16_t shift;
    uint16_t shift_known;
    gemu_pins floating;    /* at some edge of this byte */
    uint8_t data_changes;  /* since the clock rose; a host that clears, then sets, makes two */
    uint64_t surplus_bits; /* changes beyond those, inside bytes */
    gemu_time byte_began_at;
    gemu_time selected_at; /* until the first clock */
    gemu_time deselected_at;
    gemu_time any_rise_at; /* other devices' clocks too */
    gemu_time rose_at;
    gemu_time fell_at;
    gemu_time data_changed_at;
    gemu_time address_changed_at;
    gemu_time data_held_from;
    gemu_time address_held_from;
} gemu_spi;

typedef enum gemu_i2c_phase {
    GEMU_I2C_IDLE, /* also while another device is addressed */
    GEMU_I2C_ADDRESS,
    GEMU_I2C_CONTROL,
    GEMU_I2C_ONE_BYTE, /* Co = 1 */
    GEMU_I2C_STREAM,   /* Co = 0 */
    GEMU_I2C_PORT,     /* a backpack's */
    GEMU_I2C_READ,
    GEMU_I2C_READ_OVER, /* the host did not acknowledge */
} gemu_i2c_phase;

typedef struct gemu_i2c_interval {
    gemu_limit_id id;
    gemu_pins pin;
    gemu_time from, to;
} gemu_i2c_interval;

enum {
    GEMU_I2C_ADDRESS_INTERVALS = 48, /* five for each of eight bits, and the START's */
    GEMU_I2C_ADDRESSES = 128,
};

/* The longest writes, which are as long as the host's buffer if that cuts them short. */
typedef struct gemu_i2c_lengths {
    uint32_t current; /* in bytes after the address */
    uint32_t longest;
    gemu_time longest_at, latest_at; /* the ends of the first and the last that were so long */
    bool of_commands;                /* one of them held commands */
    uint32_t ends[GEMU_MAX_COLUMNS]; /* where those with data left the address, a bit for a page */
} gemu_i2c_lengths;

/* Of the transfers to every address. A lost pulse leaves one that is no whole number of bytes. */
typedef struct gemu_i2c_shapes {
    uint32_t clocks; /* since the last START or STOP */
    uint64_t whole;
    gemu_tally broken; /* of those that ended within a few samples of a clock */
} gemu_i2c_shapes;

static inline bool gemu_i2c_lost_pulses(const gemu_i2c_shapes *shapes)
{
    return shapes->broken.count >= 8 && shapes->broken.count > shapes->whole;
}

typedef struct gemu_i2c {
    gemu_i2c_phase phase;
    bool scl, sda;     /* on the wires */
    bool data;         /* the D/C bit of the last control byte */
    bool pulling;      /* the module holds SDA low */
    bool answering;    /* the module, not the host, sends this byte */
    bool acknowledged; /* the last byte was */
    bool port_is_due;  /* a backpack takes this byte as the clock rises for its acknowledge */
    bool called;       /* the module's address has been sent */
    bool answered;     /* and acknowledged */
    uint8_t bits;      /* rising edges in this byte, the acknowledge's included */
    uint8_t shift;
    uint8_t answer;
    gemu_time byte_began_at;
    gemu_time rose_at;
    gemu_time fell_at;
    gemu_time data_changed_at;
    gemu_time data_held_from;
    gemu_time started_at; /* until the clock falls */
    gemu_time stopped_at;
    /* Timing counts only once the address turns out to be the module's. */
    gemu_i2c_interval deferred[GEMU_I2C_ADDRESS_INTERVALS];
    uint8_t deferred_count;
    uint32_t other_addresses[GEMU_I2C_ADDRESSES]; /* how often each was called */
    gemu_i2c_lengths lengths;
    gemu_i2c_shapes shapes;
} gemu_i2c;

/* See backpack.c. */
typedef struct gemu_backpack {
    bool written;
    uint8_t port;
    gemu_event pins; /* the chip's */
    gemu_byte seen;  /* on its data lines, by a captured read during this pulse */
} gemu_backpack;

/* Behind a backpack, the I2C bus and the parallel one both run. */
typedef struct gemu_bus_state {
    union {
        gemu_spi spi;
        gemu_i2c i2c;
    };
    gemu_backpack backpack;
    gemu_parallel parallel;
} gemu_bus_state;

#endif
