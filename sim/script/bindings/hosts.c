/* Hosts, their applications, and sim.deploy. */
#include "sim/host/deploy.h"
#include "sim/host/invariant.h"
#include "sim/ip/application.h"
#include "sim/ip/lan.h"
#include "sim/script/bindings/recordings.h"
#include "sim/script/engine/convert.h"
#include "sim/script/engine/object.h"
#include "sim/script/subjects.h"

static bool make_lan_host(Invocation *call, Lan *lan, GError **error)
{
    const Value *options;
    const char *name;

    if (!argument_name(call, 1, &name, error) || !argument_value(call, 3, &options, error))
        return false;

    const Host *host = lan_host_new(lan, name, options, error);

    object_push(call->lua, "host", host);
    return host;
}

static bool sim_host(Invocation *call, GError **error)
{
    Lan *lan;

    if (argument_object(call, 2, "lan", &lan, NULL))
        return make_lan_host(call, lan, error);

    HostConfig config = {0};
    const char *name;
    Node *at;

    if (!argument_name(call, 1, &name, error) || !argument_object(call, 2, "switch", &at, error) ||
        !argument_options(call, 3, host_options, &config, error))
        return false;

    const Host *host = host_new(call->script->world, name, at, &config, error);

    object_push(call->lua, "host", host);
    return host;
}

static bool sim_hosts(Invocation *call, G_GNUC_UNUSED GError **error)
{
    convert_push_objects(call->lua, "host", call->script->world->hosts);
    return true;
}

static bool sim_flows(Invocation *call, G_GNUC_UNUSED GError **error)
{
    convert_push_objects(call->lua, "flow", call->script->world->flows);
    return true;
}

static bool sim_deploy(Invocation *call, GError **error)
{
    const char *architecture;
    const Value *options;

    if (!argument_text(call, 1, &architecture, error) || !argument_value(call, 2, &options, error))
        return false;

    g_autoptr(Value) servers = deploy(call->script->world, architecture, options, error);

    convert_push(call->lua, servers);
    return servers;
}

static bool take_group_and_options(Invocation *call, IpAddress *group, const Value **options,
                                   GError **error)
{
    return argument_as(call, 1, OPTION_GROUP, group, error) &&
           argument_value(call, 2, options, error);
}

static bool join(Invocation *call, GError **error)
{
    IpAddress group = {0};
    const Value *options;

    return take_group_and_options(call, &group, &options, error) &&
           host_join(call->self, &group, options, error);
}

static bool leave(Invocation *call, GError **error)
{
    IpAddress group = {0};
    const Value *options;

    return take_group_and_options(call, &group, &options, error) &&
           host_leave(call->self, &group, options, error);
}

static bool has_joined(Invocation *call, GError **error)
{
    IpAddress group = {0};

    if (!argument_as(call, 1, OPTION_GROUP, &group, error))
        return false;
    lua_pushboolean(call->lua, host_has_joined(call->self, &group));
    return true;
}

static bool send_packets(Invocation *call, GError **error)
{
    IpAddress group = {0};
    const Value *options;

    if (!take_group_and_options(call, &group, &options, error))
        return false;

    g_autoptr(Value) loaded = value_copy(options);

    if (!recordings_load(call->script, loaded, error))
        return false;

    const Flow *flow = host_send(call->self, &group, loaded, error);

    object_push(call->lua, "flow", flow);
    return flow;
}

static bool received(Invocation *call, GError **error)
{
    IpAddress group = {0};
    Host *sender = NULL;

    if (!argument_as(call, 1, OPTION_GROUP, &group, error) ||
        (argument_is_given(call, 2) && !argument_as(call, 2, OPTION_HOST, &sender, error)))
        return false;
    lua_pushinteger(call->lua, (lua_Integer)host_received(call->self, &group, sender));
    return true;
}

static bool get_name(Invocation *call, G_GNUC_UNUSED GError **error)
{
    lua_pushstring(call->lua, ((const Host *)call->self)->node->name);
    return true;
}

static bool get_working(Invocation *call, G_GNUC_UNUSED GError **error)
{
    lua_pushboolean(call->lua, host_is_working(call->self));
    return true;
}

static bool get_link(Invocation *call, G_GNUC_UNUSED GError **error)
{
    object_push(call->lua, "link", host_link(call->self));
    return true;
}

static bool get_switch(Invocation *call, G_GNUC_UNUSED GError **error)
{
    object_push_node(call->lua, host_switch(call->self));
    return true;
}

static bool get_ip(Invocation *call, G_GNUC_UNUSED GError **error)
{
    const IpAddress address = host_ip_address(call->self, *(const uint8_t *)call->binding->data);

    convert_push_taken(call->lua, ip_address_format(&address));
    return true;
}

static bool stop_flow(Invocation *call, G_GNUC_UNUSED GError **error)
{
    flow_stop(call->self);
    return true;
}

static bool get_sent(Invocation *call, G_GNUC_UNUSED GError **error)
{
    lua_pushinteger(call->lua, (lua_Integer)((const Flow *)call->self)->sent);
    return true;
}

static const Binding bindings[] = {
    {"sim.host", "name, switch, options", sim_host, NULL},
    {"sim.hosts", "", sim_hosts, NULL},
    {"sim.flows", "", sim_flows, NULL},
    {"sim.deploy", "architecture, options", sim_deploy, NULL},
    {"host:join", "group, options", join, NULL},
    {"host:leave", "group, options", leave, NULL},
    {"host:has_joined", "group", has_joined, NULL},
    {"host:send", "group, options", send_packets, NULL},
    {"host:received", "group, sender", received, NULL},
    {"host.name", NULL, get_name, NULL},
    {"host.working", NULL, get_working, NULL},
    {"host.link", NULL, get_link, NULL},
    {"host.switch", NULL, get_switch, NULL},
    {"host.ip", NULL, get_ip, &(const uint8_t){IPV4_LENGTH}},
    {"host.ip6", NULL, get_ip, &(const uint8_t){IPV6_LENGTH}},
    {"flow:stop", "", stop_flow, NULL},
    {"flow.sent", NULL, get_sent, NULL},
    {0},
};

const Subject hosts_subject = {.bindings = bindings};
