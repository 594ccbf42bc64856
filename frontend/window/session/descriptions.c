#include "frontend/window/session/descriptions.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

GEMU_PRINTF(2, 3) static void add(gemu_words *words, const char *format, ...)
{
    const size_t used = strlen(words->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(words->text + used, sizeof words->text - used, format, arguments);
    va_end(arguments);
}

static void add_instruction(gemu_words *words, const gemu_transfer *transfer)
{
    char text[sizeof words->text] = "command";
    if (transfer->instruction.length > 0) {
        gemu_instruction_describe(&transfer->instruction, text, sizeof text);
    }
    add(words, "%s%s", text, transfer->complete || transfer->dropped ? "" : "...");
}

static void add_kind(gemu_words *words, const gemu_transfer *transfer)
{
    static const char *const names[] = {
        [GEMU_TRANSFER_DATA_WRITE] = "write",    [GEMU_TRANSFER_DATA_READ] = "read",
        [GEMU_TRANSFER_STATUS_READ] = "status",  [GEMU_TRANSFER_I2C_ADDRESS] = "address",
        [GEMU_TRANSFER_I2C_CONTROL] = "control", [GEMU_TRANSFER_RESET] = "reset",
    };
    if (transfer->kind == GEMU_TRANSFER_COMMAND) {
        add_instruction(words, transfer);
    } else {
        add(words, "%s", names[transfer->kind]);
    }
}

gemu_words gemu_transfer_brief(const gemu_joint_transfer *joint, const gemu_module *module)
{
    const gemu_transfer *transfer = &joint->transfer;
    gemu_words words = {""};
    add(&words, "%s", transfer->dropped ? "dropped " : "");
    add_kind(&words, transfer);
    if (transfer->kind == GEMU_TRANSFER_DATA_WRITE && module->controller->name_address != NULL) {
        add(&words, " %s",
            transfer->address_known
                ? gemu_address_label(module, transfer->page, transfer->column).text
                : "");
    } else if (transfer->kind == GEMU_TRANSFER_DATA_WRITE && transfer->address_known) {
        add(&words, " p%u c%u", transfer->page, transfer->column);
    }
    return words;
}

static void add_chips(gemu_words *words, unsigned chips)
{
    add(words, "chip%s ", gemu_is_several(chips) ? "s" : "");
    for (; chips != 0; chips &= chips - 1) {
        add(words, "%d%s", __builtin_ctz(chips) + 1, gemu_is_several(chips) ? ", " : ": ");
    }
}

gemu_words gemu_transfer_words(const gemu_joint_transfer *joint, const gemu_module *module)
{
    const gemu_transfer *transfer = &joint->transfer;
    gemu_words words = {""};
    if (transfer->kind == GEMU_TRANSFER_RESET) {
        add(&words, "reset");
        return words;
    }
    if (module->chip_count > 1) {
        add_chips(&words, joint->chips);
    }
    add_kind(&words, transfer);
    if (transfer->kind == GEMU_TRANSFER_I2C_ADDRESS) {
        add(&words, " %02Xh, to %s", transfer->byte >> 1, transfer->byte & 1 ? "read" : "write");
    } else {
        add(&words, transfer->kind == GEMU_TRANSFER_COMMAND ? " (%02Xh)" : " %02Xh",
            transfer->byte);
    }
    if (transfer->kind == GEMU_TRANSFER_DATA_WRITE && transfer->address_known) {
        add(&words, " to %s", gemu_address_label(module, transfer->page, transfer->column).text);
    }
    add(&words, "%s", transfer->dropped ? ", dropped" : "");
    return words;
}

gemu_words gemu_cell_place(const gemu_machine *machine, gemu_cell cell)
{
    gemu_scans scans;
    gemu_machine_scan(machine, true, &scans);
    const int column = scans.chip[cell.chip].mirrored
                           ? machine->module->controller->columns - 1 - cell.segment
                           : cell.segment;
    gemu_words words = {""};
    add(&words, "chip %d, %s", cell.chip + 1,
        gemu_address_label(machine->module, cell.page, (unsigned)column).text);
    if (!cell.is_code) {
        add(&words, ", bit %u", cell.bit);
    }
    return words;
}

gemu_words gemu_cell_content(const gemu_machine *machine, gemu_cell cell)
{
    const gemu_ram *ram = &machine->chips[cell.chip].ram;
    const gemu_byte byte = ram->cell[cell.page][cell.segment];
    const gemu_time written_at = ram->written_at[cell.page][cell.segment];
    gemu_words words = {""};
    if (written_at == GEMU_LONG_AGO) {
        add(&words, "never written");
    } else {
        add(&words, "%02Xh%s, written at %s", byte.value,
            byte.known == UINT8_MAX ? "" : " (not certain)", gemu_time_label(written_at).text);
    }
    return words;
}

bool gemu_cell_of_dot(const gemu_machine *machine, unsigned x, unsigned y, gemu_cell *cell)
{
    gemu_scans scans;
    gemu_dot_source source;
    gemu_machine_scan(machine, true, &scans);
    if (!gemu_dot_locate(machine, &scans, x, y, &source) || !source.scanned) {
        return false;
    }
    *cell = (gemu_cell){source.chip, source.page, source.segment, source.bit, source.generated};
    return true;
}

bool gemu_dot_of_cell(const gemu_machine *machine, gemu_cell cell, int *x, int *y)
{
    const gemu_glass_spec *glass = &machine->module->glass;
    gemu_scans scans;
    gemu_machine_scan(machine, true, &scans);
    for (*y = 0; *y < glass->height; ++*y) {
        for (*x = 0; *x < glass->width; ++*x) {
            gemu_dot_source at;
            if (gemu_dot_locate(machine, &scans, (unsigned)*x, (unsigned)*y, &at) && at.scanned &&
                at.chip == cell.chip && at.page == cell.page && at.segment == cell.segment &&
                at.bit == cell.bit) {
                return true;
            }
        }
    }
    return false;
}

bool gemu_cell_just_written(const gemu_machine *machine, unsigned chip, gemu_cell *cell)
{
    const gemu_controller *controller = machine->module->controller;
    for (uint8_t page = 0; page < controller->pages; page++) {
        for (uint8_t segment = 0; segment < controller->columns; segment++) {
            if (machine->chips[chip].ram.written_at[page][segment] == machine->now) {
                *cell = (gemu_cell){(uint8_t)chip, page, segment, .bit = 0};
                return true;
            }
        }
    }
    return false;
}
