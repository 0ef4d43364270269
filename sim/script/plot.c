#include "sim/script/plot.h"

#include "sim/core/units.h"
#include "sim/trace/metric_table.h"

#include <math.h>
#include <string.h>

enum { LEAST_PIXELS = 150, MOST_PIXELS = 4000 };

static const char *const kinds[] = {"lines", "bars", "distribution", "series", NULL};
const char *const plot_over_names[] = {"runs", "packets", "joins", NULL};

bool plot_quantity(const Value *value, double *number, const char **unit)
{
    SimTime duration;

    *unit = NULL;
    if (value->kind == VALUE_INTEGER || value->kind == VALUE_NUMBER) {
        *number = value->kind == VALUE_INTEGER ? (double)value->integer : value->number;
        return true;
    }
    if (value->kind != VALUE_TEXT)
        return false;
    if (units_parse_fraction(value->text->str, number, NULL))
        return true;
    if (units_parse_duration(value->text->str, &duration, NULL)) {
        *number = time_seconds(duration);
        *unit = "s";
        return true;
    }
    *unit = "bit/s";
    return strchr(value->text->str, 'b') && units_parse_rate(value->text->str, number, NULL);
}

/* Ranges and lengths. */

#define RANGE_FORMS "a range such as { 0.98, 1 }, '0..10ms' or '..100'"

static bool parse_end(const Value *end, bool *is_given, double *number, PlotRange *range)
{
    const char *unit = NULL;
    char *rest = NULL;

    *is_given = end->kind != VALUE_TEXT || end->text->len > 0;
    if (end->kind == VALUE_TEXT)
        *number = g_ascii_strtod(end->text->str, &rest);
    if (((!rest || *rest) && !plot_quantity(end, number, &unit)) ||
        (unit && range->unit && !g_str_equal(unit, range->unit)))
        return false;
    range->unit = unit ? unit : range->unit;
    return isfinite(*number);
}

static bool parse_range(G_GNUC_UNUSED const Option *option, const Value *value, void *field,
                        GError **error)
{
    g_autoptr(Value) ends = value->kind == VALUE_TABLE ? value_copy(value) : value_table();
    g_auto(GStrv) texts = g_strsplit(value->kind == VALUE_TEXT ? value->text->str : "", "..", 0);
    PlotRange *range = field;

    for (char **text = texts; *text; text++)
        value_append(ends, value_text(g_strstrip(*text)));
    if (ends->items->len != 2 || ends->fields->len > 0 ||
        !parse_end(ends->items->pdata[0], &range->has_low, &range->low, range) ||
        !parse_end(ends->items->pdata[1], &range->has_high, &range->high, range))
        return option_fail_expected(error, RANGE_FORMS, value);
    if (!range->has_low || !range->has_high)
        return true;
    if (range->low >= range->high)
        return fail_input(error, "its first end, %g, is not below its second, %g", range->low,
                          range->high);
    return range->high - range->low > fabs(range->high) * 1e-6 ||
           fail_input(error, "its ends must differ by more than a millionth");
}

static double pixels_of(const Value *value)
{
    static const struct {
        const char *symbol;
        double an_inch;
    } units[] = {{"", PLOT_PIXELS_AN_INCH},
                 {"px", PLOT_PIXELS_AN_INCH},
                 {"in", 1},
                 {"cm", 2.54},
                 {"mm", 25.4},
                 {"pt", 72}};
    const char *unit;
    char *symbol;
    double number;

    if (value->kind != VALUE_TEXT)
        return plot_quantity(value, &number, &unit) ? number : NAN;
    number = g_ascii_strtod(value->text->str, &symbol);
    for (size_t i = 0; i < G_N_ELEMENTS(units); i++) {
        if (g_str_equal(symbol + strspn(symbol, " "), units[i].symbol))
            return number * PLOT_PIXELS_AN_INCH / units[i].an_inch;
    }
    return NAN;
}

static bool parse_length(G_GNUC_UNUSED const Option *option, const Value *value, void *field,
                         GError **error)
{
    const double pixels = *(double *)field = pixels_of(value);

    return (pixels >= LEAST_PIXELS && pixels <= MOST_PIXELS) ||
           option_fail_expected(
               error, "150 to 4000 pixels, or as much in cm, mm, in or pt, such as '8.5cm'", value);
}

static const OptionType range_type = {"a range", parse_range, NULL};
static const OptionType length_type = {"a length", parse_length, NULL};

/* Plots. */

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
    {"x_range", &range_type, offsetof(Plot, x_range),
     .help = "the ends of the horizontal axis; one that is left out fits the data"},
    {"y_range", &range_type, offsetof(Plot, y_range), .help = "the same for the vertical axis"},
    {"width", &length_type, offsetof(Plot, width),
     .help = "of the whole figure, in pixels or such as 8.5cm"},
    {"height", &length_type, offsetof(Plot, height), .help = "likewise"},
    {"panels", OPTION_NAMES, offsetof(Plot, panels),
     .help = "parameters whose values get a panel each, or \"metric\" for one for each of y"},
    {"columns", OPTION_COUNT, offsetof(Plot, columns), .min = 1, .max = 6,
     .help = "panels in a row"},
    {"print", OPTION_BOOL, offsetof(Plot, print),
     .help = "for a paper: a column wide, small type, no title, and legible in grey"},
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

static bool check_range(const PlotRange *range, bool log, char axis, GError **error)
{
    return !log ||
           !((range->has_low && range->low <= 0) || (range->has_high && range->high <= 0)) ||
           fail_input(error, "option '%c_range': a logarithmic axis has only values above 0", axis);
}

static bool check_form(const Plot *plot, GError **error)
{
    if (plot->columns > 0 && !plot->panels)
        return fail_input(error, "option 'columns' needs 'panels'");
    for (guint i = 0; plot->x && plot->panels && i < plot->panels->len; i++) {
        if (g_str_equal(plot->panels->pdata[i], plot->x))
            return fail_input(error, "'%s' cannot be both x and one of 'panels'", plot->x);
    }
    return check_range(&plot->x_range, plot->log_x, 'x', error) &&
           check_range(&plot->y_range, plot->log_y, 'y', error);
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
    if (!settle_kind(plot, value_get(options, "kind"), error) || !check_y(plot, error) ||
        !check_form(plot, error))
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
    if (!plot->panels)
        plot->panels = g_ptr_array_new();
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
