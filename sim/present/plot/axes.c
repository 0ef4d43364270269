/* A plot's title, axes and ticks. */
#include "sim/present/plot/drawing.h"
#include "sim/study/escape.h"

#include <stdio.h>

enum { MOST_X_TICKS = 9, MOST_Y_TICKS = 8, MOST_CATEGORY_LABELS = 30 };

/* Of a distribution's width: for NULL, and for the 0 that a log axis has no place for. */
#define NEVER_ROOM 0.16
#define ZERO_ROOM 0.12

/* Text. */

static int length_of(const char *text)
{
    return (int)g_utf8_strlen(text, -1);
}

/* Writes a string, broken at spaces into lines of about `width`, and returns how many they are. */
static int write_wrapped(GString *out, const char *text, int width)
{
    g_autofree char *line = escape_line(text);
    g_auto(GStrv) words = g_strsplit(line, " ", 0);
    int lines = 1, used = 0;

    g_string_append_c(out, '"');
    for (char **word = words; *word; word++) {
        g_autofree char *quoted = escape_gnuplot(*word);
        const bool breaks = used > 0 && used + 1 + length_of(*word) > width;

        g_string_append(out, breaks ? "\\n" : word > words ? " " : "");
        g_string_append_len(out, quoted + 1, (gssize)strlen(quoted) - 2);
        used = (breaks || used == 0 ? 0 : used + 1) + length_of(*word);
        lines += breaks;
    }
    g_string_append_c(out, '"');
    return lines;
}

static void write_titles(Drawing *drawing)
{
    g_autofree char *remarks = g_strchomp(g_strdup(drawing->figure->remarks->str));
    int lines = write_wrapped(g_string_append(drawing->out, "set title "), drawing->figure->title,
                              AXIS_CHARACTERS);

    if (*remarks)
        lines +=
            write_wrapped(g_string_append(drawing->out, " . \"\\n\" . "), remarks, AXIS_CHARACTERS);
    g_string_append(drawing->out, " font \",16\"\n");
    drawing->height += (lines - 1) * LINE_HEIGHT;
}

/* Axes. */

static void measure(const Figure *figure, Extent *x, Extent *y)
{
    for (guint i = 0; i < figure->curves->len; i++) {
        const Curve *curve = figure_curve(figure, i);

        for (guint j = 0; j < curve->points->len; j++) {
            const Point *point = curve_point(curve, j);

            extent_add(x, point->x);
            extent_add(y, figure_stack_base(figure, i, j) + point->y);
            if (!figure->stacked)
                extent_add(y, point->y + point->margin);
            if (!figure->stacked && !figure->y.log && (point->y < 0 || point->y > point->margin))
                extent_add(y, point->y - point->margin);
        }
    }
}

static void choose_scales(Drawing *drawing)
{
    const Figure *figure = drawing->figure;
    Extent x = EXTENT_EMPTY, y = EXTENT_EMPTY;

    measure(figure, &x, &y);
    extent_add(&y, 0);
    if (figure->kind == PLOT_DISTRIBUTION)
        extent_add(&y, 1);
    if (figure->kind == PLOT_DISTRIBUTION || figure->kind == PLOT_SERIES)
        extent_add(&x, 0);
    drawing->x = scale_new(&figure->x, x);
    drawing->y = scale_new(&figure->y, y);
    scale_pad(&drawing->y,
              drawing->y.log       ? 0.1
              : drawing->y.low < 0 ? 0.05
                                   : 0,
              figure->faults->len > 0 || (figure->kind == PLOT_BARS && figure_has_nulls(figure))
                  ? 0.3
                  : 0.05);
    if (figure->categories->len > 0)
        drawing->x = (Scale){{"", 1}, false, 0.4, figure->categories->len + 0.6};
    else if (figure->kind != PLOT_SERIES)
        scale_pad(&drawing->x, 0.04, 0.04);
    drawing->x_start = drawing->x.low;
    drawing->x_end = drawing->x.high;
}

static void write_axis(Drawing *drawing, char name, const Axis *axis, const Scale *scale,
                       int blank_lines)
{
    g_autofree char *label = *scale->unit.symbol
                                 ? g_strdup_printf("%s (%s)", axis->label, scale->unit.symbol)
                                 : g_strdup(axis->label);

    g_string_append_printf(drawing->out, "set %clabel ", name);
    for (int i = 0; i < blank_lines; i++)
        g_string_append(drawing->out, "\" \\n\" . ");
    write_wrapped(drawing->out, label, name == 'x' ? AXIS_CHARACTERS : AXIS_CHARACTERS / 2);
    g_string_append_printf(drawing->out, "\n%c_unit = %#.1e\nset %crange [%.9e:%.9e]\n", name,
                           scale->unit.size, name, scale->low, scale->high);
    if (scale->log)
        g_string_append_printf(drawing->out, "set logscale %c\n", name);
}

static void write_ticks(GString *out, char name, const GArray *ticks, bool as_percent)
{
    g_string_append_printf(out, "set %ctics (", name);
    for (guint i = 0; i < ticks->len; i++) {
        const double tick = g_array_index(ticks, double, i) + 0.0; /* -0 becomes 0 */

        g_string_append_printf(out, "%s\"%.8g%s\" %.9e", i ? ", " : "",
                               as_percent ? 100 * tick : tick, as_percent ? "%%" : "", tick);
    }
    g_string_append(out, ")\n");
}

/* The swept values themselves, if they are few and far enough apart; else NULL. */
static GArray *ticks_at_points(const Drawing *drawing)
{
    const Figure *figure = drawing->figure;
    const Curve *curve = figure->curves->len > 0 ? figure_curve(figure, 0) : NULL;
    g_autoptr(GArray) ticks = g_array_new(FALSE, FALSE, sizeof(double));
    double last_share = -1;

    if (figure->kind != PLOT_LINES || !figure->x_is_swept || !curve || curve->points->len == 0)
        return NULL;
    for (guint i = 0; i < curve->points->len; i++) {
        const double tick = curve_point(curve, i)->x / drawing->x.unit.size;
        const double room = (snprintf(NULL, 0, "%.8g", tick) + 1.5) / AXIS_CHARACTERS;

        if (!(scale_share(&drawing->x, tick) - last_share >= room))
            return NULL;
        last_share = scale_share(&drawing->x, tick);
        g_array_append_val(ticks, tick);
    }
    return g_steal_pointer(&ticks);
}

static int longest_word(const GPtrArray *texts)
{
    int longest = 0;

    for (guint i = 0; i < texts->len; i++) {
        g_autofree char *line = escape_line(texts->pdata[i]);
        g_auto(GStrv) words = g_strsplit(line, " ", 0);

        for (char **word = words; *word; word++)
            longest = MAX(longest, length_of(*word));
    }
    return longest;
}

/*
 * Labels are wrapped if their words fit, and else stand upright. gnuplot takes them as formats, and
 * leaves room for one line: this returns how many more they have.
 */
static int write_categories(Drawing *drawing)
{
    const GPtrArray *names = drawing->figure->categories;
    const int room = AXIS_CHARACTERS / (int)names->len - 1;
    const bool upright = longest_word(names) > room;
    int extra_lines = 0, upright_height = 0;

    g_string_append_printf(drawing->out, "set xtics %s(", upright ? "rotate by 90 right " : "");
    for (guint i = 0; i < names->len; i += 1 + (names->len - 1) / MOST_CATEGORY_LABELS) {
        g_autoptr(GString) format = g_string_new(names->pdata[i]);

        g_string_replace(format, "%", "%%", 0);

        const int lines = write_wrapped(g_string_append(drawing->out, i ? ", " : ""), format->str,
                                        upright ? G_MAXINT : room);

        g_string_append_printf(drawing->out, " %u", i + 1);
        extra_lines = MAX(extra_lines, lines - 1);
        upright_height = MAX(upright_height, (int)format->len * LINE_HEIGHT * 2 / 5);
    }
    g_string_append(drawing->out, ")\nset grid noxtics\n");
    drawing->height += upright ? upright_height : extra_lines * LINE_HEIGHT;
    return extra_lines;
}

static bool has_zeros(const Figure *figure)
{
    for (guint i = 0; i < figure->curves->len; i++) {
        if (figure_curve(figure, i)->count > 0 && curve_point(figure_curve(figure, i), 0)->x <= 0)
            return true;
    }
    return false;
}

static void write_axes(Drawing *drawing)
{
    const Figure *figure = drawing->figure;
    const bool is_distribution = figure->kind == PLOT_DISTRIBUTION;
    g_autoptr(GArray) y_ticks = scale_ticks(&drawing->y, MOST_Y_TICKS);
    g_autoptr(GArray) x_ticks = ticks_at_points(drawing);
    int extra_lines = 0;

    if (!x_ticks)
        x_ticks = scale_ticks(&drawing->x, MOST_X_TICKS);
    if (is_distribution)
        scale_pad(&drawing->x, drawing->x.log && has_zeros(figure) ? ZERO_ROOM : 0,
                  figure_has_nulls(figure) ? NEVER_ROOM : 0);
    if (figure->categories->len > 0)
        extra_lines = write_categories(drawing);
    else
        write_ticks(drawing->out, 'x', x_ticks, false);
    write_ticks(drawing->out, 'y', y_ticks, is_distribution);
    write_axis(drawing, 'x', &figure->x, &drawing->x, extra_lines);
    write_axis(drawing, 'y', &figure->y, &drawing->y, 0);
}

void axes_write(Drawing *drawing)
{
    choose_scales(drawing);
    write_titles(drawing);
    write_axes(drawing);
}
