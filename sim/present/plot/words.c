/* The words of a figure, where its plot gives none. */
#include "sim/present/plot/builder.h"
#include "sim/present/plot/selection.h"
#include "sim/present/plot/series.h"
#include "sim/study/quantity.h"

enum { MOST_METRICS_IN_TITLE = 3 };

bool words_is_built_in(const Builder *builder, const char *metric)
{
    const Measure *measure = results_find(builder->results, metric);

    return builder->group || builder->plot->over != PLOT_OVER_RUNS ||
           (measure && measure->is_built_in);
}

char *words_for_metric(const Builder *builder, const char *metric)
{
    return builder->plot->over == PLOT_OVER_PACKETS
               ? g_strdup("Latency")
               : quantity_label(metric, words_is_built_in(builder, metric));
}

void words_name_curve(const Builder *builder, Curve *curve)
{
    g_autofree char *values = selection_label(builder->sweep, curve->combination, builder->across);
    g_autofree char *label = words_for_metric(builder, curve->metric);
    g_autofree char *name = quantity_name(curve->metric, words_is_built_in(builder, curve->metric));
    const char *colon = *values ? ": " : "";

    curve->label = builder->y->len > 1 ? g_strconcat(values, colon, label, NULL) : g_strdup(values);
    curve->csv_label =
        builder->y->len > 1 ? g_strconcat(values, colon, name, NULL) : g_strdup(values);
}

/* Axes. */

/* Several metrics share an axis, which has a unit only if they agree on it. */
static Axis metric_axis(const Builder *builder)
{
    const GPtrArray *names = builder->y;
    Axis axis = {g_strdup(names->pdata[0]), words_for_metric(builder, names->pdata[0]),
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

static void relabel(Axis *axis, const char *label, bool log, PlotRange range)
{
    if (label) {
        g_free(axis->label);
        axis->label = g_strdup(label);
    }
    axis->log = log;
    axis->range = range;
}

void words_name_axes(const Builder *builder)
{
    const Plot *plot = builder->plot;
    Panel *panel = builder->panel;

    if (plot->kind == PLOT_DISTRIBUTION) {
        panel->x = metric_axis(builder);
        panel->y =
            (Axis){g_strdup("share"), .label = g_strconcat("Share of ", panel->counted, NULL)};
    } else if (plot->kind == PLOT_SERIES) {
        panel->x = (Axis){g_strdup("time_s"), g_strdup("Simulated time"), .unit = "s"};
        panel->y = metric_axis(builder);
        qualify_series(builder, &panel->y);
    } else {
        panel->x.name = g_strdup(plot->x ? plot->x : "x");
        panel->x.label =
            plot->x && (builder->x_measure || builder->along->len == 1)
                ? quantity_label(plot->x, builder->x_measure && builder->x_measure->is_built_in)
                : g_strdup("");
        panel->y = metric_axis(builder);
    }
    relabel(&panel->x, plot->x_label, plot->log_x && panel->categories->len == 0, plot->x_range);
    relabel(&panel->y, plot->y_label, plot->log_y, plot->y_range);
}

/* The title. */

static GString *name_subject(const Builder *builder)
{
    const GPtrArray *metrics = builder->plot->y;
    const guint named = metrics->len > MOST_METRICS_IN_TITLE ? 1 : metrics->len;
    g_autofree char *first = words_for_metric(builder, metrics->pdata[0]);
    GString *subject = g_string_new(first);

    for (guint i = 1; i < named; i++) {
        g_autofree char *label = words_for_metric(builder, metrics->pdata[i]);
        g_autofree char *lower = quantity_lower(label);

        g_string_append_printf(subject, "%s%s", i + 1 < named ? ", " : " and ", lower);
    }
    if (named < metrics->len)
        g_string_append_printf(subject, " and %u other metrics", metrics->len - named);
    return subject;
}

/* The values that `where` holds fixed. */
static void name_pinned(const Builder *builder, GString *title)
{
    const Sweep *sweep = builder->sweep;
    g_autoptr(GArray) pinned = g_array_new(FALSE, FALSE, sizeof(guint));

    for (guint i = 0; builder->combinations->len > 0 && i < sweep->parameters->len; i++) {
        if (value_get(builder->plot->where, ((Parameter *)sweep->parameters->pdata[i])->name) &&
            !selection_varies(sweep, builder->combinations, i))
            g_array_append_val(pinned, i);
    }
    if (pinned->len > 0) {
        g_autofree char *values =
            selection_label(sweep, selection_at(builder->combinations, 0), pinned);

        g_string_append_printf(title, " (%s)", values);
    }
}

char *words_for_title(const Builder *builder)
{
    const Plot *plot = builder->plot;
    const Panel *panel = figure_panel(builder->figure, 0);
    g_autofree char *x = quantity_lower(panel->x.label);
    GString *title = name_subject(builder);

    if (builder->group)
        g_string_append_printf(title, " in %s", builder->group);
    if (plot->kind == PLOT_SERIES)
        g_string_append(title, " over time");
    else if (plot->kind == PLOT_DISTRIBUTION)
        g_string_append_printf(title, ": distribution over %s",
                               plot->over == PLOT_OVER_RUNS ? "seeds" : panel->counted);
    else if (*x)
        g_string_append_printf(title, " by %s", x);
    name_pinned(builder, title);
    return g_string_free(title, FALSE);
}
