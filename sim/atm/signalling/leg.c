/* UNI 3.0/3.1 §5.5: setting up and clearing a call on one link. */
#include "sim/atm/signalling/procedures.h"
#include "sim/core/states.h"

/* Finding a leg. Each side numbers the calls that it makes (§5.4.3). */

static NumberMap *map_of(const LinkClaim *claim)
{
    return &claim->link->control->by_reference[claim->side];
}

Leg *leg_find(const Link *link, int calling_side, uint32_t call_reference)
{
    return number_map_get(&link->control->by_reference[calling_side], call_reference).pointer;
}

void leg_unref(Leg *leg)
{
    if (--leg->references > 0)
        return;
    number_map_remove(map_of(&leg->claim), leg->claim.call_reference);
    link_network(leg->claim.link)->signalling->leg_count--;
    list_remove(&leg->in_link);
    admission_give_back(&leg->claim);
    slabs_give_back(link_slabs(leg->claim.link), leg, sizeof *leg);
}

/* The timer that runs in a state; 0 if none does. */
static const SimTime timeouts[CALL_STATE_COUNT] = {
    [CALL_INITIATED] = T303,       [CALL_OUTGOING_PROCEEDING] = T310, [CALL_CONNECT_REQUEST] = T313,
    [CALL_RELEASE_REQUEST] = T308, [CALL_RESTART_REQUEST] = T316,
};

/* A state follows itself when its timer has expired once, and the message is sent again. */
static const StateSet transitions[] = {
    [CALL_NULL] = ~FROM(CALL_NULL),
    [CALL_INITIATED] = FROM(CALL_UNANNOUNCED) | FROM(CALL_INITIATED),
    [CALL_OUTGOING_PROCEEDING] = FROM(CALL_INITIATED),
    [CALL_PRESENT] = FROM(CALL_UNANNOUNCED),
    [CALL_INCOMING_PROCEEDING] = FROM(CALL_PRESENT),
    [CALL_CONNECT_REQUEST] = FROM(CALL_PRESENT) | FROM(CALL_INCOMING_PROCEEDING),
    [CALL_ACTIVE] = FROM(CALL_INITIATED) | FROM(CALL_OUTGOING_PROCEEDING) | FROM(CALL_PRESENT) |
                    FROM(CALL_INCOMING_PROCEEDING) | FROM(CALL_CONNECT_REQUEST),
    [CALL_RELEASE_REQUEST] = FROM(CALL_INITIATED) | FROM(CALL_OUTGOING_PROCEEDING) |
                             FROM(CALL_INCOMING_PROCEEDING) | FROM(CALL_CONNECT_REQUEST) |
                             FROM(CALL_ACTIVE) | FROM(CALL_RELEASE_REQUEST),
    [CALL_RESTART_REQUEST] = FROM(CALL_RELEASE_REQUEST) | FROM(CALL_RESTART_REQUEST),
};

/* No end leaves Null, and entering it may free the leg. */
static void set_state(LegEnd *end, CallState state)
{
    Network *network = end->node->network;
    const int opened = (state == CALL_ACTIVE) - (end->state == CALL_ACTIVE);

    ASSERT_TRANSITION(transitions, end->state, state);
    g_assert(state != CALL_CONNECT_REQUEST || end->node->kind == NODE_HOST);
    g_assert(state != CALL_NULL || (list_is_empty(&end->parties) && end->live_count == 0));
    end->leg->references += end->state == CALL_UNANNOUNCED;
    end->repeated = end->state == state;
    end->state = state;
    if (timeouts[state] > 0)
        timer_start(network->clock, &end->timer, timeouts[state]);
    else
        timer_stop(network->clock, &end->timer);
    if (opened != 0 && end->node->kind == NODE_HOST)
        NETWORK_NOTIFY(network, circuit_at_host, end->leg->claim.circuit, end->node, opened);
    if (state == CALL_RELEASE_REQUEST || state == CALL_NULL)
        admission_end_contract(&end->leg->claim, end->node);
    if (state == CALL_NULL)
        leg_unref(end->leg);
}

/* Clearing (§5.5.4). */

/* Ends the parties, and returns the owner that the end had. */
static void *disown(LegEnd *end)
{
    LIST_FOR_EACH (item, &end->parties)
        party_set_state(CONTAINER_OF(item, PartyEnd, in_leg), PARTY_NULL);
    return g_steal_pointer(&end->owner);
}

void leg_release(LegEnd *end, Clearing clearing)
{
    const bool is_first_answer = end->state == CALL_PRESENT;

    disown(end);
    end->cause = clearing.cause;
    message_send(end, is_first_answer ? Q2931_RELEASE_COMPLETE : Q2931_RELEASE, NULL, clearing);
    set_state(end, is_first_answer ? CALL_NULL : CALL_RELEASE_REQUEST);
}

void leg_give_up(LegEnd *end, Clearing clearing)
{
    void *owner = end->owner;

    leg_release(end, clearing);
    end->handler->cleared(owner, clearing, LEG_REFUSED);
}

/* The leg is held meanwhile, so that the owner can still read it. */
static void clear(LegEnd *end, Clearing clearing, LegFate fate)
{
    Leg *leg = end->leg;

    leg->references++;

    void *owner = disown(end);

    set_state(end, CALL_NULL);
    if (owner)
        end->handler->cleared(owner, clearing, fate);
    leg_unref(leg);
}

void leg_clear(LegEnd *end, Clearing clearing)
{
    clear(end, clearing, end->state == CALL_ACTIVE ? LEG_RELEASED_WHILE_ACTIVE : LEG_REFUSED);
}

/* §5.5.4.5: when two RELEASEs cross, each stands for the other's RELEASE COMPLETE. */
static void receive_release(const Received *received)
{
    if (received->message.type == Q2931_RELEASE && received->end->state != CALL_RELEASE_REQUEST)
        message_answer(received, Q2931_RELEASE_COMPLETE, received->flaw);
    leg_clear(received->end, received->clearing);
}

/* §5.5.6.10: a link that fails clears its calls with cause 27. A NULL `node` is both ends. */
static void abort_ends(const Link *link, const Node *node, unsigned spared_states)
{
    List *legs = &link->control->legs;

    for (List *item = legs->next; item != legs;) {
        Leg *leg = CONTAINER_OF(item, Leg, in_link);

        leg->references++;
        for (End index = CALLING_END; index <= CALLED_END; index++) {
            LegEnd *end = &leg->ends[index];

            if ((!node || end->node == node) && !(spared_states & 1U << end->state))
                clear(end, (Clearing){CAUSE_DESTINATION_OUT_OF_ORDER, NULL}, LEG_LINK_FAILED);
        }
        item = item->next;
        leg_unref(leg);
    }
}

void legs_abort(Link *link)
{
    abort_ends(link, NULL, 1U << CALL_NULL);
}

void legs_abort_at(const Saal *saal)
{
    abort_ends(saal->link, saal_node(saal), 1U << CALL_NULL | 1U << CALL_UNANNOUNCED);
}

void legs_abort_unless_active(const Saal *saal)
{
    abort_ends(saal->link, saal_node(saal),
               1U << CALL_NULL | 1U << CALL_UNANNOUNCED | 1U << CALL_ACTIVE);
}

uint64_t signalling_label_count(const Network *network)
{
    return network->signalling->leg_count;
}

bool signalling_find_label(const Link *link, uint64_t circuit_number, Label *label)
{
    const List *legs = &link->control->legs;

    for (const List *item = legs->previous; item != legs; item = item->previous) {
        const LinkClaim *claim = &CONTAINER_OF(item, Leg, in_link)->claim;

        if (claim->circuit->number == circuit_number) {
            *label = claim->label;
            return true;
        }
    }
    return false;
}

/* Timers. */

static Party *first_party(const LegEnd *end)
{
    g_assert(!list_is_empty(&end->parties));
    return CONTAINER_OF(end->parties.next, PartyEnd, in_leg)->party;
}

static void send_restart(LegEnd *end)
{
    set_state(end, CALL_RESTART_REQUEST);
    message_send(end, Q2931_RESTART, NULL, NO_CLEARING);
}

/* §5.5.2.5.4: a peer that has not answered two SETUPs is told nothing more. */
static void t303_expired(LegEnd *end)
{
    if (end->repeated) {
        leg_clear(end, (Clearing){CAUSE_NO_USER_RESPONDING, NULL});
        return;
    }
    set_state(end, CALL_INITIATED);
    message_send(end, Q2931_SETUP, first_party(end), NO_CLEARING);
}

static void expire(void *context)
{
    LegEnd *end = context;

    switch (end->state) {
    case CALL_INITIATED:
        t303_expired(end);
        break;
    case CALL_ACTIVE:
        status_enquiry_expired(end);
        break;
    case CALL_RELEASE_REQUEST:
        if (end->repeated)
            send_restart(end);
        else
            leg_release(end, (Clearing){end->cause, NULL});
        break;
    case CALL_RESTART_REQUEST:
        if (end->repeated)
            set_state(end, CALL_NULL);
        else
            send_restart(end);
        break;
    default:
        leg_give_up(end, TIMER_EXPIRY);
    }
}

/* Setting up (§5.5.1 and §5.5.2). */

Leg *leg_new(const LinkClaim *claim)
{
    Leg *leg = slabs_take(link_slabs(claim->link), sizeof *leg);

    *leg =
        (Leg){.claim = *claim, .ends = {{.state = CALL_UNANNOUNCED}, {.state = CALL_UNANNOUNCED}}};
    admission_take(&leg->claim);
    number_map_add(map_of(claim), leg->claim.call_reference)->pointer = leg;
    link_network(claim->link)->signalling->leg_count++;
    list_append(&claim->link->control->legs, &leg->in_link);
    for (End index = CALLING_END; index <= CALLED_END; index++) {
        LegEnd *end = &leg->ends[index];

        end->leg = leg;
        end->node = claim->link->ends[index == CALLING_END ? claim->side : 1 - claim->side];
        end->handler = end->node->control->answerer;
        list_init(&end->parties);
        timer_init(&end->timer, expire, end);
    }
    return leg;
}

PartyEnd *leg_open(const LinkClaim *claim, const Destination *destination,
                   const LegHandler *handler, void *owner)
{
    LegEnd *end = &leg_new(claim)->ends[CALLING_END];
    Party *first =
        party_new(end->leg, (uint16_t)pool_take(&end->leg->endpoint_references), destination);

    end->handler = handler;
    end->owner = owner;
    set_state(end, CALL_INITIATED);
    party_set_state(&first->ends[CALLING_END], PARTY_ADD_INITIATED);
    message_send(end, Q2931_SETUP, first, NO_CLEARING);
    return &first->ends[CALLING_END];
}

/* RFC 1755 Appendix A.2: who can answer at once, as a host does, needs no CALL PROCEEDING. */
static void receive_setup(LegEnd *end, Party *first, const Q2931Message *message)
{
    set_state(end, CALL_PRESENT);
    party_set_state(&first->ends[CALLED_END], PARTY_ADD_RECEIVED);
    end->handler->offered(&first->ends[CALLED_END], message);
    if (end->state != CALL_PRESENT)
        return;
    set_state(end, CALL_INCOMING_PROCEEDING);
    message_send(end, Q2931_CALL_PROCEEDING, first, NO_CLEARING);
}

/* The network's side is active once it has sent CONNECT; a user waits for CONNECT ACK. */
void leg_accept(LegEnd *end, Party *first)
{
    set_state(end, end->node->kind == NODE_HOST ? CALL_CONNECT_REQUEST : CALL_ACTIVE);
    message_send(end, Q2931_CONNECT, first, NO_CLEARING);
}

static void become_active(LegEnd *end)
{
    PartyEnd *first = &first_party(end)->ends[leg_end_index(end)];

    set_state(end, CALL_ACTIVE);
    party_set_state(first, PARTY_ACTIVE);
    end->handler->connected(first->owner);
}

bool leg_receive(const Received *received)
{
    LegEnd *end = received->end;
    const Q2931Type type = received->message.type;
    const CallState state = end->state;

    if (type == Q2931_SETUP && state == CALL_UNANNOUNCED) {
        receive_setup(end, received->party->party, &received->message);
    } else if (type == Q2931_CALL_PROCEEDING && state == CALL_INITIATED) {
        set_state(end, CALL_OUTGOING_PROCEEDING);
    } else if (type == Q2931_CONNECT &&
               (state == CALL_INITIATED || state == CALL_OUTGOING_PROCEEDING)) {
        message_send(end, Q2931_CONNECT_ACK, NULL, NO_CLEARING);
        become_active(end);
    } else if (type == Q2931_CONNECT_ACK && state == CALL_CONNECT_REQUEST) {
        become_active(end);
    } else if (type == Q2931_RELEASE || type == Q2931_RELEASE_COMPLETE) {
        receive_release(received);
    } else {
        /* §5.5.1.7: the network has been active since its CONNECT. */
        return type == Q2931_CONNECT_ACK && state == CALL_ACTIVE;
    }
    return true;
}
