/* From a file's octets to its links, and to what is said of them. */
#include "sim/topology/formats/formats.h"
#include "sim/topology/load.h"
#include "sim/topology/remarks.h"

#include <string.h>
#include <zlib.h>

#define NODES(a, b) "node [ id 0 label \"a\" " a " ] node [ id 1 label \"b\" " b " ]"
#define GML(a, b, edge) "graph [ " NODES(a, b) " edge [ source 0 target 1 " edge " ] ]"
#define DEGREE(edge) GML("lat 0 lon 0", "lat 0 lon 1", edge) /* 111.195 km, or 555.975 us */
#define SPEED(edge) GML("", "", "delay_us 1 " edge)
#define DELAY(edge) DEGREE("bw_mbps 1 " edge)
#define REFUSED(format) "f: the file is " format "; " FORMATS_READ

typedef struct {
    const char *name, *text;
    const char *links;  /* "a-b Mb/s us, …"; or the error */
    const char *remark; /* a part of the warning; NULL if there is to be none */
} Case;

static const Case cases[] = {
    {"delay/coordinates", DELAY(""), "a-b 1 555.975", NULL},
    {"delay/stated", DELAY("delay \"20 ms\""), "a-b 1 20000", NULL},
    {"delay/zero", DELAY("delay \"0ms\""), "a-b 1 0", NULL},
    {"delay/unit-in-name", DELAY("PropagationDelayUs 30"), "a-b 1 30", NULL},
    {"delay/companion", DELAY("latency 2 latency_unit \"s\""), "a-b 1 2000000", NULL},
    {"delay/bare", DELAY("LinkDelay 3"), "a-b 1 3000",
     "'LinkDelay' has no unit, and was read in ms (option 'delay_unit')"},
    {"delay/over-length", DELAY("dist 9 delay_ms 1"), "a-b 1 1000", "'dist' went unused"},
    {"delay/topohub", DELAY("dist 500"), "a-b 1 2500", NULL},
    {"delay/miles", DELAY("length \"100 miles\""), "a-b 1 804.672", NULL},
    {"delay/metres", DELAY("length 200000"), "a-b 1 1000", "was read in m (option 'length_unit')"},
    {"delay/unused", DELAY("avg_rtt 9"), "a-b 1 555.975", "'avg_rtt' went unused"},
    {"delay/unreadable", DELAY("delay \"short\""), "a-b 1 555.975", "such as 'short' on line 1"},
    {"delay/shadow", GML("host_bandwidth_up \"1 Gbit\"", "", "bw_mbps 1 latency 50"), "a-b 1 50000",
     "those of hosts"},

    {"rate/raw-wins", SPEED("LinkLabel \"OC-3\" LinkSpeedRaw 155000000"), "a-b 155 1", NULL},
    {"rate/units", SPEED("LinkSpeed \"2.5\" LinkSpeedUnits \"G\""), "a-b 2500 1", NULL},
    {"rate/sonet", SPEED("LinkType \"OC-192c\""), "a-b 9584.64 1", NULL},
    {"rate/sdh", SPEED("LinkLabel \"2 x STM-1\""), "a-b 299.52 1", NULL},
    {"rate/ethernet", SPEED("LinkLabel \"10 GbE\""), "a-b 10000 1", NULL},
    {"rate/binary", SPEED("bandwidth \"1000 Kibit\""), "a-b 1.024 1", NULL},
    {"rate/base-t", SPEED("speed \"100BASE-TX\""), "a-b 100 1", NULL},
    {"rate/gbase", SPEED("LinkType \"10GBase-LR\""), "a-b 10000 1", NULL},
    {"rate/range", SPEED("LinkLabel \"34-155 Mbps\""), "a-b 34 1", "its lowest counts"},
    {"rate/shadow", SPEED("bandwidth \"100 Mbit\""), "a-b 100 1", NULL},
    {"rate/bare", SPEED("capacity 45"), "a-b 45 1", "was read in Mbps (option 'rate_unit')"},
    {"rate/bare-bits", SPEED("capacity 45e6"), "a-b 45 1", "was read in bps"},
    {"rate/octets", SPEED("bw \"5 MB/s\""), "a-b 149.76 1", "'bw' is no usable rate"},
    {"rate/negative", SPEED("\nLinkSpeedRaw -5"),
     "f:2: LinkSpeedRaw: expected a rate that a link can have, such as 155Mbps, got '-5'", NULL},

    {"place/plane", GML("lat 100 lon 200", "lat 400 lon 600", "bw_mbps 1"), "a-b 1 2500",
     "on a plane"},
    {"place/not-needed", GML("lat 1,5 lon 0", "lat 1", "bw_mbps 1 delay_us 7"), "a-b 1 7", NULL},
    {"place/decimal-comma", GML("lat 1,5 lon 0", "lat 1 lon 1", ""),
     "f:1: Latitude: expected a number such as -73.5, got '1,5'", NULL},
    {"place/alone", GML("lat 1", "lat 1 lon 1", ""),
     "f:1: node '0' has one coordinate, but no Longitude", NULL},

    {"graphml/late-and-undeclared-keys",
     "<graphml><graph><node id='0'><data key='labels'>:Site</data><data key='name'>a</data></node>"
     "<node id='b'/><edge source='0' target='b'><data key='d'>4</data><data key='bw_mbps'>2</data>"
     "</edge><key id='d' for='edge' attr.name='delay_ms'/></graph></graphml>",
     "a-b 2 4000", NULL},

    {"edges/header", "Speed,To,From,Delay (ms)\nOC-3,b,a,2.5\n", "a-b 149.76 2500", NULL},
    {"edges/spreadsheet",
     "\xEF\xBB\xBFOur net;;;\r\n;;;\r\nsource;target;Mbps;km\r\n\"a;1\";b;1,5;20\r\n",
     "a;1-b 1.5 100", NULL},
    {"edges/units", "# links\na b 5 ms 2Mbps\nb c 1ms 3Mbps\n", "a-b 2 5000, b-c 3 1000", NULL},
    {"edges/units-row", "from,to,delay,rate\n,,us,Gb/s\na,b,5,2\n", "a-b 2000 5", NULL},
    {"edges/thousands-commas", "from,to,km,bps\na,b,\"1,200.5\",\"2,000,000\"\n", "a-b 2 6002.5",
     NULL},
    {"edges/thousands-others", "from;to;km;speed\na;b;1.200,5;2 488 Mb/s\nb;c;1'000;1\u00A0000M\n",
     "a-b 2488 6002.5, b-c 1000 5000", NULL},
    {"edges/thousands-by-column", "from,to,ms,bps\na,b,1,\"64,000\"\nb,c,1,\"2,048,000\"\n",
     "a-b 0.064 1000, b-c 2.048 1000", NULL},
    {"edges/doubt-after-a-unit", "a b 5 ms 1,500 Mbps\nb c 5 ms 622 Mbps\n",
     "f:1: in '1,500' the ',' may mark thousands or a fraction; leave it out, or give a fraction a "
     "fourth digit",
     NULL},
    {"edges/no-thousands", "from,to,km,bps\na,b,1.200.5,2e6\n", "a-b 2 50", "such as '1.200.5'"},
    {"edges/commas-in-ends", "from;to;ms;Mbps\n1,1;1,2;1;1\n", "1,1-1,2 1 1000", NULL},
    {"edges/foreign-name", "from,to,ms,Mbps,Bandbreite (Mbit/s)\na,b,1,1,34\n", "a-b 1 1000",
     "'Bandbreite (Mbit/s)' went unused"},
    {"edges/lone-column", "1\t2\t5\n2\t3\t6\n", "1-2 149.76 5000, 2-3 149.76 6000",
     "took the column with no name for their delay"},
    {"edges/both-ways", "a b 1ms 1M\nb a 1ms 1M\n", "a-b 1 1000", "(option 'reverse_edges')"},
    {"edges/networkx", "a b {'delay': '5ms', 'bw_kbps': 64}\n", "a-b 0.064 5000", NULL},
    {"edges/rocketfuel", "A,+X1 B,+Y2 17\nB,+Y2 A,+X1 17\n", "A,+X1-B,+Y2 149.76 17000",
     "no speed"},
    {"edges/lost-column", "target,bw,delay\na,1,2\n",
     "f:1: 'bw' is no end of an edge; name the ends' columns 'source' and 'target'", NULL},
    {"edges/arrows", "1 -- 2 5\n2 -> 3 6\n", "1-2 149.76 5000, 2-3 149.76 6000", "for their delay"},
    {"edges/some-arrows", "1 2\n2 -- 3\n",
     "f:1: expected 'NAME -- NAME' as in other rows (a name with blanks needs quotes)", NULL},
    {"edges/no-rows", ",", "f:1: no row has the two ends of an edge; " FORMATS_READ, NULL},
    {"edges/one-end", "from,to\na,b\nc,\nb,d\n", "f:3: this edge has no target", NULL},

    {"json/topohub",
     "{\"nodes\": [{\"id\": 0, \"name\": \"a\"}, {\"id\": 1, \"name\": \"b\"}],"
     "\"edges\": [{\"source\": 0, \"target\": 1, \"ecmp_bwd\": 1, \"dist\": 100, \"bw_gbps\": 1, "
     "\"delay\": NaN},]}",
     "a-b 1000 500", "'delay' went unused"},
    {"json/indices",
     "{\"nodes\": [{\"name\": \"a\"}, {\"name\": \"b\"}], \"links\": [{\"source\": 1, \"target\": "
     "0,"
     "\"rate\": \"2Mbps\", \"delay\": {\"value\": 5, \"unit\": \"us\"}}]}",
     "b-a 2 5", NULL},
    {"json/cut", "{\"nodes\": [\n{\"id\": 0}",
     "f:2: the file ends within an object or array; is it cut off?", NULL},

    {"sndlib/capacities",
     "?SNDlib native format\nNODES ( a ( 0 0 ) b ( 1 0 ) )\nLINKS (\nL1 ( a b ) 34 0 0 0 ( 155 1 "
     ")\n"
     "L2 ( a b ) 0 0 0 0 ( 622 4 155 1 ) )\nDEMANDS ( D ( a b ) 1 9 UNLIMITED )",
     "a-b 34 555.975, a-b 155 555.975", "1 link with no installed capacity"},
    {"repetita/units",
     "NODES 2\nlabel x y\na 0 0\nb 1 0\n\nEDGES 2\nlabel src dest weight bw delay\n"
     "e0 0 1 1 2000 30\ne1 1 0 1 2000 30\n",
     "a-b 2 30", NULL},
    {"repetita/cut", "NODES 2\nlabel x y\na 0 0\n",
     "f:3: the file ends before the 2 rows that line 1 announces; is it cut off?", NULL},

    {"refused/gexf", "<?xml version='1.0'?>\n<gexf></gexf>", REFUSED("GEXF"), NULL},
    {"refused/dot", "graph g {\na -- b\n}", REFUSED("Graphviz's DOT"), NULL},
    {"refused/pajek", "*Vertices 2\n1 a\n", REFUSED("Pajek"), NULL},
    {"refused/matrix", "0 1 1\n1 0 1\n1 1 0\n", REFUSED("an adjacency matrix"), NULL},
    {"refused/bzip2", "BZh91AY&SY", REFUSED("compressed with bzip2"), NULL},
};

static char *list_links(const Network *network)
{
    GString *text = g_string_new(NULL);

    for (guint i = 0; i < network->links->len; i++) {
        const Link *link = network->links->pdata[i];

        g_string_append_printf(text, "%s%s-%s %.9g %.9g", i > 0 ? ", " : "", link->ends[0]->name,
                               link->ends[1]->name, link->config.rate_bps / 1e6,
                               (double)link->config.delay / (double)TIME_US);
    }
    return g_string_free(text, FALSE);
}

static void check(const Case *expected, const void *octets, size_t size)
{
    Clock *clock = clock_new();
    Network *network = network_new(clock, 1);
    g_autoptr(GError) error = NULL;
    g_autoptr(Graph) graph = graph_parse("f", octets, size, &error);
    g_autoptr(Loaded) loaded = graph ? topology_load(network, graph, NULL, &error) : NULL;
    g_autofree char *links = loaded ? list_links(network) : g_strdup(error->message);
    g_autofree char *warning = loaded ? remarks_join(loaded->remarks, "; ") : g_strdup("");

    g_assert_cmpstr(links, ==, expected->links);
    if (!expected->remark || !strstr(warning, expected->remark))
        g_assert_cmpstr(warning, ==, expected->remark ? expected->remark : "");
    network_free(network);
    clock_free(clock);
}

static void test_case(const void *data)
{
    const Case *given = data;

    check(given, given->text, strlen(given->text));
}

static void append_gzip(GString *file, const void *octets, size_t size)
{
    char packed[4096];
    z_stream stream = {.next_in = (Bytef *)octets,
                       .avail_in = (uInt)size,
                       .next_out = (Bytef *)packed,
                       .avail_out = sizeof packed};

    deflateInit2(&stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY);
    g_assert_cmpint(deflate(&stream, Z_FINISH), ==, Z_STREAM_END);
    g_string_append_len(file, packed, (gssize)stream.total_out);
    deflateEnd(&stream);
}

static void test_gzip(void)
{
    g_autoptr(GString) file = g_string_new(NULL);

    append_gzip(file, "a b 1ms", strlen("a b 1ms"));
    append_gzip(file, " 2Mbps", strlen(" 2Mbps"));
    check(&(Case){.links = "a-b 2 1000"}, file->str, file->len);
    check(&(Case){.links = "f: the gzip data are damaged or cut off"}, file->str, file->len - 1);
}

static void test_gzip_limit(void)
{
    enum { MIB = 1 << 20 };
    g_autofree char *blanks = g_strnfill(MIB, ' ');
    g_autoptr(GString) member = g_string_new(NULL), file = g_string_new(NULL);

    append_gzip(member, blanks, MIB);
    for (int i = 0; i <= GRAPH_FILE_LIMIT / MIB; i++)
        g_string_append_len(file, member->str, (gssize)member->len);
    check(&(Case){.links = "f: unpacked, it is past the limit of 64 MiB"}, file->str, file->len);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_set_nonfatal_assertions();
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *path = g_strconcat("/", cases[i].name, NULL);

        g_test_add_data_func(path, &cases[i], test_case);
    }
    g_test_add_func("/gzip/members", test_gzip);
    g_test_add_func("/gzip/limit", test_gzip_limit);
    return g_test_run();
}
