/* Switches and links: making them, and finding one's way among them. */
#include "sim/atm/routing.h"
#include "sim/host/host.h"
#include "sim/script/engine/convert.h"
#include "sim/script/engine/object.h"
#include "sim/script/subjects.h"

static Network *network_of(const Invocation *call)
{
    return call->script->world->network;
}

static bool sim_switch(Invocation *call, GError **error)
{
    NodeConfig config = {0};
    const char *name;

    if (!argument_name(call, 1, &name, error) ||
        !argument_options(call, 2, switch_options, &config, error))
        return false;

    const Node *node = network_add_node(network_of(call), name, NODE_SWITCH, &config, error);

    object_push_node(call->lua, node);
    return node;
}

static bool sim_link(Invocation *call, GError **error)
{
    LinkConfig config = {0};
    Node *a, *b;

    if (!argument_object(call, 1, "switch", &a, error) ||
        !argument_object(call, 2, "switch", &b, error) ||
        !argument_options(call, 3, link_options, &config, error))
        return false;

    const Link *link = network_add_link(network_of(call), a, b, &config, error);

    object_push(call->lua, "link", link);
    return link;
}

static bool sim_node(Invocation *call, GError **error)
{
    const GPtrArray *nodes = network_of(call)->nodes;
    const char *name;

    if (!argument_text(call, 1, &name, error))
        return false;

    const Node *node = network_find_node(network_of(call), name);

    object_push_node(call->lua, node);
    if (node)
        return true;

    g_autofree const char **names = g_new(const char *, nodes->len);

    for (guint i = 0; i < nodes->len; i++)
        names[i] = ((const Node *)nodes->pdata[i])->name;
    return fail_unknown(error, "node", name, names, nodes->len);
}

static bool sim_switches(Invocation *call, G_GNUC_UNUSED GError **error)
{
    const GPtrArray *nodes = network_of(call)->nodes;
    g_autoptr(GPtrArray) switches = g_ptr_array_new();

    for (guint i = 0; i < nodes->len; i++) {
        if (((const Node *)nodes->pdata[i])->kind == NODE_SWITCH)
            g_ptr_array_add(switches, nodes->pdata[i]);
    }
    convert_push_objects(call->lua, "switch", switches);
    return true;
}

static bool sim_links(Invocation *call, G_GNUC_UNUSED GError **error)
{
    convert_push_objects(call->lua, "link", network_of(call)->links);
    return true;
}

static bool sim_link_between(Invocation *call, GError **error)
{
    Node *a = NULL, *b = NULL;

    if (!argument_as(call, 1, OPTION_ANY_NODE, &a, error) ||
        !argument_as(call, 2, OPTION_ANY_NODE, &b, error))
        return false;

    const Node *near = a->links->len <= b->links->len ? a : b, *far = near == a ? b : a;
    const Link *found = NULL;

    for (guint i = 0; i < near->links->len && !found; i++) {
        if (link_far_end(near->links->pdata[i], near) == far)
            found = near->links->pdata[i];
    }
    object_push(call->lua, "link", found);
    return true;
}

static bool sim_route_delay(Invocation *call, GError **error)
{
    Node *a, *b;

    if (!argument_object(call, 1, "switch", &a, error) ||
        !argument_object(call, 2, "switch", &b, error))
        return false;
    convert_push_time(call->lua, routing_delay(a, b));
    return true;
}

static bool get_name(Invocation *call, G_GNUC_UNUSED GError **error)
{
    lua_pushstring(call->lua, ((const Node *)call->self)->name);
    return true;
}

static bool get_links(Invocation *call, G_GNUC_UNUSED GError **error)
{
    convert_push_objects(call->lua, "link", ((const Node *)call->self)->links);
    return true;
}

/* Those of one kind, each once, in the order of the links. */
static bool get_neighbours(Invocation *call, G_GNUC_UNUSED GError **error)
{
    const NodeKind kind = *(const NodeKind *)call->binding->data;
    const Node *node = call->self;
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);

    lua_newtable(call->lua);
    for (guint i = 0; i < node->links->len; i++) {
        Node *neighbour = link_far_end(node->links->pdata[i], node);
        const bool moved_away = neighbour->host && host_switch(neighbour->host) != node;

        if (neighbour->kind != kind || moved_away || !g_hash_table_add(seen, neighbour))
            continue;
        object_push_node(call->lua, neighbour);
        lua_rawseti(call->lua, -2, g_hash_table_size(seen));
    }
    return true;
}

static bool get_latitude(Invocation *call, G_GNUC_UNUSED GError **error)
{
    const Node *node = call->self;

    if (node->located)
        lua_pushnumber(call->lua, node->latitude);
    return true;
}

static bool get_longitude(Invocation *call, G_GNUC_UNUSED GError **error)
{
    const Node *node = call->self;

    if (node->located)
        lua_pushnumber(call->lua, node->longitude);
    return true;
}

static bool get_end(Invocation *call, G_GNUC_UNUSED GError **error)
{
    object_push_node(call->lua,
                     ((const Link *)call->self)->ends[*(const int *)call->binding->data]);
    return true;
}

static bool get_rate(Invocation *call, G_GNUC_UNUSED GError **error)
{
    lua_pushnumber(call->lua, ((const Link *)call->self)->config.rate_bps);
    return true;
}

static bool get_delay(Invocation *call, G_GNUC_UNUSED GError **error)
{
    convert_push_time(call->lua, ((const Link *)call->self)->config.delay);
    return true;
}

static bool get_up(Invocation *call, G_GNUC_UNUSED GError **error)
{
    lua_pushboolean(call->lua, link_is_up(call->self));
    return true;
}

static const Binding bindings[] = {
    {"sim.switch", "name, options", sim_switch, NULL},
    {"sim.link", "a, b, options", sim_link, NULL},
    {"sim.node", "name", sim_node, NULL},
    {"sim.switches", "", sim_switches, NULL},
    {"sim.links", "", sim_links, NULL},
    {"sim.link_between", "a, b", sim_link_between, NULL},
    {"sim.route_delay", "a, b", sim_route_delay, NULL},
    {"switch.name", NULL, get_name, NULL},
    {"switch.links", NULL, get_links, NULL},
    {"switch.neighbours", NULL, get_neighbours, &(const NodeKind){NODE_SWITCH}},
    {"switch.hosts", NULL, get_neighbours, &(const NodeKind){NODE_HOST}},
    {"switch.latitude", NULL, get_latitude, NULL},
    {"switch.longitude", NULL, get_longitude, NULL},
    {"link.a", NULL, get_end, &(const int){0}},
    {"link.b", NULL, get_end, &(const int){1}},
    {"link.rate", NULL, get_rate, NULL},
    {"link.delay", NULL, get_delay, NULL},
    {"link.up", NULL, get_up, NULL},
    {0},
};

const Subject network_subject = {.bindings = bindings};
