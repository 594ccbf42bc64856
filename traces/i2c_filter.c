#include "traces/i2c_filter.h"

#define LINES (GEMU_PIN_SCL | GEMU_PIN_SDA)

enum {
    CLOCKS_PER_BYTE = 9
};

static const gemu_time longest_spike = 50 * GEMU_NS;
static const gemu_time longest_bridge = 300 * GEMU_NS;

static const gemu_diagnosis spiked = {
    GEMU_RULE_I2C_FILTERED,
    "pulses under 50 ns on {pins} were ignored, as an I2C input ignores them",
    .cure = "",
};

static const gemu_diagnosis bridged = {
    GEMU_RULE_I2C_FILTERED,
    "{pins} changed up to {0t} before SCL fell; that was taken as data, since an I2C input holds "
    "it for 300 ns",
    .cure = "if the host really does that, have it lower SCL first",
};

/* An event, and those after it that may be looked at. */
typedef struct outlook {
    gemu_event *events;
    size_t count;
    bool complete; /* no more will be shown */
    bool short_of_events;
} outlook;

static gemu_pins high_lines(const gemu_event *event)
{
    return (event->level | ~event->driven) & LINES;
}

/* The first event after `index` in which one of the lines changes, if that is within `span`; else
 * 0. */
static size_t next_change(outlook *ahead, size_t index, gemu_pins lines, gemu_time span)
{
    const gemu_event *from = &ahead->events[index];
    for (size_t i = index + 1; i < ahead->count; i++) {
        if (ahead->events[i].time - from->time > span) {
            return 0;
        }
        if (((high_lines(&ahead->events[i]) ^ high_lines(from)) & lines) != 0) {
            return i;
        }
    }
    ahead->short_of_events |= !ahead->complete;
    return 0;
}

/* Gives a line, up to the event at `end`, the level that it had before the first. */
static void hold_line(const gemu_i2c_filter *filter, gemu_event *events, size_t end, gemu_pins line)
{
    for (size_t i = 0; i < end; i++) {
        events[i].level = (events[i].level & ~line) | (filter->high & line);
        events[i].driven |= line;
    }
}

static bool count_repair(const gemu_i2c_filter *filter, gemu_tally *tally, gemu_time time)
{
    const bool counts = time >= filter->from && time <= filter->until;
    if (counts) {
        gemu_tally_add(tally, time);
    }
    return counts;
}

/* Whether a byte's worth of clocks have this phase as short as a spike. */
static bool begins_race(outlook *ahead)
{
    size_t index = 0;
    for (unsigned clocks = 1; clocks < CLOCKS_PER_BYTE; clocks++) {
        index = next_change(ahead, index, GEMU_PIN_SCL, longest_spike - 1);
        index = index != 0 ? next_change(ahead, index, GEMU_PIN_SCL, GEMU_NEVER) : 0;
        if (index == 0) {
            return false;
        }
    }
    return true;
}

static void drop_spike(gemu_i2c_filter *filter, outlook *ahead, gemu_pins line)
{
    const size_t end = filter->racing ? 0 : next_change(ahead, 0, line, longest_spike - 1);
    filter->racing |= end != 0 && line == GEMU_PIN_SCL && begins_race(ahead);
    if (end != 0 && !filter->racing && !ahead->short_of_events) {
        hold_line(filter, ahead->events, end, line);
        if (count_repair(filter, &filter->repairs.spikes, ahead->events->time)) {
            filter->repairs.spiked |= line;
        }
    }
}

/* No STOP is followed by a clock. But a fast bus holds its STARTs for less than 300 ns, so a fall
 * of SDA is data only where a START is out of place, or the host is known to move SDA early. */
static bool is_data(const gemu_i2c_filter *filter, gemu_time time, gemu_time clock_falls_at)
{
    const bool rises = (filter->high & GEMU_PIN_SDA) == 0;
    const bool ordinary_clock =
        filter->last_high == 0 || clock_falls_at - filter->rose_at <= filter->last_high * 3 / 2;
    const bool between_bytes = filter->clocks % CLOCKS_PER_BYTE == 1 && filter->clocks > 1;
    const bool at_the_edge =
        clock_falls_at - time < longest_spike && time - filter->rose_at > longest_bridge;
    return filter->clocks > 0 &&
           (rises || at_the_edge || (ordinary_clock && (!between_bytes || filter->has_bridged)));
}

static void bridge(gemu_i2c_filter *filter, outlook *ahead)
{
    const gemu_time time = ahead->events->time;
    const size_t fall = next_change(ahead, 0, GEMU_PIN_SCL, longest_bridge);
    if (fall == 0) {
        return;
    }
    const gemu_time lead = ahead->events[fall].time - time;
    const bool settled = next_change(ahead, 0, GEMU_PIN_SDA, lead - 1) == 0;
    if (settled && !ahead->short_of_events && is_data(filter, time, time + lead)) {
        hold_line(filter, ahead->events, fall, GEMU_PIN_SDA);
        filter->has_bridged = true;
        if (count_repair(filter, &filter->repairs.early_changes, time) &&
            lead > filter->repairs.earliest) {
            filter->repairs.earliest = lead;
        }
    }
}

static void repair(gemu_i2c_filter *filter, outlook *ahead)
{
    GEMU_EACH_BIT (bit, high_lines(ahead->events) ^ filter->high) {
        drop_spike(filter, ahead, UINT32_C(1) << bit);
    }
    const gemu_pins high = high_lines(ahead->events);
    if ((high ^ filter->high) == GEMU_PIN_SDA && (high & GEMU_PIN_SCL) != 0) {
        bridge(filter, ahead);
    }
}

static void follow(gemu_i2c_filter *filter, const gemu_event *event)
{
    const gemu_pins high = high_lines(event);
    const gemu_pins changed = high ^ filter->high;
    if ((changed & high & GEMU_PIN_SCL) != 0) {
        filter->clocks++;
        filter->rose_at = event->time;
    } else if ((changed & GEMU_PIN_SCL) != 0) {
        filter->last_high = filter->clocks > 0 ? event->time - filter->rose_at : 0;
    } else if (changed != 0 && (high & GEMU_PIN_SCL) != 0) {
        filter->racing &=
            filter->last_high < longest_spike || event->time - filter->rose_at < longest_bridge;
        filter->clocks = 0;
    }
    filter->high = high;
}

/* Passes the events that are no START or STOP, and too far from the next to need repair; returns
 * how many they are. That is nearly all, so only the last clock is followed in full. */
static size_t pass_plain_events(gemu_i2c_filter *filter, const gemu_event *events, size_t count)
{
    gemu_pins before = filter->high;
    unsigned clocks = filter->clocks;
    size_t plain = 0;
    for (; plain + 1 < count; plain++) {
        const gemu_pins high = high_lines(&events[plain]);
        const gemu_time gap = events[plain + 1].time - events[plain].time;
        const bool is_condition = ((high ^ before) | (~high & GEMU_PIN_SCL)) == GEMU_PIN_SDA;
        if (is_condition || gap <= longest_spike) {
            break;
        }
        clocks += (high & ~before & GEMU_PIN_SCL) != 0;
        before = high;
    }
    size_t first = plain;
    for (unsigned rises = 0; first > 0 && rises < 2; first--) {
        const gemu_pins earlier = first > 1 ? high_lines(&events[first - 2]) : filter->high;
        const bool rose = (before & ~earlier & GEMU_PIN_SCL) != 0;
        rises += rose;
        clocks -= rose;
        before = earlier;
    }
    filter->high = before;
    filter->clocks = clocks;
    for (; first < plain; first++) {
        follow(filter, &events[first]);
    }
    return plain;
}

size_t gemu_i2c_filter_run(gemu_i2c_filter *filter, gemu_event *events, size_t count, bool last)
{
    if (!filter->begun && count > 0) {
        filter->begun = true;
        filter->high = high_lines(events);
    }
    size_t done = 0;
    while (done < count) {
        done += pass_plain_events(filter, events + done, count - done);
        const size_t left = count - done;
        const bool plenty = left >= GEMU_I2C_LOOKAHEAD;
        outlook ahead = {events + done, plenty ? GEMU_I2C_LOOKAHEAD : left, plenty || last, false};
        repair(filter, &ahead);
        if (ahead.short_of_events) {
            break;
        }
        follow(filter, &events[done++]);
    }
    return done;
}

static void tell(gemu_policy *policy, gemu_tally tally, gemu_finding finding)
{
    if (tally.count > 0) {
        finding.time = finding.since = tally.first;
        gemu_policy_add(policy, finding, tally);
    }
}

void gemu_i2c_repairs_tell(const gemu_i2c_repairs *repairs, gemu_policy *policy)
{
    tell(policy, repairs->spikes, (gemu_finding){.diagnosis = &spiked, .pins = repairs->spiked});
    tell(policy, repairs->early_changes,
         (gemu_finding){.diagnosis = &bridged, .pins = GEMU_PIN_SDA, .value = {repairs->earliest}});
}
