/* A plot's curves, their legend, and its marks. The functions of columns are in gnuplot.c. */
#include "sim/present/plot/drawing.h"
#include "sim/study/escape.h"

#include <inttypes.h>

enum { KEY_SAMPLE_CHARACTERS = 8, MOST_MARKED_POINTS = 40 };

#define BAR_GROUP_WIDTH 0.8
#define LEAST_FAULT_GAP 0.03 /* of the axis, between the names of faults */

/* Okabe and Ito's palette for the colour-blind, less its yellow. Dashes and points differ too. */
static const char *const colours[] = {"#0072B2", "#D55E00", "#009E73", "#CC79A7",
                                      "#E69F00", "#56B4E9", "#000000"};
static const int point_types[] = {7, 4, 9, 12, 11, 6, 5, 8};
static const char *const dashes[] = {"solid", "(8,5)", "(2,4)", "(10,4,2,4)"};

/* The legend. */

static char *legend_of(const Drawing *drawing, const Curve *curve)
{
    const Figure *figure = drawing->figure;
    GString *legend = g_string_new(curve->label);
    guint hidden = 0;

    for (guint i = 0; i < curve->points->len && figure->kind != PLOT_DISTRIBUTION; i++)
        hidden += (drawing->y.log && curve_point(curve, i)->y <= 0) ||
                  (drawing->x.log && curve_point(curve, i)->x <= 0);
    if (curve->nulls > 0 && figure->kind != PLOT_BARS)
        g_string_append_printf(legend, " (%s: %" PRIu64 " of %" PRIu64 ")", figure->null_word,
                               curve->nulls, curve->count + curve->nulls);
    if (hidden > 0)
        g_string_append_printf(legend, " (%u at 0, not shown)", hidden);
    return g_strchug(g_string_free(legend, FALSE));
}

static void write_styles(Drawing *drawing)
{
    const guint curves = drawing->figure->curves->len;
    int longest = 0;

    for (guint i = 0; i < curves; i++) {
        g_autofree char *legend = legend_of(drawing, figure_curve(drawing->figure, i));

        longest = MAX(longest, (int)strlen(legend));
        g_string_append_printf(
            drawing->out,
            "set style line %u linecolor rgb \"%s\" linewidth 2 pointtype %d dashtype %s\n", i + 1,
            colours[i % G_N_ELEMENTS(colours)], point_types[i % G_N_ELEMENTS(point_types)],
            drawing->figure->kind == PLOT_BARS ? dashes[0] : dashes[i % G_N_ELEMENTS(dashes)]);
    }
    if (longest == 0) {
        g_string_append(drawing->out, "unset key\n");
        return;
    }

    const guint columns = (guint)MAX(1, AXIS_CHARACTERS / (longest + KEY_SAMPLE_CHARACTERS));
    const guint rows = (curves + columns - 1) / columns;

    g_string_append_printf(
        drawing->out,
        "set key below vertical maxrows %u Left reverse samplen 3 width 1 height 0.8\n", rows);
    drawing->height += ((int)rows + 1) * LINE_HEIGHT;
}

/* Curves. */

G_GNUC_PRINTF(2, 3) static void add_clause(Drawing *drawing, const char *format, ...)
{
    va_list arguments;

    g_string_append(drawing->clauses, drawing->clauses->len ? ", \\\n     " : "plot ");
    va_start(arguments, format);
    g_string_append_vprintf(drawing->clauses, format, arguments);
    va_end(arguments);
}

static bool has_intervals(const Curve *curve)
{
    for (guint i = 0; i < curve->points->len; i++) {
        if (curve_point(curve, i)->margin > 0)
            return true;
    }
    return false;
}

static void add_line(Drawing *drawing, guint series, const Curve *curve, const char *title)
{
    if (has_intervals(curve))
        add_clause(
            drawing,
            "data using (x(%u)):(y(3)):(low(4)):(y(5)) with yerrorbars linestyle %u linewidth 1 "
            "dashtype solid pointtype -1 notitle",
            series, series);
    add_clause(drawing, "data using (x(%u)):(y(3)) with %s linestyle %u title %s", series,
               curve->points->len <= MOST_MARKED_POINTS ? "linespoints" : "lines", series, title);
}

static void add_series(Drawing *drawing, guint series, const Curve *curve, const char *title)
{
    if (has_intervals(curve))
        add_clause(drawing,
                   "data using (x(%u)):(low(4)):(y(5)) with filledcurves linestyle %u fillstyle "
                   "transparent solid 0.2 noborder notitle",
                   series, series);
    add_clause(drawing, "data using (x(%u)):(y(3)) with steps linestyle %u title %s", series,
               series, title);
}

/* Counts the NULLs above each bar or stack, and names a 0, which would look like a missing bar. */
static void label_bars(Drawing *drawing, guint index, double offset)
{
    const Figure *figure = drawing->figure;
    const Curve *curve = figure_curve(figure, index);
    const bool upright = figure->categories->len * (figure->stacked ? 1 : figure->curves->len) > 6;

    for (guint i = 0; i < curve->points->len; i++) {
        const Point *point = curve_point(curve, i);
        const double top = figure->stacked ? figure_stack_base(figure, index + 1, i)
                                           : point->y + fmax(point->margin, 0);
        g_autofree char *nulls = g_strdup_printf("%" PRIu64 " %s", point->nulls, figure->null_word);

        if (point->nulls > 0 || (top == 0 && point->count > 0))
            g_string_append_printf(drawing->out,
                                   "set label \"%s\" at %.9e, %.9e %s font \",12\" front\n",
                                   point->nulls > 0 ? nulls : "0", point->x + offset,
                                   fmax(top / drawing->y.unit.size, fmax(drawing->y.low, 0)),
                                   upright && point->nulls > 0 ? "left rotate by 90 offset 0, 0.3"
                                                               : "center offset 0, 0.6");
    }
}

static void add_bars(Drawing *drawing, guint series, const Curve *curve, const char *title)
{
    const Figure *figure = drawing->figure;
    const double width = BAR_GROUP_WIDTH / (figure->stacked ? 1 : figure->curves->len);
    const double offset = figure->stacked ? 0 : (series - 0.5) * width - BAR_GROUP_WIDTH / 2;

    if (figure->stacked)
        add_clause(
            drawing,
            "data using (stack(%u), x(%u)):(0):($2 - %.4f):($2 + %.4f):(foot(base)):(base + y(3)) "
            "with boxxyerror linestyle %u title %s",
            series, series, width / 2, width / 2, series, title);
    else
        add_clause(drawing,
                   "data using (x(%u) %+.4f):(y(3)):(%.4f) with boxes linestyle %u title %s",
                   series, offset, 0.92 * width, series, title);
    if (!figure->stacked && has_intervals(curve))
        add_clause(drawing,
                   "data using (x(%u) %+.4f):(y(3)):(low(4)):(y(5)) with yerrorbars linecolor rgb "
                   "\"black\" pointtype -1 notitle",
                   series, offset);
    if (!figure->stacked || series == figure->curves->len)
        label_bars(drawing, series - 1, offset);
}

static void write_segment(Drawing *drawing, guint series, const double from[2], const double to[2])
{
    g_string_append_printf(
        drawing->out, "set arrow from %.9e, %.9e to %.9e, %.9e nohead linestyle %u front\n",
        from[0], fmax(from[1], drawing->y.low), to[0], fmax(to[1], drawing->y.low), series);
}

/* The curve rises to its first value, and goes on from its last to the edge, or up at "never". */
static void add_distribution(Drawing *drawing, guint series, const Curve *curve, const char *title)
{
    const Point *last = curve->count ? curve_point(curve, curve->points->len - 1) : &(Point){0};
    const double size = drawing->x.unit.size, foot = drawing_x_foot(drawing);
    const double last_x = fmax(last->x / size, foot);
    const double edge = scale_share(&drawing->x, drawing->x_end);
    const double never =
        scale_at(&drawing->x, edge + (1 - edge) * series / (drawing->figure->curves->len + 1));

    add_clause(drawing, "data using (edge(x(%u))):3 with steps linestyle %u title %s", series,
               series, title);
    if (curve->count > 0) {
        const double first_x = fmax(curve_point(curve, 0)->x / size, foot);

        write_segment(drawing, series, (double[]){first_x, 0},
                      (double[]){first_x, curve_point(curve, 0)->y});
    }
    if (curve->count + curve->nulls > 0)
        write_segment(drawing, series, (double[]){last_x, last->y},
                      (double[]){curve->nulls ? never : drawing->x_end, last->y});
    if (curve->nulls > 0)
        write_segment(drawing, series, (double[]){never, last->y}, (double[]){never, 1});
}

/* A shaded stretch of the x axis, for what has no place on its scale. */
static void write_room(Drawing *drawing, double from, double to, const char *name)
{
    const double left = scale_share(&drawing->x, from), right = scale_share(&drawing->x, to);

    g_string_append_printf(drawing->out,
                           "set object rectangle from graph %.4f, 0 to graph %.4f, 1 fillcolor rgb "
                           "\"#eeeeee\" fillstyle solid noborder behind\n"
                           "set xtics add (\"%s\" %.9e)\n",
                           left, right, name, scale_at(&drawing->x, (left + right) / 2));
}

static void write_faults(Drawing *drawing)
{
    const GArray *faults = drawing->figure->faults;
    double last_named = -1;

    for (guint i = 0; i < faults->len; i++) {
        const FaultMark *mark = &g_array_index(faults, FaultMark, i);
        const double start = fmax(scale_share(&drawing->x, mark->start / drawing->x.unit.size), 0);
        const double end = scale_share(&drawing->x, mark->end / drawing->x.unit.size);
        g_autofree char *kind = escape_gnuplot(mark->kind);

        g_string_append_printf(drawing->out,
                               "set arrow from graph %.4f, 0 to graph %.4f, 1 nohead linecolor rgb "
                               "\"#555555\" dashtype (4,4)\n",
                               start, start);
        if (end > start)
            g_string_append_printf(
                drawing->out,
                "set object rectangle from graph %.4f, 0 to graph %.4f, 1 fillcolor "
                "rgb \"#eeeeee\" fillstyle solid noborder behind\n",
                start, end);
        if (start - last_named < LEAST_FAULT_GAP)
            continue;
        g_string_append_printf(
            drawing->out,
            "set label %s at graph %.4f, 0.99 right rotate by 90 offset 1, 0 font "
            "\",12\" front\n",
            kind, start);
        last_named = start;
    }
}

void curves_write(Drawing *drawing)
{
    static void (*const adders[])(Drawing *, guint, const Curve *, const char *) = {
        [PLOT_LINES] = add_line,
        [PLOT_BARS] = add_bars,
        [PLOT_DISTRIBUTION] = add_distribution,
        [PLOT_SERIES] = add_series,
    };
    const Figure *figure = drawing->figure;

    write_styles(drawing);
    for (guint i = 0; i < figure->curves->len; i++) {
        g_autofree char *legend = legend_of(drawing, figure_curve(figure, i));
        g_autofree char *title = escape_gnuplot(legend);

        adders[figure->kind](drawing, i + 1, figure_curve(figure, i), title);
    }
    if (figure->curves->len == 0)
        add_clause(drawing, "NaN notitle");
    if (drawing->x.low < drawing->x_start)
        write_room(drawing, drawing->x.low, drawing->x_start, "0");
    if (drawing->x_end < drawing->x.high)
        write_room(drawing, drawing->x_end, drawing->x.high, figure->null_word);
    write_faults(drawing);
}
