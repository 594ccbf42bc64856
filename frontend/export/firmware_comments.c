#include "frontend/export/firmware_comments.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "emu/message.h"

/* A user's text must stay within one field of one word, and never make a keyword. */
static void put_text(FILE *file, const char *text)
{
    fputc(',', file);
    for (; text != NULL && *text != '\0'; text++) {
        const unsigned char byte = (unsigned char)*text;
        if (byte <= ' ' || byte >= 0x7F || strchr("%,$\"'", byte) != NULL) {
            fprintf(file, "%%%02X", byte);
        } else {
            fputc(byte, file);
        }
    }
}

static void put_code(FILE *file, const gemu_place *place)
{
    fprintf(file, ",%" PRIu32, place->address);
    put_text(file, place->function);
    put_text(file, place->file);
    fprintf(file, ",%u", place->line);
}

static void define_up_to(FILE *file, gemu_firmware_comments *comments, gemu_place_id id)
{
    while (comments->defined < id) {
        const gemu_place *place = &comments->places->items[++comments->defined];
        fprintf(file, "$comment place,%u", comments->defined);
        put_code(file, place);
        fprintf(file, ",%u,%d,%" PRIu32 " $end\n", place->caller, place->by_unit, place->hertz);
    }
}

void gemu_comment_maker(FILE *file, gemu_firmware_comments *comments, gemu_place_id maker)
{
    define_up_to(file, comments, maker);
    fprintf(file, "$comment by,%u $end\n", maker);
    comments->maker = maker;
}

void gemu_comment_serial(FILE *file, gemu_time time, uint8_t byte)
{
    fprintf(file, "$comment serial,%" PRId64 ",%u $end\n", time, byte);
}

void gemu_comment_estimates(FILE *file, uint32_t limits)
{
    fputs("$comment " GEMU_ESTIMATES_COMMENT, file);
    GEMU_EACH_BIT (id, limits) {
        fprintf(file, "%s%s", gemu_limits[id].key, limits >> id > 1 ? "," : "");
    }
    fputs(" $end\n", file);
}

static void put_finding(FILE *file, const gemu_run *run, const gemu_finding *finding,
                        gemu_tally tally)
{
    gemu_message message;
    gemu_finding_message(finding, &run->module, run->machine.settings.bus, &message);
    fprintf(file, "$comment finding,%s,%" PRIu64 ",%" PRId64 ",%" PRId64 ",%u",
            gemu_rules[finding->diagnosis->rule].name, tally.count, tally.first, tally.last,
            finding->place);
    put_text(file, message.what);
    put_text(file, message.cure);
    fputs(" $end\n", file);
}

static void put_slow_bound(FILE *file, const gemu_slow_bound *slow)
{
    fputs("$comment slow,run $end\n", file);
    for (gemu_rule rule = 0; rule < GEMU_RULE_COUNT; rule++) {
        if (slow->lacks[rule]) {
            fprintf(file, "$comment slow,lacks,%s $end\n", gemu_rules[rule].name);
        }
    }
    for (gemu_limit_id id = 0; id < GEMU_LIMIT_COUNT; id++) {
        if (slow->worst[id] != GEMU_UNMEASURED) {
            fprintf(file, "$comment slow,limit,%s,%d,%lld $end\n", gemu_limits[id].key,
                    slow->worst[id] < 0, llabs(slow->worst[id]));
        }
    }
}

void gemu_comment_ending(FILE *file, gemu_firmware_comments *comments, const gemu_run *run)
{
    const gemu_source *source = run->source;
    const gemu_policy *policy = &run->options.policy;
    for (size_t i = 0; i < policy->outside_count; i++) {
        define_up_to(file, comments, policy->outside[i].place);
        put_finding(file, run, &policy->outside[i], policy->outside_tallies[i]);
    }
    if (policy->slow.known) {
        put_slow_bound(file, &policy->slow);
    }
    for (size_t i = 0; i < source->remark_count; i++) {
        fprintf(file, "$comment remark,%d", (int)source->remarks[i].severity);
        put_text(file, source->remarks[i].text);
        fputs(" $end\n", file);
    }
    if (source->firmware != NULL) {
        fprintf(file, "$comment end,%d,%d,%d", (int)source->firmware->state,
                source->firmware->stopped_early, policy->cut_short);
        put_code(file, &source->firmware->place);
        fputs(" $end\n", file);
    }
}
