#include "sim/atm/signalling/junction.h"

#include "sim/atm/routing.h"

/* It exists for as long as it has a party. */
struct Branch {
    Junction *junction;
    Link *link;
    List in_junction;
    LegEnd *end;    /* NULL between one leg and the next */
    bool connected; /* CONNECT has come, and cells flow */
    List sent, waiting;
};

static Transit *transit_of(List *item)
{
    return CONTAINER_OF(item, Transit, in_branch);
}

const Junction *junction_of(const LegEnd *end)
{
    return ((const Branch *)end->owner)->junction;
}

/* Finding a branch. */

static Branch *branch_get(Junction *junction, Link *link)
{
    NumberMapValue *known = number_map_at(&junction->by_link, link->number);

    if (known->pointer)
        return known->pointer;

    Branch *branch = known->pointer = slabs_take(link_slabs(link), sizeof *branch);

    *branch = (Branch){junction, .link = link};
    list_init(&branch->sent);
    list_init(&branch->waiting);
    list_append(&junction->branches, &branch->in_junction);
    return branch;
}

static void branch_free(Branch *branch)
{
    number_map_remove(&branch->junction->by_link, branch->link->number);
    list_remove(&branch->in_junction);
    slabs_give_back(link_slabs(branch->link), branch, sizeof *branch);
}

/* The VC table. */

/* This is done at SETUP, so that the called party may send as soon as it has answered. */
static void connect_backward(Branch *branch)
{
    Junction *junction = branch->junction;
    const Leg *leg = branch->end->leg, *trunk = junction->trunk;

    if (junction->terms.multipoint)
        return;
    if (trunk)
        cells_connect(leg_backward_port(leg), leg->claim.label, leg_backward_port(trunk),
                      trunk->claim.label);
    else
        cells_bind(leg_backward_port(leg), leg->claim.label, junction->handler->sink, junction);
}

static void connect_forward(Branch *branch)
{
    Junction *junction = branch->junction;
    const Leg *leg = branch->end->leg, *trunk = junction->trunk;

    branch->connected = true;
    if (trunk) {
        cells_connect(leg_forward_port(trunk), trunk->claim.label, leg_forward_port(leg),
                      leg->claim.label);
    } else {
        g_assert(!junction->port);
        junction->port = leg_forward_port(leg);
        junction->label = leg->claim.label;
    }
}

/* Parts the branch from its leg, which it returns. */
static LegEnd *disconnect(Branch *branch)
{
    const Leg *leg = branch->end->leg, *trunk = branch->junction->trunk;
    const bool both_ways = !leg->claim.terms.multipoint;

    if (trunk && branch->connected)
        cells_disconnect(leg_forward_port(trunk), trunk->claim.label, leg_forward_port(leg),
                         leg->claim.label);
    if (trunk && both_ways)
        cells_disconnect(leg_backward_port(leg), leg->claim.label, leg_backward_port(trunk),
                         trunk->claim.label);
    else if (both_ways)
        cells_bind(leg_backward_port(leg), leg->claim.label, NULL, NULL);
    branch->connected = false;
    branch->junction->port = NULL;
    return g_steal_pointer(&branch->end);
}

void junction_send(const Junction *junction, Frame *frame)
{
    if (junction->port)
        cells_send(junction->port, junction->label, frame);
}

/* Ending parties. They are gathered on a list, and reported once the branch is in order again. */

static void take_out(Transit *transit)
{
    list_remove(&transit->in_branch);
    transit->branch = NULL;
    transit->onward = NULL;
}

static void end_transit(Transit *transit, Clearing clearing, List *ended)
{
    Branch *branch = transit->branch;

    take_out(transit);
    transit->clearing = clearing;
    list_append(ended, &transit->in_branch);
    if (!transit->leads)
        return;
    LIST_FOR_EACH (item, &branch->waiting) {
        transit_of(item)->leads = false;
        end_transit(transit_of(item), clearing, ended);
    }
}

static void report_ended(const JunctionHandler *handler, List *ended)
{
    while (!list_is_empty(ended)) {
        Transit *transit = transit_of(ended->next);

        list_remove(&transit->in_branch);
        handler->ended(transit, transit->clearing);
    }
}

/* Sending parties on. */

static const LegHandler leg_handler;

static Clearing refused_by(const Branch *branch, Cause cause)
{
    return (Clearing){cause, link_is_trunk(branch->link) ? branch->link : NULL};
}

static Clearing link_is_gone(const Branch *branch)
{
    const bool to_host = link_far_end(branch->link, branch->junction->node)->kind == NODE_HOST;

    return refused_by(branch, to_host ? CAUSE_DESTINATION_OUT_OF_ORDER : CAUSE_TEMPORARY_FAILURE);
}

static Clearing send_setup(Branch *branch, Transit *transit)
{
    const Junction *junction = branch->junction;
    const LinkClaim claim = {
        .link = branch->link,
        .circuit = junction->circuit,
        .terms = junction->terms,
        .side = link_side(branch->link, junction->node),
    };
    const Cause cause = admission_judge(&claim);

    if (cause == CAUSE_NONE) {
        transit->onward = leg_open(&claim, &transit->destination, &leg_handler, branch);
        branch->end = transit->onward->leg_end;
        connect_backward(branch);
    }
    return refused_by(branch, cause);
}

/* Sets `onward`, or returns why not. A host has no other way, so it outwaits a short cut. */
static Clearing send_party(Branch *branch, Transit *transit)
{
    if (saal_at(branch->link, branch->junction->node)->failed ||
        (branch->junction->trunk && !link_is_usable(branch->link)))
        return link_is_gone(branch);
    if (!branch->end)
        return send_setup(branch, transit);
    transit->leads = false;
    transit->onward = party_add(branch->end, &transit->destination);

    /* All references are taken only while some are held by parties that are being dropped. */
    return (Clearing){CAUSE_TEMPORARY_FAILURE, NULL};
}

static void send_waiting(Branch *branch, List *ended)
{
    while (!list_is_empty(&branch->waiting) && (!branch->end || branch->connected)) {
        Transit *transit = transit_of(branch->waiting.next);
        const Clearing refusal = send_party(branch, transit);

        if (!transit->onward) {
            end_transit(transit, refusal, ended);
            continue;
        }
        transit->onward->owner = transit;
        list_remove(&transit->in_branch);
        list_append(&branch->sent, &transit->in_branch);
    }
}

/* Follows every change to a branch. It may free the branch, and by `ended` the junction. */
static void settle(Branch *branch, List *ended)
{
    const JunctionHandler *handler = branch->junction->handler;
    List none;

    if (!ended) {
        list_init(&none);
        ended = &none;
    }
    send_waiting(branch, ended);
    if (!branch->end)
        branch_free(branch);
    report_ended(handler, ended);
}

void junction_offer(Junction *junction, Link *link, Transit *transit)
{
    transit->branch = branch_get(junction, link);
    list_append(&transit->branch->waiting, &transit->in_branch);
    settle(transit->branch, NULL);
}

void junction_withdraw(Transit *transit, Cause cause)
{
    Branch *branch = transit->branch;
    PartyEnd *onward = transit->onward;

    take_out(transit);
    if (onward && party_holds_leg(onward))
        leg_release(disconnect(branch), (Clearing){cause, NULL});
    else if (onward)
        party_drop(onward, (Clearing){cause, NULL});
    settle(branch, NULL);
}

void junction_clear(Junction *junction, Cause cause, void (*each)(Transit *transit))
{
    LIST_FOR_EACH (place, &junction->branches) {
        Branch *branch = CONTAINER_OF(place, Branch, in_junction);

        leg_release(disconnect(branch), (Clearing){cause, NULL});
        list_append_all(&branch->sent, &branch->waiting);
        LIST_FOR_EACH (item, &branch->sent) {
            take_out(transit_of(item));
            if (each)
                each(transit_of(item));
        }
        branch_free(branch);
    }
}

/* What the legs report. */

static void party_connected(void *owner)
{
    Transit *transit = owner;
    Branch *branch = transit->branch;

    if (!branch->connected)
        connect_forward(branch);
    transit->connected = true;
    transit->leads = false;
    branch->junction->handler->connected(transit);
    settle(branch, NULL);
}

static void party_dropped(void *owner, Clearing clearing)
{
    Transit *transit = owner;
    Branch *branch = transit->branch;
    List ended;

    list_init(&ended);
    end_transit(transit, clearing, &ended);
    if (list_is_empty(&branch->sent))
        leg_release(disconnect(branch), (Clearing){CAUSE_NORMAL_UNSPECIFIED, NULL});
    settle(branch, &ended);
}

/* §5.6.3.5: an ADD PARTY that has crossed the RELEASE was never heard, and is sent again. */
static void leg_cleared(void *owner, Clearing clearing, LegFate fate)
{
    Branch *branch = owner;
    Junction *junction = branch->junction;
    const JunctionHandler *handler = junction->handler;
    List failed, lost;
    uint32_t lost_count = 0;

    list_init(&failed);
    list_init(&lost);
    disconnect(branch);
    LIST_FOR_EACH (item, &branch->sent) {
        Transit *transit = transit_of(item);

        if (transit->connected) {
            end_transit(transit, (Clearing){clearing.cause, NULL}, &lost);
            lost_count++;
        } else if (fate == LEG_RELEASED_WHILE_ACTIVE) {
            transit->onward = NULL;
        } else {
            end_transit(transit, fate == LEG_REFUSED ? clearing : link_is_gone(branch), &failed);
        }
    }
    list_append_all(&branch->waiting, &branch->sent);
    settle(branch, &failed);
    if (lost_count > 0 && !(handler->lost && handler->lost(junction, lost_count, clearing)))
        report_ended(handler, &lost);
}

static const LegHandler leg_handler = {
    .connected = party_connected,
    .dropped = party_dropped,
    .cleared = leg_cleared,
};
