/* A "lua" agent's VCs. Each method returns false, and does nothing, if the VC cannot be used. */
#include "sim/host/host.h"
#include "sim/script/bindings/lua_protocol.h"
#include "sim/script/engine/convert.h"
#include "sim/script/engine/object.h"
#include "sim/script/subjects.h"

static const VcHandle *handle_of(const Invocation *call)
{
    return call->self;
}

/* NULL if it is gone, or if its agent hangs. */
static Vc *usable_vc(const Invocation *call)
{
    Vc *vc = handle_of(call)->vc;

    return vc && agent_host(handle_of(call)->agent)->hangs == 0 ? vc : NULL;
}

static bool take_party(Invocation *call, AtmAddress *party, GError **error)
{
    if (!handle_of(call)->multipoint || !handle_of(call)->is_root)
        return fail_input(error, "only the root of a multipoint VC adds and drops leaves");
    return argument_as(call, 1, OPTION_ADDRESS, party, error);
}

static bool add_leaf(Invocation *call, GError **error)
{
    AtmAddress party = {0};

    if (!take_party(call, &party, error))
        return false;
    lua_pushboolean(call->lua, usable_vc(call) && vc_add(usable_vc(call), &party));
    return true;
}

static bool drop_leaf(Invocation *call, GError **error)
{
    AtmAddress party = {0};

    if (!take_party(call, &party, error))
        return false;

    const bool is_party = usable_vc(call) && vc_has_party(usable_vc(call), &party);

    if (is_party && vc_drop(usable_vc(call), &party))
        vc_handle_forget(call->self);
    lua_pushboolean(call->lua, is_party);
    return true;
}

/* Without a type, the frame is data or a message that a decoder in C knows. */
static bool send_as(Vc *vc, Octets frame, const char *type)
{
    return type ? vc_send_named(vc, frame, LUA_MESSAGES, type) : vc_send(vc, frame);
}

static bool send_frame(Invocation *call, GError **error)
{
    const char *type = NULL;
    Octets frame;

    if (!argument_octets(call, 1, &frame, error))
        return false;
    if (frame.length == 0 || frame.length > AAL5_MAX_SDU)
        return argument_fail_expected(call, 1, "from 1 to 65535 octets", error);
    if (usable_vc(call) && vc_is_up(usable_vc(call)) && handle_of(call)->role == VC_CONTROL &&
        !lua_protocol_name_message(call->script, usable_vc(call), frame, &type, error))
        return false;
    lua_pushboolean(call->lua, usable_vc(call) && send_as(usable_vc(call), frame, type));
    return true;
}

static bool release(Invocation *call, G_GNUC_UNUSED GError **error)
{
    Vc *vc = usable_vc(call);

    if (vc) {
        vc_handle_forget(call->self);
        vc_release(vc);
    }
    lua_pushboolean(call->lua, vc != NULL);
    return true;
}

static bool get_peer(Invocation *call, G_GNUC_UNUSED GError **error)
{
    convert_push_address(call->lua, &handle_of(call)->party);
    return true;
}

static bool get_state(Invocation *call, G_GNUC_UNUSED GError **error)
{
    const Vc *vc = handle_of(call)->vc;

    if (vc)
        lua_pushstring(call->lua, vc_is_up(vc) ? "up" : "calling");
    else
        lua_pushliteral(call->lua, "gone");
    return true;
}

static bool get_multipoint(Invocation *call, G_GNUC_UNUSED GError **error)
{
    lua_pushboolean(call->lua, handle_of(call)->multipoint);
    return true;
}

static bool get_root(Invocation *call, G_GNUC_UNUSED GError **error)
{
    lua_pushboolean(call->lua, handle_of(call)->is_root);
    return true;
}

static bool get_tag(Invocation *call, G_GNUC_UNUSED GError **error)
{
    lua_pushinteger(call->lua, handle_of(call)->tag);
    return true;
}

static bool get_role(Invocation *call, G_GNUC_UNUSED GError **error)
{
    lua_pushstring(call->lua, handle_of(call)->role == VC_CONTROL ? "control" : "data");
    return true;
}

static bool get_agent(Invocation *call, G_GNUC_UNUSED GError **error)
{
    object_push(call->lua, "agent", handle_of(call)->agent);
    return true;
}

static const Binding bindings[] = {
    {"vc:add", "address", add_leaf, NULL},
    {"vc:drop", "address", drop_leaf, NULL},
    {"vc:send", "octets", send_frame, NULL},
    {"vc:release", "", release, NULL},
    {"vc.peer", NULL, get_peer, NULL},
    {"vc.state", NULL, get_state, NULL},
    {"vc.multipoint", NULL, get_multipoint, NULL},
    {"vc.is_root", NULL, get_root, NULL},
    {"vc.tag", NULL, get_tag, NULL},
    {"vc.role", NULL, get_role, NULL},
    {"vc.agent", NULL, get_agent, NULL},
    {0},
};

const Subject lua_vc_subject = {.bindings = bindings};
