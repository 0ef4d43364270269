/* sim.losses and sim.refusals: the rows that those tables of the trace have so far. */
#include "sim/script/engine/convert.h"
#include "sim/script/engine/object.h"
#include "sim/script/subjects.h"

typedef struct {
    IpAddress group; /* of length 0 if not given */
    Host *sender, *receiver;
} LossFilter;

static const Option filter_options[] = {
    {"group", OPTION_GROUP, offsetof(LossFilter, group), .help = "only packets to this group"},
    {"sender", OPTION_HOST, offsetof(LossFilter, sender), .help = "only those of this host"},
    {"receiver", OPTION_HOST, offsetof(LossFilter, receiver),
     .help = "only those that this host missed"},
    {0},
};

static bool matches(const LossFilter *filter, const Pair *pair)
{
    return (!filter->group.length ||
            ip_address_equal(&filter->group, &pair->stream->group->address)) &&
           (!filter->sender || filter->sender == pair->stream->sender) &&
           (!filter->receiver || filter->receiver == pair->receiver);
}

static void set_taken(lua_State *lua, const char *name, char *text)
{
    if (!text)
        return;
    convert_push_taken(lua, text);
    lua_setfield(lua, -2, name);
}

static void set_count(lua_State *lua, const char *name, uint64_t count)
{
    lua_pushinteger(lua, (lua_Integer)count);
    lua_setfield(lua, -2, name);
}

/* Adds what both kinds of row have, and appends the row to the list below it. */
static void finish_row(lua_State *lua, const Fault *fault, SimTime first, SimTime last)
{
    if (fault)
        set_count(lua, "fault", fault->number);
    convert_push_time(lua, first);
    lua_setfield(lua, -2, "first_s");
    convert_push_time(lua, last);
    lua_setfield(lua, -2, "last_s");
    lua_rawseti(lua, -2, (lua_Integer)lua_rawlen(lua, -2) + 1);
}

static void append_loss(lua_State *lua, const Loss *loss)
{
    lua_newtable(lua);
    object_push_node(lua, loss->pair->stream->sender->node);
    lua_setfield(lua, -2, "sender");
    object_push_node(lua, loss->pair->receiver->node);
    lua_setfield(lua, -2, "receiver");
    set_taken(lua, "group", ip_address_format(&loss->pair->stream->group->address));
    set_taken(lua, "cause", g_strdup(loss_cause_names[loss->reason.cause]));
    set_taken(lua, "place", reason_place(&loss->reason));
    set_taken(lua, "detail", reason_detail(&loss->reason));
    set_count(lua, "packets", loss->packets);
    finish_row(lua, loss->reason.fault, loss->first, loss->last);
}

static bool sim_losses(Invocation *call, GError **error)
{
    LossFilter filter = {0};

    if (!script_need_detail(call->script, RUN_METERED, error) ||
        !argument_options(call, 1, filter_options, &filter, error))
        return false;

    g_autoptr(GArray) losses =
        delivery_losses(&metrics_meters(call->script->run->metrics)->delivery, NULL);

    lua_newtable(call->lua);
    for (guint i = 0; i < losses->len; i++) {
        if (matches(&filter, g_array_index(losses, Loss, i).pair))
            append_loss(call->lua, &g_array_index(losses, Loss, i));
    }
    return true;
}

static bool sim_refusals(Invocation *call, GError **error)
{
    const GArray *rows = metrics_meters(call->script->run->metrics)->ports.refused;
    lua_State *lua = call->lua;

    if (!script_need_detail(call->script, RUN_METERED, error))
        return false;
    lua_newtable(lua);
    for (guint i = 0; i < rows->len; i++) {
        const Refused *row = &g_array_index(rows, Refused, i);

        lua_newtable(lua);
        set_count(lua, "cause", row->refusal.cause);
        set_taken(lua, "place", row->refusal.link ? link_describe(row->refusal.link) : NULL);
        set_taken(lua, "role", g_strdup(row->role == VC_DATA ? "data" : "control"));
        set_count(lua, "calls", row->calls);
        finish_row(lua, row->fault, row->first, row->last);
    }
    return true;
}

static const Binding bindings[] = {
    {"sim.losses", "filter", sim_losses, NULL},
    {"sim.refusals", "", sim_refusals, NULL},
    {0},
};

const Subject losses_subject = {.bindings = bindings};
