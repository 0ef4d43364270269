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
    agent_timer_stop(&session->idle_timer);
    g_queue_clear_full(&session->outbox, (GDestroyNotify)g_byte_array_unref);
}

static void flush(MarsSession *session)
{
    while (!g_queue_is_empty(&session->outbox)) {
        g_autoptr(GByteArray) frame = g_queue_pop_head(&session->outbox);

        vc_send(session->vc, octets_of(frame));
    }
    restart_idle_timer(session);
}

static void on_ack(void *context, Vc *vc, G_GNUC_UNUSED const AtmAddress *party)
{
    MarsSession *session = context;

    if (vc == session->vc)
        flush(session);
}

static void lose(MarsSession *session, const Vc *vc, bool is_failure)
{
    if (vc == session->former_vc) {
        session->former_vc = NULL;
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
    agent_timer_init(&session->idle_timer, session->agent, on_idle, session);
}

void mars_vc_close_former(MarsSession *session)
{
    g_clear_pointer(&session->former_vc, vc_release);
}

void mars_vc_close(MarsSession *session)
{
    if (session->vc)
        vc_release(session->vc);
    forget_vc(session);
    mars_vc_close_former(session);
}

void mars_vc_set_aside(MarsSession *session)
{
    session->former_vc = session->vc;
    forget_vc(session);
}

void mars_vc_send(MarsSession *session, MarsMessage *message)
{
    static const VcHandler handler = {
        .ack = on_ack, .fail = on_fail, .release = on_release, .frame = on_frame};
    const VcOptions options = {.role = VC_CONTROL, .handler = &handler, .context = session};

    message->protocol = session->protocol;
    message->checksummed = session->config->checksum;
    message->source = session->endpoint->address;
    message->source_ip = agent_ip_address(
        session->agent, session->protocol == MARS_IPV4 ? IPV4_LENGTH : IPV6_LENGTH);
    g_queue_push_tail(&session->outbox, mars_message_write(message));
    if (!session->vc)
        session->vc = vc_call(session->agent, &session->mars, &options);
    else if (vc_is_up(session->vc))
        flush(session);
}
