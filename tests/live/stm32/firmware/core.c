/* Exceptions, priorities, stacks, sleep, SysTick and bit-banding, by the ARMv7-M manual. */
#include "stm32.h"

static volatile uint32_t order, ticks, return_code;
static uint64_t process_stack[64];

static void log_step(uint32_t step)
{
    order = order << 4 | step;
}

static void first_irq(void)
{
    log_step(1);
    PEND_IRQ(2);
    BARRIER();
    log_step(3);
}

static void second_irq(void)
{
    log_step(2);
}

static void tick(void)
{
    ticks++;
#ifdef __ARM_FP
    __asm__ volatile("vmov.f32 s0, #3.0" ::: "s0");
#endif
}

/* Doubles the caller's R0 in its frame, and makes it privileged. */
__attribute__((naked)) static void service(void)
{
    __asm__("ldr r1, =return_code; str lr, [r1]; mrs r1, psp; ldr r0, [r1]; adds r0, r0;"
            "str r0, [r1]; movs r0, #0; msr control, r0; bx lr");
}

VECTORS([11] = service, [14] = second_irq, [15] = tick, IRQ(1) = first_irq, IRQ(2) = second_irq);

static uint32_t order_with(uint8_t first, uint8_t second)
{
    order = 0;
    BYTE_AT(0xE000E401) = first;
    BYTE_AT(0xE000E402) = second;
    PEND_IRQ(1);
    BARRIER();
    return order;
}

static void test_priorities(void)
{
    ENABLE_IRQ(1);
    ENABLE_IRQ(2);
    CHECK(order_with(0x20, 0x10) == 0x123);
    CHECK(order_with(0x10, 0x2F) == 0x132 && BYTE_AT(0xE000E402) == 0x20);
    AT(0xE000ED0C) = 0x05FA0500; /* two bits of the four preempt */
    CHECK(order_with(0x20, 0x10) == 0x132);
    __asm__ volatile("msr basepri, %0" ::"r"(0x40));
    CHECK(order_with(0x40, 0x40) == 0);
    __asm__ volatile("msr basepri, %0; isb" ::"r"(0) : "memory");
    CHECK(order == 0x132);
    __asm__ volatile("cpsid i");
    ICSR = 1 << 28;
    BARRIER();
    CHECK(order == 0x132 && (ICSR >> 12 & 0x1FF) == 14);
    __asm__ volatile("wfi; cpsie i; isb" ::: "memory");
    CHECK(order == 0x1322);
}

static void test_service_call(void)
{
    register uint32_t value __asm__("r0") = 21;
    __asm__ volatile("msr psp, %1; movs r1, #3; msr control, r1; isb; svc 0;"
                     "movs r1, #0; msr control, r1; isb"
                     : "+r"(value)
                     : "r"((uint32_t)&process_stack[63] + 4)
                     : "r1", "cc", "memory");
    const uint32_t result = value;
    uint32_t stack = 0;
    __asm__ volatile("mrs %0, psp" : "=r"(stack));
    CHECK(result == 42 && return_code == 0xFFFFFFFD && stack == (uint32_t)&process_stack[63] + 4);
}

static void test_ticks(void)
{
    SYST_RVR = 9999;
    SYST_CVR = 0;
    SYST_CSR = 7;
    __asm__ volatile("wfi");
    const uint32_t began = CYCCNT;
    AWAIT(ticks == 101)
    CHECK_RANGE(CYCCNT - began, 1000000 - 50, 1000000 + 50);
    __asm__ volatile("sev; wfe");
    CHECK(ticks == 101);
    __asm__ volatile("wfe" ::: "memory");
    CHECK(ticks == 102);
#ifdef __ARM_FP
    uint32_t kept = 0;
    __asm__ volatile("vmov.f32 s0, #1.0; wfi; vmov %0, s0" : "=r"(kept)::"s0", "memory");
    CHECK(ticks == 103 && kept == 0x3F800000);
#endif
    SYST_CSR = 0;
    SYST_CVR = 0;
    SYST_CSR = 1; /* HCLK / 8 */
    const uint32_t again = CYCCNT;
    AWAIT(SYST_CSR & 1 << 16)
    CHECK_RANGE(CYCCNT - again, 80000 - 20, 80000 + 30);
}

/* A loop whose registers are the same in each lap, but not its memory, is no wait. */
static void test_counting_in_memory(void)
{
    order = 0;
    __asm__ volatile(
        "1: ldr r0, [%0]; adds r0, #1; str r0, [%0]; lsrs r0, #17; beq 1b" ::"r"(&order)
        : "r0", "cc", "memory");
    CHECK(order == 1 << 17);
}

static void test_stack_alignment(void)
{
    uint32_t before = 0;
    uint32_t after = 0;
    __asm__ volatile("mov %0, sp; adds r0, %0, #3; mov sp, r0; b 1f; 1: mov %1, sp"
                     : "=&r"(before), "=r"(after)::"r0", "cc");
    CHECK(after == before);
    __asm__ volatile("ldr.w sp, 2f; b 1f; .align 2; 2: .word 0x20004FFF; 1: mov %0, sp; mov sp, %1"
                     : "=&r"(after)
                     : "r"(before));
    CHECK(after == 0x20004FFC);
}

static void test(void)
{
    test_stack_alignment();
    test_priorities();
    test_service_call();
    test_ticks();
    test_counting_in_memory();
    order = 0x10;
    AT(0x22000000 + 32 * ((uint32_t)&order - 0x20000000) + 4 * 9) = 1;
    AT(0x42000000 + 32 * ((uint32_t)&ODR(A) - 0x40000000) + 4 * 3) = 1;
    CHECK(order == 0x210 && ODR(A) == 8);
}
