/* atmcast plot */
#include "sim/cli/console.h"
#include "sim/cli/sweeping.h"
#include "sim/present/plot/script.h"
#include "sim/present/report/report.h"
#include "sim/study/value_codec.h"

#define PLACE "atmcast plot"

/* All flags but the first two are options of sim.plot, with - for _. */
static const Flag flag_like = {"like", "PLOT", .help = "start from the options of this plot"};
static const Flag flag_replace = {"force", .help = "replace a plot that has the name"};
static const Flag flag_name = {"name", "NAME", .help = "names the plot's files; required"};
static const Flag flag_where = {"where", "PARAMETER=V[,V…]", "only the runs with these values",
                                .repeats = true};

static const Flag *const flags[] = {
    &flag_name,
    &(const Flag){"x", "X", .help = "a parameter, a metric or 'time'"},
    &(const Flag){"y", "METRIC[,METRIC…]", .help = "the metrics to show"},
    &(const Flag){"by", "PARAMETER[,…]", .help = "a curve for each of their values"},
    &flag_where,
    &(const Flag){"kind", "KIND", .help = "lines, bars, distribution or series"},
    &(const Flag){"over", "WHAT", .help = "what a distribution counts: runs, packets or joins"},
    &(const Flag){"group", "GROUP", .help = "the one group to show"},
    &(const Flag){"stacked", .help = "bars of several metrics stand on one another"},
    &(const Flag){"cumulative", .help = "over time: running totals"},
    &(const Flag){"title", "TEXT", .help = "stands above the plot"},
    &(const Flag){"x-label", "TEXT", .help = "names the horizontal axis"},
    &(const Flag){"y-label", "TEXT", .help = "names the vertical axis"},
    &(const Flag){"log-x", .help = "a logarithmic horizontal axis"},
    &(const Flag){"log-y", .help = "a logarithmic vertical axis"},
    &(const Flag){"x-range", "LOW..HIGH", .help = "an end that is left out fits the data"},
    &(const Flag){"y-range", "LOW..HIGH", .help = "likewise: 0.98..1, ..20ms"},
    &(const Flag){"width", "LENGTH", .help = "of the figure: pixels, or such as 8.5cm"},
    &(const Flag){"height", "LENGTH", .help = "likewise"},
    &(const Flag){"panels", "PARAMETER[,…]", .help = "a panel for each value; or 'metric'"},
    &(const Flag){"columns", "N", .help = "panels in a row"},
    &(const Flag){"print", .help = "for a paper: a column wide, small type, no title"},
    &flag_like,
    &flag_replace,
    NULL,
};

/* From flags to options. */

static Value *list_of(const char *text)
{
    g_autoptr(GPtrArray) items = parameters_split(text);
    Value *list = value_table();

    for (guint i = 0; i < items->len; i++)
        value_append(list, value_text(items->pdata[i]));
    return list;
}

static Value *value_of(const Option *option, const char *text)
{
    gint64 number;

    if (option->type == OPTION_BOOL)
        return value_bool(true);
    if (option->type == OPTION_COUNT &&
        g_ascii_string_to_signed(text, 10, G_MININT64, G_MAXINT64, &number, NULL))
        return value_integer(number);
    return option->type == OPTION_NAMES ? list_of(text) : value_text(text);
}

/* A value that the sweep lacks is a slip here, though a scenario's plot may well name one. */
static bool check_values(const Parameter *parameter, const Value *wanted, GError **error)
{
    const GPtrArray *values = parameter_values(parameter);
    g_autoptr(GPtrArray) known = g_ptr_array_new_with_free_func(g_free);

    for (guint i = 0; i < values->len; i++)
        g_ptr_array_add(known, value_show(values->pdata[i]));
    for (guint i = 0; i < wanted->items->len; i++) {
        const char *text = ((const Value *)wanted->items->pdata[i])->text->str;

        if (!g_ptr_array_find_with_equal_func(known, text, g_str_equal, NULL))
            return fail_unknown(error, "value", text, (const char **)known->pdata, known->len);
    }
    return true;
}

static bool add_condition(const Sweep *sweep, const char *text, Value *where, GError **error)
{
    g_auto(GStrv) parts = g_strsplit(text, "=", 2);

    if (!parts[1])
        return fail_input(error, "expected %s", flag_where.argument);

    const Parameter *parameter = parameters_find(sweep->parameters, parts[0], error);

    value_set(where, parts[0], list_of(parts[1]));
    return parameter && check_values(parameter, value_get(where, parts[0]), error);
}

static bool read_where(const Invocation *invocation, const Sweep *sweep, Value *options,
                       GError **error)
{
    const GPtrArray *texts = value_get_items(invocation->flags, flag_where.name);

    for (guint i = 0; i < texts->len; i++) {
        const char *text = ((const Value *)texts->pdata[i])->text->str;

        if (!value_get(options, "where"))
            value_set(options, "where", value_table());
        if (!add_condition(sweep, text, (Value *)value_get(options, "where"), error)) {
            g_prefix_error(error, "--where %s: ", text);
            return false;
        }
    }
    return true;
}

/* Fails with the nearest name. */
static const Plot *find_plot(const Results *results, const char *name, GError **error)
{
    g_autoptr(GPtrArray) known = g_ptr_array_new();

    for (guint i = 0; i < results->plots->len; i++) {
        const Plot *plot = results->plots->pdata[i];

        if (g_str_equal(plot->name, name))
            return plot;
        g_ptr_array_add(known, plot->name);
    }
    fail_unknown(error, "plot", name, (const char **)known->pdata, known->len);
    return NULL;
}

static Plot *read_plot(const Invocation *invocation, const Results *results, GError **error)
{
    const char *like = flag_text(invocation, &flag_like);
    const Plot *model = like ? find_plot(results, like, error) : NULL;
    g_autoptr(Value) options = model ? value_copy(model->described) : value_table();

    if (like && !model)
        return NULL;
    for (const Flag *const *flag = flags; *flag; flag++) {
        g_autofree char *name = g_strdelimit(g_strdup((*flag)->name), "-", '_');
        const Option *option = options_find(plot_options, name);

        if (option && *flag != &flag_where && flag_text(invocation, *flag))
            value_set(options, name, value_of(option, flag_text(invocation, *flag)));
    }
    return read_where(invocation, results->sweep, options, error) ? plot_new(options, PLACE, error)
                                                                  : NULL;
}

/* The command. */

/* Only a plot that can be drawn gets into the trace. */
static Plot *prepare(const Invocation *invocation, const Folder *folder, GError **error)
{
    g_autoptr(Results) results = results_open(folder->trace, error);
    g_autoptr(Plot) plot = results ? read_plot(invocation, results, error) : NULL;
    g_autoptr(Figure) figure =
        plot ? figure_new(invocation->protocols, results, plot, error) : NULL;

    if (!figure || !script_check_height(figure, error))
        return NULL;
    if (find_plot(results, plot->name, NULL) && !flag_text(invocation, &flag_replace)) {
        fail_input(error, "%s has a plot named '%s' already; --force replaces it", folder->path,
                   plot->name);
        return NULL;
    }
    if (figure->remarks->len > 0)
        console_error(figure->remarks->str);
    return g_steal_pointer(&plot);
}

/* A new plot comes last. One that replaces another takes its place. */
static bool store(const Folder *folder, const Plot *plot, GError **error)
{
    g_autoptr(Database) database = database_open(folder->trace, true, error);
    g_autofree char *options = value_to_json(plot->described);

    if (!database)
        return false;
    database_execute(
        database,
        "INSERT INTO plots SELECT ifnull(max(run), 1), ?1, ifnull(max(position), 0) + 1,"
        " ?2, ?3 FROM plots WHERE true "
        "ON CONFLICT (name) DO UPDATE SET place = ?2, options = ?3",
        FIELDS(field_text(plot->name), field_text(plot->place), field_text(options)));
    return database_check(database, error);
}

static void draw(const Invocation *invocation, const Folder *folder, const char *name,
                 GError **error)
{
    g_autoptr(Results) results = results_open(folder->trace, error);
    g_autoptr(GPtrArray) written = g_ptr_array_new_with_free_func(g_free);

    if (results)
        report_update(invocation->protocols, results, folder->work, name, 1, written, error);
    sweeping_list_written(folder->work, written);
}

static ExitStatus add_plot(const Invocation *invocation, GError **error)
{
    if (!flag_text(invocation, &flag_name) ||
        !(value_get(invocation->flags, "y") || flag_text(invocation, &flag_like))) {
        fail_input(error, "'plot' needs --name, and --y or --like; see 'atmcast plot --help'");
        return EXIT_BAD_INPUT;
    }

    g_autoptr(Folder) folder = sweeping_claim_finished(invocation->operands->pdata[0], error);
    g_autoptr(Plot) plot = folder ? prepare(invocation, folder, error) : NULL;

    if (plot && store(folder, plot, error))
        draw(invocation, folder, plot->name, error);
    return EXIT_FINE;
}

const CliCommand command_plot = {
    "plot",
    "DIR",
    1,
    1,
    .summary = "add a plot to the results in DIR, without running anything",
    .flags = flags,
    .examples =
        (const char *const[]){
            "plot results/compare/latest --name cells --x members --y cell_hops --by arch",
            "draws cells.svg, .pdf and .png, and adds it to the report",
            "plot results/compare/latest --name figure1 --like links --print --y-range 10..10000",
            "a plot of the scenario's, in the form for a paper", NULL},
    .run = add_plot,
};
