/* LANs, and attaching hosts to them. */
#include "sim/ip/lan.h"
#include "sim/script/engine/object.h"
#include "sim/script/subjects.h"

static bool sim_lan(Invocation *call, GError **error)
{
    LanConfig config = {0};
    const char *name;

    if (!argument_name(call, 1, &name, error) ||
        !argument_options(call, 2, lan_options, &config, error))
        return false;

    const Lan *lan = lan_new(call->script->world, name, &config, error);

    object_push(call->lua, "lan", lan);
    return lan;
}

static bool attach(Invocation *call, GError **error)
{
    const Value *options;
    Lan *lan;

    if (!argument_as(call, 1, OPTION_LAN, &lan, error) || !argument_value(call, 2, &options, error))
        return false;

    const Agent *interface = lan_attach(lan, call->self, options, error);

    object_push(call->lua, "agent", interface);
    return interface;
}

static bool get_name(Invocation *call, G_GNUC_UNUSED GError **error)
{
    lua_pushstring(call->lua, lan_name(call->self));
    return true;
}

static const Binding bindings[] = {
    {"sim.lan", "name, options", sim_lan, NULL},
    {"host:attach", "lan, options", attach, NULL},
    {"lan.name", NULL, get_name, NULL},
    {0},
};

const Subject lans_subject = {.bindings = bindings};
