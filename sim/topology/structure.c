#include "sim/topology/structure.h"

static size_t root_of(size_t *parents, size_t node)
{
    for (; parents[node] != node; node = parents[node])
        parents[node] = parents[parents[node]];
    return node;
}

Parts structure_find_parts(const Graph *graph)
{
    g_autofree size_t *sizes = g_new0(size_t, graph->node_count);
    Parts parts = {.of_node = g_new(size_t, graph->node_count)};

    for (size_t i = 0; i < graph->node_count; i++)
        parts.of_node[i] = i;
    for (size_t i = 0; i < graph->edge_count; i++) {
        const size_t a = root_of(parts.of_node, graph->edges[i].source);
        const size_t b = root_of(parts.of_node, graph->edges[i].target);

        parts.of_node[MAX(a, b)] = MIN(a, b);
    }
    for (size_t i = 0; i < graph->node_count; i++) {
        parts.of_node[i] = root_of(parts.of_node, i);
        parts.count += sizes[parts.of_node[i]]++ == 0;
    }
    for (size_t i = 0; i < graph->node_count; i++)
        parts.largest = sizes[i] > sizes[parts.largest] ? i : parts.largest;
    parts.largest_size = sizes[parts.largest];
    return parts;
}

/* Edges between the same two nodes come together: first all of one direction, in their order. */
typedef struct {
    size_t low, high, is_descending, index;
} Entry;

static int compare_entries(const void *left, const void *right)
{
    const Entry *a = left, *b = right;

    if (a->low != b->low)
        return a->low < b->low ? -1 : 1;
    if (a->high != b->high)
        return a->high < b->high ? -1 : 1;
    if (a->is_descending != b->is_descending)
        return a->is_descending ? 1 : -1;
    return (a->index > b->index) - (a->index < b->index);
}

/* Pairs the edges between the nodes of the first entry, and returns how many there are. */
static size_t pair_off(const Entry *entries, size_t available, Pairs *pairs)
{
    size_t count = 0, ascending = 0;

    for (; count < available && entries[count].low == entries->low &&
           entries[count].high == entries->high;
         count++)
        ascending += !entries[count].is_descending;
    for (size_t i = 0; i < MIN(ascending, count - ascending); i++) {
        const size_t a = entries[i].index, b = entries[ascending + i].index;

        pairs->first[MAX(a, b)] = MIN(a, b);
        pairs->count++;
        pairs->unpaired -= 2;
    }
    return count;
}

Pairs structure_find_pairs(const Graph *graph)
{
    g_autoptr(GArray) entries = g_array_new(FALSE, FALSE, sizeof(Entry));
    Pairs pairs = {.first = g_new(size_t, graph->edge_count)};

    for (size_t i = 0; i < graph->edge_count; i++) {
        const size_t a = graph->edges[i].source, b = graph->edges[i].target;
        const Entry entry = {MIN(a, b), MAX(a, b), a > b, i};

        pairs.first[i] = i;
        if (a != b)
            g_array_append_val(entries, entry);
    }
    pairs.unpaired = entries->len;
    g_array_sort(entries, compare_entries);
    for (size_t i = 0; i < entries->len;)
        i += pair_off(&g_array_index(entries, Entry, i), entries->len - i, &pairs);
    return pairs;
}
