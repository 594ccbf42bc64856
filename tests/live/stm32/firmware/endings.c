/* One way for a run to end, or to go wrong, for each value of ENDING. */
#include "stm32.h"

#ifndef ENDING
#define ENDING 0
#endif

static volatile uint32_t starts;

VECTORS();

__attribute__((noinline)) static void test(void)
{
    switch (ENDING) {
    case 0:
        AWAIT(SPI1_SR & 1)
        break;
    case 1:
        starts = AT(0x30000000);
        break;
    case 2:
        __asm__ volatile("blx %0" ::"r"(0x08000100) : "lr");
        break;
    case 3:
        __asm__ volatile("udf 0");
        break;
    case 4:
        __asm__ volatile("wfi");
        break;
    case 5:
        AT(0x40023000) = 1;
        starts = AT(0x40023000);
        AT(0x40002C00) = AT(0x40006414) = AT(0x40005C40) = 0x1FF; /* WWDG, CAN and USB */
        AT(0x40000008) = 7;                                       /* TIM2's external clock */
        break;
    case 6:
        AT(RCC + BY_FAMILY(0x18, 0x44)) = 0;
        SPI1_CR1 = 4;
        CHECK(SPI1_CR1 == 0);
        break;
    case 7: /* 4,096 periods of a quarter of LSI */
        AT(0x40003000) = starts++ == 0 ? 0xCCCC : 0;
        break;
    case 8:
        set_pin(B, 4, OUTPUT, 0);
        break;
    default: /* a division takes 2 to 12 cycles */
        CYCCNT = 0;
        __asm__ volatile(".rept 10; udiv r0, r0, r0; .endr" ::: "r0");
        CHECK(CYCCNT < 100);
    }
}
