/* Timers, EXTI, the ADC, the USART, DMA and flash. The board holds PA1 at half the supply and PA2
 * at a quarter, and pulls PA0 low at 20 ms. It prints "ab" and then "cdefg". */
#include "stm32.h"

#define TIM3(offset) AT(0x40000400 + (offset))
#define ADC1(offset) AT(BY_FAMILY(0x40012400, 0x40012000) + (offset))
#define USART2(offset) AT(0x40004400 + (offset))
#define EXTI(offset) AT(BY_FAMILY(0x40010400, 0x40013C00) + (offset))
#define FLASH(offset) AT(BY_FAMILY(0x40022000, 0x40023C00) + (offset))

static volatile uint32_t updates, pressed_at;
static volatile uint16_t samples[2];

static void on_timer(void)
{
    TIM3(0x10) = ~1U;
    updates++;
}

static void on_edge(void)
{
    EXTI(0x14) = 1;
    pressed_at = CYCCNT;
}

VECTORS(IRQ(6) = on_edge, IRQ(29) = on_timer);

static void test_exti(void)
{
    set_pin(A, 0, PULLED_UP, 0);
    EXTI(0x00) = EXTI(0x0C) = 1;
    ENABLE_IRQ(6);
    CHECK((IDR(A) & 1) == 1);
    AWAIT(pressed_at != 0)
    CHECK((IDR(A) & 1) == 0);
    CHECK_RANGE(pressed_at, BY_FAMILY(160000, 320000) - 100, BY_FAMILY(160000, 320000) + 50);
}

static uint32_t cycles_for_ten_updates(uint32_t control)
{
    TIM3(0x00) = control | 4;
    TIM3(0x14) = 1;
    updates = 0;
    TIM3(0x00) |= 1;
    const uint32_t began = CYCCNT;
    AWAIT(updates == 10)
    TIM3(0x00) = 0;
    return CYCCNT - began;
}

static void test_timer(void)
{
    TIM3(0x28) = 9;
    TIM3(0x2C) = 99;
    TIM3(0x34) = 50;
    TIM3(0x0C) = 1;
    ENABLE_IRQ(29);
    CHECK_RANGE(cycles_for_ten_updates(0x00), 10000, 10100);
    CHECK_RANGE(cycles_for_ten_updates(0x10), 10000, 10100);
    CHECK_RANGE(cycles_for_ten_updates(0x20), 9900, 10000); /* centred: ARR ticks each way */
    CHECK(TIM3(0x10) & 2);
    TIM3(0x0C) = 0;
    TIM3(0x14) = TIM3(0x00) = 1;
    wait_cycles(100250);
    CHECK_RANGE(TIM3(0x24), 25, 29);
    TIM3(0x00) = 9; /* one pulse */
    AWAIT((TIM3(0x00) & 1) == 0)
    CHECK(TIM3(0x24) == 0);
}

/* As drivers of WS2812 LEDs do it: each match fetches the next pulse's width. */
static void test_compare_requests(void)
{
    static const uint16_t widths[] = {40, 30, 20};
    start_dma(1, BY_FAMILY(6, 4), 5, (uint32_t)&TIM3(0x34), widths, 3, 1, 2);
    TIM3(0x0C) = 1 << 9;
    for (unsigned i = 0; i < 3; i++) {
        TIM3(0x00) = 9;
        AWAIT((TIM3(0x00) & 1) == 0)
        CHECK(TIM3(0x34) == widths[i]);
    }
    TIM3(0x0C) = 0;
}

static void test_adc(void)
{
    set_pin(A, 1, ANALOG, 0);
    ADC1(0x34) = 1 | 2 << 5;
    ADC1(0x08) = 1;
    ADC1(0x08) = BY_FAMILY(1, 1 | 1 << 30);
    AWAIT(ADC1(0x00) & 2)
    CHECK(ADC1(0x4C) == 2048 && (ADC1(0x00) & 2) == 0);
    start_dma(BY_FAMILY(1, 2), BY_FAMILY(1, 0), 0, (uint32_t)&ADC1(0x4C), samples, 2, 0, 2);
    ADC1(0x04) = 1 << 8;
    ADC1(0x2C) = 1 << 20;
    ADC1(0x08) = 0x101 | BY_FAMILY(1 << 20 | 4 << 17, 1 << 28 | 8 << 24); /* on TIM3's TRGO */
    wait_cycles(2000);
    CHECK(samples[0] == 0);
    TIM3(0x04) = 0x20;
    TIM3(0x00) = 9;
    wait_cycles(2000);
    CHECK(samples[0] == 2048 && samples[1] == 1024);
    if (IS_F4) { /* firmware works out its supply from this pair */
        ADC1(0x04) = 0;
        ADC1(0x34) = 17;
        ADC1(0x08) = 1 | 1 << 30;
        wait_cycles(2000);
        CHECK(ADC1(0x4C) == AT(0x1FFF7A28) >> 16);
    }
}

static void test_usart(void)
{
    USART2(0x08) = 160;
    USART2(0x0C) = 0x2008;
    const uint32_t began = CYCCNT;
    USART2(0x04) = 'a';
    AWAIT(USART2(0x00) & 0x80)
    USART2(0x04) = 'b';
    AWAIT(USART2(0x00) & 0x40)
    CHECK_RANGE(CYCCNT - began, 3200, 3250);
    USART2(0x14) = 0x80;
    start_dma(1, BY_FAMILY(7, 6), 4, (uint32_t)&USART2(0x04), "cdef", 4, 1, 1);
    AWAIT(AT(BY_FAMILY(0x40020000, 0x40026004)) & BY_FAMILY(1 << 25, 1 << 21))
    AWAIT(USART2(0x00) & 0x40)
    CHECK((USART2(0x00) & 0x20) == 0);
    USART2(0x14) = 0x08; /* a single wire */
    USART2(0x0C) = 0x200C;
    USART2(0x04) = 'g';
    AWAIT(USART2(0x00) & 0x20)
    CHECK(USART2(0x04) == 'g' && (USART2(0x00) & 0x20) == 0);
}

static void test_flash(void)
{
    volatile uint16_t *const cell = (volatile uint16_t *)&AT(0x08004000);
    FLASH(0x04) = 0x45670123;
    FLASH(0x04) = 0xCDEF89AB;
    FLASH(0x10) = 1;
    *cell = 0x1234;
    *cell = IS_F4 ? 0xFF0F : 0x1234; /* which can only clear bits */
    CHECK(*cell == BY_FAMILY(0x1234, 0x1204));
    FLASH(0x14) = IS_F4 ? FLASH(0x14) : 0x08004000;
    FLASH(0x10) = BY_FAMILY(0x42, 0x1000A);
    CHECK(*cell == 0xFFFF);
}

static void test_rtc(void)
{
    AT(RCC + 0x20) = 0x8101;
    AT(0x4000280C) = 327; /* 10.01 ms */
    wait_cycles(8000 * 35);
    CHECK(AT(0x4000281C) == 3);
}

static void test(void)
{
    test_exti();
    test_timer();
    test_compare_requests();
    test_adc();
    test_usart();
    test_flash();
    if (!IS_F4) {
        test_rtc();
    } else if ((AT(0xE0042000) & 0xFFF) != 0x421) { /* all but the F446 */
        AT(0x4000401C) = 0; /* HAL_I2S_Init clears I2S3ext, which is no stray access */
    }
}
