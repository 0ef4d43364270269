/* sim.topology.load: switches and links from a file's graph, and a warning of what it lacked. */
#include "sim/core/portable_math.h"
#include "sim/core/units.h"
#include "sim/script/bindings/topology.h"
#include "sim/script/engine/convert.h"
#include "sim/script/sandbox/files.h"
#include "sim/script/subjects.h"

#include <math.h>

static const double EARTH_RADIUS_KM = 6371;

typedef enum { KEEP_EVERY_PART, KEEP_LARGEST_PART } Parts;

typedef struct {
    NodeConfig node;
    LinkConfig link;
    char *prefix;
    double missing_rate_bps;
    SimTime missing_delay, min_delay, delay_per_km;
    Parts component;
} LoadConfig;

static const char *const part_names[] = {"all", "largest", NULL};

const Option topology_load_options[] = {
    {"switch", OPTION_SWITCH_CONFIG, offsetof(LoadConfig, node), .help = "options of each switch"},
    {"link", OPTION_LINK_CONFIG, offsetof(LoadConfig, link),
     .help = "options of each link; a rate or a delay here replaces the file's"},
    {"prefix", OPTION_TEXT, offsetof(LoadConfig, prefix), .fallback = "",
     .help = "what comes before each label"},
    {"missing_rate", OPTION_RATE, offsetof(LoadConfig, missing_rate_bps), .min = 1000,
     .help = "for links with no speed; by default that of sim.link"},
    {"missing_delay", OPTION_DURATION, offsetof(LoadConfig, missing_delay), .max = 3600,
     .help = "for links to a node with no coordinates; by default the median of the others"},
    {"min_delay", OPTION_DURATION, offsetof(LoadConfig, min_delay), .fallback = "5us", .max = 3600,
     .help = "for links within one place"},
    {"delay_per_km", OPTION_DURATION, offsetof(LoadConfig, delay_per_km), .fallback = "5us",
     .max = 0.1, .help = "along the great circle; light in fibre takes 5us"},
    {"component", OPTION_CHOICE, offsetof(LoadConfig, component), .fallback = "all",
     .choices = part_names, .help = "which parts of a network that is not connected to keep"},
    {0},
};

typedef struct {
    const char *path;
    const Graph *graph;
    const Value *given;
    LoadConfig config;
    Network *network;

    size_t *parts;   /* for each node, one that is connected to it; see part_of */
    size_t largest;  /* part */
    Node **switches; /* for each node; NULL if it is left out */

    /* What the file lacked. */
    unsigned part_count, renamed, self_loops, without_rate, without_length, too_short;
} Loading;

static size_t part_of(const Loading *loading, size_t node)
{
    size_t *parts = loading->parts;

    for (; parts[node] != node; node = parts[node])
        parts[node] = parts[parts[node]];
    return node;
}

static void find_parts(Loading *loading)
{
    const Graph *graph = loading->graph;
    g_autofree size_t *sizes = g_new0(size_t, graph->node_count);

    for (size_t i = 0; i < graph->node_count; i++)
        loading->parts[i] = i;
    for (size_t i = 0; i < graph->edge_count; i++) {
        const size_t a = part_of(loading, graph->edges[i].source);
        const size_t b = part_of(loading, graph->edges[i].target);

        loading->parts[MAX(a, b)] = MIN(a, b);
    }
    for (size_t i = 0; i < graph->node_count; i++)
        loading->part_count += sizes[part_of(loading, i)]++ == 0;
    for (size_t i = 0; i < graph->node_count; i++)
        loading->largest = sizes[i] > sizes[loading->largest] ? i : loading->largest;
}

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
            part_of(loading, i) != loading->largest)
            continue;

        const GraphNode *described = &graph->nodes[i];
        g_autofree char *name = unique_name(loading, described, uses);
        Node *node =
            network_add_node(loading->network, name, NODE_SWITCH, &loading->config.node, error);

        if (!node) {
            place_prefix_error((Place){loading->path, (int)described->line}, error);
            return false;
        }
        node->located = described->has_coordinates;
        node->latitude = described->latitude_deg;
        node->longitude = described->longitude_deg;
        loading->switches[i] = node;
    }
    return true;
}

/* The haversine formula. */
static double distance_km(const GraphNode *a, const GraphNode *b)
{
    const double radians = M_PI / 180;
    const double north = portable_sin((b->latitude_deg - a->latitude_deg) * radians / 2);
    const double east = portable_sin((b->longitude_deg - a->longitude_deg) * radians / 2);
    const double shrink =
        portable_cos(a->latitude_deg * radians) * portable_cos(b->latitude_deg * radians);
    const double haversine = CLAMP(north * north + shrink * east * east, 0, 1);

    return 2 * EARTH_RADIUS_KM * portable_atan2(sqrt(haversine), sqrt(1 - haversine));
}

/* To the nanosecond; TIME_NEVER if an end has no coordinates. */
static SimTime measure_delay(const Loading *loading, const GraphEdge *edge)
{
    const GraphNode *a = &loading->graph->nodes[edge->source];
    const GraphNode *b = &loading->graph->nodes[edge->target];

    if (!a->has_coordinates || !b->has_coordinates)
        return TIME_NEVER;
    return (SimTime)floor(distance_km(a, b) * (double)loading->config.delay_per_km / TIME_NS +
                          0.5) *
           TIME_NS;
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
        const SimTime delay = measure_delay(loading, &loading->graph->edges[i]);

        if (delay != TIME_NEVER && delay > loading->config.min_delay)
            g_array_append_val(delays, delay);
    }
    g_array_sort(delays, compare_times);
    return delays->len > 0 ? g_array_index(delays, SimTime, (delays->len - 1) / 2)
                           : loading->config.link.delay;
}

static SimTime choose_delay(Loading *loading, const GraphEdge *edge)
{
    const SimTime measured = measure_delay(loading, edge);

    if (value_get(value_get(loading->given, "link"), "delay"))
        return loading->config.link.delay;
    loading->without_length += measured == TIME_NEVER;
    loading->too_short += measured < loading->config.min_delay;
    return measured == TIME_NEVER ? loading->config.missing_delay
                                  : MAX(measured, loading->config.min_delay);
}

static bool choose_rate(Loading *loading, const GraphEdge *edge, double *rate_bps, GError **error)
{
    const Option *rate = options_find(link_options, "rate");

    if (value_get(value_get(loading->given, "link"), "rate"))
        return true;
    if (edge->rate_bps == 0) {
        loading->without_rate++;
        *rate_bps = loading->config.missing_rate_bps;
        return true;
    }
    if (rate->type->parse(rate, &(Value){VALUE_NUMBER, .number = edge->rate_bps}, rate_bps, error))
        return true;
    g_prefix_error(error, "LinkSpeedRaw: ");
    return false;
}

static bool add_links(Loading *loading, GError **error)
{
    for (size_t i = 0; i < loading->graph->edge_count; i++) {
        const GraphEdge *edge = &loading->graph->edges[i];
        Node *a = loading->switches[edge->source], *b = loading->switches[edge->target];
        LinkConfig config = loading->config.link;

        loading->self_loops += a && a == b;
        if (a == b)
            continue;
        config.delay = choose_delay(loading, edge);
        if (!choose_rate(loading, edge, &config.rate_bps, error) ||
            !network_add_link(loading->network, a, b, &config, error)) {
            place_prefix_error((Place){loading->path, (int)edge->line}, error);
            return false;
        }
    }
    return true;
}

/* Says nothing of what the scenario has chosen itself with `option`. */
static void mention(const Loading *loading, GString *warning, unsigned count, const char *noun,
                    const char *text, const char *option)
{
    if (count == 0 || (option && value_get(loading->given, option)))
        return;
    g_string_append_printf(warning, "%s%s %u %s%s %s", warning->len > 0 ? "" : loading->path,
                           warning->len > 0 ? ";" : ":", count, noun, count == 1 ? "" : "s", text);
    if (option)
        g_string_append_printf(warning, " (option '%s')", option);
}

static void warn_of_assumptions(const Loading *loading, Script *script)
{
    const LoadConfig *config = &loading->config;
    g_autoptr(GString) warning = g_string_new(NULL);
    g_autofree char *megabits = units_format_number(config->missing_rate_bps / 1e6);
    g_autofree char *missing = units_format_duration(config->missing_delay);
    g_autofree char *least = units_format_duration(config->min_delay);
    g_autofree char *rate = g_strconcat("with no speed got ", megabits, "Mbps", NULL);
    g_autofree char *delay = g_strconcat("to nodes with no coordinates got ", missing, NULL);
    g_autofree char *raised = g_strconcat("of next to no length got ", least, NULL);

    mention(loading, warning, loading->without_rate, "link", rate, "missing_rate");
    mention(loading, warning, loading->without_length, "link", delay, "missing_delay");
    mention(loading, warning, loading->too_short, "link", raised, "min_delay");
    mention(loading, warning, loading->self_loops, "self loop", "left out", NULL);
    mention(loading, warning, loading->renamed, "repeated label", "numbered, as in 'NAME#2'", NULL);
    mention(loading, warning, loading->part_count > 1 ? loading->part_count : 0, "part",
            "kept that are not connected", "component");
    if (warning->len > 0)
        script_warn(script, warning->str);
}

static bool load(Loading *loading, Script *script, GError **error)
{
    g_autoptr(GPtrArray) kept = g_ptr_array_new();
    LoadConfig *config = &loading->config;

    loading->parts = g_new(size_t, loading->graph->node_count);
    loading->switches = g_new0(Node *, loading->graph->node_count);
    topology_complete_configs(&config->node, &config->link);
    if (!value_get(loading->given, "missing_rate"))
        config->missing_rate_bps = config->link.rate_bps;
    if (!value_get(loading->given, "missing_delay"))
        config->missing_delay = median_delay(loading);
    find_parts(loading);
    if (!add_switches(loading, error) || !add_links(loading, error))
        return false;
    warn_of_assumptions(loading, script);
    for (size_t i = 0; i < loading->graph->node_count; i++) {
        if (loading->switches[i])
            g_ptr_array_add(kept, loading->switches[i]);
    }
    convert_push_objects(script->lua, "switch", kept);
    return true;
}

static bool topology_load(Invocation *call, GError **error)
{
    const char *written;

    if (!argument_text(call, 1, &written, error))
        return false;
    if (*written == '\0')
        return argument_fail_expected(call, 1, "the path of a GML or GraphML file", error);

    g_autofree char *path = files_resolve(call->script, written);
    Loading loading = {path, .network = call->script->world->network};

    if (argument_value(call, 2, &loading.given, error) &&
        options_parse(topology_load_options, loading.given, &loading.config, error))
        loading.graph = source_read_graph(call->script->source, path, error);

    const bool fine = loading.graph && load(&loading, call->script, error);

    options_clear(topology_load_options, &loading.config);
    g_free(loading.parts);
    g_free(loading.switches);
    return fine;
}

static const Binding bindings[] = {
    {"sim.topology.load", "path, options", topology_load, NULL},
    {0},
};

const Subject topology_load_subject = {.bindings = bindings};
