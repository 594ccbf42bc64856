#include "traces/bus_choice.h"

enum {
    I2C_BITS = 9,
    TELLING_BITS = 128, /* by chance, so many miss every ninth place a few times in a million */
    STEADY_TENTHS = 9,  /* of the strobes; power-up may show a strap at its other level */
};

/* I2C's lines are pulled up. */
static gemu_pins levels_at(const gemu_wiring *wiring, const gemu_event *event)
{
    const gemu_pins pulled_up = wiring->bus == GEMU_BUS_I2C ? GEMU_PIN_SCL | GEMU_PIN_SDA : 0;
    return ((event->level ^ wiring->inverted) & event->driven) | (pulled_up & ~event->driven);
}

/* The edges of the bus's strobes at which `pins` are driven to `levels`. */
static size_t count_strobes(const gemu_wiring *wiring, const gemu_module *module,
                            const gemu_head *head, gemu_pins pins, gemu_pins levels)
{
    const gemu_pins strobes = gemu_module_strobe_pins(module, wiring->bus) & wiring->captured;
    size_t count = 0;
    for (const gemu_event *event = head->events + 1; event < head->events + head->count; event++) {
        const gemu_pins now = levels_at(wiring, event);
        count += ((now ^ levels_at(wiring, event - 1)) & strobes) != 0 &&
                 (event->driven & pins) == pins && (now & pins) == levels;
    }
    return count;
}

gemu_pins gemu_straps_read(const gemu_wiring *wiring, const gemu_module *module,
                           const gemu_head *head, gemu_pins *levels)
{
    const size_t strobes = count_strobes(wiring, module, head, 0, 0);
    gemu_pins known = wiring->tied & gemu_module_straps(module, wiring->bus);
    *levels = wiring->tied_levels & known;
    GEMU_EACH_BIT (bit, wiring->straps) {
        const gemu_pins pin = 1U << bit;
        const bool high =
            10 * count_strobes(wiring, module, head, pin, pin) > STEADY_TENTHS * strobes;
        const bool low = 10 * count_strobes(wiring, module, head, pin, 0) > STEADY_TENTHS * strobes;
        known |= high || low ? pin : 0;
        *levels |= high ? pin : 0;
    }
    return known;
}

gemu_pins gemu_straps_against(const gemu_wiring *wiring, const gemu_module *module,
                              const gemu_head *head)
{
    const bool parallel = wiring->bus == GEMU_BUS_6800 || wiring->bus == GEMU_BUS_8080;
    const gemu_pins needed =
        (parallel ? GEMU_PIN_PARALLEL : 0) | (wiring->bus == GEMU_BUS_6800 ? GEMU_PIN_C86 : 0);
    gemu_pins levels = 0;
    const gemu_pins known = gemu_straps_read(wiring, module, head, &levels);
    return (levels ^ needed) & known & (GEMU_PIN_PARALLEL | (parallel ? GEMU_PIN_C86 : 0));
}

/* Whether data of both levels has every ninth bit the same, as an acknowledge is. */
static bool has_acknowledges(const size_t ones[I2C_BITS], size_t bits)
{
    size_t all_ones = 0;
    bool is_steady = false;
    for (size_t place = 0; place < I2C_BITS; place++) {
        all_ones += ones[place];
        is_steady |= ones[place] == 0 || ones[place] >= bits / I2C_BITS;
    }
    return is_steady && all_ones >= TELLING_BITS && bits - all_ones >= TELLING_BITS;
}

/* Whether most clocks lie in frames of I2C's shape: whole bytes of nine, and one more clock before
 * the STOP or the next START. A first frame with no beginning counts by its acknowledges, and a
 * last with no end by its address. */
static bool is_framed_as_i2c(const gemu_wiring *wiring, const gemu_module *module,
                             const gemu_head *head)
{
    size_t clocks = 0;
    size_t framed = 0;
    size_t run = 0;
    size_t first_run = 0;
    size_t ones[I2C_BITS] = {0}; /* in that run, by their place */
    unsigned first_byte = 0;
    bool open = false;
    for (size_t i = 1; i < head->count; i++) {
        const gemu_pins before = levels_at(wiring, &head->events[i - 1]);
        const gemu_pins now = levels_at(wiring, &head->events[i]);
        const bool bit = (now & GEMU_PIN_SDA) != 0;
        if ((now & ~before & GEMU_PIN_SCL) != 0) {
            if (run == clocks && !open) {
                ones[first_run++ % I2C_BITS] += bit;
            }
            first_byte = run++ < 8 ? first_byte << 1 | bit : first_byte;
            clocks++;
        } else if ((now & before & GEMU_PIN_SCL) != 0 && ((now ^ before) & GEMU_PIN_SDA) != 0) {
            framed += open && run > I2C_BITS && run % I2C_BITS == 1 ? run : 0;
            open = !bit;
            run = first_byte = 0;
        }
    }
    framed += has_acknowledges(ones, first_run) ? first_run : 0;
    framed += open && run >= I2C_BITS && gemu_module_has_address(module, first_byte >> 1) ? run : 0;
    return 2 * framed > clocks;
}

static gemu_pins routed_pins(const gemu_wiring *wiring)
{
    return wiring->captured | wiring->straps;
}

/* Adds the rival's channels to those that are read, unless it has a pin on another channel. */
static bool join(gemu_wiring *all, const gemu_wiring *rival)
{
    GEMU_EACH_BIT (bit, routed_pins(all) & routed_pins(rival)) {
        if (all->channel[bit] != rival->channel[bit]) {
            return false;
        }
    }
    GEMU_EACH_BIT (bit, routed_pins(rival)) {
        all->channel[bit] = rival->channel[bit];
    }
    all->captured |= routed_pins(rival);
    return true;
}

static bool has_bus_strap(const gemu_wiring *wiring)
{
    return ((wiring->straps | wiring->tied) & (GEMU_PIN_PARALLEL | GEMU_PIN_C86)) != 0;
}

static bool is_serial(const gemu_wiring *wiring)
{
    return wiring->bus == GEMU_BUS_I2C || gemu_bus_is_spi(wiring->bus);
}

/* A strap alone does not overrule the names, since it may be the fault. */
static bool is_borne_out(const gemu_wiring *rival, const gemu_wiring *named, bool names_decide,
                         const gemu_module *module, const gemu_head *head)
{
    if (rival->bus == GEMU_BUS_I2C) {
        return is_framed_as_i2c(rival, module, head);
    }
    return has_bus_strap(rival) && gemu_straps_against(rival, module, head) == 0 &&
           (!names_decide ||
            count_strobes(rival, module, head, 0, 0) > count_strobes(named, module, head, 0, 0)) &&
           (rival == named || gemu_straps_against(named, module, head) != 0 ||
            count_strobes(named, module, head, 0, 0) == 0);
}

bool gemu_bus_choose(gemu_wiring *wiring, const gemu_module *module, const gemu_wirings *fitting,
                     gemu_capture *capture, gemu_head *head, gemu_error *error)
{
    const gemu_wiring *named = fitting->items;
    const bool names_decide = fitting->doubt.message[0] == '\0';
    const gemu_wiring *rivals[GEMU_BUS_COUNT];
    size_t rival_count = 0;
    gemu_wiring all = *named;
    for (const gemu_wiring *item = named + names_decide; item < named + fitting->count; item++) {
        if ((has_bus_strap(item) || (item->bus == GEMU_BUS_I2C && is_serial(named))) &&
            join(&all, item)) {
            rivals[rival_count++] = item;
        }
    }
    gemu_feed_route(&all, capture);
    if (rival_count > 0 || named->straps != 0) {
        gemu_head_read(head, capture);
    }
    *wiring = *named;
    for (size_t i = 0; i < rival_count; i++) {
        if (is_borne_out(rivals[i], named, names_decide, module, head)) {
            *wiring = *rivals[i];
            return true;
        }
    }
    return names_decide || gemu_fail(error, "%s", fitting->doubt.message);
}
