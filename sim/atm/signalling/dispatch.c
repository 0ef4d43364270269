/*
 * Finds a message's call and party by its references. What cannot be read, names nothing or does
 * not fit the state gets the answer of UNI 3.1 §5.5.6 and §5.6.5.
 */
#include "sim/atm/signalling/procedures.h"

static bool is_about_party(Q2931Type type)
{
    return type >= Q2931_ADD_PARTY && type <= Q2931_DROP_PARTY_ACK;
}

/* The only party of a point-to-point call goes by 0, which is in no message. */
static void look_up(Received *received)
{
    const Q2931Message *message = &received->message;
    const Saal *saal = received->saal;
    Leg *leg = leg_find(saal->link, message->from_called_side ? saal->side : 1 - saal->side,
                        message->call_reference);

    if (!leg)
        return;
    received->end = leg_end_at(leg, saal);
    if (!message->has_endpoint_reference && message->type != Q2931_SETUP)
        return;

    Party *party = party_find(leg, message->endpoint_reference);

    received->party = party ? &party->ends[leg_end_index(received->end)] : NULL;
}

/* §5.5.6.7: a message that clears still does, though its cause cannot be read. */
static bool clears_without_cause(const Received *received)
{
    const Q2931Type type = received->message.type;

    return type == Q2931_RELEASE || ((type == Q2931_DROP_PARTY || type == Q2931_ADD_PARTY_REJECT) &&
                                     received->message.has_endpoint_reference);
}

static void refuse_flawed(const Received *received)
{
    const Q2931Message *message = &received->message;
    const bool is_new_party = message->type == Q2931_ADD_PARTY && message->has_endpoint_reference &&
                              party_is_null(received->party);

    message_answer(received, is_new_party ? Q2931_ADD_PARTY_REJECT : Q2931_STATUS, received->flaw);
}

/* §5.5.6.3.2. */
static void receive_in_null(const Received *received)
{
    const Q2931Message *message = &received->message;

    if (message->type == Q2931_STATUS) {
        if (message->call_state != Q2931_STATE_NULL)
            message_answer(received, Q2931_RELEASE_COMPLETE, CAUSE_WRONG_STATE);
    } else if (message->type != Q2931_RELEASE_COMPLETE) {
        message_answer(received, Q2931_RELEASE_COMPLETE, CAUSE_INVALID_CALL_REFERENCE);
    }
}

/* A SETUP whose reference is in use, or is flagged as ours, is ignored. */
static void receive_setup(const Received *received)
{
    if (received->message.from_called_side ||
        (received->end && received->end->state != CALL_UNANNOUNCED))
        return;
    if (received->flaw != CAUSE_NONE)
        message_answer(received, Q2931_RELEASE_COMPLETE, received->flaw);
    else if (received->party)
        leg_receive(received);
}

static void receive(const Received *received)
{
    const Q2931Type type = received->message.type;

    if (type == Q2931_SETUP)
        receive_setup(received);
    else if (type == Q2931_STATUS_ENQUIRY)
        message_answer(received, Q2931_STATUS, CAUSE_STATUS_ENQUIRY);
    else if (call_is_null(received->end))
        receive_in_null(received);
    else if (received->flaw != CAUSE_NONE && !clears_without_cause(received))
        refuse_flawed(received);
    else if (type == Q2931_STATUS)
        status_receive(received);
    else if (!(is_about_party(type) ? party_receive(received) : leg_receive(received)))
        message_answer(received, Q2931_STATUS, CAUSE_WRONG_STATE);
}

/* The call and the party may end under the message, and must outlast it. */
static void receive_holding(const Received *received)
{
    Leg *leg = received->end ? received->end->leg : NULL;
    Party *party = received->party ? received->party->party : NULL;

    if (leg)
        leg->references++;
    if (party)
        party->references++;
    receive(received);
    if (party)
        party_unref(party);
    if (leg)
        leg_unref(leg);
}

/* A simulated caller has made the leg or party already. */
static bool offers_something_new(const Received *received)
{
    const Q2931Message *message = &received->message;

    if (received->flaw != CAUSE_NONE || message->from_called_side)
        return false;
    if (message->type == Q2931_SETUP)
        return !received->end;
    return message->type == Q2931_ADD_PARTY && !received->party && received->end &&
           received->end->state == CALL_ACTIVE && received->end->leg->claim.terms.multipoint;
}

/* §5.5.6.7.1: the causes that stand for one that is missing. */
static Cause cause_of(const Q2931Message *message)
{
    if (message->cause != CAUSE_NONE)
        return message->cause;
    return message->type == Q2931_RELEASE_COMPLETE ? CAUSE_PROTOCOL_ERROR
                                                   : CAUSE_NORMAL_UNSPECIFIED;
}

void dispatch(Saal *saal, Octets octets, const Link *blocked)
{
    Received received = {.saal = saal};

    received.flaw = q2931_read(octets, &received.message);
    received.clearing = (Clearing){cause_of(&received.message), blocked};
    if (saal->failed || received.flaw == CAUSE_PROTOCOL_ERROR)
        return;
    if (received.message.call_reference == Q2931_GLOBAL_CALL_REFERENCE) {
        restart_receive(&received);
        return;
    }
    look_up(&received);
    if (offers_something_new(&received)) {
        const Cause refusal = foreign_admit(&received);

        if (refusal != CAUSE_NONE) {
            message_answer(&received, Q2931_RELEASE_COMPLETE, refusal);
            return;
        }
        look_up(&received);
    }
    receive_holding(&received);
}
