/* UNI 3.0/3.1 §5.6: adding and dropping the parties of a multipoint call on one link. */
#include "sim/atm/signalling/procedures.h"

void party_unref(Party *party)
{
    if (--party->references > 0)
        return;
    pool_give_back(&party->leg->endpoint_references, party->endpoint_reference);
    route_unref(party->destination.route);
    leg_unref(party->leg);
    g_free(party);
}

static bool is_live(PartyState state)
{
    return state != PARTY_NULL && state != PARTY_DROP_INITIATED;
}

/* Entering Null may free the party. */
void party_set_state(PartyEnd *party, PartyState state)
{
    LegEnd *end = party->leg_end;

    if (party->state == PARTY_NULL) {
        party->party->references++;
        list_append(&end->parties, &party->in_leg);
    }
    end->live_count = end->live_count + is_live(state) - is_live(party->state);
    party->state = state;
    timer_stop(end->node->network->clock, &party->timer);
    if (state == PARTY_NULL) {
        list_remove(&party->in_leg);
        party_unref(party->party);
    }
}

static void await_answer(PartyEnd *party, PartyState state, SimTime timeout)
{
    party_set_state(party, state);
    timer_start(party->leg_end->node->network->clock, &party->timer, timeout);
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

Party *party_new(Leg *leg, const Destination *destination)
{
    Party *party = g_new(Party, 1);

    *party = (Party){
        .endpoint_reference = (uint16_t)pool_take(&leg->endpoint_references),
        .destination = *destination,
        .leg = leg,
    };
    leg->references++;
    route_ref(destination->route);
    for (End end = CALLING_END; end <= CALLED_END; end++) {
        party->ends[end].party = party;
        party->ends[end].leg_end = &leg->ends[end];
        timer_init(&party->ends[end].timer, expire, &party->ends[end]);
    }
    return party;
}

PartyEnd *party_add(LegEnd *end, const Destination *destination)
{
    if (end->leg->endpoint_references.used == Q2931_ENDPOINT_REFERENCES)
        return NULL;

    PartyEnd *party = &party_new(end->leg, destination)->ends[CALLING_END];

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

/* What does not fit the state has crossed a message that ends the party, and is ignored. */
void party_receive(PartyEnd *party, const Q2931Message *message, Clearing clearing)
{
    const LegHandler *handler = party->leg_end->handler;

    if (message->type == Q2931_ADD_PARTY) {
        party_set_state(party, PARTY_ADD_RECEIVED);
        handler->offered(party, message);
    } else if (message->type == Q2931_ADD_PARTY_ACK) {
        if (party->state != PARTY_ADD_INITIATED)
            return;
        party_set_state(party, PARTY_ACTIVE);
        handler->connected(party->owner);
    } else if (party->state != PARTY_NULL) {
        if (message->type == Q2931_DROP_PARTY)
            message_send(party->leg_end, Q2931_DROP_PARTY_ACK, party->party, NO_CLEARING);
        clear(party, clearing);
    }
}
