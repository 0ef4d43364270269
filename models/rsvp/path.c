/* Path state and its messages: PATH, PathTear and PathErr (RFC 2205 §3.1.3, §3.1.5, §3.1.7). */
#include "models/rsvp/state.h"
#include "sim/core/tree.h"
#include "sim/ip/ip_tap.h"

static Rsvp *process_of(const RsvpSender *sender)
{
    return sender->session->rsvp;
}

/* Sending. */

GByteArray *rsvp_advertise(const RsvpSender *sender, const RsvpExit *way)
{
    enum { USUAL_SIZE = 280 }; /* with every level */

    if (!sender->adspec && !way->begins_adspec)
        return NULL;

    GByteArray *adspec = g_byte_array_sized_new(USUAL_SIZE);
    AdspecHop hop = way->hop;

    hop.follows_gap |= sender->follows_gap;
    adspec_compose(adspec, sender->adspec ? octets_of(sender->adspec) : (Octets){0}, &hop,
                   process_of(sender)->handler->is_server ? &sender->levels : NULL);
    return adspec;
}

/* MIS draft §2.3: a PATH leaves the MLIS with one Tspec, the highest of those offered. */
static void describe(const RsvpSender *sender, const RsvpExit *way, RsvpMessage *message)
{
    const Rsvp *rsvp = process_of(sender);
    const Levels *levels = &sender->levels;

    message->tspec = rsvp->handler->is_server || levels->count == 0
                         ? sender->tspec
                         : levels->tspecs[levels->count - 1];
    message->adspec = rsvp_advertise(sender, way);
    message->needs_policing = sender->needs_policing && !way->polices;
}

/* §3.11.1: a PATH goes as far as its data, for which a MIS is no hop. */
static uint8_t ttl_by(const RsvpSender *sender, Vif vif)
{
    const bool is_hop = !process_of(sender)->handler->is_server && vif != sender->origin;

    return is_hop && sender->ttl > 0 ? sender->ttl - 1 : sender->ttl;
}

/* It lacks only its handle. */
static RsvpMessage message_down(const RsvpSender *sender, RsvpType type, const RsvpExit *way,
                                uint8_t ttl)
{
    const RsvpSessionId *session = &sender->session->id;
    RsvpMessage message =
        rsvp_message_to(process_of(sender), type, session, &(RsvpHop){.address = session->group});

    message.source = sender->id.address;
    message.sender = sender->id;
    message.foreign = sender->foreign ? g_byte_array_ref(sender->foreign) : NULL;
    message.ttl = ttl;
    if (type == RSVP_PATH)
        describe(sender, way, &message);
    return message;
}

static bool exits_equal(const RsvpExit *a, const RsvpExit *b)
{
    return adspec_hop_equal(&a->hop, &b->hop) && a->begins_adspec == b->begins_adspec &&
           a->polices == b->polices;
}

/* A MIS has an exit for each member, and all are alike. So one packet is written for them all. */
static void send_down(const RsvpSender *sender, RsvpType type, const Vif *vifs, guint count)
{
    Rsvp *rsvp = process_of(sender);
    g_autoptr(GByteArray) packet = NULL;
    g_auto(RsvpMessage) message = {0};
    RsvpExit written = {0};

    for (guint i = 0; i < count; i++) {
        const uint8_t ttl = ttl_by(sender, vifs[i]);
        const RsvpExit way = type == RSVP_PATH
                                 ? rsvp->handler->describe_exit(rsvp->context, sender, vifs[i])
                                 : written;

        if (!packet || ttl != message.ttl || !exits_equal(&way, &written)) {
            rsvp_message_clear(&message);
            message = message_down(sender, type, &way, ttl);
            packet = packet ? g_byte_array_set_size(packet, 0) : g_byte_array_new();
            written = way;
        }
        message.hop.handle = rsvp->first_handle + vifs[i];
        rsvp_send_alike(rsvp, vifs[i], &message, packet);
    }
}

static GArray *exits_of(const RsvpSender *sender)
{
    const Rsvp *rsvp = process_of(sender);
    GArray *exits = g_array_new(FALSE, FALSE, sizeof(Vif));

    rsvp->handler->list_exits(rsvp->context, sender, exits);
    for (guint i = exits->len; i > 0; i--) {
        if (ttl_by(sender, g_array_index(exits, Vif, i - 1)) == 0)
            g_array_remove_index(exits, i - 1);
    }
    return exits;
}

bool rsvp_leaves_by(const RsvpSender *sender, Vif vif)
{
    g_autoptr(GArray) exits = exits_of(sender);

    for (guint i = 0; i < exits->len; i++) {
        if (g_array_index(exits, Vif, i) == vif)
            return true;
    }
    return false;
}

static void send_to_all(const RsvpSender *sender, RsvpType type, const GArray *exits)
{
    if (exits->len > 0)
        send_down(sender, type, &g_array_index(exits, Vif, 0), exits->len);
}

static gint compare_vifs(gconstpointer left, gconstpointer right)
{
    const Vif a = *(const Vif *)left, b = *(const Vif *)right;

    return (a > b) - (a < b);
}

/* §2.3: a request goes upstream only while PATHs go its way. */
static void follow_routes(const RsvpSender *sender, GArray *exits)
{
    if (!sender->requests)
        return;
    g_array_sort(exits, compare_vifs);
    FOR_EACH_VALUE (RsvpRequest, request, sender->requests) {
        if (request->next.vif != VIF_LOCAL)
            rsvp_set_off_route(
                request, !g_array_binary_search(exits, &request->next.vif, compare_vifs, NULL));
    }
}

/* As at most receivers, which then need not list their exits for each PATH. */
static bool ends_here(const RsvpSender *sender)
{
    const Rsvp *rsvp = process_of(sender);

    return sender->vif != VIF_LOCAL && !sender->requests && rsvp->handler->is_dead_end &&
           rsvp->handler->is_dead_end(rsvp->context);
}

/* With nowhere to send, the timer rests until a PATH or a route comes. */
static void refresh(void *context)
{
    RsvpSender *sender = context;

    if (ends_here(sender))
        return;

    g_autoptr(GArray) exits = exits_of(sender);

    send_to_all(sender, RSVP_PATH, exits);
    follow_routes(sender, exits);
    if (exits->len > 0 || sender->vif == VIF_LOCAL)
        agent_timer_start(&sender->refresh_timer, rsvp_next_refresh(process_of(sender)));
}

/* The state. */

void rsvp_free_sender(RsvpSender *sender)
{
    RsvpSession *session = sender->session;
    g_autoptr(GPtrArray) requests = rsvp_requests(sender);

    for (guint i = 0; i < requests->len; i++)
        rsvp_free_request(requests->pdata[i]);
    rsvp_forget_path(sender);
    g_clear_pointer(&sender->requests, g_tree_unref);
    g_clear_pointer(&sender->adspec, g_byte_array_unref);
    g_clear_pointer(&sender->foreign, g_byte_array_unref);
    g_clear_pointer(&sender->forwarded_foreign, g_byte_array_unref);
    g_clear_pointer(&sender->parting_foreign, g_byte_array_unref);
    agent_timer_stop(&sender->refresh_timer);
    agent_timer_stop(&sender->expiry_timer);
    list_remove(&sender->in_changed);
    g_tree_remove(session->senders, &sender->id);
    g_free(sender);
    if (g_tree_nnodes(session->senders) == 0)
        rsvp_free_session(session);
}

/* Traffic control may hold one reservation for all of a host's flows, so each is judged again. */
static void admit_again(const Rsvp *rsvp, const IpAddress *group, const IpAddress *address)
{
    g_autoptr(GPtrArray) senders = rsvp_senders_at(rsvp, group, address);

    for (guint i = 0; i < senders->len; i++) {
        g_autoptr(GPtrArray) requests = rsvp_requests(senders->pdata[i]);

        for (guint j = 0; j < requests->len; j++)
            rsvp_admit(requests->pdata[j]);
    }
}

/* A wildcard has one confirmation, which this sender may have held up. */
static void ask_again_without(const RsvpSender *gone)
{
    if (gone->forwarded_style != RSVP_WILDCARD || gone->confirmed)
        return;
    FOR_EACH_VALUE (RsvpSender, other, gone->session->senders) {
        if (other != gone && other->forwarded_style == RSVP_WILDCARD && !other->confirmed)
            rsvp_forward_afresh(other);
    }
}

/* §3.1.5: the reservations go too, with no teardown upstream and no errors. */
static void tear_down(RsvpSender *sender)
{
    const Rsvp *rsvp = process_of(sender);
    const IpAddress group = sender->session->id.group, address = sender->id.address;
    const bool was_wanted = rsvp_find_request(sender, VIF_LOCAL);
    g_autoptr(GPtrArray) requests = rsvp_requests(sender);
    g_autoptr(GArray) exits = exits_of(sender);

    send_to_all(sender, RSVP_PATH_TEAR, exits);
    for (guint i = 0; i < requests->len; i++)
        rsvp_remove_request(requests->pdata[i]);
    ask_again_without(sender);
    rsvp_free_sender(sender);
    admit_again(rsvp, &group, &address);
    if (was_wanted)
        rsvp->handler->outcome(rsvp->context, &group);
}

static void expire(void *sender)
{
    agent_note(process_of(sender)->agent, "path_expired");
    tear_down(sender);
}

static RsvpSender *get_sender(RsvpSession *session, const RsvpFilter *id)
{
    RsvpSender *sender = g_tree_lookup(session->senders, id);

    if (sender)
        return sender;
    sender = g_new(RsvpSender, 1);
    *sender = (RsvpSender){*id, .session = session};
    list_init(&sender->in_changed);
    agent_timer_init(&sender->refresh_timer, session->rsvp->agent, refresh, sender);
    agent_timer_init(&sender->expiry_timer, session->rsvp->agent, expire, sender);
    g_tree_insert(session->senders, &sender->id, sender);
    return sender;
}

/* What was reserved for the old traffic is judged again for the new. */
static void spread_change(RsvpSender *sender)
{
    const Rsvp *rsvp = process_of(sender);

    if (rsvp->handler->path_changed)
        rsvp->handler->path_changed(rsvp->context, sender);
    refresh(sender);
    rsvp_inherit_wildcards(sender);
    admit_again(rsvp, &sender->session->id.group, &sender->id.address);
}

/* Local senders. */

void rsvp_announce(Rsvp *rsvp, const RsvpSessionId *session, const IpAddress *source,
                   const Tspec *tspec, Vif origin, uint8_t ttl)
{
    const RsvpFilter own = {*source, 0}; /* for all flows from there */
    RsvpSender *sender = get_sender(rsvp_get_session(rsvp, session), &own);

    if (tspec_equal(&sender->tspec, tspec) && sender->origin == origin && sender->ttl == ttl)
        return;
    rsvp_forget_path(sender);
    sender->origin = origin;
    sender->needs_policing = true;
    sender->ttl = ttl;
    sender->tspec = *tspec;
    spread_change(sender);
}

void rsvp_retract(Rsvp *rsvp, const IpAddress *group, const IpAddress *source)
{
    g_autoptr(GPtrArray) senders = rsvp_senders_at(rsvp, group, source);

    for (guint i = 0; i < senders->len; i++)
        tear_down(senders->pdata[i]);
}

/* Receiving. */

static bool is_allowed(const Rsvp *rsvp, Vif vif)
{
    return !rsvp->handler->allows_path || rsvp->handler->allows_path(rsvp->context, vif);
}

static bool is_on_route(const Rsvp *rsvp, const IpAddress *group, const IpAddress *source, Vif vif,
                        bool is_detour)
{
    return !rsvp->handler->arrives_by ||
           rsvp->handler->arrives_by(rsvp->context, group, source, vif, is_detour);
}

static RsvpErrorCode find_objection(const Rsvp *rsvp, Vif vif, const RsvpMessage *message)
{
    if (!is_allowed(rsvp, vif))
        return RSVP_POLICY_FAILURE;
    return rsvp_check_ports(rsvp, &message->session, &message->sender);
}

static bool adspec_equal(const GByteArray *a, const GByteArray *b)
{
    return a && b ? a->len == b->len && memcmp(a->data, b->data, a->len) == 0 : a == b;
}

/* What the PATH says of its way so far. Returns whether that has changed. */
static bool take_way(RsvpSender *sender, const RsvpMessage *message)
{
    if (adspec_equal(sender->adspec, message->adspec) &&
        sender->needs_policing == message->needs_policing &&
        sender->follows_gap == message->follows_gap)
        return false;
    g_clear_pointer(&sender->adspec, g_byte_array_unref);
    sender->adspec = message->adspec ? g_byte_array_ref(message->adspec) : NULL;
    sender->needs_policing = message->needs_policing;
    sender->follows_gap = message->follows_gap;
    return true;
}

static void keep_alive(RsvpSender *sender)
{
    sender->may_be_gone = false;
    agent_timer_start(&sender->expiry_timer, sender->known_path->lifetime);
}

static void update(RsvpSender *sender, Vif vif, const RsvpMessage *message, Octets packet)
{
    const Rsvp *rsvp = process_of(sender);
    const bool new_hop = sender->vif != vif || sender->previous.handle != message->hop.handle ||
                         !ip_address_equal(&sender->previous.address, &message->hop.address);
    const bool new_traffic =
        !tspec_equal(&sender->tspec, &message->tspec) ||
        (!rsvp->handler->is_server && !levels_equal(&sender->levels, &message->levels));
    const bool new_objects = rsvp_foreign_replace(&sender->foreign, message->foreign);
    const bool new_way = take_way(sender, message);
    const bool goes_further = message->ttl > sender->ttl;

    sender->ttl = message->ttl;
    sender->vif = vif;
    sender->previous = message->hop;
    rsvp_remember_path(sender, vif, packet, rsvp_lifetime_of(rsvp, message));
    keep_alive(sender);
    if (new_hop)
        rsvp_doubt_confirmation(sender);
    if (new_hop || new_traffic) {
        agent_note(rsvp->agent, "path_installed");
        sender->blockade.end = 0;
        rsvp_forward_afresh(sender);
    }
    if (new_traffic || new_way) {
        sender->tspec = message->tspec;
        sender->levels = message->levels;
        spread_change(sender);
    } else if (new_objects || goes_further || !agent_timer_is_running(&sender->refresh_timer)) {
        refresh(sender);
    }
}

/* It has come further than the PATH that the state follows, or as far by another interface. */
static bool is_detour(const Rsvp *rsvp, Vif vif, const RsvpMessage *message)
{
    const RsvpSender *known = rsvp_match_sender(rsvp, &message->session, &message->sender);

    return known &&
           (message->ttl < known->ttl || (message->ttl == known->ttl && vif != known->vif));
}

void rsvp_on_path(Rsvp *rsvp, Vif vif, const RsvpMessage *message, Octets packet)
{
    const RsvpErrorCode objection = find_objection(rsvp, vif, message);

    if (!is_on_route(rsvp, &message->session.group, &message->sender.address, vif,
                     is_detour(rsvp, vif, message)))
        agent_note(rsvp->agent, "off_route");
    else if (objection)
        rsvp_reject(rsvp, vif, message, NULL, (RsvpError){.code = objection});
    else
        update(get_sender(rsvp_get_session(rsvp, &message->session), &message->sender), vif,
               message, packet);
}

/* What rsvp_on_path does when nothing is new. Only our addresses, policy and routes may be. */
bool rsvp_take_repeated_path(Rsvp *rsvp, Vif vif, Octets packet)
{
    const KnownPath *known = rsvp_recognise_path(rsvp, vif, packet);
    RsvpSender *sender = known ? known->sender : NULL;

    if (!sender || agent_has_address(rsvp->agent, &sender->id.address) || !is_allowed(rsvp, vif) ||
        !is_on_route(rsvp, &sender->session->id.group, &sender->id.address, vif, false))
        return false;
    keep_alive(sender);
    if (!agent_timer_is_running(&sender->refresh_timer))
        refresh(sender);
    return true;
}

void rsvp_on_path_tear(Rsvp *rsvp, Vif vif, const RsvpMessage *message)
{
    RsvpSender *sender = rsvp_sender_behind(rsvp, vif, message, &message->sender);

    if (!sender)
        return;
    agent_note(rsvp->agent, "path_torn");
    rsvp_foreign_replace(&sender->foreign, message->foreign);
    tear_down(sender);
}

/* §3.1.7: it goes hop by hop to the sender, and changes no state. */
void rsvp_on_path_error(Rsvp *rsvp, G_GNUC_UNUSED Vif vif, const RsvpMessage *message)
{
    const RsvpSender *sender = rsvp_match_sender(rsvp, &message->session, &message->sender);

    agent_note(rsvp->agent, sender ? "path_error" : "no_state");
    if (!sender || sender->vif == VIF_LOCAL)
        return;

    RsvpMessage onward = rsvp_message_to(rsvp, RSVP_PATH_ERR, &message->session, &sender->previous);

    onward.error = message->error;
    onward.sender = message->sender;
    onward.tspec = message->tspec;
    onward.foreign = message->foreign;
    rsvp_send(rsvp, sender->vif, &onward);
}

/* Routes. */

static void resume_requests(const RsvpSender *sender, Vif vif)
{
    if (!rsvp_find_request(sender, vif))
        return;
    FOR_EACH_VALUE (RsvpRequest, request, sender->requests) {
        if (request->next.vif == vif)
            rsvp_set_off_route(request, false);
    }
}

void rsvp_repair(RsvpSender *sender, Vif vif)
{
    const Rsvp *rsvp = process_of(sender);

    if (vif == sender->vif) {
        rsvp_doubt_confirmation(sender);
        rsvp_forward_afresh(sender);
    } else if (rsvp_leaves_by(sender, vif)) {
        send_down(sender, RSVP_PATH, &vif, 1);
        resume_requests(sender, vif);
        if (!agent_timer_is_running(&sender->refresh_timer))
            agent_timer_start(&sender->refresh_timer, rsvp_next_refresh(rsvp));
    }
}
