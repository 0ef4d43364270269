/* Neither styles (RFC 2205 §1.3) nor services (RFC 2210 §2.2) mix within a session. */
#include "models/rsvp/state.h"
#include "sim/core/tree.h"

/* A next hop may change its own mind. A host's requests never meet those for its own flow. */
static bool can_meet(const RsvpRequest *request, const NextHop *next)
{
    const bool is_local = request->next.vif == VIF_LOCAL;

    if (next->vif == VIF_LOCAL)
        return !is_local && request->sender->vif != VIF_LOCAL;
    if (is_local)
        return request->installed.service && rsvp_leaves_by(request->sender, next->vif);
    return request->next.vif != next->vif ||
           !ip_address_equal(&request->next.address, &next->address);
}

static bool has_other_service(const RsvpRequest *request, IntServ service)
{
    return (request->installed.service && request->installed.service != service) ||
           (!request->refused && request->wanted.service != service);
}

RsvpError rsvp_find_conflict(const RsvpSession *session, const NextHop *next, RsvpStyle style,
                             IntServ service)
{
    const Rsvp *rsvp = session->rsvp;
    const bool mixes = rsvp->handler->mixes_styles && rsvp->handler->mixes_styles(rsvp->context);

    if (mixes && !(session->services & ~(1U << service)))
        return (RsvpError){0};

    const IpAddress own = rsvp_own_address(rsvp, &session->id);

    FOR_EACH_VALUE (RsvpSender, sender, session->senders) {
        FOR_EACH_VALUE (RsvpRequest, request, sender->requests) {
            if (!mixes && request->style != style && can_meet(request, next))
                return (RsvpError){RSVP_CONFLICTING_STYLE, (uint16_t)request->style, .node = own};
            if (has_other_service(request, service) && can_meet(request, next))
                return (RsvpError){RSVP_TRAFFIC_CONTROL_ERROR, RSVP_SERVICE_CONFLICT, .node = own};
        }
    }
    return (RsvpError){0};
}

static bool is_named(const RsvpSender *sender, RsvpStyle style, const RsvpFilter *filter)
{
    return style == RSVP_WILDCARD || (ip_address_equal(&sender->id.address, &filter->address) &&
                                      sender->id.port == filter->port);
}

/* Else two next hops that both make the change would bar each other until that state expired. */
void rsvp_forget_former(const RsvpSession *session, const NextHop *next, RsvpStyle style,
                        const RsvpFlow *flow)
{
    FOR_EACH_VALUE (RsvpSender, sender, session->senders) {
        RsvpRequest *request = rsvp_request_of(sender, next);

        if (request &&
            (request->style != style || (is_named(sender, style, &flow->filter) &&
                                         has_other_service(request, flow->flowspec.service))))
            rsvp_remove_request(request);
    }
}
