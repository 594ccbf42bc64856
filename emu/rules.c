#include "emu/rules.h"

#include <fnmatch.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "emu/spelling.h"

#define LATCHED_ANYWAY                                                                             \
    " The model latches what the pins held at the edge, so the picture shows what the firmware "   \
    "meant; a real chip may not."

const gemu_rule_info gemu_rules[GEMU_RULE_COUNT] = {
    [GEMU_RULE_CYCLE] = {"timing.cycle", GEMU_ERROR, "The strobe's or clock's period is short",
                         "The period has a limit of its own, often longer than the high and low "
                         "times together." LATCHED_ANYWAY,
                         "Lower the clock rate, or add a delay to each bus cycle."},
    [GEMU_RULE_HIGH_WIDTH] = {"timing.high-width", GEMU_ERROR,
                              "The strobe's or clock's high time is short",
                              "Code that sets a pin and clears it at once works until the CPU "
                              "clock or the optimiser gets faster." LATCHED_ANYWAY,
                              "Add a delay between raising the pin and lowering it."},
    [GEMU_RULE_LOW_WIDTH] = {"timing.low-width", GEMU_ERROR,
                             "The strobe's or clock's low time is short",
                             "On 8080 this is the active pulse; on the other buses, the gap "
                             "between pulses." LATCHED_ANYWAY,
                             "Add a delay between lowering the pin and raising it."},
    [GEMU_RULE_ADDRESS_SETUP] =
        {"timing.address-setup", GEMU_ERROR,
         "D/C, R/W or a KS0108 select changes too soon before the strobe; on SPI, D/C before the "
         "eighth rising edge",
         "The chip decodes these pins as the pulse begins, so it can take a command for data or a "
         "read for a write. A change in the first half of the pulse counts as a negative setup "
         "time." LATCHED_ANYWAY,
         "Set these pins first, then the data, then wait, then strobe."},
    [GEMU_RULE_ADDRESS_HOLD] =
        {"timing.address-hold", GEMU_ERROR,
         "D/C, R/W or a KS0108 select changes too soon after the strobe; on SPI, D/C after the "
         "eighth rising edge",
         "The usual causes are one port write that moves the strobe and these pins together, and "
         "switching D/C while an SPI unit is still sending. A change in the second half of the "
         "pulse counts as a negative hold time." LATCHED_ANYWAY,
         "End the pulse in a write of its own. On SPI, wait until the unit is idle, not just until "
         "its buffer is empty."},
    [GEMU_RULE_DATA_SETUP] =
        {"timing.data-setup", GEMU_ERROR, "Written data changes too soon before the latching edge",
         "The chip may latch the old value of any bit that changed late." LATCHED_ANYWAY,
         "Put the data on the bus earlier, or delay the edge. On SPI, use mode 0 or 3."},
    [GEMU_RULE_DATA_HOLD] =
        {"timing.data-hold", GEMU_ERROR, "Written data changes too soon after the latching edge",
         "The chip may latch the new value of any bit that changed early." LATCHED_ANYWAY,
         "Move the strobe and the data in separate writes. On SPI, use mode 0 or 3."},
    [GEMU_RULE_SELECT_SETUP] =
        {"timing.select-setup", GEMU_ERROR,
         "SPI: the first rising clock edge comes too soon after select",
         "The chip may miss the first bit, which shifts every byte until the next select.",
         "Wait between selecting the chip and starting the transfer."},
    [GEMU_RULE_SELECT_HOLD] =
        {"timing.select-hold", GEMU_ERROR,
         "SPI: deselect comes too soon after the last rising clock edge",
         "The chip may discard the last byte.",
         "Wait until the SPI unit is idle, and a little longer, before deselecting."},
    [GEMU_RULE_SELECT_IDLE] =
        {"timing.select-idle", GEMU_ERROR,
         "SPI: select comes too soon after a deselect or another device's clock",
         "The chip may not clear its bit counter, or may count the other device's edge.",
         "Wait before selecting the chip again."},
    [GEMU_RULE_START_HOLD] = {"timing.start-hold", GEMU_ERROR,
                              "I2C: SCL falls too soon after a START",
                              "The chip may miss the START, and with it the whole transfer.",
                              "Wait between lowering SDA and lowering SCL, or lower the bus rate."},
    [GEMU_RULE_START_SETUP] = {"timing.start-setup", GEMU_ERROR,
                               "I2C: a repeated START comes too soon after SCL rises",
                               "The chip may take the START for a data bit.",
                               "Wait between raising SCL and lowering SDA, or lower the bus rate."},
    [GEMU_RULE_STOP_SETUP] = {"timing.stop-setup", GEMU_ERROR,
                              "I2C: a STOP comes too soon after SCL rises",
                              "The chip may take the STOP for a data bit.",
                              "Wait between raising SCL and raising SDA, or lower the bus rate."},
    [GEMU_RULE_BUS_FREE] = {"timing.bus-free", GEMU_ERROR,
                            "I2C: a START comes too soon after a STOP",
                            "The chip may not be listening yet.", "Wait between transfers."},
    [GEMU_RULE_RESET_WIDTH] = {"timing.reset-width", GEMU_ERROR, "The reset pulse is short",
                               "The chip may be left partly reset. The model resets it whole.",
                               "Hold the reset pin low for longer."},
    [GEMU_RULE_RESET_RECOVERY] = {"timing.reset-recovery", GEMU_ERROR,
                                  "A write comes too soon after the reset pulse",
                                  "The chip goes on resetting for a moment after the pin rises, "
                                  "and may drop the write. The model takes it.",
                                  "Wait between releasing reset and the first command."},
    [GEMU_RULE_START_UP] =
        {"timing.start-up", GEMU_WARNING,
         "A character controller's wait after power-up, or inside its start-up, is short, or E is "
         "left high before it",
         "The chip resets itself and ignores the bus meanwhile. How long that takes depends on how "
         "the supply rises, which no capture shows, so the model takes the byte.",
         "Keep the waits of the datasheet's start-up chart."},
    [GEMU_RULE_READ_SAMPLE] =
        {"timing.read-sample", GEMU_ERROR,
         "Live only: the host samples before the data is valid, or after it is released",
         "The chip's answer is only guaranteed from the access time after the pulse begins until "
         "the hold time after it ends. A busy flag sampled too early can read as ready. A capture "
         "cannot show when the host sampled.",
         "Begin the pulse, wait out the access time, read the port, and only then end the pulse."},
    [GEMU_RULE_READ_DELAY] =
        {"timing.read-delay", GEMU_WARNING,
         "The captured answer to a read settles later than the module promises",
         "This is the module's timing, not the firmware's. Long wires or series resistors slow the "
         "answer, and a host that is late to release the bus hides it.",
         "Make the data pins inputs before the pulse, check the wiring, and sample later."},
    [GEMU_RULE_READ_HOLD] =
        {"timing.read-hold", GEMU_WARNING,
         "The captured answer to a read ends sooner than the module promises",
         "Either the module lets go early, or the host drives the bus again at once.",
         "Wait before making the data pins outputs, and sample before the pulse ends."},
    [GEMU_RULE_READ_RELEASE] =
        {"timing.read-release", GEMU_WARNING,
         "The bus floats again later after a read than the module promises",
         "Only a simulation shows a floating bus, so this points at its model of the display.",
         "Release the bus sooner in that model."},
    [GEMU_RULE_MARGINAL] =
        {"timing.marginal", GEMU_WARNING,
         "An interval meets the enforced limit, but not a stricter figure that is disputed or "
         "commonly ignored",
         "Some datasheets contradict themselves, or ask for more than the bus's standard does. "
         "Such figures warn and do not fail.",
         "Meet the stricter figure if it costs little; otherwise waive this rule."},
    [GEMU_RULE_NOT_CHECKED] = {"timing.not-checked", GEMU_NOTE,
                               "The capture holds decoded bytes, or samples with no rate",
                               "Its edges have no real times, so no timing limit is judged.",
                               "Export the raw channels, or give the rate with --sample-rate."},
    [GEMU_RULE_BUSY] =
        {"busy", GEMU_ERROR, "An access latches within the shortest busy time of the one before",
         "A KS0108 is busy for one to three of its own clocks after each access, far longer than "
         "an E cycle. The chip drops the access. A ready status in between clears the suspicion.",
         "Poll the busy flag before each access, or wait out the longest busy time."},
    [GEMU_RULE_BUSY_POSSIBLE] =
        {"busy.possible", GEMU_WARNING,
         "An access latches within the longest busy time, with no ready status seen between",
         "Whether it is lost depends on the phase of the chip's clock, so bytes go missing now and "
         "then. The model takes it.",
         "Poll the busy flag, or wait longer. If the module's clock is known to be faster, give "
         "clock_hz in a module file."},
    [GEMU_RULE_RESET_ACCESS] =
        {"reset.access", GEMU_ERROR, "A write arrives during reset, and something is lost by it",
         "The chip drops it, so the initialisation is lost in part or whole. A stray byte is no "
         "fault if a set-up follows that makes it good.",
         "Release the reset pin before the first command. If the pin is high on the board, check "
         "its --pin."},
    [GEMU_RULE_READ_MISMATCH] =
        {"read.mismatch", GEMU_ERROR,
         "The captured answer to a read differs from what the model knows it must be",
         "The real chip holds something else than it was sent: it lost an access, a data line is "
         "faulty, or it is another chip. Unknown and undriven bits are not compared.",
         "Mend any earlier finding first. Then check the data lines, and that the host releases "
         "the bus for reads."},
    [GEMU_RULE_READ_NO_DUMMY] = {"read.no-dummy", GEMU_WARNING,
                                 "The only read after an address change is the dummy one",
                                 "A read returns what the previous read fetched, so the first one "
                                 "after an address change is stale.",
                                 "Read twice and keep the second byte."},
    [GEMU_RULE_UNDRIVEN] = {"bus.undriven", GEMU_ERROR,
                            "A pin is x or z when a selected chip latches it",
                            "A floating input can read as either level. The model takes the level "
                            "that the pin last had, or the one at which boards tie it.",
                            "Make the pin an output before using the bus. If the board ties it, "
                            "say so with --pin PIN=low or high."},
    [GEMU_RULE_CONTENTION] =
        {"bus.contention", GEMU_ERROR,
         "Two drivers are on the bus: two chips read at once or, live, the host and a chip",
         "The outputs fight, and bits on which they differ are undefined.",
         "Select one chip for reads, and make the host's data pins inputs before the pulse."},
    [GEMU_RULE_PARTIAL_BYTE] =
        {"bus.partial-byte", GEMU_WARNING, "Deselect, START or STOP cuts a byte short",
         "The chip discards the bits. The causes are deselecting while the last byte is still "
         "being sent, stray clock edges, and an analyzer that missed pulses.",
         "Wait for the end of the byte, and change the clock's idle level only while the chip is "
         "deselected."},
    [GEMU_RULE_SPI_SYNC] =
        {"spi.sync", GEMU_WARNING, "Bits on the ST7920's serial bus do not fit its frames",
         "A frame is a sync byte, and then each byte as two nibbles that are padded with zeros. "
         "The chip ignores bits outside a frame.",
         "Send F8h or FAh first, and then each byte as (byte & F0h) and (byte << 4)."},
    [GEMU_RULE_SPI_SHARED] = {"spi.shared-bus", GEMU_WARNING,
                              "The ST7920's serial clock runs while the chip is deselected",
                              "Its datasheet forbids that, and traffic for an SD card on the same "
                              "lines is known to corrupt the picture. The model ignores it.",
                              "Give the display a clock and a data pin of its own."},
    [GEMU_RULE_CONTROL_BYTE] =
        {"i2c.control-byte", GEMU_WARNING, "A control byte has reserved bits set",
         "The first byte after the address says whether commands or data follow. A driver that "
         "leaves it out loses its first byte to that job.",
         "Send 00h before commands and 40h before data, or 80h and C0h before single bytes."},
    [GEMU_RULE_NO_ACK] =
        {"i2c.no-ack", GEMU_WARNING,
         "The capture shows no acknowledge where the module would give one",
         "The display is absent, unpowered or at another address, or its acknowledge output is not "
         "wired, as on some SSD1306 boards. The model takes the bytes.",
         "Check the address and the supply. On a board that cannot acknowledge, waive this rule."},
    [GEMU_RULE_I2C_FILTERED] =
        {"i2c.filtered", GEMU_NOTE,
         "A captured I2C line has a spike, or SDA moves just before SCL falls",
         "The I2C specification (UM10204) has inputs ignore pulses under 50 ns, and hold SDA for "
         "300 ns to bridge the fall of SCL. An analyzer does neither, so its capture is filtered "
         "first. The host itself must hold SDA until SCL is low.",
         "Nothing, if the analyzer's leads or a slow edge explain it. In a simulation, lower SCL "
         "before changing SDA."},
    [GEMU_RULE_COMMAND_UNKNOWN] =
        {"command.unknown", GEMU_WARNING, "An opcode is undefined, reserved or for factory tests",
         "The model ignores it, and takes any bytes meant as its arguments for commands. If a "
         "sibling chip has the opcode, the finding names it.",
         "Use the driver for this controller, or name the right module with -m."},
    [GEMU_RULE_COMMAND_ARGUMENT] =
        {"command.argument", GEMU_WARNING,
         "An argument or address is out of range, has unused bits set, or never arrives",
         "The chip keeps only the bits of the field, which is often not what the firmware meant.",
         "Send a value in range, with D/C low like its command."},
    [GEMU_RULE_COMMAND_SEQUENCE] =
        {"command.sequence", GEMU_WARNING,
         "A command comes in a state in which the datasheet forbids it",
         "The datasheet does not say what happens then. The model obeys the command.",
         "Reorder the commands as the finding says."},
    [GEMU_RULE_COMMAND_COMBINED] =
        {"command.combined", GEMU_NOTE,
         "One command makes two changes that the datasheet wants made apart",
         "An ST7920's function set should not change RE together with DL or G. u8g2 does so and "
         "sends the byte twice, and the model applies all its bits at once.",
         "Make each change in a command of its own."},
    [GEMU_RULE_RAM_OVERRUN] = {"ram.overrun", GEMU_WARNING,
                               "Data is written past the last column of a chip that does not wrap",
                               "Drivers for chips that move on to the next page send the whole "
                               "screen in one run; this chip needs an address for each page.",
                               "Set the page and the column before each page of data."},
    [GEMU_RULE_RAM_OFF_GLASS] =
        {"ram.off-glass", GEMU_WARNING,
         "Lit data lands outside the glass while visible columns are never written",
         "The chip has more columns than the glass, and which of them show depends on the segment "
         "flip. On a character module, the glass is blank and all text lies beside it, or text "
         "went to CGRAM.",
         "Add the module's column offset to each column address, or set the address of a row."},
    [GEMU_RULE_RAM_UNWRITTEN] =
        {"ram.unwritten", GEMU_WARNING,
         "At the end, the display is on and shows RAM not written since the reset or "
         "initialisation",
         "Reset does not clear RAM, so those dots show noise after power-up. What was written "
         "before a reset counts on chips that keep it, and a capture that ends in its first frame "
         "is no fault.",
         "Clear all visible RAM before switching the display on."},
    [GEMU_RULE_SCROLL_RAM_ACCESS] =
        {"scroll.ram-access", GEMU_WARNING, "RAM is accessed while hardware scrolling runs",
         "Scrolling moves the RAM's contents, so the data may land anywhere.",
         "Stop scrolling (2Eh), draw, and start it again."},
    [GEMU_RULE_POWER_SUPPLY] =
        {"power.supply", GEMU_ERROR, "The supply is outside the module's range",
         "None of the module's limits is guaranteed there. The supply is what --vdd gives; a "
         "module whose file has no vdd_range is not judged.",
         "Change the supply. If the board has a regulator, give its output as --vdd."},
    [GEMU_RULE_POWER_VOLTAGE] =
        {"power.voltage", GEMU_WARNING,
         "The display is left on with its pump off, or with a drive voltage far from the module's",
         "The RAM holds the right picture, but the glass is blank or black.",
         "Send the settings that the finding names. If the board makes the voltage, set "
         "external_supply in a module file."},
    [GEMU_RULE_DISPLAY_OFF] =
        {"power.display-off", GEMU_NOTE, "Data was written, but the display is off at the end",
         "The picture is blank although RAM is not. After a power-down sequence that is as it "
         "should be.",
         "Send the display-on command that the finding names, or look at an earlier moment with "
         "--until."},
    [GEMU_RULE_POWER_NOT_CHECKED] =
        {"power.not-checked", GEMU_NOTE,
         "The firmware programs a drive voltage, and the module does not say what its glass needs",
         "The finding gives the voltage. Too low a one leaves the glass blank, and too high a one "
         "black, whatever RAM holds.",
         "Try other contrast settings, or give drive_volts in a module file to have it judged."},
    [GEMU_RULE_SPI_MODE] =
        {"spi.mode", GEMU_ERROR,
         "The data moves with the sampling edge: SPI mode 1 or 2, where 0 or 3 is needed",
         "The chip samples as the clock rises. In modes 1 and 2 the host changes the data at that "
         "edge, so the chip takes the bit before, or either one.",
         "Set the SPI unit to mode 0 (CPOL 0, CPHA 0) or mode 3."},
    [GEMU_RULE_SPI_BIT_ORDER] = {"spi.bit-order", GEMU_ERROR,
                                 "The bytes are the chip's when read least significant bit first",
                                 "The chip takes the most significant bit first, so every command "
                                 "and every column arrives mirrored.",
                                 "Set the SPI unit to send the most significant bit first."},
    [GEMU_RULE_SPI_FRAME_SIZE] =
        {"spi.frame-size", GEMU_ERROR,
         "The bytes are the chip's when another number of clocks is taken for each",
         "An SPI unit that is left at 16 bits pads every byte with a second one. A driver for "
         "three wires sends 9 bits, and one for four wires 8.",
         "Set the SPI unit's frame to the bus's: 8 bits, or 9 on three wires."},
    [GEMU_RULE_SPI_BIT_SLIP] =
        {"spi.bit-slip", GEMU_ERROR,
         "A stray or lost clock shifts every later byte, and no deselect realigns them",
         "With its select held active, the chip finds the start of a byte only by counting clocks. "
         "Setting up the SPI unit often makes one edge too many.",
         "Set up the SPI unit before the reset pulse, or deselect the chip between transfers."},
    [GEMU_RULE_NIBBLE_SLIP] =
        {"bus.nibble-slip", GEMU_ERROR,
         "On a 4-bit bus, the host and the chip disagree on where a byte begins",
         "Nothing marks which nibble is which, so one lost or extra pulse of E garbles all that "
         "follows. So does a start-up that leaves the chip in 8-bit mode.",
         "Start up with single pulses of 3, 3, 3 and 2, and then send two pulses for every access, "
         "status reads too."},
    [GEMU_RULE_BUS_DC] =
        {"bus.dc", GEMU_ERROR, "D/C is stuck or inverted, or moves while a byte is still going out",
         "The chip takes commands for dots and dots for commands. Many SPI units report an empty "
         "buffer a whole byte before the last clock.",
         "Drive D/C low for commands and high for data, and change it only once the bus is idle."},
    [GEMU_RULE_BUS_SELECT] = {"bus.select", GEMU_ERROR,
                              "A select has the wrong polarity, in the firmware or in the mapping",
                              "The chip ignores what is meant for it, or takes what is meant for "
                              "its neighbour. Modules with the same controller differ in this.",
                              "Invert the select in the firmware. If the board inverts it, or the "
                              "module wants the other level, say so with --pin CS=!CHANNEL."},
    [GEMU_RULE_BUS_STRAP] =
        {"bus.strap", GEMU_ERROR, "A captured strap pin chooses another bus than the host drives",
         "P/S, PSB and C86 tell the chip which bus to listen to. It is taken to receive nothing of "
         "another one.",
         "Tie the pin to its other level; many boards have a solder jumper for it. If the channel "
         "is not that pin, say how the pin is tied, as with --pin PSB=low."},
    [GEMU_RULE_BUS_DATA_ORDER] =
        {"bus.data-order", GEMU_ERROR, "The data lines are reversed or swapped",
         "Either the board or the probes have them in another order than the firmware.",
         "Wire DB0 to the port's lowest bit. If only the probes are out of order, say so with "
         "--pin."},
    [GEMU_RULE_BUS_GARBLED] =
        {"bus.garbled", GEMU_ERROR,
         "The traffic is mostly not this chip's, and no other cause was found",
         "It may be another chip's, which the finding then names, or the pins may be mapped to the "
         "wrong channels.",
         "Check that the driver and -m are for the chip on the module, and check the mapping with "
         "`glcdemu identify`."},
    [GEMU_RULE_I2C_ADDRESS] =
        {"i2c.address", GEMU_ERROR,
         "The display was never reached: a shifted address, the other strap, or a host that gives "
         "up for want of an acknowledge",
         "Some I2C libraries take the 7-bit address (3Ch) and others the byte with R/W in it "
         "(78h). A jumper on the module chooses between two addresses.",
         "Pass the address in the form that the library wants, and check the jumper. --address "
         "says where the display is."},
    [GEMU_RULE_I2C_FRAMING] =
        {"i2c.framing", GEMU_ERROR, "Control bytes and their payload are in different transfers",
         "The first byte after each address is a control byte, so a command or a column that comes "
         "there is lost.",
         "Send the control byte and its payload between one START and one STOP."},
    [GEMU_RULE_I2C_CUT_SHORT] =
        {"i2c.cut-short", GEMU_WARNING,
         "Transfers end at a host library's buffer size, and the rest is missing",
         "Arduino's Wire drops whatever is written beyond its buffer, which is 32 bytes on an AVR, "
         "and still reports success.",
         "Split the data into transfers that fit, each with its own control byte."},
    [GEMU_RULE_COMMANDS_AS_DATA] =
        {"ram.commands-as-data", GEMU_WARNING,
         "Whole commands were sent as data, and displaced the picture",
         "They are stored as dots instead of being carried out.",
         "Send commands with D/C low, or on I2C behind the control byte 00h."},
    [GEMU_RULE_FRAME_OFFSET] = {"ram.frame-offset", GEMU_WARNING,
                                "A whole frame starts at a leftover address and wraps",
                                "The address stays where the last write left it, so the picture is "
                                "shifted, and its end comes out at its start.",
                                "Set the page and the column before each frame."},
    [GEMU_RULE_MODULE_SETTING] =
        {"module.setting", GEMU_WARNING,
         "Multiplex, COM layout, bias or ratio contradicts the module, or was never set",
         "The initialisation is for another glass. Rows are missing or interleaved, or the "
         "contrast is far off.",
         "Send the bytes that the finding names."},
    [GEMU_RULE_RESET_MISSING] =
        {"reset.missing", GEMU_WARNING,
         "Power-up was seen, the chip needs a reset pulse, and its wired pin gave none",
         "Without one the registers may start in any state, so the display works on some power-ups "
         "and not on others.",
         "Hold the reset pin low once the supply is up, and raise it before the first command."},
    [GEMU_RULE_SETUP_LOST] =
        {"reset.setup-lost", GEMU_WARNING,
         "A later reset undid the set-up, and drawing went on without it",
         "Two displays that share a reset line do this: the second one's driver resets both.",
         "Reset once, before setting up any of them, or set this one up again."},
    [GEMU_RULE_ENDLESS_POLL] =
        {"busy.endless-poll", GEMU_WARNING, "The host goes on polling a chip that is ready",
         "The firmware does not see the answer: it tests the wrong bit, reads the wrong register, "
         "or reads outside the pulse.",
         "Read the port's input register while the strobe is active, and test the busy bit alone."},
    [GEMU_RULE_FLICKER] =
        {"display.flicker", GEMU_NOTE,
         "The same dots are erased and redrawn, or the display is set up again, frame after frame",
         "The glass shows each step, so the picture blinks.",
         "Draw each frame over the last without clearing it, and set the display up once."},
    [GEMU_RULE_BACKLIGHT] = {"display.backlight", GEMU_NOTE,
                             "A backpack's backlight is off at the end",
                             "One output of the PCF8574 switches it, so every byte sets it anew. "
                             "Blue glass is hard to read without it.",
                             "Keep the backlight's bit on in every byte."},
    [GEMU_RULE_STAND_IN] =
        {"display.stand-in", GEMU_NOTE,
         "The picture holds Chinese characters, which are not drawn from the chip's own ROM",
         "They come from an installed font, or are boxes if there is none. The report's text is "
         "right either way.",
         "Compare such screens as text, not as dots."},
    [GEMU_RULE_FIRMWARE_CRASH] =
        {"firmware.crash", GEMU_ERROR,
         "The firmware runs an invalid opcode, or jumps outside its program",
         "The simulation stops there, so whatever the firmware would have "
         "sent later is not checked.",
         "Check that the firmware was built for this MCU, and look up the "
         "address that the finding gives."},
    [GEMU_RULE_LOST_BYTE] = {"firmware.lost-byte", GEMU_ERROR,
                             "A byte is written to a serial unit that cannot yet take it",
                             "The unit drops it, so the display never sees it.",
                             "Wait for the unit's flag before each byte."},
    [GEMU_RULE_STRAY_ACCESS] =
        {"firmware.stray-access", GEMU_WARNING,
         "The firmware reads or writes outside its memory, and the core survives that",
         "An AVR has no bus fault, so the program goes on with a value that means nothing.",
         "Look for a wild pointer or an index out of range."},
    [GEMU_RULE_UNMODELLED] =
        {"firmware.unmodelled", GEMU_WARNING,
         "The firmware relies on a unit or a mode that is not simulated",
         "What the firmware does after that may differ from what it does on a board.",
         "Nothing in the firmware. Check on a board whatever depends on the unit that the finding "
         "names."},
    [GEMU_RULE_SPEED_DEPENDENT] =
        {"firmware.speed-dependent", GEMU_WARNING,
         "The findings differ between the fastest and the slowest timing that the core can have",
         "A Cortex-M's instructions take a range of cycles, by the flash's wait states and the "
         "pipeline. The firmware is right at one end of that range and wrong at the other, so a "
         "board may show either, and another compiler or clock may change which.",
         "Wait for a flag or a timer, and not for a count of instructions."},
    [GEMU_RULE_FLOATING_INPUT] = {"firmware.floating-input", GEMU_NOTE,
                                  "The firmware reads a pin that nothing holds",
                                  "On the board, a button or a resistor probably holds it.",
                                  "Say what holds it with --input."},
    [GEMU_RULE_UNDERSAMPLED] =
        {"capture.undersampled", GEMU_WARNING,
         "A clock or strobe is sampled too slowly, so pulses may be missing",
         "A pulse that falls between two samples leaves no trace, and every bit after it slips. "
         "The signs are phases of one sample, SPI data that outruns its clock while selects end "
         "inside bytes, or I2C transfers that are mostly no whole number of bytes.",
         "Capture again at the rate that the finding names, with fewer channels if need be."},
    [GEMU_RULE_NO_TRAFFIC] =
        {"capture.no-traffic", GEMU_ERROR, "Nothing reached the controller",
         "A wrong pin mapping, select polarity or I2C address must never pass for a clean run.",
         "Check --pin, --bus and --address, or let `glcdemu identify` work them out."},
    [GEMU_RULE_NOTHING_JUDGED] = {"capture.nothing-judged", GEMU_WARNING,
                                  "All traffic lies before --from",
                                  "It was replayed for the picture, but none of it was checked.",
                                  "Give an earlier --from."},
    [GEMU_RULE_CHATTER] =
        {"capture.chatter", GEMU_NOTE,
         "Before any real traffic, reset or most pins at once spike four times or more",
         "While a supply crosses the analyzer's threshold, every channel flickers. A spike lasts "
         "under 100 ns, or one sample. Nothing before the last one is judged, and the chips count "
         "as unknown after it.",
         "Nothing, if the board was powering up then."},
    [GEMU_RULE_GAP] = {"capture.gap", GEMU_NOTE, "A VCD leaves out some time with $dumpoff",
                       "What was sent meanwhile is not judged, and is missing from the picture. "
                       "Afterwards registers and RAM keep their values but count as unknown.",
                       "Dump the whole simulation, or stop at the gap with --until."},
    [GEMU_RULE_MID_STREAM] =
        {"capture.mid-stream", GEMU_NOTE, "The capture shows no reset or initialisation",
         "Registers that it never sets are unknown. No rule fires on them, and they draw as the "
         "module's working values.",
         "Start the capture before the firmware starts, to check its initialisation too."},
    [GEMU_RULE_PIN_ASSUMED] =
        {"capture.pin-assumed", GEMU_NOTE, "A control pin was not captured",
         "It rests as boards tie it: select active, R/W low; /RD, reset and DISP high.",
         "If the firmware drives it, capture it and map it with --pin. If the board ties it, --pin "
         "PIN=low or high says so."},
    [GEMU_RULE_GUESSED] = {"capture.guessed", GEMU_NOTE,
                           "The file leaves something out that had to be guessed",
                           "Some exports of decoded bytes do not say where one transfer ends and "
                           "the next begins, and a gzip file may have other bytes after its end.",
                           "Export the raw channels instead."},
};

const char *gemu_severity_name(gemu_severity severity)
{
    static const char *const names[] = {"note", "warning", "error"};
    return names[severity];
}

bool gemu_rule_named(const char *name, gemu_rule *rule, gemu_error *error)
{
    gemu_suggestion suggestion = {.typed = name};
    for (*rule = 0; *rule < GEMU_RULE_COUNT; ++*rule) {
        if (strcasecmp(name, gemu_rules[*rule].name) == 0) {
            return true;
        }
        gemu_suggestion_offer(&suggestion, gemu_rules[*rule].name);
    }
    gemu_error_set(error, "there is no rule \"%s\"", name);
    if (!gemu_suggestion_tell(&suggestion, error)) {
        gemu_error_append(error, "; `glcdemu explain` lists them");
    }
    return false;
}

bool gemu_rule_matches(gemu_rule rule, const char *patterns)
{
    for (size_t length = 0; *patterns != '\0'; patterns += length + (patterns[length] == ' ')) {
        char pattern[64];
        length = strcspn(patterns, " ");
        snprintf(pattern, sizeof pattern, "%.*s", (int)length, patterns);
        if (fnmatch(pattern, gemu_rules[rule].name, FNM_CASEFOLD) == 0) {
            return true;
        }
    }
    return false;
}

bool gemu_rules_named(const char *pattern, bool named[GEMU_RULE_COUNT], gemu_error *error)
{
    bool any = false;
    for (gemu_rule rule = 0; rule < GEMU_RULE_COUNT; rule++) {
        if (fnmatch(pattern, gemu_rules[rule].name, FNM_CASEFOLD) == 0) {
            named[rule] = any = true;
        }
    }
    return any || gemu_rule_named(pattern, &(gemu_rule){0}, error);
}
