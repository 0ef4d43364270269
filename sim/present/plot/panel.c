/* From the results to one panel's curves. */
#include "sim/present/plot/builder.h"
#include "sim/present/plot/distribution.h"
#include "sim/present/plot/selection.h"
#include "sim/present/plot/series.h"
#include "sim/study/quantity.h"
#include "sim/study/value_codec.h"
#include "sim/trace/metric_table.h"

enum { MOST_CURVES = 40 };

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

static void use_parameter(const Builder *builder, GArray *role, guint parameter)
{
    if (!selection_has_parameter(builder->along, parameter) &&
        !selection_has_parameter(builder->across, parameter) &&
        !selection_has_parameter(builder->apart, parameter))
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

/* One that is swept in pairs with x would split a line into single points. */
static bool follows_x(const Builder *builder, guint parameter)
{
    return builder->along->len > 0 &&
           selection_follows(builder->sweep, builder->combinations, parameter,
                             g_array_index(builder->along, guint, 0));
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
        if (selection_varies(builder->sweep, builder->combinations, parameter) &&
            !follows_x(builder, parameter))
            use_parameter(builder, builder->x_measure ? builder->along : role, parameter);
    }
    return true;
}

/* A recorded metric is unknown only if every run ended and none has it. */
static bool resolve_y(Builder *builder, GError **error)
{
    const uint64_t *counts = builder->results->counts;

    for (guint i = 0; i < builder->y->len && builder->plot->over == PLOT_OVER_RUNS; i++) {
        const char *name = builder->y->pdata[i];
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

        if (!plot_quantity(value, place_of(builder, combination), &unit) ||
            (unit && common && !g_str_equal(unit, common)))
            return false;
        common = unit ? unit : common;
    }
    builder->panel->x_is_swept = !builder->sweep->varied;
    builder->panel->x.unit = common ? common : quantity_unit(builder->plot->x);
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
            builder->panel->categories,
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
    builder->panel->x.unit = quantity_unit(builder->x_measure->name);
}

static void place_combinations(Builder *builder)
{
    const PlotKind kind = builder->plot->kind;

    if (builder->x_measure)
        place_by_metric(builder);
    else if (kind == PLOT_BARS || (kind == PLOT_LINES && !place_by_quantity(builder)))
        place_by_category(builder);

    if (builder->plot->x && !builder->x_measure && builder->along->len == 1)
        builder->panel->x_parameter = (int)g_array_index(builder->along, guint, 0);

    /* A line from one name to the next would suggest something between them. */
    if (builder->panel->categories->len > 0 && !value_get(builder->plot->described, "kind"))
        builder->panel->kind = PLOT_BARS;
}

/* Curves. */

static void add_means(const Builder *builder, const GArray *part, const Measure *measure,
                      Curve *curve)
{
    for (guint i = 0; i < part->len; i++) {
        const Tally tally = results_tally(builder->results, measure, selection_at(part, i));
        Point point = point_from_tally(*place_of(builder, selection_at(part, i)), &tally);

        point.combination = selection_at(part, i);
        if (!isnan(point.x))
            g_array_append_val(curve->points, point);
        curve->count += tally.count;
        curve->nulls += tally.nulls;
    }
    g_array_sort(curve->points, point_compare_x);
}

static void add_curve(const Builder *builder, const GArray *part, guint y)
{
    const Plot *plot = builder->plot;
    const Measure *measure = plot->over == PLOT_OVER_RUNS ? builder->measures->pdata[y] : NULL;
    const uint64_t first = selection_at(part, 0);
    Curve *curve = g_new(Curve, 1);

    *curve = (Curve){.metric = g_intern_string(measure ? measure->name : builder->y->pdata[y]),
                     .combination = first,
                     .points = g_array_new(FALSE, FALSE, sizeof(Point))};
    words_name_curve(builder, curve);
    g_ptr_array_add(builder->panel->curves, curve);
    if (!measure)
        distribution_of_times(builder->results, first, curve->metric, builder->group, curve);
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
        builder->plot->over == PLOT_OVER_RUNS ? builder->measures->len : builder->y->len;
    const guint curves = parts->len * measures;

    for (guint i = 0; i < MIN(curves, MOST_CURVES); i++)
        add_curve(builder, parts->pdata[i / measures], i % measures);
    if (curves > MOST_CURVES)
        figure_remark(builder->figure,
                      "These are the first %d of %u curves; choose some with 'where'.", MOST_CURVES,
                      curves);
}

/* Looks. */

static bool has_architecture(const Builder *builder, const GArray *parameters)
{
    return builder->looks->parameter >= 0 &&
           selection_has_parameter(parameters, (guint)builder->looks->parameter);
}

static Look look_of_curve(const Builder *builder, guint index)
{
    const Panel *panel = builder->panel;
    const Curve *curve = panel_curve(panel, index);
    const bool is_alone = panel->curves->len == 1 && builder->looks->parameter >= 0 &&
                          !has_architecture(builder, builder->along);

    if (is_alone || has_architecture(builder, builder->across))
        return looks_of_architecture(builder->looks, curve->combination);

    /* By its place in the sweep, a value keeps its look where a plot leaves others out. */
    if (builder->across->len == 1 && builder->y->len == 1)
        index = sweep_choice(builder->sweep, curve->combination,
                             g_array_index(builder->across, guint, 0));
    return looks_of_other(builder->looks, index);
}

static void choose_looks(const Builder *builder)
{
    const Panel *panel = builder->panel;

    for (guint i = 0; i < panel->curves->len; i++) {
        Look *look = &((Curve *)panel->curves->pdata[i])->look;

        *look = look_of_curve(builder, i);
        for (guint j = 0; j < i; j++)
            look->repeat += panel_curve(panel, j)->look.colour == look->colour;
    }
    if (panel->curves->len != 1 || panel->kind != PLOT_BARS ||
        !has_architecture(builder, builder->along))
        return;
    for (guint i = 0; i < panel_curve(panel, 0)->points->len; i++) {
        const Look look = looks_of_architecture(builder->looks,
                                                curve_point(panel_curve(panel, 0), i)->combination);

        g_array_append_val(panel->category_looks, look);
    }
}

/* The panel. */

static bool check_range(const Axis *axis, char name, GError **error)
{
    return !axis->range.unit || g_strcmp0(axis->range.unit, axis->unit) == 0 ||
           fail_input(error, "option '%c_range' is in %s, but '%s' is %s%s", name, axis->range.unit,
                      axis->name, axis->unit ? "in " : "a plain number",
                      axis->unit ? axis->unit : "");
}

static bool check_ranges(const Panel *panel, GError **error)
{
    if (panel->categories->len > 0 && (panel->x.range.has_low || panel->x.range.has_high))
        return fail_input(error, "option 'x_range': this axis has names, and no scale; choose "
                                 "among them with 'where'");
    return panel->curves->len == 0 ||
           (check_range(&panel->x, 'x', error) && check_range(&panel->y, 'y', error));
}

bool panel_fill(Builder builder, GError **error)
{
    g_autoptr(GPtrArray) measures = g_ptr_array_new();
    g_autoptr(GArray) along = g_array_new(FALSE, FALSE, sizeof(guint));
    g_autoptr(GArray) across = g_array_new(FALSE, FALSE, sizeof(guint));
    g_autofree double *places = g_new0(double, sweep_combinations(builder.sweep));
    g_autoptr(GPtrArray) of_group = g_ptr_array_new_with_free_func(measure_free);
    const char *first = builder.y->pdata[0];

    builder.measures = measures;
    builder.along = along;
    builder.across = across;
    builder.places = places;
    builder.of_group = of_group;
    if (!resolve_x(&builder, error) || !resolve_by(&builder, error) || !resolve_y(&builder, error))
        return false;
    builder.panel->null_word = quantity_null_word(first, builder.plot->over == PLOT_OVER_RUNS &&
                                                             words_is_built_in(&builder, first));
    place_combinations(&builder);
    add_curves(&builder);
    choose_looks(&builder);
    if (builder.plot->kind == PLOT_SERIES)
        series_add_faults(builder.results, builder.combinations, builder.figure,
                          builder.panel->faults);
    words_name_axes(&builder);
    return check_ranges(builder.panel, error);
}

bool panel_has_nulls(const Panel *panel)
{
    for (guint i = 0; i < panel->curves->len; i++) {
        if (panel_curve(panel, i)->nulls > 0)
            return true;
    }
    return false;
}

double panel_stack_base(const Panel *panel, guint curve, guint point)
{
    const bool hangs = panel->stacked && curve < panel->curves->len &&
                       curve_point(panel_curve(panel, curve), point)->y < 0;
    double base = 0;

    for (guint i = 0; panel->stacked && i < curve; i++) {
        const double height = curve_point(panel_curve(panel, i), point)->y;

        base += isnan(height) || (height < 0) != hangs ? 0 : height;
    }
    return base;
}
