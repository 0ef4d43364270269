#include "sim/script/plot.h"

#include "sim/trace/metric_table.h"

#include <string.h>

static const char *const kinds[] = {"lines", "bars", "distribution", "series", NULL};
const char *const plot_over_names[] = {"runs", "packets", "joins", NULL};

const Option plot_options[] = {
    {"name", OPTION_TEXT, offsetof(Plot, name), .required = true, .help = "names the plot's files"},
    {"kind", OPTION_CHOICE, offsetof(Plot, kind), .choices = kinds,
     .help = "by default series if x is \"time\", lines if x is a quantity, and else bars"},
    {"x", OPTION_TEXT, offsetof(Plot, x), .help = "a parameter, a metric or \"time\""},
    {"y", OPTION_NAMES, offsetof(Plot, y), .required = true, .help = "the metrics to show"},
    {"by", OPTION_NAMES, offsetof(Plot, by), .help = "parameters whose values get a curve each"},
    {"where", OPTION_VALUE, offsetof(Plot, where),
     .help = "by parameter, the value or the values of the runs to show"},
    {"title", OPTION_TEXT, offsetof(Plot, title), .help = "stands above the plot"},
    {"x_label", OPTION_TEXT, offsetof(Plot, x_label), .help = "names the horizontal axis"},
    {"y_label", OPTION_TEXT, offsetof(Plot, y_label), .help = "names the vertical axis"},
    {"log_x", OPTION_BOOL, offsetof(Plot, log_x), .help = "a logarithmic horizontal axis"},
    {"log_y", OPTION_BOOL, offsetof(Plot, log_y), .help = "a logarithmic vertical axis"},
    {"stacked", OPTION_BOOL, offsetof(Plot, stacked),
     .help = "bars of several metrics stand on one another, as parts of a whole"},
    {"cumulative", OPTION_BOOL, offsetof(Plot, cumulative),
     .help = "a plot over time shows running totals, and not each interval apart"},
    {"over", OPTION_CHOICE, offsetof(Plot, over), .choices = plot_over_names,
     .help = "what a distribution counts; by default runs"},
    {"group", OPTION_GROUP, offsetof(Plot, group), .help = "the one group to show"},
    {0},
};

static bool settle_kind(Plot *plot, bool is_given, GError **error)
{
    const bool over_time = g_strcmp0(plot->x, "time") == 0;

    if (!is_given && value_get(plot->described, "over"))
        plot->kind = PLOT_DISTRIBUTION;
    else if (!is_given)
        plot->kind = plot->x && (over_time || !plot->stacked) ? PLOT_LINES : PLOT_BARS;
    if (over_time && plot->kind == PLOT_LINES)
        plot->kind = PLOT_SERIES;
    if (plot->kind == PLOT_SERIES && !plot->x)
        plot->x = g_strdup("time");
    else if ((plot->kind == PLOT_SERIES) != over_time)
        return fail_input(error, "x = \"time\" and kind = \"series\" go only with each other");
    if (plot->stacked && (plot->kind != PLOT_BARS || plot->log_y))
        return fail_input(error, "only bars on a linear axis can be stacked");
    if (plot->kind == PLOT_LINES && !plot->x)
        return fail_input(error, "option 'x' is missing (lines need a parameter or a metric)");
    if (plot->cumulative && plot->kind != PLOT_SERIES)
        return fail_input(error, "only a plot over time can be cumulative");
    if (plot->over != PLOT_OVER_RUNS && plot->kind != PLOT_DISTRIBUTION)
        return fail_input(error, "only a distribution can be over %s", plot_over_names[plot->over]);
    if (plot->group.length > 0 && plot->kind == PLOT_SERIES)
        return fail_input(error, "a plot over time is of all groups; for one, record "
                                 "sim.metric(name, group) as the run goes, and plot that");
    return true;
}

static bool check_y(const Plot *plot, GError **error)
{
    static const char *const of_join[] = {"join_latency_s", "join_ready_s", "join_setup_s", NULL};

    for (guint i = 0; i < plot->y->len; i++) {
        const char *name = plot->y->pdata[i];
        const MetricInfo *metric = metric_find(name);

        if (plot->over == PLOT_OVER_PACKETS && !g_str_equal(name, "latency_s"))
            return fail_input(error, "over packets, y is 'latency_s', and not '%s'", name);
        if (plot->over == PLOT_OVER_JOINS && !g_strv_contains(of_join, name))
            return fail_input(error, "over joins, y is '%s', '%s' or '%s', and not '%s'",
                              of_join[0], of_join[1], of_join[2], name);
        if (plot->over == PLOT_OVER_RUNS && plot->group.length > 0 &&
            !(metric && metric->flags & METRIC_OF_GROUP))
            return fail_input(error, "'%s' is not measured for one group", name);
    }
    return true;
}

static bool check_where(const Value *where, GError **error)
{
    if (!where)
        return true;
    if (where->kind != VALUE_TABLE || where->items->len > 0)
        return option_fail_expected(error, "a table such as { members = 8 }", where);
    for (guint i = 0; i < where->fields->len; i++) {
        const Value *wanted = where->fields->pdata[i];

        for (size_t j = 0; j < option_item_count(wanted); j++) {
            const Value *item = option_item(wanted, j);

            if (item->kind == VALUE_TABLE || item->kind == VALUE_OBJECT)
                return option_fail_expected(error, "a parameter's value", item);
        }
    }
    return true;
}

Plot *plot_new(const Value *options, const char *place, GError **error)
{
    g_autoptr(Plot) plot = g_new0(Plot, 1);

    if (!options_parse(plot_options, options, plot, error))
        return NULL;
    plot->described = value_copy(options);
    if (!settle_kind(plot, value_get(options, "kind"), error) || !check_y(plot, error))
        return NULL;
    if (*plot->name == '\0') {
        fail_input(error, "option 'name' is empty");
        return NULL;
    }
    if (!check_where(plot->where, error)) {
        g_prefix_error(error, "option 'where': ");
        return NULL;
    }
    if (!plot->by)
        plot->by = g_ptr_array_new();
    plot->place = g_strdup(place);
    return g_steal_pointer(&plot);
}

void plot_free(Plot *plot)
{
    if (!plot)
        return;
    options_clear(plot_options, plot);
    g_free(plot->place);
    value_free(plot->described);
    g_free(plot);
}
