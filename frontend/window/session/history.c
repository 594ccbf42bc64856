#include "frontend/window/session/history.h"

#include <stdlib.h>
#include <string.h>

static gemu_chapter_summary *newest_summary(gemu_history *history)
{
    return &history->summaries[history->limit - 1 - history->oldest];
}

static void note_transfer(void *context, const gemu_transfer *transfer)
{
    gemu_history *history = context;
    newest_summary(history)->transfer_kinds |= 1U << transfer->kind;
    gemu_overview_bin(&history->overview, transfer->end)->transfers++;
}

/* Power-up chatter is only recognised after it has caused findings, which it then makes void. */
static void drop_void_marks(gemu_history *history)
{
    if (history->marked_from != history->machine.judged_from) {
        history->marked_from = history->machine.judged_from;
        gemu_overview_clear_findings(&history->overview);
    }
}

static void note_finding(void *context, const gemu_finding *finding)
{
    gemu_history *history = context;
    drop_void_marks(history);
    if (finding->time < history->marked_from) {
        return;
    }
    gemu_chapter_summary *summary = newest_summary(history);
    if (summary->rules == 0 || finding->time < summary->earliest_finding) {
        summary->earliest_finding = finding->time;
    }
    if (summary->rules == 0 || finding->time > summary->latest_finding) {
        summary->latest_finding = finding->time;
    }
    summary->rules |= GEMU_RULE_BIT(finding->rule);
    if (!history->policy.ignored[finding->rule]) {
        gemu_overview_bin(&history->overview, finding->time)->severities |=
            (uint8_t)(1U << gemu_finding_severity(finding));
    }
}

gemu_history *gemu_history_open(const gemu_module *module, const gemu_settings *settings,
                                const gemu_policy *policy, gemu_retention retention)
{
    gemu_history *history = calloc(1, sizeof *history);
    if (history == NULL) {
        return NULL;
    }
    history->store = gemu_chapter_store_open(retention.resident);
    if (history->store == NULL) {
        free(history);
        return NULL;
    }
    history->module = *module;
    history->policy = *policy;
    history->retention = retention;
    history->observer = (gemu_observer){note_transfer, note_finding, history};
    gemu_machine_init(&history->machine, &history->module, settings);
    history->stand_in.before = history->machine;
    return history;
}

void gemu_history_close(gemu_history *history)
{
    if (history != NULL) {
        gemu_chapter_store_close(history->store);
        free(history->summaries);
        free(history);
    }
}

static size_t place_of(const gemu_history *history, size_t number)
{
    return history->retention.forgets ? number % history->retention.resident : number;
}

static bool make_room_for_summary(gemu_history *history, gemu_error *error)
{
    if (history->limit - history->oldest < history->summary_room) {
        return true;
    }
    const size_t room = 2 * history->summary_room + 64;
    gemu_chapter_summary *larger = realloc(history->summaries, room * sizeof *larger);
    if (larger == NULL) {
        return gemu_fail(error, "out of memory; stop earlier with --until");
    }
    history->summaries = larger;
    history->summary_room = room;
    return true;
}

static bool store_newest(gemu_history *history, gemu_error *error)
{
    if (!gemu_chapter_store_put(history->store, place_of(history, history->limit - 1),
                                &history->newest, error)) {
        return false;
    }
    if (history->retention.forgets &&
        history->limit - history->oldest > history->retention.resident) {
        history->oldest++;
        memmove(history->summaries, history->summaries + 1,
                (history->limit - history->oldest) * sizeof *history->summaries);
        gemu_overview_forget(&history->overview, history->summaries[0].first);
    }
    return true;
}

static bool begin_chapter(gemu_history *history, const gemu_event *first,
                          gemu_resolution resolution, gemu_error *error)
{
    const bool is_first = gemu_history_is_empty(history);
    if (!make_room_for_summary(history, error) || (!is_first && !store_newest(history, error))) {
        return false;
    }
    const gemu_event previous = is_first ? *first : newest_summary(history)->last;
    if (is_first) {
        history->overview.origin = first->time;
    }
    history->limit++;
    *newest_summary(history) = (gemu_chapter_summary){.first = first->time, .last = previous};
    gemu_machine_set_resolution(&history->machine, resolution);
    history->newest.before = history->machine;
    history->newest.count = 0;
    return true;
}

static void append(gemu_history *history, const gemu_event *events, const gemu_place_id *makers,
                   size_t count)
{
    gemu_chapter *chapter = &history->newest;
    gemu_chapter_summary *summary = newest_summary(history);
    if (makers != NULL) {
        chapter->has_makers = true;
        memcpy(chapter->makers + chapter->count, makers, count * sizeof *makers);
    }
    for (size_t i = 0; i < count; i++) {
        summary->changed |= gemu_pins_changed(&summary->last, &events[i]);
        summary->last = chapter->events[chapter->count++] = events[i];
    }
    summary->count = chapter->count;
    gemu_machine_observe(&history->machine, &history->observer);
    gemu_machine_feed(&history->machine, events, count);
    gemu_machine_observe(&history->machine, NULL);
    drop_void_marks(history);
    history->revision++;
}

bool gemu_history_add(gemu_history *history, const gemu_event *events, const gemu_place_id *makers,
                      size_t count, gemu_resolution resolution, gemu_error *error)
{
    while (count > 0) {
        /* A chapter has one resolution, so that replaying it judges as the first run did. */
        const bool refined =
            !gemu_same_resolution(resolution, history->machine.settings.resolution);
        if ((gemu_history_is_empty(history) || refined ||
             history->newest.count == GEMU_CHAPTER_EVENTS) &&
            !begin_chapter(history, events, resolution, error)) {
            return false;
        }
        const size_t room = GEMU_CHAPTER_EVENTS - history->newest.count;
        const size_t taken = count < room ? count : room;
        append(history, events, makers, taken);
        makers = makers != NULL ? makers + taken : NULL;
        events += taken;
        count -= taken;
    }
    return true;
}

void gemu_history_extend(gemu_history *history, gemu_time time)
{
    if (!gemu_history_is_empty(history) && time > history->machine.now) {
        gemu_machine_advance(&history->machine, time);
        history->revision++;
    }
}

gemu_time gemu_history_start(const gemu_history *history)
{
    return gemu_history_is_empty(history) ? 0 : history->summaries[0].first;
}

gemu_time gemu_history_end(const gemu_history *history)
{
    return gemu_history_is_empty(history) ? 0 : history->machine.now;
}

const gemu_chapter_summary *gemu_history_summary(const gemu_history *history, size_t number)
{
    return &history->summaries[number - history->oldest];
}

size_t gemu_history_chapter_at(const gemu_history *history, gemu_time time)
{
    size_t low = history->oldest;
    size_t high = history->limit;
    while (high - low > 1) {
        const size_t middle = low + (high - low) / 2;
        *(gemu_history_summary(history, middle)->first <= time ? &low : &high) = middle;
    }
    return low;
}

const gemu_chapter *gemu_history_chapter(gemu_history *history, size_t number)
{
    if (gemu_history_is_empty(history)) {
        return &history->stand_in;
    }
    if (number + 1 == history->limit) {
        return &history->newest;
    }
    const gemu_chapter *chapter = gemu_chapter_store_get(history->store, place_of(history, number));
    history->damaged |= chapter == NULL;
    return chapter != NULL ? chapter : &history->stand_in;
}

bool gemu_history_find_edge(void *context, gemu_time time, gemu_edge *edge)
{
    gemu_history *history = context;
    const gemu_chapter *chapter =
        gemu_history_chapter(history, gemu_history_chapter_at(history, time));
    const size_t count = gemu_events_until(chapter->events, chapter->count, time);
    if (!chapter->has_makers || count == 0 || chapter->events[count - 1].time != time) {
        return false;
    }
    const gemu_event *event = &chapter->events[count - 1];
    const gemu_event before =
        count > 1 ? event[-1] : (gemu_event){0, chapter->before.level, chapter->before.driven};
    *edge = (gemu_edge){time, gemu_pins_changed(&before, event), event->level,
                        chapter->makers[count - 1]};
    return true;
}

void gemu_history_seek(gemu_history *history, gemu_cursor *cursor, gemu_time time)
{
    time = gemu_time_clamp(time, gemu_history_start(history), gemu_history_end(history));
    const size_t number = gemu_history_chapter_at(history, time);
    const gemu_chapter *chapter = gemu_history_chapter(history, number);
    if (!cursor->placed || cursor->chapter != number || cursor->machine.now > time) {
        cursor->machine = chapter->before;
        cursor->chapter = number;
        cursor->fed = 0;
    }
    cursor->placed = chapter != &history->stand_in;
    const size_t count = gemu_events_until(chapter->events, chapter->count, time);
    if (count > cursor->fed) {
        gemu_machine_feed(&cursor->machine, &chapter->events[cursor->fed], count - cursor->fed);
        cursor->fed = count;
    }
    gemu_machine_advance(&cursor->machine, time);
}
