/* Reads a sensor at 68h on I2C1, which answers 11h, 22h, 33h, and draws by DMA on I2C2 at 400 kHz.
 */
#include "stm32.h"

#define CR1 AT(unit)
#define CR2 AT(unit + 0x04)
#define DR AT(unit + 0x10)
#define SR1 AT(unit + 0x14)
#define SR2 AT(unit + 0x18)

enum {
    START = 1 << 8,
    STOP = 1 << 9,
    ACK = 1 << 10,
    POS = 1 << 11,
    SB = 1,
    ADDR = 2,
    BTF = 4,
    RXNE = 0x40,
    TXE = 0x80,
    AF = 0x400,
};

#ifndef KILOHERTZ
#define KILOHERTZ 400
#endif

static uint32_t unit;
static uint8_t bytes[1 + SCREEN_BYTES];

VECTORS();

static void open_unit(uint32_t address, unsigned scl)
{
    unit = address;
    set_pin(B, scl, UNIT_OPEN_DRAIN, 4);
    set_pin(B, scl + 1, UNIT_OPEN_DRAIN, 4);
    AT(unit + 0x1C) = 0x8000 | BY_FAMILY(36000, 48000) / 3 / KILOHERTZ;
    CR1 = 1;
}

/* Returns SR1, and leaves ADDR set. */
static uint32_t address(uint8_t byte)
{
    CR1 |= START;
    AWAIT(SR1 & SB)
    DR = byte;
    AWAIT(SR1 & (ADDR | AF))
    return SR1;
}

static void stop(void)
{
    CR1 |= STOP;
    AWAIT((SR2 & 2) == 0)
}

static void read_sensor(void)
{
    CHECK(address(0x50 << 1) == AF);
    SR1 = 0;
    stop();
    CHECK(address(0x68 << 1) == 0x82);
    CR1 |= STOP; /* as a probe does, with ADDR still set */
    AWAIT((CR1 & STOP) == 0)
    CHECK(SR2 == 0);
    CHECK(address(0x68 << 1) == 0x82 && SR2 == 7);
    DR = 0x74;
    AWAIT(SR1 & TXE)
    CR1 |= START;
    DR = 0; /* only to clear TXE, as ST's HAL does */
    CHECK(address(0x68 << 1) == 0x82 && SR2 == 7);
    DR = 0x75;
    AWAIT(SR1 & BTF)
    CR1 |= ACK | POS; /* the manual's way to read two bytes */
    CHECK(address(0x68 << 1 | 1) == ADDR && SR2 == 3);
    CR1 &= ~ACK;
    AWAIT(SR1 & BTF)
    stop();
    CHECK(DR == 0x11);
    CHECK(DR == 0x22 && (SR1 & RXNE) == 0);
    CR1 = 1 | ACK;
    CR2 = 0x1800;
    start_dma(1, BY_FAMILY(7, 0), 1, unit + 0x10, bytes, 3, 0, 1);
    CHECK(address(0x68 << 1 | 1) == ADDR && SR2 == 3);
    AWAIT(AT(BY_FAMILY(0x40020000, 0x40026000)) & BY_FAMILY(1 << 25, 1 << 5))
    stop();
    BARRIER();
    CHECK(bytes[0] == 0x33 && bytes[1] == 0x11 && bytes[2] == 0x22 && (SR1 & RXNE) == 0);
}

static void send(const uint8_t *from, unsigned count)
{
    BARRIER();
    CR2 = 0x800;
    start_dma(1, BY_FAMILY(4, 7), 7, unit + 0x10, from, count, 1, 1);
    CHECK((address(0x3C << 1) & ADDR) != 0 && SR2 == 7);
    AWAIT(SR1 & BTF)
    stop();
}

static void test(void)
{
    static const uint8_t setup[] = {0x00, OLED_SETUP};
    use_pll();
    open_unit(0x40005400, 6);
    read_sensor();
    open_unit(0x40005800, 10);
    if (!IS_F4) { /* TIM2's third channel, which is low, is turned on at SCL's pin too */
        AT(0x40010004) = 0x200;
        AT(0x40000020) = 0x100;
    }
    send(setup, sizeof setup);
    bytes[0] = 0x40;
    for (unsigned i = 0; i < SCREEN_BYTES; i++) {
        bytes[1 + i] = pattern(i);
    }
    send(bytes, sizeof bytes);
}
