#include "models/earth/server/table.h"

#include "sim/core/tree.h"

typedef struct {
    EarthTableWatcher *tell;
    void *context;
} Watch;

struct EarthTable {
    GTree *singles, *blocks, *gateways; /* of EarthFact */
    GArray *watches;

    /* By group, its members, unless one names a source. Every sender asks after every change. */
    GHashTable *lists;
};

/* By host, and the latest first. */
gint earth_endpoint_compare(const EarthEndpoint *a, const EarthEndpoint *b)
{
    gint order = ip_address_compare(&a->host, &b->host, NULL);

    if (order == 0)
        order = (a->stamp < b->stamp) - (a->stamp > b->stamp);
    if (order == 0)
        order = atm_address_compare(&a->server, &b->server, NULL);
    if (order == 0)
        order = atm_address_compare(&a->address, &b->address, NULL);
    if (order == 0)
        order = a->mask_length - b->mask_length;
    return order != 0 ? order : a->is_router - b->is_router;
}

static gint compare_facts(gconstpointer left, gconstpointer right, G_GNUC_UNUSED gpointer unused)
{
    const EarthFact *a = left, *b = right;
    gint order = range_compare(&a->range, &b->range, NULL);

    if (order == 0)
        order = earth_endpoint_compare(&a->endpoint, &b->endpoint);
    return order != 0 ? order : ip_address_compare(&a->source, &b->source, NULL);
}

EarthTable *earth_table_new(void)
{
    EarthTable *table = g_new(EarthTable, 1);

    table->singles = g_tree_new_full(compare_facts, NULL, NULL, g_free);
    table->blocks = g_tree_new_full(compare_facts, NULL, NULL, g_free);
    table->gateways = g_tree_new_full(compare_facts, NULL, NULL, g_free);
    table->watches = g_array_new(FALSE, FALSE, sizeof(Watch));
    table->lists = g_hash_table_new_full(ip_address_hash, ip_address_key_equal, g_free,
                                         (GDestroyNotify)g_ptr_array_unref);
    return table;
}

void earth_table_free(EarthTable *table)
{
    g_tree_unref(table->singles);
    g_tree_unref(table->blocks);
    g_tree_unref(table->gateways);
    g_array_unref(table->watches);
    g_hash_table_unref(table->lists);
    g_free(table);
}

/* Changes. */

void earth_table_watch(EarthTable *table, EarthTableWatcher *watcher, void *context)
{
    g_array_append_vals(table->watches, &(Watch){watcher, context}, 1);
}

static void spread_change(const EarthTable *table, const EarthFact *fact, bool added)
{
    g_hash_table_remove_all(table->lists);
    for (guint i = 0; i < table->watches->len; i++) {
        const Watch *watch = &g_array_index(table->watches, Watch, i);

        watch->tell(watch->context, fact, added);
    }
}

static GTree *tree_of(const EarthTable *table, const EarthFact *fact)
{
    if (fact->kind == EARTH_FACT_GATEWAY)
        return table->gateways;
    return range_is_single(&fact->range) ? table->singles : table->blocks;
}

void earth_table_add(EarthTable *table, const EarthFact *fact)
{
    if (g_tree_lookup(tree_of(table, fact), fact))
        return;

    EarthFact *kept = g_memdup2(fact, sizeof *fact);

    g_tree_insert(tree_of(table, fact), kept, kept);
    spread_change(table, kept, true);
}

void earth_table_remove(EarthTable *table, const EarthFact *fact)
{
    const EarthFact gone = *fact;

    if (g_tree_remove(tree_of(table, fact), &gone))
        spread_change(table, &gone, false);
}

/* Looking. */

static GPtrArray *facts_about(GTree *tree, const IpAddress *group)
{
    GPtrArray *facts = g_ptr_array_new();

    for (GTreeNode *node = g_tree_lower_bound(tree, &(EarthFact){.range = range_of(group)}); node;
         node = g_tree_node_next(node)) {
        EarthFact *fact = g_tree_node_value(node);

        if (!ip_address_equal(&fact->range.min, group))
            break;
        g_ptr_array_add(facts, fact);
    }
    return facts;
}

static gint compare_by_endpoint(gconstpointer a, gconstpointer b)
{
    return earth_endpoint_compare(&(*(EarthFact *const *)a)->endpoint,
                                  &(*(EarthFact *const *)b)->endpoint);
}

static bool is_for(const EarthFact *fact, const IpAddress *source)
{
    return !source || fact->source.length == 0 || ip_address_equal(&fact->source, source);
}

/* By endpoint. */
static GPtrArray *memberships_of(const EarthTable *table, const IpAddress *group)
{
    GPtrArray *facts = facts_about(table->singles, group);
    const guint singles = facts->len;

    FOR_EACH_VALUE (EarthFact, block, table->blocks) {
        if (range_contains(&block->range, group))
            g_ptr_array_add(facts, block);
    }
    if (facts->len > singles)
        g_ptr_array_sort(facts, compare_by_endpoint);
    return facts;
}

static bool are_for_all_sources(const GPtrArray *facts)
{
    for (guint i = 0; i < facts->len; i++) {
        if (((const EarthFact *)facts->pdata[i])->source.length > 0)
            return false;
    }
    return true;
}

static GPtrArray *receivers_among(const GPtrArray *facts, const IpAddress *source)
{
    GPtrArray *members = g_ptr_array_sized_new(facts->len);
    const EarthEndpoint *last = NULL;
    EarthEndpoint *latest = NULL;

    for (guint i = 0; i < facts->len; i++) {
        EarthFact *fact = facts->pdata[i];

        if (!latest || !ip_address_equal(&latest->host, &fact->endpoint.host))
            latest = &fact->endpoint;
        if (latest != last && is_for(fact, source)) {
            g_ptr_array_add(members, latest);
            last = latest;
        }
    }
    return members;
}

GPtrArray *earth_table_receivers(const EarthTable *table, const IpAddress *group,
                                 const IpAddress *source)
{
    GPtrArray *members = g_hash_table_lookup(table->lists, group);

    if (members)
        return g_ptr_array_ref(members);

    g_autoptr(GPtrArray) facts = memberships_of(table, group);

    members = receivers_among(facts, source);
    if (members->len > 0 && are_for_all_sources(facts))
        g_hash_table_insert(table->lists, g_memdup2(group, sizeof *group),
                            g_ptr_array_ref(members));
    return members;
}

GPtrArray *earth_table_members(const EarthTable *table, const IpAddress *group)
{
    return earth_table_receivers(table, group, NULL);
}

static int compare_host_with_member(const void *host, const void *member)
{
    return ip_address_compare(host, &(*(const EarthEndpoint *const *)member)->host, NULL);
}

const EarthEndpoint *earth_find_member(const GPtrArray *members, const IpAddress *host)
{
    const EarthEndpoint *const *found =
        members->len > 0
            ? bsearch(host, members->pdata, members->len, sizeof(void *), compare_host_with_member)
            : NULL;

    return found ? *found : NULL;
}

const EarthFact *earth_table_gateway(const EarthTable *table, const IpAddress *group,
                                     const GPtrArray *members)
{
    g_autoptr(GPtrArray) claims = facts_about(table->gateways, group);
    const EarthFact *earliest = NULL;

    for (guint i = 0; i < claims->len; i++) {
        const EarthFact *claim = claims->pdata[i];
        const EarthEndpoint *member = earth_find_member(members, &claim->endpoint.host);

        if (member && member->is_router &&
            (!earliest || claim->endpoint.stamp < earliest->endpoint.stamp))
            earliest = claim;
    }
    return earliest;
}

GPtrArray *earth_table_facts(const EarthTable *table)
{
    GPtrArray *facts = tree_values(table->singles);

    g_ptr_array_extend_and_steal(facts, tree_values(table->blocks));
    g_ptr_array_extend_and_steal(facts, tree_values(table->gateways));
    return facts;
}
