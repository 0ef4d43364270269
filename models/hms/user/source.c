/* §4.3: a source locates the group server, asks to join, and sends on the call that it is given. */
#include "models/hms/discovery.h"
#include "models/hms/user/user.h"
#include "sim/core/tree.h"
#include "sim/kit/packet_queue.h"

typedef struct {
    HmsUser *user;
    HmsScope asked; /* may leave the choice to the servers */
    HmsGroup group; /* has their choice once it is located */
    bool located, has_sent;
    AtmAddress server;
    HmsRequest *request;
    HmsPath *association; /* temporary, with the group server */
    HmsCall *call;
    PacketQueue waiting;
    uint32_t failures;
    SimTime last_packet;
    AgentTimer retry, idle;
} Source;

static void note(const Source *source, const char *name)
{
    agent_note(source->user->node.agent, name);
}

static void stop_asking(Source *source)
{
    hms_request_cancel(source->request);
    g_clear_pointer(&source->association, hms_path_close);
    agent_timer_stop(&source->retry);
}

static void start_over_later(Source *source)
{
    stop_asking(source);
    note(source, "join_failed");
    source->located = false;
    agent_timer_start(&source->retry, hms_backoff(&source->user->node, source->failures++));
}

/* A scope that the servers chose is kept through failures, until they say that it is gone. */
static void forget_scope(Source *source)
{
    source->group.scope = source->asked;
    start_over_later(source);
}

/* Joining. */

static void association_lost(void *context)
{
    Source *source = context;

    source->association = NULL;
    start_over_later(source);
}

static HmsPath *associate(Source *source)
{
    static const HmsPathHandler handler = {.lost = association_lost};

    note(source, "associated");
    source->association =
        hms_path_call(&source->user->node, &source->server, HMS_TAG_PATH, &handler, source);
    return source->association;
}

static bool locate_in_registry(Source *source)
{
    HmsListing found;

    if (!hms_find_group_server(source->user->node.agent, &source->group, &found))
        return false;
    source->server = found.address;
    source->group.scope = found.scope;
    source->located = true;
    return true;
}

static void join_answered(void *context, const HmsMessage *response);

static void send_join(Source *source, HmsPath *path)
{
    HmsMessage join = hms_user_request(source->user, HMS_MC_JOIN, &source->group);

    hms_request(path, &join, &(HmsRequestOptions){join_answered, source, .slot = &source->request});
}

/* "If there is no connection to the group server via the default server…" */
static void join_directly(Source *source)
{
    if (locate_in_registry(source))
        send_join(source, associate(source));
    else
        start_over_later(source);
}

static void join_answered(void *context, const HmsMessage *response)
{
    Source *source = context;
    HmsUser *user = source->user;

    if (response && response->status == HMS_OK) {
        /* The call has normally come before the answer; if it never does, this starts again. */
        stop_asking(source);
        agent_timer_start(&source->retry, hms_request_timeout(&user->node));
        hms_calls_name(&user->calls, hms_id_of(&response->server), response);
    } else if (response && response->status == HMS_NOT_FOUND && source->association) {
        forget_scope(source);
    } else if (source->association) {
        start_over_later(source);
    } else {
        join_directly(source);
    }
}

static void join(Source *source)
{
    const HmsUser *user = source->user;

    if (user->config->join_path == HMS_JOIN_DIRECT || !user->uplink.path)
        send_join(source, associate(source));
    else
        send_join(source, user->uplink.path);
}

/* Locating the group server. */

static void query_answered(void *context, const HmsMessage *response)
{
    Source *source = context;
    const bool found =
        response && response->status == HMS_OK && hms_scope_is_given(response->group.scope);

    if (found) {
        source->group.scope = response->group.scope;
        source->server = response->server;
        source->located = true;
        join(source);
    } else if (response && response->status == HMS_NOT_FOUND) {
        forget_scope(source);
    } else if (hms_scope_is_given(source->group.scope)) {
        join_directly(source);
    } else {
        start_over_later(source);
    }
}

static void query(Source *source)
{
    HmsMessage message = hms_user_request(source->user, HMS_MC_QUERY, &source->group);

    hms_request(source->user->uplink.path, &message,
                &(HmsRequestOptions){query_answered, source, .slot = &source->request});
}

static void attempt(void *context)
{
    Source *source = context;
    const HmsUser *user = source->user;
    const bool by_registry = user->config->locate == HMS_LOCATE_REGISTRY;

    stop_asking(source);
    if (by_registry && locate_in_registry(source))
        join(source);
    else if (!by_registry && user->uplink.path && source->located &&
             user->config->join_path == HMS_JOIN_HIERARCHY)
        send_join(source, user->uplink.path);
    else if (!by_registry && user->uplink.path)
        query(source);
    else if (source->failures > 0 && hms_scope_is_given(source->group.scope))
        join_directly(source);
    else /* A registration is normally under way, and ends this wait. */
        agent_timer_start(&source->retry, hms_backoff(&user->node, source->failures++));
}

void hms_sources_path_changed(HmsUser *user)
{
    FOR_EACH_VALUE (Source, source, user->sources) {
        if (!source->call && !source->association) {
            source->failures = 0;
            agent_timer_start(&source->retry, 0);
        }
    }
}

/* Sending. */

static void transmit(void *context, Octets packet)
{
    const Source *source = context;

    hms_send_data(source->call->vc, &(HmsData){source->user->id, 1, packet});
}

static void *link_call(void *context, HmsCall *call)
{
    const HmsUser *user = context;
    Source *source = g_tree_lookup(user->sources, &call->group.id);

    if (!source || !hms_scope_equal(source->group.scope, call->group.scope))
        return NULL;
    stop_asking(source);
    g_clear_pointer(&source->call, hms_call_close);
    source->call = call;
    source->failures = 0;
    note(source, source->has_sent ? "source_rejoined" : "source_joined");
    source->has_sent = source->located = true;
    packet_queue_flush(&source->waiting, transmit, source);
    return source;
}

/* §5.2: only this call and the control path are affected when a source moves. */
static void call_lost(void *owner, G_GNUC_UNUSED bool ended)
{
    Source *source = owner;

    source->call = NULL;
    agent_timer_start(&source->retry, 0);
}

const HmsCallHandler hms_source_call_handler = {.link = link_call, .lost = call_lost};

/* Leaving. */

void hms_source_free(gpointer data)
{
    Source *source = data;

    stop_asking(source);
    g_clear_pointer(&source->call, hms_call_close);
    packet_queue_clear(&source->waiting);
    agent_timer_stop(&source->idle);
    g_free(source);
}

bool hms_source_leave(HmsUser *user, const IpAddress *id)
{
    const Source *source = g_tree_lookup(user->sources, id);

    if (!source)
        return false;
    if (source->call && user->uplink.path) {
        HmsMessage leave = hms_user_request(user, HMS_MC_LEAVE, &source->group);

        leave.call = source->call->tag;
        hms_request(user->uplink.path, &leave, &(HmsRequestOptions){0});
    }
    note(source, "source_left");
    return g_tree_remove(user->sources, id);
}

static void check_idle(void *context)
{
    Source *source = context;
    const SimTime quiet = agent_now(source->user->node.agent) - source->last_packet;
    const IpAddress id = source->group.id;

    if (quiet < source->user->config->idle_time)
        agent_timer_start(&source->idle, source->user->config->idle_time - quiet);
    else
        hms_source_leave(source->user, &id);
}

static HmsScope scope_to_send_in(const HmsUser *user, const IpAddress *id)
{
    const HmsGroup *chosen = g_tree_lookup(user->scopes, id);

    if (chosen)
        return chosen->scope;
    for (guint i = 0; i < user->memberships->len; i++) {
        const HmsMembership *membership = &g_array_index(user->memberships, HmsMembership, i);

        if (hms_scope_is_given(membership->scope) &&
            hms_range_contains(&membership->first, &membership->last, id))
            return membership->scope;
    }
    return user->config->scope;
}

void hms_sources_rescope(HmsUser *user, const IpAddress *first, const IpAddress *last)
{
    g_autoptr(GPtrArray) sources = tree_values(user->sources);

    for (guint i = 0; i < sources->len; i++) {
        const Source *source = sources->pdata[i];
        const IpAddress id = source->group.id;

        if (hms_range_contains(first, last, &id) &&
            !hms_scope_equal(source->asked, scope_to_send_in(user, &id)))
            hms_source_leave(user, &id);
    }
}

static Source *source_new(HmsUser *user, const IpAddress *id)
{
    Agent *agent = user->node.agent;
    const HmsScope scope = scope_to_send_in(user, id);
    Source *source = g_new(Source, 1);

    *source = (Source){.user = user, .asked = scope, .group = {*id, scope}};
    packet_queue_init(&source->waiting, agent, user->config->queue, user->config->queue_time);
    agent_timer_init(&source->retry, agent, attempt, source);
    agent_timer_init(&source->idle, agent, check_idle, source);
    agent_timer_start(&source->idle, user->config->idle_time);
    g_tree_insert(user->sources, &source->group.id, source);
    attempt(source);
    return source;
}

void hms_source_send(HmsUser *user, const IpAddress *id, Octets packet)
{
    Source *source = g_tree_lookup(user->sources, id);

    if (!source)
        source = source_new(user, id);
    source->last_packet = agent_now(user->node.agent);
    if (source->call)
        transmit(source, packet);
    else if (source->has_sent && !user->config->queue_always)
        note(source, "no_call");
    else if (!packet_queue_push(&source->waiting, packet))
        note(source, "queue_full");
}

Value *hms_sources_describe(const HmsUser *user)
{
    Value *list = value_table();

    FOR_EACH_VALUE (const Source, source, user->sources) {
        if (!source->call)
            continue;

        Value *item = hms_group_value(&source->group);

        value_set(item, "server", hms_address_value(vc_peer(source->call->vc)));
        value_append(list, item);
    }
    return list;
}
