/* The model's events and commands. The methods of its VCs are in lua_vc.c. */
#include "sim/script/bindings/lua_model.h"

#include "sim/host/invariant.h"
#include "sim/ip/interface.h"
#include "sim/script/bindings/lua_notes.h"
#include "sim/script/bindings/lua_protocol.h"
#include "sim/script/bindings/lua_state.h"
#include "sim/script/bindings/time.h"
#include "sim/script/engine/convert.h"
#include "sim/script/engine/object.h"

typedef struct {
    Callback *on_start, *on_call, *on_ack, *on_fail, *on_drop, *on_release, *on_frame;
    Callback *on_join, *on_leave, *on_send, *describe;
    Traits traits;
} PeerConfig;

/* A callback may crash its own host, which frees this: nothing touches it after a callback. */
typedef struct Peer {
    Actor *actor;
    const PeerConfig *config;
    List vcs;
} Peer;

/* Events. Each pushes its callback and arguments, and then calls `indicate`. */

static lua_State *push_callback(const Peer *peer, Callback *callback)
{
    lua_State *lua = peer->actor->script->lua;

    convert_push_callback(lua, callback);
    return lua;
}

static void indicate(Actor *actor, int arguments)
{
    if (lua_isnil(actor->script->lua, -arguments - 1))
        lua_pop(actor->script->lua, arguments + 1);
    else
        actor_call_back(actor->script, actor, arguments);
}

void vc_handle_forget(VcHandle *handle)
{
    handle->vc = NULL;
    list_remove(&handle->in_peer);
    object_release(handle->peer->actor->script->lua, handle);
}

static void indicate_vc(VcHandle *handle, Callback *callback, const AtmAddress *party,
                        const Cause *cause, bool gone)
{
    lua_State *lua = push_callback(handle->peer, callback);

    object_push(lua, "vc", handle);
    if (party)
        convert_push_address(lua, party);
    if (cause)
        lua_pushinteger(lua, *cause);
    if (gone)
        vc_handle_forget(handle);
    indicate(handle->peer->actor, 1 + (party != NULL) + (cause != NULL));
}

static void on_ack(void *context, G_GNUC_UNUSED Vc *vc, const AtmAddress *party)
{
    VcHandle *handle = context;

    indicate_vc(handle, handle->peer->config->on_ack, party, NULL, false);
}

static void on_fail(void *context, Vc *vc, const AtmAddress *party, Cause cause)
{
    VcHandle *handle = context;

    indicate_vc(handle, handle->peer->config->on_fail, party, &cause, vc_is_gone(vc));
}

static void on_drop(void *context, G_GNUC_UNUSED Vc *vc, const AtmAddress *party, Cause cause)
{
    VcHandle *handle = context;

    indicate_vc(handle, handle->peer->config->on_drop, party, &cause, false);
}

static void on_release(void *context, G_GNUC_UNUSED Vc *vc, Cause cause)
{
    VcHandle *handle = context;

    indicate_vc(handle, handle->peer->config->on_release, NULL, &cause, true);
}

static void on_frame(void *context, G_GNUC_UNUSED Vc *vc, Octets frame)
{
    const VcHandle *handle = context;

    if (!handle->peer->config->on_frame)
        return;

    lua_State *lua = push_callback(handle->peer, handle->peer->config->on_frame);

    object_push(lua, "vc", handle);
    lua_pushlstring(lua, (const char *)frame.data, frame.length);
    indicate(handle->peer->actor, 2);
}

static const VcHandler handler = {on_ack, on_fail, on_drop, on_release, on_frame};

static VcHandle *adopt(Peer *peer, Vc *vc)
{
    lua_State *lua = peer->actor->script->lua;
    VcHandle *handle = object_new(lua, "vc", sizeof *handle);

    lua_pop(lua, 1);
    *handle = (VcHandle){peer,
                         vc,
                         .agent = peer->actor->agent,
                         .party = *vc_peer(vc),
                         .tag = vc_tag(vc),
                         .role = vc_role(vc),
                         .multipoint = vc_is_multipoint(vc),
                         .is_root = vc_is_root(vc)};
    list_append(&peer->vcs, &handle->in_peer);
    vc_set_handler(vc, &handler, handle);
    return handle;
}

static void on_call(void *state, Vc *vc)
{
    Peer *peer = state;

    indicate_vc(adopt(peer, vc), peer->config->on_call, NULL, NULL, false);
}

static void start(void *state, Agent *agent)
{
    Peer *peer = state;

    peer->actor = actor_new(agent_host(agent)->world->script, agent);
    peer->config = agent_config(agent);
    list_init(&peer->vcs);
    object_push(push_callback(peer, peer->config->on_start), "agent", agent);
    indicate(peer->actor, 1);
}

static void stop(void *state)
{
    Peer *peer = state;

    LIST_FOR_EACH (item, &peer->vcs)
        vc_handle_forget(CONTAINER_OF(item, VcHandle, in_peer));
    actor_stop(peer->actor);
}

/* As the host's IP interface. */

static bool carries(const void *config, G_GNUC_UNUSED const IpAddress *group)
{
    const PeerConfig *peer = config;

    return peer->on_join || peer->on_leave || peer->on_send;
}

static void indicate_membership(const Peer *peer, Callback *callback, const Membership *membership)
{
    lua_State *lua = push_callback(peer, callback);

    convert_push_taken(lua, ip_address_format(&membership->first));
    convert_push_taken(lua, ip_address_format(&membership->last));
    indicate(peer->actor, 2);
}

static void join(void *state, const Membership *membership)
{
    indicate_membership(state, ((Peer *)state)->config->on_join, membership);
}

static void leave(void *state, const Membership *membership)
{
    indicate_membership(state, ((Peer *)state)->config->on_leave, membership);
}

static void send_packet(void *state, const IpAddress *group, Octets packet)
{
    const Peer *peer = state;
    lua_State *lua = push_callback(peer, peer->config->on_send);

    convert_push_taken(lua, ip_address_format(group));
    lua_pushlstring(lua, (const char *)packet.data, packet.length);
    indicate(peer->actor, 2);
}

/* What the rest of the simulator asks of a model. */

static const Traits *traits_in(const void *config)
{
    return &((const PeerConfig *)config)->traits;
}

static bool admit(const Host *host, void *config, GError **error)
{
    return lua_protocol_admit(host->world->script, traits_in(config), error);
}

static bool serves(const void *config)
{
    return traits_in(config)->server;
}

static const Note *own_notes(const void *config)
{
    return traits_in(config)->notes;
}

static SimTime settling_time(const void *config)
{
    return traits_in(config)->settling_time;
}

static bool gets_unwanted(const Agent *agent)
{
    return traits_in(agent_config(agent))->gets_unwanted;
}

static void describe(const void *state, Value *table)
{
    const Peer *peer = state;

    if (peer->config->describe)
        lua_state_describe(peer->actor->agent, peer->config->describe, table);
}

/* Commands. */

typedef struct {
    AtmAddress address;
    VcRole role;
    uint32_t tag;
    Traffic traffic;
} CallRequest;

static const char *const role_names[] = {"data", "control", NULL};

static const Option call_options[] = {
    {"address", OPTION_ADDRESS, offsetof(CallRequest, address), .required = true,
     .help = "an agent, or the 20 octets of an ATM address"},
    {"role", OPTION_CHOICE, offsetof(CallRequest, role), .fallback = "data", .choices = role_names,
     .help = "what metrics and the trace count the VC as"},
    {"tag", OPTION_COUNT, offsetof(CallRequest, tag), .help = "reaches the called party in SETUP"},
    {"traffic", OPTION_TRAFFIC, offsetof(CallRequest, traffic),
     .help = "the quality of service; by default best effort"},
    {0},
};

static bool check_is_awake(const Agent *agent, GError **error)
{
    return agent_host(agent)->hangs == 0 || fail_input(error, "%s hangs", agent_name(agent));
}

typedef Vc *VcOpener(Agent *agent, const AtmAddress *party, const VcOptions *options);

static bool open_vc(Peer *peer, VcOpener *open, const CallRequest *request, Value **result,
                    GError **error)
{
    const VcOptions options = {.role = request->role,
                               .tag = request->tag,
                               .traffic = request->traffic,
                               .handler = &handler};
    Agent *agent = peer->actor->agent;

    if (!check_is_awake(agent, error))
        return false;
    *result = value_object("vc", adopt(peer, open(agent, &request->address, &options)));
    return true;
}

static bool run_call(void *state, const void *arguments, Value **result, GError **error)
{
    return open_vc(state, vc_call, arguments, result, error);
}

static bool run_multicast(void *state, const void *arguments, Value **result, GError **error)
{
    return open_vc(state, vc_multicast, arguments, result, error);
}

static const Option deliver_options[] = {
    {"packet", OPTION_VALUE, 0, .required = true, .help = "the octets of an IP packet"},
    {0},
};

static bool run_deliver(void *state, const void *arguments, G_GNUC_UNUSED Value **result,
                        GError **error)
{
    const Value *packet = *(Value *const *)arguments;
    Agent *agent = ((const Peer *)state)->actor->agent;

    if (packet->kind != VALUE_TEXT)
        return option_fail_expected(error, "a string of octets", packet);
    if (!check_is_awake(agent, error))
        return false;
    agent_deliver(agent, (Octets){(const uint8_t *)packet->text->str, packet->text->len});
    return true;
}

static const Option note_options[] = {
    {"name", OPTION_TEXT, 0, .required = true, .help = "one of the agent's `notes`"},
    {0},
};

static bool run_note(void *state, const void *arguments, G_GNUC_UNUSED Value **result,
                     GError **error)
{
    const char *name = *(char *const *)arguments;
    Agent *agent = ((const Peer *)state)->actor->agent;
    uint64_t count;

    if (!agent_notes(agent))
        return fail_input(error, "%s has no notes; list '%s' in its option 'notes'",
                          agent_name(agent), name);
    if (!agent_note_count(agent, name, &count, error))
        return false;
    agent_note(agent, name);
    return true;
}

static const Command commands[] = {
    {"call", call_options, sizeof(CallRequest), run_call, "L_CALL_RQ: returns a point-to-point VC"},
    {"multicast", call_options, sizeof(CallRequest), run_multicast,
     "L_MULTI_RQ: returns a point-to-multipoint VC"},
    {"deliver", deliver_options, sizeof(Value *), run_deliver, "hands a packet to the host's IP"},
    {"note", note_options, sizeof(char *), run_note,
     "counts an event, for agent:count and metrics"},
    {0},
};

#define CALLBACK(field) #field, OPTION_FUNCTION, offsetof(PeerConfig, field)
#define TRAIT(field, type) #field, type, offsetof(PeerConfig, traits.field)

static const Option options[] = {
    {CALLBACK(on_start), .help = "(agent): it has started, or started afresh after a crash"},
    {CALLBACK(on_call), .help = "(vc): L_REMOTE_CALL"},
    {CALLBACK(on_ack), .help = "(vc, address): L_ACK"},
    {CALLBACK(on_fail), .help = "(vc, address, cause): ERR_L_RQFAILED"},
    {CALLBACK(on_drop), .help = "(vc, address, cause): ERR_L_DROP"},
    {CALLBACK(on_release), .help = "(vc, cause): ERR_L_RELEASE"},
    {CALLBACK(on_frame), .help = "(vc, octets): a whole AAL5 SDU, with any LLC/SNAP header"},
    {CALLBACK(on_join), .help = "(group, last): the host's application has joined"},
    {CALLBACK(on_leave), .help = "(group, last): the host's application has left"},
    {CALLBACK(on_send), .help = "(group, packet): the host's application sends an IP packet"},
    {CALLBACK(describe), .help = "(agent): returns its state as a table, for atmcast view"},
    {TRAIT(server, OPTION_BOOL), .fallback = "false", .help = "its host counts as a server"},
    {TRAIT(classify, OPTION_FUNCTION), .help = "(octets): returns a control message's type"},
    {TRAIT(messages, OPTION_NAMES), .help = "all the types that `classify` returns"},
    {TRAIT(notes, OPTION_NOTES), .help = "what agent:note counts"},
    {TRAIT(settling_time, OPTION_DURATION),
     .help = "the longest that it needs to recover after the last fault, if over a minute"},
    {TRAIT(gets_unwanted, OPTION_BOOL), .fallback = "false",
     .help = "it is meant to deliver packets of groups that its host has not joined"},
    {0},
};

static const Model model = {
    .name = "lua",
    .help = "a protocol, or a peer for a test, written as callbacks in the scenario",
    .options = options,
    .config_size = sizeof(PeerConfig),
    .admit = admit,
    .commands = commands,
    .state_size = sizeof(Peer),
    .start = start,
    .stop = stop,
    .on_call = on_call,
    .carries = carries,
    .join = join,
    .leave = leave,
    .send = send_packet,
    .settling_time = settling_time,
    .gets_unwanted = gets_unwanted,
    .serves = serves,
    .own_notes = own_notes,
    .describe = describe,
};

const Traits *lua_agent_traits(const Agent *agent)
{
    return agent_model(agent) == &model ? traits_in(agent_config(agent)) : NULL;
}

static bool has_server(const GPtrArray *agents)
{
    for (guint i = 0; i < agents->len; i++) {
        if (lua_agent_traits(agents->pdata[i])->server)
            return true;
    }
    return false;
}

static const char *excuse(const World *world)
{
    g_autoptr(GPtrArray) all = world_agents(world, &model),
                         working = world_working_agents(world, &model);

    return has_server(all) && !has_server(working) ? "no server in Lua is working" : NULL;
}

const Protocol lua_protocol = {
    .name = "lua", .models = (const Model *const[]){&model, NULL}, .excuse = excuse};
