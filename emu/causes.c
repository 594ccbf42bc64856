#include "emu/causes.h"

#include <stdlib.h>

#include "emu/array.h"

/* What any wrong stream of bytes makes a chip do. */
#define NONSENSE                                                                                   \
    "command.* ram.* power.* read.* scroll.* module.* display.* reset.setup-lost i2c.cut-short"
#define MISREAD                                                                                    \
    NONSENSE " bus.garbled bus.partial-byte i2c.control-byte capture.no-traffic spi.sync "         \
             "bus.nibble-slip "                                                                    \
             "capture.mid-stream"
#define LOST_PULSES                                                                                \
    "bus.partial-byte bus.garbled command.unknown read.mismatch spi.mode spi.bit-slip spi.sync "   \
    "bus.nibble-slip capture.no-traffic"

/* A cause comes before any that it explains. */
static const struct {
    gemu_rule rule;
    const char *explains;
    const char *needs; /* one of these, or else it has done no harm; NULL if it always does */
} causes[] = {
    {GEMU_RULE_BUS_STRAP, MISREAD " bus.select bus.dc spi.*", NULL},
    {GEMU_RULE_SPI_BIT_ORDER, MISREAD " busy*", NULL},
    {GEMU_RULE_SPI_FRAME_SIZE, MISREAD " busy*", NULL},
    {GEMU_RULE_BUS_DC, MISREAD " timing.address-* busy*", NULL},
    {GEMU_RULE_BUS_SELECT,
     MISREAD " timing.select-* timing.address-* bus.contention bus.undriven busy* spi.shared-bus",
     NULL},
    {GEMU_RULE_BUS_DATA_ORDER, MISREAD " busy*", NULL},
    {GEMU_RULE_I2C_ADDRESS, MISREAD " i2c.no-ack", NULL},
    {GEMU_RULE_UNDERSAMPLED, "i2c.framing", "bus.partial-byte"},
    {GEMU_RULE_I2C_FRAMING, MISREAD, NULL},
    {GEMU_RULE_UNDERSAMPLED, NONSENSE " i2c.control-byte i2c.no-ack " LOST_PULSES, LOST_PULSES},
    /* A lost pulse shortens no wait, but a misread byte may pass for a clear. */
    {GEMU_RULE_UNDERSAMPLED, "busy*", "bus.garbled spi.sync bus.nibble-slip"},
    {GEMU_RULE_SPI_MODE, MISREAD " timing.data-* timing.select-hold timing.address-*", NULL},
    {GEMU_RULE_SPI_BIT_SLIP, MISREAD, NULL},
    {GEMU_RULE_LOST_BYTE, NONSENSE " bus.garbled", NULL},
    {GEMU_RULE_BUS_GARBLED, MISREAD " busy*", NULL},
    {GEMU_RULE_NIBBLE_SLIP, NONSENSE " busy* timing.start-up", NULL},
    {GEMU_RULE_ENDLESS_POLL, "ram.unwritten power.*", NULL},
    {GEMU_RULE_SETUP_LOST, "ram.* power.* module.*", NULL},
    {GEMU_RULE_COMMANDS_AS_DATA, "ram.* power.* module.*", NULL},
    {GEMU_RULE_I2C_CUT_SHORT, "ram.* power.display-off", NULL},
    {GEMU_RULE_FRAME_OFFSET, "ram.*", NULL},
    {GEMU_RULE_MODULE_SETTING, "power.voltage", NULL},
    {GEMU_RULE_RESET_MISSING, "", NULL},
};

static bool any_fired(const gemu_verdict *verdict, const char *patterns)
{
    bool any = false;
    for (size_t i = 0; i < verdict->fired_count; i++) {
        any |= gemu_rule_matches(verdict->fired[i].rule, patterns);
    }
    return any;
}

/* The firmware is not blamed for pulses that the analyzer may have lost. But a capture that shows
 * nothing still fails. */
static void claim_followers(gemu_verdict *verdict, gemu_fired_rule *cause, const char *explains)
{
    cause->is_cause = true;
    for (gemu_fired_rule *fired = verdict->fired; fired < verdict->fired + verdict->fired_count;
         fired++) {
        if (!fired->is_cause && fired->follows == NULL &&
            gemu_rule_matches(fired->rule, explains)) {
            fired->follows = &gemu_rules[cause->rule];
            fired->waived |= cause->waived;
            for (size_t i = 0; i < fired->entry.case_count; i++) {
                fired->entry.cases[i].finding.doubted |=
                    cause->rule == GEMU_RULE_UNDERSAMPLED && fired->rule != GEMU_RULE_NO_TRAFFIC;
            }
        }
    }
}

static gemu_severity gravest_case(const gemu_entry *entry)
{
    gemu_severity gravest = GEMU_NOTE;
    for (size_t i = 0; i < entry->case_count; i++) {
        const gemu_severity own = gemu_finding_severity(&entry->cases[i].finding);
        gravest = own > gravest ? own : gravest;
    }
    return gravest;
}

static int compare(const void *left, const void *right)
{
    const gemu_fired_rule *a = left;
    const gemu_fired_rule *b = right;
    const int64_t keys[][2] = {
        {a->waived, b->waived},
        {b->is_cause, a->is_cause},
        {b->severity, a->severity},
        {a->follows != NULL, b->follows != NULL},
        {a->entry.tally.first, b->entry.tally.first},
        {a->rule, b->rule},
    };
    size_t i = 0;
    while (i + 1 < GEMU_COUNT(keys) && keys[i][0] == keys[i][1]) {
        i++;
    }
    return (keys[i][0] > keys[i][1]) - (keys[i][0] < keys[i][1]);
}

void gemu_rank_causes(gemu_verdict *verdict, const gemu_policy *policy)
{
    for (size_t i = 0; i < GEMU_COUNT(causes); i++) {
        for (gemu_fired_rule *fired = verdict->fired; fired < verdict->fired + verdict->fired_count;
             fired++) {
            if (fired->rule == causes[i].rule &&
                (!fired->waived || policy->expected[fired->rule]) && fired->follows == NULL &&
                (causes[i].needs == NULL || any_fired(verdict, causes[i].needs))) {
                claim_followers(verdict, fired, causes[i].explains);
            }
        }
    }
    for (size_t i = 0; i < verdict->fired_count; i++) {
        verdict->fired[i].severity = gravest_case(&verdict->fired[i].entry);
    }
    qsort(verdict->fired, verdict->fired_count, sizeof verdict->fired[0], compare);
}
