/* The process: its sessions, and the messages that come and go. */
#include "models/rsvp/state.h"
#include "sim/core/tree.h"

Rsvp *rsvp_new(Agent *agent, const RsvpConfig *config, const RsvpHandler *handler, void *context)
{
    Rsvp *rsvp = g_new(Rsvp, 1);

    *rsvp = (Rsvp){agent,
                   *config,
                   handler,
                   context,
                   .sessions = g_tree_new_with_data(ip_address_compare, NULL),
                   .first_handle = (uint32_t)random_bits(agent_random(agent))};
    return rsvp;
}

void rsvp_free(Rsvp *rsvp)
{
    if (!rsvp)
        return;

    g_autoptr(GPtrArray) senders = rsvp_senders(rsvp, NULL);

    for (guint i = 0; i < senders->len; i++)
        rsvp_free_sender(senders->pdata[i]);
    g_tree_unref(rsvp->sessions);
    g_free(rsvp);
}

/* Sessions, each of which lasts as long as it has a sender. */

RsvpSession *rsvp_get_session(Rsvp *rsvp, const RsvpSessionId *id)
{
    RsvpSession *session = g_tree_lookup(rsvp->sessions, &id->group);

    if (session)
        return session;
    session = g_new(RsvpSession, 1);
    *session = (RsvpSession){*id, rsvp, .senders = g_tree_new_with_data(ip_address_compare, NULL)};
    list_init(&session->changed);
    agent_timer_init(&session->change_timer, rsvp->agent, rsvp_forward_changes, session);
    agent_timer_init(&session->refresh_timer, rsvp->agent, rsvp_refresh_reservations, session);
    g_tree_insert(rsvp->sessions, &session->id.group, session);
    return session;
}

void rsvp_free_session(RsvpSession *session)
{
    agent_timer_stop(&session->change_timer);
    agent_timer_stop(&session->refresh_timer);
    g_tree_remove(session->rsvp->sessions, &session->id.group);
    g_tree_unref(session->senders);
    g_free(session);
}

GPtrArray *rsvp_senders(const Rsvp *rsvp, const IpAddress *group)
{
    if (group) {
        const RsvpSession *session = g_tree_lookup(rsvp->sessions, group);

        return tree_values(session ? session->senders : NULL);
    }

    GPtrArray *senders = g_ptr_array_new();

    FOR_EACH_VALUE (RsvpSession, session, rsvp->sessions)
        g_ptr_array_extend_and_steal(senders, tree_values(session->senders));
    return senders;
}

RsvpSender *rsvp_find_sender(const Rsvp *rsvp, const IpAddress *group, const IpAddress *address)
{
    const RsvpSession *session = g_tree_lookup(rsvp->sessions, group);

    return session ? g_tree_lookup(session->senders, address) : NULL;
}

/* §3.2: what a message names must match in its ports too. */
RsvpSession *rsvp_find_session(const Rsvp *rsvp, const RsvpSessionId *id)
{
    RsvpSession *session = g_tree_lookup(rsvp->sessions, &id->group);

    return session && session->id.protocol == id->protocol && session->id.port == id->port ? session
                                                                                           : NULL;
}

RsvpSender *rsvp_match_sender(const Rsvp *rsvp, const RsvpSessionId *id, const RsvpFilter *filter)
{
    const RsvpSession *session = rsvp_find_session(rsvp, id);
    RsvpSender *sender = session ? g_tree_lookup(session->senders, &filter->address) : NULL;

    return sender && sender->id.port == filter->port ? sender : NULL;
}

/* A ResvConf has no hop. */
RsvpSender *rsvp_sender_behind(const Rsvp *rsvp, Vif vif, const RsvpMessage *message,
                               const RsvpFilter *filter)
{
    RsvpSender *sender = rsvp_match_sender(rsvp, &message->session, filter);
    const IpAddress *hop = message->hop.address.length ? &message->hop.address : &message->source;

    if (sender && sender->vif == vif && ip_address_equal(&sender->previous.address, hop))
        return sender;
    agent_note(rsvp->agent, "no_state");
    return NULL;
}

/* Times (§3.7). */

SimTime rsvp_next_refresh(const Rsvp *rsvp)
{
    const SimTime half = rsvp->config.refresh / 2;

    return random_between(agent_random(rsvp->agent), half, 3 * half);
}

SimTime rsvp_lifetime(const RsvpConfig *config, SimTime refresh)
{
    const SimTime quarters = 3 * (2 * (SimTime)config->misses + 1);

    return MIN(refresh / 4, TIME_LIMIT / quarters) * quarters;
}

SimTime rsvp_lifetime_of(const Rsvp *rsvp, const RsvpMessage *message)
{
    return rsvp_lifetime(&rsvp->config, message->refresh_ms * TIME_MS);
}

/* Messages. */

IpAddress rsvp_own_address(const Rsvp *rsvp, const RsvpSessionId *session)
{
    return agent_ip_address(rsvp->agent, session->group.length);
}

RsvpMessage rsvp_message_to(const Rsvp *rsvp, RsvpType type, const RsvpSessionId *session,
                            const RsvpHop *hop)
{
    const IpAddress own = rsvp_own_address(rsvp, session);

    return (RsvpMessage){type,
                         own,
                         hop->address,
                         *session,
                         .hop = {own, hop->handle},
                         .refresh_ms = (uint32_t)((rsvp->config.refresh + TIME_MS - 1) / TIME_MS),
                         .error.node = own,
                         .style = RSVP_FIXED_FILTER};
}

/* §3.1.9: a ResvConf's packet is addressed to its receiver, whichever hop is the next. */
void rsvp_send(const Rsvp *rsvp, Vif vif, const RsvpMessage *message)
{
    g_autoptr(GByteArray) packet = g_byte_array_sized_new(256);
    RsvpMessage addressed = *message;

    if (message->type == RSVP_RESV_CONF)
        addressed.destination = message->confirm;
    rsvp_message_write(packet, &addressed);
    rsvp->handler->send(rsvp->context, vif, message, octets_of(packet));
}

void rsvp_reject(const Rsvp *rsvp, Vif vif, const RsvpMessage *message, const RsvpFlow *flow,
                 RsvpError error)
{
    const bool is_path = message->type == RSVP_PATH;
    g_auto(RsvpMessage) answer = rsvp_message_to(rsvp, is_path ? RSVP_PATH_ERR : RSVP_RESV_ERR,
                                                 &message->session, &message->hop);

    error.node = answer.source;
    answer.error = error;
    answer.sender = message->sender;
    answer.tspec = message->tspec;
    answer.style = message->style;
    answer.scope = message->scope ? g_array_ref(message->scope) : NULL;
    if (flow)
        rsvp_message_add_flow(&answer, flow);
    agent_note(rsvp->agent, "rejected");
    rsvp_send(rsvp, vif, &answer);
}

static bool is_for_us(const Rsvp *rsvp, const RsvpMessage *message)
{
    const IpAddress own = rsvp_own_address(rsvp, &message->session);

    if (message->type == RSVP_PATH || message->type == RSVP_PATH_TEAR)
        return !ip_address_equal(&message->sender.address, &own);
    return message->type == RSVP_RESV_CONF || ip_address_equal(&message->destination, &own);
}

void rsvp_receive(Rsvp *rsvp, Vif vif, Octets packet)
{
    static void (*const procedures[])(Rsvp *, Vif, const RsvpMessage *) = {
        [RSVP_PATH] = rsvp_on_path,
        [RSVP_RESV] = rsvp_on_resv,
        [RSVP_PATH_ERR] = rsvp_on_path_error,
        [RSVP_RESV_ERR] = rsvp_on_resv_error,
        [RSVP_PATH_TEAR] = rsvp_on_path_tear,
        [RSVP_RESV_TEAR] = rsvp_on_resv_tear,
        [RSVP_RESV_CONF] = rsvp_on_resv_confirm,
    };
    g_auto(RsvpMessage) message = {0};
    const RsvpVerdict verdict = rsvp_message_read(packet, &message);

    if (verdict == RSVP_MALFORMED)
        agent_note(rsvp->agent, "malformed");
    else if (!is_for_us(rsvp, &message))
        return;
    else if (verdict == RSVP_REJECTED)
        rsvp_reject(rsvp, vif, &message, NULL, message.error);
    else
        procedures[message.type](rsvp, vif, &message);
}
