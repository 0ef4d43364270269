/* The ResvErr and ResvConf that come from upstream (RFC 2205 §3.1.8, §3.1.9, §3.5). */
#include "models/rsvp/state.h"
#include "sim/core/tree.h"

/* Whether it is about what was last asked for the sender. */
static bool answers(const RsvpFlow *flow, const RsvpSender *sender)
{
    return sender->forwarded.service && flow->flowspec.service == sender->asked.service &&
           flowspec_rate(&flow->flowspec) == flowspec_rate(&sender->asked);
}

/* A ResvConf has no hop. */
static bool is_behind_wildcard(const RsvpSender *sender, Vif vif, const RsvpMessage *message)
{
    const IpAddress *hop = message->hop.address.length ? &message->hop.address : &message->source;

    return sender->vif == vif && sender->forwarded_style == RSVP_WILDCARD &&
           ip_address_equal(&sender->previous.address, hop) &&
           rsvp_is_in_scope(sender, message->scope);
}

typedef void Take(RsvpSender *sender, const RsvpMessage *message, const RsvpFlow *flow);

static void take_for_senders(const Rsvp *rsvp, Vif vif, const RsvpMessage *message, Take *take)
{
    const RsvpSession *session = rsvp_find_session(rsvp, &message->session);

    for (guint i = 0; message->flows && i < message->flows->len; i++) {
        const RsvpFlow *flow = &g_array_index(message->flows, RsvpFlow, i);

        if (message->style != RSVP_WILDCARD) {
            RsvpSender *sender = rsvp_sender_behind(rsvp, vif, message, &flow->filter);

            if (sender)
                take(sender, message, flow);
            continue;
        }
        FOR_EACH_VALUE (RsvpSender, sender, session ? session->senders : NULL) {
            if (is_behind_wildcard(sender, vif, message))
                take(sender, message, flow);
        }
    }
}

/* ResvErr. */

/* To a MIS, a sender that finds fault with a flowspec has other path state (MIS draft §2.2). */
static bool is_refusal(const Rsvp *rsvp, const RsvpError *error)
{
    if (error->code == RSVP_TRAFFIC_CONTROL_ERROR)
        return error->value == RSVP_BAD_FLOWSPEC && !rsvp->handler->is_server;
    return error->code == RSVP_ADMISSION_FAILURE || error->code == RSVP_POLICY_FAILURE ||
           error->code == RSVP_TRAFFIC_SYSTEM_ERROR;
}

/* Where not even a smaller flowspec was admitted, ours is blockaded too. */
static bool is_ours(const RsvpFlow *flow, const RsvpSender *sender, const RsvpError *error)
{
    return !flow->flowspec.service || answers(flow, sender) ||
           (error->code == RSVP_ADMISSION_FAILURE &&
            flow->flowspec.service == sender->asked.service &&
            flowspec_rate(&flow->flowspec) < flowspec_rate(&sender->asked));
}

/* In a shared style, the RESV may have asked for more than this sender needs. */
static void blockade(RsvpSender *sender, const RsvpFlow *flow, const RsvpError *error)
{
    const Rsvp *rsvp = sender->session->rsvp;
    const bool is_smaller = flow->flowspec.service &&
                            flowspec_rate(&flow->flowspec) < flowspec_rate(&sender->forwarded);

    sender->blockade =
        (RsvpBlockade){is_smaller ? flow->flowspec : sender->forwarded, *error,
                       agent_now(rsvp->agent) + rsvp->config.blockade * rsvp->config.refresh};
}

/* §3.5: the others are asked for again at once, and hear of it if nothing is left in place. */
static void pass_refusal_on(RsvpSender *sender, const RsvpMessage *message, const RsvpFlow *flow)
{
    const RsvpError *error = &message->error;
    const bool blockades = is_ours(flow, sender, error);

    if (blockades)
        blockade(sender, flow, error);
    FOR_EACH_VALUE (RsvpRequest, request, sender->requests) {
        if (blockades && rsvp_is_blockaded(request)) {
            request->has_failed = true;
            rsvp_tell_error(request, error, &request->wanted, message->foreign);
        } else if (request->installed.service && !rsvp_is_blockaded(request)) {
            if (!error->in_place)
                rsvp_tell_error(request, error, &flow->flowspec, message->foreign);
            sender->must_send = true;
        }
    }
}

/* §2.5: the state stays. But at a MIS it ends, with the sender's QoS VCs (MIS draft §2.2). */
static void pass_fault_on(RsvpSender *sender, const RsvpMessage *message)
{
    g_autoptr(GPtrArray) requests = rsvp_requests(sender);

    for (guint i = 0; i < requests->len; i++) {
        RsvpRequest *request = requests->pdata[i];

        rsvp_tell_error(request, &message->error, &request->wanted, message->foreign);
        if (sender->session->rsvp->handler->is_server)
            rsvp_remove_request(request);
    }
}

/* An error about another flowspec than ours is out of date, unless ours was merged into that. */
static void take_error(RsvpSender *sender, const RsvpMessage *message, const RsvpFlow *flow)
{
    const Rsvp *rsvp = sender->session->rsvp;
    const bool fell_with_it =
        !message->error.in_place && flowspec_serves(&flow->flowspec, &sender->asked);

    if (!sender->forwarded.service || (!is_ours(flow, sender, &message->error) && !fell_with_it))
        return;
    agent_note(rsvp->agent, "resv_error");
    rsvp_doubt_confirmation(sender);
    if (is_refusal(rsvp, &message->error))
        pass_refusal_on(sender, message, flow);
    else
        pass_fault_on(sender, message);
    rsvp_mark_changed(sender);
}

void rsvp_on_resv_error(Rsvp *rsvp, Vif vif, const RsvpMessage *message)
{
    take_for_senders(rsvp, vif, message, take_error);
}

/* ResvConf. It goes back hop by hop, the way that its request came. */

/* A wildcard's names no sender, so it counts only for those whose RESV has asked for it. */
static bool is_awaited(const RsvpSender *sender, const RsvpMessage *message)
{
    FOR_EACH_VALUE (RsvpRequest, request,
                    message->style != RSVP_WILDCARD ? sender->requests : NULL) {
        if (ip_address_equal(&request->confirm, &message->confirm))
            return true;
    }
    return ip_address_equal(&sender->asked_for, &message->confirm);
}

/* Once what failed has been granted, its blockade has no more reason. */
static void take_confirmation(RsvpSender *sender, const RsvpMessage *message, const RsvpFlow *flow)
{
    if (!is_awaited(sender, message) || !answers(flow, sender))
        return;
    agent_note(sender->session->rsvp->agent, "resv_confirmed");
    if (!rate_exceeds(flowspec_rate(&sender->blockade.flowspec), flowspec_rate(&sender->forwarded)))
        sender->blockade.end = 0;
    rsvp_set_confirmed(sender, true);
    rsvp_mark_changed(sender);
}

void rsvp_on_resv_confirm(Rsvp *rsvp, Vif vif, const RsvpMessage *message)
{
    take_for_senders(rsvp, vif, message, take_confirmation);
}
