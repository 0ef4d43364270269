/* The process: its sessions, and the messages that come and go. */
#include "models/rsvp/state.h"
#include "sim/core/tree.h"
#include "sim/ip/ip_tap.h"

static gint compare_sessions(gconstpointer left, gconstpointer right)
{
    const RsvpSessionId *a = left, *b = right;
    const gint order = ip_address_compare(&a->group, &b->group, NULL);

    return order != 0 ? order : (a->protocol << 16 | a->port) - (b->protocol << 16 | b->port);
}

static gint compare_senders(gconstpointer left, gconstpointer right)
{
    const RsvpFilter *a = left, *b = right;
    const gint order = ip_address_compare(&a->address, &b->address, NULL);

    return order != 0 ? order : a->port - b->port;
}

Rsvp *rsvp_new(Agent *agent, const RsvpConfig *config, const RsvpHandler *handler, void *context)
{
    Rsvp *rsvp = g_new(Rsvp, 1);

    *rsvp = (Rsvp){agent,
                   *config,
                   handler,
                   context,
                   .sessions = g_tree_new(compare_sessions),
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
    rsvp_reassembly_clear(&rsvp->reassembly);
    g_free(rsvp);
}

/* Sessions, each of which lasts as long as it has a sender. */

RsvpSession *rsvp_get_session(Rsvp *rsvp, const RsvpSessionId *id)
{
    RsvpSession *session = rsvp_find_session(rsvp, id);

    if (session)
        return session;
    session = g_new(RsvpSession, 1);
    *session = (RsvpSession){*id, rsvp, .senders = g_tree_new(compare_senders)};
    list_init(&session->changed);
    agent_timer_init(&session->change_timer, rsvp->agent, rsvp_forward_changes, session);
    agent_timer_init(&session->refresh_timer, rsvp->agent, rsvp_refresh_reservations, session);
    g_tree_insert(rsvp->sessions, &session->id, session);
    return session;
}

void rsvp_free_session(RsvpSession *session)
{
    agent_timer_stop(&session->change_timer);
    agent_timer_stop(&session->refresh_timer);
    g_tree_remove(session->rsvp->sessions, &session->id);
    g_tree_unref(session->senders);
    g_free(session);
}

/* The node, if its session is of the group; any is, of NULL. */
static GTreeNode *of_group(GTreeNode *node, const IpAddress *group)
{
    const RsvpSession *session = node ? g_tree_node_value(node) : NULL;

    return session && (!group || ip_address_equal(&session->id.group, group)) ? node : NULL;
}

static GTreeNode *first_session(const Rsvp *rsvp, const IpAddress *group)
{
    return of_group(group ? g_tree_lower_bound(rsvp->sessions, &(RsvpSessionId){.group = *group})
                          : g_tree_node_first(rsvp->sessions),
                    group);
}

static GTreeNode *next_session(GTreeNode *node, const IpAddress *group)
{
    return of_group(g_tree_node_next(node), group);
}

GPtrArray *rsvp_senders(const Rsvp *rsvp, const IpAddress *group)
{
    GPtrArray *senders = g_ptr_array_new();

    for (GTreeNode *node = first_session(rsvp, group); node; node = next_session(node, group)) {
        FOR_EACH_VALUE (RsvpSender, sender, ((RsvpSession *)g_tree_node_value(node))->senders)
            g_ptr_array_add(senders, sender);
    }
    return senders;
}

static void add_senders_at(const RsvpSession *session, const IpAddress *address, GPtrArray *senders)
{
    for (GTreeNode *node = g_tree_lower_bound(session->senders, &(RsvpFilter){*address, 0});
         node && ip_address_equal(g_tree_node_key(node), address); node = g_tree_node_next(node))
        g_ptr_array_add(senders, g_tree_node_value(node));
}

GPtrArray *rsvp_senders_at(const Rsvp *rsvp, const IpAddress *group, const IpAddress *address)
{
    GPtrArray *senders = g_ptr_array_new();

    for (GTreeNode *node = first_session(rsvp, group); node; node = next_session(node, group))
        add_senders_at(g_tree_node_value(node), address, senders);
    return senders;
}

RsvpSession *rsvp_find_session(const Rsvp *rsvp, const RsvpSessionId *id)
{
    return g_tree_lookup(rsvp->sessions, id);
}

RsvpSender *rsvp_match_sender(const Rsvp *rsvp, const RsvpSessionId *id, const RsvpFilter *filter)
{
    const RsvpSession *session = rsvp_find_session(rsvp, id);

    return session ? g_tree_lookup(session->senders, filter) : NULL;
}

/* §3.2, rules 1 and 3: ports are all zero, or none is. Zero sorts first. `sender` may be NULL. */
RsvpErrorCode rsvp_check_ports(const Rsvp *rsvp, const RsvpSessionId *id, const RsvpFilter *sender)
{
    GTreeNode *node =
        g_tree_lower_bound(rsvp->sessions, &(RsvpSessionId){id->group, id->protocol, 0});
    const RsvpSessionId *first = of_group(node, &id->group) ? g_tree_node_key(node) : NULL;

    if (first && first->protocol == id->protocol && (first->port == 0) != (id->port == 0))
        return RSVP_CONFLICTING_PORTS;

    const RsvpSession *session = sender ? rsvp_find_session(rsvp, id) : NULL;

    node = session ? g_tree_lower_bound(session->senders, &(RsvpFilter){sender->address, 0}) : NULL;

    const RsvpFilter *known = node ? g_tree_node_key(node) : NULL;

    return known && ip_address_equal(&known->address, &sender->address) &&
                   (known->port == 0) != (sender->port == 0)
               ? RSVP_CONFLICTING_SENDER_PORTS
               : RSVP_CONFIRMATION;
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

static void send_in_fragments(Rsvp *rsvp, Vif vif, const RsvpMessage *message, Octets packet)
{
    g_autoptr(GPtrArray) fragments =
        rsvp_fragments_of(packet, rsvp->first_handle + rsvp->packets_split++);

    for (guint i = 0; i < fragments->len; i++)
        rsvp->handler->send(rsvp->context, vif, message, octets_of(fragments->pdata[i]));
}

/* §3.1.9: a ResvConf's packet is addressed to its receiver, whichever hop is the next. */
static void write_packet(GByteArray *packet, RsvpMessage message)
{
    if (message.type == RSVP_RESV_CONF)
        message.destination = message.confirm;
    rsvp_message_write(packet, &message);
}

/* §3.3: a message is one datagram. The union of what is passed on may outgrow that. */
static void shorten(GByteArray *packet, RsvpMessage message)
{
    g_autoptr(GByteArray) kept =
        message.foreign ? rsvp_foreign_shortened(message.foreign, packet->len - RSVP_LONGEST_PACKET)
                        : NULL;

    message.foreign = kept;
    write_packet(g_byte_array_set_size(packet, 0), message);
}

void rsvp_send_alike(Rsvp *rsvp, Vif vif, const RsvpMessage *message, GByteArray *packet)
{
    if (packet->len > 0)
        rsvp_packet_set_handle(packet, message->hop.handle);
    else
        write_packet(packet, *message);

    const bool is_too_long = packet->len > RSVP_LONGEST_PACKET;

    if (is_too_long) {
        agent_note(rsvp->agent, "too_long");
        shorten(packet, *message);
    }
    if (packet->len <= IP_MTU)
        rsvp->handler->send(rsvp->context, vif, message, octets_of(packet));
    else if (packet->len <= RSVP_LONGEST_PACKET)
        send_in_fragments(rsvp, vif, message, octets_of(packet));
    if (is_too_long) /* the next is to be noted too */
        g_byte_array_set_size(packet, 0);
}

void rsvp_send(Rsvp *rsvp, Vif vif, const RsvpMessage *message)
{
    g_autoptr(GByteArray) packet = g_byte_array_sized_new(256);

    rsvp_send_alike(rsvp, vif, message, packet);
}

void rsvp_reject(Rsvp *rsvp, Vif vif, const RsvpMessage *message, const RsvpFlow *flow,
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
    if (is_path) /* §3.11.1: the sender is shown its POLICY_DATA */
        rsvp_foreign_add(&answer.foreign, message->foreign);
    if (flow)
        rsvp_message_add_flow(&answer, flow);
    agent_note(rsvp->agent, "rejected");
    rsvp_send(rsvp, vif, &answer);
}

static bool is_for_us(const Rsvp *rsvp, const RsvpMessage *message)
{
    const IpAddress own = rsvp_own_address(rsvp, &message->session);

    if (message->type == RSVP_PATH || message->type == RSVP_PATH_TEAR)
        return !agent_has_address(rsvp->agent, &message->sender.address);
    return message->type == RSVP_RESV_CONF || ip_address_equal(&message->destination, &own);
}

/* §3.1.8: each flow gets its own ResvErr, without which no hop could pass it on. */
static void reject_whole(Rsvp *rsvp, Vif vif, const RsvpMessage *message)
{
    if (message->type == RSVP_PATH || !message->flows) {
        rsvp_reject(rsvp, vif, message, NULL, message->error);
        return;
    }
    for (guint i = 0; i < message->flows->len; i++)
        rsvp_reject(rsvp, vif, message, &g_array_index(message->flows, RsvpFlow, i),
                    message->error);
}

static void process(Rsvp *rsvp, Vif vif, Octets packet)
{
    static void (*const procedures[])(Rsvp *, Vif, const RsvpMessage *) = {
        [RSVP_RESV] = rsvp_on_resv,           [RSVP_PATH_ERR] = rsvp_on_path_error,
        [RSVP_RESV_ERR] = rsvp_on_resv_error, [RSVP_PATH_TEAR] = rsvp_on_path_tear,
        [RSVP_RESV_TEAR] = rsvp_on_resv_tear, [RSVP_RESV_CONF] = rsvp_on_resv_confirm,
    };
    g_auto(RsvpMessage) message = {0};
    const RsvpVerdict verdict = rsvp_message_read(packet, &message);

    if (verdict == RSVP_MALFORMED)
        agent_note(rsvp->agent, "malformed");
    else if (!is_for_us(rsvp, &message))
        return;
    else if (verdict == RSVP_REJECTED)
        reject_whole(rsvp, vif, &message);
    else if (message.type == RSVP_PATH)
        rsvp_on_path(rsvp, vif, &message, packet);
    else
        procedures[message.type](rsvp, vif, &message);
}

void rsvp_receive(Rsvp *rsvp, Vif vif, Octets packet)
{
    RsvpFragment fragment;
    IpHeader header;

    if (rsvp_take_repeated_path(rsvp, vif, packet))
        return;
    if (!ip_header_read(packet, &header) || !ip_header_is_sound(packet, &header)) {
        agent_note(rsvp->agent, "malformed");
        return;
    }
    if (!rsvp_fragment_read(packet, &header, &fragment)) {
        process(rsvp, vif, packet);
        return;
    }

    g_autoptr(GByteArray) whole =
        rsvp_reassemble(&rsvp->reassembly, vif, agent_now(rsvp->agent), &header, &fragment);

    if (whole)
        process(rsvp, vif, octets_of(whole));
}
