/* The pins' waveforms. */
#include <stdlib.h>

#include "frontend/window/panes/plot.h"

static bool same_state(const gemu_column *a, const gemu_column *b, gemu_pins pins)
{
    return a->known == b->known && ((a->driven ^ b->driven) & pins) == 0 &&
           ((a->level ^ b->level) & a->driven & pins) == 0;
}

/* Columns from `first` on in which the pins rest, or in every one of which they change. */
static int run_length(const gemu_column *columns, int first, int count, gemu_pins pins)
{
    const bool changing = (columns[first].changed & pins) != 0;
    int end = first + 1;
    while (end < count && ((columns[end].changed & pins) != 0) == changing &&
           (changing || same_state(&columns[first], &columns[end], pins))) {
        end++;
    }
    return end - first;
}

static void draw_level(const gemu_canvas *canvas, gemu_rect box, bool high, gemu_ink ink)
{
    const int stroke = gemu_stroke(canvas);
    if (high) {
        gemu_tint(canvas, box, ink, 28);
    }
    gemu_fill(canvas, high ? gemu_cut_top(&box, stroke) : gemu_cut_bottom(&box, stroke), ink);
}

static void draw_value(const gemu_canvas *canvas, gemu_rect box, const gemu_column *state,
                       gemu_pins pins, gemu_ink ink)
{
    char text[4] = "??";
    if (pins == GEMU_PINS_NIBBLE && (state->driven & pins) == pins) {
        snprintf(text, sizeof text, "%X", (unsigned)(state->level & pins) >> 4);
    } else if ((state->driven & GEMU_PINS_DATA) == GEMU_PINS_DATA) {
        snprintf(text, sizeof text, "%02X", (unsigned)(state->level & GEMU_PINS_DATA));
    } else if ((state->driven & GEMU_PINS_DATA) == GEMU_PINS_NIBBLE) {
        snprintf(text, sizeof text, "%X?", (unsigned)(state->level & GEMU_PINS_NIBBLE) >> 4);
    }
    gemu_rect inside = box;
    gemu_fill(canvas, gemu_cut_top(&inside, gemu_stroke(canvas)), ink);
    gemu_fill(canvas, gemu_cut_bottom(&inside, gemu_stroke(canvas)), ink);
    if (box.width > 2 * canvas->cell.width + 1) {
        const int lacking = gemu_max(canvas->cell.height - box.height + 1, 0) / 2;
        gemu_write_centred(canvas, gemu_rect_inset(box, 0, -lacking), GEMU_INK_TEXT, text);
    }
}

static void draw_run(const gemu_canvas *canvas, gemu_rect box, const gemu_column *state,
                     gemu_pins pins, gemu_ink ink)
{
    const int stroke = gemu_stroke(canvas);
    if ((state->changed & pins) != 0) {
        box.width = gemu_max(box.width, stroke);
        gemu_tint(canvas, box, ink, box.width > 2 * stroke ? 150 : 255);
    } else if ((state->driven & pins) == 0) {
        gemu_fill(canvas, (gemu_rect){box.x, box.y + box.height / 2, box.width, stroke},
                  GEMU_INK_WARNING);
    } else if (gemu_is_several(pins)) {
        draw_value(canvas, box, state, pins, ink);
    } else {
        draw_level(canvas, box, (state->level & pins) != 0, ink);
    }
}

static void draw_lane(const gemu_canvas *canvas, const gemu_plot_lane *lane,
                      const gemu_column *columns, gemu_ink ink)
{
    const int margin = lane->rect.height / (gemu_is_several(lane->pins) ? 9 : 5);
    gemu_rect rest = gemu_rect_inset(lane->rect, 0, gemu_max(margin, 1));
    for (int first = 0; first < lane->rect.width;) {
        const int length = run_length(columns, first, lane->rect.width, lane->pins);
        const gemu_rect box = gemu_cut_left(&rest, length);
        if (columns[first].known) {
            draw_run(canvas, box, &columns[first], lane->pins, ink);
        }
        first += length;
    }
}

/* On I2C a line that is let go is high. */
static void pull_up(gemu_column *columns, int count)
{
    const gemu_pins lines = GEMU_PIN_SCL | GEMU_PIN_SDA;
    for (int i = 0; i < count; i++) {
        columns[i].level |= lines & ~columns[i].driven;
        columns[i].driven |= lines;
    }
}

void gemu_draw_lanes(const gemu_canvas *canvas, const gemu_plot *plot, gemu_history *history)
{
    gemu_column *columns = calloc((size_t)plot->area.width, sizeof *columns);
    if (columns == NULL) {
        return;
    }
    gemu_waveform_columns(history, plot->span, columns, plot->area.width);
    if (history->machine.settings.bus == GEMU_BUS_I2C) {
        pull_up(columns, plot->area.width);
    }
    for (int i = 0; i < plot->lane_count; i++) {
        const bool is_data = (plot->lanes[i].pins & (GEMU_PINS_DATA | GEMU_PIN_SDA)) != 0;
        draw_lane(canvas, &plot->lanes[i], columns, is_data ? GEMU_INK_ACCENT : GEMU_INK_GOOD);
    }
    free(columns);
}
