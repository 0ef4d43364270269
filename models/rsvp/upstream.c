/*
 * Towards the sender: merging requests into RESV and ResvTear (RFC 2205 §2.2), and the ResvErr and
 * ResvConf that come back (§3.1.8, §3.1.9, §3.5).
 */
#include "models/rsvp/state.h"
#include "sim/core/tree.h"

enum {
    BLOCKADE_REFRESHES = 10, /* Kb */
    MOST_SHARED = 64,        /* senders named in one message, which so fits a LAN's MTU */
};

/* Merging. */

/*
 * MIS draft §2.3: a router bounds what comes from outside to a level that the MIS offers. A
 * guaranteed rate above them all is for the MIS to judge.
 */
static Flowspec to_forward(const RsvpRequest *request)
{
    const RsvpSender *sender = request->sender;
    const Levels *levels = &sender->levels;

    if (request->next.vif == VIF_LOCAL || levels->count == 0 ||
        sender->session->rsvp->handler->is_server)
        return request->installed;

    const uint32_t index = levels_find(levels, flowspec_rate(&request->installed));

    if (index == levels->count && request->installed.service == INTSERV_GUARANTEED)
        return request->installed;
    return flowspec_with_rate(&request->installed,
                              levels->tspecs[MIN(index, levels->count - 1)].rate);
}

bool rsvp_is_reduced(const RsvpRequest *request)
{
    const Flowspec own = to_forward(request);

    return !flowspec_serves(&own, &request->installed);
}

static bool is_within(const RsvpRequest *request, const Flowspec *flowspec)
{
    const Flowspec own = to_forward(request);

    return flowspec_serves(flowspec, &own);
}

bool rsvp_is_covered(const RsvpRequest *request)
{
    const RsvpSender *sender = request->sender;

    return sender->vif == VIF_LOCAL || (sender->confirmed && list_is_empty(&sender->in_changed) &&
                                        is_within(request, &sender->forwarded));
}

static bool is_blockaded(const RsvpRequest *request)
{
    return request->blockade_end > agent_now(request->sender->session->rsvp->agent);
}

/* §3.5: what failed upstream stays out of the merger; if all did, the least is tried again. */
static Flowspec merge(const RsvpSender *sender)
{
    Flowspec merged = {0}, least = {0};

    FOR_EACH_VALUE (RsvpRequest, request, sender->requests) {
        if (!request->installed.service)
            continue;

        const Flowspec own = to_forward(request);

        if (!is_blockaded(request))
            merged = merged.service ? flowspec_merge(&merged, &own) : own;
        else if (!least.service || flowspec_rate(&own) < flowspec_rate(&least))
            least = own;
    }
    return merged.service ? merged : least;
}

/* §3.10: the union of what the requests brought. Returns whether it has changed. */
static bool merge_foreign(RsvpSender *sender)
{
    g_autoptr(GByteArray) merged = NULL;

    FOR_EACH_VALUE (RsvpRequest, request, sender->requests) {
        if (request->installed.service)
            rsvp_foreign_add(&merged, request->foreign);
    }
    return rsvp_foreign_replace(&sender->forwarded_foreign, merged);
}

static bool awaits_confirmation(const RsvpRequest *request)
{
    return request->confirm.length > 0 && !request->pending &&
           is_within(request, &request->sender->forwarded);
}

/* §2.6: it is forwarded at once. One that has just failed waits for a refresh. */
bool rsvp_is_unasked(const RsvpRequest *request)
{
    const RsvpSender *sender = request->sender;

    return !sender->confirmed && sender->asked_for.length == 0 && awaits_confirmation(request) &&
           !is_blockaded(request) && !request->error.code;
}

static IpAddress first_waiting(const RsvpSender *sender)
{
    FOR_EACH_VALUE (RsvpRequest, request, sender->requests) {
        if (awaits_confirmation(request))
            return request->confirm;
    }
    return (IpAddress){0};
}

static void confirm_waiting(const RsvpSender *sender)
{
    FOR_EACH_VALUE (RsvpRequest, request, sender->requests) {
        if (awaits_confirmation(request))
            rsvp_tell_confirmed(request);
    }
}

/* That of its requests. Where a MIS lets them differ, each stands for a fixed filter. */
static RsvpStyle style_of(const RsvpSender *sender)
{
    const Rsvp *rsvp = sender->session->rsvp;
    RsvpStyle style = 0;

    if (rsvp->handler->takes_fixed_filters &&
        rsvp->handler->takes_fixed_filters(rsvp->context, sender))
        return RSVP_FIXED_FILTER;
    FOR_EACH_VALUE (RsvpRequest, request, sender->requests) {
        if (request->installed.service)
            style = !style || style == request->style ? request->style : RSVP_FIXED_FILTER;
    }
    return style;
}

/* Sending. */

static bool share_style(const RsvpSender *a, const RsvpSender *b)
{
    return b->forwarded.service && a->forwarded_style == b->forwarded_style && a->vif == b->vif &&
           ip_address_equal(&a->previous.address, &b->previous.address);
}

/* Each sender has levels of its own, which another's must not round up. */
static bool share_message(const RsvpSender *a, const RsvpSender *b)
{
    return share_style(a, b) &&
           (a->levels.count == 0 || flowspec_rate(&a->forwarded) == flowspec_rate(&b->forwarded));
}

static GPtrArray *companions_of(RsvpSender *sender)
{
    GPtrArray *companions = g_ptr_array_new();

    if (sender->forwarded_style == RSVP_FIXED_FILTER) {
        g_ptr_array_add(companions, sender);
        return companions;
    }
    FOR_EACH_VALUE (RsvpSender, other, sender->session->senders) {
        if (share_message(sender, other))
            g_ptr_array_add(companions, other);
    }
    return companions;
}

/* One RESV for senders that share a style and a previous hop. */
static void send_resv(RsvpSender *const *senders, guint count)
{
    const RsvpSession *session = senders[0]->session;
    g_auto(RsvpMessage) message =
        rsvp_message_to(session->rsvp, RSVP_RESV, &session->id, &senders[0]->previous);
    Flowspec shared = senders[0]->forwarded;

    message.style = senders[0]->forwarded_style;
    for (guint i = 0; i < count; i++) {
        senders[i]->must_send = false;
        shared = flowspec_merge(&shared, &senders[i]->forwarded);
        rsvp_foreign_add(&message.foreign, senders[i]->forwarded_foreign);
        if (message.confirm.length == 0)
            message.confirm = first_waiting(senders[i]);
    }
    if (message.style == RSVP_WILDCARD)
        rsvp_message_add_flow(&message, &(RsvpFlow){.flowspec = shared});
    if (message.style == RSVP_WILDCARD && count < (guint)g_tree_nnodes(session->senders))
        message.scope = g_array_new(FALSE, FALSE, sizeof(IpAddress));
    for (guint i = 0; i < count; i++) {
        senders[i]->asked = shared;
        senders[i]->asked_for = message.confirm;
        if (message.scope)
            g_array_append_val(message.scope, senders[i]->id.address);
        else if (message.style != RSVP_WILDCARD)
            rsvp_message_add_flow(&message, &(RsvpFlow){shared, senders[i]->id});
    }
    rsvp_send(session->rsvp, senders[0]->vif, &message);
}

static void send_with_companions(RsvpSender *sender)
{
    g_autoptr(GPtrArray) companions = companions_of(sender);

    for (guint i = 0; i < companions->len; i += MOST_SHARED)
        send_resv((RsvpSender **)companions->pdata + i, MIN(companions->len - i, MOST_SHARED));
}

static void send_tear(const RsvpSender *sender)
{
    const RsvpSession *session = sender->session;
    g_auto(RsvpMessage) message =
        rsvp_message_to(session->rsvp, RSVP_RESV_TEAR, &session->id, &sender->previous);

    message.style = sender->forwarded_style;
    rsvp_foreign_add(&message.foreign, sender->parting_foreign);
    if (message.style != RSVP_WILDCARD)
        rsvp_message_add_flow(&message, &(RsvpFlow){.filter = sender->id});
    rsvp_send(session->rsvp, sender->vif, &message);
}

/* A wildcard's teardown would end it for every sender, so those that remain ask again after it. */
static void restore_wildcard(const RsvpSender *torn)
{
    FOR_EACH_VALUE (RsvpSender, other, torn->session->senders) {
        if (torn->forwarded_style == RSVP_WILDCARD && share_style(torn, other))
            send_resv(&other, 1);
    }
}

/* A sender on this host has no previous hop to wait for, so nothing is ever on its way there. */
static void set_confirmed(RsvpSender *sender, bool confirmed)
{
    g_assert(g_tree_lookup(sender->session->senders, &sender->id.address) == sender);
    g_assert(!confirmed || sender->vif != VIF_LOCAL || !sender->must_send);
    sender->confirmed = confirmed;
}

/* Returns whether anything is left to ask for. */
static bool take_stock(RsvpSender *sender)
{
    const Flowspec merged = merge(sender);

    if (!flowspec_equal(&merged, &sender->forwarded) ||
        (merged.service && style_of(sender) != sender->forwarded_style)) {
        sender->must_send = true;
        set_confirmed(sender, false);
    }
    sender->must_send |= merge_foreign(sender);
    sender->forwarded = merged;
    if (merged.service)
        sender->forwarded_style = style_of(sender);
    FOR_EACH_VALUE (RsvpRequest, request, merged.service ? sender->requests : NULL)
        sender->must_send |= rsvp_is_unasked(request);
    if (sender->vif == VIF_LOCAL) {
        sender->must_send = false;
        set_confirmed(sender, true);
    }
    if (sender->confirmed)
        confirm_waiting(sender);
    return merged.service && sender->vif != VIF_LOCAL;
}

/* Teardowns go last, so that one style gives way to another without a gap. */
void rsvp_forward_changes(void *context)
{
    RsvpSession *session = context;
    bool asks = false;

    LIST_FOR_EACH (item, &session->changed)
        asks |= take_stock(CONTAINER_OF(item, RsvpSender, in_changed));
    LIST_FOR_EACH (item, &session->changed) {
        RsvpSender *sender = CONTAINER_OF(item, RsvpSender, in_changed);

        if (sender->must_send && sender->forwarded.service)
            send_with_companions(sender);
    }
    LIST_FOR_EACH (item, &session->changed) {
        RsvpSender *sender = CONTAINER_OF(item, RsvpSender, in_changed);

        if (sender->must_send) {
            send_tear(sender);
            restore_wildcard(sender);
        }
        sender->must_send = false;
        g_clear_pointer(&sender->parting_foreign, g_byte_array_unref);
        list_remove(item);
    }
    if (asks && !agent_timer_is_running(&session->refresh_timer))
        agent_timer_start(&session->refresh_timer, rsvp_next_refresh(session->rsvp));
}

void rsvp_mark_changed(RsvpSender *sender)
{
    if (list_is_empty(&sender->in_changed))
        list_append(&sender->session->changed, &sender->in_changed);
    agent_timer_start(&sender->session->change_timer, 0);
}

void rsvp_forward_afresh(RsvpSender *sender)
{
    if (!sender->forwarded.service)
        return;
    sender->must_send = true;
    rsvp_mark_changed(sender);
}

void rsvp_doubt_confirmation(RsvpSender *sender)
{
    set_confirmed(sender, false);
    sender->asked_for = (IpAddress){0};
}

void rsvp_refresh_reservations(void *context)
{
    const RsvpSession *session = context;

    FOR_EACH_VALUE (RsvpSender, sender, session->senders) {
        rsvp_retry_local(sender);
        rsvp_forward_afresh(sender);
    }
}

/* Receiving. */

/* To a MIS, a sender that finds fault with a flowspec has other path state (MIS draft §2.2). */
static bool is_refusal(const Rsvp *rsvp, const RsvpError *error)
{
    if (error->code == RSVP_TRAFFIC_CONTROL_ERROR)
        return error->value == RSVP_BAD_FLOWSPEC && !rsvp->handler->is_server;
    return error->code == RSVP_ADMISSION_FAILURE || error->code == RSVP_POLICY_FAILURE ||
           error->code == RSVP_TRAFFIC_SYSTEM_ERROR;
}

static bool answers(const RsvpFlow *flow, const RsvpSender *sender)
{
    return sender->forwarded.service && flow->flowspec.service == sender->asked.service &&
           flowspec_rate(&flow->flowspec) == flowspec_rate(&sender->asked);
}

/* Those that asked as much as failed. A policy may object to the stricter service alone. */
static bool is_to_blame(const RsvpRequest *request, const RsvpError *error)
{
    const Flowspec own = to_forward(request), *merged = &request->sender->forwarded;

    if (error->code == RSVP_POLICY_FAILURE && merged->service == INTSERV_GUARANTEED)
        return own.service == INTSERV_GUARANTEED;
    return !rate_exceeds(flowspec_rate(merged), flowspec_rate(&own));
}

/* §3.5: the others are asked for again at once, and hear of it if nothing is left in place. */
static void pass_refusal_on(RsvpSender *sender, const RsvpMessage *message, const RsvpFlow *flow)
{
    const Rsvp *rsvp = sender->session->rsvp;
    const RsvpError *error = &message->error;
    g_autoptr(GPtrArray) requests = rsvp_requests(sender);

    for (guint i = 0; i < requests->len; i++) {
        RsvpRequest *request = requests->pdata[i];

        if (answers(flow, sender) && is_to_blame(request, error)) {
            rsvp_tell_error(request, error, &request->wanted, message->foreign);
            request->blockade_end =
                agent_now(rsvp->agent) + BLOCKADE_REFRESHES * rsvp->config.refresh;
        } else if (request->installed.service && !is_blockaded(request)) {
            if (!error->in_place)
                rsvp_tell_error(request, error, &flow->flowspec, message->foreign);
            sender->must_send = true;
        }
    }
}

/* The state is of no use then. At a MIS that ends the sender's QoS VCs (MIS draft §2.2). */
static void pass_fault_on(RsvpSender *sender, const RsvpMessage *message)
{
    g_autoptr(GPtrArray) requests = rsvp_requests(sender);

    for (guint i = 0; i < requests->len; i++) {
        RsvpRequest *request = requests->pdata[i];

        rsvp_tell_error(request, &message->error, &request->wanted, message->foreign);
        if (request->next.vif != VIF_LOCAL)
            rsvp_remove_request(request);
    }
}

/* An error about another flowspec than ours is out of date, unless ours was merged into that. */
static void take_error(RsvpSender *sender, const RsvpMessage *message, const RsvpFlow *flow)
{
    const Rsvp *rsvp = sender->session->rsvp;
    const bool refusal = is_refusal(rsvp, &message->error);
    const bool fell_with_it = refusal && !message->error.in_place && sender->forwarded.service &&
                              flowspec_serves(&flow->flowspec, &sender->asked);

    if (!answers(flow, sender) && !fell_with_it)
        return;
    agent_note(rsvp->agent, "resv_error");
    rsvp_doubt_confirmation(sender);
    if (refusal)
        pass_refusal_on(sender, message, flow);
    else
        pass_fault_on(sender, message);
    rsvp_mark_changed(sender);
}

static bool is_in_scope(const RsvpSender *sender, const GArray *scope)
{
    for (guint i = 0; scope && i < scope->len; i++) {
        if (ip_address_equal(&g_array_index(scope, IpAddress, i), &sender->id.address))
            return true;
    }
    return !scope;
}

static void take_wildcard_error(const Rsvp *rsvp, Vif vif, const RsvpMessage *message,
                                const RsvpFlow *flow)
{
    const RsvpSession *session = rsvp_find_session(rsvp, &message->session);

    FOR_EACH_VALUE (RsvpSender, sender, session ? session->senders : NULL) {
        if (sender->vif == vif && sender->forwarded_style == RSVP_WILDCARD &&
            ip_address_equal(&sender->previous.address, &message->hop.address) &&
            is_in_scope(sender, message->scope))
            take_error(sender, message, flow);
    }
}

void rsvp_on_resv_error(Rsvp *rsvp, Vif vif, const RsvpMessage *message)
{
    for (guint i = 0; message->flows && i < message->flows->len; i++) {
        const RsvpFlow *flow = &g_array_index(message->flows, RsvpFlow, i);

        if (message->style == RSVP_WILDCARD) {
            take_wildcard_error(rsvp, vif, message, flow);
            continue;
        }

        RsvpSender *sender = rsvp_sender_behind(rsvp, vif, message, &flow->filter);

        if (sender)
            take_error(sender, message, flow);
    }
}

static bool is_awaited(const RsvpSender *sender, const IpAddress *receiver)
{
    FOR_EACH_VALUE (RsvpRequest, request, sender->requests) {
        if (ip_address_equal(&request->confirm, receiver))
            return true;
    }
    return ip_address_equal(&sender->asked_for, receiver);
}

/* It goes back hop by hop, the way that its request came. */
void rsvp_on_resv_confirm(Rsvp *rsvp, Vif vif, const RsvpMessage *message)
{
    for (guint i = 0; message->flows && i < message->flows->len; i++) {
        const RsvpFlow *flow = &g_array_index(message->flows, RsvpFlow, i);
        RsvpSender *sender = rsvp_sender_behind(rsvp, vif, message, &flow->filter);

        if (!sender || !is_awaited(sender, &message->confirm) || !answers(flow, sender))
            continue;
        agent_note(rsvp->agent, "resv_confirmed");
        set_confirmed(sender, true);
        rsvp_mark_changed(sender);
    }
}
