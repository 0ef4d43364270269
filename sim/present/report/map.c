#include "sim/present/report/map.h"

#include "sim/present/report/html.h"
#include "sim/present/report/layout.h"
#include "sim/trace/store.h"

#include <inttypes.h>

enum {
    WIDTH = 640,
    TALLEST = 480,
    MARGIN = 52,
    MOST_HOSTS = 400, /* beyond it only servers are drawn */
    MOST_TREES = 32,
    HOSTS_IN_RING = 12,
    LETTER_WIDTH = 8,
    LETTER_HEIGHT = 13,
};

typedef struct {
    char *name;
    bool is_switch, is_server, is_drawn;
    Spot spot;
    guint index; /* a switch's, among switches */
    guint hosts; /* that a switch has been given places for */
} MapNode;

typedef struct {
    MapNode *ends[2];
    guint vcs;
} MapLink;

typedef struct {
    Spot centre;
    double half_width;
} TextBox;

typedef struct {
    Database *database;
    uint64_t run;
    GString *page;
    GPtrArray *nodes;
    GHashTable *by_name;
    GArray *links; /* of MapLink, by number from 0 */
    GArray *boxes; /* of TextBox: places that are taken */
    guint switches;
    double height;

    char *group; /* NULL if the trace has no VC that carried one */
    double peak_s;
} Map;

/* The branches of the group ?3 that are open at the time ?4. */
#define BRANCHES_OF_GROUP \
    "SELECT * FROM branches WHERE " ROWS_OF_RUNS \
    " AND vc IN (SELECT vc FROM vcs WHERE " ROWS_OF_RUNS " AND group_address = ?3)"
#define OPEN_BRANCHES BRANCHES_OF_GROUP " AND start_s <= ?4 AND (end_s IS NULL OR end_s > ?4)"

static Query *query_run(const Map *map, const char *sql)
{
    return query_new(map->database, sql, FIELDS(field_count(map->run), field_count(map->run)));
}

static Query *query_peak(const Map *map, const char *sql)
{
    return query_new(map->database, sql,
                     FIELDS(field_count(map->run), field_count(map->run), field_text(map->group),
                            field_real(map->peak_s)));
}

/* Reading. */

static void free_node(void *node)
{
    g_free(((MapNode *)node)->name);
    g_free(node);
}

static void read_network(Map *map)
{
    g_autoptr(Query) node = query_run(
        map, "SELECT name, kind, is_server, longitude, latitude FROM nodes WHERE " ROWS_OF_RUNS);
    g_autoptr(Query) link = query_run(map, "SELECT a, b FROM links WHERE " ROWS_OF_RUNS);

    while (query_next(node)) {
        MapNode *added = g_new(MapNode, 1);

        *added =
            (MapNode){g_strdup(query_text(node, 0)), g_str_equal(query_text(node, 1), "switch"),
                      query_integer(node, 2) != 0,
                      .spot = {query_real(node, 3), query_real(node, 4)}, .index = map->switches};
        map->switches += added->is_switch;
        g_ptr_array_add(map->nodes, added);
        g_hash_table_insert(map->by_name, added->name, added);
    }
    while (query_next(link)) {
        const MapLink added = {.ends = {g_hash_table_lookup(map->by_name, query_text(link, 0)),
                                        g_hash_table_lookup(map->by_name, query_text(link, 1))}};

        if (added.ends[0] && added.ends[1])
            g_array_append_val(map->links, added);
        else
            database_set_damaged(map->database, "a link ends at no node");
    }
}

static MapLink *find_link(const Map *map, int64_t number)
{
    return number >= 1 && number <= map->links->len
               ? &g_array_index(map->links, MapLink, number - 1)
               : NULL;
}

static void find_peak(Map *map)
{
    g_autoptr(Query) busiest =
        query_run(map, "SELECT group_address FROM vcs WHERE " ROWS_OF_RUNS
                       " AND group_address NOT NULL GROUP BY 1 ORDER BY count(*) DESC, 1 LIMIT 1");

    if (!query_next(busiest))
        return;
    map->group = g_strdup(query_text(busiest, 0));

    g_autoptr(Query) peak =
        query_new(map->database,
                  "WITH b AS (" BRANCHES_OF_GROUP
                  ") SELECT time FROM (SELECT start_s AS time, 1 AS change FROM b "
                  "UNION ALL SELECT end_s, -1 FROM b WHERE end_s NOT NULL) "
                  "ORDER BY sum(change) OVER (ORDER BY time) DESC, time LIMIT 1",
                  FIELDS(field_count(map->run), field_count(map->run), field_text(map->group)));

    map->peak_s = query_next(peak) ? query_real(peak, 0) : 0;

    g_autoptr(Query) use = query_peak(map, "SELECT link FROM (" OPEN_BRANCHES ")");

    while (query_next(use)) {
        MapLink *link = find_link(map, query_integer(use, 0));

        if (link)
            link->vcs++;
    }
}

/* Placing. */

static void place_switches(Map *map)
{
    g_autofree Spot *spots = g_new0(Spot, map->switches);
    g_autoptr(GArray) edges = g_array_new(FALSE, FALSE, sizeof(Edge));
    Spot size = {WIDTH - 2 * MARGIN, TALLEST - 2 * MARGIN};

    for (guint i = 0; i < map->nodes->len; i++) {
        const MapNode *node = map->nodes->pdata[i];

        if (node->is_switch)
            spots[node->index] = node->spot;
    }
    for (guint i = 0; i < map->links->len; i++) {
        MapNode *const *ends = g_array_index(map->links, MapLink, i).ends;

        if (ends[0]->is_switch && ends[1]->is_switch)
            g_array_append_vals(edges, &(Edge){ends[0]->index, ends[1]->index}, 1);
    }
    layout_place(spots, map->switches, edges, &size);
    map->height = size.y + 2 * MARGIN;
    for (guint i = 0; i < map->nodes->len; i++) {
        MapNode *node = map->nodes->pdata[i];

        node->is_drawn = node->is_switch;
        if (node->is_switch)
            node->spot = (Spot){spots[node->index].x + MARGIN, spots[node->index].y + MARGIN};
    }
}

/* Hosts stand in rings around their first switch. */
static void place_hosts(const Map *map)
{
    for (guint i = 0; i < map->links->len; i++) {
        MapNode *const *ends = g_array_index(map->links, MapLink, i).ends;
        MapNode *host = ends[ends[0]->is_switch], *hub = ends[!ends[0]->is_switch];

        if (host->is_drawn || !hub->is_switch ||
            (!host->is_server && map->nodes->len - map->switches > MOST_HOSTS))
            continue;

        const guint ring = hub->hosts / HOSTS_IN_RING, place = hub->hosts++ * 5;
        const double radius = 12 + 8 * sqrt(ring + 1.0);
        const double angle = 2 * G_PI * (place + 0.38 * ring + 1.5) / HOSTS_IN_RING;

        host->spot = (Spot){hub->spot.x + radius * cos(angle), hub->spot.y + radius * sin(angle)};
        host->is_drawn = true;
    }
}

/* Drawing. */

static void draw_link(const Map *map, const MapLink *link, double width)
{
    if (!link || !link->ends[0]->is_drawn || !link->ends[1]->is_drawn)
        return;
    html_add(map->page,
             "<line x1=\"%.1f\" y1=\"%.1f\" x2=\"%.1f\" y2=\"%.1f\" stroke-width=\"%.1f\"/>",
             link->ends[0]->spot.x, link->ends[0]->spot.y, link->ends[1]->spot.x,
             link->ends[1]->spot.y, width);
}

static bool is_trunk(const MapLink *link)
{
    return link->ends[0]->is_switch && link->ends[1]->is_switch;
}

static void draw_links(const Map *map)
{
    for (guint i = 0; i < map->links->len; i++)
        draw_link(map, &g_array_index(map->links, MapLink, i), 1);
    g_string_append(map->page, "\n<g class=\"used\">");
    for (guint i = 0; i < map->links->len; i++) {
        const MapLink *link = &g_array_index(map->links, MapLink, i);

        if (link->vcs > 0)
            draw_link(map, link, is_trunk(link) ? fmin(1.5 + 2 * sqrt(link->vcs), 14) : 2);
    }
    g_string_append(map->page, "</g>\n");
}

/* Draws the largest trees, all but the first hidden, and adds an <option> for each to `choices`. */
static void draw_trees(const Map *map, GString *choices)
{
    g_autoptr(Query) branch = query_peak(
        map, "SELECT vc, root, link, count(*) OVER (PARTITION BY vc) AS size FROM (" OPEN_BRANCHES
             ") JOIN (SELECT vc, root FROM vcs WHERE " ROWS_OF_RUNS ") USING (vc) "
             "ORDER BY size DESC, vc, link");
    bool more = query_next(branch);

    for (guint tree = 0; more && tree < MOST_TREES; tree++) {
        const int64_t vc = query_integer(branch, 0);
        const MapNode *root = g_hash_table_lookup(map->by_name, query_text(branch, 1));

        html_add(choices, "<option>VC %" PRId64 " from %s, on %s links</option>", vc,
                 query_text(branch, 1), query_text(branch, 3));
        html_add(map->page, "<g class=\"tree\" style=\"display: %s\">", tree ? "none" : "inline");
        if (root && root->is_drawn)
            html_add(map->page, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"9\"/>", root->spot.x,
                     root->spot.y);
        for (; more && query_integer(branch, 0) == vc; more = query_next(branch))
            draw_link(map, find_link(map, query_integer(branch, 2)), 1);
        g_string_append(map->page, "</g>\n");
    }
}

static void draw_node(const Map *map, const MapNode *node)
{
    const Spot at = node->spot;
    const double radius = !node->is_switch ? 2.5 : map->switches > 100 ? 2 : 6;

    if (node->is_server)
        html_add(map->page,
                 "<path class=\"server\" d=\"M%.1f %.1fh10v10h-10z\"><title>%s</title></path>\n",
                 at.x - 5, at.y - 5, node->name);
    else
        html_add(
            map->page,
            "<circle class=\"%s\" cx=\"%.1f\" cy=\"%.1f\" r=\"%.1f\"><title>%s</title></circle>\n",
            node->is_switch ? "switch" : "host", at.x, at.y, radius, node->name);
    g_array_append_vals(map->boxes, &(TextBox){at, radius}, 1);
}

/* False if the text would cover something, or leave the picture. */
static bool try_text(const Map *map, Spot centre, const char *class, const char *text)
{
    const TextBox box = {centre, (double)g_utf8_strlen(text, -1) * LETTER_WIDTH / 2};

    if (centre.x < box.half_width || centre.x > WIDTH - box.half_width)
        return false;
    for (guint i = 0; i < map->boxes->len; i++) {
        const TextBox *other = &g_array_index(map->boxes, TextBox, i);

        if (fabs(other->centre.x - centre.x) < other->half_width + box.half_width + 4 &&
            fabs(other->centre.y - centre.y) < LETTER_HEIGHT)
            return false;
    }
    g_array_append_val(map->boxes, box);
    html_add(map->page, "<text class=\"%s\" x=\"%.1f\" y=\"%.1f\">%s</text>\n", class, centre.x,
             centre.y + LETTER_HEIGHT / 3.0, text);
    return true;
}

static void name_node(const Map *map, const MapNode *node)
{
    const double aside = (double)g_utf8_strlen(node->name, -1) * LETTER_WIDTH / 2 + 11;
    const Spot offsets[] = {{0, -15}, {0, 15},         {aside, 0},       {-aside, 0}, {0, -30},
                            {0, 30},  {aside + 18, 0}, {-aside - 18, 0}, {0, -40},    {0, 40}};

    for (size_t i = 0; i < G_N_ELEMENTS(offsets); i++) {
        if (try_text(map, (Spot){node->spot.x + offsets[i].x, node->spot.y + offsets[i].y}, "name",
                     node->name))
            return;
    }
}

static void draw_nodes_and_names(const Map *map)
{
    for (guint i = 0; i < map->nodes->len; i++) {
        if (((const MapNode *)map->nodes->pdata[i])->is_drawn)
            draw_node(map, map->nodes->pdata[i]);
    }
    for (guint i = map->nodes->len; i-- > 0;) { /* servers were made last, and are named first */
        const MapNode *node = map->nodes->pdata[i];

        if (node->is_drawn && (node->is_server || (node->is_switch && map->switches <= 60)))
            name_node(map, node);
    }
    for (guint i = 0; i < map->links->len; i++) {
        const MapLink *link = &g_array_index(map->links, MapLink, i);
        g_autofree char *count = g_strdup_printf("%u", link->vcs);
        const Spot a = link->ends[0]->spot, b = link->ends[1]->spot;

        if (link->vcs > 1 && is_trunk(link))
            try_text(map, (Spot){(a.x + b.x) / 2, (a.y + b.y) / 2}, "count", count);
    }
}

static void draw(Map *map, const char *label)
{
    g_autoptr(GString) choices = g_string_new(NULL);

    place_switches(map);
    place_hosts(map);
    html_add(map->page,
             "<figure><h3>%s</h3><div class=\"scroll\"><svg class=\"map\" viewBox=\"0 0 %d %.0f\" "
             "role=\"img\" aria-label=\"Map of the network\">\n",
             label, WIDTH, map->height);
    draw_links(map);
    if (map->group)
        draw_trees(map, choices);
    draw_nodes_and_names(map);
    html_add(map->page, "</svg></div><figcaption>Switches: %u. Hosts: %u%s.", map->switches,
             map->nodes->len - map->switches,
             map->nodes->len - map->switches > MOST_HOSTS ? ", of which only servers are drawn"
                                                          : "");
    if (choices->len > 0) {
        html_add(map->page, " Group %s at %.6g s, when its VCs occupy the most links. ", map->group,
                 map->peak_s);
        g_string_append_printf(
            map->page,
            "<label>Dashed: <select onchange=\"this.closest('figure').querySelectorAll('.tree')"
            ".forEach((tree, i) => tree.style.display = i == this.selectedIndex ? 'inline' : "
            "'none')\">"
            "%s</select></label>",
            choices->str);
    }
    g_string_append(map->page, "</figcaption></figure>\n");
}

void map_write(const Results *results, uint64_t run, GString *page)
{
    g_autoptr(GPtrArray) nodes = g_ptr_array_new_with_free_func(free_node);
    g_autoptr(GHashTable) by_name = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GArray) links = g_array_new(FALSE, FALSE, sizeof(MapLink));
    g_autoptr(GArray) boxes = g_array_new(FALSE, FALSE, sizeof(TextBox));
    g_autofree char *title = sweep_title(results->sweep, run);
    Map map = {results->database, run, page, nodes, by_name, links, .boxes = boxes};

    read_network(&map);
    if (map.switches > LAYOUT_MOST_SWITCHES)
        html_add(page, "<p>%s: %u switches are too many to draw.</p>\n", title, map.switches);
    if (map.switches == 0 || map.switches > LAYOUT_MOST_SWITCHES)
        return;
    if (results->sweep->level >= TRACE_CONTROL)
        find_peak(&map);
    draw(&map, title);
    g_free(map.group);
}
