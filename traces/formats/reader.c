/* Services that formats share. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#include "traces/formats/format.h"
#include "traces/formats/limits.h"

gemu_text gemu_reader_head(const gemu_reader *reader, bool *complete)
{
    gemu_text head = gemu_input_text(reader->input);
    *complete = reader->input->ended && head.size <= GEMU_MAX_PREAMBLE;
    head.size = head.size < GEMU_MAX_PREAMBLE ? head.size : GEMU_MAX_PREAMBLE;
    return head;
}

gemu_sample_clock gemu_reader_set_rate(gemu_reader *reader, double stated_hz)
{
    const double made_up_hz = 1e6;
    double hertz = stated_hz > 0 ? stated_hz : reader->options.sample_hz;
    reader->info.origin = GEMU_RESOLUTION_STATED;
    if (hertz <= 0) {
        hertz = made_up_hz;
        reader->info.origin = GEMU_RESOLUTION_UNKNOWN;
        reader->info.untimed = true;
    }
    reader->info.resolution =
        (gemu_resolution){(double)GEMU_S / hertz, true, reader->info.resolution.estimated};
    return gemu_sample_clock_at(hertz);
}

static bool fail_to_spool(gemu_error *error)
{
    return gemu_fail(error, "cannot be copied to a temporary file: %s; name the file itself",
                     strerror(errno));
}

static bool copy_rest(gemu_input *input, FILE *copy, gemu_error *error)
{
    for (;;) {
        const size_t size = gemu_input_size(input);
        if (input->pulled > GEMU_MAX_SPOOLED) {
            return gemu_fail(error,
                             "through a pipe or gzip, this format has a limit of %" PRIu64
                             " GiB; name the file itself",
                             GEMU_MAX_SPOOLED >> 30);
        }
        if (fwrite(input->at, 1, size, copy) != size || fflush(copy) != 0) {
            return fail_to_spool(error);
        }
        input->at = input->end;
        if (input->ended) {
            return true;
        }
        if (!gemu_input_fill(input, error)) {
            return false;
        }
    }
}

bool gemu_reader_spool(gemu_reader *reader, gemu_error *error)
{
    if (reader->seekable) {
        return true;
    }
    FILE *copy = tmpfile();
    if (copy == NULL) {
        return fail_to_spool(error);
    }
    /* The descriptor is the reader's own, so the copy can take its place. */
    const bool copied = copy_rest(reader->input, copy, error) &&
                        ((fseek(copy, 0, SEEK_SET) == 0 &&
                          dup3(fileno(copy), reader->descriptor, O_CLOEXEC) >= 0) ||
                         fail_to_spool(error));
    fclose(copy);
    if (!copied) {
        return false;
    }
    gemu_input_close(reader->input);
    reader->input = gemu_input_from_stream(reader->descriptor, NULL, 0, NULL, error);
    reader->seekable = true;
    return reader->input != NULL;
}

void gemu_reader_note_progress(gemu_reader *reader, gemu_time end)
{
    const gemu_sink *sink = &reader->sink;
    if (gemu_sink_started(sink) && sink->time < end) {
        reader->info.progress = (double)(sink->time - sink->start) / (double)(end - sink->start);
    }
}

void gemu_blame_order(gemu_time before, gemu_time time, gemu_error *error)
{
    gemu_error_set(error,
                   "time runs backwards, from %s to %s; "
                   "the file was cut, sorted or joined to another: export it again",
                   gemu_time_label(before).text, gemu_time_label(time).text);
}
