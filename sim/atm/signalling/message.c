/* Turns what one end of a leg has to say into octets, and hands them to the other end. */
#include "sim/atm/signalling/procedures.h"
#include "sim/atm/signalling/saal.h"

typedef struct {
    Parcel parcel;
    LegEnd *to;          /* what its call reference names */
    Party *party;        /* what its endpoint reference names, or NULL */
    const Link *blocked; /* PNNI's crankback element */
} Message;

static void process(Job *job)
{
    const Message *message = CONTAINER_OF(job, Message, parcel.job);
    Q2931Message contents;

    if (!q2931_decode(sscop_payload(frame_sdu(message->parcel.frame)), &contents))
        g_assert_not_reached();

    const Clearing clearing = {contents.cause, message->blocked};

    if (contents.type < Q2931_ADD_PARTY)
        leg_receive(message->to, message->party, &contents, clearing);
    else if (message->to->state == CALL_ACTIVE)
        party_receive(&message->party->ends[leg_end_index(message->to)], &contents, clearing);
}

static void dispose(Job *job)
{
    Message *message = CONTAINER_OF(job, Message, parcel.job);

    frame_unref(message->parcel.frame);
    if (message->party)
        party_unref(message->party);
    leg_unref(message->to->leg);
    g_free(message);
}

static Q2931Message compose(const LegEnd *from, Q2931Type type, const Party *party, Cause cause)
{
    const Claim *claim = &from->leg->claim;
    const bool from_network = from->node->kind == NODE_SWITCH;
    Q2931Message contents = {
        .type = type,
        .call_reference = claim->call_reference,
        .from_called_side = leg_end_index(from) == CALLED_END,
        .cause = cause_on_link(claim->link, cause),
        .from_network = from_network,
        .terms = claim->terms,
    };

    /* RFC 1755 §4: the network names the label, in its SETUP or in its first answer to one. */
    if (from_network && (type == Q2931_SETUP || type == Q2931_CALL_PROCEEDING))
        contents.label = claim->label;
    if (party) {
        contents.has_endpoint_reference = claim->terms.multipoint;
        contents.endpoint_reference = party->endpoint_reference;
        contents.called = party->destination.called;
    }
    return contents;
}

void message_send(LegEnd *from, Q2931Type type, Party *party, Clearing clearing)
{
    Leg *leg = from->leg;

    if (leg->claim.link->control->failed)
        return;

    const Q2931Message contents = compose(from, type, party, clearing.cause);
    const bool sets_up = type == Q2931_ADD_PARTY || (type == Q2931_SETUP && !from->repeated);
    Message *message = g_new(Message, 1);

    *message = (Message){
        .parcel = {.job = {.run = process, .dispose = dispose, .sets_up = sets_up},
                   .circuit_number = leg->claim.circuit->number},
        .to = &leg->ends[1 - leg_end_index(from)],
        .party = party,
        .blocked = clearing.blocked,
    };
    leg->references++;
    if (party)
        party->references++;
    saal_send(leg->claim.link, from->node, &contents, &message->parcel);
}
