/* sim.vcs: the VCs that are open, with their leaves. */
#include "sim/core/tree.h"
#include "sim/host/host.h"
#include "sim/script/engine/convert.h"
#include "sim/script/engine/object.h"
#include "sim/script/subjects.h"

typedef enum { KIND_P2P, KIND_P2MP } Kind;

typedef struct {
    const Value *given;
    Kind kind;
    VcRole role;
    Host *root, *leaf;
    bool pending;
    lua_State *lua;
} Query;

static const char *const kind_names[] = {"p2p", "p2mp", NULL};
static const char *const role_names[] = {"data", "control", NULL};

static const Option query_options[] = {
    {"kind", OPTION_CHOICE, offsetof(Query, kind), .choices = kind_names, .help = "only these"},
    {"role", OPTION_CHOICE, offsetof(Query, role), .choices = role_names, .help = "only these"},
    {"root", OPTION_HOST, offsetof(Query, root), .help = "only those that this host has called"},
    {"leaf", OPTION_HOST, offsetof(Query, leaf), .help = "only those that reach this host"},
    {"pending", OPTION_BOOL, offsetof(Query, pending),
     .help = "also the VCs and leaves that are still being set up"},
    {0},
};

static bool is_shown(const Query *query, const Lifetime *life)
{
    return query->pending || life->connected != TIME_NEVER;
}

static bool reaches(const Query *query, const Circuit *circuit)
{
    LIST_FOR_EACH (item, &circuit->leaves) {
        const Leaf *leaf = CONTAINER_OF(item, Leaf, in_circuit);

        if (leaf->node == query->leaf->node && is_shown(query, &leaf->life))
            return true;
    }
    return false;
}

static bool matches(const Query *query, const Circuit *circuit)
{
    return is_shown(query, &circuit->life) &&
           (!value_get(query->given, "kind") ||
            (query->kind == KIND_P2MP) == circuit->multipoint) &&
           (!value_get(query->given, "role") || query->role == circuit->role) &&
           (!query->root || query->root->node == circuit->root) &&
           (!query->leaf || reaches(query, circuit));
}

static void push_leaves(const Query *query, const Circuit *circuit)
{
    lua_Integer count = 0;

    lua_newtable(query->lua);
    LIST_FOR_EACH (item, &circuit->leaves) {
        const Leaf *leaf = CONTAINER_OF(item, Leaf, in_circuit);

        if (leaf->node && is_shown(query, &leaf->life)) {
            object_push_node(query->lua, leaf->node);
            lua_rawseti(query->lua, -2, ++count);
        }
    }
}

static void append(const Query *query, const Circuit *circuit)
{
    lua_State *lua = query->lua;

    lua_newtable(lua);
    lua_pushinteger(lua, (lua_Integer)circuit->number);
    lua_setfield(lua, -2, "number");
    lua_pushstring(lua, kind_names[circuit->multipoint ? KIND_P2MP : KIND_P2P]);
    lua_setfield(lua, -2, "kind");
    lua_pushstring(lua, role_names[circuit->role]);
    lua_setfield(lua, -2, "role");
    object_push_node(lua, circuit->root);
    lua_setfield(lua, -2, "root");
    convert_push_time(lua, circuit->life.requested);
    lua_setfield(lua, -2, "requested");
    convert_push_time(lua, circuit->life.connected);
    lua_setfield(lua, -2, "connected");
    push_leaves(query, circuit);
    lua_setfield(lua, -2, "leaves");
    lua_rawseti(lua, -2, (lua_Integer)lua_rawlen(lua, -2) + 1);
}

static bool sim_vcs(Invocation *call, GError **error)
{
    Query query = {.lua = call->lua};

    if (!argument_value(call, 1, &query.given, error) ||
        !options_parse(query_options, query.given, &query, error))
        return false;
    lua_newtable(call->lua);
    FOR_EACH_VALUE (const Circuit, circuit, *(GTree **)call->state) {
        if (matches(&query, circuit))
            append(&query, circuit);
    }
    return true;
}

static void on_circuit(void *context, const Circuit *circuit, LifeEvent event)
{
    if (event == LIFE_REQUESTED)
        g_tree_insert(context, (void *)circuit, (void *)circuit);
    else if (event == LIFE_RELEASED)
        g_tree_remove(context, circuit);
}

static gint compare_circuits(gconstpointer a, gconstpointer b)
{
    const uint64_t left = ((const Circuit *)a)->number, right = ((const Circuit *)b)->number;

    return (left > right) - (left < right);
}

static void open_vcs(Script *script, void *state)
{
    GTree *open = *(GTree **)state = g_tree_new(compare_circuits);

    network_observe(script->world->network, &(AtmObserver){open, .circuit_changed = on_circuit});
}

static void close_vcs(G_GNUC_UNUSED Script *script, void *state)
{
    g_tree_unref(*(GTree **)state);
}

static const Binding bindings[] = {
    {"sim.vcs", "filter", sim_vcs, NULL},
    {0},
};

const Subject vcs_subject = {bindings, sizeof(GTree *), open_vcs, .close = close_vcs};
