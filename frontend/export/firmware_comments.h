/* Writes the notes on firmware that traces/formats/firmware_notes.h reads. */
#ifndef GEMU_FIRMWARE_COMMENTS_H
#define GEMU_FIRMWARE_COMMENTS_H

#include <stdio.h>

#include "frontend/run/run.h"

/* Starts as zeros, but for `places`. */
typedef struct gemu_firmware_comments {
    const gemu_places *places;
    gemu_place_id defined; /* the last whose definition is written */
    gemu_place_id maker;
} gemu_firmware_comments;

/* Of the changes at the time that was last written, and of those that follow. */
void gemu_comment_maker(FILE *file, gemu_firmware_comments *comments, gemu_place_id maker);
void gemu_comment_serial(FILE *file, gemu_time time, uint8_t byte);
/* `limits` is as in gemu_resolution. */
void gemu_comment_estimates(FILE *file, uint32_t limits);
/* Of a run that is finished. */
void gemu_comment_ending(FILE *file, gemu_firmware_comments *comments, const gemu_run *run);

#endif
