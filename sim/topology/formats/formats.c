#include "sim/topology/formats/formats.h"

#include "sim/core/text.h"
#include "sim/topology/formats/unpack.h"
#include "sim/topology/remarks.h"

#include <string.h>

typedef struct {
    const char *name, *pattern;
    bool (*read)(Draft *draft, const char *text, GError **error); /* NULL if it is refused */
} Format;

#define REMARKS "(?:\\s|[#%].*|//.*)*+"
#define START "\\A" REMARKS
#define XML_ROOT(name) "\\A(?:\\s|<[?!][^>]*+>)*+<(?:\\w+:)?" name "[\\s>/]"

/* The first whose pattern is found counts. */
static const Format formats[] = {
    {"GEXF", XML_ROOT("gexf"), NULL},
    {"XGMML", XML_ROOT("graph"), NULL},
    {"GXL", XML_ROOT("gxl"), NULL},
    {"SNDlib's XML", XML_ROOT("network") "[^>]*sndlib", NULL},
    {"OpenStreetMap's XML", XML_ROOT("osm"), NULL},
    {"KML", XML_ROOT("kml"), NULL},
    {"a draw.io diagram", XML_ROOT("mxfile"), NULL},
    {"an SVG picture", XML_ROOT("svg"), NULL},
    {"a web page", XML_ROOT("html"), NULL},
    {"JSON in a Markdown fence, whose two lines must go", "\\A\\s*+```\\w*+\\s*+[\\[{]", NULL},
    {"GraphML", "\\A\\s*+<", graphml_read},
    {"GeoJSON", "\\A\\s*+\\{[^\\[]{0,2000}\"FeatureCollection\"", NULL},
    {"NetworkX's adjacency JSON", "\\A\\s*+\\{(?s:.*?)\"adjacency\"\\s*:\\s*\\[\\s*\\[", NULL},
    {"Cytoscape's CX", "\\A\\s*+\\[\\s*\\{\\s*\"(?:numberVerification|CXVersion)\"", NULL},
    {"node-link JSON", "\\A(?:\\s|//.*|/\\*(?s:.*?)\\*/)*+(?:\\{|\\[\\s*+[\\[\\]{\"/])", json_read},
    {"Graphviz's DOT",
     START "(?:/\\*(?s:.*?)\\*/\\s*)*+(?:strict\\s+)?(?:di)?graph\\b[^\\[#\\n]*\\s*\\{", NULL},
    {"GML", "(?<![!#-\\\\^-~])graph(?:[^!-~]|#.*)*+\\[|" START "(?:Creator\\s+\"|graph\\s*\\z)",
     gml_read},
    {"SNDlib", "\\A\\s*+\\?SNDlib|^[ \\t]*NODES[ \\t]*\\(", sndlib_read},
    {"REPETITA", START "NODES[ \\t]+\\d+\\s+label\\s", repetita_read},
    {"Pajek", START "\\*(?:vertices|network)\\b", NULL},
    {"Matrix Market", "\\A%%MatrixMarket", NULL},
    {"BRITE", START "Topology:\\s*\\(", NULL},
    {"GUESS's GDF", START "nodedef>", NULL},
    {"UCINET's DL", START "dl[\\s,]+n\\s*=", NULL},
    {"Tulip", START "\\(tlp\\b", NULL},
    {"LEDA", START "LEDA\\.GRAPH", NULL},
    {"DIMACS", "\\A(?:c\\b.*\\s+)*+p (?:edge|col|sp|max|min) +\\d+ +\\d+", NULL},
    {"graph6", "\\A>>(?:di)?(?:graph|sparse)6<<", NULL},
    {"Trivial Graph Format", "\\A(?:1(?: .*)?\\n)(?:2(?: .*)?\\n)(?:\\d+(?: .*)?\\n)*+#\\n\\d",
     NULL},
    {"Rocketfuel's map of routers (its latencies.intra is an edge list)",
     START "-?\\d+ +@\\S+ .*->", NULL},
    {"OMNeT++'s NED", "^[ \\t]*network +\\w+\\s*\\{", NULL},
    {"an ns-2 script", "\\[new Simulator\\]|^\\$ns_? +duplex-link", NULL},
    {"a Python script", "^(?:from (?:mininet|networkx)\\S* import|import networkx)", NULL},
    {"a Lua scenario", "require[ (]*[\"']atmcast", NULL},
    {"YAML", "^ *(?:nodes|links|edges):[ \\t]*\\n *[-\\w]+[ :]", NULL},
    {"NetworkX's edge list", START "[^\\n{]+[ \\t,;]\\{(?:\\}|['\"])", edge_dictionaries_read},
    {"Rocketfuel", "^[^\\s,]+,\\+[a-z][^\\s]* \\S+ [\\d.]+[ \\t]*$", rocketfuel_read},
    {"an edge list", NULL, edge_list_read},
};

static const Format *format_of(const char *text)
{
    static GRegex *compiled[G_N_ELEMENTS(formats)];
    size_t i = 0;

    for (; formats[i].pattern; i++) {
        if (!compiled[i])
            compiled[i] = g_regex_new(formats[i].pattern,
                                      G_REGEX_CASELESS | G_REGEX_MULTILINE | G_REGEX_RAW, 0, NULL);
        if (g_regex_match(compiled[i], text, 0, NULL))
            break;
    }
    return &formats[i];
}

static bool graph_says(const Draft *draft, const char *name, const char *pattern)
{
    const char *value = attributes_of_graph(draft->attributes, name);

    return value && g_regex_match_simple(pattern, value, G_REGEX_CASELESS, 0);
}

/* GML, GraphML and JSON fix no units, but the programs that write them do. */
static void apply_conventions(Draft *draft)
{
    const bool is_topohub = draft_set_usual_unit(draft, "dist", "km");
    const bool is_osmnx = graph_says(draft, "crs", ".") ||
                          graph_says(draft, "created_with", "osmnx") ||
                          attributes_find_column(draft->attributes, "osmid");

    if (is_osmnx)
        draft_set_usual_unit(draft, "length", "m");
    if (draft->has_host_bandwidths) {
        draft_set_usual_unit(draft, "latency", "ms");
        remark(draft->remarks, NULL, "the nodes' bandwidths are those of hosts, and went unused");
    }
    draft->xy_are_places = (is_topohub && draft->has_positions) ||
                           graph_says(draft, "crs", "epsg:4326|longlat|^wgs ?84$|crs84");
    if (graph_says(draft, "directed", "^(1|true)$"))
        draft->reverse = draft->reverse == REVERSE_UNSTATED ? REVERSE_SAME : REVERSE_DOUBTFUL;
    else if (graph_says(draft, "directed", "."))
        draft->reverse = REVERSE_PARALLEL;
}

static bool read_text(Draft *draft, const char *text, GError **error)
{
    if (text[strspn(text, " \t\n")] == '\0')
        return draft_fail(draft, 1, error, "the file is empty");

    const Format *format = format_of(text);

    if (!format->read)
        return fail_input(error, "%s: the file is %s; " FORMATS_READ, draft->name, format->name);
    draft->format = format->name;
    if (!format->read(draft, text, error))
        return false;
    if (format->read == gml_read || format->read == graphml_read || format->read == json_read)
        apply_conventions(draft);
    return true;
}

bool formats_read(Draft *draft, const void *octets, size_t size, GError **error)
{
    g_autoptr(GBytes) plain = unpack(draft->name, octets, size, error);
    g_autofree char *text = plain ? text_decode(draft->name, g_bytes_get_data(plain, NULL),
                                                g_bytes_get_size(plain), error)
                                  : NULL;

    g_clear_pointer(&plain, g_bytes_unref);
    return text && read_text(draft, text, error);
}
