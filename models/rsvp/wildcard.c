/* A next hop's wildcard, which stands as one request for each of its senders (RFC 2205 §3.4). */
#include "models/rsvp/state.h"
#include "sim/core/tree.h"

static RsvpRequest *wildcard_of(const RsvpSender *sender, const NextHop *next)
{
    RsvpRequest *request = rsvp_request_of(sender, next);

    return request && request->style == RSVP_WILDCARD ? request : NULL;
}

/* Its senders. */

bool rsvp_is_in_scope(const RsvpSender *sender, const GArray *scope)
{
    for (guint i = 0; scope && i < scope->len; i++) {
        if (ip_address_equal(&g_array_index(scope, IpAddress, i), &sender->id.address))
            return true;
    }
    return !scope;
}

/* RFC 2209: a SCOPE takes the place of the one before. */
static void leave_scope(RsvpRequest *request)
{
    const Rsvp *rsvp = request->sender->session->rsvp;

    if (rsvp->handler->splits_wildcards &&
        rsvp->handler->splits_wildcards(rsvp->context, request->sender, request->next.vif))
        request->is_for_all = false;
    else
        rsvp_remove_request(request);
}

/* All are recorded before any is judged, since they share one confirmation. */
void rsvp_take_wildcard(const RsvpSession *session, Vif vif, const RsvpMessage *message)
{
    const RsvpFlow *flow = &g_array_index(message->flows, RsvpFlow, 0);
    g_autoptr(GPtrArray) requests = g_ptr_array_new();

    FOR_EACH_VALUE (RsvpSender, sender, session->senders) {
        if (rsvp_is_in_scope(sender, message->scope)) {
            if (rsvp_leaves_by(sender, vif))
                g_ptr_array_add(requests, rsvp_record(sender, vif, message, &flow->flowspec));
            continue;
        }

        RsvpRequest *former = wildcard_of(sender, &(NextHop){vif, message->hop.address});

        if (former)
            leave_scope(former);
    }
    if (requests->len == 0)
        rsvp_reject(session->rsvp, vif, message, flow, (RsvpError){.code = RSVP_NO_SENDER});
    for (guint i = 0; i < requests->len; i++)
        rsvp_admit(requests->pdata[i]);
}

/* RFC 2209, on a PATH: a new sender need not wait for the next RESV. */
void rsvp_inherit_wildcards(RsvpSender *sender)
{
    const RsvpSession *session = sender->session;

    FOR_EACH_VALUE (RsvpSender, other, session->had_wildcard ? session->senders : NULL) {
        FOR_EACH_VALUE (RsvpRequest, request, other != sender ? other->requests : NULL) {
            if (request->is_for_all && request->expires > agent_now(session->rsvp->agent) &&
                !rsvp_request_of(sender, &request->next) &&
                rsvp_leaves_by(sender, request->next.vif))
                rsvp_copy_request(sender, request);
        }
    }
}

/* Its confirmation, which has neither filter nor SCOPE (§3.1.9), and so speaks for every sender. */

/* The sender's request that waits for the same ResvConf, or NULL. */
static RsvpRequest *fellow_of(const RsvpRequest *request, const RsvpSender *sender)
{
    RsvpRequest *other = wildcard_of(sender, &request->next);

    return other && ip_address_equal(&other->confirm, &request->confirm) &&
                   flowspec_rate(&other->wanted) == flowspec_rate(&request->wanted)
               ? other
               : NULL;
}

bool rsvp_is_wildcard_ready(const RsvpRequest *request)
{
    FOR_EACH_VALUE (RsvpSender, sender, request->sender->session->senders) {
        const RsvpRequest *fellow = fellow_of(request, sender);

        if (fellow && fellow != request && !rsvp_is_confirmable(fellow))
            return false;
    }
    return true;
}

void rsvp_end_confirmation(RsvpRequest *request)
{
    const bool is_wildcard = request->style == RSVP_WILDCARD;

    FOR_EACH_VALUE (RsvpSender, sender, is_wildcard ? request->sender->session->senders : NULL) {
        RsvpRequest *fellow = fellow_of(request, sender);

        if (fellow && fellow != request)
            fellow->confirm = (IpAddress){0};
    }
    request->confirm = (IpAddress){0};
}
