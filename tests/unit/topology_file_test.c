/* Each topology format's reader: the graph that it makes of a file, or its error. */
#include "sim/topology/graph.h"

#include <string.h>

#define GRAPHML(keys, body) "<graphml>" keys "<graph>" body "</graph></graphml>"

/* `expected` is the graph as summarise() writes it, or the error. */
typedef struct {
    const char *name, *text, *expected;
} Case;

static const char plain_gml[] =
    "Creator \"x\" graph [\n"
    "  node [ id 0 label \"Oslo\" Latitude 59.9 Longitude 10.75 graphics [ id 9 x 1 ] ]\n"
    "  node [ id 1 label \"Oslo\" ]\n"
    "  edge [ source 0 target 1 id \"e0\" LinkSpeedRaw 45000000.0 ]\n"
    "  edge [ source 1 target 0 ] edge [ source 1 target 1 ]\n"
    "]";

static const char plain_graphml[] =
    "<?xml version='1.0'?><graphml><key id='a' for='node' attr.name='Latitude'/>"
    "<key id='b' for='node' attr.name='Longitude'/><key id='c' for='node' attr.name='label'/>"
    "<key id='d' for='edge' attr.name='LinkSpeedRaw'/><key id='e' attr.name='id'/><graph>\n"
    "<node id='0'><data key='c'>Oslo</data><data key='a'>59.9</data><data key='b'>10.75</data>"
    "<data key='e'>9</data></node>\n"
    "<node id='1'><data key='c'>Oslo</data></node>\n"
    "<edge source='0' target='1'><data key='d'>45000000.0</data></edge>\n"
    "<edge source='1' target='0'/><edge source='1' target='1'/>\n"
    "</graph></graphml>";

static const Case cases[] = {
    {"gml/plain", plain_gml, "0=Oslo@59.9,10.75 1=Oslo 0-1:4.5e+07 1-0 1-1"},
    {"gml/ids",
     "graph[edge[source -3 target\"b c\"]edge[source\"7\"target +07]"
     "node[id\"b c\"]node[id -3]node[id 7]]",
     "b c -3 7 1-0 2-2"},
    {"gml/exponents",
     "graph [ node [ id 1 lat -4.5E1 lon \"1e+2\" ] edge [ source 1 target 1 "
     "linkspeedraw 2.0e4 ] ]",
     "1@-45,100 0-0:20000"},
    {"gml/comments", "# a \"note [\ngraph [ # ]\n node [ id 1# x\n label \"#1\" ] ]", "1=#1"},
    {"gml/entities",
     "graph [ node [ id 1 label \"AT&T; &amp;lt; &#233;&#xE9;&eacute;&yuml;"
     "&Auml;&iquest; &#0;&#xD800;&;\" ] ]",
     "1=AT&T; &lt; éééÿÄ¿ &#0;&#xD800;&;"},
    {"gml/backslashes",
     "graph [ node [ id 1 label \"a \\\"b\\\" c\" ]\nnode [ id 2 label "
     "\"C:\\new\\\"\n] ]",
     "1=a \"b\" c 2=C:\\new\\"},
    {"gml/blank-labels",
     "graph [ node [ id 1 label \" \" ] node [ id 2 name \" Mala\u0301ga\n 2\" "
     "Latitude NaN Longitude NaN ] ]",
     "1 2=Malága 2"},
    {"gml/groups", "graph [ node [ id 1 isGroup 1 ] node [ id 2 gid 1 ] ]", "2"},
    {"gml/empty", " \n", "f:1: the file is empty"},
    {"gml/no-nodes", "graph [ ]", "f:1: the graph has no nodes"},
    {"gml/cut-list", "graph [\nnode [\nid\n",
     "f:3: the file ends before the ']' for line 2; is it cut off?"},
    {"gml/cut-string", "graph [\nlabel \"a\n\n",
     "f:2: the file ends inside this string; is it cut off?"},
    {"gml/lost-bracket", "graph [\nnode [ id 1\nnode [ id 2 ] ]",
     "f:3: this node is not directly inside 'graph [ ]'; check the brackets above"},
    {"gml/spare-bracket", "graph [ ]\n]", "f:2: this ']' closes nothing"},
    {"gml/two-graphs", "graph [ ]\ngraph [ ]", "f:2: a second graph; a file may hold one"},
    {"gml/no-key", "graph [\n12 13 ]", "f:2: expected a GML key, got '12'"},
    {"gml/no-value", "graph [ node [\nid ] ]", "f:2: 'id' has no value"},
    {"gml/list-for-a-value", "graph [ node [ id [ ] ] ]", "f:1: id is a list, not one value"},
    {"gml/no-id", "graph [\nnode [ label \"a\" ] ]", "f:2: this node has no id"},
    {"gml/two-ids", "graph [ node [ id 1\nid 2 ] ]", "f:2: id is '2' here, but '1' on line 1"},
    {"gml/repeated-id", "graph [\nnode [ id 1 ]\nnode [ id 1 ] ]",
     "f:3: the id '1' is repeated from line 2"},
    {"gml/no-end", "graph [ node [ id 1 ]\nedge [ source 1 ] ]", "f:2: this edge has no target"},
    {"gml/unknown-end", "graph [ node [ id 1 ] edge [ source 1\ntarget 2 ] ]",
     "f:2: the edge's target '2' is an unknown node"},

    {"graphml/plain", plain_graphml, "0=Oslo@59.9,10.75 1=Oslo 0-1:4.5e+07 1-0 1-1"},
    {"graphml/defaults",
     GRAPHML("<key id='r' attr.name='LinkSpeedRaw'><desc>x</desc><default> 2e6 </default></key>",
             "<node id='a'/><edge source='a' target='a'/>"
             "<edge source='a' target='a'><data key='r'>64000</data></edge>"),
     "a 0-0:2e+06 0-0:64000"},
    {"graphml/namespaces",
     "<!DOCTYPE graphml><g:graphml xmlns:g='u'><g:key id='x'/><g:graph><!-- <node id='c'/> & -->"
     "<g:node id='a'><g:data key='x'><o:node id='b'/></g:data></g:node></g:graph></g:graphml>",
     "a"},
    {"graphml/entities",
     GRAPHML("<key id='label'/>", "<node id='a&b'><data key='label'>AT&T &lt;&eacute;&#x6771;"
                                  "<![CDATA[ &lt;<]]></data></node>"
                                  "<edge source='a&amp;b' target='a&#38;b'/>"),
     "a&b=AT&T <é東 &lt;< 0-0"},
    {"graphml/yed",
     GRAPHML("<key id='g' for='node' yfiles.type='nodegraphics'/>",
             "<node id='n0' yfiles.foldertype='group'><data key='g'><y:NodeLabel>West</y:NodeLabel>"
             "</data><graph id='n0:'><node id='n0::n0'><data key='g'><y:ShapeNode><y:NodeLabel/>"
             "<y:NodeLabel>San\nJose<y:LabelModel>x</y:LabelModel></y:NodeLabel>"
             "<y:NodeLabel>note</y:NodeLabel></y:ShapeNode></data></node></graph></node>"
             "<node id='n1'><graph><node id='n1::n0'/></graph></node>"
             "<edge source='n0::n0' target='n1'/>"),
     "n0::n0=San Jose n1 n1::n0 0-1"},
    {"graphml/no-graph", "<graphml/>", "f:1: the file has no <graph>"},
    {"graphml/two-graphs", GRAPHML("<graph/>\n", ""), "f:2: a second graph; a file may hold one"},
    {"graphml/cut", "<graphml>\n<graph>\n<node id='",
     "f:3: the file ends before </graphml>; is it cut off?"},
    {"graphml/stray-node", GRAPHML("\n<node id='a'/>", ""),
     "f:2: this <node> is not directly inside a <graph>"},
    {"graphml/hyperedge", GRAPHML("", "\n<hyperedge/>"),
     "f:2: a hyperedge; a link has two ends, so write it as edges"},
    {"graphml/repeated-key", GRAPHML("<key id='k' attr.name='lat'/>\n<key id='k'/>", ""),
     "f:2: a second key 'k'"},
    {"graphml/unknown-end", GRAPHML("", "<node id='a'/>\n<edge source='b' target='a'/>\n"),
     "f:2: the edge's source 'b' is an unknown node"},
};

static Graph *parse(const char *text, GError **error)
{
    return graph_parse("f", text, strlen(text), error);
}

static char *summarise(const char *text)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Graph) graph = parse(text, &error);

    if (!graph)
        return g_strdup(error->message);

    GString *summary = g_string_new(NULL);

    for (const GraphNode *node = graph->nodes; node < graph->nodes + graph->node_count; node++) {
        g_string_append_printf(summary, "%s%s", summary->len ? " " : "", node->id);
        if (node->label)
            g_string_append_printf(summary, "=%s", node->label);
        if (node->has_coordinates)
            g_string_append_printf(summary, "@%g,%g", node->y, node->x);
    }
    for (size_t i = 0; i < graph->edge_count; i++) {
        const Attribute *speed =
            attributes_get(graph->attributes, graph->edges[i].attributes,
                           attributes_find_column(graph->attributes, "LinkSpeedRaw"));

        g_string_append_printf(summary, " %zu-%zu", graph->edges[i].source, graph->edges[i].target);
        if (speed)
            g_string_append_printf(summary, ":%g", g_ascii_strtod(speed->text, NULL));
    }
    return g_string_free(summary, FALSE);
}

static void test_case(const void *data)
{
    const Case *given = data;
    g_autofree char *summary = summarise(given->text);

    g_assert_cmpstr(summary, ==, given->expected);
}

static void test_bad_xml(void)
{
    g_autofree char *summary = summarise("<graphml>\n<graph>\n</graphml>\n");

    g_assert_true(g_str_has_prefix(summary, "f:3: bad XML: "));
    for (const char *const *text = (const char *const[]){"<a¢>", "<graphml/\n>", NULL}; *text;
         text++) {
        g_autofree char *message = summarise(*text);

        g_assert_true(g_utf8_validate(message, -1, NULL) && !strchr(message, '\n'));
    }
}

static void test_lines(const void *text)
{
    g_autoptr(Graph) graph = parse(text, NULL);

    g_assert_cmpuint(graph->nodes[1].line, ==, 3);
    g_assert_cmpuint(graph->edges[2].line, ==, 5);
}

static void test_every_cut_is_refused(const void *text)
{
    for (size_t length = 0; length < strlen(text); length++) {
        g_autofree char *part = g_strndup(text, length);
        g_autoptr(GError) error = NULL;

        g_assert_null(parse(part, &error));
        g_assert_error(error, ATMCAST_ERROR, ERROR_INPUT);
    }
}

static void test_damage_gives_a_graph_or_a_place(const void *text)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    const gint32 length = (gint32)strlen(text);

    for (int trial = 0; trial < 1000; trial++) {
        g_autofree char *damaged = g_strdup(text);
        g_autoptr(GError) error = NULL;

        for (int i = 0; i <= trial % 3; i++)
            damaged[g_rand_int_range(random, 0, length)] = (char)g_rand_int_range(random, 1, 128);

        g_autoptr(Graph) graph = parse(damaged, &error);

        g_assert_true(graph ? !error : g_str_has_prefix(error->message, "f:"));
        for (size_t i = 0; graph && i < graph->edge_count; i++)
            g_assert_cmpuint(MAX(graph->edges[i].source, graph->edges[i].target), <,
                             graph->node_count);
    }
}

static void assert_limit(const char *head, const char *piece, int count, const char *tail,
                         const char *expected)
{
    g_autoptr(GString) text = g_string_new(head);
    g_autoptr(GError) error = NULL;

    for (int i = 0; i < count; i++)
        g_string_append(text, piece);
    g_string_append(text, tail);
    g_assert_null(parse(text->str, &error));
    g_assert_error(error, ATMCAST_ERROR, ERROR_LIMIT);
    g_assert_cmpstr(error->message, ==, expected);
}

static void test_limits(void)
{
    assert_limit("graph [\n", "a [\n", 100, "", "f:101: past the limit of 100 nested lists");
    assert_limit("<graphml>", "\n<a>", 100, "", "f:101: past the limit of 100 nested elements");
    assert_limit("graph [", "node[]", 100001, "]", "f:1: past the limit of 100000 nodes");
    assert_limit("{", "\"a\":{\n", 100, "",
                 "f:100: past the limit of 100 nested objects and arrays");
    assert_limit("?SNDlib\nMETA (", "(", 100, "", "f:2: past the limit of 100 nested brackets");
    assert_limit("graph [ node [ label \"", "x", 1025, "\" ] ]",
                 "f:1: past the limit of 1024 octets in a value");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *path = g_strconcat("/", cases[i].name, NULL);

        g_test_add_data_func(path, &cases[i], test_case);
    }
    g_test_add_func("/graphml/bad-xml", test_bad_xml);
    g_test_add_data_func("/gml/lines", plain_gml, test_lines);
    g_test_add_data_func("/graphml/lines", plain_graphml, test_lines);
    g_test_add_data_func("/gml/every-cut", plain_gml, test_every_cut_is_refused);
    g_test_add_data_func("/graphml/every-cut", plain_graphml, test_every_cut_is_refused);
    g_test_add_data_func("/gml/damage", plain_gml, test_damage_gives_a_graph_or_a_place);
    g_test_add_data_func("/graphml/damage", plain_graphml, test_damage_gives_a_graph_or_a_place);
    g_test_add_func("/topology-file/limits", test_limits);
    return g_test_run();
}
