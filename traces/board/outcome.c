/* Keeps what a family reports as it runs, and tells it at the end. */
#include "traces/board/outcome.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static const gemu_diagnosis unmodelled = {
    GEMU_RULE_UNMODELLED,
    "the firmware relies on {name}, which is not simulated (at flash address {1h})",
    "check on a board whatever depends on that",
    .distinct_by_value = true,
};

static const gemu_diagnosis floating_input = {
    GEMU_RULE_FLOATING_INPUT,
    "the firmware read {name}, which nothing holds (at flash address {1h})",
    "if the board does, say so, as in --input {name}=high",
    .distinct_by_value = true,
};

/* No rule takes more than its report can show, so there is always room for a crash. */
void gemu_board_flag(gemu_board *board, const gemu_diagnosis *diagnosis, gemu_time time,
                     uint32_t address, const char *name, int64_t value)
{
    if (time > board->end ||
        (time < board->link.source.settings.judge_from && diagnosis->rule == GEMU_RULE_LOST_BYTE)) {
        return;
    }
    unsigned cases = 0;
    for (gemu_board_finding *kept = board->findings; kept < board->findings + board->finding_count;
         kept++) {
        if (kept->first.diagnosis == diagnosis && kept->first.name == name) {
            gemu_tally_add(&kept->tally, time);
            return;
        }
        cases += kept->first.rule == diagnosis->rule;
    }
    if (cases == GEMU_MAX_CASES && diagnosis == &unmodelled) {
        char what[GEMU_NOTE_BYTES];
        snprintf(what, sizeof what, "the firmware also relied on %s, which is not simulated,",
                 name);
        gemu_board_remark(board, time, what, unmodelled.cure);
    } else if (cases < GEMU_MAX_CASES && board->finding_count < GEMU_MAX_BOARD_FINDINGS) {
        const bool is_now = time >= board->link.source.now;
        const gemu_code_site site = {address, is_now ? board->calls.current : 0, false};
        board->findings[board->finding_count++] = (gemu_board_finding){
            {diagnosis->rule, diagnosis, .time = time, .since = time,
             .value = {cases, address, value}, .name = name,
             .place = gemu_calls_place(&board->calls, &board->symbols, site, board->options.hertz)},
            {1, time, time},
        };
    }
}

void gemu_board_unmodelled(gemu_board *board, gemu_time time, uint32_t address, const char *unit)
{
    gemu_board_flag(board, &unmodelled, time, address, unit, 0);
}

void gemu_board_floating_input(gemu_board *board, gemu_time time, uint32_t address, size_t pin)
{
    gemu_board_flag(board, &floating_input, time, address, board->mcu->pins.items[pin].name, 0);
}

void gemu_board_remark(gemu_board *board, gemu_time time, const char *what, const char *cure)
{
    size_t i = 0;
    while (i < board->note_count && strcmp(board->notes[i].what, what) != 0) {
        i++;
    }
    if (i == board->note_count && i < GEMU_MAX_BOARD_NOTES) {
        gemu_board_note *note = &board->notes[board->note_count++];
        snprintf(note->what, sizeof note->what, "%s", what);
        snprintf(note->cure, sizeof note->cure, "%s", cure);
    }
    if (i < board->note_count) {
        gemu_tally_add(&board->notes[i].tally, time);
    }
}

void gemu_board_serial(gemu_board *board, gemu_time time, uint8_t byte)
{
    gemu_receiver *receiver = board->link.source.receiver;
    if (time <= board->end) {
        receiver->serial(receiver, time, byte);
    }
}

GEMU_PRINTF(3, 4)
static void remark(gemu_board *board, gemu_severity severity, const char *format, ...)
{
    gemu_source *source = &board->link.source;
    gemu_remark *added = &source->remarks[source->remark_count++];
    *added = (gemu_remark){severity, .topic = "firmware"};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(added->text, sizeof added->text, format, arguments);
    va_end(arguments);
}

static void describe_place(const gemu_place *place, char *text, size_t size)
{
    if (place->function == NULL) {
        snprintf(text, size, "at flash address %Xh", place->address);
    } else if (place->file == NULL) {
        snprintf(text, size, "in %s (flash address %Xh)", place->function, place->address);
    } else {
        const char *slash = strrchr(place->file, '/');
        snprintf(text, size, "in %s (%s:%u)", place->function,
                 slash != NULL ? slash + 1 : place->file, place->line);
    }
}

static void tell_state(gemu_board *board)
{
    const gemu_mcu *mcu = board->mcu;
    const gemu_label end = gemu_time_label(board->end);
    const gemu_label since = gemu_time_label(gemu_earlier(mcu->since, board->end));
    char place[512];
    describe_place(&board->status.place, place, sizeof place);
    if (mcu->polls != NULL) {
        snprintf(place + strlen(place), sizeof place - strlen(place), ", polling %s", mcu->polls);
    }
    if (mcu->state == GEMU_CORE_CRASHED) {
        remark(board, GEMU_NOTE, "the firmware crashed at %s, %s", since.text, place);
    } else if (mcu->state == GEMU_CORE_STOPPED) {
        remark(board, GEMU_NOTE, "the firmware ended at %s, %s", since.text, place);
    } else if (mcu->state == GEMU_CORE_ASLEEP && !mcu->can_wake) {
        remark(board, GEMU_NOTE, "the firmware went to sleep, with nothing to wake it, at %s, %s",
               since.text, place);
    } else if (mcu->since != GEMU_NEVER) {
        remark(
            board, GEMU_NOTE,
            "the firmware was still running at %s, %s since %s %s; --until sets how long it runs",
            end.text, mcu->state == GEMU_CORE_ASLEEP ? "asleep" : "in one loop", since.text, place);
    } else {
        remark(board, GEMU_NOTE,
               "the firmware was still running at %s, %s; --until sets how long it runs", end.text,
               place);
    }
}

void gemu_board_review(const gemu_source *source, gemu_policy *policy)
{
    const gemu_board *board = (const gemu_board *)source;
    policy->outside_count = 0;
    for (size_t i = 0;
         i < board->finding_count && policy->outside_count < GEMU_MAX_OUTSIDE_FINDINGS; i++) {
        gemu_finding finding = board->findings[i].first;
        if (finding.name == NULL) {
            const gemu_place place = board->calls.places.items[finding.place];
            finding.name = place.function != NULL ? place.function : "no known function";
        }
        gemu_policy_add(policy, finding, board->findings[i].tally);
    }
    if (board->follower != NULL) {
        board->follower->tell(board->follower, policy, source->firmware != NULL);
    }
}

static size_t late_presses(const gemu_board *board)
{
    size_t count = 0;
    for (size_t i = 0; i < board->inputs.press_count; i++) {
        count += board->inputs.presses[i].from >= board->end;
    }
    return count;
}

void gemu_board_tell_outcome(gemu_board *board, gemu_policy *policy)
{
    const gemu_mcu *mcu = board->mcu;
    gemu_source *source = &board->link.source;
    const bool crashed = mcu->state == GEMU_CORE_CRASHED;
    const bool interrupted = !source->ended || source->info.progress < 1;
    board->status = (gemu_firmware_status){
        mcu->state, gemu_symbols_find(&board->symbols, mcu->address), crashed || interrupted};
    source->firmware = &board->status;
    policy->cut_short =
        mcu->state == GEMU_CORE_RUNNING || (mcu->state == GEMU_CORE_ASLEEP && mcu->can_wake);
    gemu_board_review(source, policy);
    tell_state(board);
    if (board->follower != NULL) {
        remark(
            board, GEMU_NOTE,
            "instruction times are modelled cycles, not compared with hardware; the run is shown "
            "at their fast bound, and judged at the slow one too");
    }
    if (crashed ? policy->ignored[GEMU_RULE_FIRMWARE_CRASH] : interrupted) {
        remark(board, GEMU_WARNING, "the run %s at %s, so what would have followed is not checked",
               crashed ? "stopped early" : "was interrupted",
               gemu_time_label(crashed ? mcu->since : board->end).text);
    } else if (!interrupted && late_presses(board) > 0) {
        remark(board, GEMU_NOTE, "the run ended before %zu of the presses; give a later --until",
               late_presses(board));
    }
    for (const gemu_board_note *note = board->notes; note < board->notes + board->note_count;
         note++) {
        remark(board, GEMU_NOTE, "%s at %s (%s time%s); %s", note->what,
               gemu_time_label(note->tally.first).text, gemu_count_label(note->tally.count).text,
               note->tally.count == 1 ? "" : "s", note->cure);
    }
}
