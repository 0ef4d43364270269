/* atmcast chart */
#include "sim/cli/choosing.h"
#include "sim/cli/console.h"
#include "sim/cli/sweeping.h"
#include "sim/present/chart/svg.h"
#include "sim/study/escape.h"

#include <inttypes.h>

enum { DEFAULT_ROWS = 300, MOST_ROWS = 10000 };

static const Flag flag_nodes = {
    "nodes", "NAME[,NAME…]",
    .help = "only what passes among these nodes, in this order; of one, all that it exchanges"};
static const Flag flag_protocol = {
    "protocol", "NAME[,NAME…]",
    .help = "only these protocols or messages; Q.2931 and 'data' need --trace frames"};
static const Flag flag_rows = {"rows", "N",
                               .help = "draw at most this many messages and events (300)"};
static const Flag flag_plain = {
    "plain", .help = "for slides: larger type, and no fields, VCs, delays or lesser steps"};
static const Flag flag_file = {"out", "FILE",
                               .help = "the file to write, or - for standard output "
                                       "(DIR/" CHART_FOLDER "/run-N.svg)"};

static bool read_limits(const Invocation *invocation, ChartFilter *filter, GError **error)
{
    return choosing_read_times(invocation, &filter->from, &filter->to, error) &&
           flag_count(invocation, &flag_rows, 1, MOST_ROWS, &filter->most_rows, error);
}

static GPtrArray *read_names(const Invocation *invocation, const Flag *flag)
{
    const char *text = flag_text(invocation, flag);

    return text ? parameters_split(text) : NULL;
}

static void remark_on(const Chart *chart, const ChartFilter *filter)
{
    const ChartRow *gap = chart->is_cut ? chart->rows->pdata[chart->rows->len - 1] : NULL;

    if (gap)
        fprintf(stderr,
                "atmcast: %" PRIu64 " rows from %.6f s on are left out; choose with --from, --to, "
                "--nodes and --protocol, or raise --rows\n",
                gap->left_out, gap->time_s);
    else if (chart->messages == 0)
        console_error(filter->nodes && filter->nodes->len > 1
                          ? "no message matches; with several --nodes, both ends must be among them"
                          : "no message matches");
}

static void write_chart(const Invocation *invocation, const char *trace, uint64_t run,
                        const GString *svg, GError **error)
{
    const char *file = flag_text(invocation, &flag_file);
    g_autofree char *folder = g_path_get_dirname(trace);
    g_autofree char *path =
        file ? g_strdup(file)
             : g_strdup_printf("%s/" CHART_FOLDER "/run-%" PRIu64 ".svg", folder, run);
    g_autofree char *line = escape_line(path);

    if (g_str_equal(path, "-"))
        fputs(svg->str, stdout);
    else if (!g_str_has_suffix(path, ".svg"))
        fail_input(error, "--out: expected a file that ends in .svg, or -, got '%s'", path);
    else if (write_file_and_folder(path, svg, error))
        printf("Chart:  %s\n", line);
}

static ExitStatus chart(const Invocation *invocation, GError **error)
{
    g_autoptr(GPtrArray) nodes = read_names(invocation, &flag_nodes),
                         protocols = read_names(invocation, &flag_protocol);
    ChartFilter filter = {0,
                          TIME_LIMIT,
                          nodes,
                          protocols,
                          .most_rows = DEFAULT_ROWS,
                          .has_steps = true,
                          .is_plain = flag_text(invocation, &flag_plain) != NULL};
    g_autofree char *trace = sweeping_trace_path(invocation->operands->pdata[0]);
    g_autoptr(Results) results =
        read_limits(invocation, &filter, error) ? results_open(trace, error) : NULL;
    uint64_t run;

    if (!results || !choosing_read_run(invocation, results, &run, error))
        return EXIT_BAD_INPUT;

    g_autoptr(Chart) chosen =
        chart_read(invocation->protocols, results->database, results->sweep, run, &filter, error);

    if (!chosen)
        return EXIT_BAD_INPUT;

    g_autoptr(GString) svg = chart_to_svg(chosen);

    write_chart(invocation, trace, run, svg, error);
    if (!*error)
        remark_on(chosen, &filter);
    return EXIT_FINE;
}

const CliCommand command_chart = {
    "chart",
    "DIR",
    1,
    1,
    .summary = "draw one run's messages, losses and faults as a sequence chart in SVG",
    .flags = (const Flag *const[]){&flag_one_run, &flag_from, &flag_to, &flag_nodes, &flag_protocol,
                                   &flag_rows, &flag_plain, &flag_file, NULL},
    .examples = (const char *const[]){"chart results/compare/latest --run 6 --to 10s",
                                      "shows how that run's members register",
                                      "chart results/compare/latest --nodes h1 --protocol SETUP",
                                      "shows each call that h1 makes or gets", NULL},
    .run = chart,
};
