#include "sim/present/chart/svg.h"

#include "sim/present/chart/layout.h"
#include "sim/study/escape.h"

enum { HEAD = 9, LOST_SHORT_BY = 22, BASELINE = 4, MOST_IN_TOOLTIP = 20 };

/* The colours are the report's, and no meaning rests on colour alone. */
static const char style[] =
    "text { font: 11.5px 'DejaVu Sans Mono', Menlo, Consolas, monospace; fill: #1c1c1c;"
    " white-space: pre }\n"
    "path { fill: none; stroke: #005a8f; stroke-width: 1.4 }\n"
    ".title { font-size: 15px; font-weight: bold }\n"
    ".type, .heads text { font-weight: bold }\n"
    ".time { text-anchor: end }\n"
    ".time, .note, .gap text { fill: #555 }\n"
    ".back { fill: #fff; fill-opacity: .85 }\n"
    ".heads rect { fill: #f4f4f4; stroke: #888 }\n"
    ".heads text { text-anchor: middle }\n"
    ".lifeline { stroke: #bbb; stroke-width: 1 }\n"
    ".outage { stroke: #E69F00; stroke-width: 7; stroke-dasharray: 3 3 }\n"
    ".end { fill: #005a8f; stroke: none }\n"
    ".lost { stroke: #D55E00; stroke-dasharray: 5 3 }\n"
    ".cross { stroke: #D55E00; stroke-width: 2.4 }\n"
    ".fault rect { fill: #fbe3b0 }\n"
    ".repair rect { fill: #d5efe7 }\n"
    ".failure rect { fill: #fdf3ec; stroke: #D55E00; stroke-width: 2 }\n"
    ".step rect { fill: #f1ecfa; stroke: #5b3f94 }\n"
    ".step .detection, .step .takeover { font-weight: bold }\n"
    ".gap rect { fill: #fff; stroke: #bbb; stroke-dasharray: 2 4 }\n";

/* All text goes through here. */
static void add_escaped(GString *svg, const char *before, const char *text, const char *after)
{
    g_autofree char *markup = escape_markup(text);

    g_string_append_printf(svg, "%s%s%s", before, markup, after);
}

static void add_text(GString *svg, const char *class, int x, int y, const char *text)
{
    g_string_append_printf(svg, "<text class=\"%s\" x=\"%d\" y=\"%d\"", class, x, y);
    add_escaped(svg, ">", text, "</text>\n");
}

static void add_box(GString *svg, int x, int y, int width, int height)
{
    g_string_append_printf(svg, "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" rx=\"3\"/>\n",
                           x, y, width, height);
}

static void add_upright(GString *svg, const char *class, int x, int top, int bottom)
{
    g_string_append_printf(svg, "<path class=\"%s\" d=\"M%d %dV%d\"/>\n", class, x, top, bottom);
}

/* Lifelines. */

static void draw_heads(const ChartLayout *layout, int top, GString *svg)
{
    for (guint i = 0; i < layout->lifelines->len; i++) {
        const Lifeline *lifeline = &g_array_index(layout->lifelines, Lifeline, i);
        const int width =
            MIN(layout->lane - CHART_LETTER,
                MAX(text_width(lifeline->label), 7 * CHART_LETTER) + 2 * CHART_MARGIN);

        add_escaped(svg, "<g class=\"heads\"><title>",
                    lifeline->node ? lifeline->node : lifeline->label, "</title>");
        add_box(svg, lifeline->x - width / 2, top, width, CHART_HEADS_HEIGHT);
        add_text(svg, "node", lifeline->x, top + CHART_HEADS_HEIGHT / 2 + BASELINE,
                 lifeline->label);
        g_string_append(svg, "</g>\n");
    }
}

static void draw_lifelines(const ChartLayout *layout, GString *svg)
{
    const GArray *outages = layout->chart->outages;

    for (guint i = 0; i < layout->lifelines->len; i++)
        add_upright(svg, "lifeline", g_array_index(layout->lifelines, Lifeline, i).x,
                    CHART_HEADS_TOP, layout->bottom);
    for (guint i = 0; i < outages->len; i++) {
        const Outage *outage = &g_array_index(outages, Outage, i);
        const Lifeline *lifeline = chart_layout_find(layout, outage->node);
        const int top = chart_layout_y(layout, outage->start_s),
                  bottom = chart_layout_y(layout, outage->end_s);

        if (lifeline && top < bottom)
            add_upright(svg, "outage", lifeline->x, top, bottom);
    }
}

/* Messages. */

static void draw_loss(int from, int to, int y, GString *svg)
{
    const int x = to + (to > from ? -LOST_SHORT_BY : LOST_SHORT_BY);

    g_string_append_printf(svg,
                           "<path class=\"lost\" d=\"M%d %dH%d\"/>"
                           "<path class=\"cross\" d=\"M%d %dl10 10m0 -10l-10 10\"/>\n",
                           from, y, x, x - 5, y - 5);
}

/* One that arrives further down runs beside the receiver's lifeline until then. */
static void draw_arrow(int from, int y, int to, int arrival_y, GString *svg)
{
    const int back = to > from ? -1 : 1;
    const int detour = HEAD + 3 + y % 7 * 3 / 2; /* so that those of a burst seldom coincide */

    if (from == to && y == arrival_y)
        arrival_y += BASELINE;
    g_string_append_printf(svg,
                           "<path d=\"M%d %dH%dV%dH%d\"/>"
                           "<path class=\"end\" d=\"M%d %dl%d -4v8z\"/>\n",
                           from, y, to + back * detour, arrival_y, to + back * HEAD, to, arrival_y,
                           back * HEAD);
}

/* A crowd on the shared lifeline would give the same lines many times over. */
static void draw_arrivals(const ChartLayout *layout, guint index, bool lost, GString *svg)
{
    const PlacedRow *placed = &g_array_index(layout->rows, PlacedRow, index);
    const int from = chart_layout_x(layout, placed->row->sender);
    bool has_shared = false;

    for (guint i = 0; i < placed->row->arrivals->len; i++) {
        const Arrival *arrival = &g_array_index(placed->row->arrivals, Arrival, i);
        const bool is_shared = !chart_layout_find(layout, arrival->receiver);
        const int to = chart_layout_x(layout, arrival->receiver);

        if (lost != (isnan(arrival->time_s) != 0) || (is_shared && has_shared))
            continue;
        has_shared |= is_shared;
        if (lost)
            draw_loss(from, to, placed->y, svg);
        else
            draw_arrow(from, placed->y, to,
                       is_shared ? placed->y : chart_layout_arrival_y(layout, index, arrival), svg);
    }
}

static void write_tooltip(const ChartRow *row, GString *svg)
{
    add_escaped(svg, "<title>", row->protocol, " ");
    add_escaped(svg, "", row->text, " from ");
    add_escaped(svg, "", row->sender, "");
    for (guint i = 0; i < MIN(row->arrivals->len, MOST_IN_TOOLTIP); i++) {
        const Arrival *arrival = &g_array_index(row->arrivals, Arrival, i);

        add_escaped(svg, "\nto ", arrival->receiver, isnan(arrival->time_s) ? ": lost" : "");
        if (!isnan(arrival->time_s))
            g_string_append_printf(svg, " at %.9f s", arrival->time_s);
    }
    if (row->arrivals->len > MOST_IN_TOOLTIP)
        g_string_append_printf(svg, "\nand to %u more", row->arrivals->len - MOST_IN_TOOLTIP);
    add_escaped(svg, "\n", row->fields ? row->fields : "", "</title>\n");
}

/* Keeps the lines that pass behind a text from striking through it. */
static void add_backing(GString *svg, int x, int baseline, int width)
{
    g_string_append_printf(svg,
                           "<rect class=\"back\" x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\"/>", x,
                           baseline - CHART_LINE + 3, width, CHART_LINE);
}

static void draw_message(const ChartLayout *layout, guint index, GString *svg)
{
    const PlacedRow *placed = &g_array_index(layout->rows, PlacedRow, index);
    g_autofree char *type = escape_line(placed->row->text);
    const int x = placed->text_x, above = placed->y - HEAD + 1;

    write_tooltip(placed->row, svg);
    add_backing(svg, x, above, text_width(type) + text_width(placed->remark));
    add_text(svg, "type", x, above, type);
    add_text(svg, "note", x + text_width(type), above, placed->remark);
    for (guint i = 0; i < placed->lines->len; i++) {
        const int y = placed->y + 2 + (int)(i + 1) * CHART_LINE;

        add_backing(svg, placed->lines_x, y, text_width(placed->lines->pdata[i]));
        add_text(svg, "note", placed->lines_x, y, placed->lines->pdata[i]);
    }
    draw_arrivals(layout, index, true, svg);
    draw_arrivals(layout, index, false, svg);
    g_string_append_printf(svg, "<circle class=\"end\" cx=\"%d\" cy=\"%d\" r=\"3.5\"/>\n",
                           chart_layout_x(layout, placed->row->sender), placed->y);
}

/* The whole. */

static void draw_event(const ChartLayout *layout, const PlacedRow *placed, GString *svg)
{
    if (placed->row->text)
        add_escaped(svg, "<title>", placed->row->text, "</title>");
    add_box(svg, CHART_TIMES_WIDTH, placed->top + 3,
            layout->width - CHART_TIMES_WIDTH - CHART_MARGIN, placed->bottom - placed->top - 5);
    for (guint i = 0; i < placed->lines->len; i++)
        add_text(svg, "event", placed->lines_x, placed->y + BASELINE + (int)i * CHART_LINE,
                 placed->lines->pdata[i]);
}

static void draw_step(const PlacedRow *placed, GString *svg)
{
    const ChartRow *row = placed->row;
    const char *text = placed->lines->len > 0 ? placed->lines->pdata[0] : "";
    g_autofree char *kind = escape_markup(row->protocol);

    add_escaped(svg, "<title>", row->sender, "/");
    add_escaped(svg, "", row->fields, ": ");
    add_escaped(svg, "", row->text, "</title>");
    add_box(svg, placed->lines_x - CHART_LETTER, placed->y - HEAD,
            text_width(text) + 2 * CHART_LETTER, 2 * HEAD);
    add_text(svg, kind, placed->lines_x, placed->y + BASELINE, text);
}

static void draw_row(const ChartLayout *layout, guint index, GString *svg)
{
    static const char *const classes[] = {
        [ROW_MESSAGE] = "message", [ROW_FAULT] = "fault", [ROW_REPAIR] = "repair",
        [ROW_FAILURE] = "failure", [ROW_GAP] = "gap",     [ROW_STEP] = "step"};
    const PlacedRow *placed = &g_array_index(layout->rows, PlacedRow, index);
    g_autofree char *time =
        g_strdup_printf("%.*f", layout->chart->is_plain ? 3 : 6, placed->row->time_s);

    if (placed->heads)
        draw_heads(layout, placed->heads, svg);
    g_string_append_printf(svg, "<g class=\"%s\">", classes[placed->row->kind]);
    if (placed->row->kind == ROW_MESSAGE)
        draw_message(layout, index, svg);
    else if (placed->row->kind == ROW_STEP)
        draw_step(placed, svg);
    else
        draw_event(layout, placed, svg);
    add_text(svg, "time", CHART_TIMES_WIDTH - CHART_MARGIN, placed->y + BASELINE, time);
    g_string_append(svg, "</g>\n");
}

static void draw_caption(const Chart *chart, const char *title, GString *svg)
{
    add_text(svg, "title", CHART_MARGIN, 2 * CHART_MARGIN, title);
    add_text(svg, "note", CHART_MARGIN, 2 * CHART_MARGIN + 18,
             chart->messages ? "A dot marks the sender, a cross a loss, a box a step, and stripes "
                               "a node that is down. Not to scale."
                             : "There are no messages to show.");
}

/* The plain form is twice the size, and lacks the caption and the names at the foot. */
GString *chart_to_svg(const Chart *chart)
{
    g_autoptr(ChartLayout) layout = chart_layout_new(chart);
    g_autofree char *title = escape_line(chart->title);
    const bool is_plain = chart->is_plain;
    const int zoom = is_plain ? 2 : 1, top = is_plain ? CHART_HEADS_TOP - CHART_MARGIN : 0;
    const int width =
        MAX(layout->width, is_plain ? 0 : text_width(title) * 4 / 3 + 2 * CHART_MARGIN);
    const int height = layout->bottom + (is_plain ? 0 : CHART_HEADS_HEIGHT) + CHART_MARGIN - top;
    GString *svg = g_string_new(NULL);

    g_string_printf(svg,
                    "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
                    "viewBox=\"0 %d %d %d\" xml:space=\"preserve\">\n",
                    zoom * width, zoom * height, top, width, height);
    add_escaped(svg, "<title>", title, "</title>\n");
    g_string_append_printf(svg,
                           "<style>\n%s</style>\n"
                           "<rect y=\"%d\" width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n",
                           style, top);
    if (!is_plain)
        draw_caption(chart, title, svg);
    add_text(svg, "time", CHART_TIMES_WIDTH - CHART_MARGIN,
             CHART_HEADS_TOP + CHART_HEADS_HEIGHT / 2 + BASELINE, "time (s)");
    draw_lifelines(layout, svg);
    draw_heads(layout, CHART_HEADS_TOP, svg);
    for (guint i = 0; i < layout->rows->len; i++)
        draw_row(layout, i, svg);
    if (!is_plain)
        draw_heads(layout, layout->bottom, svg);
    return g_string_append(svg, "</svg>\n");
}
