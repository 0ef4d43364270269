#include "sim/topology/builders.h"

#include "sim/core/random.h"
#include "sim/topology/configs.h"
#include "sim/topology/remarks.h"

typedef struct {
    NodeConfig node;
    LinkConfig link;
    char *prefix;
    uint32_t n, fanout, depth, rows, columns, seed;
    double degree;

    const Value *given;
    Network *network;
    GPtrArray *switches, *remarks;
} Building;

struct Shape {
    const Option *options;
    bool (*build)(Building *building, GError **error);
};

const Option topology_common_options[] = {
    {"switch", OPTION_SWITCH_CONFIG, offsetof(Building, node), .help = "options of each switch"},
    {"link", OPTION_LINK_CONFIG, offsetof(Building, link), .help = "options of each link"},
    {"prefix", OPTION_TEXT, offsetof(Building, prefix), .fallback = "s",
     .help = "what comes before the number in a switch's name"},
    {0},
};

/* Numbers that an earlier builder has taken are skipped. */
static bool add_switches(Building *building, double count, GError **error)
{
    Network *network = building->network;

    if (count > NETWORK_MAX_NODES - network->nodes->len)
        return fail_limit(error, "more than %d switches and hosts", NETWORK_MAX_NODES);
    for (unsigned number = 1; building->switches->len < count; number++) {
        g_autofree char *name = g_strdup_printf("%s%u", building->prefix, number);

        if (network_find_node(network, name))
            continue;

        Node *node = network_add_node(network, name, NODE_SWITCH, &building->node, error);

        if (!node)
            return false;
        g_ptr_array_add(building->switches, node);
    }
    return true;
}

static bool join(const Building *building, uint32_t a, uint32_t b, GError **error)
{
    return network_add_link(building->network, building->switches->pdata[a],
                            building->switches->pdata[b], &building->link, error);
}

static bool build_tree(Building *building, GError **error)
{
    double count = 0;

    for (uint32_t level = 0; level < building->depth && count <= NETWORK_MAX_NODES; level++)
        count = count * building->fanout + 1;

    bool fine = add_switches(building, count, error);

    for (uint32_t i = 1; fine && i < count; i++)
        fine = join(building, (i - 1) / building->fanout, i, error);
    return fine;
}

static bool build_line(Building *building, GError **error)
{
    bool fine = add_switches(building, building->n, error);

    for (uint32_t i = 1; fine && i < building->n; i++)
        fine = join(building, i - 1, i, error);
    return fine;
}

static bool build_ring(Building *building, GError **error)
{
    return build_line(building, error) &&
           (building->n < 3 || join(building, building->n - 1, 0, error));
}

static bool build_grid(Building *building, GError **error)
{
    const uint32_t columns = building->columns;
    bool fine = add_switches(building, (double)building->rows * columns, error);

    for (uint32_t i = 1; fine && i < building->switches->len; i++) {
        fine = (i % columns == 0 || join(building, i - 1, i, error)) &&
               (i < columns || join(building, i - columns, i, error));
    }
    return fine;
}

static void remark_on_degree(const Building *building)
{
    const uint32_t n = building->n;
    const double least = 2 * (n - 1.0) / n, most = n - 1.0;
    const bool is_low = building->degree < least;

    if (value_get(building->given, "degree") && (is_low || building->degree > most))
        remark(building->remarks, NULL, "the mean degree is %.4g, not %.4g: %s",
               is_low ? least : most, building->degree,
               is_low ? "with fewer links the switches would not be connected"
                      : "every pair of switches has a link, and none gets two");
}

/* A random tree keeps it connected; further links join pairs that have none yet. */
static bool build_random(Building *building, GError **error)
{
    const uint32_t n = building->n;
    const double links = MIN(n * building->degree / 2, n * (n - 1.0) / 2);
    const uint64_t seed = building->seed > 0 ? building->seed : building->network->seed;
    Random random = random_stream(seed, "topology", building->prefix);
    g_autoptr(GHashTable) pairs = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);

    if (links > NETWORK_MAX_LINKS)
        return fail_limit(error, "more than %d links", NETWORK_MAX_LINKS);
    remark_on_degree(building);

    bool fine = add_switches(building, n, error);

    for (uint32_t made = 0; fine && (made + 1 < n || made + 1 <= links);) {
        const uint32_t b = made + 1 < n ? made + 1 : (uint32_t)random_below(&random, n);
        const uint32_t a = (uint32_t)random_below(&random, made + 1 < n ? b : n);
        const uint64_t pair = (uint64_t)MIN(a, b) * n + MAX(a, b);

        if (a == b || !g_hash_table_add(pairs, g_memdup2(&pair, sizeof pair)))
            continue;
        fine = join(building, MIN(a, b), MAX(a, b), error);
        made++;
    }
    return fine;
}

const Option topology_tree_options[] = {
    {"fanout", OPTION_COUNT, offsetof(Building, fanout), .min = 1, .required = true,
     .help = "children of each switch"},
    {"depth", OPTION_COUNT, offsetof(Building, depth), .min = 1, .required = true,
     .help = "levels, the root's included"},
    {0},
};

const Option topology_row_options[] = {
    {"n", OPTION_COUNT, offsetof(Building, n), .min = 1, .required = true,
     .help = "the number of switches"},
    {0},
};

const Option topology_grid_options[] = {
    {"rows", OPTION_COUNT, offsetof(Building, rows), .min = 1, .required = true,
     .help = "the number of rows"},
    {"columns", OPTION_COUNT, offsetof(Building, columns), .min = 1, .required = true,
     .help = "switches in each row"},
    {0},
};

const Option topology_random_options[] = {
    {"n", OPTION_COUNT, offsetof(Building, n), .min = 1, .required = true,
     .help = "the number of switches"},
    {"degree", OPTION_NUMBER, offsetof(Building, degree), .fallback = "3", .positive = true,
     .help = "mean number of links at a switch"},
    {"seed", OPTION_COUNT, offsetof(Building, seed), .min = 1,
     .help = "gives every run the same network; by default the run's own"},
    {0},
};

const Shape shape_tree = {topology_tree_options, build_tree};
const Shape shape_line = {topology_row_options, build_line};
const Shape shape_ring = {topology_row_options, build_ring};
const Shape shape_grid = {topology_grid_options, build_grid};
const Shape shape_random = {topology_random_options, build_random};

bool topology_build(Network *network, const Shape *shape, const Value *given, GPtrArray *switches,
                    GPtrArray *remarks, GError **error)
{
    const Option *const tables[] = {shape->options, topology_common_options, NULL};
    Building building = {
        .given = given, .network = network, .switches = switches, .remarks = remarks};
    bool fine = options_check_names(tables, given, error) &&
                options_parse_part(shape->options, given, &building, error) &&
                options_parse_part(topology_common_options, given, &building, error);

    topology_complete_configs(&building.node, &building.link);
    fine = fine && shape->build(&building, error);
    options_clear(topology_common_options, &building);
    return fine;
}
