/* §4.3: one group's session at one server. Frames come from sources or a parent, and go on whole.
 */
#include "models/hms/server/server.h"
#include "sim/core/tree.h"

uint32_t hms_next_tag(HmsServer *server)
{
    server->last_tag = MAX(server->last_tag + 1, HMS_TAG_FIRST_CALL);
    return server->last_tag;
}

HmsMessage hms_session_message(const HmsSession *session, HmsType type, uint32_t call)
{
    return (HmsMessage){
        .type = type,
        .group = session->group,
        .call = call,
        .hold_ms = hms_hold_ms(session->server->config),
    };
}

HmsMessage hms_session_grant(const HmsSession *session, const HmsMessage *request, uint32_t call)
{
    HmsMessage response = hms_response_to(request, HMS_OK);

    response.server = *agent_address(session->server->agent);
    response.call = call;
    response.hold_ms = hms_hold_ms(session->server->config);
    return response;
}

bool hms_session_is_active(const HmsSession *session)
{
    return session->feed || g_tree_nnodes(session->sources) > 0;
}

/* Forwarding. */

static void send_on(void *context, uint64_t tag, Octets frame)
{
    HmsServer *server = context;
    HmsData data;

    if (!server->recent_session || server->recent_session->tag != tag)
        server->recent_session =
            g_hash_table_lookup(server->sessions_by_tag, GUINT_TO_POINTER(tag));

    const HmsSession *session = server->recent_session;

    hms_data_read(frame, &data);
    data.calls++;
    if (!session || !hms_send_data(leaf_set_vc(session->leaves), &data))
        agent_note(server->agent, "no_receivers");
}

static void enqueue(void *context, Octets frame)
{
    const HmsSession *session = context;

    if (!forwarder_push(session->server->forwarder, session->tag, frame))
        agent_note(session->server->agent, "queue_full");
}

void hms_session_forward(HmsSession *session, Octets frame)
{
    if (!agent_timer_is_running(&session->setup))
        enqueue(session, frame);
    else if (!packet_queue_push(&session->held, frame))
        agent_note(session->server->agent, "queue_full");
}

void hms_session_open(void *context)
{
    HmsSession *session = context;

    agent_timer_stop(&session->setup);
    packet_queue_flush(&session->held, enqueue, session);
}

/* Beginning and ending. */

static void session_free(gpointer data)
{
    HmsSession *session = data;

    session->server->recent_session = NULL;
    g_hash_table_remove(session->server->sessions_by_tag, GUINT_TO_POINTER(session->tag));
    g_clear_pointer(&session->feed, hms_call_close);
    g_tree_unref(session->sources);
    hms_branches_clear(session);
    packet_queue_clear(&session->held);
    agent_timer_stop(&session->linger);
    agent_timer_stop(&session->setup);
    g_free(session);
}

static void remove_session(HmsSession *session, const char *note)
{
    const HmsGroup group = session->group;

    agent_note(session->server->agent, note);
    g_tree_remove(session->server->sessions, &group);
}

void hms_session_end(HmsSession *session)
{
    hms_branches_say_goodbye(session);
    remove_session(session, "session_ended");
}

/*
 * Only the group server knows that a session is over. Below it, users may yet find it elsewhere,
 * unless it was never meant for them.
 */
static void linger_expired(void *context)
{
    HmsSession *session = context;

    if (session->group.scope.highest == session->server->unit.level || session->is_foreign)
        hms_session_end(session);
    else
        remove_session(session, "session_abandoned");
}

void hms_session_linger(HmsSession *session)
{
    agent_timer_start(&session->linger, session->server->config->timers.recovery_period);
}

void hms_sessions_shorten_linger(HmsServer *server, HmsArrival arrival)
{
    const HmsTimers *timers = &server->config->timers;

    FOR_EACH_VALUE (HmsSession, session, server->sessions) {
        if (session->feed || session->group.scope.highest <= server->unit.level)
            continue;
        session->is_foreign = arrival == HMS_BACK_TO_HOME_UNIT && !session->is_carried;
        agent_timer_start(&session->linger, MIN(timers->recovery_period, timers->request_interval));
    }
}

void hms_sessions_moved(HmsServer *server)
{
    FOR_EACH_VALUE (HmsSession, session, server->sessions)
        session->is_carried = true;
}

HmsSession *hms_session_obtain(HmsServer *server, const HmsGroup *group)
{
    HmsSession *session = g_tree_lookup(server->sessions, group);

    if (session) {
        agent_timer_stop(&session->linger);
        return session;
    }
    agent_note(server->agent, "session_started");
    session = g_new(HmsSession, 1);
    *session = (HmsSession){
        .server = server,
        .group = *group,
        .tag = hms_next_tag(server),
        .sources = g_tree_new_full(hms_id_compare, NULL, NULL, hms_session_source_free),
    };
    packet_queue_init(&session->held, server->agent, server->config->forwarder.queue,
                      server->config->setup_wait);
    agent_timer_init(&session->linger, server->agent, linger_expired, session);
    agent_timer_init(&session->setup, server->agent, hms_session_open, session);
    hms_branches_init(session);
    g_tree_insert(server->sessions, &session->group, session);
    g_hash_table_insert(server->sessions_by_tag, GUINT_TO_POINTER(session->tag), session);
    return session;
}

/* "A descendant server… links the incoming call to the new call it just setup". */
static void *link_feed(void *context, HmsCall *call)
{
    HmsServer *server = context;
    const HmsScope scope = call->group.scope;

    if (!hms_call_is_from_parent(call) || server->unit.level >= scope.highest ||
        server->unit.level < scope.lowest)
        return NULL;

    HmsSession *session = hms_session_obtain(server, &call->group);

    g_clear_pointer(&session->feed, hms_call_close);
    session->feed = call;
    session->is_foreign = false;
    hms_branches_grow(session);
    return session;
}

static void feed_lost(void *owner, bool ended)
{
    HmsSession *session = owner;

    session->feed = NULL;
    if (ended)
        hms_session_end(session);
    else
        hms_session_linger(session);
}

static void feed_data(void *owner, G_GNUC_UNUSED const Vc *vc, G_GNUC_UNUSED const HmsData *data,
                      Octets frame)
{
    hms_session_forward(owner, frame);
}

const HmsCallHandler hms_feed_handler = {link_feed, feed_lost, feed_data};

void hms_sessions_send_hello(HmsServer *server)
{
    FOR_EACH_VALUE (HmsSession, session, server->sessions) {
        hms_sources_send_hello(session);
        hms_branches_send_hello(session);
    }
}

void hms_sessions_init(HmsServer *server)
{
    server->sessions = g_tree_new_full(hms_group_compare, NULL, NULL, session_free);
    server->sessions_by_tag = g_hash_table_new(NULL, NULL);
    server->last_tag = (uint32_t)random_bits(agent_random(server->agent));
    server->forwarder = forwarder_new(server->agent, &server->config->forwarder, send_on, server);
}

void hms_sessions_clear(HmsServer *server)
{
    forwarder_free(server->forwarder);
    g_tree_unref(server->sessions);
    g_hash_table_unref(server->sessions_by_tag);
}
