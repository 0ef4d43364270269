/* Registration (RFC 2022 §5.2.3), and recovery by backups and redirects (§5.4). */
#include "models/mars/endpoint/session.h"
#include "sim/core/states.h"

/* The table of MARSs. */

static guint place_in(const GArray *table, const AtmAddress *mars)
{
    guint place = 0;

    while (place < table->len && !atm_address_equal(&g_array_index(table, AtmAddress, place), mars))
        place++;
    return place;
}

static void append_new(GArray *table, const GArray *more)
{
    for (guint i = 0; i < more->len; i++) {
        const AtmAddress *mars = &g_array_index(more, AtmAddress, i);

        if (place_in(table, mars) == table->len)
            g_array_append_vals(table, mars, 1);
    }
}

/* §5.4.3: what the MARS lists goes to the top, and nothing is forgotten. */
static void install_table(MarsSession *session, const GArray *listed)
{
    g_autoptr(GArray) known = session->table;

    session->table = g_array_new(FALSE, FALSE, sizeof(AtmAddress));
    append_new(session->table, listed);
    append_new(session->table, known);
}

static void turn_to_next_mars(MarsSession *session)
{
    const guint next = place_in(session->table, &session->mars) + 1;

    session->mars =
        g_array_index(session->table, AtmAddress, next < session->table->len ? next : 0);
    agent_note(session->agent, "next_mars");
}

/* Registration. */

static const StateSet transitions[] = {
    [SESSION_UNREGISTERED] = FROM_ANY,
    /* §5.4.1: only a MARS that it was talking to can have failed. */
    [SESSION_WAITING] = FROM(SESSION_REGISTERING) | FROM(SESSION_REGISTERED),
    [SESSION_REGISTERING] = ~FROM(SESSION_REGISTERING),
    [SESSION_REGISTERED] = FROM(SESSION_REGISTERING),
    [SESSION_DEREGISTERING] =
        FROM(SESSION_WAITING) | FROM(SESSION_REGISTERING) | FROM(SESSION_REGISTERED),
};

static void set_state(MarsSession *session, SessionState state)
{
    ASSERT_TRANSITION(transitions, session->state, state);
    session->state = state;
}

static void stop_registering(MarsSession *session)
{
    retry_stop(&session->registration);
    mars_vc_close_target(session);
}

static void suspend(MarsSession *session, SessionState state)
{
    set_state(session, state);
    stop_registering(session);
    agent_timer_stop(&session->reconnect_timer);
    agent_timer_stop(&session->redirect_timer);
    mars_subscriptions_suspend(session);
    mars_queries_suspend(session);
}

static void send_registration(void *context)
{
    MarsSession *session = context;
    MarsMessage message = {
        .op = mars_update_op(session, session->state != SESSION_DEREGISTERING),
        .flags = MARS_FLAG_REGISTER,
    };

    if (session->registration.retransmissions > 0)
        agent_note(session->agent, "retransmitted");
    if (session->state == SESSION_REGISTERED)
        mars_vc_register_with_target(session);
    else
        mars_vc_send(session, &message);
}

static void on_registration_unanswered(void *context)
{
    MarsSession *session = context;

    if (session->state == SESSION_REGISTERED)
        mars_session_abandon_redirect(session, "mars_silent");
    else
        mars_session_fail(session, "mars_silent");
}

static void start_registering(MarsSession *session)
{
    retry_start(&session->registration, session->config->retransmit_interval,
                session->config->retransmit_limit);
}

static void begin(MarsSession *session, SessionState state)
{
    suspend(session, state);
    start_registering(session);
}

static SimTime grace_of(const MarsSession *session)
{
    return mars_rejoin_grace(session->config, session->table->len, session->met_silence);
}

bool mars_session_is_in_grace(const MarsSession *session)
{
    return session->is_recovering ? grace_of(session) > 0
                                  : agent_now(session->agent) < session->grace_end;
}

static void set_cmi(MarsSession *session, uint16_t cmi)
{
    session->former_cmi = session->cmi;
    session->cmi = cmi;
    mars_data_header(session->data_header, cmi, mars_protocol_type(session->protocol));
}

/* What the old MARS has not answered is asked of the new one. */
static void switch_to_target(MarsSession *session)
{
    mars_vc_switch_to_target(session);
    suspend(session, SESSION_REGISTERING);
    session->mars = session->target;
}

/* §5.4.1 rejoins and revalidates; a soft redirect does neither (§5.4.3). */
static void become_registered(MarsSession *session, const MarsMessage *copy)
{
    const bool is_soft = mars_is_redirecting(session);

    if (is_soft)
        switch_to_target(session);
    retry_stop(&session->registration);
    set_state(session, SESSION_REGISTERED);
    session->former_mars = session->mars;
    session->sequence = copy->msn;
    set_cmi(session, copy->cmi);
    agent_timer_start(&session->redirect_timer, session->config->redirect_timeout);
    if (session->is_recovering) {
        agent_note(session->agent, "reregistered");
        session->grace_end = agent_now(session->agent) + grace_of(session);
        mars_paths_revalidate(session);
    } else {
        agent_note(session->agent, is_soft ? "soft_redirect" : "registered");
    }
    session->is_recovering = false;
    mars_subscriptions_resume(session, !is_soft);
    mars_queries_resume(session);
}

static void become_unregistered(MarsSession *session)
{
    suspend(session, SESSION_UNREGISTERED);
    mars_vc_close(session);
    session->is_recovering = false;
    set_cmi(session, 0);
    agent_note(session->agent, "deregistered");
}

void mars_session_on_copy(MarsSession *session, const MarsMessage *copy)
{
    const bool registers = session->state != SESSION_DEREGISTERING;

    if (!retry_is_pending(&session->registration) || copy->count != 0 ||
        copy->op != mars_update_op(session, registers))
        return;
    if (!registers)
        become_unregistered(session);
    else if (copy->cmi == 0 && !mars_is_mcs(session))
        agent_note(session->agent, "malformed");
    else
        become_registered(session, copy);
}

void mars_session_register(MarsSession *session)
{
    if (session->state == SESSION_UNREGISTERED || session->state == SESSION_DEREGISTERING)
        begin(session, SESSION_REGISTERING);
}

void mars_session_deregister(MarsSession *session)
{
    if (session->state == SESSION_UNREGISTERED || session->state == SESSION_DEREGISTERING)
        return;
    mars_paths_close(session);
    begin(session, SESSION_DEREGISTERING);
}

/* Recovery. */

static void on_reconnect_timer(void *context)
{
    g_assert(((const MarsSession *)context)->state == SESSION_WAITING);
    begin(context, SESSION_REGISTERING);
}

/* §5.4.1: open data VCs are left alone. */
static void reconnect_after(MarsSession *session, SimTime wait)
{
    const SimTime delay = wait + mars_draw(session, session->config->reconnect);

    suspend(session, SESSION_WAITING);
    mars_vc_close(session);
    if (session->config->clean_return && !atm_address_equal(&session->mars, &session->former_mars))
        mars_endpoint_drop_off(session);
    agent_timer_start(&session->reconnect_timer, MIN(delay, TIME_LIMIT));
}

static void start_recovery(MarsSession *session, const char *reason)
{
    agent_note(session->agent, reason);
    session->is_recovering = true;
    session->failures = 0;
    session->met_silence = false;
    reconnect_after(session, 0);
}

/* §5.4.2: the first backup is tried without the long wait. */
static void continue_recovery(MarsSession *session)
{
    const bool has_backup = session->table->len > 1;

    agent_note(session->agent, "registration_failed");
    session->failures++;
    if (has_backup)
        turn_to_next_mars(session);
    reconnect_after(session,
                    has_backup && session->failures == 1 ? 0 : session->config->reconnect_wait);
}

void mars_session_fail(MarsSession *session, const char *reason)
{
    if (session->state == SESSION_DEREGISTERING)
        become_unregistered(session);
    else if (session->is_recovering)
        continue_recovery(session);
    else
        start_recovery(session, reason);
    session->met_silence |=
        g_str_equal(reason, "mars_silent") || g_str_equal(reason, "redirect_missed");
}

/* Redirects (§5.4.3). */

void mars_session_abandon_redirect(MarsSession *session, const char *reason)
{
    agent_note(session->agent, reason);
    stop_registering(session);
}

static void redirect_softly(MarsSession *session, const AtmAddress *target)
{
    g_assert(session->state == SESSION_REGISTERED);
    if (mars_is_redirecting(session) && atm_address_equal(target, &session->target))
        return;
    stop_registering(session);
    session->target = *target;
    start_registering(session);
}

static void on_redirect_timer(void *context)
{
    mars_session_fail(context, "redirect_missed");
}

void mars_session_on_redirect_map(MarsSession *session, const MarsMessage *message)
{
    g_autoptr(GArray) listed = mars_parts_take(&session->redirect_parts, session, message);

    if (!listed || session->state != SESSION_REGISTERED)
        return;
    install_table(session, listed);
    agent_timer_start(&session->redirect_timer, session->config->redirect_timeout);
    if (place_in(listed, &session->mars) == 0) {
        stop_registering(session);
    } else if (message->is_hard) {
        session->mars = g_array_index(listed, AtmAddress, 0);
        start_recovery(session, "hard_redirect");
    } else {
        redirect_softly(session, &g_array_index(listed, AtmAddress, 0));
    }
}

void mars_session_init(MarsSession *session, MarsEndpoint *endpoint, MarsProtocol protocol)
{
    static const RetryHandler handler = {send_registration, on_registration_unanswered};
    Agent *agent = endpoint->agent;

    session->endpoint = endpoint;
    session->agent = agent;
    session->config = agent_config(agent);
    session->protocol = protocol;
    session->table = g_array_new(FALSE, FALSE, sizeof(AtmAddress));
    append_new(session->table, session->config->mars);
    session->mars = session->former_mars = g_array_index(session->table, AtmAddress, 0);
    retry_init(&session->registration, agent, &handler, session);
    agent_timer_init(&session->reconnect_timer, agent, on_reconnect_timer, session);
    agent_timer_init(&session->redirect_timer, agent, on_redirect_timer, session);
    list_init(&session->queries);
    mars_vc_init(session);
    mars_subscriptions_init(session);
    mars_paths_init(session);
}

void mars_session_clear(MarsSession *session)
{
    suspend(session, SESSION_UNREGISTERED);
    mars_vc_close(session);
    mars_subscriptions_clear(session);
    mars_blocks_clear(session);
    mars_twins_clear(session);
    mars_paths_clear(session);
    mars_grouplists_clear(session);
    g_clear_pointer(&session->redirect_parts.items, g_array_unref);
    g_array_unref(session->table);
}
