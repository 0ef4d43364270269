#include "sim/study/plot/gnuplot.h"

#include "sim/study/escape.h"
#include "sim/study/folder.h"
#include "sim/study/plot/scale.h"

#include <inttypes.h>

/* Sizes are in pixels of the SVG, or in characters of its font. */
enum {
    WIDTH = 680,
    HEIGHT = 400,
    LINE_HEIGHT = 21,
    LINE_CHARACTERS = 80,
    AXIS_CHARACTERS = 68,
    KEY_SAMPLE_CHARACTERS = 8,
    MOST_X_TICKS = 9,
    MOST_Y_TICKS = 8,
    MOST_CATEGORY_LABELS = 30,
    MOST_MARKED_POINTS = 40,
};

#define BAR_GROUP_WIDTH 0.8
#define NEVER_ROOM 0.16      /* of a distribution's width */
#define LEAST_TICK_GAP 0.07  /* of the axis */
#define LEAST_FAULT_GAP 0.03 /* between the names of faults */

/* Okabe and Ito's palette for the colour-blind, without its yellow. Dashes and points differ too.
 */
static const char *const colours[] = {"#0072B2", "#D55E00", "#009E73", "#CC79A7",
                                      "#E69F00", "#56B4E9", "#000000"};
static const int point_types[] = {7, 4, 9, 12, 11, 6, 5, 8};
static const char *const dashes[] = {"solid", "(8,5)", "(2,4)", "(10,4,2,4)"};

typedef struct {
    const Figure *figure;
    GString *out;
    GString *clauses; /* of the plot command */
    Scale x, y;
    double x_end; /* of a distribution's values, before the room for "never" */
    int height;
} Script;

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

static void write_titles(Script *script)
{
    g_autofree char *remarks = g_strchomp(g_strdup(script->figure->remarks->str));
    int lines = write_wrapped(g_string_append(script->out, "set title "), script->figure->title,
                              AXIS_CHARACTERS);

    if (*remarks)
        lines +=
            write_wrapped(g_string_append(script->out, " . \"\\n\" . "), remarks, AXIS_CHARACTERS);
    g_string_append_c(script->out, '\n');
    script->height += (lines - 1) * LINE_HEIGHT;
}

/* Axes. */

static bool has_nulls(const Figure *figure)
{
    for (guint i = 0; i < figure->curves->len; i++) {
        if (figure_curve(figure, i)->nulls > 0)
            return true;
    }
    return false;
}

/* Where a stacked bar of this curve starts. All curves of such a figure have the same points. */
static double stack_base(const Figure *figure, guint curve, guint point)
{
    double base = 0;

    for (guint i = 0; figure->stacked && i < curve; i++) {
        const double height = curve_point(figure_curve(figure, i), point)->y;

        base += isnan(height) ? 0 : height;
    }
    return base;
}

static void measure(const Figure *figure, Extent *x, Extent *y)
{
    for (guint i = 0; i < figure->curves->len; i++) {
        const Curve *curve = figure_curve(figure, i);

        for (guint j = 0; j < curve->points->len; j++) {
            const Point *point = curve_point(curve, j);

            extent_add(x, point->x);
            extent_add(y, stack_base(figure, i, j) + point->y);
            if (!figure->stacked)
                extent_add(y, point->y + point->margin);
            if (!figure->stacked && !figure->y.log && (point->y < 0 || point->y > point->margin))
                extent_add(y, point->y - point->margin);
        }
    }
}

static void choose_scales(Script *script)
{
    const Figure *figure = script->figure;
    Extent x = EXTENT_EMPTY, y = EXTENT_EMPTY;

    measure(figure, &x, &y);
    extent_add(&y, 0);
    if (figure->kind == PLOT_DISTRIBUTION)
        extent_add(&y, 1);
    if (figure->kind == PLOT_DISTRIBUTION || figure->kind == PLOT_SERIES)
        extent_add(&x, 0);
    script->x = scale_new(&figure->x, x);
    script->y = scale_new(&figure->y, y);
    scale_pad(&script->y,
              script->y.log       ? 0.1
              : script->y.low < 0 ? 0.05
                                  : 0,
              figure->faults->len > 0 || (figure->kind == PLOT_BARS && has_nulls(figure)) ? 0.3
                                                                                          : 0.05);
    if (figure->categories->len > 0)
        script->x = (Scale){{"", 1}, false, 0.4, figure->categories->len + 0.6};
    else if (figure->kind != PLOT_SERIES)
        scale_pad(&script->x, 0.04, 0.04);
    script->x_end = script->x.high;
}

static void write_axis(Script *script, char name, const Axis *axis, const Scale *scale)
{
    g_autofree char *label = *scale->unit.symbol
                                 ? g_strdup_printf("%s (%s)", axis->label, scale->unit.symbol)
                                 : g_strdup(axis->label);

    g_string_append_printf(script->out, "set %clabel ", name);
    write_wrapped(script->out, label, name == 'x' ? AXIS_CHARACTERS : AXIS_CHARACTERS / 2);
    g_string_append_printf(script->out, "\n%c_unit = %#.1e\nset %crange [%.9e:%.9e]\n", name,
                           scale->unit.size, name, scale->low, scale->high);
    if (scale->log)
        g_string_append_printf(script->out, "set logscale %c\n", name);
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
static GArray *ticks_at_points(const Script *script)
{
    const Figure *figure = script->figure;
    const Curve *curve = figure->curves->len > 0 ? figure_curve(figure, 0) : NULL;
    g_autoptr(GArray) ticks = g_array_new(FALSE, FALSE, sizeof(double));
    double last_share = -1;

    if (figure->kind != PLOT_LINES || !figure->x_is_swept || !curve || curve->points->len == 0)
        return NULL;
    for (guint i = 0; i < curve->points->len; i++) {
        const double tick = curve_point(curve, i)->x / script->x.unit.size;

        if (!(scale_share(&script->x, tick) - last_share >= LEAST_TICK_GAP))
            return NULL;
        last_share = scale_share(&script->x, tick);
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

/* Labels are wrapped if their words fit, and else stand upright. gnuplot takes them as formats. */
static void write_categories(Script *script)
{
    const GPtrArray *names = script->figure->categories;
    const int room = AXIS_CHARACTERS / (int)names->len - 1;
    const bool upright = longest_word(names) > room;
    int extra_height = 0;

    g_string_append_printf(script->out, "set xtics %s(", upright ? "rotate by 90 right " : "");
    for (guint i = 0; i < names->len; i += 1 + (names->len - 1) / MOST_CATEGORY_LABELS) {
        g_autoptr(GString) format = g_string_new(names->pdata[i]);

        g_string_replace(format, "%", "%%", 0);

        const int lines = write_wrapped(g_string_append(script->out, i ? ", " : ""), format->str,
                                        upright ? G_MAXINT : room);

        g_string_append_printf(script->out, " %u", i + 1);
        extra_height = MAX(extra_height, upright ? (int)format->len * LINE_HEIGHT * 2 / 5
                                                 : (lines - 1) * LINE_HEIGHT);
    }
    g_string_append(script->out, ")\nset grid noxtics\n");
    script->height += extra_height;
}

static void write_axes(Script *script)
{
    const Figure *figure = script->figure;
    const bool is_distribution = figure->kind == PLOT_DISTRIBUTION;
    g_autoptr(GArray) y_ticks = scale_ticks(&script->y, MOST_Y_TICKS);
    g_autoptr(GArray) x_ticks = ticks_at_points(script);

    if (!x_ticks)
        x_ticks = scale_ticks(&script->x, MOST_X_TICKS);
    if (is_distribution && has_nulls(figure))
        scale_pad(&script->x, 0, NEVER_ROOM);
    write_axis(script, 'x', &figure->x, &script->x);
    write_axis(script, 'y', &figure->y, &script->y);
    write_ticks(script->out, 'y', y_ticks, is_distribution);
    if (figure->categories->len > 0)
        write_categories(script);
    else
        write_ticks(script->out, 'x', x_ticks, false);
}

/* The legend. */

static char *legend_of(const Script *script, const Curve *curve)
{
    const Figure *figure = script->figure;
    GString *legend = g_string_new(curve->label);
    guint hidden = 0;

    for (guint i = 0; i < curve->points->len && figure->kind != PLOT_DISTRIBUTION; i++)
        hidden += (script->y.log && curve_point(curve, i)->y <= 0) ||
                  (script->x.log && curve_point(curve, i)->x <= 0);
    if (curve->nulls > 0 && figure->kind != PLOT_BARS)
        g_string_append_printf(legend, " (%s: %" PRIu64 " of %" PRIu64 ")", figure->null_word,
                               curve->nulls, curve->count + curve->nulls);
    if (hidden > 0)
        g_string_append_printf(legend, " (%u at 0, not shown)", hidden);
    return g_strchug(g_string_free(legend, FALSE));
}

static void write_styles(Script *script)
{
    const guint curves = script->figure->curves->len;
    int longest = 0;

    for (guint i = 0; i < curves; i++) {
        g_autofree char *legend = legend_of(script, figure_curve(script->figure, i));

        longest = MAX(longest, (int)strlen(legend));
        g_string_append_printf(
            script->out,
            "set style line %u linecolor rgb \"%s\" linewidth 2 pointtype %d dashtype %s\n", i + 1,
            colours[i % G_N_ELEMENTS(colours)], point_types[i % G_N_ELEMENTS(point_types)],
            script->figure->kind == PLOT_BARS ? dashes[0] : dashes[i % G_N_ELEMENTS(dashes)]);
    }
    if (longest == 0) {
        g_string_append(script->out, "unset key\n");
        return;
    }

    const guint columns = (guint)MAX(1, AXIS_CHARACTERS / (longest + KEY_SAMPLE_CHARACTERS));
    const guint rows = (curves + columns - 1) / columns;

    g_string_append_printf(
        script->out, "set key below vertical maxrows %u Left reverse samplen 3 width 1\n", rows);
    script->height += (int)rows * LINE_HEIGHT;
}

/* Curves. */

G_GNUC_PRINTF(2, 3) static void add_clause(Script *script, const char *format, ...)
{
    va_list arguments;

    g_string_append(script->clauses, script->clauses->len ? ", \\\n     " : "plot ");
    va_start(arguments, format);
    g_string_append_vprintf(script->clauses, format, arguments);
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

static void add_line(Script *script, guint series, const Curve *curve, const char *title)
{
    if (has_intervals(curve))
        add_clause(
            script,
            "data using (x(%u)):(y(3)):(low(4)):(y(5)) with yerrorbars linestyle %u linewidth 1 "
            "dashtype solid pointtype -1 notitle",
            series, series);
    add_clause(script, "data using (x(%u)):(y(3)) with %s linestyle %u title %s", series,
               curve->points->len <= MOST_MARKED_POINTS ? "linespoints" : "lines", series, title);
}

static void add_series(Script *script, guint series, const Curve *curve, const char *title)
{
    if (has_intervals(curve))
        add_clause(script,
                   "data using (x(%u)):(low(4)):(y(5)) with filledcurves linestyle %u fillstyle "
                   "transparent solid 0.2 noborder notitle",
                   series, series);
    add_clause(script, "data using (x(%u)):(y(3)) with steps linestyle %u title %s", series, series,
               title);
}

/* Counts the NULLs above each bar, or above each stack. */
static void label_nulls(Script *script, guint index, double offset)
{
    const Figure *figure = script->figure;
    const Curve *curve = figure_curve(figure, index);
    const bool upright = figure->categories->len * (figure->stacked ? 1 : figure->curves->len) > 6;

    for (guint i = 0; i < curve->points->len; i++) {
        const Point *point = curve_point(curve, i);
        const double top =
            figure->stacked ? stack_base(figure, index + 1, i) : point->y + fmax(point->margin, 0);

        if (point->nulls > 0)
            g_string_append_printf(
                script->out, "set label \"%" PRIu64 " %s\" at %.9e, %.9e %s font \",12\" front\n",
                point->nulls, figure->null_word, point->x + offset,
                fmax(top / script->y.unit.size, fmax(script->y.low, 0)),
                upright ? "left rotate by 90 offset 0, 0.3" : "center offset 0, 0.6");
    }
}

static void add_bars(Script *script, guint series, const Curve *curve, const char *title)
{
    const Figure *figure = script->figure;
    const double width = BAR_GROUP_WIDTH / (figure->stacked ? 1 : figure->curves->len);
    const double offset = figure->stacked ? 0 : (series - 0.5) * width - BAR_GROUP_WIDTH / 2;

    if (figure->stacked)
        add_clause(
            script,
            "data using (stack(%u), x(%u)):(0):($2 - %.4f):($2 + %.4f):(foot(base)):(base + y(3)) "
            "with boxxyerror linestyle %u title %s",
            series, series, width / 2, width / 2, series, title);
    else
        add_clause(script,
                   "data using (x(%u) %+.4f):(y(3)):(%.4f) with boxes linestyle %u title %s",
                   series, offset, 0.92 * width, series, title);
    if (!figure->stacked && has_intervals(curve))
        add_clause(script,
                   "data using (x(%u) %+.4f):(y(3)):(low(4)):(y(5)) with yerrorbars linecolor rgb "
                   "\"black\" pointtype -1 notitle",
                   series, offset);
    if (!figure->stacked || series == figure->curves->len)
        label_nulls(script, series - 1, offset);
}

static void write_segment(Script *script, guint series, const double from[2], const double to[2])
{
    g_string_append_printf(
        script->out, "set arrow from %.9e, %.9e to %.9e, %.9e nohead linestyle %u front\n", from[0],
        fmax(from[1], script->y.low), to[0], fmax(to[1], script->y.low), series);
}

/* The curve rises to its first value, and goes on from its last to the edge, or up at "never". */
static void add_distribution(Script *script, guint series, const Curve *curve, const char *title)
{
    const Point *last = curve->count ? curve_point(curve, curve->points->len - 1) : &(Point){0};
    const double size = script->x.unit.size, last_x = fmax(last->x / size, script->x.low);
    const double edge = scale_share(&script->x, script->x_end);
    const double never =
        scale_at(&script->x, edge + (1 - edge) * series / (script->figure->curves->len + 1));

    add_clause(script, "data using (edge(x(%u))):3 with steps linestyle %u title %s", series,
               series, title);
    if (curve->count > 0) {
        const double first_x = fmax(curve_point(curve, 0)->x / size, script->x.low);

        write_segment(script, series, (double[]){first_x, 0},
                      (double[]){first_x, curve_point(curve, 0)->y});
    }
    if (curve->count + curve->nulls > 0)
        write_segment(script, series, (double[]){last_x, last->y},
                      (double[]){curve->nulls ? never : script->x_end, last->y});
    if (curve->nulls > 0)
        write_segment(script, series, (double[]){never, last->y}, (double[]){never, 1});
}

static void write_never(Script *script)
{
    const double edge = scale_share(&script->x, script->x_end);

    g_string_append_printf(script->out,
                           "set object rectangle from graph %.4f, 0 to graph 1, 1 fillcolor rgb "
                           "\"#eeeeee\" fillstyle solid noborder behind\n"
                           "set xtics add (\"%s\" %.9e)\n",
                           edge, script->figure->null_word, scale_at(&script->x, (edge + 1) / 2));
}

static void write_faults(Script *script)
{
    const GArray *faults = script->figure->faults;
    double last_named = -1;

    for (guint i = 0; i < faults->len; i++) {
        const FaultMark *mark = &g_array_index(faults, FaultMark, i);
        const double start = fmax(scale_share(&script->x, mark->start / script->x.unit.size), 0);
        const double end = scale_share(&script->x, mark->end / script->x.unit.size);
        g_autofree char *kind = escape_gnuplot(mark->kind);

        g_string_append_printf(script->out,
                               "set arrow from graph %.4f, 0 to graph %.4f, 1 nohead linecolor rgb "
                               "\"#555555\" dashtype (4,4)\n",
                               start, start);
        if (end > start)
            g_string_append_printf(
                script->out,
                "set object rectangle from graph %.4f, 0 to graph %.4f, 1 fillcolor "
                "rgb \"#eeeeee\" fillstyle solid noborder behind\n",
                start, end);
        if (start - last_named < LEAST_FAULT_GAP)
            continue;
        g_string_append_printf(
            script->out,
            "set label %s at graph %.4f, 0.99 right rotate by 90 offset 1, 0 font "
            "\",12\" front\n",
            kind, start);
        last_named = start;
    }
}

static void add_curves(Script *script)
{
    static void (*const adders[])(Script *, guint, const Curve *, const char *) = {
        [PLOT_LINES] = add_line,
        [PLOT_BARS] = add_bars,
        [PLOT_DISTRIBUTION] = add_distribution,
        [PLOT_SERIES] = add_series,
    };
    const Figure *figure = script->figure;

    for (guint i = 0; i < figure->curves->len; i++) {
        g_autofree char *legend = legend_of(script, figure_curve(figure, i));
        g_autofree char *title = escape_gnuplot(legend);

        adders[figure->kind](script, i + 1, figure_curve(figure, i), title);
    }
    if (figure->curves->len == 0)
        add_clause(script, "NaN notitle");
    if (figure->kind == PLOT_DISTRIBUTION && has_nulls(figure))
        write_never(script);
    write_faults(script);
}

/* The script. */

static void write_functions(const Script *script)
{
    const Figure *figure = script->figure;

    g_string_append_printf(
        script->out,
        "\n# Column 1 numbers the curves, 2 is x, 3 is y, and 4 and 5 are its interval.\n"
        "x(series) = $1 == series && valid(2) ? $2 / x_unit : NaN\n"
        "y(n) = valid(n) ? column(n) / y_unit : NaN\n"
        "foot(value) = value < %.9e ? %.9e : value\n"
        "low(n) = valid(n) ? foot(y(n)) : NaN\n",
        script->y.low, script->y.low);
    if (figure->kind == PLOT_DISTRIBUTION)
        g_string_append_printf(script->out, "edge(value) = value < %.9e ? %.9e : value\n",
                               script->x.low, script->x.low);
    if (figure->stacked)
        g_string_append_printf(script->out,
                               "array below[%u]\n"
                               "stack(series) = (base = $1 == 1 ? 0 : below[int($2)], "
                               "below[int($2)] = base + (valid(3) ? y(3) : 0))\n",
                               MAX(figure->categories->len, 1));
}

void gnuplot_write_script(const Figure *figure, const char *stem, GString *out)
{
    g_autoptr(GString) clauses = g_string_new(NULL);
    Script script = {figure, out, clauses, .height = HEIGHT};

    g_string_append_printf(
        out,
        PLOT_SCRIPT_HEAD " To restyle the plot, edit a copy and run gnuplot on it here.\n"
                         "reset\nset encoding utf8\nset datafile separator comma\n"
                         "set datafile columnheaders\nset datafile commentschars \"\"\n"
                         "data = \"%s.csv\"\n\n"
                         "set border 3 linecolor rgb \"#555555\"\nset tics nomirror out scale 0.5\n"
                         "set grid back linetype 1 linecolor rgb \"#dddddd\"\n"
                         "set style fill solid 0.85 noborder\nset rmargin 4\n",
        stem, stem);
    choose_scales(&script);
    write_titles(&script);
    write_axes(&script);
    write_styles(&script);
    add_curves(&script);
    write_functions(&script);
    g_string_append_printf(
        out,
        "\nset terminal svg size %d, %d dynamic noenhanced font \"Arial,14\" background \"white\"\n"
        "set output \"%s.svg\"\n%s\n\n"
        "set terminal pdfcairo size %.2f, %.2f noenhanced font \"Arial,14\"\n"
        "set output \"%s.pdf\"\nreplot\n"
        "set terminal pngcairo size %d, %d noenhanced font \"Arial,10.5\" fontscale 2 linewidth 2 "
        "pointscale 2\nset output \"%s.png\"\nreplot\nunset output\n",
        WIDTH, script.height, stem, clauses->str, WIDTH / 100.0, script.height / 100.0, stem,
        2 * WIDTH, 2 * script.height, stem);
}

/* One process draws them all, since loading fonts takes longer than drawing. */
bool gnuplot_run(const char *folder, const GPtrArray *scripts, GError **error)
{
    g_autofree char *program = g_find_program_in_path("gnuplot");
    g_autoptr(GPtrArray) words = g_ptr_array_new();
    g_autoptr(GError) failure = NULL;
    g_autofree char *complaint = NULL;
    int status;

    if (!program)
        return fail_environment(
            error,
            "gnuplot is not installed, so the plots are not drawn; the trace is "
            "kept: install it (gnuplot-nox), then run 'atmcast report %s'",
            folder);
    g_ptr_array_add(words, program);
    g_ptr_array_add(words, "--default-settings");
    g_ptr_array_extend(words, (GPtrArray *)scripts, NULL, NULL);
    g_ptr_array_add(words, NULL);
    if (g_spawn_sync(folder, (char **)words->pdata, NULL, G_SPAWN_STDOUT_TO_DEV_NULL, NULL, NULL,
                     NULL, &complaint, &status, &failure) &&
        status == 0)
        return true;
    return fail_environment(error, "%s: gnuplot failed, and the trace is kept: %s", folder,
                            failure ? failure->message
                                    : g_strstrip(g_strdelimit(complaint, "\n", ' ')));
}
