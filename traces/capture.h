/* A recorded capture of any format, detected by content and streamed as pin events. */
#ifndef GEMU_CAPTURE_H
#define GEMU_CAPTURE_H

#include <stddef.h>

#include "emu/error.h"
#include "emu/pins.h"

typedef struct gemu_capture gemu_capture;
typedef struct gemu_firmware_notes gemu_firmware_notes;

/* One bit. A VCD vector is a channel for each of its bits: "data[0]", "data[1]", ... */
typedef struct gemu_channel {
    const char *name;   /* as the file has it, in UTF-8 if the file marks an encoding */
    const char *scope;  /* "top.lcd", or "" */
    const char *vector; /* "data" for "data[3]", otherwise NULL */
    unsigned bit;       /* in the vector, counted from its least significant bit */
    unsigned number;    /* what `@N` means: the analyzer's own number, else the place from 0 */
} gemu_channel;

/* The scope of the signals that `convert` adds to a capture's own. */
#define GEMU_ADDED_SCOPE "glcdemu"
/* A VCD comment of one word, which goes on with the limits whose intervals are estimates. */
#define GEMU_ESTIMATES_COMMENT "estimated,"
/* A VCD comment that announces notes on firmware among the changes. */
#define GEMU_FIRMWARE_COMMENT "With notes on the firmware"
/* A VCD comment that goes on with the identifiers of wires whose 1 stands for z. */
#define GEMU_PULL_UP_COMMENT "Open drain, 1 is released:"

/* What a file cannot say for itself. */
typedef struct gemu_capture_options {
    double sample_hz;   /* for files of bare samples; 0 if the user gave no rate */
    unsigned raw_bytes; /* 1, 2, 4 or 8: the file is headerless samples of this size; else 0 */
    bool copies_whole;  /* see gemu_capture_path */
} gemu_capture_options;

typedef enum gemu_resolution_origin {
    GEMU_RESOLUTION_EXACT,    /* a simulation */
    GEMU_RESOLUTION_STATED,   /* by the file */
    GEMU_RESOLUTION_INFERRED, /* from the grid of its times */
    GEMU_RESOLUTION_UNKNOWN,  /* samples without a rate: times are made up */
} gemu_resolution_origin;

/* Kept up to date by reading. An inferred resolution is usable after the first read, and after
 * that gets finer; only rounding that was first taken at face value can make it coarser. */
typedef struct gemu_capture_info {
    const char *format; /* "vcd", "sigrok", "saleae-csv", ... */
    gemu_resolution resolution;
    gemu_resolution_origin origin;
    bool untimed; /* edges are made up, from decoded bytes or for lack of a rate */
    gemu_time start;
    gemu_time end;                /* so far; the last event need not be the end of the capture */
    double progress;              /* 0 to 1; negative if the length is not known */
    const char *caveat;           /* static text on a guess that the user should hear of, or NULL */
    const char *recorded_options; /* of glcdemu's own recording: "-m NAME --bus ..."; or NULL */
    bool paused;                  /* a VCD is between $dumpoff and $dumpon */
} gemu_capture_info;

/* `path` is a file, a folder of Saleae's binary export, or "-". Options may be NULL. */
gemu_capture *gemu_capture_open(const char *path, const gemu_capture_options *options,
                                gemu_error *error);
/* As above, from a descriptor that need not seek, such as a socket. It stays the caller's. `head`
 * is what the caller has already read from it. */
gemu_capture *gemu_capture_open_stream(int descriptor, const char *name, const void *head,
                                       size_t head_size, gemu_error *error);
void gemu_capture_close(gemu_capture *capture);

/* Where to read it again; NULL if that cannot be done. For a pipe it is a copy of what has been
 * read: of the first 8 MiB, unless the options ask for the whole. */
const char *gemu_capture_path(const gemu_capture *capture);
/* Instead of routing and reading: reads a pipe to its end, and returns the path of a whole copy. */
const char *gemu_capture_copy_whole(gemu_capture *capture, gemu_error *error);
const gemu_capture_info *gemu_capture_describe(const gemu_capture *capture);
const gemu_channel *gemu_capture_channels(const gemu_capture *capture, size_t *count);

/* Before the first read: the channel at `index` feeds `pins`. Pins that nothing feeds are not
 * driven, and changes on channels that feed nothing make no event. */
void gemu_capture_route(gemu_capture *capture, size_t index, gemu_pins pins);
/* Before the first read: has its events raise GEMU_PIN_GAP where a dump was switched off. */
void gemu_capture_mark_gaps(gemu_capture *capture);
/* Before the first read: has its notes on firmware kept. NULL if it has none. */
gemu_firmware_notes *gemu_capture_keep_notes(gemu_capture *capture);

/* Fills `events` in strictly rising time; the first event of all holds the first levels. Sets
 * `count` to 0 only at the end. From a pipe, returns what has arrived rather than wait for more. */
bool gemu_capture_read(gemu_capture *capture, gemu_event *events, size_t capacity, size_t *count,
                       gemu_error *error);

/* Instead of routing and reading: goes through the capture once and counts each channel's level
 * changes after its first level. */
bool gemu_capture_count_edges(gemu_capture *capture, uint64_t *edges, gemu_error *error);

/* `level` is '0', '1' or 'z'. */
typedef void gemu_change_listener(void *context, gemu_time time, size_t channel, char level);
/* Instead of routing and reading: goes through the capture once and tells of every channel's
 * changes, in time that never falls. Channels start as 'z'. A level may be repeated, or set twice
 * at one time; the last counts. */
bool gemu_capture_list_changes(gemu_capture *capture, gemu_change_listener *listener, void *context,
                               gemu_error *error);

#endif
