/* UNI 3.1 §5.5.6.11 and §5.5.6.12, and §5.6.5 for parties: STATUS ENQUIRY and STATUS. */
#include "sim/atm/signalling/procedures.h"

/* §5.2.1: the network names each state for what its user has done. */
static const struct {
    Q2931State user, network;
} call_states[CALL_STATE_COUNT] = {
    [CALL_INITIATED] = {Q2931_STATE_INITIATED, Q2931_STATE_PRESENT},
    [CALL_OUTGOING_PROCEEDING] = {Q2931_STATE_OUTGOING, Q2931_STATE_INCOMING},
    [CALL_PRESENT] = {Q2931_STATE_PRESENT, Q2931_STATE_INITIATED},
    [CALL_INCOMING_PROCEEDING] = {Q2931_STATE_INCOMING, Q2931_STATE_OUTGOING},
    [CALL_CONNECT_REQUEST] = {Q2931_STATE_CONNECT_REQUEST, Q2931_STATE_CONNECT_REQUEST},
    [CALL_ACTIVE] = {Q2931_STATE_ACTIVE, Q2931_STATE_ACTIVE},
    [CALL_RELEASE_REQUEST] = {Q2931_STATE_RELEASE_REQUEST, Q2931_STATE_RELEASE_INDICATION},
};

static const Q2931State party_states[] = {
    [PARTY_NULL] = Q2931_STATE_NULL,
    [PARTY_ADD_INITIATED] = Q2931_STATE_INITIATED,
    [PARTY_ADD_RECEIVED] = Q2931_STATE_PRESENT,
    [PARTY_ACTIVE] = Q2931_STATE_ACTIVE,
    [PARTY_DROP_INITIATED] = Q2931_STATE_RELEASE_REQUEST,
};

void status_describe(const LegEnd *end, const PartyEnd *party, Q2931Message *status)
{
    const CallState state = end ? end->state : CALL_NULL;

    status->call_state =
        status->from_network ? call_states[state].network : call_states[state].user;
    status->party_state = party_states[party ? party->state : PARTY_NULL];
}

/* Asking. In the active state, an end's timer is T322. */

static void enquire(LegEnd *end)
{
    bool has_asked = false;

    end->repeated = false;
    timer_start(end->node->network->clock, &end->timer, T322);
    LIST_FOR_EACH (item, &end->parties) {
        const PartyEnd *party = CONTAINER_OF(item, PartyEnd, in_leg);

        /* An ADD PARTY that was lost would else end in cause 102, which RFC 2022 does not retry. */
        if (party->state == PARTY_ACTIVE || party->state == PARTY_ADD_INITIATED) {
            message_send(end, Q2931_STATUS_ENQUIRY, party->party, NO_CLEARING);
            has_asked = true;
        }
    }
    if (!has_asked)
        message_send(end, Q2931_STATUS_ENQUIRY, NULL, NO_CLEARING);
}

/* A call in any other state has a timer running, which makes up for a lost message. */
void status_enquire_all(const Saal *saal)
{
    LIST_FOR_EACH (item, &saal->link->control->legs) {
        LegEnd *end = leg_end_at(CONTAINER_OF(item, Leg, in_link), saal);

        if (end->state == CALL_ACTIVE)
            enquire(end);
    }
}

/* While SSCOP is released no answer can come, and T309 decides. */
void status_enquiry_expired(LegEnd *end)
{
    if (saal_at(end->leg->claim.link, end->node)->released)
        return;
    if (end->repeated) {
        leg_give_up(end, TEMPORARY_FAILURE);
        return;
    }
    end->repeated = true;
    timer_start(end->node->network->clock, &end->timer, T322);
    message_send(end, Q2931_STATUS_ENQUIRY, NULL, NO_CLEARING);
}

/* Hearing. */

static void compare_party(const Received *received)
{
    const bool peer_is_null = received->message.party_state == Q2931_STATE_NULL;

    if (peer_is_null && !party_is_null(received->party))
        party_clear(received->party, TEMPORARY_FAILURE);
    else if (!peer_is_null && party_is_null(received->party))
        message_answer(received, Q2931_DROP_PARTY_ACK, CAUSE_WRONG_STATE);
}

/* Unknown to us it is clearing, so its RELEASE was lost; or it still waits for our CONNECT. */
static bool is_out_of_step(const LegEnd *end, const Q2931Message *status)
{
    const Q2931State peer = status->call_state;

    if (peer == Q2931_STATE_RELEASE_REQUEST || peer == Q2931_STATE_RELEASE_INDICATION)
        return true;
    return end->state == CALL_ACTIVE && status->cause == CAUSE_STATUS_ENQUIRY &&
           peer != Q2931_STATE_ACTIVE && peer != Q2931_STATE_CONNECT_REQUEST;
}

void status_receive(const Received *received)
{
    const Q2931Message *status = &received->message;
    LegEnd *end = received->end;

    if (end->state == CALL_ACTIVE && status->cause == CAUSE_STATUS_ENQUIRY)
        timer_stop(end->node->network->clock, &end->timer);
    if (status->call_state == Q2931_STATE_NULL)
        leg_clear(end, TEMPORARY_FAILURE);
    else if (end->state == CALL_RELEASE_REQUEST)
        return;
    else if (is_out_of_step(end, status))
        leg_give_up(end, (Clearing){CAUSE_WRONG_STATE, NULL});
    else if (end->state == CALL_ACTIVE && status->has_party_state &&
             end->leg->claim.terms.multipoint)
        compare_party(received);
}
