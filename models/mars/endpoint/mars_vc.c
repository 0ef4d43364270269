/* The transient point-to-point VC to the MARS (RFC 2022 §5; MARS_VC in RFC 2149 §4.1.1). */
#include "models/mars/endpoint/session.h"

static void restart_idle_timer(MarsSession *session)
{
    if (session->config->mars_vc_idle > 0)
        agent_timer_start(&session->idle_timer, session->config->mars_vc_idle);
}

static void forget_vc(MarsSession *session)
{
    session->vc = NULL;
    session->listed = (GroupRange){0};
    session->may_list_late = false;
    agent_timer_stop(&session->idle_timer);
    packet_queue_clear(&session->outbox);
}

static void send_waiting(void *vc, Octets frame)
{
    vc_send(vc, frame);
}

static void flush(MarsSession *session)
{
    packet_queue_flush(&session->outbox, send_waiting, session->vc);
    restart_idle_timer(session);
}

static GByteArray *frame_of(const MarsSession *session, MarsMessage *message)
{
    message->protocol = session->protocol;
    message->checksummed = session->config->checksum;
    message->source = session->endpoint->address;
    message->source_ip = agent_ip_address(
        session->agent, session->protocol == MARS_IPV4 ? IPV4_LENGTH : IPV6_LENGTH);
    return mars_message_write(message);
}

static void on_ack(void *context, Vc *vc, G_GNUC_UNUSED const AtmAddress *party)
{
    MarsSession *session = context;

    if (vc == session->vc)
        flush(session);
    else
        mars_vc_register_with_target(session);
}

static void lose(MarsSession *session, const Vc *vc, bool is_failure)
{
    if (vc == session->target_vc) {
        session->target_vc = NULL;
        if (is_failure)
            mars_session_abandon_redirect(session, "mars_unreachable");
        return;
    }
    forget_vc(session);
    if (is_failure)
        mars_session_fail(session, "mars_unreachable");
}

static void on_fail(void *context, Vc *vc, G_GNUC_UNUSED const AtmAddress *party,
                    G_GNUC_UNUSED Cause cause)
{
    lose(context, vc, true);
}

/* A member calls again when it has something to say. For an MCS it is an error (RFC 2149 §4.1.1).
 */
static void on_release(void *context, Vc *vc, G_GNUC_UNUSED Cause cause)
{
    lose(context, vc, mars_is_mcs(context));
}

static void on_frame(void *context, Vc *vc, Octets frame)
{
    MarsSession *session = context;

    if (vc == session->vc)
        restart_idle_timer(session);
    mars_endpoint_receive(session->endpoint, vc, frame);
}

static void on_idle(void *context)
{
    MarsSession *session = context;

    agent_note(session->agent, "mars_vc_idle");
    mars_vc_close(session);
}

void mars_vc_init(MarsSession *session)
{
    packet_queue_init(&session->outbox, session->agent, UINT32_MAX, TIME_NEVER);
    agent_timer_init(&session->idle_timer, session->agent, on_idle, session);
}

void mars_vc_close(MarsSession *session)
{
    if (session->vc)
        vc_release(session->vc);
    forget_vc(session);
}

static Vc *call(MarsSession *session, const AtmAddress *mars)
{
    static const VcHandler handler = {
        .ack = on_ack, .fail = on_fail, .release = on_release, .frame = on_frame};
    const VcOptions options = {.role = VC_CONTROL, .handler = &handler, .context = session};

    return vc_call(session->agent, mars, &options);
}

void mars_vc_send(MarsSession *session, MarsMessage *message)
{
    g_autoptr(GByteArray) frame = frame_of(session, message);

    packet_queue_push(&session->outbox, octets_of(frame));
    if (!session->vc)
        session->vc = call(session, &session->mars);
    else if (vc_is_up(session->vc))
        flush(session);
}

/* The second VC of a soft redirect (§5.4.3). */

void mars_vc_register_with_target(MarsSession *session)
{
    MarsMessage message = {.op = mars_update_op(session, true), .flags = MARS_FLAG_REGISTER};
    g_autoptr(GByteArray) frame = frame_of(session, &message);

    if (!session->target_vc)
        session->target_vc = call(session, &session->target);
    else if (vc_is_up(session->target_vc))
        vc_send(session->target_vc, octets_of(frame));
}

void mars_vc_close_target(MarsSession *session)
{
    g_clear_pointer(&session->target_vc, vc_release);
}

void mars_vc_switch_to_target(MarsSession *session)
{
    mars_vc_close(session);
    session->vc = g_steal_pointer(&session->target_vc);
    if (session->vc)
        restart_idle_timer(session);
}
