#include "traces/capture_source.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "traces/bus_choice.h"
#include "traces/formats/firmware_notes.h"
#include "traces/spi_phase.h"

typedef struct capture_source {
    gemu_source source;
    const gemu_source_options *options;
    gemu_capture *capture;
    gemu_feed *feed;
    gemu_batch batch;           /* what is left of it */
    gemu_firmware_notes *notes; /* NULL unless it is a board's recording */
    gemu_place_id makers[GEMU_BATCH_EVENTS];
    gemu_head head;
    gemu_finding wrong_strap; /* has no diagnosis if there is none */
} capture_source;

static const gemu_diagnosis strapped_otherwise = {
    GEMU_RULE_BUS_STRAP,
    "{pins} is {name}, so {module} does not listen to the bus that the host drives",
    "tie {pins} to its other level; if the channel is not that pin, give the pin's level with "
    "--pin",
    false,
};

bool gemu_options_check_range(const gemu_source_options *options, gemu_error *error)
{
    return options->from <= options->until ||
           gemu_fail(error, "--until %s is before --from %s; swap them",
                     gemu_time_label(options->until).text, gemu_time_label(options->from).text);
}

void gemu_options_override_resolution(const gemu_source_options *options, gemu_capture_info *info)
{
    if (options->exact) {
        info->resolution = (gemu_resolution){.estimated = info->resolution.estimated};
        info->origin = GEMU_RESOLUTION_EXACT;
    } else if (options->capture.sample_hz > 0) {
        const double period = (double)GEMU_S / options->capture.sample_hz;
        info->resolution.on_grid &= fabs(period - info->resolution.period) < 1e-6 * period;
        info->resolution.period = period;
        info->origin = GEMU_RESOLUTION_STATED;
    }
}

static bool fetch_batch(capture_source *self, gemu_error *error)
{
    if (!gemu_feed_next(self->feed, &self->batch, error)) {
        return false;
    }
    self->source.info = self->batch.info;
    gemu_options_override_resolution(self->options, &self->source.info);
    return true;
}

static bool wait_for(capture_source *self, gemu_time time, gemu_error *error)
{
    gemu_source *source = &self->source;
    const gemu_time end =
        gemu_earlier(self->batch.count == 0 ? source->info.end : GEMU_NEVER, self->options->until);
    source->now = gemu_earlier(time, end);
    source->ended = time >= end;
    source->receiver->wait(source->receiver, source->now);
    return !source->ended || self->options->from <= end ||
           gemu_fail(error, "%s: --from %s is after the capture's end at %s; give an earlier time",
                     source->name, gemu_time_label(self->options->from).text,
                     gemu_time_label(end).text);
}

static bool step(gemu_source *source, gemu_time time, gemu_error *error)
{
    capture_source *self = (capture_source *)source;
    gemu_machine *machine = source->receiver->machine;
    gemu_batch *batch = &self->batch;
    if (batch->count == 0 && !fetch_batch(self, error)) {
        return false;
    }
    machine->settings.caveat = source->info.caveat;
    if (!gemu_same_resolution(source->info.resolution, machine->settings.resolution)) {
        gemu_machine_set_resolution(machine, source->info.resolution);
    }
    const size_t count =
        gemu_events_until(batch->events, batch->count, gemu_earlier(time, self->options->until));
    if (self->notes != NULL && (count > 0 || time >= self->options->until || batch->count == 0)) {
        gemu_firmware_notes_take(self->notes, batch->events, count, self->makers, source->receiver,
                                 self->options->until);
    }
    if (count == 0) {
        return wait_for(self, time, error);
    }
    source->receiver->feed(source->receiver, batch->events, self->makers, count);
    batch->events += count;
    batch->count -= count;
    return true;
}

static void finish(gemu_source *source, gemu_policy *policy)
{
    const capture_source *self = (capture_source *)source;
    policy->cut_short = !source->ended || self->batch.count > 0;
    if (self->wrong_strap.diagnosis != NULL) {
        gemu_policy_add(policy, self->wrong_strap, (gemu_tally){0});
    }
    gemu_i2c_repairs_tell(&self->batch.repairs, policy);
    if (self->notes != NULL && !policy->cut_short && source->now >= source->info.end) {
        gemu_firmware_notes_tell(self->notes, source, policy);
    }
}

static void close_source(gemu_source *source)
{
    capture_source *self = (capture_source *)source;
    gemu_feed_close(self->feed);
    gemu_capture_close(self->capture);
    free(self);
}

static void obey_straps(capture_source *self, const gemu_module *module)
{
    gemu_source *source = &self->source;
    gemu_settings *settings = &source->settings;
    gemu_pins levels = 0;
    const gemu_pins known = gemu_straps_read(&source->wiring, module, &self->head, &levels);
    const gemu_pins against = gemu_straps_against(&source->wiring, module, &self->head);
    if (against != 0) {
        const gemu_pins pin = against & -against;
        const gemu_time time = self->batch.count > 0 ? self->batch.events->time : 0;
        settings->deaf = true;
        self->wrong_strap = (gemu_finding){
            GEMU_RULE_BUS_STRAP, &strapped_otherwise, .time = time,
            .since = time,       .pins = pin,         .name = (levels & pin) != 0 ? "high" : "low"};
    }
    const bool high = (levels & GEMU_PIN_DC) != 0;
    const bool stated = self->options->address != 0 && !self->options->address_is_guess;
    if ((known & GEMU_PIN_DC) != 0 && !stated && (settings->i2c_address & 1) != high) {
        gemu_remark *remark = &source->remarks[source->remark_count++];
        settings->i2c_address ^= 1;
        *remark = (gemu_remark){GEMU_NOTE, .topic = "capture"};
        snprintf(remark->text, sizeof remark->text,
                 "%s is %s, and on I2C that pin is SA0, so the display is at %02Xh",
                 gemu_pin_name(module, GEMU_PIN_DC), high ? "high" : "low", settings->i2c_address);
    }
}

static bool prepare(capture_source *self, const gemu_module *module, gemu_error *error)
{
    gemu_source *source = &self->source;
    const gemu_source_options *options = self->options;
    const gemu_wiring *wiring = &source->wiring;
    gemu_wirings fitting;
    source->channels.items = gemu_capture_channels(self->capture, &source->channels.count);
    gemu_capture_mark_gaps(self->capture);
    self->notes = gemu_capture_keep_notes(self->capture);
    source->places = self->notes != NULL ? gemu_firmware_notes_places(self->notes) : NULL;
    if (!gemu_wirings_find(&fitting, module, options->bus, source->channels, options->pins.items,
                           options->pins.count, error) ||
        !gemu_bus_choose(&source->wiring, module, &fitting, self->capture, &self->head, error)) {
        gemu_error_prefix(error, "%s: ", source->name);
        return false;
    }
    self->feed = gemu_feed_open(self->capture, &self->head, wiring, options,
                                gemu_wiring_needs_phase(wiring, module), error);
    if (self->feed == NULL || !fetch_batch(self, error)) {
        return false;
    }
    gemu_settings *settings = &source->settings;
    *settings = gemu_source_settings(options, module, wiring->bus);
    settings->resolution = source->info.resolution;
    settings->untimed = source->info.untimed;
    settings->live = (wiring->captured & GEMU_PIN_SAMPLE) != 0;
    settings->caveat = source->info.caveat;
    settings->assumed_pins = wiring->assumed;
    obey_straps(self, module);
    if (gemu_wiring_needs_phase(wiring, module)) {
        settings->skip_clocks =
            gemu_has_nibbles(module, wiring->bus)
                ? gemu_nibble_phase(module, settings, self->batch.events, self->batch.count)
                : gemu_spi_phase(module, wiring->bus, self->batch.events, self->batch.count);
    }
    return true;
}

gemu_source *gemu_capture_source_open(gemu_capture *capture, const char *name,
                                      const gemu_module *module, const gemu_source_options *options,
                                      gemu_error *error)
{
    capture_source *self = gemu_allocate(1, sizeof *self, error);
    if (self == NULL) {
        gemu_capture_close(capture);
        return NULL;
    }
    *self = (capture_source){
        {GEMU_SOURCE_CAPTURE, name, gemu_capture_path(capture), .now = GEMU_LONG_AGO, .step = step,
         .finish = finish, .close = close_source},
        options,
        .capture = capture,
    };
    if (!gemu_options_check_range(options, error) || !prepare(self, module, error)) {
        close_source(&self->source);
        return NULL;
    }
    return &self->source;
}
