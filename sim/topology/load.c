#include "sim/topology/load.h"

#include "sim/core/units.h"
#include "sim/topology/configs.h"
#include "sim/topology/distance.h"
#include "sim/topology/remarks.h"
#include "sim/topology/statements.h"
#include "sim/topology/structure.h"

#include <math.h>

typedef enum { KEEP_EVERY_PART, KEEP_LARGEST_PART } Component;
typedef enum { KEEP_REVERSE_EDGES, MERGE_REVERSE_EDGES } ReverseEdges;

typedef struct {
    NodeConfig node;
    LinkConfig link;
    char *prefix;
    double missing_rate_bps;
    SimTime missing_delay, min_delay, delay_per_km;
    Component component;
    Reading readings[QUANTITIES];
    Coordinates coordinates;
    ReverseEdges reverse_edges;
} LoadConfig;

static const char *const part_names[] = {"all", "largest", NULL};
static const char *const coordinate_names[] = {"degrees", "plane", "none", NULL};
static const char *const reverse_names[] = {"keep", "merge", NULL};

const Option topology_load_options[] = {
    {"switch", OPTION_SWITCH_CONFIG, offsetof(LoadConfig, node), .help = "options of each switch"},
    {"link", OPTION_LINK_CONFIG, offsetof(LoadConfig, link),
     .help = "options of each link; a rate or a delay here replaces the file's"},
    {"prefix", OPTION_TEXT, offsetof(LoadConfig, prefix), .fallback = "",
     .help = "what comes before each label"},
    {"missing_rate", OPTION_RATE, offsetof(LoadConfig, missing_rate_bps), .min = 1000,
     .help = "for links with no speed; by default that of sim.link"},
    {"missing_delay", OPTION_DURATION, offsetof(LoadConfig, missing_delay), .max = 3600,
     .help = "for links with no delay, length or coordinates; by default the median of the others"},
    {"min_delay", OPTION_DURATION, offsetof(LoadConfig, min_delay), .fallback = "5us", .max = 3600,
     .help = "for links within one place"},
    {"delay_per_km", OPTION_DURATION, offsetof(LoadConfig, delay_per_km), .fallback = "5us",
     .max = 0.1,
     .help = "of a link's length, or else of the great circle; light in fibre takes 5us"},
    {"component", OPTION_CHOICE, offsetof(LoadConfig, component), .fallback = "all",
     .choices = part_names, .help = "which parts of a network that is not connected to keep"},
    {"rate_from", OPTION_NAMES, offsetof(LoadConfig, readings[QUANTITY_RATE].from),
     .help = "the edges' attribute that holds the rate; of several, the first that an edge has"},
    {"delay_from", OPTION_NAMES, offsetof(LoadConfig, readings[QUANTITY_DELAY].from),
     .help = "the same for the one-way delay"},
    {"length_from", OPTION_NAMES, offsetof(LoadConfig, readings[QUANTITY_LENGTH].from),
     .help = "the same for the length"},
    {"rate_unit", OPTION_TEXT, offsetof(LoadConfig, readings[QUANTITY_RATE].unit),
     .help = "of rates that are bare numbers: bps, kbps, Mbps or Gbps"},
    {"delay_unit", OPTION_TEXT, offsetof(LoadConfig, readings[QUANTITY_DELAY].unit),
     .help = "of delays that are bare numbers: ns, us, ms or s"},
    {"length_unit", OPTION_TEXT, offsetof(LoadConfig, readings[QUANTITY_LENGTH].unit),
     .help = "of lengths that are bare numbers, and of a plane: m, km or mi"},
    {"coordinates", OPTION_CHOICE, offsetof(LoadConfig, coordinates), .choices = coordinate_names,
     .help = "what the nodes' coordinates are; by default the file tells"},
    {"reverse_edges", OPTION_CHOICE, offsetof(LoadConfig, reverse_edges), .choices = reverse_names,
     .help = "whether an edge each way makes two links or one; by default the format tells"},
    {0},
};

/* What the file gives an edge. */
typedef struct {
    Statement rate, delay; /* the second may be a length */
    SimTime known_delay;   /* stated or worked out; TIME_NEVER if neither */
} Measures;

typedef struct {
    const Graph *graph;
    const Value *given;
    LoadConfig config;
    Network *network;
    Loaded *loaded;

    Parts parts;
    Pairs pairs;
    Statements *statements;
    double plane_unit_km;
    Node **switches;    /* for each node; NULL if it is left out */
    Measures *measures; /* for each edge */

    /* What the file lacked. */
    unsigned renamed, self_loops, without_rate, without_length, too_short, by_coordinates,
        asymmetric;
} Loading;

static bool is_given(const Loading *loading, const char *option)
{
    return value_get(loading->given, option);
}

static bool is_given_for_links(const Loading *loading, const char *option)
{
    return value_get(value_get(loading->given, "link"), option);
}

static bool blame(const Loading *loading, unsigned line, GError **error)
{
    g_prefix_error(error, "%s:%u: ", loading->graph->name, line);
    return false;
}

/* Switches. */

static char *plain_name(const Loading *loading, const GraphNode *node)
{
    return g_strconcat(loading->config.prefix, node->label ? node->label : node->id, NULL);
}

/* `uses` has every plain name in the file, so that "X#2" is not taken from a node of that label. */
static char *unique_name(Loading *loading, const GraphNode *node, GHashTable *uses)
{
    g_autofree char *plain = plain_name(loading, node);
    unsigned *last_number = g_hash_table_lookup(uses, plain);

    if (!network_find_node(loading->network, plain))
        return g_steal_pointer(&plain);
    loading->renamed++;
    for (;;) {
        g_autofree char *name = g_strdup_printf("%s#%u", plain, ++*last_number);

        if (!g_hash_table_contains(uses, name) && !network_find_node(loading->network, name))
            return g_steal_pointer(&name);
    }
}

static bool add_switches(Loading *loading, GError **error)
{
    const Graph *graph = loading->graph;
    g_autoptr(GHashTable) uses = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);

    for (size_t i = 0; i < graph->node_count; i++)
        g_hash_table_insert(uses, plain_name(loading, &graph->nodes[i]),
                            g_memdup2(&(unsigned){1}, sizeof(unsigned)));
    for (size_t i = 0; i < graph->node_count; i++) {
        if (loading->config.component == KEEP_LARGEST_PART &&
            loading->parts.of_node[i] != loading->parts.largest)
            continue;

        const GraphNode *described = &graph->nodes[i];
        g_autofree char *name = unique_name(loading, described, uses);
        Node *node =
            network_add_node(loading->network, name, NODE_SWITCH, &loading->config.node, error);

        if (!node)
            return blame(loading, described->line, error);
        node->located =
            loading->config.coordinates == COORDINATES_DEGREES && graph_node_is_on_earth(described);
        node->latitude = described->y;
        node->longitude = described->x;
        loading->switches[i] = node;
        g_ptr_array_add(loading->loaded->switches, node);
    }
    return true;
}

/* Measuring. */

static bool joins_switches(const Loading *loading, const GraphEdge *edge)
{
    return loading->switches[edge->source] && edge->source != edge->target;
}

/* NaN if the coordinates do not tell. */
static double distance_km(const Loading *loading, const GraphEdge *edge)
{
    const GraphNode *a = &loading->graph->nodes[edge->source];
    const GraphNode *b = &loading->graph->nodes[edge->target];

    if (loading->config.coordinates == COORDINATES_PLANE)
        return distance_on_plane(a, b) * loading->plane_unit_km;
    return loading->config.coordinates == COORDINATES_DEGREES ? distance_on_earth_km(a, b) : NAN;
}

/* To the nanosecond. */
static bool delay_over(const Loading *loading, double length_km, SimTime *delay, GError **error)
{
    const double delay_ps = length_km * (double)loading->config.delay_per_km;

    if (!isnan(length_km) && !quantity_is_in_range(QUANTITY_DELAY, delay_ps))
        return fail_input(error, "%g km make a delay of more than an hour", length_km);
    *delay = isnan(length_km) ? TIME_NEVER : (SimTime)floor(delay_ps / TIME_NS + 0.5) * TIME_NS;
    return true;
}

static bool check_ends(const Loading *loading, const GraphEdge *edge, GError **error)
{
    const Graph *graph = loading->graph;
    const Coordinates coordinates = loading->config.coordinates;

    return distance_check_node(graph, &graph->nodes[edge->source], coordinates, error) &&
           distance_check_node(graph, &graph->nodes[edge->target], coordinates, error);
}

/* A stated delay wins over a stated length, and that over the coordinates. */
static bool measure_delay(Loading *loading, const GraphEdge *edge, Measures *measures,
                          GError **error)
{
    Statement *stated = &measures->delay;

    if (!statements_read(loading->statements, edge, QUANTITY_DELAY, stated, error))
        return false;
    if (stated->source) {
        measures->known_delay = (SimTime)(stated->amount + 0.5);
        return true;
    }
    if (!statements_read(loading->statements, edge, QUANTITY_LENGTH, stated, error) ||
        (!stated->source && joins_switches(loading, edge) && !check_ends(loading, edge, error)))
        return false;
    return delay_over(loading, stated->source ? stated->amount : distance_km(loading, edge),
                      &measures->known_delay, error) ||
           blame(loading, edge->line, error);
}

static bool measure_edges(Loading *loading, GError **error)
{
    const bool has_delay = is_given_for_links(loading, "delay");

    for (size_t i = 0; i < loading->graph->edge_count; i++) {
        const GraphEdge *edge = &loading->graph->edges[i];
        Measures *measures = &loading->measures[i];

        measures->known_delay = TIME_NEVER;
        if (edge->source == edge->target)
            continue;
        if (!statements_read(loading->statements, edge, QUANTITY_RATE, &measures->rate, error) ||
            (!has_delay && !measure_delay(loading, edge, measures, error)))
            return false;
    }
    return true;
}

static gint compare_times(gconstpointer a, gconstpointer b)
{
    const SimTime left = *(const SimTime *)a, right = *(const SimTime *)b;

    return (left > right) - (left < right);
}

static SimTime median_delay(const Loading *loading)
{
    g_autoptr(GArray) delays = g_array_new(FALSE, FALSE, sizeof(SimTime));

    for (size_t i = 0; i < loading->graph->edge_count; i++) {
        const SimTime delay = loading->measures[i].known_delay;

        if (delay != TIME_NEVER && delay > loading->config.min_delay)
            g_array_append_val(delays, delay);
    }
    g_array_sort(delays, compare_times);
    return delays->len > 0 ? g_array_index(delays, SimTime, (delays->len - 1) / 2)
                           : loading->config.link.delay;
}

/* Links. */

/* Only the option itself raises the delay of a short stated length, and nothing a stated delay. */
static bool is_too_short(const Loading *loading, const Measures *measures)
{
    const Statement *stated = &measures->delay;

    if (stated->source && (stated->quantity == QUANTITY_DELAY ||
                           (stated->amount > 0 && !is_given(loading, "min_delay"))))
        return false;
    return measures->known_delay < loading->config.min_delay;
}

static SimTime choose_delay(Loading *loading, const Measures *measures)
{
    if (is_given_for_links(loading, "delay"))
        return loading->config.link.delay;
    if (measures->known_delay == TIME_NEVER) {
        loading->without_length++;
        return loading->config.missing_delay;
    }
    if (measures->delay.source)
        statement_count(&measures->delay);
    else
        loading->by_coordinates++;
    loading->too_short += is_too_short(loading, measures);
    return is_too_short(loading, measures) ? loading->config.min_delay : measures->known_delay;
}

static double choose_rate(Loading *loading, const Measures *measures)
{
    if (is_given_for_links(loading, "rate"))
        return loading->config.link.rate_bps;
    if (!measures->rate.source) {
        loading->without_rate++;
        return loading->config.missing_rate_bps;
    }
    statement_count(&measures->rate);
    return measures->rate.amount;
}

static bool add_links(Loading *loading, GError **error)
{
    for (size_t i = 0; i < loading->graph->edge_count; i++) {
        const GraphEdge *edge = &loading->graph->edges[i];
        const Measures *own = &loading->measures[i];
        const Measures *first = &loading->measures[loading->pairs.first[i]];
        Node *a = loading->switches[edge->source], *b = loading->switches[edge->target];
        LinkConfig config = loading->config.link;

        loading->self_loops += a && a == b;
        if (!joins_switches(loading, edge))
            continue;
        if (first != own && loading->config.reverse_edges == MERGE_REVERSE_EDGES) {
            loading->asymmetric +=
                first->known_delay != own->known_delay || first->rate.amount != own->rate.amount;
            continue;
        }
        config.delay = choose_delay(loading, own);
        config.rate_bps = choose_rate(loading, own);
        if (!network_add_link(loading->network, a, b, &config, error))
            return blame(loading, edge->line, error);
    }
    return true;
}

/* Remarks. */

/* Says nothing of what the scenario has chosen itself with `option`. */
static void mention(const Loading *loading, unsigned count, const char *noun, const char *text,
                    const char *option)
{
    if (!option || !is_given(loading, option))
        remark_count(loading->loaded->remarks, option, count, noun, text);
}

static bool has_coordinates(const Graph *graph)
{
    for (size_t i = 0; i < graph->node_count; i++) {
        if (graph->nodes[i].has_coordinates)
            return true;
    }
    return false;
}

static void remark_on_measures(const Loading *loading)
{
    const LoadConfig *config = &loading->config;
    g_autofree char *megabits = units_format_number(config->missing_rate_bps / 1e6);
    g_autofree char *missing = units_format_duration(config->missing_delay);
    g_autofree char *least = units_format_duration(config->min_delay);
    g_autofree char *rate = g_strconcat("with no speed got ", megabits, "Mbps", NULL);
    g_autofree char *delay = g_strconcat("to nodes with no coordinates got ", missing, NULL);
    g_autofree char *raised = g_strconcat("of next to no length got ", least, NULL);

    mention(loading, loading->without_rate, "link", rate, "missing_rate");
    mention(loading, loading->without_length, "link", delay, "missing_delay");
    mention(loading, loading->too_short, "link", raised, "min_delay");
    if (config->coordinates == COORDINATES_PLANE)
        mention(loading, loading->by_coordinates, "link", "measured on a plane, taken to be in km",
                "length_unit");
    if (config->coordinates == COORDINATES_DRAWING && loading->without_length > 0 &&
        !is_given(loading, "missing_delay") && !is_given(loading, "coordinates") &&
        has_coordinates(loading->graph))
        remark(loading->loaded->remarks, "coordinates", "x and y were taken for a drawing's");
}

static void remark_on_structure(const Loading *loading)
{
    const Reverse reverse = loading->graph->reverse;
    const bool is_merged = loading->config.reverse_edges == MERGE_REVERSE_EDGES;
    const unsigned parts = loading->parts.count;

    if (reverse == REVERSE_DOUBTFUL || reverse == REVERSE_UNSTATED)
        mention(loading, loading->pairs.count, "pair",
                is_merged ? "of opposite edges made one link each"
                          : "of opposite edges made two links each",
                "reverse_edges");
    mention(loading, loading->asymmetric, "link",
            "whose two directions differ got the first's values", NULL);
    mention(loading, loading->self_loops, "self loop", "left out", NULL);
    mention(loading, loading->renamed, "repeated label", "numbered, as in 'NAME#2'", NULL);
    mention(loading, parts > 1 ? parts : 0, "part", "kept that are not connected", "component");
}

static void report(const Loading *loading)
{
    Loaded *loaded = loading->loaded;

    for (guint i = 0; i < loading->graph->remarks->len; i++)
        g_ptr_array_add(loaded->remarks, g_strdup(loading->graph->remarks->pdata[i]));
    statements_remark(loading->statements, loaded->remarks);
    remark_on_measures(loading);
    remark_on_structure(loading);
    statements_list_sources(loading->statements, QUANTITY_RATE, loaded->rate_sources);
    remark_count(loaded->rate_sources, NULL, loading->without_rate, "link", "assumed");
    statements_list_sources(loading->statements, QUANTITY_DELAY, loaded->delay_sources);
    statements_list_sources(loading->statements, QUANTITY_LENGTH, loaded->delay_sources);
    remark_count(loaded->delay_sources, NULL, loading->by_coordinates, "link", "from coordinates");
    remark_count(loaded->delay_sources, NULL, loading->without_length, "link", "assumed");
    loaded->part_count = loading->parts.count;
    loaded->largest_part_size = loading->parts.largest_size;
}

/* The whole. */

static void complete_config(Loading *loading)
{
    LoadConfig *config = &loading->config;
    const Graph *graph = loading->graph;
    const char *length_unit = config->readings[QUANTITY_LENGTH].unit;

    topology_complete_configs(&config->node, &config->link);
    config->readings[QUANTITY_RATE].is_replaced = is_given_for_links(loading, "rate");
    config->readings[QUANTITY_DELAY].is_replaced = is_given_for_links(loading, "delay");
    config->readings[QUANTITY_LENGTH].is_replaced = is_given_for_links(loading, "delay");
    loading->plane_unit_km = length_unit ? quantity_unit_size(QUANTITY_LENGTH, length_unit) : 1;
    if (!is_given(loading, "missing_rate"))
        config->missing_rate_bps = config->link.rate_bps;
    if (!is_given(loading, "coordinates"))
        config->coordinates = graph->coordinates;
    if (!is_given(loading, "reverse_edges") &&
        (graph->reverse == REVERSE_SAME ||
         (graph->reverse == REVERSE_UNSTATED && loading->pairs.unpaired == 0)))
        config->reverse_edges = MERGE_REVERSE_EDGES;
}

static bool load(Loading *loading, GError **error)
{
    complete_config(loading);
    loading->statements = statements_new(loading->graph, loading->config.readings, error);
    if (!loading->statements || !add_switches(loading, error) || !measure_edges(loading, error))
        return false;
    if (!is_given(loading, "missing_delay"))
        loading->config.missing_delay = median_delay(loading);
    if (!add_links(loading, error))
        return false;
    report(loading);
    return true;
}

Loaded *topology_load(Network *network, const Graph *graph, const Value *given, GError **error)
{
    g_autoptr(Loaded) loaded = g_new(Loaded, 1);
    g_autofree Node **switches = g_new0(Node *, graph->node_count);
    g_autofree Measures *measures = g_new0(Measures, graph->edge_count);
    Loading loading = {graph,
                       given,
                       .network = network,
                       .loaded = loaded,
                       .parts = structure_find_parts(graph),
                       .pairs = structure_find_pairs(graph),
                       .switches = switches,
                       .measures = measures};

    *loaded = (Loaded){g_ptr_array_new(), remarks_new(), remarks_new(), remarks_new(), 0, 0};

    const bool fine = options_parse(topology_load_options, given, &loading.config, error) &&
                      load(&loading, error);

    g_clear_pointer(&loading.statements, statements_free);
    options_clear(topology_load_options, &loading.config);
    g_free(loading.parts.of_node);
    g_free(loading.pairs.first);
    return fine ? g_steal_pointer(&loaded) : NULL;
}

void loaded_free(Loaded *loaded)
{
    g_ptr_array_unref(loaded->switches);
    g_ptr_array_unref(loaded->remarks);
    g_ptr_array_unref(loaded->rate_sources);
    g_ptr_array_unref(loaded->delay_sources);
    g_free(loaded);
}
