/* The waveform pane: its layout, ruler and cursors, and what the pointer does there. */
#include <math.h>
#include <stdlib.h>

#include "frontend/window/navigation.h"
#include "frontend/window/panes/plot.h"

enum {
    NAME_CHARACTERS = 7,
    TICK_CHARACTERS = 17,
};

static const double zoom_per_notch = 1.4;

static void add_lanes(gemu_plot *plot, gemu_pins *left, gemu_pins wanted)
{
    for (gemu_pins pins = *left & wanted; pins != 0; pins &= pins - 1) {
        plot->lanes[plot->lane_count++].pins = pins & ~(pins - 1);
    }
    *left &= ~wanted;
}

/* In the order of a datasheet's figure: reset, selects, address, strobes, data. */
static void choose_lanes(const gemu_debugger *debugger, gemu_plot *plot)
{
    const gemu_machine *machine = gemu_machine_of(debugger);
    const gemu_bus_kind bus = machine->settings.bus;
    gemu_pins left = gemu_module_pins(machine->module, bus) & ~machine->settings.assumed_pins;
    add_lanes(plot, &left, GEMU_PIN_RES | GEMU_PIN_DISP);
    add_lanes(plot, &left, machine->select_pins);
    add_lanes(plot, &left, GEMU_PIN_DC | GEMU_PIN_RW);
    add_lanes(plot, &left, ~GEMU_PINS_DATA);
    if (debugger->data_lines) {
        add_lanes(plot, &left, GEMU_PINS_DATA);
    } else if (left != 0) {
        plot->lanes[plot->lane_count++].pins = left;
    }
}

static int transfers_height(const gemu_debugger *debugger)
{
    return 2 * debugger->canvas.cell.height + 6 * gemu_stroke(&debugger->canvas);
}

int gemu_waves_height(const gemu_debugger *debugger, int available)
{
    gemu_plot plot = {0};
    choose_lanes(debugger, &plot);
    const int line = gemu_line_height(debugger);
    const int needed = gemu_pane_trim(debugger) + transfers_height(debugger) + 3 * line +
                       plot.lane_count * debugger->canvas.cell.height;
    return gemu_max(needed, available * 3 / 8);
}

static bool finding_in_view(const gemu_debugger *debugger)
{
    const gemu_player *player = gemu_player_of(debugger);
    return player->has_finding && player->finding.time >= debugger->span.from &&
           player->finding.since <= debugger->span.from + debugger->span.length;
}

static gemu_plot plot_of(const gemu_debugger *debugger, gemu_rect pane)
{
    const gemu_cell_size cell = debugger->canvas.cell;
    gemu_rect rest = gemu_pane_body(debugger, pane);
    gemu_cut_left(&rest, NAME_CHARACTERS * cell.width);
    rest.width = gemu_max(rest.width, 1);
    gemu_plot plot = {.span = debugger->span, .area = rest};
    choose_lanes(debugger, &plot);
    plot.ruler = gemu_cut_top(&rest, gemu_line_height(debugger));
    plot.transfers = gemu_cut_bottom(&rest, transfers_height(debugger));
    plot.measures = gemu_cut_bottom(&rest, finding_in_view(debugger) ? 2 * cell.height : 0);
    const int height = gemu_min(rest.height / gemu_max(plot.lane_count, 1), 3 * cell.height);
    for (int i = 0; i < plot.lane_count; i++) {
        plot.lanes[i].rect = gemu_cut_top(&rest, height);
    }
    return plot;
}

/* The smallest of 1, 2, 5, 10, 20 ... that is at least `least`. */
static gemu_time round_step(double least)
{
    gemu_time step = 1;
    for (int i = 0; (double)step < least && step < GEMU_TIME_LIMIT; i++) {
        step = i % 3 == 1 ? step / 2 * 5 : 2 * step;
    }
    return step;
}

static gemu_time tick_step(const gemu_canvas *canvas, const gemu_plot *plot)
{
    return round_step((double)plot->span.length * TICK_CHARACTERS * canvas->cell.width /
                      plot->area.width);
}

static void draw_ruler(const gemu_canvas *canvas, const gemu_plot *plot)
{
    const gemu_time step = tick_step(canvas, plot);
    const gemu_time from = plot->span.from;
    gemu_fill(canvas, plot->area, GEMU_INK_DESK);
    for (gemu_time tick = from - from % step; tick - from < plot->span.length; tick += step) {
        const int x = gemu_plot_x(plot, tick);
        gemu_fill(canvas, (gemu_rect){x, plot->area.y, gemu_stroke(canvas), plot->area.height},
                  GEMU_INK_GRID);
        const gemu_label label = gemu_time_label(tick);
        gemu_rect line = plot->ruler;
        gemu_cut_left(&line, x + canvas->cell.width / 2 - line.x);
        if (tick >= from && gemu_text_width(canvas, label.text) <= line.width) {
            gemu_write(canvas, &line, GEMU_INK_FAINT, "%s", label.text);
        }
    }
}

static void draw_names(const gemu_canvas *canvas, const gemu_plot *plot, const gemu_module *module)
{
    const int width = NAME_CHARACTERS * canvas->cell.width;
    for (int i = 0; i < plot->lane_count; i++) {
        const gemu_plot_lane *lane = &plot->lanes[i];
        gemu_rect name = {lane->rect.x - width, lane->rect.y, width - canvas->cell.width,
                          lane->rect.height};
        name = gemu_rect_inset(name, 0, -gemu_min(canvas->cell.height / 4, name.height / 4));
        gemu_write_right(canvas, &name, GEMU_INK_TEXT,
                         lane->pins == GEMU_PINS_DATA     ? "DB7-0"
                         : lane->pins == GEMU_PINS_NIBBLE ? "DB7-4"
                                                          : gemu_pin_name(module, lane->pins));
    }
}

/* The time under the pointer, or that of an edge which is near it. */
static gemu_time pointed_time(gemu_debugger *debugger, const gemu_plot *plot)
{
    const gemu_time time = gemu_plot_time(plot, debugger->pointer.x);
    gemu_time best = time;
    gemu_time reach =
        gemu_plot_time(plot, debugger->pointer.x + debugger->canvas.cell.width) - time;
    for (int direction = GEMU_BACKWARDS; direction <= GEMU_FORWARDS; direction += 2) {
        gemu_time edge = 0;
        if (gemu_find_edge(&gemu_player_of(debugger)->search, time - direction, direction, &edge) &&
            llabs(edge - time) <= reach) {
            best = edge;
            reach = llabs(edge - time);
        }
    }
    return best;
}

static void draw_cursor(const gemu_canvas *canvas, const gemu_plot *plot, gemu_time time)
{
    const int x = gemu_plot_x(plot, time);
    const int size = canvas->cell.width;
    const gemu_rect area = plot->area;
    const int y = plot->ruler.y + (plot->ruler.height - size) / 2;
    if (x < area.x) {
        gemu_arrowhead(canvas, (gemu_rect){area.x, y, size, size}, -1, GEMU_INK_CURSOR);
    } else if (x >= gemu_right(area)) {
        gemu_arrowhead(canvas, (gemu_rect){gemu_right(area) - size, y, size, size}, 1,
                       GEMU_INK_CURSOR);
    } else {
        gemu_tint(canvas, (gemu_rect){x, area.y, gemu_stroke(canvas), plot->transfers.y - area.y},
                  GEMU_INK_CURSOR, 200);
        gemu_fill(canvas, (gemu_rect){x - size / 2, area.y, size + 1, size / 2}, GEMU_INK_CURSOR);
    }
}

static void draw_markers(const gemu_debugger *debugger, const gemu_canvas *canvas,
                         const gemu_plot *plot)
{
    for (int i = 0; i < GEMU_MARKERS; i++) {
        if (debugger->markers[i] != GEMU_NEVER) {
            const int x = gemu_plot_x(plot, debugger->markers[i]);
            const gemu_rect flag = {x, plot->ruler.y, 2 * canvas->cell.width, plot->ruler.height};
            gemu_tint(canvas, (gemu_rect){x, plot->area.y, gemu_stroke(canvas), plot->area.height},
                      GEMU_INK_READ, 220);
            gemu_fill(canvas, flag, GEMU_INK_READ);
            gemu_write_centred(canvas, flag, GEMU_INK_DESK, i == 0 ? "A" : "B");
        }
    }
}

static void measure_markers(const gemu_debugger *debugger, const gemu_canvas *canvas,
                            gemu_rect *title)
{
    const gemu_time *markers = debugger->markers;
    if (markers[0] != GEMU_NEVER && markers[1] != GEMU_NEVER && markers[0] != markers[1]) {
        const gemu_time distance = llabs(markers[1] - markers[0]);
        char text[128];
        snprintf(text, sizeof text, " A to B %s, %s ", gemu_time_label(distance).text,
                 gemu_rate_label((double)GEMU_S / (double)distance).text);
        gemu_write_right(canvas, title, GEMU_INK_READ, text);
    }
}

/* Measures from the cursor to the pointer. */
static void draw_pointer(gemu_debugger *debugger, const gemu_canvas *canvas, const gemu_plot *plot,
                         gemu_rect *title)
{
    const gemu_time time = pointed_time(debugger, plot);
    const gemu_time distance = time - gemu_machine_of(debugger)->now;
    const gemu_rect line = {gemu_plot_x(plot, time), plot->area.y, gemu_stroke(canvas),
                            plot->area.height};
    gemu_tint(canvas, gemu_rect_overlap(line, plot->area), GEMU_INK_MARK, 160);
    char text[80];
    snprintf(text, sizeof text, " cursor %c %s", distance < 0 ? '-' : '+',
             gemu_time_label(llabs(distance)).text);
    gemu_write_right(canvas, title, GEMU_INK_MARK, text);
}

static void name_transfer(gemu_debugger *debugger, const gemu_canvas *canvas, gemu_rect title)
{
    gemu_player *player = gemu_player_of(debugger);
    const gemu_time now = gemu_player_time(player);
    gemu_joint_transfer found;
    const bool inside =
        gemu_find_transfer(&player->search, now - 1, GEMU_FORWARDS, GEMU_ANY_TRANSFER, &found) &&
        found.transfer.start <= now;
    if (inside ||
        gemu_find_transfer(&player->search, now, GEMU_BACKWARDS, GEMU_ANY_TRANSFER, &found)) {
        gemu_write(canvas, &title, inside ? GEMU_INK_TEXT : GEMU_INK_FAINT, "%s%s",
                   inside ? "" : "after ",
                   gemu_transfer_words(&found, &player->history->module).text);
    }
}

static void draw(gemu_debugger *debugger, const gemu_canvas *canvas, gemu_rect rect)
{
    gemu_player *player = gemu_player_of(debugger);
    gemu_rect title = gemu_pane_title(debugger, canvas, rect, "BUS");
    const gemu_plot plot = plot_of(debugger, rect);
    const gemu_canvas inside = gemu_canvas_within(canvas, plot.area);
    draw_names(canvas, &plot, &player->history->module);
    draw_ruler(&inside, &plot);
    gemu_draw_lanes(&inside, &plot, player->history);
    gemu_draw_transfers(&inside, &plot, player);
    draw_markers(debugger, &inside, &plot);
    draw_cursor(&inside, &plot, gemu_player_time(player));
    if (finding_in_view(debugger)) {
        gemu_draw_interval(&inside, &plot, player);
    }
    if (gemu_rect_holds(plot.area, debugger->pointer)) {
        draw_pointer(debugger, canvas, &plot, &title);
    } else {
        char scale[64];
        snprintf(scale, sizeof scale, " %s/div", gemu_time_label(tick_step(canvas, &plot)).text);
        gemu_write_right(canvas, &title, GEMU_INK_FAINT, scale);
    }
    measure_markers(debugger, canvas, &title);
    name_transfer(debugger, canvas, title);
}

static void click(gemu_debugger *debugger, gemu_rect rect)
{
    const gemu_plot plot = plot_of(debugger, rect);
    if (gemu_rect_holds(plot.area, debugger->pointer)) {
        gemu_player_seek(gemu_player_of(debugger), pointed_time(debugger, &plot));
        gemu_steer(debugger, debugger->span);
    }
}

/* By a number of its own lengths. */
static void shift(gemu_debugger *debugger, gemu_span span, double lengths)
{
    const double limit = (double)GEMU_TIME_LIMIT;
    span.from += llround(fmin(fmax(lengths * (double)span.length, -limit), limit));
    gemu_player_of(debugger)->motion = GEMU_PAUSED;
    gemu_steer(debugger, span);
}

static void drag(gemu_debugger *debugger, gemu_rect rect)
{
    const double pixels = debugger->pressed_at.x - debugger->pointer.x;
    shift(debugger, debugger->pressed_span, pixels / plot_of(debugger, rect).area.width);
}

static void scroll(gemu_debugger *debugger, gemu_rect rect, int notches, bool sideways)
{
    const gemu_plot plot = plot_of(debugger, rect);
    if (sideways) {
        shift(debugger, debugger->span, -notches / 8.0);
    } else {
        gemu_zoom(debugger, pow(zoom_per_notch, notches),
                  gemu_plot_time(&plot, gemu_max(debugger->pointer.x, plot.area.x)));
    }
}

const gemu_pane gemu_waves_pane = {draw, .drag = drag, .click = click, .scroll = scroll};
