/* A host whose signalling is done outside the simulator. Its ends of legs and parties stay Null. */
#include "sim/atm/cells.h"
#include "sim/atm/signalling/procedures.h"
#include "sim/atm/signalling/sscop.h"
#include "sim/atm/uni.h"

void signalling_make_foreign(Node *host, FrameSink *sink, void *context)
{
    Link *link = access_link(host);
    Saal *saal = saal_at(link, host);

    g_assert(host->kind == NODE_HOST && saal->sscop && list_is_empty(&link->control->legs));
    host->control->is_foreign = true;
    sscop_stop(saal->sscop);
    cells_bind(link->ports[1 - saal->side], LABEL_SIGNALLING, sink, context);
}

void signalling_from_foreign(const Node *host, Octets pdu)
{
    const Link *link = access_link(host);
    g_autoptr(Frame) frame = frame_new(pdu, (Octets){0});

    frame->sender = host;
    cells_send(link->ports[link_side(link, host)], LABEL_SIGNALLING, frame);
}

Cause foreign_admit(const Received *received)
{
    const Q2931Message *offer = &received->message;
    const Destination destination = {.called = offer->called};
    Link *link = received->saal->link;

    if (received->end) {
        party_new(received->end->leg, offer->endpoint_reference, &destination);
        return CAUSE_NONE;
    }

    const int side = 1 - received->saal->side;
    Circuit *circuit =
        circuit_new(link->ends[side], offer->terms.multipoint, VC_DATA, &offer->terms.traffic);
    const LinkClaim claim = {link, circuit, offer->terms, side,
                             .call_reference = offer->call_reference};
    const Cause refusal = admission_judge(&claim);

    if (refusal == CAUSE_NONE)
        party_new(leg_new(&claim), offer->endpoint_reference, &destination);
    circuit_unref(circuit);
    return refusal;
}
