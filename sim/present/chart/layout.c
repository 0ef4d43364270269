#include "sim/present/chart/layout.h"

#include "sim/study/escape.h"
#include "sim/study/quantity.h"

#include <inttypes.h>

enum {
    MOST_LIFELINES = 20,
    LEAST_WIDTH = 760,
    LEAST_PLAIN_WIDTH = 600,
    LEAST_LANE = 84,
    LONGEST_LABEL = 40, /* in letters, as are the next two */
    SHORTEST_LINE = 48,
    LONGEST_LINE = 88,
    MOST_FIELD_LINES = 4,
    MOST_EVENT_LINES = 8,
    HEADS_EVERY = 800,
    ABOVE_ARROW = 27,
    TEXT_INDENT = 25,
    PADDING = 6,
};

/* Text. */

static int letters_in(gunichar character)
{
    return g_unichar_iszerowidth(character) ? 0 : 1 + (g_unichar_iswide(character) != 0);
}

int text_width(const char *text)
{
    int letters = 0;

    for (; *text; text = g_utf8_next_char(text))
        letters += letters_in(g_utf8_get_char(text));
    return letters * CHART_LETTER;
}

/* After the last space that fits, or else within a word. */
static const char *line_end(const char *text, int letters)
{
    const char *after_space = NULL;

    for (; *text && (letters -= letters_in(g_utf8_get_char(text))) >= 0;
         text = g_utf8_next_char(text))
        after_space = *text == ' ' ? text + 1 : after_space;
    return *text && after_space ? after_space : text;
}

static GPtrArray *wrap(const char *text, int letters, guint most_lines)
{
    g_autofree char *whole = escape_line(text);
    GPtrArray *lines = g_ptr_array_new_with_free_func(g_free);

    for (const char *start = whole, *end; *start && lines->len < most_lines; start = end) {
        end = line_end(start, letters);
        g_ptr_array_add(lines, g_strdup_printf("%.*s%s", (int)(end - start), start,
                                               *end && lines->len + 1 == most_lines ? "…" : ""));
    }
    return lines;
}

/* Lifelines. */

static void add_party(GHashTable *all, GHashTable *shown, const char *node)
{
    if (g_hash_table_add(all, (char *)node) && g_hash_table_size(shown) < MOST_LIFELINES)
        g_hash_table_add(shown, (char *)node);
}

/* If there are too many, senders come first, and then those that lost a message. */
static void choose_parties(const GPtrArray *rows, GHashTable *all, GHashTable *shown)
{
    enum { SENDERS, LOSERS, RECEIVERS };

    for (int pass = SENDERS; pass <= RECEIVERS; pass++) {
        for (guint i = 0; i < rows->len; i++) {
            const ChartRow *row = rows->pdata[i];

            if (row->kind == ROW_STEP && pass == RECEIVERS)
                add_party(all, shown, row->sender);
            for (guint j = 0; row->arrivals && j < row->arrivals->len; j++) {
                const Arrival *arrival = &g_array_index(row->arrivals, Arrival, j);

                if (pass != LOSERS || isnan(arrival->time_s))
                    add_party(all, shown, pass == SENDERS ? row->sender : arrival->receiver);
                if (pass == SENDERS && row->arrivals->len == 1)
                    add_party(all, shown, arrival->receiver);
            }
        }
    }
}

static void add_lifeline(ChartLayout *layout, const char *node, const char *label)
{
    g_autofree char *line = escape_line(label);
    const char *end = g_utf8_offset_to_pointer(line, MIN(g_utf8_strlen(line, -1), LONGEST_LABEL));
    const Lifeline lifeline = {
        node, .label = g_strdup_printf("%.*s%s", (int)(end - line), line, *end ? "…" : "")};

    layout->lane = MAX(layout->lane, text_width(lifeline.label) + 4 * PADDING);
    g_array_append_val(layout->lifelines, lifeline);
}

static void place_lifelines(ChartLayout *layout)
{
    const GPtrArray *nodes = layout->chart->nodes;
    g_autoptr(GHashTable) all = g_hash_table_new(NULL, NULL), shown = g_hash_table_new(NULL, NULL);

    choose_parties(layout->chart->rows, all, shown);
    for (guint i = 0; i < nodes->len; i++) {
        if (g_hash_table_contains(shown, nodes->pdata[i]))
            add_lifeline(layout, nodes->pdata[i], nodes->pdata[i]);
    }

    const guint others = g_hash_table_size(all) - layout->lifelines->len;
    g_autofree char *label = g_strdup_printf("%u other%s", others, others == 1 ? "" : "s");

    if (others > 0)
        add_lifeline(layout, NULL, label);

    const int count = MAX((int)layout->lifelines->len, 1);
    const int least_width = layout->chart->is_plain ? LEAST_PLAIN_WIDTH : LEAST_WIDTH;

    layout->lane = MAX(layout->lane, (least_width - CHART_TIMES_WIDTH) / count);
    layout->width = CHART_TIMES_WIDTH + count * layout->lane + CHART_MARGIN;
    for (guint i = 0; i < layout->lifelines->len; i++)
        g_array_index(layout->lifelines, Lifeline, i).x =
            CHART_TIMES_WIDTH + (int)i * layout->lane + layout->lane / 2;
}

const Lifeline *chart_layout_find(const ChartLayout *layout, const char *node)
{
    for (guint i = 0; i < layout->lifelines->len; i++) {
        if (g_array_index(layout->lifelines, Lifeline, i).node == node)
            return &g_array_index(layout->lifelines, Lifeline, i);
    }
    return NULL;
}

int chart_layout_x(const ChartLayout *layout, const char *node)
{
    const Lifeline *own = chart_layout_find(layout, node);

    return (own ? own : chart_layout_find(layout, NULL))->x;
}

/* Rows. */

/* "VC 7 · 1.2 ms · lost" */
static char *describe_journey(const ChartRow *row)
{
    GString *remark = g_string_new(NULL);
    double last_s = NAN;
    guint lost = 0;

    for (guint i = 0; i < row->arrivals->len; i++) {
        const double time_s = g_array_index(row->arrivals, Arrival, i).time_s;

        lost += isnan(time_s) != 0;
        last_s = fmax(last_s, time_s);
    }

    g_autofree char *delay = isnan(last_s) ? NULL : quantity_format("s", last_s - row->time_s);

    if (row->vc)
        g_string_append_printf(remark, " · VC %" PRId64, row->vc);
    if (delay)
        g_string_append_printf(remark, " · %s%s", row->arrivals->len - lost > 1 ? "≤ " : "", delay);
    if (lost > 0 && row->arrivals->len > 1)
        g_string_append_printf(remark, " · %u of %u", lost, row->arrivals->len);
    if (lost > 0)
        g_string_append(remark, row->arrivals->len > 1 ? " lost" : " · lost");
    return g_string_free(remark, FALSE);
}

/* Text starts where the arrow does, unless it would then run off the right edge. */
static int text_start(const ChartLayout *layout, int left, int width)
{
    return MAX(CHART_TIMES_WIDTH, MIN(left + TEXT_INDENT, layout->width - CHART_MARGIN - width));
}

static void place_message(const ChartLayout *layout, PlacedRow *placed)
{
    const ChartRow *row = placed->row;
    g_autofree char *type = escape_line(row->text);
    int left = chart_layout_x(layout, row->sender), width = 0;

    for (guint i = 0; i < row->arrivals->len; i++)
        left = MIN(left, chart_layout_x(layout, g_array_index(row->arrivals, Arrival, i).receiver));

    const int room = (layout->width - CHART_MARGIN - left - TEXT_INDENT) / CHART_LETTER;

    placed->remark = layout->chart->is_plain ? g_strdup("") : describe_journey(row);
    placed->lines = wrap(row->fields ? row->fields : "", CLAMP(room, SHORTEST_LINE, LONGEST_LINE),
                         MOST_FIELD_LINES);
    for (guint i = 0; i < placed->lines->len; i++)
        width = MAX(width, text_width(placed->lines->pdata[i]));
    placed->text_x = text_start(layout, left, text_width(type) + text_width(placed->remark));
    placed->lines_x = text_start(layout, left, width);
    placed->y = placed->top + ABOVE_ARROW;
    placed->bottom = placed->y + PADDING + (int)placed->lines->len * CHART_LINE;
}

/* A box on its node's lifeline. On the shared one it names the node. */
static void place_step(const ChartLayout *layout, PlacedRow *placed)
{
    const ChartRow *row = placed->row;
    const bool is_shared = !chart_layout_find(layout, row->sender);
    g_autofree char *words = g_strdelimit(g_strdup(row->text), "_", ' ');
    g_autofree char *text =
        is_shared ? g_strconcat(row->sender, ": ", words, NULL) : g_strdup(words);

    placed->lines = wrap(text, SHORTEST_LINE, 1);

    const int width = placed->lines->len > 0 ? text_width(placed->lines->pdata[0]) : 0;

    placed->lines_x = CLAMP(chart_layout_x(layout, row->sender) - width / 2,
                            CHART_TIMES_WIDTH + PADDING, layout->width - CHART_MARGIN - width);
    placed->y = placed->top + 2 * PADDING;
    placed->bottom = placed->y + 2 * PADDING - 1;
}

static void place_event(const ChartLayout *layout, PlacedRow *placed)
{
    const ChartRow *row = placed->row;
    g_autofree char *gap = g_strdup_printf("… %" PRIu64 " left out …", row->left_out);

    placed->lines_x = CHART_TIMES_WIDTH + 2 * PADDING;
    placed->lines =
        wrap(row->kind == ROW_GAP ? gap : row->text,
             MIN(LONGEST_LINE, (layout->width - CHART_MARGIN - placed->lines_x) / CHART_LETTER),
             MOST_EVENT_LINES);
    placed->y = placed->top + 2 * PADDING + 1;
    placed->bottom = placed->top + 2 * PADDING + (int)placed->lines->len * CHART_LINE;
}

static void place_rows(ChartLayout *layout)
{
    int last_heads = CHART_HEADS_TOP;

    layout->bottom = CHART_HEADS_TOP + CHART_HEADS_HEIGHT + PADDING;
    for (guint i = 0; i < layout->chart->rows->len; i++) {
        PlacedRow placed = {layout->chart->rows->pdata[i], .top = layout->bottom};

        if (placed.top - last_heads > HEADS_EVERY) {
            last_heads = placed.heads = placed.top + PADDING;
            placed.top = placed.heads + CHART_HEADS_HEIGHT + PADDING;
        }
        if (placed.row->kind == ROW_MESSAGE)
            place_message(layout, &placed);
        else if (placed.row->kind == ROW_STEP)
            place_step(layout, &placed);
        else
            place_event(layout, &placed);
        layout->bottom = placed.bottom;
        g_array_append_val(layout->rows, placed);
    }
    layout->bottom += PADDING;
}

int chart_layout_y(const ChartLayout *layout, double time_s)
{
    for (guint i = 0; i < layout->rows->len; i++) {
        const PlacedRow *placed = &g_array_index(layout->rows, PlacedRow, i);

        if (placed->row->time_s >= time_s)
            return placed->top;
    }
    return layout->bottom;
}

static bool comes_first(const ChartRow *later, const Arrival *arrival)
{
    for (guint i = 0; later->arrivals && i < later->arrivals->len; i++) {
        const Arrival *other = &g_array_index(later->arrivals, Arrival, i);

        if (other->receiver == arrival->receiver && other->time_s < arrival->time_s)
            return true;
    }
    return later->sender == arrival->receiver;
}

int chart_layout_arrival_y(const ChartLayout *layout, guint row, const Arrival *arrival)
{
    int y = g_array_index(layout->rows, PlacedRow, row).y;

    while (++row < layout->rows->len) {
        const PlacedRow *later = &g_array_index(layout->rows, PlacedRow, row);

        if (!(later->row->time_s < arrival->time_s))
            break;
        if (comes_first(later->row, arrival))
            y = later->bottom + 3;
    }
    return y;
}

static void clear_lifeline(void *item)
{
    g_free(((Lifeline *)item)->label);
}

static void clear_row(void *item)
{
    PlacedRow *placed = item;

    g_free(placed->remark);
    g_ptr_array_unref(placed->lines);
}

ChartLayout *chart_layout_new(const Chart *chart)
{
    ChartLayout *layout = g_new(ChartLayout, 1);

    *layout = (ChartLayout){chart, g_array_new(FALSE, FALSE, sizeof(Lifeline)),
                            g_array_new(FALSE, FALSE, sizeof(PlacedRow)), .lane = LEAST_LANE};
    g_array_set_clear_func(layout->lifelines, clear_lifeline);
    g_array_set_clear_func(layout->rows, clear_row);
    place_lifelines(layout);
    place_rows(layout);
    return layout;
}

void chart_layout_free(ChartLayout *layout)
{
    g_array_unref(layout->lifelines);
    g_array_unref(layout->rows);
    g_free(layout);
}
