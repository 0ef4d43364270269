#include "sim/atm/network.h"

#include "sim/atm/cells.h"
#include "sim/atm/signalling.h"
#include "sim/core/memory.h"

static void node_free(void *data)
{
    Node *node = data;

    g_ptr_array_unref(node->links);
    g_free(node->name);
    g_free(node);
}

Network *network_new(Clock *clock, uint64_t seed)
{
    Network *network = g_new0(Network, 1);

    network->clock = clock;
    network->seed = seed;
    network->nodes = g_ptr_array_new_with_free_func(node_free);
    network->links = g_ptr_array_new_with_free_func(g_free);
    network->nodes_by_name = g_hash_table_new(g_str_hash, g_str_equal);
    network->observers = observers_new(sizeof(AtmObserver));
    cells_network_added(network);
    network->signalling = signalling_new(network);
    return network;
}

void network_free(Network *network)
{
    observers_remove_all(network->observers);
    signalling_free(network->signalling);
    cells_network_free(network);
    g_hash_table_unref(network->nodes_by_name);
    g_ptr_array_unref(network->links);
    g_ptr_array_unref(network->nodes);
    g_free(network->observers);
    g_free(network);
}

void network_observe(Network *network, const AtmObserver *observer)
{
    observers_add(network->observers, observer);
}

Node *network_find_node(const Network *network, const char *name)
{
    return g_hash_table_lookup(network->nodes_by_name, name);
}

static bool check_new_node(const Network *network, const char *name, GError **error)
{
    const Node *namesake = network_find_node(network, name);

    if (*name == '\0')
        return fail_input(error, "a name cannot be empty");
    if (namesake)
        return fail_input(error, "there is a %s named '%s' already",
                          namesake->kind == NODE_HOST ? "host" : "switch", name);
    if (network->nodes->len >= NETWORK_MAX_NODES)
        return fail_limit(error, "more than %d switches and hosts", NETWORK_MAX_NODES);
    return memory_check(error);
}

Node *network_add_node(Network *network, const char *name, NodeKind kind, const NodeConfig *config,
                       GError **error)
{
    if (!check_new_node(network, name, error))
        return NULL;

    Node *node = g_new(Node, 1);

    *node = (Node){network,
                   g_strdup(name),
                   kind,
                   network->nodes->len,
                   .prefix = network->nodes->len,
                   .config = *config,
                   .links = g_ptr_array_new()};
    g_ptr_array_add(network->nodes, node);
    g_hash_table_insert(network->nodes_by_name, node->name, node);
    cells_node_added(node);
    signalling_node_added(node);
    return node;
}

static bool check_new_link(const Network *network, const Node *a, const Node *b, GError **error)
{
    if (a == b)
        return fail_input(error, "'%s' cannot be linked to itself", a->name);
    if (a->kind == NODE_HOST && b->kind == NODE_HOST)
        return fail_input(error, "'%s' and '%s' are both hosts", a->name, b->name);
    if (network->links->len >= NETWORK_MAX_LINKS)
        return fail_limit(error, "more than %d links", NETWORK_MAX_LINKS);
    return memory_check(error);
}

Link *network_add_link(Network *network, Node *a, Node *b, const LinkConfig *config, GError **error)
{
    if (!check_new_link(network, a, b, error))
        return NULL;

    Link *link = g_new(Link, 1);

    *link = (Link){{a, b}, .number = network->links->len, .config = *config};
    g_ptr_array_add(network->links, link);
    g_ptr_array_add(a->links, link);
    g_ptr_array_add(b->links, link);
    cells_link_added(link);
    signalling_link_added(link);
    NETWORK_NOTIFY(network, link_changed, link);
    return link;
}

static void report_change(Link *link)
{
    cells_link_changed(link);
    signalling_link_changed(link);
    NETWORK_NOTIFY(link->ends[0]->network, link_changed, link);
}

void link_cut(Link *link)
{
    const bool had_signal = link_has_signal(link);

    link->cuts++;
    if (had_signal)
        report_change(link);
}

void link_mend(Link *link)
{
    link->cuts--;
    if (link_has_signal(link))
        report_change(link);
}

void link_cut_silently(Link *link)
{
    const bool was_up = link_is_up(link);

    link->cuts++;
    link->silent_cuts++;
    if (was_up)
        report_change(link);
}

void link_mend_silently(Link *link)
{
    link->cuts--;
    link->silent_cuts--;
    if (link_is_up(link))
        report_change(link);
}

void link_cut_and_clear(Link *link)
{
    link_cut(link);
    signalling_link_failed(link);
}

void link_remove(Link *link)
{
    link->removed = true;
    link_cut(link);
    signalling_link_removed(link);
    NETWORK_NOTIFY(link->ends[0]->network, link_changed, link);
}

/* Those of the node's links that nothing else deprives of their signal. */
static void report_links(const Node *node)
{
    for (guint i = 0; i < node->links->len; i++) {
        Link *link = node->links->pdata[i];

        if (link->cuts == link->silent_cuts && link_far_end(link, node)->crashes == 0)
            report_change(link);
    }
}

void node_crash(Node *node)
{
    if (node->crashes++ > 0)
        return;
    report_links(node);
    signalling_node_crashed(node);
}

void node_restart(Node *node)
{
    if (--node->crashes == 0)
        report_links(node);
}
