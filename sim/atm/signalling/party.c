/* UNI 3.0/3.1 §5.6: adding and dropping the parties of a multipoint call on one link. */
#include "sim/atm/signalling/procedures.h"
#include "sim/core/states.h"

/* Finding a party. */

Party *party_find(const Leg *leg, uint16_t endpoint_reference)
{
    return endpoint_reference == 0
               ? leg->party_zero
               : number_map_get(&leg->other_parties, endpoint_reference).pointer;
}

static void enter_in_leg(Party *party)
{
    if (party->endpoint_reference == 0)
        party->leg->party_zero = party;
    else
        number_map_add(&party->leg->other_parties, party->endpoint_reference)->pointer = party;
}

static void remove_from_leg(const Party *party)
{
    if (party->endpoint_reference == 0)
        party->leg->party_zero = NULL;
    else
        number_map_remove(&party->leg->other_parties, party->endpoint_reference);
}

void party_unref(Party *party)
{
    if (--party->references > 0)
        return;
    remove_from_leg(party);
    if (!node_is_foreign(party->leg->ends[CALLING_END].node))
        pool_give_back(&party->leg->endpoint_references, party->endpoint_reference);
    route_unref(party->destination.route);

    Leg *leg = party->leg;

    slabs_give_back(link_slabs(leg->claim.link), party, sizeof *party);
    leg_unref(leg);
}

static bool is_live(PartyState state)
{
    return state != PARTY_NULL && state != PARTY_DROP_INITIATED;
}

static const StateSet transitions[] = {
    [PARTY_NULL] = ~FROM(PARTY_NULL),
    [PARTY_ADD_INITIATED] = FROM(PARTY_NULL),
    [PARTY_ADD_RECEIVED] = FROM(PARTY_NULL),
    /* A called user's first party becomes active at its CONNECT, and again at CONNECT ACK. */
    [PARTY_ACTIVE] = FROM(PARTY_ADD_INITIATED) | FROM(PARTY_ADD_RECEIVED) | FROM(PARTY_ACTIVE),
    [PARTY_DROP_INITIATED] = FROM(PARTY_ADD_INITIATED) | FROM(PARTY_ACTIVE),
};

/* Entering Null may free the party. */
void party_set_state(PartyEnd *party, PartyState state)
{
    LegEnd *end = party->leg_end;

    ASSERT_TRANSITION(transitions, party->state, state);
    if (party->state == PARTY_NULL) {
        party->party->references++;
        list_append(&end->parties, &party->in_leg);
    }
    end->live_count = end->live_count + is_live(state) - is_live(party->state);
    party->state = state;
    if (party->timer)
        timer_stop(end->node->network->clock, party->timer);
    g_clear_pointer(&party->timer, g_free);
    if (state == PARTY_NULL) {
        list_remove(&party->in_leg);
        party_unref(party->party);
    }
}

static void expire(void *context);

static void await_answer(PartyEnd *party, PartyState state, SimTime timeout)
{
    party_set_state(party, state);
    party->timer = g_new(Timer, 1);
    timer_init(party->timer, expire, party);
    timer_start(party->leg_end->node->network->clock, party->timer, timeout);
}

/* Dropping (§5.6.3). */

/* A party that is still being added is always rejected, so that the cause is known to be its own.
 */
bool party_holds_leg(const PartyEnd *party)
{
    const LegEnd *end = party->leg_end;

    return end->state != CALL_ACTIVE ||
           (end->live_count == 1 && party->state != PARTY_ADD_RECEIVED);
}

void party_drop(PartyEnd *party, Clearing clearing)
{
    /* §5.6.3: the last party goes with the call, by RELEASE. */
    g_assert(!party_holds_leg(party));
    if (party->state == PARTY_ADD_RECEIVED) {
        message_send(party->leg_end, Q2931_ADD_PARTY_REJECT, party->party, clearing);
        party_set_state(party, PARTY_NULL);
    } else {
        message_send(party->leg_end, Q2931_DROP_PARTY, party->party, clearing);
        await_answer(party, PARTY_DROP_INITIATED, T398);
    }
}

static void clear(PartyEnd *party, Clearing clearing)
{
    const LegHandler *handler = party->leg_end->handler;
    void *owner = is_live(party->state) ? party->owner : NULL;

    party_set_state(party, PARTY_NULL);
    if (owner)
        handler->dropped(owner, clearing);
}

static bool is_last(const PartyEnd *party)
{
    return party->leg_end->live_count == is_live(party->state);
}

void party_clear(PartyEnd *party, Clearing clearing)
{
    if (is_last(party))
        leg_give_up(party->leg_end, clearing);
    else
        clear(party, clearing);
}

/* §5.6.3.3: where no other party is left, RELEASE is the answer. */
static void receive_drop(const Received *received)
{
    if (!is_last(received->party))
        message_answer(received, Q2931_DROP_PARTY_ACK, received->flaw);
    party_clear(received->party, received->clearing);
}

static void expire(void *context)
{
    PartyEnd *party = context;

    if (party->state == PARTY_DROP_INITIATED) {
        message_send(party->leg_end, Q2931_DROP_PARTY_ACK, party->party, TIMER_EXPIRY);
        party_set_state(party, PARTY_NULL);
    } else if (party_holds_leg(party)) {
        clear(party, TIMER_EXPIRY);
    } else {
        party_drop(party, TIMER_EXPIRY);
        party->leg_end->handler->dropped(party->owner, TIMER_EXPIRY);
    }
}

/* Adding (§5.6.1 and §5.6.2). */

Party *party_new(Leg *leg, uint16_t endpoint_reference, const Destination *destination)
{
    Party *party = slabs_take(link_slabs(leg->claim.link), sizeof *party);

    *party = (Party){
        .endpoint_reference = endpoint_reference,
        .destination = *destination,
        .leg = leg,
    };
    leg->references++;
    enter_in_leg(party);
    route_ref(destination->route);
    for (End end = CALLING_END; end <= CALLED_END; end++) {
        party->ends[end].party = party;
        party->ends[end].leg_end = &leg->ends[end];
    }
    return party;
}

PartyEnd *party_add(LegEnd *end, const Destination *destination)
{
    /* §5.6.1: only the root's side adds parties. */
    g_assert(leg_end_index(end) == CALLING_END);
    if (end->leg->endpoint_references.used == Q2931_ENDPOINT_REFERENCES)
        return NULL;

    const uint16_t reference = (uint16_t)pool_take(&end->leg->endpoint_references);
    PartyEnd *party = &party_new(end->leg, reference, destination)->ends[CALLING_END];

    await_answer(party, PARTY_ADD_INITIATED, T399);
    message_send(end, Q2931_ADD_PARTY, party->party, NO_CLEARING);
    return party;
}

void party_accept(PartyEnd *party)
{
    party_set_state(party, PARTY_ACTIVE);
    if (party->leg_end->state == CALL_ACTIVE)
        message_send(party->leg_end, Q2931_ADD_PARTY_ACK, party->party, NO_CLEARING);
    else
        leg_accept(party->leg_end, party->party);
}

/* §5.6.5.3: an endpoint reference that names no party. */
static bool receive_in_null(const Received *received)
{
    const Q2931Type type = received->message.type;

    if (type == Q2931_ADD_PARTY) {
        if (leg_end_index(received->end) != CALLED_END)
            return false;
        party_set_state(received->party, PARTY_ADD_RECEIVED);
        received->end->handler->offered(received->party, &received->message);
    } else if (type != Q2931_DROP_PARTY_ACK) {
        message_answer(received, Q2931_DROP_PARTY_ACK, CAUSE_INVALID_ENDPOINT_REFERENCE);
    }
    return true;
}

bool party_receive(const Received *received)
{
    const Q2931Type type = received->message.type;
    PartyEnd *party = received->party;

    /* The answer to our DROP PARTY is in order even after our RELEASE. */
    if (received->end->state != CALL_ACTIVE || !received->end->leg->claim.terms.multipoint)
        return type == Q2931_DROP_PARTY_ACK && received->end->state == CALL_RELEASE_REQUEST;
    if (party_is_null(party))
        return receive_in_null(received);
    if (type == Q2931_ADD_PARTY_ACK && party->state == PARTY_ADD_INITIATED) {
        party_set_state(party, PARTY_ACTIVE);
        party->leg_end->handler->connected(party->owner);
    } else if (type == Q2931_ADD_PARTY_REJECT &&
               (party->state == PARTY_ADD_INITIATED || party->state == PARTY_DROP_INITIATED)) {
        clear(party, received->clearing);
    } else if (type == Q2931_DROP_PARTY) {
        receive_drop(received);
    } else if (type == Q2931_DROP_PARTY_ACK) {
        party_clear(party, received->clearing);
    } else {
        return false;
    }
    return true;
}
