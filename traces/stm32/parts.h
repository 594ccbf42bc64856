/* Where each STM32 has its units, and what their interrupts, pins and DMA requests are. */
#ifndef GEMU_STM32_PARTS_H
#define GEMU_STM32_PARTS_H

#include <stddef.h>
#include <stdint.h>

#include "emu/error.h"

enum {
    GEMU_STM32_ROLES = 4, /* pins of one unit */
    GEMU_STM32_LINES = 8, /* interrupts of one unit */
    GEMU_STM32_REQUESTS = 5,
    GEMU_STM32_FLASH = 0x08000000,
};

typedef enum gemu_stm32_bus {
    GEMU_STM32_UNGATED,
    GEMU_STM32_AHB1,
    GEMU_STM32_AHB2,
    GEMU_STM32_APB1,
    GEMU_STM32_APB2,
    GEMU_STM32_BUSES
} gemu_stm32_bus;

typedef struct gemu_stm32_row {
    const char *name;
    uint32_t address;
    const struct gemu_stm32_kind *kind;
    gemu_stm32_bus bus; /* in whose enable and reset registers it has `bit` */
    uint8_t bit;
    uint8_t irqs[GEMU_STM32_LINES]; /* in the kind's order; a 0 repeats the first */
    /* To send, then to receive; for a timer, the update and then its channels. Each is
     * "CONTROLLER.STREAM.CHANNEL ...", or on an F1 "CONTROLLER.CHANNEL". */
    const char *requests[GEMU_STM32_REQUESTS];
    /* For each role, its pins. On an F1 they are in the order of the values of the field `remap` of
     * AFIO_MAPR. On an F4 they have the alternate `function`, or the one after a colon. */
    const char *pins[GEMU_STM32_ROLES];
    uint32_t remap;
    uint8_t function;
    uint8_t variant; /* the kind's to interpret */
    uint32_t size;   /* 0 for 1 KB */
} gemu_stm32_row;

typedef struct gemu_stm32_series {
    bool is_f1; /* its clock tree, ports, DMA and ADC have an older layout, and its core no FPU */
    uint32_t internal_hertz;
    unsigned flash_line; /* bytes */
    uint32_t flash_size_address;
    const gemu_stm32_row *rows;
    size_t row_count;
} gemu_stm32_series;

typedef struct gemu_stm32_part {
    const char *name; /* how its names begin; an x stands for any package */
    const gemu_stm32_series *series;
    uint32_t flash_kilobytes, ram_kilobytes, coupled_kilobytes;
    uint32_t most_megahertz;
    uint32_t device_id;
    const char *lacks; /* of the series' units, each followed by a space */
} gemu_stm32_part;

/* NULL if there is none, and the error lists them. */
const gemu_stm32_part *gemu_stm32_part_named(const char *name, gemu_error *error);
bool gemu_stm32_part_has(const gemu_stm32_part *part, const char *unit);

#endif
