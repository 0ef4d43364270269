/*
 * Dijkstra's algorithm, when a route is first asked for. Links are the same both ways, so a table
 * from either end will do, and a thousand switches that call one server need only the server's.
 */
#include "sim/atm/routing.h"

#include "sim/core/number_map.h"

/* Rows of all tables together. Past it they are dropped, so that memory is not quadratic. */
enum { MAX_CACHED_ROWS = 8 * 1024 * 1024 };

/* A row of a table: the best way to one switch. */
typedef struct {
    SimTime delay;
    uint32_t hops;
    uint32_t via; /* the number of the last link */
} Way;

typedef struct {
    const Node *node;
    GPtrArray *trunks; /* of Link, so that a search never looks at hosts */
    Way *table;        /* from this switch to each; NULL until it is needed */
    uint64_t misses;   /* questions about it that no table could answer */
} Vertex;

struct Routing {
    GArray *vertices; /* of Vertex, one for each switch */
    GArray *places;   /* of uint32_t: by a node's number, its index in `vertices` */
    GArray *cached;   /* of uint32_t: the vertices that have a table */
    bool balances;
};

static uint32_t place_of(const Node *node)
{
    return g_array_index(node->network->routing->places, uint32_t, node->number);
}

static Vertex *vertex_at(const Routing *routing, uint32_t place)
{
    return &g_array_index(routing->vertices, Vertex, place);
}

static Vertex *vertex_of(const Node *node)
{
    return vertex_at(node->network->routing, place_of(node));
}

/* The frontier: a binary heap. A switch may be in it several times, and its first counts. */

typedef struct {
    Way way;
    uint32_t place;
} Candidate;

static bool is_better(const Way *a, const Way *b)
{
    if (a->delay != b->delay)
        return a->delay < b->delay;
    return a->hops != b->hops ? a->hops < b->hops : a->via < b->via;
}

static void frontier_add(GArray *frontier, Candidate candidate)
{
    guint hole = frontier->len;
    Candidate *heap = &g_array_index(g_array_append_val(frontier, candidate), Candidate, 0);

    for (; hole > 0 && is_better(&candidate.way, &heap[(hole - 1) / 2].way); hole = (hole - 1) / 2)
        heap[hole] = heap[(hole - 1) / 2];
    heap[hole] = candidate;
}

static Candidate frontier_take(GArray *frontier)
{
    Candidate *heap = &g_array_index(frontier, Candidate, 0);
    const guint count = frontier->len - 1;
    const Candidate best = heap[0];
    guint hole = 0;

    for (guint child = 1; child < count; hole = child, child = 2 * hole + 1) {
        if (child + 1 < count && is_better(&heap[child + 1].way, &heap[child].way))
            child++;
        if (!is_better(&heap[child].way, &heap[count].way))
            break;
        heap[hole] = heap[child];
    }
    heap[hole] = heap[count];
    g_array_set_size(frontier, count);
    return best;
}

/* The search. */

typedef struct {
    RouteFilter *filter;
    const void *context;
    Way *table;
    GArray *frontier;
} Search;

static void extend(Search *search, const Vertex *vertex, Way here)
{
    for (guint i = 0; i < vertex->trunks->len; i++) {
        const Link *link = vertex->trunks->pdata[i];
        const Node *into = link_far_end(link, vertex->node);
        const Candidate next = {
            {MIN(here.delay + link->config.delay, TIME_LIMIT), here.hops + 1, link->number},
            place_of(into),
        };

        if (!is_better(&next.way, &search->table[next.place]) || !link_seems_up(link) ||
            (search->filter && !search->filter(search->context, link, into)))
            continue;
        search->table[next.place] = next.way;
        frontier_add(search->frontier, next);
    }
}

static Way *table_new(const Node *from, RouteFilter *filter, const void *context)
{
    const Routing *routing = from->network->routing;
    g_autoptr(GArray) frontier = g_array_new(FALSE, FALSE, sizeof(Candidate));
    Search search = {filter, context, g_new(Way, routing->vertices->len), frontier};

    for (guint i = 0; i < routing->vertices->len; i++)
        search.table[i] = (Way){.delay = i == place_of(from) ? 0 : TIME_NEVER};
    frontier_add(frontier, (Candidate){.place = place_of(from)});
    while (frontier->len > 0) {
        const Candidate next = frontier_take(frontier);

        if (!is_better(&search.table[next.place], &next.way))
            extend(&search, vertex_at(routing, next.place), next.way);
    }
    return search.table;
}

/* The cache. */

static void forget_tables(Routing *routing)
{
    for (guint i = 0; i < routing->cached->len; i++) {
        Vertex *vertex = vertex_at(routing, g_array_index(routing->cached, uint32_t, i));

        g_clear_pointer(&vertex->table, g_free);
    }
    g_array_set_size(routing->cached, 0);
}

static const Way *cached_table(const Node *from)
{
    Routing *routing = from->network->routing;
    const uint32_t place = place_of(from);
    Vertex *vertex = vertex_at(routing, place);

    if (!vertex->table) {
        if ((uint64_t)routing->cached->len * routing->vertices->len > MAX_CACHED_ROWS)
            forget_tables(routing);
        vertex->table = table_new(from, NULL, NULL);
        g_array_append_val(routing->cached, place);
    }
    return vertex->table;
}

/* Whose table is to answer: one that is there, or else that of the end which is more in demand. */
static bool prefers_destination(const Node *from, const Node *to)
{
    Vertex *source = vertex_of(from), *destination = vertex_of(to);

    if (source->table || destination->table)
        return !source->table;
    return ++destination->misses > ++source->misses;
}

/* Routes. */

SimTime routing_delay(const Node *from_switch, const Node *to_switch)
{
    if (prefers_destination(from_switch, to_switch))
        return cached_table(to_switch)[place_of(from_switch)].delay;
    return cached_table(from_switch)[place_of(to_switch)].delay;
}

static bool trace_back(const Way *table, const Node *from, const Node *to, GPtrArray *links)
{
    if (table[place_of(to)].delay == TIME_NEVER)
        return false;
    for (const Node *node = to; node != from;) {
        Link *link = node->network->links->pdata[table[place_of(node)].via];

        g_ptr_array_add(links, link);
        node = link_far_end(link, node);
    }
    return true;
}

/*
 * For each switch that a best route from `from` passes, the link by which the least loaded one
 * enters, and of several the first made. `load` may be NULL.
 */
static NumberMap find_entrances(const Way *to_destination, const Node *from, RouteLoad *load,
                                const void *context)
{
    g_autoptr(GPtrArray) reached = g_ptr_array_new();
    NumberMap entrances = {0}, loads = {0};

    g_ptr_array_add(reached, (Node *)from);
    for (guint i = 0; i < reached->len; i++) {
        const Vertex *vertex = vertex_of(reached->pdata[i]);
        const Way *here = &to_destination[place_of(vertex->node)];

        for (guint j = 0; here->hops > 0 && j < vertex->trunks->len; j++) {
            Link *link = vertex->trunks->pdata[j];
            Node *into = link_far_end(link, vertex->node);
            const Way *there = &to_destination[place_of(into)];

            if (there->hops + 1 != here->hops || there->delay != here->delay - link->config.delay ||
                !link_seems_up(link))
                continue;

            NumberMapValue *entrance = number_map_at(&entrances, into->number);
            const Link *rival = entrance->pointer;
            const uint64_t least = number_map_get(&loads, into->number).count;
            const uint64_t sum = number_map_get(&loads, vertex->node->number).count +
                                 (load ? load(context, link, into) : 0);

            if (!rival)
                g_ptr_array_add(reached, into);
            else if (sum != least ? sum > least : link->number > rival->number)
                continue;
            entrance->pointer = link;
            if (load)
                number_map_at(&loads, into->number)->count = sum;
        }
    }
    number_map_clear(&loads);
    return entrances;
}

/* The destination's table breaks ties from the wrong end, so they are broken afresh. */
static void trace_from_destination(const Node *from, const Node *to, RouteLoad *load,
                                   const void *context, GPtrArray *links)
{
    NumberMap entrances = find_entrances(cached_table(to), from, load, context);

    for (const Node *node = to; node != from;) {
        Link *link = number_map_get(&entrances, node->number).pointer;

        g_ptr_array_add(links, link);
        node = link_far_end(link, node);
    }
    number_map_clear(&entrances);
}

bool routing_find(const Node *from_switch, const Node *to_switch, RouteFilter *filter,
                  const void *context, GPtrArray *links)
{
    if (filter) {
        g_autofree Way *table = table_new(from_switch, filter, context);

        return trace_back(table, from_switch, to_switch, links);
    }

    const SimTime delay = routing_delay(from_switch, to_switch);

    if (delay == TIME_NEVER)
        return false;
    if (vertex_of(from_switch)->table || delay == TIME_LIMIT) /* sums stop at that limit */
        return trace_back(cached_table(from_switch), from_switch, to_switch, links);
    trace_from_destination(from_switch, to_switch, NULL, NULL, links);
    return true;
}

bool routing_find_balanced(const Node *from_switch, const Node *to_switch, RouteLoad *load,
                           const void *context, GPtrArray *links)
{
    if (!from_switch->network->routing->balances ||
        cached_table(to_switch)[place_of(from_switch)].delay >= TIME_LIMIT)
        return routing_find(from_switch, to_switch, NULL, NULL, links);
    trace_from_destination(from_switch, to_switch, load, context, links);
    return true;
}

/* Upkeep. */

Routing *routing_new(void)
{
    Routing *routing = g_new0(Routing, 1);

    routing->vertices = g_array_new(FALSE, FALSE, sizeof(Vertex));
    routing->places = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    routing->cached = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    return routing;
}

void routing_free(Routing *routing)
{
    forget_tables(routing);
    for (guint i = 0; i < routing->vertices->len; i++)
        g_ptr_array_unref(vertex_at(routing, i)->trunks);
    g_array_unref(routing->vertices);
    g_array_unref(routing->places);
    g_array_unref(routing->cached);
    g_free(routing);
}

void routing_node_added(Node *node)
{
    Routing *routing = node->network->routing;
    const uint32_t place = node->kind == NODE_SWITCH ? routing->vertices->len : UINT32_MAX;

    g_array_append_val(routing->places, place);
    if (node->kind == NODE_SWITCH) {
        const Vertex vertex = {node, .trunks = g_ptr_array_new()};

        forget_tables(routing);
        g_array_append_val(routing->vertices, vertex);
        routing->balances |= node->config.balance;
    }
}

void routing_link_changed(const Link *link)
{
    if (link_is_trunk(link))
        forget_tables(link->ends[0]->network->routing);
}

void routing_link_added(Link *link)
{
    for (int side = 0; side < 2 && link_is_trunk(link); side++)
        g_ptr_array_add(vertex_of(link->ends[side])->trunks, link);
    routing_link_changed(link);
}

void routing_link_removed(Link *link)
{
    for (int side = 0; side < 2 && link_is_trunk(link); side++)
        g_ptr_array_remove(vertex_of(link->ends[side])->trunks, link);
    routing_link_changed(link);
}
