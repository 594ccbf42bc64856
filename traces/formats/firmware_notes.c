#include "traces/formats/firmware_notes.h"

#include <pthread.h>
#include <stdlib.h>

#include "traces/formats/channels.h"
#include "traces/formats/limits.h"

/* From `time` on, edges are made by the place `value`; or then the byte `value` was sent. */
typedef struct timed_note {
    gemu_time time;
    uint16_t value;
    bool is_serial;
} timed_note;

struct gemu_firmware_notes {
    pthread_mutex_t lock; /* of the timed notes */
    timed_note *timed;
    size_t taken, count, room;
    gemu_place_id maker;

    gemu_channels texts;
    gemu_places places;
    gemu_diagnosis diagnoses[GEMU_MAX_OUTSIDE_FINDINGS];
    gemu_policy outside; /* only its findings and its slow bound */
    gemu_remark remarks[GEMU_MAX_SOURCE_REMARKS];
    size_t remark_count;
    bool ended, cut_short;
    gemu_firmware_status status;
};

/* The fields of one note, between commas. The first fault sticks. */
typedef struct fields {
    gemu_firmware_notes *notes;
    gemu_text rest;
    bool bad;
} fields;

gemu_firmware_notes *gemu_firmware_notes_open(void)
{
    gemu_firmware_notes *notes = calloc(1, sizeof *notes);
    if (notes != NULL) {
        pthread_mutex_init(&notes->lock, NULL);
    }
    return notes;
}

void gemu_firmware_notes_close(gemu_firmware_notes *notes)
{
    if (notes != NULL) {
        pthread_mutex_destroy(&notes->lock);
        gemu_channels_free(&notes->texts);
        free(notes->timed);
        free(notes);
    }
}

static gemu_text next_field(fields *in)
{
    in->bad |= in->rest.at == NULL;
    return gemu_text_field(&in->rest, ',');
}

static uint64_t number(fields *in, uint64_t most)
{
    uint64_t value = 0;
    in->bad |= !gemu_text_number(next_field(in), 10, &value) || value > most;
    return in->bad ? 0 : value;
}

/* Undoes its %XX escapes. */
static void copy_text(fields *in, char *text, size_t size)
{
    const gemu_text field = next_field(in);
    size_t length = 0;
    for (size_t i = 0; i < field.size && length + 1 < size; i++) {
        uint64_t byte = (unsigned char)field.at[i];
        if (byte == '%') {
            in->bad |= i + 2 >= field.size ||
                       !gemu_text_number((gemu_text){field.at + i + 1, 2}, 16, &byte);
            i += 2;
        }
        text[length++] = (char)byte;
    }
    text[length] = '\0';
}

static const char *keep(fields *in, const char *text)
{
    const char *kept = gemu_channels_keep(&in->notes->texts, gemu_text_of(text), &(gemu_error){""});
    in->bad |= kept == NULL;
    return kept;
}

/* NULL if it is empty. */
static const char *name(fields *in)
{
    char text[GEMU_MAX_NAME];
    copy_text(in, text, sizeof text);
    return text[0] != '\0' ? keep(in, text) : NULL;
}

/* As a template with no placeholder. */
static const char *sentence(fields *in)
{
    char text[GEMU_MAX_NAME];
    copy_text(in, text, sizeof text);
    for (char *brace = text; (brace = strpbrk(brace, "{}")) != NULL;) {
        *brace = *brace == '{' ? '(' : ')';
    }
    return keep(in, text);
}

static bool make_room(gemu_firmware_notes *notes)
{
    if (notes->taken > notes->room / 2) {
        notes->count -= notes->taken;
        memmove(notes->timed, notes->timed + notes->taken, notes->count * sizeof *notes->timed);
        notes->taken = 0;
        return true;
    }
    const size_t room = 2 * notes->room + 1024;
    timed_note *larger = realloc(notes->timed, room * sizeof *larger);
    if (larger != NULL) {
        notes->timed = larger;
        notes->room = room;
    }
    return larger != NULL;
}

static void add_timed(fields *in, timed_note note)
{
    gemu_firmware_notes *notes = in->notes;
    pthread_mutex_lock(&notes->lock);
    in->bad = in->bad || (notes->count == notes->room && !make_room(notes));
    if (!in->bad) {
        notes->timed[notes->count++] = note;
    }
    pthread_mutex_unlock(&notes->lock);
}

static void read_serial(fields *in)
{
    const gemu_time time = (gemu_time)number(in, GEMU_TIME_LIMIT);
    add_timed(in, (timed_note){time, (uint16_t)number(in, UINT8_MAX), true});
}

static void read_code(fields *in, gemu_place *place)
{
    place->address = (uint32_t)number(in, UINT32_MAX);
    place->function = name(in);
    place->file = name(in);
    place->line = (unsigned)number(in, UINT32_MAX);
}

static void read_place(fields *in)
{
    gemu_places *places = &in->notes->places;
    gemu_place place = {0};
    const uint64_t id = number(in, GEMU_MAX_PLACES);
    read_code(in, &place);
    place.caller = (gemu_place_id)number(in, places->last);
    place.by_unit = number(in, 1) != 0;
    place.hertz = (uint32_t)number(in, UINT32_MAX);
    in->bad |= id == GEMU_NO_PLACE || gemu_places_add(places, place) != id;
}

/* A rule of a later release is passed over. */
static void read_finding(fields *in)
{
    gemu_firmware_notes *notes = in->notes;
    const size_t index = notes->outside.outside_count;
    char rule[GEMU_NAME_SIZE];
    copy_text(in, rule, sizeof rule);
    if (index == GEMU_MAX_OUTSIDE_FINDINGS ||
        !gemu_rule_named(rule, &notes->diagnoses[index].rule, &(gemu_error){""})) {
        return;
    }
    gemu_diagnosis *diagnosis = &notes->diagnoses[index];
    gemu_tally *tally = &notes->outside.outside_tallies[index];
    tally->count = number(in, UINT64_MAX);
    tally->first = (gemu_time)number(in, GEMU_TIME_LIMIT);
    tally->last = (gemu_time)number(in, GEMU_TIME_LIMIT);
    notes->outside.outside[notes->outside.outside_count++] =
        (gemu_finding){diagnosis->rule, diagnosis, .time = tally->first, .since = tally->first,
                       .place = (gemu_place_id)number(in, notes->places.last)};
    diagnosis->what = sentence(in);
    diagnosis->cure = sentence(in);
}

/* Here too, a rule or a limit of a later release is passed over. */
static void read_slow_bound(fields *in)
{
    gemu_slow_bound *slow = &in->notes->outside.slow;
    for (gemu_limit_id id = 0; !slow->known && id < GEMU_LIMIT_COUNT; id++) {
        slow->worst[id] = GEMU_UNMEASURED;
    }
    slow->known = true;
    const gemu_text kind = next_field(in);
    if (gemu_text_is(kind, "lacks")) {
        const gemu_text rule = next_field(in);
        for (gemu_rule i = 0; i < GEMU_RULE_COUNT; i++) {
            slow->lacks[i] |= gemu_text_is(rule, gemu_rules[i].name);
        }
    } else if (gemu_text_is(kind, "limit")) {
        const gemu_text key = next_field(in);
        const gemu_time sign = number(in, 1) != 0 ? -1 : 1;
        const gemu_time worst = sign * (gemu_time)number(in, GEMU_UNMEASURED);
        for (gemu_limit_id id = 0; id < GEMU_LIMIT_COUNT; id++) {
            slow->worst[id] = gemu_text_is(key, gemu_limits[id].key) ? worst : slow->worst[id];
        }
    }
}

static void read_remark(fields *in)
{
    gemu_firmware_notes *notes = in->notes;
    if (notes->remark_count < GEMU_MAX_SOURCE_REMARKS) {
        gemu_remark *remark = &notes->remarks[notes->remark_count++];
        *remark = (gemu_remark){(gemu_severity)number(in, GEMU_ERROR), .topic = "firmware"};
        copy_text(in, remark->text, sizeof remark->text);
    }
}

static void read_end(fields *in)
{
    gemu_firmware_notes *notes = in->notes;
    notes->status.state = (gemu_core_state)number(in, GEMU_CORE_CRASHED);
    notes->status.stopped_early = number(in, 1) != 0;
    notes->cut_short = number(in, 1) != 0;
    read_code(in, &notes->status.place);
    notes->ended = true;
    in->bad |= notes->remark_count == 0; /* the first says this in words */
}

bool gemu_firmware_notes_read(gemu_firmware_notes *notes, gemu_text word, gemu_time time,
                              gemu_error *error)
{
    static const struct {
        const char *kind;
        void (*read)(fields *in);
    } kinds[] = {{"serial", read_serial},   {"place", read_place},   {"finding", read_finding},
                 {"slow", read_slow_bound}, {"remark", read_remark}, {"end", read_end}};
    fields in = {notes, word, false};
    const gemu_text kind = next_field(&in);
    if (in.rest.at != NULL && gemu_text_is(kind, "by")) {
        add_timed(&in, (timed_note){time, (uint16_t)number(&in, notes->places.last), false});
        return !in.bad ||
               gemu_fail(error, "\"%.*s\" names no place: " GEMU_DAMAGED, GEMU_QUOTE(word));
    }
    for (size_t i = 0; in.rest.at != NULL && i < sizeof kinds / sizeof kinds[0]; i++) {
        if (gemu_text_is(kind, kinds[i].kind)) {
            kinds[i].read(&in);
        }
    }
    return !in.bad ||
           gemu_fail(error, "\"%.*s\" is no note on firmware: " GEMU_DAMAGED, GEMU_QUOTE(word));
}

const gemu_places *gemu_firmware_notes_places(const gemu_firmware_notes *notes)
{
    return &notes->places;
}

static void take_until(gemu_firmware_notes *notes, gemu_time time, gemu_receiver *receiver,
                       gemu_time until)
{
    for (; notes->taken < notes->count; notes->taken++) {
        const timed_note *note = &notes->timed[notes->taken];
        if (!note->is_serial && note->time > time) {
            return;
        }
        if (!note->is_serial) {
            notes->maker = note->value;
        } else if (note->time <= until) {
            receiver->serial(receiver, note->time, (uint8_t)note->value);
        }
    }
}

void gemu_firmware_notes_take(gemu_firmware_notes *notes, const gemu_event *events, size_t count,
                              gemu_place_id *makers, gemu_receiver *receiver, gemu_time until)
{
    pthread_mutex_lock(&notes->lock);
    take_until(notes, count > 0 ? events->time : until, receiver, until);
    for (size_t i = 0; i < count; i++) {
        take_until(notes, events[i].time, receiver, until);
        makers[i] = notes->maker;
    }
    pthread_mutex_unlock(&notes->lock);
}

void gemu_firmware_notes_tell(const gemu_firmware_notes *notes, gemu_source *source,
                              gemu_policy *policy)
{
    memcpy(policy->outside, notes->outside.outside, sizeof policy->outside);
    memcpy(policy->outside_tallies, notes->outside.outside_tallies, sizeof policy->outside_tallies);
    policy->outside_count = notes->outside.outside_count;
    policy->slow = notes->outside.slow;
    policy->cut_short |= notes->cut_short;
    memcpy(source->remarks, notes->remarks, sizeof source->remarks);
    source->remark_count = notes->remark_count;
    source->firmware = notes->ended ? &notes->status : NULL;
}
