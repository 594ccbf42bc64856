/* Timers: counting up, down or both, compare channels and their pins, one pulse, and encoders. The
 * count is worked out when it is looked at, and a timer that nothing follows costs no time. */
#include "traces/stm32/units/units.h"

enum {
    CR1,
    CR2,
    SMCR,
    DIER,
    SR,
    EGR,
    CCMR1,
    CCER = 8,
    CNT,
    PSC,
    ARR,
    RCR,
    CCR1,
    BDTR = 17,
    DMAR = 19,
};

enum {
    CEN = 1 << 0,
    UDIS = 1 << 1,
    URS = 1 << 2,
    OPM = 1 << 3,
    DIR = 1 << 4,
    CMS = 3 << 5,
    ARPE = 1 << 7,
    UIF = 1 << 0, /* the channels' follow, as in DIER and EGR */
    CHANNEL_FLAGS = 0x1E,
    OVERCAPTURE = 8, /* bits above a channel's flag */
    REQUESTS = 8,    /* the lowest bit of DIER's enables for DMA */
    ECE = 1 << 14,
    MOE = 1 << 15,
    CHANNELS = 4,
    SETTLED = 3, /* overflows after which every flag that can rise has risen */
};

/* A channel's byte of CCMR. */
enum {
    INPUT = 3,
    PRELOAD = 1 << 3,
    SET_ON_MATCH = 1,
    CLEAR_ON_MATCH,
    TOGGLE,
    FORCE_LOW,
    FORCE_HIGH,
    PWM1,
    PWM2,
};

typedef struct timer {
    gemu_stm32_unit unit;
    gemu_cycle at;    /* of the tick that gave CNT its value */
    gemu_cycle clock; /* cycles in a tick before the prescaler */
    uint32_t prescaler, top, compares[CHANNELS], repeats; /* as they count now */
    unsigned overflows;                                   /* since the firmware last wrote */
    bool references[CHANNELS];
    bool is_followed; /* by an interrupt, DMA, the ADC or the display */
} timer;

static uint32_t widest(const timer *self)
{
    return (self->unit.row->variant & GEMU_TIMER_WIDE) != 0 ? UINT32_MAX : UINT16_MAX;
}

static uint32_t channel_setup(const timer *self, unsigned channel)
{
    return gemu_field(self->unit.registers[CCMR1 + channel / 2], 8 * (channel % 2), 8);
}

static bool is_encoder(const timer *self)
{
    return gemu_field(self->unit.registers[SMCR], 0, 3) - 1 < 3;
}

static bool counts_time(const timer *self)
{
    const uint32_t *registers = self->unit.registers;
    return (registers[CR1] & CEN) != 0 && self->top != 0 && !is_encoder(self) &&
           gemu_field(registers[SMCR], 0, 3) != 7 && (registers[SMCR] & ECE) == 0;
}

static gemu_cycle tick_cycles(const timer *self)
{
    return self->clock * (self->prescaler + 1);
}

static void drive_pins(timer *self)
{
    const uint32_t *registers = self->unit.registers;
    const bool allowed =
        (self->unit.row->variant & GEMU_TIMER_ADVANCED) == 0 || (registers[BDTR] & MOE) != 0;
    for (unsigned channel = 0; channel < CHANNELS; channel++) {
        const uint32_t setup = channel_setup(self, channel);
        const uint32_t mode = gemu_field(setup, 4, 3);
        const uint32_t enables = gemu_field(registers[CCER], 4 * channel, 2);
        const bool below =
            registers[CNT] < (uint64_t)self->compares[channel] + ((registers[CR1] & DIR) != 0);
        if (mode >= FORCE_LOW) {
            self->references[channel] = mode >= PWM1 ? below == (mode == PWM1) : mode == FORCE_HIGH;
        }
        gemu_stm32_output(&self->unit, channel,
                          allowed && (enables & 1) != 0 && (setup & INPUT) == 0
                              ? gemu_stm32_level(self->references[channel] != (enables > 1))
                              : GEMU_STM32_RELEASED);
    }
}

/* `event` is 0 for the update, or a channel's number. */
static void request_dma(timer *self, unsigned event)
{
    if (gemu_field(self->unit.registers[DIER], REQUESTS + event, 1)) {
        gemu_stm32_request(&self->unit, event, true);
    }
}

static void update_event(timer *self, bool flags)
{
    gemu_stm32_unit *unit = &self->unit;
    uint32_t *registers = unit->registers;
    self->prescaler = registers[PSC];
    self->top = registers[ARR];
    self->repeats = (unit->row->variant & GEMU_TIMER_ADVANCED) != 0 ? registers[RCR] & 0xFF : 0;
    memcpy(self->compares, &registers[CCR1], sizeof self->compares);
    registers[SR] |= flags ? UIF : 0U;
    if (flags) {
        request_dma(self, 0);
    }
    if (gemu_field(registers[CR2], 4, 3) == 2) {
        (void)gemu_stm32_adc_trigger(unit->chip, unit->row->name, 0, true);
    }
}

static void overflow(timer *self)
{
    uint32_t *control = &self->unit.registers[CR1];
    self->overflows += self->repeats == 0 && self->overflows < SETTLED;
    if (self->repeats > 0) {
        self->repeats--;
    } else if ((*control & UDIS) == 0) {
        update_event(self, true);
        *control &= (*control & OPM) != 0 ? ~(uint32_t)CEN : UINT32_MAX;
    }
}

static void match(timer *self, unsigned channel)
{
    const uint32_t mode = gemu_field(channel_setup(self, channel), 4, 3);
    self->unit.registers[SR] |= 2U << channel;
    if (mode >= SET_ON_MATCH && mode <= TOGGLE) {
        self->references[channel] =
            mode == TOGGLE ? !self->references[channel] : mode == SET_ON_MATCH;
    }
    if (self->is_followed) {
        request_dma(self, channel + 1);
        (void)gemu_stm32_adc_trigger(self->unit.chip, self->unit.row->name, channel + 1, true);
    }
}

/* To the next overflow, or turn. */
static uint64_t ticks_to_end(const timer *self)
{
    const uint32_t *registers = self->unit.registers;
    const uint64_t count = registers[CNT];
    const bool centred = (registers[CR1] & CMS) != 0;
    const uint64_t to_last = (registers[CR1] & DIR) != 0
                                 ? count
                                 : (count <= self->top ? self->top : widest(self)) - count;
    return to_last + (!centred || to_last == 0);
}

static uint64_t ticks_to_event(const timer *self)
{
    const uint32_t *registers = self->unit.registers;
    uint64_t ticks = ticks_to_end(self);
    for (unsigned channel = 0; channel < CHANNELS; channel++) {
        const int64_t ahead = (int64_t)self->compares[channel] - registers[CNT];
        const int64_t distance = (registers[CR1] & DIR) != 0 ? -ahead : ahead;
        ticks = distance > 0 ? gemu_sooner(ticks, (uint64_t)distance) : ticks;
    }
    return ticks;
}

/* No further than the next event. */
static void count(timer *self, uint64_t ticks)
{
    uint32_t *registers = self->unit.registers;
    const bool down = (registers[CR1] & DIR) != 0;
    if (ticks < ticks_to_end(self)) {
        registers[CNT] += (uint32_t)(down ? -ticks : ticks);
    } else if ((registers[CR1] & CMS) != 0) {
        registers[CNT] = down ? 0 : self->top;
        registers[CR1] ^= DIR;
        overflow(self);
    } else {
        overflow(self);
        registers[CNT] = down ? self->top : 0;
    }
    for (unsigned channel = 0; channel < CHANNELS; channel++) {
        if (registers[CNT] == self->compares[channel] &&
            (channel_setup(self, channel) & INPUT) == 0) {
            match(self, channel);
        }
    }
}

static bool is_idling(const timer *self)
{
    return !self->is_followed && self->overflows == SETTLED;
}

static void catch_up(timer *self)
{
    const gemu_cycle now = self->unit.chip->now;
    if (counts_time(self) &&
        is_idling(self)) { /* after two periods, toggles are as they were too */
        const bool centred = (self->unit.registers[CR1] & CMS) != 0;
        const uint64_t ticks = centred ? 4 * (uint64_t)self->top : 2 * ((uint64_t)self->top + 1);
        self->at += (now - self->at) / tick_cycles(self) / ticks * ticks * tick_cycles(self);
    }
    while (counts_time(self) && now - self->at >= tick_cycles(self)) {
        const uint64_t ticks =
            gemu_sooner((now - self->at) / tick_cycles(self), ticks_to_event(self));
        self->at += ticks * tick_cycles(self);
        count(self, ticks);
    }
    self->at = counts_time(self) ? self->at : now;
}

static void update(timer *self)
{
    gemu_stm32_unit *unit = &self->unit;
    const uint32_t raised = unit->registers[SR] & unit->registers[DIER];
    gemu_stm32_interrupt(unit, 0, (raised & UIF) != 0);
    gemu_stm32_interrupt(unit, 1, (raised & CHANNEL_FLAGS) != 0);
    drive_pins(self);
    gemu_stm32_act_at(unit, counts_time(self) && !is_idling(self)
                                ? self->at + ticks_to_event(self) * tick_cycles(self)
                                : GEMU_NO_CYCLE);
}

static void act(gemu_stm32_unit *unit)
{
    catch_up((timer *)unit);
    update((timer *)unit);
}

/* By any of its pads, since one may be set up after the timer's last write. */
static bool may_reach_display(const gemu_stm32_unit *unit, unsigned channel)
{
    const gemu_stm32_choices *pads = &unit->pads[channel];
    for (size_t i = 0; i < pads->count; i++) {
        if (unit->chip->pads[pads->items[i]].wired != 0) {
            return true;
        }
    }
    return false;
}

static bool is_followed(const timer *self)
{
    const gemu_stm32_unit *unit = &self->unit;
    bool followed = unit->registers[DIER] != 0 || gemu_field(unit->registers[CR2], 4, 3) == 2;
    for (unsigned channel = 0; channel < CHANNELS && !followed; channel++) {
        if (gemu_field(unit->registers[CCER], 4 * channel, 1)) {
            followed = may_reach_display(unit, channel) ||
                       gemu_stm32_adc_trigger(unit->chip, unit->row->name, channel + 1, false);
        }
    }
    return followed;
}

static void generate(timer *self, uint32_t events)
{
    uint32_t *registers = self->unit.registers;
    registers[SR] |= events & CHANNEL_FLAGS;
    if ((events & UIF) != 0) {
        update_event(self, (registers[CR1] & (URS | UDIS)) == 0);
        registers[CR1] &= (registers[CR1] & CMS) != 0 ? ~(uint32_t)DIR : UINT32_MAX;
        registers[CNT] = (registers[CR1] & DIR) != 0 ? self->top : 0;
        self->at = self->unit.chip->now;
    }
}

static void name_what_lacks(timer *self, unsigned index, uint32_t value)
{
    if (index == SMCR && (gemu_field(value, 0, 3) > 3 || (value & ECE) != 0)) {
        gemu_stm32_unmodelled(self->unit.chip, "a timer's slave modes or its external clock");
    } else if (index == DMAR) {
        gemu_stm32_unmodelled(self->unit.chip, "a timer's DMA bursts");
    }
}

static void write_register(gemu_stm32_unit *unit, unsigned index, uint32_t value)
{
    timer *self = (timer *)unit;
    uint32_t *registers = unit->registers;
    const unsigned channel = index - CCR1;
    const uint32_t enables = registers[DIER];
    catch_up(self);
    if (index == SR) {
        registers[SR] &= value;
    } else if (index == EGR) {
        generate(self, value);
    } else {
        registers[index] =
            value &
            (index == CNT || index == ARR || channel < CHANNELS ? widest(self) : UINT16_MAX);
    }
    self->top = (registers[CR1] & ARPE) == 0 ? registers[ARR] : self->top;
    if (channel < CHANNELS && (channel_setup(self, channel) & PRELOAD) == 0) {
        self->compares[channel] = registers[index];
    }
    for (unsigned event = 0; index == DIER && event <= CHANNELS; event++) {
        if (!gemu_field(value, REQUESTS + event, 1) && gemu_field(enables, REQUESTS + event, 1)) {
            gemu_stm32_request(unit, event, false);
        }
    }
    name_what_lacks(self, index, value);
    self->overflows = 0;
    self->is_followed = is_followed(self);
    update(self);
}

static uint32_t read_register(gemu_stm32_unit *unit, unsigned index)
{
    timer *self = (timer *)unit;
    const unsigned channel = index - CCR1;
    catch_up(self);
    if (channel < CHANNELS && (channel_setup(self, channel) & INPUT) != 0 &&
        (unit->registers[SR] & 2U << channel) != 0) {
        unit->registers[SR] &= ~(2U << channel);
        gemu_cortex_disturb(&unit->chip->core);
        update(self);
    } else if ((index == CNT || (index == CR1 && (unit->registers[CR1] & CMS) != 0)) &&
               counts_time(self)) {
        gemu_cortex_disturb(&unit->chip->core);
    }
    return unit->registers[index];
}

static void turn_encoder(timer *self, unsigned input, bool high)
{
    uint32_t *registers = self->unit.registers;
    const bool inverted = gemu_field(registers[CCER], 1, 1) != gemu_field(registers[CCER], 5, 1);
    const size_t other = gemu_stm32_pad_of(&self->unit, 1 - input);
    const bool other_high = other != GEMU_NO_CHANNEL && self->unit.chip->pads[other].high;
    const bool up = ((high != other_high) == (input == 0)) != inverted;
    if (gemu_field(registers[SMCR], input, 1)) {
        registers[CR1] = (registers[CR1] & ~(uint32_t)DIR) | (up ? 0U : DIR);
        count(self, 1);
    }
}

/* Assumed: inputs have no filter and no prescaler. */
static void follow_pin(gemu_stm32_unit *unit, unsigned role, bool high)
{
    timer *self = (timer *)unit;
    uint32_t *registers = unit->registers;
    if ((registers[CR1] & CEN) == 0) {
        return;
    }
    catch_up(self);
    if (role < 2 && is_encoder(self)) {
        turn_encoder(self, role, high);
    }
    for (unsigned channel = role & ~1U; channel <= (role | 1); channel++) {
        const uint32_t edges = gemu_field(registers[CCER], 4 * channel, 4);
        if ((channel_setup(self, channel) & INPUT) == (channel == role ? 1 : 2) &&
            (edges & 1) != 0 && (edges == 0xB || high == ((edges & 2) == 0))) {
            registers[CCR1 + channel] = registers[CNT];
            registers[SR] |= (registers[SR] & 2U << channel) << OVERCAPTURE | 2U << channel;
            request_dma(self, channel + 1);
        }
    }
    update(self);
}

/* Timers run at twice their bus's rate, unless that is HCLK's. */
static void follow_clock(gemu_stm32_unit *unit)
{
    timer *self = (timer *)unit;
    const gemu_cycle clock = (gemu_stm32_bus_cycles(unit) + 1) / 2;
    if (clock != self->clock) {
        catch_up(self);
        self->clock = clock;
        self->at = unit->chip->now;
        update(self);
    }
}

static void reset(gemu_stm32_unit *unit)
{
    timer *self = (timer *)unit;
    unit->registers[ARR] = self->top = widest(self);
    follow_clock(unit);
}

const gemu_stm32_kind gemu_stm32_timer = {
    .size = sizeof(timer),
    .names = "CR1 CR2 SMCR DIER SR EGR CCMR1 CCMR2 CCER CNT PSC ARR RCR CCR1 CCR2 CCR3 CCR4",
    .reset = reset,
    .read = read_register,
    .write = write_register,
    .act = act,
    .follow_pin = follow_pin,
    .follow_clock = follow_clock,
};
