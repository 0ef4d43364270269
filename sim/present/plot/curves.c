/* A panel's curves and marks. */
#include "sim/present/plot/drawing.h"
#include "sim/study/escape.h"

#include <inttypes.h>

enum { MOST_MARKED_POINTS = 40, SPARSE_MARKERS = 3 };

#define BAR_GROUP_WIDTH 0.8

/* A clause that draws one thing, from constants. Unlike a label, it stays within the axes. */
#define ONCE "data every ::0::0 using "

/* Styles. A curve on which others lie is wider than they are, and has larger markers. */

static double zoom_of(const Drawing *drawing)
{
    return drawing->font / 14.0;
}

static char *bar_style(const Drawing *drawing, Look look)
{
    static const int patterns[] = {3, 4, 1, 5, 2, 6, 0, 7}; /* the first is solid */
    const guint texture = look.repeat + (drawing->figure->plot->print ? look.texture : 0);

    return g_strdup_printf("linecolor rgb \"#%06X\" fillstyle pattern %d %sborder", look.colour,
                           patterns[texture % G_N_ELEMENTS(patterns)],
                           texture % G_N_ELEMENTS(patterns) ? "" : "no");
}

static double marker_size(const Drawing *drawing, guint layers)
{
    return (1 + 0.4 * layers) * zoom_of(drawing);
}

static char *line_style(const Drawing *drawing, Look look, guint layers)
{
    static const int dashes[][4] = {{0},          {16, 8, 16, 8}, {8, 5, 8, 5},  {20, 6, 4, 6},
                                    {4, 7, 4, 7}, {26, 8, 26, 8}, {4, 6, 4, 16}, {12, 5, 3, 5}};
    const int *dash = dashes[(look.texture + look.repeat) % G_N_ELEMENTS(dashes)];
    const double width = 1.8 + 1.1 * layers;
    GString *style = g_string_new(NULL);

    g_string_printf(style, "linewidth %.2f dashtype ", width * zoom_of(drawing));
    if (!dash[0])
        g_string_append(style, "solid");
    else /* gnuplot stretches dashes by the line's width */
        g_string_append_printf(style, "(%.1f,%.1f,%.1f,%.1f)", dash[0] / width, dash[1] / width,
                               dash[2] / width, dash[3] / width);
    return g_string_free(style, FALSE);
}

char *curves_style(const Drawing *drawing, Look look)
{
    if (drawing->panel->kind == PLOT_BARS && !drawing->has_dots)
        return bar_style(drawing, look);

    g_autofree char *line = line_style(drawing, look, 0);

    return g_strdup_printf("linecolor rgb \"#%06X\" pointtype %d pointsize %.2f %s", look.colour,
                           look.marker, marker_size(drawing, 0), line);
}

/* Lines. */

static bool has_intervals(const Curve *curve)
{
    for (guint i = 0; i < curve->points->len; i++) {
        if (curve_point(curve, i)->margin > 0)
            return true;
    }
    return false;
}

/* `larger` has the exceptions to the usual size, each as "CONDITION ? SIZE : ". */
static void add_markers(Drawing *drawing, const char *where, Look look, const char *larger)
{
    drawing_add_clause(drawing->clauses,
                       "%s:(%s%.2f) with points linecolor rgb \"#%06X\" pointtype %d "
                       "pointsize variable linewidth %.2f notitle",
                       where, larger, marker_size(drawing, 0), look.colour, look.marker,
                       1.5 * zoom_of(drawing));
}

/* Curves take turns along the way, so that those which coincide show all their markers. */
static void add_sparse_markers(Drawing *drawing, guint index)
{
    const Panel *panel = drawing->panel;
    const Curve *curve = panel_curve(panel, index);
    const bool is_steep = panel->kind == PLOT_DISTRIBUTION;

    for (guint i = 0, at = 0; i < SPARSE_MARKERS && curve->points->len > 0; i++) {
        const double share = (i + (index + 0.5) / panel->curves->len) / SPARSE_MARKERS;
        const double x = scale_at(&drawing->x, share) * drawing->x.unit.size;
        const guint last = curve->points->len - 1;

        while (at < last &&
               (is_steep ? curve_point(curve, at)->y < share : curve_point(curve, at + 1)->x <= x))
            at++;

        const Point *point = curve_point(curve, at);
        g_autofree char *where =
            is_steep ? g_strdup_printf(ONCE "(edge(%.9g / x_unit)):(%.9g / y_unit)", point->x,
                                       fmin(share, point->y))
                     : g_strdup_printf(ONCE "(%.9g / x_unit):(foot(%.9g / y_unit))",
                                       at == last ? point->x : fmax(x, point->x), point->y);

        if (!isnan(point->y))
            add_markers(drawing, where, curve->look, "");
    }
}

static void add_stroke(Drawing *drawing, guint index, const char *where, const char *with)
{
    const Look look = panel_curve(drawing->panel, index)->look;
    g_autofree char *style = line_style(drawing, look, drawing->overlaps[index].lines);

    drawing_add_clause(drawing->clauses, "%s with %s linecolor rgb \"#%06X\" %s notitle", where,
                       with, look.colour, style);
}

static void add_line(Drawing *drawing, guint index)
{
    const Curve *curve = panel_curve(drawing->panel, index);
    g_autofree char *where = g_strdup_printf("data using (x(%u)):(y(3))", curve->series);

    if (has_intervals(curve))
        drawing_add_clause(drawing->clauses,
                           "%s:(y(4)):(y(5)) with yerrorbars linecolor rgb \"#%06X\" "
                           "pointtype -1 notitle",
                           where, curve->look.colour);
    add_stroke(drawing, index, where, "lines");
}

/* After all the lines, of which none then covers a marker. */
static void mark_line(Drawing *drawing, guint index)
{
    const Curve *curve = panel_curve(drawing->panel, index);
    const guint stride = 1 + curve->points->len / MOST_MARKED_POINTS;
    g_autofree char *where =
        g_strdup_printf("data every %u using (x(%u)):(y(3))", stride, curve->series);
    g_autoptr(GString) larger = g_string_new(NULL);

    for (guint i = 0; stride == 1 && i < curve->points->len; i++) {
        const guint layers = overlaps_on_marker(drawing, index, curve_point(curve, i));

        if (layers > 0)
            g_string_append_printf(larger, "$2 == %.12g ? %.2f : ", curve_point(curve, i)->x,
                                   marker_size(drawing, layers));
    }
    add_markers(drawing, where, curve->look, larger->str);
}

static void add_series(Drawing *drawing, guint index)
{
    const Curve *curve = panel_curve(drawing->panel, index);
    g_autofree char *where = g_strdup_printf("data using (x(%u)):(y(3))", curve->series);

    if (has_intervals(curve))
        drawing_add_clause(drawing->clauses,
                           "data using (x(%u)):(y(4)):(y(5)) with filledcurves linecolor rgb "
                           "\"#%06X\" fillstyle transparent solid 0.2 noborder notitle",
                           curve->series, curve->look.colour);
    add_stroke(drawing, index, where, "steps");
}

/* Distributions. Places are in the units of the axes. */

static void add_segment(Drawing *drawing, guint index, const double from[2], const double to[2])
{
    const double floor = drawing->y.log ? drawing->y.low : 0, y = fmax(from[1], floor);
    g_autofree char *where = g_strdup_printf(ONCE "(%.9e):(%.9e):(%.9e):(%.9e)", from[0], y,
                                             to[0] - from[0], fmax(to[1], floor) - y);

    add_stroke(drawing, index, where, "vectors nohead");
}

/* Where a value lies, if 0 has a room of its own. */
static double place_value(const Drawing *drawing, double value)
{
    return drawing->x.log && value <= 0 ? drawing_x_foot(drawing) : value / drawing->x.unit.size;
}

/* The curve rises to its first value, and goes on from its last to the edge, or up at "never". */
static void add_distribution(Drawing *drawing, guint index)
{
    const Curve *curve = panel_curve(drawing->panel, index);
    const Point *last = curve->count ? curve_point(curve, curve->points->len - 1) : NULL;
    const double all = 1 / drawing->y.unit.size, top = last ? last->y * all : 0;
    const double last_x = last ? place_value(drawing, last->x) : drawing_x_foot(drawing);
    const double edge = scale_share(&drawing->x, drawing->x_end);
    const double never =
        scale_at(&drawing->x, edge + (1 - edge) * (index + 1) / (drawing->panel->curves->len + 1));
    g_autofree char *where = g_strdup_printf("data using (x(%u)):(y(3))", curve->series);
    g_autofree char *at_never = g_strdup_printf(ONCE "(%.9e):(%.9e)", never, all);

    if (last) {
        const double first_x = place_value(drawing, curve_point(curve, 0)->x);

        add_stroke(drawing, index, where, "steps");
        add_segment(drawing, index, (double[]){first_x, 0},
                    (double[]){first_x, curve_point(curve, 0)->y * all});
    }
    if (curve->count + curve->nulls > 0 && last_x <= drawing->x_end)
        add_segment(drawing, index, (double[]){last_x, top},
                    (double[]){curve->nulls ? never : drawing->x_end, top});
    if (curve->nulls > 0) {
        add_segment(drawing, index, (double[]){never, top}, (double[]){never, all});
        add_markers(drawing, at_never, curve->look, "");
    }
}

/* Bars. */

/* Counts the NULLs above each bar or stack, and names a 0, which would look like a missing bar. */
static void label_bars(Drawing *drawing, guint index, double offset)
{
    const Panel *panel = drawing->panel;
    const Curve *curve = panel_curve(panel, index);
    const int bars = (int)(panel->categories->len * (panel->stacked ? 1 : panel->curves->len));
    const bool upright = bars * 9 > drawing_axis_letters(drawing);

    for (guint i = 0; i < curve->points->len; i++) {
        const Point *point = curve_point(curve, i);
        const double top = panel->stacked ? panel_stack_base(panel, index + 1, i)
                                          : point->y + fmax(point->margin, 0);
        bool is_flat = top == 0;

        for (guint j = 0; panel->stacked && j < panel->curves->len; j++)
            is_flat &= !(curve_point(panel_curve(panel, j), i)->y < 0);

        g_autofree char *nulls = g_strdup_printf("%" PRIu64 " %s", point->nulls, panel->null_word);
        const double y = fmax(top / drawing->y.unit.size, fmax(drawing->y.low, 0));

        if (point->nulls > 0 || (is_flat && point->count > 0))
            g_string_append_printf(
                drawing->out, "set label \"%s\" at %.9g, %.9g %s font \",%.0f\" front\n",
                point->nulls > 0 ? nulls : "0", point->x + offset, fmin(y, drawing->y.high),
                upright && point->nulls > 0 ? "left rotate by 90 offset 0, 0.3"
                                            : "center offset 0, 0.6",
                drawing->font * SMALL_TYPE);
    }
}

/* `x` is an expression for the middle of each. */
static void add_boxes(Drawing *drawing, const Curve *curve, const char *x, double width, Look look)
{
    g_autofree char *style = curves_style(drawing, look);

    if (drawing->panel->stacked)
        drawing_add_clause(drawing->clauses,
                           "data using (stack(%u), $3 != 0 ? %s : NaN):(foot(base)):($2 - %.4f):"
                           "($2 + %.4f):(foot(base)):(base + y(3)) with boxxyerror %s notitle",
                           curve->series, x, width / 2, width / 2, style);
    else if (drawing->has_dots)
        drawing_add_clause(drawing->clauses, "data using (%s):(y(3)) with points %s notitle", x,
                           style);
    else
        drawing_add_clause(drawing->clauses, "data using (%s):(y(3)):(%.4f) with boxes %s notitle",
                           x, 0.88 * width, style);
}

static void add_bars(Drawing *drawing, guint index)
{
    const Panel *panel = drawing->panel;
    const Curve *curve = panel_curve(panel, index);
    const double width = BAR_GROUP_WIDTH / (panel->stacked ? 1 : panel->curves->len);
    const double offset = panel->stacked ? 0 : (index + 0.5) * width - BAR_GROUP_WIDTH / 2;
    g_autofree char *x = g_strdup_printf("x(%u) %+.4f", curve->series, offset);

    for (guint i = 0; i < panel->category_looks->len; i++) {
        g_autofree char *one =
            g_strdup_printf("$2 == %.0f ? %s : NaN", curve_point(curve, i)->x, x);

        add_boxes(drawing, curve, one, width, g_array_index(panel->category_looks, Look, i));
    }
    if (panel->category_looks->len == 0)
        add_boxes(drawing, curve, x, width, curve->look);
    if (!panel->stacked && has_intervals(curve))
        drawing_add_clause(drawing->clauses,
                           "data using (%s):(y(3)):(y(4)):(y(5)) with yerrorbars linecolor rgb "
                           "\"black\" pointtype -1 notitle",
                           x);
    if (!panel->stacked || index + 1 == panel->curves->len)
        label_bars(drawing, index, offset);
}

/* The rest of the panel. */

static void write_faults(Drawing *drawing)
{
    const GArray *faults = drawing->panel->faults;
    const Scale *x = &drawing->x;
    const double least_gap = 2.2 / drawing_axis_letters(drawing); /* between their names */
    double last_named = -1;

    for (guint i = 0; i < faults->len; i++) {
        const FaultMark *mark = &g_array_index(faults, FaultMark, i);
        const double start = fmax(mark->start / x->unit.size, x->log ? x->low : 0);
        const double end = mark->end / x->unit.size, share = scale_share(x, start);
        g_autofree char *kind = escape_gnuplot(mark->kind);

        if (end > start)
            g_string_append_printf(
                drawing->out,
                "set object rectangle from first %.9g, graph 0 to first %.9g, graph 1 fillcolor "
                "rgb \"#eeeeee\" fillstyle solid noborder behind\n",
                start, end);
        if (share < 0 || share > 1)
            continue;
        g_string_append_printf(drawing->out,
                               "set arrow from first %.9g, graph 0 to first %.9g, graph 1 nohead "
                               "linecolor rgb \"#555555\" dashtype (4,4)\n",
                               start, start);
        if (share - last_named < least_gap)
            continue;
        g_string_append_printf(drawing->out,
                               "set label %s at first %.9g, graph 0.99 right rotate by 90 "
                               "offset 1, 0 font \",%.0f\" front\n",
                               kind, start, drawing->font * SMALL_TYPE);
        last_named = share;
    }
}

/* A log axis has a room for 0, or else draws it far below, where an interval may end. */
static void write_functions(const Drawing *drawing)
{
    const Panel *panel = drawing->panel;

    if (drawing->y.log)
        g_string_append_printf(drawing->out, "foot(value) = value <= 0 ? %.9e : value\n",
                               drawing->y.low < drawing->y_start ? drawing_y_foot(drawing)
                                                                 : drawing->y.low / 1000);
    else
        g_string_append(drawing->out, "foot(value) = value\n");
    if (drawing->x.low < drawing->x_start)
        g_string_append_printf(drawing->out, "edge(value) = value <= 0 ? %.9e : value\n",
                               drawing_x_foot(drawing));
    else
        g_string_append(drawing->out, "edge(value) = value\n");
    if (panel->stacked && panel->curves->len > 0)
        g_string_append_printf(drawing->out,
                               "array below[%u]\n"
                               "stack(series) = (up = 2 * int($2), "
                               "$1 <= %u ? (below[up] = 0, below[up - 1] = 0) : 0, "
                               "side = up - (valid(3) && $3 < 0), base = below[side], "
                               "below[side] = base + (valid(3) ? y(3) : 0))\n",
                               2 * MAX(panel->categories->len, 1), panel_curve(panel, 0)->series);
}

void curves_write(Drawing *drawing)
{
    static void (*const passes[][2])(Drawing *, guint) = {
        [PLOT_LINES] = {add_line, mark_line},
        [PLOT_BARS] = {add_bars, NULL},
        [PLOT_DISTRIBUTION] = {add_distribution, add_sparse_markers},
        [PLOT_SERIES] = {add_series, add_sparse_markers},
    };
    const Panel *panel = drawing->panel;

    for (guint pass = 0; pass < 2 && passes[panel->kind][pass]; pass++) {
        for (guint i = 0; i < panel->curves->len; i++)
            passes[panel->kind][pass](drawing, i);
    }
    if (drawing->clauses->len == 0)
        drawing_add_clause(drawing->clauses, "NaN notitle");
    write_faults(drawing);
    write_functions(drawing);
}
