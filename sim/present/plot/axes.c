/* A panel's axes and ticks. */
#include "sim/present/plot/drawing.h"
#include "sim/study/escape.h"

#include <stdio.h>

enum { FEWEST_TICKS = 6, MOST_TICKS = 9, LETTERS_A_TICK = 8 };

/* Of an axis: for a distribution's NULL, and for the 0 that a log axis has no place for. */
#define NEVER_ROOM 0.16
#define ZERO_ROOM 0.15

/* An axis leaves out 0 if all values lie within this share of the largest. */
#define NARROW_FOR_LINES (1 / 3.0)
#define NARROW_FOR_BARS 0.1

/* Scales. */

typedef struct {
    Extent x, y;
    Extent means; /* `y` without the intervals */
    bool has_nulls, has_x_zeros, has_y_zeros;
} Spread;

static void measure(const Panel *panel, Spread *spread)
{
    for (guint i = 0; i < panel->curves->len; i++) {
        const Curve *curve = panel_curve(panel, i);

        for (guint j = 0; j < curve->points->len; j++) {
            const Point *point = curve_point(curve, j);
            const PlotRange *range = &panel->x.range;

            if (panel->kind == PLOT_LINES && !panel->x_is_swept && point->count + point->nulls == 0)
                continue; /* a search fails far beyond its answer */
            extent_add(&spread->x, point->x);
            spread->has_x_zeros |=
                point->x == 0 || (point->x < 0 && panel->kind == PLOT_DISTRIBUTION);
            spread->has_y_zeros |= point->y == 0;
            if (panel->kind == PLOT_LINES && ((range->has_low && point->x < range->low) ||
                                              (range->has_high && point->x > range->high)))
                continue;
            extent_add(&spread->means, point->y);
            extent_add(&spread->y, panel_stack_base(panel, i, j) + point->y);
            if (!panel->stacked)
                extent_add(&spread->y, point->y + point->margin);
            if (!panel->stacked &&
                (point->y < 0 || point->y > point->margin * (panel->y.log ? 2 : 1)))
                extent_add(&spread->y, point->y - point->margin);
        }
    }
    spread->has_nulls |= panel_has_nulls(panel);
}

/* Of all the panels that show this one's metrics. */
static Spread measure_alike(const Drawing *drawing)
{
    Spread spread = {EXTENT_EMPTY, EXTENT_EMPTY, .means = EXTENT_EMPTY};

    for (guint i = 0; i < drawing->figure->panels->len; i++) {
        const Panel *panel = figure_panel(drawing->figure, i);

        if (g_str_equal(panel->x.name, drawing->panel->x.name) &&
            g_str_equal(panel->y.name, drawing->panel->y.name))
            measure(panel, &spread);
    }
    return spread;
}

static bool is_narrow(const Panel *panel, const Spread *spread)
{
    const double span = spread->means.most - spread->means.least;
    const double size = fmax(spread->means.most, -spread->means.least);

    return panel->kind != PLOT_DISTRIBUTION && !panel->stacked && span > size * 1e-6 &&
           span < size * (panel->kind == PLOT_BARS ? NARROW_FOR_BARS : NARROW_FOR_LINES);
}

static void choose_y(Drawing *drawing, Spread spread)
{
    const Panel *panel = drawing->panel;
    const bool fits = is_narrow(panel, &spread), is_bars = panel->kind == PLOT_BARS;

    if (!fits)
        extent_add(&spread.y, 0);
    if (panel->kind == PLOT_DISTRIBUTION)
        extent_add(&spread.y, 1);
    drawing->y = scale_new(&panel->y, spread.y);
    if (panel->kind == PLOT_DISTRIBUTION) {
        drawing->y.unit = (ScaledUnit){"%", 0.01};
        drawing->y.low *= 100;
        drawing->y.high *= 100;
    }
    drawing->has_dots = is_bars && fits && !panel->y.range.has_low;

    /* Only bars stand on the x axis, which would hide a line at 0. */
    scale_pad_free_ends(&drawing->y,
                        is_bars && (fits || drawing->y.log) ? 0.15
                        : is_bars && drawing->y.low == 0    ? 0
                                                            : 0.05,
                        panel->faults->len > 0 || (is_bars && spread.has_nulls) ? 0.3 : 0.06);
    drawing->y_start = drawing->y.low;
    if (drawing->y.log && spread.has_y_zeros && !is_bars)
        scale_pad_free_ends(&drawing->y, ZERO_ROOM, 0);
}

static void choose_x(Drawing *drawing, Spread spread)
{
    const Panel *panel = drawing->panel;
    const bool is_distribution = panel->kind == PLOT_DISTRIBUTION;
    const bool fits = spread.x.least > spread.x.most * (1 - NARROW_FOR_LINES) &&
                      spread.x.least < spread.x.most * (1 - 1e-6);

    if (panel->kind == PLOT_SERIES || (is_distribution && !fits))
        extent_add(&spread.x, 0);
    drawing->x = scale_new(&panel->x, spread.x);
    if (panel->categories->len > 0)
        drawing->x = (Scale){{"", 1}, false, 0.4, .high = panel->categories->len + 0.6};
    else if (panel->kind != PLOT_SERIES)
        scale_pad_free_ends(&drawing->x, 0.04, 0.04);
    drawing->x_start = drawing->x.low;
    drawing->x_end = drawing->x.high;
    scale_pad(&drawing->x,
              drawing->x.log && spread.has_x_zeros && panel->kind != PLOT_SERIES ? ZERO_ROOM : 0,
              is_distribution && spread.has_nulls ? NEVER_ROOM : 0);
}

void axes_choose_scales(Drawing *drawing)
{
    const Spread spread = measure_alike(drawing);

    choose_x(drawing, spread);
    choose_y(drawing, spread);
}

/* Ticks. gnuplot's own are too few on a log axis, so the script works them out from the range. */

const char axes_tick_functions[] =
    "# Ticks: at most `most` round values from `a` to `b`, as a command.\n"
    "round_up(v) = (ten = 10.0**floor(log10(v)), "
    "ten * (v <= ten ? 1 : v <= 2 * ten ? 2 : v <= 5 * ten ? 5 : 10))\n"
    "tick(v, a, b) = v < a - (b - a) * 1e-9 || v > b + (b - a) * 1e-9 ? \"\" : "
    "sprintf(\",%.12e\", v)\n"
    "steps(n, step, a, b) = (n - 1) * step > b ? \"\" : "
    "tick(n * step, a, b) . steps(n + 1, step, a, b)\n"
    "even(step, a, b) = steps(floor(a / step), step, a, b)\n"
    "decades(v, factor, fine, a, b) = v > 2 * b ? \"\" : (v < a * 0.999 ? \"\" : tick(v, a, b)) . "
    "(fine ? tick(2 * v, a, b) . tick(5 * v, a, b) : \"\") . "
    "decades(v * factor, factor, fine, a, b)\n"
    "values(a, b, most, is_log) = a > b ? values(b, a, most, is_log) : is_log && b / a >= 5 ? "
    "decades(10.0**floor(log10(a)), 10.0**(1 + int(log10(b / a) / most)), "
    "3 * log10(b / a) <= most + 1, a, b) : even(round_up((b - a) / (most - 1)), a, b)\n"
    "ticks(axis, a, b, most, is_log) = "
    "sprintf(\"set %stics (%s);\", axis, values(a * 1.0, b * 1.0, most, is_log)[2:])\n"
    "is_range(a, b) = abs(GPVAL_X_MIN - a) + abs(GPVAL_X_MAX - b) < (b - a) * 1e-3\n";

/* The swept values themselves, if they are far enough apart; else NULL. */
static char *ticks_at_points(const Drawing *drawing)
{
    const Panel *panel = drawing->panel;
    const Curve *curve = panel->curves->len > 0 ? panel_curve(panel, 0) : NULL;
    g_autoptr(GString) ticks = g_string_new(NULL);
    double last_share = -1;

    if (panel->kind != PLOT_LINES || !panel->x_is_swept || !curve || curve->points->len == 0 ||
        drawing->x.keeps_low || drawing->x.keeps_high)
        return NULL;
    for (guint i = 0; i < curve->points->len; i++) {
        const double tick = curve_point(curve, i)->x / drawing->x.unit.size;
        const double room =
            (snprintf(NULL, 0, "%.10g", tick) + 1.0) / drawing_axis_letters(drawing);

        if (!(scale_share(&drawing->x, tick) - last_share >= room))
            return NULL;
        last_share = scale_share(&drawing->x, tick);
        g_string_append_printf(ticks, "%s%.10g", i ? ", " : "", tick);
    }
    return g_strdup(ticks->str);
}

/* A shaded stretch of the x axis, for what has no place on its scale. */
static void write_room(Drawing *drawing, double from, double to, const char *name)
{
    const double middle = (scale_share(&drawing->x, from) + scale_share(&drawing->x, to)) / 2;

    g_string_append_printf(drawing->out,
                           "set object rectangle from first %.9g, graph 0 to first %.9g, graph 1 "
                           "fillcolor rgb \"#eeeeee\" fillstyle solid noborder behind\n",
                           from, to);
    g_string_append_printf(drawing->ticks, " . 'set xtics add (\"%s\" %.9e);'", name,
                           scale_at(&drawing->x, middle));
}

static void write_y_ticks(Drawing *drawing, int most)
{
    const double start = drawing->y_start;

    if (drawing->y.low == start) {
        g_string_printf(drawing->ticks, "ticks(\"y\", GPVAL_Y_MIN, GPVAL_Y_MAX, %d, %d)", most,
                        drawing->y.log);
        return;
    }
    g_string_printf(drawing->ticks,
                    "ticks(\"y\", GPVAL_Y_MIN < %.9g ? %.9g : GPVAL_Y_MIN, GPVAL_Y_MAX, %d, 1) . "
                    "'set ytics add (\"0\" %.9e);'",
                    start, start, most, drawing_y_foot(drawing));
    g_string_append_printf(drawing->out,
                           "set object rectangle from graph 0, first %.9g to graph 1, first %.9g "
                           "fillcolor rgb \"#eeeeee\" fillstyle solid noborder behind\n",
                           drawing->y.low, start);
}

/* Those of the scale keep a few letters from the names of the rooms. */
static void write_x_ticks(Drawing *drawing)
{
    const Scale *x = &drawing->x;
    const int letters = drawing_axis_letters(drawing);
    const double gap = fmax(5.0 / letters - NEVER_ROOM / 2.5, 0);
    const bool has_zero = x->low < drawing->x_start, has_never = drawing->x_end < x->high;
    const double start = scale_at(x, scale_share(x, drawing->x_start) + gap);
    const double end = scale_at(x, scale_share(x, drawing->x_end) - gap);
    g_autofree char *at_points = ticks_at_points(drawing);
    g_autofree char *from =
        g_strdup_printf("(GPVAL_X_MIN < %.9g ? %.9g : GPVAL_X_MIN)", start, start);
    g_autofree char *to =
        g_strdup_printf("(is_range(%.9g, %.9g) ? %.9g : GPVAL_X_MAX)", x->low, x->high, end);

    g_string_append(drawing->ticks, " . (");
    if (at_points)
        g_string_append_printf(drawing->ticks,
                               "is_range(%.9g, %.9g) ? \"set xtics (%s);\" : ", x->low, x->high,
                               at_points);
    g_string_append_printf(drawing->ticks, "ticks(\"x\", %s, %s, %d, %d))",
                           has_zero ? from : "GPVAL_X_MIN", has_never ? to : "GPVAL_X_MAX",
                           CLAMP(letters / LETTERS_A_TICK, FEWEST_TICKS, MOST_TICKS), x->log);
    if (has_zero)
        write_room(drawing, x->low, drawing->x_start, "0");
    if (has_never)
        write_room(drawing, drawing->x_end, x->high, drawing->panel->null_word);
}

static int longest_word(const GPtrArray *texts)
{
    int longest = 0;

    for (guint i = 0; i < texts->len; i++) {
        g_autofree char *line = escape_line(texts->pdata[i]);
        g_auto(GStrv) words = g_strsplit(line, " ", 0);

        for (char **word = words; *word; word++)
            longest = MAX(longest, drawing_length_of(*word));
    }
    return longest;
}

/*
 * Labels are wrapped if their words fit, and else stand upright. gnuplot takes them as formats, and
 * leaves room for one line: this returns how many more they have.
 */
static int write_categories(Drawing *drawing)
{
    const GPtrArray *names = drawing->panel->categories;
    const int room = drawing_axis_letters(drawing) / (int)names->len - 1;
    const bool upright = longest_word(names) > room;
    const guint most = (guint)drawing_axis_letters(drawing) * 2 / 5;
    int extra_lines = 0, longest = 0;

    g_string_append_printf(drawing->out, "set xtics %s(",
                           upright ? "rotate by 90 right " : "norotate center ");
    for (guint i = 0; i < names->len; i += 1 + (names->len - 1) / most) {
        g_autoptr(GString) format = g_string_new(names->pdata[i]);

        g_string_replace(format, "%", "%%", 0);

        const int lines = drawing_write_wrapped(g_string_append(drawing->out, i ? ", " : ""),
                                                format->str, upright ? G_MAXINT : room);

        g_string_append_printf(drawing->out, " %u", i + 1);
        extra_lines = MAX(extra_lines, lines - 1);
        longest = MAX(longest, (int)format->len);
    }
    g_string_append(drawing->out, ")\nset grid noxtics\n");
    drawing->extra_height =
        drawing->font * (upright ? longest * LETTER_WIDTH : extra_lines * LINE_HEIGHT);
    return extra_lines;
}

/* Axes. */

static int write_axis(Drawing *drawing, char name, int blank_lines, int letters)
{
    const Axis *axis = name == 'x' ? &drawing->panel->x : &drawing->panel->y;
    const Scale *scale = name == 'x' ? &drawing->x : &drawing->y;
    g_autofree char *label = *scale->unit.symbol
                                 ? g_strdup_printf("%s (%s)", axis->label, scale->unit.symbol)
                                 : g_strdup(axis->label);

    g_string_append_printf(drawing->out, "set %clabel ", name);
    for (int i = 0; i < blank_lines; i++)
        g_string_append(drawing->out, "\" \\n\" . ");

    const int lines = drawing_write_wrapped(drawing->out, label, letters);

    g_string_append_printf(
        drawing->out, "\n%c_unit = %#.1e\n%sset logscale %c\nset %crange [%.9g:%.9g]\n", name,
        scale->unit.size, scale->log ? "" : "un", name, name, scale->low, scale->high);
    return lines;
}

void axes_write(Drawing *drawing, double height)
{
    const double line = drawing->font * LINE_HEIGHT;
    int extra_lines = 0;

    write_y_ticks(drawing, CLAMP((int)(height / line / 1.7), FEWEST_TICKS, MOST_TICKS));
    if (drawing->panel->categories->len > 0)
        extra_lines = write_categories(drawing);
    else
        write_x_ticks(drawing);
    drawing->extra_height +=
        (write_axis(drawing, 'x', extra_lines, drawing_axis_letters(drawing)) - 1) * line;
    write_axis(drawing, 'y', 0, drawing_letters(drawing->font, height - 3 * line));
}
