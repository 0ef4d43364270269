/* A call at a called host. Several of its endpoints may be parties of one leg, and share its cells.
 */
#include "sim/atm/cells.h"
#include "sim/atm/signalling/call.h"
#include "sim/atm/signalling/leg.h"

typedef struct {
    LegEnd *end;
    CallTerms terms;
    List callees;
} Arrival;

/* Its party holds a reference. */
typedef struct {
    Call call;
    PartyEnd *party; /* NULL once it has been cleared */
    Arrival *arrival;
    List in_arrival;
} Callee;

static Callee *callee_of(Call *call)
{
    return CONTAINER_OF(call, Callee, call);
}

static Callee *callee_at(List *item)
{
    return CONTAINER_OF(item, Callee, in_arrival);
}

/* Indications. */

static void indicate_release(const Task *task)
{
    if (task->call->info.is_up)
        call_indicate_release(task->call, task->cause);
    else
        call_close(task->call, task->cause);
}

/* Each user may end any of the calls, so those to be served are listed first. */
static void share_frame(const Arrival *arrival, Frame *frame)
{
    g_autoptr(GPtrArray) calls = g_ptr_array_new();

    LIST_FOR_EACH (item, &arrival->callees) {
        callee_at(item)->call.references++;
        g_ptr_array_add(calls, &callee_at(item)->call);
    }
    for (guint i = 0; i < calls->len; i++) {
        call_receive(calls->pdata[i], frame);
        call_unref(calls->pdata[i]);
    }
}

static void receive_frame(void *context, Frame *frame)
{
    const Arrival *arrival = context;

    if (arrival->end->live_count == 1)
        call_receive(&callee_at(arrival->callees.next)->call, frame);
    else
        share_frame(arrival, frame);
}

/* A lone user whose call is up gets its frames straight from the cell path. */
static void bind_frames(Arrival *arrival)
{
    const Leg *leg = arrival->end->leg;
    const List *callees = &arrival->callees;
    const Call *lone = !list_is_empty(callees) && callees->next == callees->previous
                           ? &callee_at(callees->next)->call
                           : NULL;

    if (!lone || !lone->info.is_up || !lone->user) {
        cells_bind(leg_forward_port(leg), leg->claim.label, receive_frame, arrival);
        return;
    }

    const UniIndications *indications = lone->endpoint->indications;

    cells_bind(leg_forward_port(leg), leg->claim.label, indications->frame, lone->user);
    cells_set_warmer(leg_forward_port(leg), leg->claim.label, indications->warm);
}

static void rebind_frames(const Callee *callee)
{
    if (callee->party)
        bind_frames(callee->arrival);
}

static void indicate_incoming(const Task *task)
{
    Call *call = task->call;

    if (call_is_gone(call))
        return;
    call->info.is_up = true;
    call->user = call->endpoint->indications->incoming(call->endpoint->context, call);
    rebind_frames(callee_of(call));
    call_deliver_held(call);
}

/* Ending. */

static void detach(Callee *callee, Cause cause)
{
    if (!call_is_gone(&callee->call))
        task_indicate(&(Task){.run = indicate_release, .call = &callee->call, .cause = cause});
    callee->party = NULL;
    list_remove(&callee->in_arrival);
    bind_frames(callee->arrival);
    call_unref(&callee->call);
}

static void arrival_free(Arrival *arrival, Cause cause)
{
    const Leg *leg = arrival->end->leg;

    LIST_FOR_EACH (item, &arrival->callees)
        detach(callee_at(item), cause);
    cells_bind(leg_forward_port(leg), leg->claim.label, NULL, NULL);
    g_free(arrival);
}

static void leave(PartyEnd *party, Cause cause)
{
    if (party_holds_leg(party)) {
        arrival_free(party->leg_end->owner, cause);
        leg_release(party->leg_end, (Clearing){cause, NULL});
        return;
    }
    if (party->owner)
        detach(party->owner, cause);
    party_drop(party, (Clearing){cause, NULL});
}

/* Requests. */

static void release(const Task *task)
{
    if (callee_of(task->call)->party)
        leave(callee_of(task->call)->party, task->cause);
}

static void close_callee(Call *call, Cause cause)
{
    rebind_frames(callee_of(call));
    if (callee_of(call)->party)
        task_request(&(Task){.run = release, .call = call, .cause = cause});
}

static void send_frame(Call *call, Frame *frame)
{
    const PartyEnd *party = callee_of(call)->party;

    if (party)
        cells_send(leg_backward_port(party->party->leg), party->party->leg->claim.label, frame);
}

static const CallKind callee_kind = {close_callee, send_frame};

/* What the leg reports. */

static Arrival *arrival_new(LegEnd *end, const CallTerms *terms)
{
    Arrival *arrival = g_new(Arrival, 1);

    *arrival = (Arrival){.end = end, .terms = *terms};
    if (terms->traffic.service == SERVICE_UBR)
        arrival->terms.traffic = (Traffic){0};
    list_init(&arrival->callees);
    return arrival;
}

static Callee *callee_new(Arrival *arrival, PartyEnd *party, Endpoint *endpoint)
{
    const CallInfo info = {
        .circuit = arrival->end->leg->claim.circuit,
        .peer = arrival->terms.calling,
        .tag = arrival->terms.tag,
        .traffic = arrival->terms.traffic,
        .multipoint = arrival->terms.multipoint,
    };
    Callee *callee = callee_of(call_new(sizeof(Callee), &callee_kind, endpoint, &info));

    callee->party = party;
    callee->arrival = arrival;
    callee->call.references++;
    list_append(&arrival->callees, &callee->in_arrival);
    bind_frames(arrival);
    return callee;
}

static void party_connected(void *owner)
{
    task_indicate(&(Task){.run = indicate_incoming, .call = &((Callee *)owner)->call});
}

static void party_offered(PartyEnd *party, const Q2931Message *message)
{
    LegEnd *end = party->leg_end;
    Endpoint *endpoint = directory_find(end->node, &message->called);

    if (!end->owner)
        end->owner = arrival_new(end, &message->terms);
    if (!endpoint) {
        leave(party, CAUSE_UNALLOCATED_NUMBER);
        return;
    }
    party->owner = callee_new(end->owner, party, endpoint);
    party_accept(party);
    if (end->state == CALL_ACTIVE)
        party_connected(party->owner);
}

static void party_dropped(void *owner, Clearing clearing)
{
    detach(owner, clearing.cause);
}

static void leg_cleared(void *owner, Clearing clearing, LegFate fate G_GNUC_UNUSED)
{
    arrival_free(owner, clearing.cause);
}

const LegHandler host_answerer = {party_offered, party_connected, party_dropped, leg_cleared};
