/* Addresses, enable bits and interrupts are from ST's CMSIS device headers; DMA requests from the
 * reference manuals; pins from the datasheets. An F4 row has the pins of all parts of the series.
 */
#include "traces/stm32/parts.h"

#include <ctype.h>

#include "emu/array.h"
#include "traces/stm32/units/units.h"

#define AHB1(bit) GEMU_STM32_AHB1, bit
#define AHB2(bit) GEMU_STM32_AHB2, bit
#define APB1(bit) GEMU_STM32_APB1, bit
#define APB2(bit) GEMU_STM32_APB2, bit
#define UNGATED GEMU_STM32_UNGATED, 0
#define STAND_IN(name, address, gate, what, bytes)                                                 \
    {                                                                                              \
        name, address, &gemu_stm32_stand_in, gate, .variant = GEMU_STAND_IN_##what,                \
                                                   .size = (bytes)                                 \
    }
#define F1_PORT(name, n)                                                                           \
    {                                                                                              \
        name, 0x40010800 + 0x400 * (n), &gemu_stm32_f1_gpio, APB2(2 + (n)), .variant = (n)         \
    }
#define F4_PORT(name, n)                                                                           \
    {                                                                                              \
        name, 0x40020000 + 0x400 * (n), &gemu_stm32_f4_gpio, AHB1(n), .variant = (n)               \
    }

/* The pins of SPI are SCK, MISO, MOSI and NSS; of I2C, SCL and SDA; of a timer, its channels. */
/* clang-format off */
static const gemu_stm32_row f1_rows[] = {
    {"RCC", 0x40021000, &gemu_stm32_f1_rcc, UNGATED, .size = 0},
    {"FLASH", 0x40022000, &gemu_stm32_flash, UNGATED, .size = 0},
    {"AFIO", 0x40010000, &gemu_stm32_afio, APB2(0), .size = 0},
    {"EXTI", 0x40010400, &gemu_stm32_exti, UNGATED, .irqs = {6, 7, 8, 9, 10, 23, 40, 41}},
    F1_PORT("GPIOA", 0), F1_PORT("GPIOB", 1), F1_PORT("GPIOC", 2), F1_PORT("GPIOD", 3),
    F1_PORT("GPIOE", 4), F1_PORT("GPIOF", 5), F1_PORT("GPIOG", 6),
    {"DMA1", 0x40020000, &gemu_stm32_dma, AHB1(0), .irqs = {11, 12, 13, 14, 15, 16, 17}},
    {"DMA2", 0x40020400, &gemu_stm32_dma, AHB1(1), {56, 57, 58, 59, 59}, .variant = 1},
    {"SPI1", 0x40013000, &gemu_stm32_spi, APB2(12), {35}, {"1.3", "1.2"},
     {"A5 B3", "A6 B4", "A7 B5", "A4 A15"}, .remap = 0x1},
    {"SPI2", 0x40003800, &gemu_stm32_spi, APB1(14), {36}, {"1.5", "1.4"},
     .pins = {"B13", "B14", "B15", "B12"}},
    {"SPI3", 0x40003C00, &gemu_stm32_spi, APB1(15), {51}, {"2.2", "2.1"},
     .pins = {"B3", "B4", "B5", "A15"}},
    {"I2C1", 0x40005400, &gemu_stm32_i2c, APB1(21), {31, 32}, {"1.6", "1.7"}, {"B6 B8", "B7 B9"},
     .remap = 0x2},
    {"I2C2", 0x40005800, &gemu_stm32_i2c, APB1(22), {33, 34}, {"1.4", "1.5"}, .pins = {"B10", "B11"}},
    {"USART1", 0x40013800, &gemu_stm32_usart, APB2(14), {37}, .requests = {"1.4"}},
    {"USART2", 0x40004400, &gemu_stm32_usart, APB1(17), {38}, .requests = {"1.7"}},
    {"USART3", 0x40004800, &gemu_stm32_usart, APB1(18), {39}, .requests = {"1.2"}},
    {"UART4", 0x40004C00, &gemu_stm32_usart, APB1(19), {52}, .requests = {"2.5"}},
    {"UART5", 0x40005000, &gemu_stm32_usart, APB1(20), .irqs = {53}},
    {"TIM1", 0x40012C00, &gemu_stm32_timer, APB2(11), {25, 27},
     {"1.5", "1.2", "1.3", "1.6", "1.4"},
     {"A8 A8 - E9", "A9 A9 - E11", "A10 A10 - E13", "A11 A11 - E14"}, 0xC0,
     .variant = GEMU_TIMER_ADVANCED},
    {"TIM2", 0x40000000, &gemu_stm32_timer, APB1(0), {28},
     {"1.2", "1.5", "1.7", "1.1", "1.7"},
     {"A0 A15 A0 A15", "A1 B3 A1 B3", "A2 A2 B10 B10", "A3 A3 B11 B11"}, .remap = 0x300},
    {"TIM3", 0x40000400, &gemu_stm32_timer, APB1(1), {29},
     {"1.3", "1.6", NULL, "1.2", "1.3"},
     {"A6 - B4 C6", "A7 - B5 C7", "B0 - B0 C8", "B1 - B1 C9"}, .remap = 0xC00},
    {"TIM4", 0x40000800, &gemu_stm32_timer, APB1(2), {30},
     {"1.7", "1.1", "1.4", "1.5"},
     {"B6 D12", "B7 D13", "B8 D14", "B9 D15"}, .remap = 0x1000},
    {"TIM5", 0x40000C00, &gemu_stm32_timer, APB1(3), {50},
     {"2.2", "2.5", "2.4", "2.2", "2.1"}, .pins = {"A0", "A1", "A2", "A3"}},
    {"TIM6", 0x40001000, &gemu_stm32_timer, APB1(4), {54}, .requests = {"2.3"}},
    {"TIM7", 0x40001400, &gemu_stm32_timer, APB1(5), {55}, .requests = {"2.4"}},
    {"TIM8", 0x40013400, &gemu_stm32_timer, APB2(13), {44, 46},
     {"2.1", "2.3", "2.5", "2.1", "2.2"}, {"C6", "C7", "C8", "C9"},
     .variant = GEMU_TIMER_ADVANCED},
    {"ADC1", 0x40012400, &gemu_stm32_adc, APB2(9), {18}, .requests = {NULL, "1.1"}},
    {"ADC2", 0x40012800, &gemu_stm32_adc, APB2(10), .irqs = {18}},
    {"ADC3", 0x40013C00, &gemu_stm32_adc, APB2(15), {47}, {NULL, "2.5"}, .variant = 1},
    {"RTC", 0x40002800, &gemu_stm32_rtc, UNGATED, .irqs = {3}},
    STAND_IN("PWR", 0x40007000, APB1(28), STORAGE, 0),
    STAND_IN("BKP", 0x40006C00, APB1(27), STORAGE, 0),
    STAND_IN("DAC", 0x40007400, APB1(29), STORAGE, 0),
    {"IWDG", 0x40003000, &gemu_stm32_watchdog, UNGATED, .size = 0},
    STAND_IN("WWDG", 0x40002C00, APB1(11), WINDOW_WATCHDOG, 0),
    STAND_IN("USB", 0x40005C00, APB1(23), USB, 0x800),
    STAND_IN("CAN", 0x40006400, APB1(25), CAN, 0),
    STAND_IN("SDIO", 0x40018000, AHB1(10), SDIO, 0),
    STAND_IN("CRC", 0x40023000, AHB1(6), CRC, 0),
    STAND_IN("FSMC", 0xA0000000, UNGATED, EXTERNAL_BUS, 0),
    STAND_IN("DBGMCU", 0xE0042000, UNGATED, DEBUG, 0),
};

static const gemu_stm32_row f4_rows[] = {
    {"RCC", 0x40023800, &gemu_stm32_f4_rcc, UNGATED, .size = 0},
    {"FLASH", 0x40023C00, &gemu_stm32_flash, UNGATED, .size = 0},
    {"SYSCFG", 0x40013800, &gemu_stm32_afio, APB2(14), .size = 0},
    {"EXTI", 0x40013C00, &gemu_stm32_exti, UNGATED, .irqs = {6, 7, 8, 9, 10, 23, 40, 41}},
    F4_PORT("GPIOA", 0), F4_PORT("GPIOB", 1), F4_PORT("GPIOC", 2), F4_PORT("GPIOD", 3),
    F4_PORT("GPIOE", 4), F4_PORT("GPIOF", 5), F4_PORT("GPIOG", 6), F4_PORT("GPIOH", 7),
    F4_PORT("GPIOI", 8),
    {"DMA1", 0x40026000, &gemu_stm32_dma, AHB1(21), .irqs = {11, 12, 13, 14, 15, 16, 17, 47}},
    {"DMA2", 0x40026400, &gemu_stm32_dma, AHB1(22), {56, 57, 58, 59, 60, 68, 69, 70}, .variant = 1},
    {"SPI1", 0x40013000, &gemu_stm32_spi, APB2(12), {35}, {"2.3.3 2.5.3 2.2.2", "2.0.3 2.2.3"},
     {"A5 B3", "A6 B4", "A7 B5", "A4 A15"}, .function = 5},
    {"SPI2", 0x40003800, &gemu_stm32_spi, APB1(14), {36}, {"1.4.0", "1.3.0"},
     {"B10 B13 D3 I1 C7 A9", "B14 C2 I2", "B15 C3 I3 C1:7", "B9 B12 I0 B4:7 D1:7"},
     .function = 5},
    {"SPI3", 0x40003C00, &gemu_stm32_spi, APB1(15), {51}, {"1.5.0 1.7.0", "1.0.0 1.2.0"},
     {"B3 C10 B12:7", "B4 C11", "B5 C12 D6:5 B0:7 B2:7 C1:5 D0", "A4 A15"}, .function = 6},
    {"SPI4", 0x40013400, &gemu_stm32_spi, APB2(13), {84}, {"2.1.4 2.4.5", "2.0.4 2.3.5 2.4.4"},
     {"E2 E12 B13:6 G11:6", "E5 E13 A11:6 D0 G12:6", "E6 E14 A1 G13:6", "E4 E11 B12:6 G14:6"},
     .function = 5},
    {"SPI5", 0x40015000, &gemu_stm32_spi, APB2(20), {85}, {"2.4.2 2.6.7 2.5.5", "2.3.2 2.5.7"},
     {"B0 E2 E12 F7:5 H6:5", "A12 E5 E13 F8:5 H7:5", "A10 B8 E6 E14 F9:5 F11:5",
      "B1 E4 E11 F6:5 H5:5"}, .function = 6},
    {"SPI6", 0x40015400, &gemu_stm32_spi, APB2(21), {86}, {"2.5.1", "2.6.1"},
     {"G13", "G12", "G14", "G8"}, .function = 5},
    {"I2C1", 0x40005400, &gemu_stm32_i2c, APB1(21), {31, 32}, {"1.6.1 1.7.1 1.1.0", "1.0.1 1.5.1"},
     {"B6 B8", "B7 B9"}, .function = 4},
    {"I2C2", 0x40005800, &gemu_stm32_i2c, APB1(22), {33, 34}, {"1.7.7", "1.2.7 1.3.7"},
     {"B10 F1 H4", "B11 F0 H5 C12 B3 B3:9 B9:9"}, .function = 4},
    {"I2C3", 0x40005C00, &gemu_stm32_i2c, APB1(23), {72, 73}, {"1.4.3 1.5.6", "1.2.3 1.1.1"},
     {"A8 H7", "C9 H8 B4 B4:9 B8:9"}, .function = 4},
    {"USART1", 0x40011000, &gemu_stm32_usart, APB2(4), {37}, .requests = {"2.7.4"}},
    {"USART2", 0x40004400, &gemu_stm32_usart, APB1(17), {38}, .requests = {"1.6.4"}},
    {"USART3", 0x40004800, &gemu_stm32_usart, APB1(18), {39}, .requests = {"1.3.4 1.4.7"}},
    {"UART4", 0x40004C00, &gemu_stm32_usart, APB1(19), {52}, .requests = {"1.4.4"}},
    {"UART5", 0x40005000, &gemu_stm32_usart, APB1(20), {53}, .requests = {"1.7.4"}},
    {"USART6", 0x40011400, &gemu_stm32_usart, APB2(5), {71}, .requests = {"2.6.5 2.7.5"}},
    {"UART7", 0x40007800, &gemu_stm32_usart, APB1(30), {82}, .requests = {"1.1.5"}},
    {"UART8", 0x40007C00, &gemu_stm32_usart, APB1(31), {83}, .requests = {"1.0.5"}},
    {"TIM1", 0x40010000, &gemu_stm32_timer, APB2(0), {25, 27},
     {"2.5.6", "2.1.6 2.3.6 2.6.0", "2.2.6 2.6.0", "2.6.0 2.6.6", "2.4.6"},
     {"A8 E9", "A9 E11", "A10 E13", "A11 E14"}, .function = 1, .variant = GEMU_TIMER_ADVANCED},
    {"TIM2", 0x40000000, &gemu_stm32_timer, APB1(0), {28},
     {"1.1.3 1.7.3", "1.5.3", "1.6.3", "1.1.3", "1.6.3 1.7.3"},
     {"A0 A5 A15 B8", "A1 B3 B9", "A2 B10", "A3 B11 B2"}, .function = 1, .variant = GEMU_TIMER_WIDE},
    {"TIM3", 0x40000400, &gemu_stm32_timer, APB1(1), {29},
     {"1.2.5", "1.4.5", "1.5.5", "1.7.5", "1.2.5"},
     {"A6 B4 C6", "A7 B5 C7", "B0 C8", "B1 C9"}, .function = 2},
    {"TIM4", 0x40000800, &gemu_stm32_timer, APB1(2), {30},
     {"1.6.2", "1.0.2", "1.3.2", "1.7.2"},
     {"B6 D12", "B7 D13", "B8 D14", "B9 D15"}, .function = 2},
    {"TIM5", 0x40000C00, &gemu_stm32_timer, APB1(3), {50},
     {"1.0.6 1.6.6", "1.2.6", "1.4.6", "1.0.6", "1.1.6 1.3.6"},
     {"A0 H10", "A1 H11", "A2 H12", "A3 I0"}, .function = 2, .variant = GEMU_TIMER_WIDE},
    {"TIM6", 0x40001000, &gemu_stm32_timer, APB1(4), {54}, .requests = {"1.1.7"}},
    {"TIM7", 0x40001400, &gemu_stm32_timer, APB1(5), {55}, .requests = {"1.2.1 1.4.1"}},
    {"TIM8", 0x40010400, &gemu_stm32_timer, APB2(1), {44, 46},
     {"2.1.7", "2.2.0 2.2.7", "2.2.0 2.3.7", "2.2.0 2.4.7", "2.7.7"},
     {"C6 I5", "C7 I6", "C8 I7", "C9 I2"}, .function = 3, .variant = GEMU_TIMER_ADVANCED},
    {"TIM9", 0x40014000, &gemu_stm32_timer, APB2(16), {24}, .pins = {"A2 E5", "A3 E6"}, .function = 3},
    {"TIM10", 0x40014400, &gemu_stm32_timer, APB2(17), {25}, .pins = {"B8 F6"}, .function = 3},
    {"TIM11", 0x40014800, &gemu_stm32_timer, APB2(18), {26}, .pins = {"B9 F7"}, .function = 3},
    {"TIM12", 0x40001800, &gemu_stm32_timer, APB1(6), {43}, .pins = {"B14 H6", "B15 H9"},
     .function = 9},
    {"TIM13", 0x40001C00, &gemu_stm32_timer, APB1(7), {44}, .pins = {"A6 F8"}, .function = 9},
    {"TIM14", 0x40002000, &gemu_stm32_timer, APB1(8), {45}, .pins = {"A7 F9"}, .function = 9},
    {"ADC1", 0x40012000, &gemu_stm32_adc, APB2(8), {18}, {NULL, "2.0.0 2.4.0"}, .size = 0x100},
    {"ADC2", 0x40012100, &gemu_stm32_adc, APB2(9), {18}, {NULL, "2.2.1 2.3.1"}, .size = 0x100},
    {"ADC3", 0x40012200, &gemu_stm32_adc, APB2(10), {18}, {NULL, "2.0.2 2.1.2"}, .variant = 1,
     .size = 0x100},
    STAND_IN("ADC", 0x40012300, UNGATED, STORAGE, 0x100),
    STAND_IN("PWR", 0x40007000, UNGATED, POWER, 0),
    STAND_IN("RTC", 0x40002800, UNGATED, CALENDAR, 0),
    STAND_IN("BKPSRAM", 0x40024000, AHB1(18), STORAGE, 0x1000),
    STAND_IN("DAC", 0x40007400, APB1(29), STORAGE, 0),
    {"IWDG", 0x40003000, &gemu_stm32_watchdog, UNGATED, .size = 0},
    STAND_IN("WWDG", 0x40002C00, APB1(11), WINDOW_WATCHDOG, 0),
    STAND_IN("CAN1", 0x40006400, APB1(25), CAN, 0),
    STAND_IN("CAN2", 0x40006800, APB1(26), CAN, 0),
    STAND_IN("SDIO", 0x40012C00, APB2(11), SDIO, 0),
    STAND_IN("CRC", 0x40023000, AHB1(12), CRC, 0),
    STAND_IN("I2S2ext", 0x40003400, APB1(14), I2S, 0),
    STAND_IN("I2S3ext", 0x40004000, APB1(15), I2S, 0),
    STAND_IN("SAI1", 0x40015800, APB2(22), AUDIO, 0),
    STAND_IN("SAI2", 0x40015C00, APB2(23), AUDIO, 0),
    STAND_IN("FMPI2C1", 0x40006000, APB1(24), FAST_I2C, 0),
    STAND_IN("LTDC", 0x40016800, APB2(26), TFT, 0),
    STAND_IN("DMA2D", 0x4002B000, AHB1(23), GRAPHICS, 0xC00),
    STAND_IN("ETH", 0x40028000, AHB1(25), ETHERNET, 0x1400),
    STAND_IN("OTG_HS", 0x40040000, AHB1(29), USB_OTG, 0x40000),
    STAND_IN("OTG_FS", 0x50000000, AHB2(7), USB_OTG, 0x40000),
    STAND_IN("DCMI", 0x50050000, AHB2(0), CAMERA, 0),
    STAND_IN("RNG", 0x50060800, AHB2(6), RANDOM, 0),
    STAND_IN("FSMC", 0xA0000000, UNGATED, EXTERNAL_BUS, 0),
    STAND_IN("DBGMCU", 0xE0042000, UNGATED, DEBUG, 0),
};
/* clang-format on */

static const gemu_stm32_series f1 = {true, 8000000, 8, 0x1FFFF7E0, f1_rows, GEMU_COUNT(f1_rows)};
static const gemu_stm32_series f4 = {false, 16000000, 16, 0x1FFF7A22, f4_rows, GEMU_COUNT(f4_rows)};

#define SMALL_F1 "GPIOF GPIOG DMA2 SPI3 UART4 UART5 TIM5 TIM6 TIM7 TIM8 ADC3 DAC SDIO FSMC "
#define OF_F429 "SPI6 UART7 UART8 LTDC DMA2D "
#define OF_F446 "SAI2 FMPI2C1 "
#define OF_LATER_F4 OF_F429 OF_F446 "SAI1 "
#define SMALL_F4                                                                                   \
    "GPIOF GPIOG GPIOI USART3 UART4 UART5 TIM6 TIM7 TIM8 TIM12 TIM13 TIM14 ADC2 ADC3 BKPSRAM DAC " \
    "CAN1 CAN2 ETH OTG_HS DCMI RNG FSMC " OF_LATER_F4

/* The first that fits holds. A name with no size gets the largest. An F103x8 has the xB's die. */
static const gemu_stm32_part parts[] = {
    {"stm32f103x8", &f1, 128, 20, 0, 72, 0x20036410, SMALL_F1},
    {"stm32f103xb", &f1, 128, 20, 0, 72, 0x20036410, SMALL_F1},
    {"stm32f103", &f1, 1024, 96, 0, 72, 0x10036414, ""},
    {"stm32f401", &f4, 512, 96, 0, 84, 0x10006433, SMALL_F4 "SPI5 "},
    {"stm32f405", &f4, 1024, 128, 64, 168, 0x10076413, OF_LATER_F4 "SPI4 SPI5 ETH DCMI "},
    {"stm32f407", &f4, 1024, 128, 64, 168, 0x10076413, OF_LATER_F4 "SPI4 SPI5 "},
    {"stm32f411", &f4, 512, 128, 0, 100, 0x10006431, SMALL_F4},
    {"stm32f429", &f4, 2048, 192, 64, 180, 0x20016419, OF_F446},
    {"stm32f446", &f4, 512, 128, 0, 180, 0x10006421, OF_F429 "GPIOI SPI5 I2S2ext I2S3ext ETH RNG "},
};

static bool begins_as(const char *name, const char *pattern)
{
    while (*pattern != '\0' && *name != '\0' &&
           (*pattern == 'x' || *pattern == tolower((unsigned char)*name))) {
        pattern++;
        name++;
    }
    return *pattern == '\0';
}

const gemu_stm32_part *gemu_stm32_part_named(const char *name, gemu_error *error)
{
    for (size_t i = 0; i < GEMU_COUNT(parts); i++) {
        if (begins_as(name, parts[i].name)) {
            return &parts[i];
        }
    }
    gemu_error_set(error, "the MCU \"%s\" is not simulated; the STM32s are", name);
    for (size_t i = 0; i < GEMU_COUNT(parts); i++) {
        if (strchr(parts[i].name, 'x') == NULL) {
            gemu_error_append(error, " %s", parts[i].name);
        }
    }
    return NULL;
}

bool gemu_stm32_part_has(const gemu_stm32_part *part, const char *unit)
{
    const size_t length = strlen(unit);
    for (const char *at = part->lacks; *at != '\0'; at = strchr(at, ' ') + 1) {
        if (strncmp(at, unit, length) == 0 && at[length] == ' ') {
            return false;
        }
    }
    for (size_t i = 0; i < part->series->row_count; i++) {
        if (strcmp(part->series->rows[i].name, unit) == 0) {
            return true;
        }
    }
    return false;
}
