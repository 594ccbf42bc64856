#include "frontend/export/vcd_writer.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "emu/array.h"
#include "frontend/export/firmware_comments.h"
#include "frontend/support/text.h"

enum {
    /* Identifiers leave out ", # and $, which some readers take for syntax. */
    FIRST_CODE = '%',
    CODES = '~' - FIRST_CODE + 1,
    MOST_SCOPE_LEVELS = 200,
};

#define LEFT_OUT SIZE_MAX

static void put_identifier(FILE *file, size_t number)
{
    do {
        putc_unlocked((int)(FIRST_CODE + number % CODES), file);
        number /= CODES;
    } while (number > 0);
}

/* A name is one word that cannot pass for a keyword. Pins map alike by a space or an underscore. */
static void put_name(FILE *file, const char *name, size_t length)
{
    char part[1024];
    snprintf(part, sizeof part, "%.*s", (int)(length < sizeof part ? length : sizeof part), name);
    const char *clean = gemu_clean(part);
    fputs(*clean == '\0' ? "_" : "", file);
    for (; *clean != '\0'; clean++) {
        fputc(*clean == ' ' || *clean == '$' ? '_' : *clean, file);
    }
}

static size_t scope_levels(const char *scope)
{
    const gemu_channel channel = {.scope = scope};
    const size_t depth = gemu_channel_depth(&channel);
    return depth < MOST_SCOPE_LEVELS ? depth : MOST_SCOPE_LEVELS;
}

static void change_scope(FILE *file, const char *from, const char *to)
{
    size_t leaving = scope_levels(from);
    size_t entering = scope_levels(to);
    for (size_t length = strcspn(to, ".");
         leaving > 0 && entering > 0 && strcspn(from, ".") == length &&
         strncmp(from, to, length) == 0;
         length = strcspn(to, "."), leaving--, entering--) {
        from += length + (from[length] != '\0');
        to += length + (to[length] != '\0');
    }
    for (; leaving > 0; leaving--) {
        fputs("$upscope $end\n", file);
    }
    for (; entering > 0; entering--) {
        const size_t length = entering > 1 ? strcspn(to, ".") : strlen(to);
        fputs("$scope module ", file);
        put_name(file, to, length);
        fputs(" $end\n", file);
        to += length + (to[length] != '\0');
    }
}

/* The "[3]" of "data[3]". */
static long index_in_vector(const gemu_channel *channel)
{
    const char *bracket = strrchr(channel->name, '[');
    return bracket != NULL ? strtol(bracket + 1, NULL, 10) : channel->bit;
}

static size_t width_at(gemu_channel_list channels, size_t first)
{
    const gemu_channel *low = &channels.items[first];
    size_t width = 1;
    while (low->vector != NULL && low->bit == 0 && first + width < channels.count &&
           low[width].vector == low->vector && low[width].bit == width) {
        width++;
    }
    return width;
}

static void declare(FILE *file, size_t number, const gemu_channel *low, size_t width)
{
    fprintf(file, "$var wire %zu ", width);
    put_identifier(file, number);
    fputc(' ', file);
    if (width > 1) {
        put_name(file, low->vector, strlen(low->vector));
        fprintf(file, " [%ld:%ld]", index_in_vector(&low[width - 1]), index_in_vector(low));
    } else {
        put_name(file, low->name, strlen(low->name));
    }
    fputs(" $end\n", file);
}

/* Viewers want every signal in a scope. Signals added by an earlier conversion give way to new. */
static void declare_channels(gemu_vcd_writer *writer)
{
    const gemu_channel_list channels = writer->plan.channels;
    const char *scope = "";
    for (size_t first = 0; first < channels.count;) {
        const gemu_channel *low = &channels.items[first];
        const size_t width = writer->plan.added_count > 0 ? width_at(channels, first) : 1;
        size_t number = LEFT_OUT;
        if (writer->plan.added_count == 0 || strcmp(low->scope, GEMU_ADDED_SCOPE) != 0) {
            const char *own = low->scope[0] != '\0' ? low->scope : "capture";
            change_scope(writer->file, scope, own);
            scope = own;
            number = writer->variable_count++;
            writer->variables[number] = (gemu_vcd_variable){first, width, .pending = true};
            writer->pending[writer->pending_count++] = number;
            declare(writer->file, number, low, width);
        }
        for (const size_t end = first + width; first < end; first++) {
            writer->variable_of[first] = number;
        }
    }
    change_scope(writer->file, scope, "");
}

static void declare_added(const gemu_vcd_writer *writer)
{
    FILE *file = writer->file;
    change_scope(file, "", GEMU_ADDED_SCOPE);
    for (size_t i = 0; i < writer->plan.added_count; i++) {
        const gemu_vcd_added *added = &writer->plan.added[i];
        fprintf(file, "$var %s %u ", added->width > 0 ? "wire" : "string",
                added->width > 0 ? added->width : 1);
        put_identifier(file, writer->variable_count + i);
        fprintf(file, " %s $end\n", added->name);
    }
    change_scope(file, GEMU_ADDED_SCOPE, "");
}

static void describe_sampling(const gemu_vcd_writer *writer)
{
    const gemu_capture_info *info = &writer->plan.info;
    const size_t count = writer->plan.channels.count;
    if (info->untimed) {
        fputs("$comment\n  Edge times are made up\n$end\n", writer->file);
    } else if (info->resolution.period > 0) {
        const double hertz = (double)GEMU_S / info->resolution.period;
        const bool mega = hertz >= 1e6;
        fprintf(writer->file, "$comment\n  Acquisition with %zu/%zu channels at %.12g %s\n$end\n",
                count, count, mega ? hertz / 1e6 : hertz, mega ? "MHz" : "Hz");
    }
    if (info->resolution.estimated != 0) {
        gemu_comment_estimates(writer->file, info->resolution.estimated);
    }
}

static int64_t tick_at(const gemu_vcd_writer *writer, gemu_time time)
{
    const gemu_export_plan *plan = &writer->plan;
    return writer->tick > 0 ? time / writer->tick
                            : gemu_nearest_sample(time - plan->phase, plan->info.resolution.period);
}

/* The standard knows only powers of ten. Readers that make a sample of each tick take any number,
 * and need it where the standard's tick would be tiny. */
static gemu_time choose_tick(const gemu_export_plan *plan)
{
    gemu_time tick = 1;
    while (tick < GEMU_S && plan->grain % (10 * tick) == 0) {
        tick *= 10;
    }
    if (plan->added_count > 0 || tick >= GEMU_US) {
        return tick;
    }
    return plan->sampled ? 0 : plan->grain;
}

static void declare_ticks(gemu_vcd_writer *writer)
{
    static const char *const units[] = {"fs", "ps", "ns", "us", "ms", "s"};
    writer->tick = choose_tick(&writer->plan);
    /* Rounded down, so that a reader that divides finds no less than the rate. */
    int64_t number = writer->tick > 0
                         ? writer->tick
                         : (int64_t)(1000 * writer->plan.info.resolution.period + 1e-6);
    size_t unit = writer->tick > 0;
    for (; unit + 1 < GEMU_COUNT(units) && number % 1000 == 0; unit++) {
        number /= 1000;
    }
    fprintf(writer->file, "$timescale %" PRId64 " %s $end\n", number, units[unit]);
    writer->now = writer->plan.info.start;
    writer->last_tick = -1;
    if (tick_at(writer, writer->now) < 0) {
        writer->zero = tick_at(writer, writer->now);
        fprintf(writer->file, "$timezero %" PRId64 " $end\n", writer->zero);
    }
}

/* Decoders take z for low, so such a line is written as its pull-up leaves it. */
static bool is_pulled_up(const gemu_vcd_writer *writer, const gemu_vcd_variable *variable)
{
    return variable->width == 1 && gemu_is_open_drain(writer->plan.habits[variable->first]);
}

static void declare_pull_ups(const gemu_vcd_writer *writer)
{
    for (size_t number = 0; number < writer->variable_count; number++) {
        if (is_pulled_up(writer, &writer->variables[number])) {
            fputs("$comment " GEMU_PULL_UP_COMMENT " ", writer->file);
            put_identifier(writer->file, number);
            fputs(" $end\n", writer->file);
        }
    }
}

bool gemu_vcd_begin(gemu_vcd_writer *writer, FILE *file, const gemu_export_plan *plan,
                    gemu_error *error)
{
    const size_t room = plan->channels.count + 1;
    *writer = (gemu_vcd_writer){
        .plan = *plan,
        .levels = malloc(room),
        .written = calloc(room, 1),
        .variable_of = calloc(room, sizeof *writer->variable_of),
        .variables = calloc(room, sizeof *writer->variables),
        .pending = calloc(room, sizeof *writer->pending),
    };
    if (writer->levels == NULL || writer->written == NULL || writer->variable_of == NULL ||
        writer->variables == NULL || writer->pending == NULL) {
        return gemu_fail(error, "out of memory");
    }
    writer->file = file;
    memset(writer->levels, 'z', room);
    fputs("$version glcdemu " GEMU_VERSION " $end\n", file);
    describe_sampling(writer);
    declare_ticks(writer);
    declare_channels(writer);
    declare_pull_ups(writer);
    if (plan->added_count > 0) {
        declare_added(writer);
    }
    fputs("$enddefinitions $end\n", file);
    return true;
}

static void stamp(gemu_vcd_writer *writer)
{
    if (!writer->stamped) {
        const int64_t tick = tick_at(writer, writer->now) - writer->zero;
        if (tick > writer->last_tick) {
            fprintf(writer->file, "#%" PRId64 "\n", tick);
            writer->last_tick = tick;
        }
        writer->stamped = true;
    }
}

static void end_value(FILE *file, size_t number)
{
    put_identifier(file, number);
    putc_unlocked('\n', file);
}

static void write_variable(gemu_vcd_writer *writer, size_t number)
{
    gemu_vcd_variable *variable = &writer->variables[number];
    const char *levels = writer->levels + variable->first;
    variable->pending = false;
    if (memcmp(levels, writer->written + variable->first, variable->width) == 0) {
        return;
    }
    memcpy(writer->written + variable->first, levels, variable->width);
    stamp(writer);
    if (variable->width == 1) {
        putc_unlocked(*levels == 'z' && is_pulled_up(writer, variable) ? '1' : *levels,
                      writer->file);
    } else {
        putc_unlocked('b', writer->file);
        for (size_t bit = variable->width; bit-- > 0;) {
            putc_unlocked(levels[bit], writer->file);
        }
        putc_unlocked(' ', writer->file);
    }
    end_value(writer->file, number);
}

static void write_pending(gemu_vcd_writer *writer)
{
    for (size_t i = 0; i < writer->pending_count; i++) {
        write_variable(writer, writer->pending[i]);
    }
    writer->pending_count = 0;
}

void gemu_vcd_advance(gemu_vcd_writer *writer, gemu_time time)
{
    if (time > writer->now) {
        write_pending(writer);
        writer->now = time;
        writer->stamped = false;
    }
}

void gemu_vcd_set_paused(gemu_vcd_writer *writer, bool paused)
{
    if (paused != writer->paused) {
        stamp(writer);
        fputs(paused ? "$dumpoff $end\n" : "$dumpon $end\n", writer->file);
        writer->paused = paused;
    }
}

void gemu_vcd_set_level(gemu_vcd_writer *writer, size_t channel, char level)
{
    const size_t number =
        channel < writer->plan.channels.count ? writer->variable_of[channel] : LEFT_OUT;
    if (number == LEFT_OUT) {
        return;
    }
    writer->levels[channel] = level;
    if (!writer->variables[number].pending) {
        writer->variables[number].pending = true;
        writer->pending[writer->pending_count++] = number;
    }
}

void gemu_vcd_set_number(gemu_vcd_writer *writer, size_t added, int number)
{
    const unsigned width = writer->plan.added[added].width;
    stamp(writer);
    fputs(width > 1 ? "b" : "", writer->file);
    for (unsigned bit = number < 0 ? 1 : width; bit-- > 0;) {
        putc_unlocked(number < 0 ? 'z' : "01"[number >> bit & 1], writer -> file);
    }
    fputs(width > 1 ? " " : "", writer->file);
    end_value(writer->file, writer->variable_count + added);
}

/* GTKWave reads a string as one word with C's escapes. */
void gemu_vcd_set_text(gemu_vcd_writer *writer, size_t added, const char *text)
{
    stamp(writer);
    putc_unlocked('s', writer->file);
    for (const char *next = *text != '\0' ? text : " "; *next != '\0'; next++) {
        const uint8_t byte = (uint8_t)*next;
        if (byte > ' ' && byte <= '~' && byte != '\\' && byte != '$') {
            putc_unlocked(byte, writer->file);
        } else {
            fprintf(writer->file, "\\%03o", byte);
        }
    }
    putc_unlocked(' ', writer->file);
    end_value(writer->file, writer->variable_count + added);
}

void gemu_vcd_finish(gemu_vcd_writer *writer)
{
    if (writer->file != NULL) {
        gemu_vcd_advance(writer, writer->plan.info.end);
        write_pending(writer);
        stamp(writer);
    }
    free(writer->levels);
    free(writer->written);
    free(writer->variable_of);
    free(writer->variables);
    free(writer->pending);
}
