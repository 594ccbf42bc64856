/* Streams pin events to a VCD that `check` replays to the same result. The format is described in
 * docs/protocol.md. */
#ifndef GEMU_RECORDER_H
#define GEMU_RECORDER_H

#include <stdio.h>
#include <sys/types.h>

#include "frontend/export/firmware_comments.h"

typedef struct gemu_recorder {
    gemu_run_observer observer;
    const gemu_run *run;
    const gemu_machine *machine;
    FILE *file;
    gemu_pins pins;
    off_t origin; /* of the header; negative if the file cannot be gone back in */
    gemu_firmware_comments firmware;
    uint32_t estimated; /* as it was last written */
    bool begun;
    gemu_event first;
    gemu_event last;
    gemu_event answer;
} gemu_recorder;

/* Records the module's pins on that bus but the assumed ones, and on a live link the samples too.
 * The file stays the caller's, who learns of a failed write from ferror or fclose. */
void gemu_recorder_attach(gemu_recorder *recorder, gemu_run *run, FILE *file);

#endif
