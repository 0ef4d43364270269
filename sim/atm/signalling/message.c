/* Turns what one end of a link has to say into an SDU for the other. */
#include "sim/atm/signalling/procedures.h"

typedef struct {
    SaalSdu sdu;
    Saal *to;
    const Link *blocked; /* PNNI's crankback element */

    /* Held, if not NULL, so that their references are not reused while the message is under way. */
    Leg *leg;
    Party *party;
} Message;

static void process(Job *job)
{
    const Message *message = CONTAINER_OF(job, Message, sdu.job);

    dispatch(message->to, sscop_payload(frame_sdu(message->sdu.frame)), message->blocked);
}

static void dispose(Job *job)
{
    Message *message = CONTAINER_OF(job, Message, sdu.job);

    frame_unref(message->sdu.frame);
    if (message->party)
        party_unref(message->party);
    if (message->leg)
        leg_unref(message->leg);
    slabs_give_back(link_slabs(message->to->link), message, sizeof *message);
}

static Message *message_new(const Link *link, int to_side, Leg *leg, Party *party)
{
    Message *message = slabs_take(link_slabs(link), sizeof *message);

    *message = (Message){
        .sdu = {.job = {.run = process, .dispose = dispose},
                .circuit_number = leg ? leg->claim.circuit->number : 0},
        .to = &link->control->saal[to_side],
        .leg = leg,
        .party = party,
    };
    if (leg)
        leg->references++;
    if (party)
        party->references++;
    return message;
}

SaalSdu *message_wrap(const Saal *saal, Frame *frame)
{
    SaalSdu *sdu = &message_new(saal->link, saal->side, NULL, NULL)->sdu;
    Q2931Message contents;

    q2931_read(sscop_payload(frame_sdu(frame)), &contents);
    sdu->job.sets_up = contents.type == Q2931_SETUP || contents.type == Q2931_ADD_PARTY;
    sdu->frame = frame_ref(frame);
    return sdu;
}

static Q2931Message compose(const LegEnd *from, Q2931Type type, const Party *party, Cause cause)
{
    const LinkClaim *claim = &from->leg->claim;
    const bool from_network = from->node->kind == NODE_SWITCH;

    if (type == Q2931_RESTART)
        return (Q2931Message){type, .label = claim->label, .restart_class = RESTART_INDICATED};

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
    Saal *saal = saal_at(from->leg->claim.link, from->node);

    if (saal->failed)
        return;

    const Q2931Message contents = compose(from, type, party, clearing.cause);
    Message *message = message_new(saal->link, 1 - saal->side, from->leg, party);

    message->blocked = clearing.blocked;
    message->sdu.job.sets_up = type == Q2931_ADD_PARTY || (type == Q2931_SETUP && !from->repeated);
    saal_send(saal, &contents, &message->sdu);
}

/* It takes its references from the octets, since they may name nothing here. */
void message_answer(const Received *received, Q2931Type type, Cause cause)
{
    const Q2931Message *asked = &received->message;
    Saal *saal = received->saal;
    Q2931Message answer = {
        .type = type,
        .call_reference = asked->call_reference,
        .from_called_side = !asked->from_called_side,
        .has_endpoint_reference = asked->has_endpoint_reference && type != Q2931_RELEASE_COMPLETE,
        .endpoint_reference = asked->endpoint_reference,
        .cause = cause,
        .diagnostic = cause == CAUSE_ELEMENT_MISSING || cause == CAUSE_ELEMENT_INVALID
                          ? asked->flawed_element
                          : (uint8_t)asked->type,
        .from_network = saal_node(saal)->kind == NODE_SWITCH,
    };

    if (type == Q2931_STATUS)
        status_describe(received->end, received->party, &answer);
    if (type == Q2931_RESTART_ACK) {
        answer.restart_class = asked->restart_class;
        answer.label = asked->label;
    }
    saal_send(saal, &answer,
              &message_new(saal->link, 1 - saal->side, received->end ? received->end->leg : NULL,
                           received->party ? received->party->party : NULL)
                   ->sdu);
}
