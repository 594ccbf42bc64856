/* Tells commands from data where no D/C does. */
#include "frontend/search/command_score.h"
#include "frontend/search/rereader.h"

enum {
    LONGEST_COMMAND_RUN = 96,
    MOST_ADDRESS_COMMANDS = 3,
    MOST_SETTINGS_BETWEEN = 3,
    BLANK = 0x00, /* far more often a picture's than a NOP */
    CONTROL_COMMANDS = 0x00,
    CONTROL_DATA = 0x40,
};

typedef struct stream {
    const gemu_module *module;
    const gemu_opcode *rows[UINT8_MAX + 1];
    gemu_word *words;
    size_t count;
    bool has_control;
    size_t latest_commands; /* the bytes before the latest data */
} stream;

/* Past the control byte of a run of commands, if there is one. */
static size_t first_command(const stream *self, size_t at)
{
    return at + (self->has_control && at < self->count && self->words[at].byte == CONTROL_COMMANDS);
}

/* Whether a page and a column are set from here, and nothing else comes first. */
static bool sets_address(const stream *self, size_t at)
{
    const gemu_opcode *before = NULL;
    unsigned set = 0;
    if (self->has_control && self->words[at++].byte != CONTROL_COMMANDS) {
        return false;
    }
    for (unsigned i = 0; i < MOST_ADDRESS_COMMANDS && at < self->count; i++) {
        const gemu_opcode *row = self->rows[self->words[at].byte];
        if (row == NULL || row == before || gemu_address_set_by(row) == 0) {
            break;
        }
        set |= gemu_address_set_by(row);
        at += 1U + row->arguments;
        before = row;
    }
    return set == (GEMU_SETS_PAGE | GEMU_SETS_COLUMN);
}

/* Lists where the commands that begin at `at` could end. */
static size_t find_ends(const stream *self, size_t at, size_t ends[LONGEST_COMMAND_RUN])
{
    const gemu_opcode *before = NULL;
    size_t count = 0;
    while (count < LONGEST_COMMAND_RUN && at < self->count) {
        const gemu_opcode *row = self->rows[self->words[at].byte];
        if (row != NULL && row == before && gemu_address_set_by(row) != 0) {
            break;
        }
        if (row == before && self->words[at].byte == BLANK) {
            break;
        }
        /* One in a set-up may be a sibling's; two in a row, or one after a lone address, is data.
         */
        if (row == NULL &&
            (before == NULL || (gemu_address_set_by(before) != 0 &&
                                count <= MOST_ADDRESS_COMMANDS + MOST_SETTINGS_BETWEEN))) {
            break;
        }
        at += 1U + (row != NULL ? row->arguments : 0);
        ends[count++] = at < self->count ? at : self->count;
        before = row;
    }
    return count;
}

/* Whether only a few settings, such as "display on", lie between here and an address or the end. */
static bool leads_on(const stream *self, size_t at)
{
    for (unsigned i = 0; i <= MOST_SETTINGS_BETWEEN && at < self->count; i++) {
        if (sets_address(self, at)) {
            return true;
        }
        at = i == 0 ? first_command(self, at) : at;
        const gemu_opcode *row = at < self->count ? self->rows[self->words[at].byte] : NULL;
        if (row == NULL || !gemu_is_setting(row) || self->words[at].byte == BLANK) {
            return false;
        }
        at += 1U + row->arguments;
    }
    return at == self->count;
}

/* The last address commands between `at` and `start`, again at `end` but for one byte. A setting
 * may lead them. */
static bool repeats_address(const stream *self, size_t at, size_t start, size_t end)
{
    for (size_t length = 2; length <= MOST_ADDRESS_COMMANDS; length++) {
        const size_t again = first_command(self, end);
        const size_t last = start - self->has_control;
        unsigned same = 0;
        unsigned alike = 0;
        for (size_t i = 0; last >= at + length && i < length && again + i < self->count; i++) {
            const uint8_t before = self->words[last - length + i].byte;
            same += before == self->words[again + i].byte;
            alike += self->rows[before] == self->rows[self->words[again + i].byte];
        }
        if (alike == length && same + 1 >= length) {
            return sets_address(self, end) || (!self->has_control && sets_address(self, end + 1));
        }
    }
    return false;
}

/* How well data from `start` to `end` fits after the commands at `at`; 0 if it does not. */
static unsigned fit(const stream *self, size_t at, size_t start, size_t end, bool follows_address)
{
    if (!leads_on(self, end)) {
        return 0;
    }
    const bool is_last = end + MOST_SETTINGS_BETWEEN >= self->count;
    const unsigned sequel = is_last ? 3 : 1;
    return (repeats_address(self, at, start, end) ? 6 : sequel) + (follows_address ? 2U : 0U) +
           (start - at == self->latest_commands ? 1U : 0U);
}

/* Finds the whole pages that fit best after the commands at `at`, and returns their length or 0. */
static size_t whole_pages(const stream *self, size_t at, const size_t *ends, size_t count,
                          size_t *start)
{
    const gemu_controller *controller = self->module->controller;
    const size_t widths[] = {self->module->chips[0].width, controller->columns};
    size_t length = 0;
    unsigned best = 0;
    for (size_t size = 2; size < 2 * ((size_t)controller->pages + 1); size++) {
        const size_t bytes = size / 2 * widths[size % 2];
        for (size_t i = 0; i < count; i++) {
            const size_t back = i < 1U + self->has_control ? at : ends[i - 1 - self->has_control];
            const gemu_opcode *last = self->rows[self->words[back].byte];
            const unsigned points = fit(self, at, ends[i], ends[i] + bytes,
                                        last != NULL && gemu_address_set_by(last) != 0);
            if (points > best) {
                best = points;
                length = bytes;
                *start = ends[i];
            }
        }
    }
    return length;
}

/* With no whole pages to follow, the commands end with the last new setting or address. */
static size_t likeliest_end(const stream *self, size_t at, const size_t *ends, size_t count)
{
    gemu_command_score score = {.width = self->module->chips[0].width};
    size_t end = at;
    for (size_t i = 0; i < count; at = ends[i++]) {
        const gemu_opcode *row = self->rows[self->words[at].byte];
        const gemu_command_score before = score;
        gemu_command_score_add(&score, row, self->words[at].byte);
        if (row == NULL || score.pointless > 0) {
            break;
        }
        end = score.settings > before.settings || gemu_address_set_by(row) != 0 ? ends[i] : end;
    }
    return end;
}

/* Marks the commands from `at` and the data after them, and returns where that ends. */
static size_t mark_run(stream *self, size_t at)
{
    const size_t first = first_command(self, at);
    size_t ends[LONGEST_COMMAND_RUN];
    const size_t count = find_ends(self, first, ends);
    size_t start = likeliest_end(self, first, ends, count);
    size_t length = whole_pages(self, first, ends, count, &start);
    if (length == 0 && at + MOST_SETTINGS_BETWEEN >= self->count && leads_on(self, at)) {
        start = self->count;
    } else if (length == 0) {
        while (start + length < self->count &&
               (length == 0 || !sets_address(self, start + length))) {
            length++;
        }
    }
    for (size_t i = at; i < start + length; i++) {
        gemu_word *word = &self->words[i];
        word->data = i >= start;
        word->dropped =
            i < first || (self->has_control && i + 1 == start && word->byte == CONTROL_DATA);
    }
    self->latest_commands = start - first;
    return start + length;
}

void gemu_guess_dc(const gemu_module *module, gemu_word *words, size_t count, bool has_control)
{
    stream self = {module, .words = words, .count = count, .has_control = has_control};
    gemu_list_opcodes(module->controller, self.rows);
    for (size_t at = 0; at < count;) {
        at = mark_run(&self, at);
    }
}
