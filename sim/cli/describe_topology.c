#include "sim/cli/describe_topology.h"

#include "sim/cli/console.h"
#include "sim/core/text.h"
#include "sim/core/units.h"
#include "sim/study/grid.h"
#include "sim/topology/load.h"
#include "sim/topology/remarks.h"

#include <math.h>

bool is_topology_file(const char *path)
{
    if (!g_file_test(path, G_FILE_TEST_IS_REGULAR) ||
        g_regex_match_simple("\\.lua$", path, G_REGEX_CASELESS | G_REGEX_RAW, 0))
        return false;

    g_autofree char *text = text_read_file(path, GRAPH_FILE_LIMIT, NULL);

    return !text ||
           !g_regex_match_simple("\\brequire[ (]*[\"'][\\w./]+[\"']", text, G_REGEX_RAW, 0);
}

static char *format_rate(double rate_bps)
{
    static const char *const units[] = {"kbps", "Mbps", "Gbps"};
    double number = rate_bps / 1000;
    size_t unit = 0;

    for (; number >= 1000 && unit + 1 < G_N_ELEMENTS(units); unit++)
        number /= 1000;
    return g_strdup_printf("%.9g%s", number, units[unit]);
}

static void add_row(Grid *grid, const char *heading, char *text)
{
    grid_new_row(grid);
    grid_add(grid, heading);
    grid_take(grid, text);
}

/* Frees both ends. */
static char *format_range(char *least, char *most, const GPtrArray *sources)
{
    g_autofree char *from = least, *to = most, *origin = remarks_join(sources, ", ");

    return g_str_equal(from, to) ? g_strdup_printf("%s: %s", from, origin)
                                 : g_strdup_printf("%s to %s: %s", from, to, origin);
}

static void add_ranges(Grid *grid, const GPtrArray *links, const Loaded *loaded)
{
    LinkConfig least = {INFINITY, .delay = TIME_NEVER}, most = {0};

    for (guint i = 0; i < links->len; i++) {
        const LinkConfig *config = &((const Link *)links->pdata[i])->config;

        least.rate_bps = MIN(least.rate_bps, config->rate_bps);
        most.rate_bps = MAX(most.rate_bps, config->rate_bps);
        least.delay = MIN(least.delay, config->delay);
        most.delay = MAX(most.delay, config->delay);
    }
    add_row(grid, "rates",
            format_range(format_rate(least.rate_bps), format_rate(most.rate_bps),
                         loaded->rate_sources));
    add_row(grid, "delays",
            format_range(units_format_duration(least.delay), units_format_duration(most.delay),
                         loaded->delay_sources));
}

static void write_network(const Graph *graph, const Network *network, const Loaded *loaded,
                          GString *out)
{
    g_autoptr(Grid) grid = grid_new((const char *[]){"format", graph->format, NULL});

    add_row(grid, "switches", g_strdup_printf("%u", network->nodes->len));
    add_row(grid, "links", g_strdup_printf("%u", network->links->len));
    add_row(grid, "parts",
            loaded->part_count == 1
                ? g_strdup("1")
                : g_strdup_printf("%u, the largest with %zu of the switches", loaded->part_count,
                                  loaded->largest_part_size));
    if (network->links->len > 0)
        add_ranges(grid, network->links, loaded);
    if (loaded->remarks->len == 0)
        add_row(grid, "assumed", g_strdup("nothing"));
    for (guint i = 0; i < loaded->remarks->len; i++)
        add_row(grid, i == 0 ? "assumed" : "", g_strdup(loaded->remarks->pdata[i]));
    console_append_lines(out, "", graph->name);
    grid_write_text(grid, "  ", out);
    if (loaded->remarks->len > 0)
        g_string_append(
            out, "\n  The options are those of sim.topology.load; see 'atmcast describe load'.\n");
}

bool describe_topology(const char *path, GString *out, GError **error)
{
    g_autoptr(GBytes) octets = text_read_octets(path, GRAPH_FILE_LIMIT, error);
    g_autoptr(Graph) graph =
        octets ? graph_parse(path, g_bytes_get_data(octets, NULL), g_bytes_get_size(octets), error)
               : NULL;

    if (!graph)
        return false;

    Clock *clock = clock_new();
    Network *network = network_new(clock, 1);
    g_autoptr(Loaded) loaded = topology_load(network, graph, NULL, error);

    if (loaded)
        write_network(graph, network, loaded, out);
    network_free(network);
    clock_free(clock);
    return loaded;
}
