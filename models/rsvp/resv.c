/* Reservation state: what next hops and applications ask, and are told (RFC 2205 §3.1.4, §3.1.6).
 */
#include "models/rsvp/state.h"
#include "sim/core/tree.h"

static Rsvp *process_of(const RsvpRequest *request)
{
    return request->sender->session->rsvp;
}

static bool is_local(const RsvpRequest *request)
{
    return request->next.vif == VIF_LOCAL;
}

/* The state. */

static gint compare_next_hops(gconstpointer left, gconstpointer right)
{
    const NextHop *a = left, *b = right;

    if (a->vif != b->vif)
        return a->vif < b->vif ? -1 : 1;
    return ip_address_compare(&a->address, &b->address, NULL);
}

GPtrArray *rsvp_requests(const RsvpSender *sender)
{
    return tree_values(sender->requests);
}

RsvpRequest *rsvp_find_request(const RsvpSender *sender, Vif vif)
{
    GTreeNode *node =
        sender->requests ? g_tree_lower_bound(sender->requests, &(NextHop){.vif = vif}) : NULL;
    RsvpRequest *request = node ? g_tree_node_value(node) : NULL;

    return request && request->next.vif == vif ? request : NULL;
}

RsvpRequest *rsvp_request_of(const RsvpSender *sender, const NextHop *next)
{
    return sender && sender->requests ? g_tree_lookup(sender->requests, next) : NULL;
}

typedef enum { REQUEST_CHANGED, REQUEST_SUBMITTED, REQUEST_GRANTED, REQUEST_REFUSED } RequestEvent;

/* It is pending from a change until a grant, and refused from a refusal until it is put again. */
static void advance(RsvpRequest *request, RequestEvent event)
{
    g_assert(g_tree_lookup(request->sender->requests, &request->next) == request);

    /* §2.3: a next hop's request is soft state, and an application's is not. */
    g_assert(event == REQUEST_CHANGED ||
             agent_timer_is_running(&request->expiry_timer) != is_local(request));
    if (event == REQUEST_CHANGED || event == REQUEST_GRANTED)
        request->pending = event == REQUEST_CHANGED;
    else
        request->refused = event == REQUEST_REFUSED;
}

void rsvp_reopen(RsvpRequest *request)
{
    advance(request, REQUEST_CHANGED);
}

void rsvp_free_request(RsvpRequest *request)
{
    agent_timer_stop(&request->expiry_timer);
    g_tree_remove(request->sender->requests, &request->next);
    g_clear_pointer(&request->foreign, g_byte_array_unref);
    g_free(request);
}

void rsvp_remove_request(RsvpRequest *request)
{
    const Rsvp *rsvp = process_of(request);

    if (!is_local(request) && rsvp->handler->release)
        rsvp->handler->release(rsvp->context, request);
    if (request->installed.service)
        rsvp_mark_changed(request->sender);
    rsvp_free_request(request);
}

static void expire(void *request)
{
    agent_note(process_of(request)->agent, "resv_expired");
    rsvp_remove_request(request);
}

static RsvpRequest *get_request(RsvpSender *sender, const NextHop *next)
{
    if (!sender->requests)
        sender->requests = g_tree_new(compare_next_hops);

    RsvpRequest *request = g_tree_lookup(sender->requests, next);

    if (request)
        return request;
    request = g_new(RsvpRequest, 1);
    *request = (RsvpRequest){*next, .sender = sender};
    agent_timer_init(&request->expiry_timer, sender->session->rsvp->agent, expire, request);
    g_tree_insert(sender->requests, &request->next, request);
    return request;
}

void rsvp_set_off_route(RsvpRequest *request, bool is_off_route)
{
    if (request->is_off_route != is_off_route)
        rsvp_mark_changed(request->sender);
    request->is_off_route = is_off_route;
}

/* Answers. */

static RsvpMessage answer_to(const RsvpRequest *request, RsvpType type)
{
    return rsvp_message_to(process_of(request), type, &request->sender->session->id,
                           &(RsvpHop){request->next.address, request->handle});
}

/* §3.1.8, §3.4: in the request's style. A wildcard's names its sender in a SCOPE. */
static void send_error(const RsvpRequest *request, const RsvpError *error, const Flowspec *failed,
                       const GByteArray *foreign)
{
    g_auto(RsvpMessage) message = answer_to(request, RSVP_RESV_ERR);
    RsvpFlow flow = {.flowspec = *failed};

    message.error = *error;
    message.style = request->style;
    if (request->style == RSVP_WILDCARD) {
        message.scope = g_array_new(FALSE, FALSE, sizeof(IpAddress));
        g_array_append_val(message.scope, request->sender->id.address);
    } else {
        flow.filter = request->sender->id;
    }
    rsvp_foreign_add(&message.foreign, foreign);
    rsvp_message_add_flow(&message, &flow);
    rsvp_send(process_of(request), request->next.vif, &message);
}

static void send_confirmation(const RsvpRequest *request)
{
    g_auto(RsvpMessage) message = answer_to(request, RSVP_RESV_CONF);
    RsvpFlow flow = {.flowspec = request->wanted};

    if (request->style != RSVP_WILDCARD)
        flow.filter = request->sender->id;
    message.confirm = request->confirm;
    message.style = request->style;
    rsvp_message_add_flow(&message, &flow);
    rsvp_send(process_of(request), request->next.vif, &message);
}

static void report_outcome(const RsvpRequest *request)
{
    const Rsvp *rsvp = process_of(request);

    rsvp->handler->outcome(rsvp->context, &request->sender->session->id.group);
}

/* An application goes on asking, and wants to hear when it succeeds. */
void rsvp_tell_error(RsvpRequest *request, const RsvpError *error, const Flowspec *failed,
                     const GByteArray *foreign)
{
    if (!is_local(request)) {
        rsvp_end_confirmation(request);
        send_error(request, error, failed, foreign);
        return;
    }
    request->confirm = request->next.address;
    request->error = *error;
    report_outcome(request);
}

void rsvp_tell_confirmed(RsvpRequest *request)
{
    request->has_failed = false;
    if (is_local(request)) {
        request->confirm = (IpAddress){0};
        request->error = (RsvpError){0};
        report_outcome(request);
    } else if (request->style != RSVP_WILDCARD || rsvp_is_wildcard_ready(request)) {
        send_confirmation(request);
        rsvp_end_confirmation(request);
    }
}

/* Traffic control. */

/* RFC 2210 §2.2: a sender rules a service out by leaving it out of its ADSPEC. */
static RsvpError find_local_objection(const RsvpRequest *request)
{
    const RsvpSender *sender = request->sender;
    const IntServ service = request->wanted.service;

    if (sender->adspec && !adspec_view(octets_of(sender->adspec), (uint8_t)service).is_offered)
        return (RsvpError){RSVP_TRAFFIC_CONTROL_ERROR, RSVP_SERVICE_UNSUPPORTED,
                           .node = request->next.address};
    return rsvp_find_conflict(sender->session, &request->next, request->style, service);
}

static void admit_local(RsvpRequest *request)
{
    const RsvpError objection = find_local_objection(request);

    if (!objection.code) {
        rsvp_grant(request, &request->wanted);
        return;
    }
    advance(request, REQUEST_REFUSED);
    request->installed = (Flowspec){0};
    rsvp_mark_changed(request->sender);
    rsvp_tell_error(request, &objection, &request->wanted, NULL);
}

void rsvp_retry_local(RsvpSender *sender)
{
    RsvpRequest *request = rsvp_find_request(sender, VIF_LOCAL);

    if (request && request->refused)
        rsvp_admit(request);
}

void rsvp_admit(RsvpRequest *request)
{
    const Rsvp *rsvp = process_of(request);

    advance(request, REQUEST_SUBMITTED);
    if (is_local(request))
        admit_local(request);
    else
        rsvp->handler->admit(rsvp->context, request);
}

/* One more request within what has been confirmed changes nothing upstream. */
void rsvp_grant(RsvpRequest *request, const Flowspec *installed)
{
    const bool is_new = !request->installed.service, was_pending = request->pending;
    const bool changed = !flowspec_equal(&request->installed, installed);

    request->installed = *installed;
    advance(request, REQUEST_GRANTED);
    if (changed && !is_local(request))
        agent_note(process_of(request)->agent, "resv_installed");
    if (changed && rsvp_is_reduced(request))
        agent_note(process_of(request)->agent, "resv_reduced");
    if ((changed && !is_new) || is_local(request) || rsvp_is_unasked(request) ||
        ((changed || was_pending) && (request->foreign || !rsvp_is_covered(request))))
        rsvp_mark_changed(request->sender);
    else if (request->confirm.length > 0 && rsvp_is_covered(request))
        rsvp_tell_confirmed(request);
}

/* §3.1.8: only the next hop that asked hears of it, and an earlier reservation stays. */
void rsvp_refuse(RsvpRequest *request, RsvpError error)
{
    const Rsvp *rsvp = process_of(request);

    error.node = rsvp_own_address(rsvp, &request->sender->session->id);
    error.in_place &= request->installed.service != 0;
    advance(request, REQUEST_REFUSED);
    agent_note(rsvp->agent, "resv_refused");
    rsvp_tell_error(request, &error, &request->wanted, NULL);
    if (!error.in_place)
        rsvp_remove_request(request);
}

static void set_wanted(RsvpRequest *request, RsvpStyle style, const Flowspec *flowspec)
{
    if (!flowspec_equal(&request->wanted, flowspec)) {
        advance(request, REQUEST_CHANGED);
        request->has_failed = false;
        request->confirm = (IpAddress){0};
    }
    request->style = style;
    request->wanted = *flowspec;
    request->sender->session->services |= 1U << flowspec->service;
}

/* Applications. */

void rsvp_reserve(RsvpSender *sender, RsvpStyle style, const Flowspec *flowspec)
{
    const IpAddress own = rsvp_own_address(sender->session->rsvp, &sender->session->id);
    RsvpRequest *request = get_request(sender, &(NextHop){VIF_LOCAL, own});

    if (request->style == style && flowspec_equal(&request->wanted, flowspec))
        return;
    set_wanted(request, style, flowspec);
    request->confirm = own;
    request->error = (RsvpError){0};
    rsvp_admit(request);
}

void rsvp_cancel(RsvpSender *sender)
{
    RsvpRequest *request = rsvp_find_request(sender, VIF_LOCAL);

    if (request)
        rsvp_remove_request(request);
}

/* RESV. */

static void keep_until(RsvpRequest *request, SimTime expires)
{
    request->expires = expires;
    agent_timer_start(&request->expiry_timer, expires - agent_now(process_of(request)->agent));
}

/* §2.6: a confirmation may be asked for only once, so a plain refresh does not withdraw that. */
RsvpRequest *rsvp_record(RsvpSender *sender, Vif vif, const RsvpMessage *message,
                         const Flowspec *flowspec)
{
    const Rsvp *rsvp = sender->session->rsvp;
    RsvpRequest *request = get_request(sender, &(NextHop){vif, message->hop.address});

    if (request->style != message->style && request->installed.service)
        rsvp_mark_changed(sender);
    set_wanted(request, message->style, flowspec);
    request->handle = message->hop.handle;
    request->is_for_all = message->style == RSVP_WILDCARD && !message->scope;
    sender->session->had_wildcard |= request->is_for_all;
    if (message->confirm.length > 0)
        request->confirm = message->confirm;
    if (rsvp_foreign_replace(&request->foreign, message->foreign) && request->installed.service)
        rsvp_mark_changed(sender);
    rsvp_set_off_route(request, false);
    keep_until(request, agent_now(rsvp->agent) + rsvp_lifetime_of(rsvp, message));
    return request;
}

void rsvp_copy_request(RsvpSender *sender, const RsvpRequest *original)
{
    RsvpRequest *request = get_request(sender, &original->next);

    set_wanted(request, original->style, &original->wanted);
    request->handle = original->handle;
    request->is_for_all = original->is_for_all;
    request->confirm = original->confirm;
    rsvp_foreign_add(&request->foreign, original->foreign);
    keep_until(request, original->expires);
}

static RsvpSender *find_routed(const Rsvp *rsvp, Vif vif, const RsvpMessage *message,
                               const RsvpFlow *flow)
{
    RsvpSender *sender = rsvp_match_sender(rsvp, &message->session, &flow->filter);

    return sender && rsvp_leaves_by(sender, vif) ? sender : NULL;
}

/* RFC 2209: a shared list loses the senders that are unknown, and is in error only if all are. */
static bool is_partly_known(const Rsvp *rsvp, Vif vif, const RsvpMessage *message)
{
    for (guint i = 0; message->style == RSVP_SHARED_EXPLICIT && i < message->flows->len; i++) {
        if (find_routed(rsvp, vif, message, &g_array_index(message->flows, RsvpFlow, i)))
            return true;
    }
    return false;
}

/* A refresh goes to traffic control too, which so repairs whatever it has lost. */
static void take_explicit(Rsvp *rsvp, Vif vif, const RsvpMessage *message, const RsvpFlow *flow)
{
    RsvpSender *sender = find_routed(rsvp, vif, message, flow);

    if (sender)
        rsvp_admit(rsvp_record(sender, vif, message, &flow->flowspec));
    else if (!is_partly_known(rsvp, vif, message))
        rsvp_reject(rsvp, vif, message, flow, (RsvpError){.code = RSVP_NO_SENDER});
}

static RsvpError find_objection(const Rsvp *rsvp, const NextHop *next, const RsvpMessage *message,
                                IntServ service)
{
    const RsvpSession *session = rsvp_find_session(rsvp, &message->session);

    if (session)
        return rsvp_find_conflict(session, next, message->style, service);

    const RsvpErrorCode code = rsvp_check_ports(rsvp, &message->session, NULL);

    return (RsvpError){.code = code ? code : RSVP_NO_PATH};
}

void rsvp_on_resv(Rsvp *rsvp, Vif vif, const RsvpMessage *message)
{
    const RsvpSession *session = rsvp_find_session(rsvp, &message->session);
    const NextHop next = {vif, message->hop.address};
    RsvpError error = {0};

    agent_note(rsvp->agent, "resv_received");
    for (guint i = 0; message->flows && i < message->flows->len; i++) {
        const RsvpFlow *flow = &g_array_index(message->flows, RsvpFlow, i);

        if (i == 0 || flow->flowspec.service != flow[-1].flowspec.service)
            error = find_objection(rsvp, &next, message, flow->flowspec.service);
        if (error.code && session)
            rsvp_forget_former(session, &next, message->style, flow);
        if (error.code)
            rsvp_reject(rsvp, vif, message, flow, error);
        else if (message->style == RSVP_WILDCARD)
            rsvp_take_wildcard(session, vif, message);
        else
            take_explicit(rsvp, vif, message, flow);
    }
}

/* ResvTear. */

static bool tear(RsvpSender *sender, Vif vif, const RsvpMessage *message)
{
    RsvpRequest *request = rsvp_request_of(sender, &(NextHop){vif, message->hop.address});

    if (!request || request->style != message->style || request->handle != message->hop.handle)
        return false;
    agent_note(process_of(request)->agent, "resv_torn");
    if (request->installed.service)
        rsvp_foreign_add(&sender->parting_foreign, message->foreign);
    rsvp_remove_request(request);
    return true;
}

void rsvp_on_resv_tear(Rsvp *rsvp, Vif vif, const RsvpMessage *message)
{
    const RsvpSession *session = rsvp_find_session(rsvp, &message->session);
    bool matched = false;

    if (message->style == RSVP_WILDCARD && session) {
        FOR_EACH_VALUE (RsvpSender, sender, session->senders)
            matched |= tear(sender, vif, message);
    }
    for (guint i = 0; message->flows && i < message->flows->len; i++) {
        const RsvpFilter *filter = &g_array_index(message->flows, RsvpFlow, i).filter;

        matched |= tear(rsvp_match_sender(rsvp, &message->session, filter), vif, message);
    }
    if (!matched)
        agent_note(rsvp->agent, "no_state");
}
