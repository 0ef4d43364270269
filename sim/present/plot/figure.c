#include "sim/present/plot/figure.h"

#include "sim/present/plot/distribution.h"
#include "sim/present/plot/selection.h"
#include "sim/present/plot/series.h"
#include "sim/study/quantity.h"
#include "sim/study/value_codec.h"
#include "sim/trace/metric_table.h"

#include <inttypes.h>

enum { MOST_CURVES = 40 };

typedef struct {
    const Results *results;
    const Sweep *sweep;
    const Plot *plot;
    Figure *figure;
    GArray *combinations;
    GPtrArray *measures;
    const Measure *x_measure; /* if x is a metric */
    GArray *along;            /* the parameters that place a point on the x axis */
    GArray *across;           /* those that pick its curve */
    double *places;           /* by combination, counted from 0: its x */
    const char *group;        /* or NULL */
    GPtrArray *of_group;      /* owns the measures that were read for it */
} Builder;

/* What the plot's names stand for. */

static bool fail_name(const Builder *builder, const char *name, bool or_parameter, GError **error)
{
    g_autoptr(GPtrArray) known = g_ptr_array_new();

    for (guint i = 0; or_parameter && i < builder->sweep->parameters->len; i++)
        g_ptr_array_add(known, ((Parameter *)builder->sweep->parameters->pdata[i])->name);
    for (guint i = 0; i < builder->results->measures->len; i++)
        g_ptr_array_add(known, ((Measure *)builder->results->measures->pdata[i])->name);
    return fail_unknown(error, or_parameter ? "parameter or metric" : "metric", name,
                        (const char **)known->pdata, known->len);
}

/* The group's, if the plot is of one and groups have this metric. */
static const Measure *find_measure(const Builder *builder, const char *name)
{
    const MetricInfo *metric = metric_find(name);

    if (!builder->group || !metric || !(metric->flags & METRIC_OF_GROUP))
        return results_find(builder->results, name);

    Measure *measure = results_read_group(builder->results, name, builder->group);

    g_ptr_array_add(builder->of_group, measure);
    return measure;
}

static bool is_built_in(const Builder *builder, const char *name)
{
    const Measure *measure = results_find(builder->results, name);

    return builder->group || builder->plot->over != PLOT_OVER_RUNS ||
           (measure && measure->is_built_in);
}

static char *label_of(const Builder *builder, const char *name)
{
    return builder->plot->over == PLOT_OVER_PACKETS
               ? g_strdup("Latency")
               : quantity_label(name, is_built_in(builder, name));
}

static bool has_parameter(const GArray *parameters, guint parameter)
{
    for (guint i = 0; i < parameters->len; i++) {
        if (g_array_index(parameters, guint, i) == parameter)
            return true;
    }
    return false;
}

static void use_parameter(const Builder *builder, GArray *role, guint parameter)
{
    if (!has_parameter(builder->along, parameter) && !has_parameter(builder->across, parameter))
        g_array_append_val(role, parameter);
}

static bool resolve_x(Builder *builder, GError **error)
{
    const Plot *plot = builder->plot;
    guint parameter;

    if (!plot->x || plot->kind == PLOT_SERIES)
        return true;
    if (selection_find_parameter(builder->sweep, plot->x, &parameter,
                                 plot->kind == PLOT_LINES ? NULL : error)) {
        use_parameter(builder, plot->kind == PLOT_DISTRIBUTION ? builder->across : builder->along,
                      parameter);
        return true;
    }
    builder->x_measure = find_measure(builder, plot->x);
    return plot->kind == PLOT_LINES &&
           (builder->x_measure || fail_name(builder, plot->x, true, error));
}

/* Without an x, or if they are stacked, bars stand side by side where curves would differ. */
static bool resolve_by(Builder *builder, GError **error)
{
    const Plot *plot = builder->plot;
    GArray *role =
        plot->kind == PLOT_BARS && (!plot->x || plot->stacked) ? builder->along : builder->across;
    guint parameter;

    for (guint i = 0; i < plot->by->len; i++) {
        if (!selection_find_parameter(builder->sweep, plot->by->pdata[i], &parameter, error))
            return false;
        use_parameter(builder, role, parameter);
    }
    for (parameter = 0; parameter < builder->sweep->parameters->len; parameter++) {
        if (selection_varies(builder->sweep, builder->combinations, parameter))
            use_parameter(builder, builder->x_measure ? builder->along : role, parameter);
    }
    return true;
}

/* A recorded metric is unknown only if every run ended and none has it. */
static bool resolve_y(Builder *builder, GError **error)
{
    const uint64_t *counts = builder->results->counts;

    for (guint i = 0; i < builder->plot->y->len && builder->plot->over == PLOT_OVER_RUNS; i++) {
        const char *name = builder->plot->y->pdata[i];
        const Measure *measure = find_measure(builder, name);

        if (measure)
            g_ptr_array_add(builder->measures, (void *)measure);
        else if (counts[RUN_ERROR] + counts[RUN_MISSING] + counts[RUN_ELSEWHERE] == 0)
            return fail_name(builder, name, false, error);
    }
    return true;
}

/* The x axis. */

static double *place_of(const Builder *builder, uint64_t combination)
{
    return &builder->places[(combination - 1) / builder->sweep->seeds];
}

static bool place_by_quantity(Builder *builder)
{
    const char *common = NULL;

    for (guint i = 0; i < builder->combinations->len; i++) {
        const uint64_t combination = selection_at(builder->combinations, i);
        const Value *value =
            sweep_value(builder->sweep, combination, g_array_index(builder->along, guint, 0));
        const char *unit;

        if (!selection_quantity(value, place_of(builder, combination), &unit) ||
            (unit && common && !g_str_equal(unit, common)))
            return false;
        common = unit ? unit : common;
    }
    builder->figure->x_is_swept = true;
    builder->figure->x.unit = common ? common : quantity_unit(builder->plot->x);
    return true;
}

static void place_by_category(Builder *builder)
{
    g_autoptr(GPtrArray) parts =
        selection_split(builder->sweep, builder->combinations, builder->along);
    const bool axis_names_it = builder->plot->x && builder->along->len == 1;

    for (guint i = 0; i < parts->len; i++) {
        const GArray *part = parts->pdata[i];

        g_ptr_array_add(
            builder->figure->categories,
            axis_names_it ? value_show(sweep_value(builder->sweep, selection_at(part, 0),
                                                   g_array_index(builder->along, guint, 0)))
                          : selection_label(builder->sweep, selection_at(part, 0), builder->along));
        for (guint j = 0; j < part->len; j++)
            *place_of(builder, selection_at(part, j)) = i + 1;
    }
}

static void place_by_metric(Builder *builder)
{
    for (guint i = 0; i < builder->combinations->len; i++) {
        const uint64_t combination = selection_at(builder->combinations, i);
        const Tally tally = results_tally(builder->results, builder->x_measure, combination);

        *place_of(builder, combination) = tally_mean(&tally);
    }
    builder->figure->x.unit = quantity_unit(builder->x_measure->name);
}

static void place_combinations(Builder *builder)
{
    const PlotKind kind = builder->plot->kind;

    if (builder->x_measure)
        place_by_metric(builder);
    else if (kind == PLOT_BARS || (kind == PLOT_LINES && !place_by_quantity(builder)))
        place_by_category(builder);

    /* A line from one name to the next would suggest something between them. */
    if (builder->figure->categories->len > 0 && !value_get(builder->plot->described, "kind"))
        builder->figure->kind = PLOT_BARS;
}

/* Curves. */

static void add_means(const Builder *builder, const GArray *part, const Measure *measure,
                      Curve *curve)
{
    for (guint i = 0; i < part->len; i++) {
        const Tally tally = results_tally(builder->results, measure, selection_at(part, i));
        const Point point = point_from_tally(*place_of(builder, selection_at(part, i)), &tally);

        if (!isnan(point.x))
            g_array_append_val(curve->points, point);
        curve->count += tally.count;
        curve->nulls += tally.nulls;
    }
    g_array_sort(curve->points, point_compare_x);
}

static char *curve_label(const Builder *builder, uint64_t combination, const char *name)
{
    g_autofree char *values = selection_label(builder->sweep, combination, builder->across);
    g_autofree char *metric = label_of(builder, name);

    if (builder->plot->y->len == 1)
        return g_steal_pointer(&values);
    return g_strconcat(values, *values ? ": " : "", metric, NULL);
}

static void add_curve(const Builder *builder, const GArray *part, guint y)
{
    const Plot *plot = builder->plot;
    const Measure *measure = plot->over == PLOT_OVER_RUNS ? builder->measures->pdata[y] : NULL;
    const char *name = measure ? measure->name : plot->y->pdata[y];
    const uint64_t first = selection_at(part, 0);
    Curve *curve = g_new(Curve, 1);

    *curve = (Curve){curve_label(builder, first, name),
                     .points = g_array_new(FALSE, FALSE, sizeof(Point))};
    g_ptr_array_add(builder->figure->curves, curve);
    if (!measure)
        distribution_of_times(builder->results, first, name, builder->group, curve);
    else if (plot->kind == PLOT_DISTRIBUTION)
        distribution_of_runs(builder->results, first, measure, curve);
    else if (plot->kind == PLOT_SERIES)
        series_add_points(builder->results, first, measure, plot->cumulative, curve->points);
    else
        add_means(builder, part, measure, curve);
}

static void add_curves(const Builder *builder)
{
    g_autoptr(GPtrArray) parts =
        selection_split(builder->sweep, builder->combinations, builder->across);
    const guint measures =
        builder->plot->over == PLOT_OVER_RUNS ? builder->measures->len : builder->plot->y->len;
    const guint curves = parts->len * measures;

    for (guint i = 0; i < MIN(curves, MOST_CURVES); i++)
        add_curve(builder, parts->pdata[i / measures], i % measures);
    if (curves > MOST_CURVES)
        g_string_append_printf(builder->figure->remarks,
                               "These are the first %d of %u curves; choose some with 'where'. ",
                               MOST_CURVES, curves);
}

/* Words. */

static void remark_on_runs(const Builder *builder)
{
    const uint64_t seeds = builder->sweep->seeds, runs = builder->combinations->len * seeds;
    uint64_t left_out = 0;

    for (uint64_t i = 0; i < runs; i++) {
        const uint64_t run = selection_at(builder->combinations, (guint)(i / seeds)) + i % seeds;

        left_out += builder->results->statuses[run] != RUN_OK;
    }
    if (runs == 0)
        g_string_append(builder->figure->remarks, "No run of this sweep matches 'where'. ");
    if (left_out > 0)
        g_string_append_printf(builder->figure->remarks,
                               "Left out as failed or missing: %" PRIu64 " of %" PRIu64 " runs. ",
                               left_out, runs);
}

static void remark_on_group(const Builder *builder)
{
    for (guint i = 0; i < builder->figure->curves->len; i++) {
        const Curve *curve = figure_curve(builder->figure, i);

        if (curve->count + curve->nulls > 0)
            return;
    }
    g_string_append_printf(builder->figure->remarks, "Nothing was measured for the group %s. ",
                           builder->group);
}

/* Several metrics share an axis, which has a unit only if they agree on it. */
static Axis metric_axis(const Builder *builder)
{
    const GPtrArray *names = builder->plot->y;
    Axis axis = {g_strdup(names->pdata[0]), label_of(builder, names->pdata[0]),
                 .unit = quantity_unit(names->pdata[0])};

    for (guint i = 1; i < names->len; i++) {
        if (g_strcmp0(quantity_unit(names->pdata[i]), axis.unit) != 0)
            axis.unit = NULL;
        g_free(axis.label);
        axis.label = g_strdup(!axis.unit ? "Value" : g_str_equal(axis.unit, "s") ? "Time" : "Rate");
    }
    return axis;
}

/* Says which of the two a curve over time shows, where there are two. */
static void qualify_series(const Builder *builder, Axis *axis)
{
    for (guint i = 0; i < builder->measures->len; i++) {
        if (!series_accumulates(builder->measures->pdata[i]))
            return;
    }

    g_autofree char *label = axis->label;

    axis->label = g_strconcat(label,
                              builder->plot->cumulative || !series_has_intervals(builder->results)
                                  ? ", so far"
                                  : ", in each interval",
                              NULL);
}

static void relabel(Axis *axis, const char *label, bool log)
{
    if (label) {
        g_free(axis->label);
        axis->label = g_strdup(label);
    }
    axis->log = log;
}

static void name_axes(const Builder *builder)
{
    const Plot *plot = builder->plot;
    Figure *figure = builder->figure;

    if (plot->kind == PLOT_DISTRIBUTION) {
        figure->x = metric_axis(builder);
        figure->y =
            (Axis){g_strdup("share"), .label = g_strconcat("Share of ", figure->counted, NULL)};
    } else if (plot->kind == PLOT_SERIES) {
        figure->x = (Axis){g_strdup("time_s"), g_strdup("Simulated time"), .unit = "s"};
        figure->y = metric_axis(builder);
        qualify_series(builder, &figure->y);
    } else {
        figure->x.name = g_strdup(plot->x ? plot->x : "x");
        figure->x.label =
            plot->x && (builder->x_measure || builder->along->len == 1)
                ? quantity_label(plot->x, builder->x_measure && builder->x_measure->is_built_in)
                : g_strdup("");
        figure->y = metric_axis(builder);
    }
    relabel(&figure->x, plot->x_label, plot->log_x && figure->categories->len == 0);
    relabel(&figure->y, plot->y_label, plot->log_y);
}

static char *default_title(const Builder *builder)
{
    const Plot *plot = builder->plot;
    const Figure *figure = builder->figure;
    g_autoptr(GArray) pinned = g_array_new(FALSE, FALSE, sizeof(guint));
    g_autofree char *subject =
        plot->y->len == 1 ? label_of(builder, plot->y->pdata[0]) : g_strdup(plot->name);
    GString *title = g_string_new(subject);

    if (builder->group)
        g_string_append_printf(title, " in %s", builder->group);
    if (plot->kind == PLOT_SERIES)
        g_string_append(title, " over time");
    else if (plot->kind == PLOT_DISTRIBUTION)
        g_string_append_printf(title, ": distribution over %s",
                               plot->over == PLOT_OVER_RUNS ? "seeds" : figure->counted);
    else if (*figure->x.label)
        g_string_append_printf(title, " by %s", figure->x.label);
    for (guint i = 0; builder->combinations->len > 0 && i < builder->sweep->parameters->len; i++) {
        if (value_get(plot->where, ((Parameter *)builder->sweep->parameters->pdata[i])->name) &&
            !selection_varies(builder->sweep, builder->combinations, i))
            g_array_append_val(pinned, i);
    }
    if (pinned->len > 0) {
        g_autofree char *values =
            selection_label(builder->sweep, selection_at(builder->combinations, 0), pinned);

        g_string_append_printf(title, " (%s)", values);
    }
    return g_string_free(title, FALSE);
}

/* The figure. */

static void free_curve(void *item)
{
    Curve *curve = item;

    g_free(curve->label);
    g_array_unref(curve->points);
    g_free(curve);
}

static void clear_mark(void *mark)
{
    g_free(((FaultMark *)mark)->kind);
}

static Figure *empty_figure(const Plot *plot)
{
    Figure *figure = g_new(Figure, 1);

    *figure = (Figure){plot->kind,
                       plot->stacked,
                       plot_over_names[plot->over],
                       .remarks = g_string_new(NULL),
                       .categories = g_ptr_array_new_with_free_func(g_free),
                       .curves = g_ptr_array_new_with_free_func(free_curve),
                       .faults = g_array_new(FALSE, FALSE, sizeof(FaultMark))};
    g_array_set_clear_func(figure->faults, clear_mark);
    return figure;
}

Figure *figure_new(const Results *results, const Plot *plot, GError **error)
{
    g_autoptr(Figure) figure = empty_figure(plot);
    g_autoptr(GArray) combinations = selection_new(results->sweep, plot->where, error);
    g_autoptr(GPtrArray) measures = g_ptr_array_new();
    g_autoptr(GArray) along = g_array_new(FALSE, FALSE, sizeof(guint));
    g_autoptr(GArray) across = g_array_new(FALSE, FALSE, sizeof(guint));
    g_autofree double *places = g_new0(double, sweep_combinations(results->sweep));
    g_autoptr(GPtrArray) of_group = g_ptr_array_new_with_free_func(measure_free);
    g_autofree char *group = plot->group.length > 0 ? ip_address_format(&plot->group) : NULL;
    Builder builder = {results, results->sweep, plot,   figure, combinations, measures,
                       NULL,    along,          across, places, group,        of_group};

    if (!combinations || !resolve_x(&builder, error) || !resolve_by(&builder, error) ||
        !resolve_y(&builder, error)) {
        g_prefix_error(error, "%s: sim.plot: ", plot->place);
        return NULL;
    }
    figure->null_word =
        quantity_null_word(plot->y->pdata[0], plot->over == PLOT_OVER_RUNS &&
                                                  is_built_in(&builder, plot->y->pdata[0]));
    place_combinations(&builder);
    add_curves(&builder);
    if (plot->kind == PLOT_SERIES)
        series_add_faults(results, combinations, figure);
    remark_on_runs(&builder);
    if (group)
        remark_on_group(&builder);
    name_axes(&builder);
    figure->title = plot->title ? g_strdup(plot->title) : default_title(&builder);
    return g_steal_pointer(&figure);
}

void figure_free(Figure *figure)
{
    g_free(figure->title);
    g_string_free(figure->remarks, TRUE);
    g_free(figure->x.name);
    g_free(figure->x.label);
    g_free(figure->y.name);
    g_free(figure->y.label);
    g_ptr_array_unref(figure->categories);
    g_ptr_array_unref(figure->curves);
    g_array_unref(figure->faults);
    g_free(figure);
}

bool figure_has_nulls(const Figure *figure)
{
    for (guint i = 0; i < figure->curves->len; i++) {
        if (figure_curve(figure, i)->nulls > 0)
            return true;
    }
    return false;
}

double figure_stack_base(const Figure *figure, guint curve, guint point)
{
    double base = 0;

    for (guint i = 0; figure->stacked && i < curve; i++) {
        const double height = curve_point(figure_curve(figure, i), point)->y;

        base += isnan(height) ? 0 : height;
    }
    return base;
}
