#include "sim/present/plot/figure.h"

#include "sim/present/plot/builder.h"
#include "sim/present/plot/selection.h"

#include <inttypes.h>

enum { MOST_PANELS = 24 };

/* Remarks. */

void figure_remark(Figure *figure, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);

    g_autofree char *remark = g_strdup_vprintf(format, arguments);

    va_end(arguments);
    if (!strstr(figure->remarks->str, remark))
        g_string_append_printf(figure->remarks, "%s%s", figure->remarks->len ? " " : "", remark);
}

static void remark_on_runs(const Builder *builder)
{
    const uint64_t seeds = builder->sweep->seeds;
    uint64_t runs = 0, left_out = 0;

    for (uint64_t i = 0; i < builder->combinations->len * seeds; i++) {
        const uint64_t run = selection_at(builder->combinations, (guint)(i / seeds)) + i % seeds;

        if (builder->sweep->is_made && !builder->sweep->is_made[run])
            continue; /* it was not needed */
        runs++;
        left_out += builder->results->statuses[run] != RUN_OK;
    }
    if (runs == 0)
        figure_remark(builder->figure, "No run of this sweep matches 'where'.");
    if (left_out > 0)
        figure_remark(builder->figure,
                      "Left out as failed or missing: %" PRIu64 " of %" PRIu64 " runs.", left_out,
                      runs);
}

static bool is_outside(const PlotRange *range, double value)
{
    return (range->has_low && value < range->low) || (range->has_high && value > range->high);
}

static guint count_outside(const Panel *panel, guint index)
{
    const Curve *curve = panel_curve(panel, index);
    guint outside = 0;

    for (guint i = 0; i < curve->points->len; i++) {
        const Point *point = curve_point(curve, i);

        outside += is_outside(&panel->x.range, point->x) ||
                   is_outside(&panel->y.range, panel_stack_base(panel, index, i) + point->y);
    }
    return outside;
}

static void remark_on_curves(const Builder *builder)
{
    Figure *figure = builder->figure;
    uint64_t measured = 0;
    guint outside = 0;

    for (guint i = 0; i < figure->panels->len; i++) {
        const Panel *panel = figure_panel(figure, i);

        for (guint j = 0; j < panel->curves->len; j++) {
            measured += panel_curve(panel, j)->count + panel_curve(panel, j)->nulls;
            outside += count_outside(panel, j);
        }
    }
    if (builder->group && measured == 0)
        figure_remark(figure, "Nothing was measured for the group %s.", builder->group);
    if (outside > 0)
        figure_remark(figure, "Outside the axes' ranges: %u point%s.", outside,
                      outside == 1 ? "" : "s");
}

/* Panels. */

static void free_curve(void *item)
{
    Curve *curve = item;

    g_free(curve->label);
    g_free(curve->csv_label);
    g_array_unref(curve->points);
    g_free(curve);
}

static void clear_mark(void *mark)
{
    g_free(((FaultMark *)mark)->kind);
}

static Panel *empty_panel(const Plot *plot)
{
    Panel *panel = g_new(Panel, 1);

    *panel = (Panel){plot->kind,
                     plot->stacked,
                     plot_over_names[plot->over],
                     .x_parameter = -1,
                     .categories = g_ptr_array_new_with_free_func(g_free),
                     .category_looks = g_array_new(FALSE, FALSE, sizeof(Look)),
                     .curves = g_ptr_array_new_with_free_func(free_curve),
                     .faults = g_array_new(FALSE, FALSE, sizeof(FaultMark))};
    g_array_set_clear_func(panel->faults, clear_mark);
    return panel;
}

static void free_panel(void *item)
{
    Panel *panel = item;

    g_free(panel->title);
    g_free(panel->x.name);
    g_free(panel->x.label);
    g_free(panel->y.name);
    g_free(panel->y.label);
    g_ptr_array_unref(panel->categories);
    g_array_unref(panel->category_looks);
    g_ptr_array_unref(panel->curves);
    g_array_unref(panel->faults);
    g_free(panel);
}

/* Of all the plot's metrics, or of one. That is named by its axis, unless the plot names that. */
static bool add_panel(Builder builder, const GArray *part, char *metric, GError **error)
{
    const Plot *plot = builder.plot;
    g_autoptr(GPtrArray) alone = g_ptr_array_new();
    g_autofree char *values =
        part->len ? selection_label(builder.sweep, selection_at(part, 0), builder.apart) : NULL;
    const char *axis = plot->kind == PLOT_DISTRIBUTION ? plot->x_label : plot->y_label;
    g_autofree char *label = metric && axis ? words_for_metric(&builder, metric) : NULL;

    g_ptr_array_add(alone, metric);
    builder.y = metric ? alone : plot->y;
    builder.combinations = part;
    builder.panel = empty_panel(plot);
    builder.panel->title =
        g_strconcat(values ? values : "", values && *values && label ? ": " : "", label, NULL);
    g_ptr_array_add(builder.figure->panels, builder.panel);
    return panel_fill(builder, error);
}

static bool resolve_panels(const Builder *builder, GArray *apart, bool *each_metric, GError **error)
{
    for (guint i = 0; i < builder->plot->panels->len; i++) {
        const char *name = builder->plot->panels->pdata[i];
        const bool may_be_metric = g_str_equal(name, PLOT_PANEL_EACH_METRIC);
        guint parameter;

        if (selection_find_parameter(builder->sweep, name, &parameter,
                                     may_be_metric ? NULL : error))
            g_array_append_val(apart, parameter);
        else if (may_be_metric)
            *each_metric = true;
        else
            return false;
    }
    return true;
}

static bool add_panels(Builder builder, GError **error)
{
    g_autoptr(GArray) apart = g_array_new(FALSE, FALSE, sizeof(guint));
    const GPtrArray *y = builder.plot->y;
    bool each_metric = false;

    builder.apart = apart;
    if (!resolve_panels(&builder, apart, &each_metric, error))
        return false;
    if (builder.combinations->len == 0)
        return add_panel(builder, builder.combinations, NULL, error);

    g_autoptr(GPtrArray) parts = selection_split(builder.sweep, builder.combinations, apart);
    const guint count = parts->len * (each_metric ? y->len : 1);

    if (count > MOST_PANELS)
        figure_remark(builder.figure,
                      "These are the first %d of %u panels; choose some with 'where'.", MOST_PANELS,
                      count);
    for (guint i = 0; i < MIN(count, MOST_PANELS); i++) {
        if (!add_panel(builder, parts->pdata[i % parts->len],
                       each_metric ? y->pdata[i / parts->len] : NULL, error))
            return false;
    }
    return true;
}

/* The figure. */

static void number_curves(const Figure *figure)
{
    guint series = 0;

    for (guint i = 0; i < figure->panels->len; i++) {
        const GPtrArray *curves = figure_panel(figure, i)->curves;

        for (guint j = 0; j < curves->len; j++)
            ((Curve *)curves->pdata[j])->series = ++series;
    }
}

Figure *figure_new(Protocols protocols, const Results *results, const Plot *plot, GError **error)
{
    g_autoptr(Figure) figure = g_new(Figure, 1);
    g_autoptr(GArray) combinations = selection_new(results->sweep, plot->where, error);
    g_autofree char *group = plot->group.length > 0 ? ip_address_format(&plot->group) : NULL;
    g_autoptr(Looks) looks = looks_new(protocols, results->sweep);
    const Builder builder = {
        results, results->sweep, plot, looks, group, figure, .combinations = combinations};

    *figure = (Figure){plot, results->sweep, .remarks = g_string_new(NULL),
                       .panels = g_ptr_array_new_with_free_func(free_panel)};
    if (!combinations || !add_panels(builder, error))
        return NULL;
    number_curves(figure);
    remark_on_runs(&builder);
    remark_on_curves(&builder);
    figure->title = plot->title ? g_strdup(plot->title) : words_for_title(&builder);
    return g_steal_pointer(&figure);
}

void figure_free(Figure *figure)
{
    g_free(figure->title);
    g_string_free(figure->remarks, TRUE);
    g_ptr_array_unref(figure->panels);
    g_free(figure);
}
