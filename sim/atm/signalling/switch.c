/*
 * A switch relays each party from the leg on which it arrives to the next link of its route. The
 * caller's switch also chooses that route, and another if a link on it refuses (crankback).
 */
#include "sim/atm/signalling/switch.h"

#include "sim/atm/routing.h"
#include "sim/atm/signalling/directory.h"
#include "sim/atm/signalling/junction.h"

enum { MAX_CRANKBACKS = 16 };

typedef struct {
    Junction junction;
    LegEnd *end; /* of the trunk */
    List relays;
    bool is_source;
    RouteTree tree;
} SwitchedCall;

typedef struct {
    Transit transit;
    SwitchedCall *call;
    PartyEnd *party; /* on the trunk */
    List in_call;
    struct Wait *wait; /* NULL until it has had to */
} Relay;

/* What holds a party up. Most never wait, and a large VC has a relay for each at every switch. */
typedef struct Wait {
    Relay *relay;
    Timer delay; /* `setup_delay` */

    /* At the caller's switch. */
    Job rerouting;
    GPtrArray *blocked; /* the links that have refused it */
    Cause refusal;      /* by the last of them */
} Wait;

static Wait *wait_of(Relay *relay);

static Relay *relay_of(Transit *transit)
{
    return CONTAINER_OF(transit, Relay, transit);
}

static Processor *processor_of(const SwitchedCall *call)
{
    return &call->junction.node->control->processor;
}

static Slabs *slabs_of(const SwitchedCall *call)
{
    return &call->junction.node->network->signalling->slabs;
}

/* The tree. A point-to-point call needs none. */

static bool keeps_tree(const SwitchedCall *call)
{
    return call->is_source && call->junction.terms.multipoint;
}

static void reroute_all(const SwitchedCall *call, List *woken)
{
    LIST_FOR_EACH (item, woken) {
        list_remove(item);
        processor_submit(processor_of(call), QUEUE_MESSAGES, CONTAINER_OF(item, Job, in_queue));
    }
}

static void give_up_route(Relay *relay)
{
    const Route *route = g_steal_pointer(&relay->transit.destination.route);
    List woken;

    list_init(&woken);
    if (route && keeps_tree(relay->call))
        route_tree_remove(&relay->call->tree, route, relay->transit.connected, &woken);
    else if (route && relay->call->is_source)
        route_count_call(route, relay->call->tree.source, -1);
    route_unref(route);
    reroute_all(relay->call, &woken);
}

/* Ending. */

static void wait_free(Wait *wait)
{
    const SwitchedCall *call = wait->relay->call;
    Network *network = call->junction.node->network;

    network->signalling->delayed_parties -= timer_is_running(&wait->delay);
    timer_stop(network->clock, &wait->delay);
    processor_cancel(processor_of(call), &wait->rerouting);
    g_clear_pointer(&wait->blocked, g_ptr_array_unref);
    g_free(wait);
}

static void relay_free(Relay *relay)
{
    g_clear_pointer(&relay->wait, wait_free);
    give_up_route(relay);
    list_remove(&relay->in_call);
    slabs_give_back(slabs_of(relay->call), relay, sizeof *relay);
}

static void call_free(SwitchedCall *call, Cause cause)
{
    junction_clear(&call->junction, cause, NULL);
    LIST_FOR_EACH (item, &call->relays)
        relay_free(CONTAINER_OF(item, Relay, in_call));
    g_free(call);
}

static void call_release(SwitchedCall *call, Clearing clearing)
{
    LegEnd *end = call->end;

    call_free(call, clearing.cause);
    leg_release(end, clearing);
}

/* For a relay that is not in the junction. It may free the call. */
static void relay_end(Relay *relay, Clearing clearing)
{
    if (party_holds_leg(relay->party)) {
        call_release(relay->call, clearing);
    } else {
        party_drop(relay->party, clearing);
        relay_free(relay);
    }
}

static void relay_refuse(Relay *relay, Cause cause)
{
    relay_end(relay, (Clearing){cause, NULL});
}

/* Routing. */

static void follow_route(Relay *relay, const Route *route, uint32_t step)
{
    relay->transit.destination.route = route;
    relay->transit.destination.step = step + 1;
    junction_offer(&relay->call->junction, route->links[step], &relay->transit);
}

/* Why no route can reach the host, which is NULL for an unknown address; or CAUSE_NONE. */
static Cause judge_destination(const Node *source, const Node *host)
{
    if (!host)
        return CAUSE_UNALLOCATED_NUMBER;

    const Link *last = access_link(host);

    if (!last || routing_delay(source, link_far_end(last, host)) == TIME_NEVER)
        return CAUSE_NO_ROUTE;
    return link_is_usable(last) ? CAUSE_NONE : CAUSE_DESTINATION_OUT_OF_ORDER;
}

static void choose_route(Relay *relay)
{
    GPtrArray *blocked = relay->wait ? relay->wait->blocked : NULL;
    RouteTree *tree = &relay->call->tree;
    const Node *host = uni_host_of(tree->source->network, &relay->transit.destination.called);
    const Cause cause = judge_destination(tree->source, host);

    if (cause != CAUSE_NONE) {
        relay_refuse(relay, cause);
        return;
    }

    List *queue = route_tree_wait_for_blocked(tree, blocked);
    const Route *route = queue ? NULL : route_plan(tree, access_link(host), blocked);

    if (route)
        queue = route_tree_wait_on_route(tree, route);
    if (queue) {
        route_unref(route);
        list_append(queue, &wait_of(relay)->rerouting.in_queue);
    } else if (!route) {
        /* With nothing blocked, only a cut in the tree that has yet to clear bars every route. */
        relay_refuse(relay, blocked ? relay->wait->refusal : CAUSE_TEMPORARY_FAILURE);
    } else {
        if (keeps_tree(relay->call))
            route_tree_add(tree, route);
        else
            route_count_call(route, tree->source, +1);
        follow_route(relay, route, 0);
    }
}

static void send_on(Relay *relay)
{
    const Destination *destination = &relay->party->party->destination;

    if (relay->call->is_source) {
        choose_route(relay);
    } else {
        route_ref(destination->route);
        follow_route(relay, destination->route, destination->step);
    }
}

static void end_delay(void *context)
{
    Relay *relay = context;

    relay->call->junction.node->network->signalling->delayed_parties--;
    send_on(relay);
}

static void reroute(Job *job)
{
    choose_route(CONTAINER_OF(job, Wait, rerouting)->relay);
}

static Wait *wait_of(Relay *relay)
{
    if (!relay->wait) {
        relay->wait = g_new(Wait, 1);
        *relay->wait = (Wait){relay, .rerouting = {.run = reroute, .sets_up = true}};
        list_init(&relay->wait->rerouting.in_queue);
        timer_init(&relay->wait->delay, end_delay, relay);
    }
    return relay->wait;
}

static void crank_back(Relay *relay, Clearing clearing)
{
    Wait *wait = wait_of(relay);

    if (!wait->blocked)
        wait->blocked = g_ptr_array_new();
    if (wait->blocked->len == MAX_CRANKBACKS) {
        relay_refuse(relay, clearing.cause);
        return;
    }
    g_ptr_array_add(wait->blocked, (Link *)clearing.blocked);
    wait->refusal = clearing.cause;
    processor_submit(processor_of(relay->call), QUEUE_MESSAGES, &wait->rerouting);
    give_up_route(relay);
}

/* What the branches report. */

static void transit_connected(Transit *transit)
{
    Relay *relay = relay_of(transit);
    List woken;

    list_init(&woken);
    party_accept(relay->party);
    if (keeps_tree(relay->call))
        route_tree_confirm(&relay->call->tree, transit->destination.route, &woken);
    reroute_all(relay->call, &woken);
}

static void transit_ended(Transit *transit, Clearing clearing)
{
    Relay *relay = relay_of(transit);

    if (clearing.blocked && relay->call->is_source)
        crank_back(relay, clearing);
    else
        relay_end(relay, clearing);
}

/* One RELEASE says what a DROP PARTY for each would. */
static bool branch_lost(Junction *junction, uint32_t count, Clearing clearing)
{
    SwitchedCall *call = CONTAINER_OF(junction, SwitchedCall, junction);

    if (count < call->end->live_count)
        return false;
    call_release(call, (Clearing){clearing.cause, NULL});
    return true;
}

static const JunctionHandler junction_handler = {transit_connected, transit_ended, branch_lost,
                                                 NULL};

/* What the trunk reports. */

static SwitchedCall *call_new(LegEnd *end, const CallTerms *terms)
{
    SwitchedCall *call = g_new(SwitchedCall, 1);

    *call = (SwitchedCall){
        .junction = {.node = end->node,
                     end->leg->claim.circuit,
                     *terms,
                     end->leg,
                     .handler = &junction_handler},
        .end = end,
        .is_source = end->leg->ends[CALLING_END].node->kind == NODE_HOST,
        .tree = {.source = end->node},
    };
    list_init(&call->junction.branches);
    list_init(&call->relays);
    return call;
}

static Relay *relay_new(SwitchedCall *call, PartyEnd *party, const AtmAddress *called)
{
    Relay *relay = slabs_take(slabs_of(call), sizeof *relay);

    *relay = (Relay){.transit.destination.called = *called, .call = call, .party = party};
    list_append(&call->relays, &relay->in_call);
    party->owner = relay;
    return relay;
}

static Cause judge_party(const SwitchedCall *call, const AtmAddress *called)
{
    const Node *node = call->junction.node;
    const Signalling *signalling = node->network->signalling;

    if (call->end->live_count > node->config.max_leaves)
        return CAUSE_RESOURCE_UNAVAILABLE;
    if (!call->is_source || !signalling->screen)
        return CAUSE_NONE;
    return signalling->screen(signalling->screen_context, call->junction.circuit->root,
                              uni_host_of(node->network, called));
}

static void party_offered(PartyEnd *party, const Q2931Message *message)
{
    if (!party->leg_end->owner)
        party->leg_end->owner = call_new(party->leg_end, &message->terms);

    SwitchedCall *call = party->leg_end->owner;
    Relay *relay = relay_new(call, party, &message->called);
    const Node *node = call->junction.node;
    const Cause cause = judge_party(call, &message->called);

    if (cause != CAUSE_NONE) {
        relay_refuse(relay, cause);
    } else if (node->config.setup_delay > 0) {
        node->network->signalling->delayed_parties++;
        timer_start(node->network->clock, &wait_of(relay)->delay, node->config.setup_delay);
    } else {
        send_on(relay);
    }
}

static void party_dropped(void *owner, Clearing clearing)
{
    Relay *relay = owner;

    if (relay->transit.branch)
        junction_withdraw(&relay->transit, clearing.cause);
    relay_free(relay);
}

static void trunk_cleared(void *owner, Clearing clearing, LegFate fate G_GNUC_UNUSED)
{
    call_free(owner, clearing.cause);
}

const LegHandler switch_answerer = {
    .offered = party_offered,
    .dropped = party_dropped,
    .cleared = trunk_cleared,
};
