/* Towards the sender: merging requests into RESV and ResvTear (RFC 2205 §2.2, §3.5). */
#include "models/rsvp/state.h"
#include "sim/core/tree.h"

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

bool rsvp_is_confirmable(const RsvpRequest *request)
{
    const RsvpSender *sender = request->sender;

    return !request->pending && (sender->vif == VIF_LOCAL ||
                                 (sender->confirmed && is_within(request, &sender->forwarded)));
}

static bool is_merged(const RsvpRequest *request)
{
    return request->installed.service && !request->is_off_route;
}

/* §3.5. Flowspecs are ordered by their rate. */
bool rsvp_is_blockaded(const RsvpRequest *request)
{
    const RsvpBlockade *blockade = &request->sender->blockade;

    if (blockade->end <= agent_now(request->sender->session->rsvp->agent) ||
        blockade->flowspec.service != request->installed.service)
        return false;

    const Flowspec own = to_forward(request);

    return !rate_exceeds(flowspec_rate(&blockade->flowspec), flowspec_rate(&own));
}

/* One that runs into a blockade hears why at once, as it would if it had been tried. */
static void tell_blockaded(const RsvpSender *sender)
{
    FOR_EACH_VALUE (RsvpRequest, request, sender->requests) {
        if (request->has_failed || !rsvp_is_blockaded(request) ||
            is_within(request, &sender->forwarded))
            continue;
        request->has_failed = true;
        rsvp_tell_error(request, &sender->blockade.error, &request->wanted, NULL);
    }
}

/* §3.5: what failed upstream stays out of the merger; if all did, the least is tried again. */
static Flowspec merge(const RsvpSender *sender)
{
    Flowspec merged = {0}, least = {0};

    FOR_EACH_VALUE (RsvpRequest, request, sender->requests) {
        if (!is_merged(request))
            continue;

        const Flowspec own = to_forward(request);

        if (!rsvp_is_blockaded(request))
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
        if (is_merged(request))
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
           !request->has_failed && !request->error.code;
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
        if (is_merged(request))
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
    return share_style(a, b) && a->forwarded.service == b->forwarded.service &&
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

/* Senders come in the order of their addresses, and several may have one. */
static void add_to_scope(GArray *scope, const IpAddress *address)
{
    if (scope->len == 0 ||
        !ip_address_equal(&g_array_index(scope, IpAddress, scope->len - 1), address))
        g_array_append_vals(scope, address, 1);
}

/* One RESV for all the senders that share a style and a previous hop with this one. */
static void send_resv(RsvpSender *sender)
{
    g_autoptr(GPtrArray) companions = companions_of(sender);
    RsvpSender *const *senders = (RsvpSender **)companions->pdata;
    const guint count = companions->len;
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
            add_to_scope(message.scope, &senders[i]->id.address);
        else if (message.style != RSVP_WILDCARD)
            rsvp_message_add_flow(&message, &(RsvpFlow){shared, senders[i]->id});
    }
    rsvp_send(session->rsvp, senders[0]->vif, &message);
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
    GTree *senders = torn->forwarded_style == RSVP_WILDCARD ? torn->session->senders : NULL;

    FOR_EACH_VALUE (RsvpSender, other, senders)
        other->must_send |= share_style(torn, other);
    FOR_EACH_VALUE (RsvpSender, other, senders) {
        if (other->must_send && share_style(torn, other))
            send_resv(other);
    }
}

/* A sender on this host has no previous hop to wait for, so nothing is ever on its way there. */
void rsvp_set_confirmed(RsvpSender *sender, bool confirmed)
{
    g_assert(g_tree_lookup(sender->session->senders, &sender->id) == sender);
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
        rsvp_set_confirmed(sender, false);
    }
    sender->must_send |= merge_foreign(sender);
    sender->forwarded = merged;
    if (merged.service)
        sender->forwarded_style = style_of(sender);
    tell_blockaded(sender);
    FOR_EACH_VALUE (RsvpRequest, request, merged.service ? sender->requests : NULL)
        sender->must_send |= rsvp_is_unasked(request);
    if (sender->vif == VIF_LOCAL) {
        sender->must_send = false;
        rsvp_set_confirmed(sender, true);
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
            send_resv(sender);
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
    rsvp_set_confirmed(sender, false);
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
