#include "sim/ip/ranges.h"

static bool is_before(const IpAddress *a, const IpAddress *b)
{
    return ip_address_compare(a, b, NULL) < 0;
}

static IpAddress group_after(IpAddress group)
{
    for (int i = group.length - 1; i >= 0 && ++group.octets[i] == 0; i--)
        continue;
    return group;
}

static IpAddress group_before(IpAddress group)
{
    for (int i = group.length - 1; i >= 0 && group.octets[i]-- == 0; i--)
        continue;
    return group;
}

bool range_contains(const GroupRange *range, const IpAddress *group)
{
    return !is_before(group, &range->min) && !is_before(&range->max, group);
}

bool range_overlaps(const GroupRange *a, const GroupRange *b)
{
    return !is_before(&a->max, &b->min) && !is_before(&b->max, &a->min);
}

gint range_compare(gconstpointer a, gconstpointer b, G_GNUC_UNUSED gpointer unused)
{
    const GroupRange *first = a, *second = b;
    const gint order = ip_address_compare(&first->min, &second->min, NULL);

    return order ? order : ip_address_compare(&first->max, &second->max, NULL);
}

bool range_step(const GroupRange *range, IpAddress *group)
{
    if (ip_address_equal(group, &range->max))
        return false;
    *group = group_after(*group);
    return true;
}

bool range_is_larger_than(const GroupRange *range, uint32_t count)
{
    IpAddress group = range->min;

    while (count > 0 && range_step(range, &group))
        count--;
    return count == 0;
}

bool range_make(const IpAddress *group, const IpAddress *through, GroupRange *range, GError **error)
{
    *range = (GroupRange){*group, through->length ? *through : *group};
    if (range->min.length != range->max.length)
        return fail_input(error, "'group' and 'through' must both be IPv4 or both be IPv6");
    if (is_before(&range->max, &range->min))
        return fail_input(error, "'through' must not be lower than 'group'");
    return true;
}

GPtrArray *range_select(GTree *tree, const GroupRange *range)
{
    GPtrArray *values = g_ptr_array_new();

    for (GTreeNode *node = g_tree_lower_bound(tree, &range->min);
         node && !is_before(&range->max, g_tree_node_key(node)); node = g_tree_node_next(node))
        g_ptr_array_add(values, g_tree_node_value(node));
    return values;
}

GArray *ranges_new(const GroupRange *first)
{
    GArray *set = g_array_new(FALSE, FALSE, sizeof(GroupRange));

    return first ? g_array_append_vals(set, first, 1) : set;
}

/* The index of the first range that does not end before the group. */
static guint search(const GArray *set, const IpAddress *group)
{
    guint low = 0, high = set->len;

    while (low < high) {
        const guint middle = low + (high - low) / 2;

        if (is_before(&ranges_at(set, middle)->max, group))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void ranges_add(GArray *set, const GroupRange *range)
{
    ranges_punch(set, range);
    g_array_insert_vals(set, search(set, &range->min), range, 1);
}

void ranges_punch(GArray *set, const GroupRange *hole)
{
    const guint first = search(set, &hole->min);
    guint end = first, kept = 0;
    GroupRange edges[2];

    while (end < set->len && range_overlaps(ranges_at(set, end), hole))
        end++;
    if (end == first)
        return;
    if (is_before(&ranges_at(set, first)->min, &hole->min))
        edges[kept++] = (GroupRange){ranges_at(set, first)->min, group_before(hole->min)};
    if (is_before(&hole->max, &ranges_at(set, end - 1)->max))
        edges[kept++] = (GroupRange){group_after(hole->max), ranges_at(set, end - 1)->max};
    g_array_remove_range(set, first, end - first);
    g_array_insert_vals(set, first, edges, kept);
}

void ranges_punch_all(GArray *set, const GArray *holes)
{
    for (guint i = 0; i < holes->len; i++)
        ranges_punch(set, ranges_at(holes, i));
}

bool ranges_contain(const GArray *set, const IpAddress *group)
{
    const guint index = search(set, group);

    return index < set->len && range_contains(ranges_at(set, index), group);
}

bool ranges_are_just(const GArray *set, const GroupRange *range)
{
    return set->len == 1 && range_equal(ranges_at(set, 0), range);
}
