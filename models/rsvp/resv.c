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

/* It has no SCOPE, so only a fixed filter can say which of a wildcard's senders it speaks for. */
static void send_confirmation(const RsvpRequest *request)
{
    g_auto(RsvpMessage) message = answer_to(request, RSVP_RESV_CONF);

    message.confirm = request->confirm;
    message.style = request->style == RSVP_WILDCARD ? RSVP_FIXED_FILTER : request->style;
    rsvp_message_add_flow(&message, &(RsvpFlow){request->wanted, request->sender->id});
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
        request->confirm = (IpAddress){0};
        send_error(request, error, failed, foreign);
        return;
    }
    request->confirm = request->next.address;
    request->error = *error;
    report_outcome(request);
}

void rsvp_tell_confirmed(RsvpRequest *request)
{
    if (!is_local(request))
        send_confirmation(request);
    request->confirm = (IpAddress){0};
    request->error = (RsvpError){0};
    if (is_local(request))
        report_outcome(request);
}

/* Styles, which do not merge (§1.3). */

/* A host's own requests never meet those that come for its own flow. */
static bool can_meet(const RsvpRequest *request, const NextHop *next)
{
    if (next->vif == VIF_LOCAL)
        return !is_local(request) && request->sender->vif != VIF_LOCAL;
    if (is_local(request))
        return request->installed.service && rsvp_leaves_by(request->sender, next->vif);
    return compare_next_hops(&request->next, next) != 0;
}

/* The error for a next hop that asks in this style; no code if none. Its own style may change. */
static RsvpError find_conflict(const RsvpSession *session, const NextHop *next, RsvpStyle style)
{
    const Rsvp *rsvp = session->rsvp;

    if (rsvp->handler->mixes_styles && rsvp->handler->mixes_styles(rsvp->context))
        return (RsvpError){0};
    FOR_EACH_VALUE (RsvpSender, sender, session->senders) {
        FOR_EACH_VALUE (RsvpRequest, request, sender->requests) {
            if (request->style != style && can_meet(request, next))
                return (RsvpError){RSVP_CONFLICTING_STYLE, (uint16_t)request->style,
                                   .node = rsvp_own_address(rsvp, &session->id)};
        }
    }
    return (RsvpError){0};
}

/* Else two next hops that both change their style would bar each other until that state expired. */
static void forget_former_style(const RsvpSession *session, const NextHop *next, RsvpStyle style)
{
    FOR_EACH_VALUE (RsvpSender, sender, session->senders) {
        RsvpRequest *request = sender->requests ? g_tree_lookup(sender->requests, next) : NULL;

        if (request && request->style != style)
            rsvp_remove_request(request);
    }
}

/* Traffic control. */

static void admit_local(RsvpRequest *request)
{
    const RsvpError conflict =
        find_conflict(request->sender->session, &request->next, request->style);

    if (!conflict.code) {
        rsvp_grant(request, &request->wanted);
        return;
    }
    advance(request, REQUEST_REFUSED);
    request->installed = (Flowspec){0};
    rsvp_mark_changed(request->sender);
    rsvp_tell_error(request, &conflict, &request->wanted, NULL);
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
        request->blockade_end = 0;
    }
    request->style = style;
    request->wanted = *flowspec;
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

/* A refresh goes to traffic control too, which so repairs whatever it has lost. */
static void take(RsvpSender *sender, Vif vif, const RsvpMessage *message, const Flowspec *flowspec)
{
    RsvpRequest *request = get_request(sender, &(NextHop){vif, message->hop.address});

    set_wanted(request, message->style, flowspec);
    request->handle = message->hop.handle;
    request->confirm = message->confirm;
    if (rsvp_foreign_replace(&request->foreign, message->foreign) && request->installed.service)
        rsvp_mark_changed(sender);
    agent_timer_start(&request->expiry_timer, rsvp_lifetime_of(process_of(request), message));
    rsvp_admit(request);
}

static void take_explicit(Rsvp *rsvp, Vif vif, const RsvpMessage *message, const RsvpFlow *flow)
{
    RsvpSender *sender = rsvp_match_sender(rsvp, &message->session, &flow->filter);

    if (sender && rsvp_leaves_by(sender, vif))
        take(sender, vif, message, &flow->flowspec);
    else
        rsvp_reject(rsvp, vif, message, flow, (RsvpError){.code = RSVP_NO_SENDER});
}

/* §3.4: a wildcard is for each sender that is routed this way, within any SCOPE. */
static void take_wildcard(Rsvp *rsvp, Vif vif, const RsvpMessage *message, const RsvpFlow *flow)
{
    const IpAddress *group = &message->session.group;
    const GArray *scope = message->scope;
    g_autoptr(GPtrArray) senders = scope ? g_ptr_array_new() : rsvp_senders(rsvp, group);

    for (guint i = 0; scope && i < scope->len; i++)
        g_ptr_array_add(senders,
                        rsvp_find_sender(rsvp, group, &g_array_index(scope, IpAddress, i)));
    for (guint i = 0; i < senders->len; i++) {
        if (senders->pdata[i] && rsvp_leaves_by(senders->pdata[i], vif))
            take(senders->pdata[i], vif, message, &flow->flowspec);
    }
}

void rsvp_on_resv(Rsvp *rsvp, Vif vif, const RsvpMessage *message)
{
    const RsvpSession *session = rsvp_find_session(rsvp, &message->session);
    const NextHop next = {vif, message->hop.address};
    const RsvpError error =
        session ? find_conflict(session, &next, message->style) : (RsvpError){.code = RSVP_NO_PATH};

    agent_note(rsvp->agent, "resv_received");
    if (error.code == RSVP_CONFLICTING_STYLE)
        forget_former_style(session, &next, message->style);
    for (guint i = 0; message->flows && i < message->flows->len; i++) {
        const RsvpFlow *flow = &g_array_index(message->flows, RsvpFlow, i);

        if (error.code)
            rsvp_reject(rsvp, vif, message, flow, error);
        else if (message->style == RSVP_WILDCARD)
            take_wildcard(rsvp, vif, message, flow);
        else
            take_explicit(rsvp, vif, message, flow);
    }
}

/* ResvTear. */

static bool tear(RsvpSender *sender, Vif vif, const RsvpMessage *message)
{
    RsvpRequest *request =
        sender && sender->requests
            ? g_tree_lookup(sender->requests, &(NextHop){vif, message->hop.address})
            : NULL;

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
    const IpAddress *group = &message->session.group;
    bool matched = false;

    if (message->style == RSVP_WILDCARD && rsvp_find_session(rsvp, &message->session)) {
        g_autoptr(GPtrArray) senders = rsvp_senders(rsvp, group);

        for (guint i = 0; i < senders->len; i++)
            matched |= tear(senders->pdata[i], vif, message);
    }
    for (guint i = 0; message->flows && i < message->flows->len; i++) {
        const RsvpFilter *filter = &g_array_index(message->flows, RsvpFlow, i).filter;

        matched |= tear(rsvp_match_sender(rsvp, &message->session, filter), vif, message);
    }
    if (!matched)
        agent_note(rsvp->agent, "no_state");
}
