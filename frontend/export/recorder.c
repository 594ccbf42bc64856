#include "frontend/export/recorder.h"

#include <fcntl.h>
#include <string.h>

#include "traces/capture.h"

enum {
    FORMAT_VERSION = 1,
    FIRST_CODE = 'A', /* a pin's identifier is this plus its bit */
    ANSWER_CODE = '!',
    LONGEST_STEP = 24 + 3 * GEMU_MAX_PINS,
};

static off_t rewritable_position(FILE *file)
{
    const int flags = fcntl(fileno(file), F_GETFL);
    return flags >= 0 && (flags & O_APPEND) == 0 ? ftello(file) : -1;
}

static char value_of(const gemu_event *event, unsigned bit)
{
    return "zz01"[(event->driven >> bit & 1) << 1 | (event->level >> bit & 1)];
}

/* The pins that the module can drive. */
static gemu_pins answer_pins(const gemu_recorder *recorder)
{
    if (!recorder->machine->settings.live) {
        return 0;
    }
    if (recorder->machine->settings.bus == GEMU_BUS_I2C) {
        return GEMU_PIN_SDA;
    }
    return (recorder->pins & GEMU_PINS_DATA) != 0 ? GEMU_PINS_DATA : 0;
}

/* A user's name must stay one word of the VCD, and not a keyword. */
static gemu_label as_word(const char *name)
{
    gemu_label word;
    snprintf(word.text, sizeof word.text, "%s", name);
    for (char *letter = word.text; *letter != '\0'; letter++) {
        if ((unsigned char)*letter <= ' ' || *letter == '$') {
            *letter = '_';
        }
    }
    return word;
}

static void put_line(FILE *file, const char *line, bool blanked)
{
    fprintf(file, "%*s\n", (int)strlen(line), blanked ? "" : line);
}

static void write_answer(const gemu_recorder *recorder)
{
    const gemu_pins pins = answer_pins(recorder);
    fputs(pins == GEMU_PINS_DATA ? "b" : "", recorder->file);
    for (unsigned bit = GEMU_MAX_PINS; bit-- > 0;) {
        if ((pins >> bit & 1) != 0) {
            fputc(value_of(&recorder->answer, bit), recorder->file);
        }
    }
    fprintf(recorder->file, "%s%c\n", pins == GEMU_PINS_DATA ? " " : "", ANSWER_CODE);
}

static void write_comments(const gemu_recorder *recorder)
{
    const gemu_settings *settings = &recorder->machine->settings;
    FILE *file = recorder->file;
    fprintf(file, "$comment glcdemu recording, format %d: -m %s --bus %s --vdd %d.%03d",
            FORMAT_VERSION, as_word(recorder->machine->module->name).text,
            gemu_bus_name(settings->bus), recorder->machine->module->vdd_mv / 1000,
            recorder->machine->module->vdd_mv % 1000);
    fputs(recorder->machine->module->vdd_is_given ? " (given)" : "", file);
    if (settings->bus == GEMU_BUS_I2C) {
        fprintf(file, " --address 0x%02X", settings->i2c_address);
    }
    fputs(" $end\n", file);
    if (recorder->firmware.places != NULL) {
        fputs("$comment " GEMU_FIRMWARE_COMMENT " $end\n", file);
    }
    if (settings->resolution.period > 0) {
        const int count = __builtin_popcount(recorder->pins);
        fprintf(file, "$comment Acquisition with %d/%d channels at %.0f Hz $end\n", count, count,
                (double)GEMU_S / settings->resolution.period);
    }
}

/* A VCD counts up from zero, but an analyzer's capture may begin before it. */
static gemu_time time_zero(const gemu_recorder *recorder)
{
    return recorder->first.time < 0 ? recorder->first.time : 0;
}

/* Up to and including the first levels. Its length does not depend on `unused`. */
static void write_header(const gemu_recorder *recorder, gemu_pins unused)
{
    FILE *file = recorder->file;
    char line[2 * GEMU_NAME_SIZE];
    write_comments(recorder);
    fputs("$timescale 1 ps $end\n", file);
    if (time_zero(recorder) != 0) {
        fprintf(file, "$timezero %lld $end\n", (long long)time_zero(recorder));
    }
    fputs("$scope module host $end\n", file);
    GEMU_EACH_BIT (bit, recorder->pins) {
        snprintf(line, sizeof line, "$var wire 1 %c %s $end", FIRST_CODE + (int)bit,
                 as_word(recorder->machine->module->pin_names[bit]).text);
        put_line(file, line, (unused >> bit & 1) != 0);
    }
    if (answer_pins(recorder) != 0) {
        fprintf(file, "$var wire %d %c ANSWER $end\n", __builtin_popcount(answer_pins(recorder)),
                ANSWER_CODE);
    }
    fprintf(file, "$upscope $end\n$enddefinitions $end\n#%lld\n",
            (long long)(recorder->first.time - time_zero(recorder)));
    GEMU_EACH_BIT (bit, recorder->pins) {
        snprintf(line, sizeof line, "%c%c", value_of(&recorder->first, bit), FIRST_CODE + (int)bit);
        put_line(file, line, (unused >> bit & 1) != 0);
    }
}

static void begin(gemu_recorder *recorder, const gemu_event *first)
{
    recorder->begun = true;
    recorder->first = recorder->last = *first;
    write_header(recorder, 0);
    if (answer_pins(recorder) != 0) {
        write_answer(recorder);
    }
}

/* By hand, because printf would take most of a recorded run's time. */
static char *put_time(char *text, gemu_time time)
{
    char digits[20];
    size_t count = 0;
    do {
        digits[count++] = (char)('0' + time % 10);
        time /= 10;
    } while (time > 0);
    *text++ = '#';
    while (count > 0) {
        *text++ = digits[--count];
    }
    *text++ = '\n';
    return text;
}

static void write_step(gemu_recorder *recorder, const gemu_event *event)
{
    const gemu_event *last = &recorder->last;
    const gemu_pins changed = gemu_pins_changed(last, event);
    char step[LONGEST_STEP];
    char *end = event->time > last->time ? put_time(step, event->time - time_zero(recorder)) : step;
    GEMU_EACH_BIT (bit, changed & recorder->pins) {
        *end++ = value_of(event, bit);
        *end++ = (char)(FIRST_CODE + bit);
        *end++ = '\n';
    }
    fwrite_unlocked(step, 1, (size_t)(end - step), recorder->file);
    if ((changed & GEMU_PIN_GAP) != 0) {
        fputs((event->level & GEMU_PIN_GAP) != 0 ? "$dumpoff $end\n" : "$dumpon $end\n",
              recorder->file);
    }
    recorder->last = *event;
}

static void move_on(gemu_recorder *recorder, gemu_time time)
{
    write_step(recorder, &(gemu_event){time, recorder->last.level, recorder->last.driven});
}

static void add_events(void *context, const gemu_event *events, size_t count)
{
    gemu_recorder *recorder = context;
    const gemu_place_id *makers = recorder->run->makers;
    if (!recorder->begun) {
        begin(recorder, events);
    }
    if (recorder->estimated != recorder->machine->settings.resolution.estimated) {
        recorder->estimated = recorder->machine->settings.resolution.estimated;
        gemu_comment_estimates(recorder->file, recorder->estimated);
    }
    for (size_t i = 0; i < count; i++) {
        write_step(recorder, &events[i]);
        if (makers != NULL && makers[i] != recorder->firmware.maker) {
            gemu_comment_maker(recorder->file, &recorder->firmware, makers[i]);
        }
    }
}

static void add_serial(void *context, gemu_time time, uint8_t byte)
{
    gemu_recorder *recorder = context;
    if (!recorder->begun) {
        begin(recorder,
              &(gemu_event){0}); /* the first event is at this time too, and replaces it */
    }
    gemu_comment_serial(recorder->file, time, byte);
}

/* For people to look at; a replay ignores it. */
static void add_answer(void *context, const gemu_event *answer)
{
    gemu_recorder *recorder = context;
    if (answer->level != recorder->answer.level || answer->driven != recorder->answer.driven) {
        recorder->answer = *answer;
        move_on(recorder, answer->time);
        write_answer(recorder);
    }
}

/* Pins that rested throughout are taken out again where the file allows it, so that a replay also
 * notes that they were assumed. */
static void finish(void *context)
{
    gemu_recorder *recorder = context;
    const gemu_time end = recorder->machine->now;
    const gemu_pins unused = recorder->machine->settings.assumed_pins;
    if (!recorder->begun) {
        begin(recorder, &(gemu_event){.time = end});
    }
    move_on(recorder, end);
    if (recorder->firmware.places != NULL) {
        gemu_comment_ending(recorder->file, &recorder->firmware, recorder->run);
    }
    if ((unused & recorder->pins) != 0 && recorder->origin >= 0) {
        const off_t size = ftello(recorder->file);
        if (fseeko(recorder->file, recorder->origin, SEEK_SET) == 0) {
            write_header(recorder, unused);
            fseeko(recorder->file, size, SEEK_SET);
        }
    }
}

void gemu_recorder_attach(gemu_recorder *recorder, gemu_run *run, FILE *file)
{
    const gemu_settings *settings = &run->source->settings;
    const gemu_pins pins = gemu_module_pins(&run->module, settings->bus) & ~settings->assumed_pins;
    *recorder = (gemu_recorder){{.machine.context = recorder,
                                 .on_events = add_events,
                                 .on_answer = add_answer,
                                 .on_serial = add_serial,
                                 .on_end = finish},
                                run,
                                &run->machine,
                                file,
                                pins | (settings->live ? GEMU_PIN_SAMPLE : 0),
                                .origin = rewritable_position(file),
                                .firmware.places = run->source->places};
    gemu_run_observe(run, &recorder->observer);
}
