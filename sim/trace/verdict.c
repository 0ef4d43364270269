#include "sim/trace/verdict.h"

#include "sim/atm/routing.h"
#include "sim/atm/signalling.h"
#include "sim/host/host.h"
#include "sim/trace/losses.h"

enum { MOST_RELAYS = 16 };

/* It has neither passed the packet on nor told of its end. */
static bool keeps(const Stream *stream, const Flight *flight, const Host *host)
{
    for (const FlightStep *step = flight->steps; step; step = step->earlier) {
        if (step->host == host && step->kind != STEP_REACHED)
            return false;
    }
    return host != stream->sender || !flight->frame;
}

bool verdict_is_on_its_way(const Stream *stream, const Flight *flight, SimTime now,
                           SimTime patience)
{
    if (flight->frame && frame_is_travelling(flight->frame))
        return true;
    if (flight->queued > 0)
        patience = LONGEST_HOLD;
    for (const FlightStep *step = flight->steps; step; step = step->earlier) {
        if (step->kind == STEP_SENT && frame_is_travelling(step->frame))
            return true;
        if (step->kind == STEP_REACHED && now - step->time < patience &&
            (flight->queued > 0 || keeps(stream, flight, step->host)))
            return true;
    }
    return now - flight->sent < patience && keeps(stream, flight, stream->sender);
}

static bool was_bound_for(const Flight *flight, const Host *host)
{
    return flight_find_step(flight, host, STEP_REACHED) ||
           flight_find_step(flight, host, STEP_LOST);
}

static bool travels_to(const Frame *frame, const Host *host)
{
    Label label;

    return frame->sender != host->node && host_link(host) &&
           signalling_find_label(host_link(host), frame->circuit, &label);
}

/* To the receiver, or to the relay that has just served it. */
static bool is_coming(const Pair *pair, const Flight *flight, const Frame *frame, const Hop *hop)
{
    const Host *relay = hop->from->host;

    if (!frame_is_travelling(frame) || frame->circuit == hop->circuit)
        return false;
    return travels_to(frame, pair->receiver) ||
           (!was_bound_for(flight, relay) && travels_to(frame, relay));
}

bool verdict_comes_by_another_vc(const Pair *pair, const Flight *flight, const Hop *hop)
{
    for (const FlightStep *step = flight->steps; step; step = step->earlier) {
        if (step->kind == STEP_SENT && is_coming(pair, flight, step->frame, hop))
            return true;
    }
    return flight->frame && is_coming(pair, flight, flight->frame, hop);
}

/* Where it stopped. Of the relays that it was bound for, only one was to serve this receiver. */

/* The last host, on the way that the pair's packets used to take, which this one was bound for. */
static const Host *follow_old_way(const Pair *pair, const Flight *flight)
{
    const Stream *stream = pair->stream;
    const Host *host = pair->via ? pair->via->host : NULL;

    for (int i = 0; host && host != stream->sender && i < MOST_RELAYS; i++) {
        if (was_bound_for(flight, host))
            return host;
        host = number_map_get(&stream->fed_by, host->number).pointer;
    }
    return stream->sender;
}

static SimTime distance(const Host *a, const Host *b)
{
    const Node *from = host_switch(a), *to = host_switch(b);

    return from && to ? routing_delay(from, to) : TIME_NEVER;
}

/* A router is on the way only to or from a LAN. */
static bool may_serve(const Host *relay, const Pair *pair)
{
    if (relay == pair->receiver || relay == pair->stream->sender)
        return false;
    return !relay->is_tapped || !host_link(pair->receiver) || !host_link(pair->stream->sender);
}

static const Host *find_last_relay(const Pair *pair, const Flight *flight)
{
    const Host *old = follow_old_way(pair, flight), *nearest = NULL;

    if (old->node == pair->via && old != pair->stream->sender)
        return old;
    for (const FlightStep *step = flight->steps; step; step = step->earlier) {
        const Host *host = step->host;

        if ((host == old ? host != pair->stream->sender : may_serve(host, pair)) &&
            (!nearest || distance(host, pair->receiver) < distance(nearest, pair->receiver)))
            nearest = host;
        if (host == old && step->kind == STEP_LOST)
            return old;
        if (host == old && step->kind == STEP_REACHED)
            break;
    }
    return nearest ? nearest : old;
}

/* Why. */

/* Its leaf was dropped as it asked, or its host went down, before the packet got there. */
static bool was_overtaken(const Pair *pair, const Flight *flight, SimTime end)
{
    return end >= flight->sent && end - flight->sent < OVERDUE && pair->expected > 0 &&
           flight->sent - pair->latest_sent < OVERDUE;
}

static DeadEnd describe_dead_end(const Pair *pair, const Flight *flight, uint32_t sequence,
                                 const Host *place)
{
    const Pause *pause = stream_pause_before(pair->stream, sequence);
    const uint32_t resumed = pause->until - pause->from < OVERDUE ? 0 : pause->sequence;
    const Span *earlier = spans_find(pair->due_earlier, sequence);
    const uint32_t due_from = earlier ? earlier->from : pair->due_from;
    const SimTime due_since = earlier ? flight->sent : pair->due_since;

    return (DeadEnd){
        .sender = pair->stream->sender,
        .place = place,
        .receiver = pair->receiver,
        .sent = flight->sent,
        .since = MAX(pair->latest_sent, due_since),
        .is_break = pair->expected > MAX(due_from, resumed),
        .inherited =
            losses_last_fault(pair, MAX(MAX(pair->expected, due_from), resumed), flight->sent),
    };
}

/* False if there was simply no path on from `place`. */
static bool find_mishap(const Blame *blame, const Pair *pair, const Flight *flight,
                        const Host *place, Reason *reason)
{
    const FlightStep *lost = flight_find_step(flight, place, STEP_LOST);
    const Host *receiver = pair->receiver;
    const Member *member = pair->member;
    const bool is_kept = keeps(pair->stream, flight, place);
    const Fault *stopped =
        is_kept ? blame_host(blame, place, flight->sent, flight->sent + OVERDUE) : NULL;

    if (lost)
        *reason = lost->reason;
    else if (was_overtaken(pair, flight, member->left_at))
        *reason = (Reason){LOST_LEFT, .node = receiver->node};
    else if (was_overtaken(pair, flight, member->down_at))
        *reason = (Reason){LOST_NODE, receiver->node,
                           .fault = blame_host(blame, receiver, flight->sent, member->down_at)};
    else if (stopped)
        *reason = (Reason){LOST_NODE, place->node, .fault = stopped};
    else if (is_kept && flight->queued > 0)
        *reason = (Reason){LOST_QUEUE, .node = place->node};
    else
        return false;
    return true;
}

Reason verdict_find(const Blame *blame, const Pair *pair, const Flight *flight, uint32_t sequence)
{
    const Host *place = find_last_relay(pair, flight);
    Reason reason;

    if (find_mishap(blame, pair, flight, place, &reason))
        return reason;

    const FlightStep *dropped = flight_find_step(flight, place, STEP_DROPPED);
    const DeadEnd end = describe_dead_end(pair, flight, sequence, place);

    reason = blame_dead_end(blame, &end);
    if (!keeps(pair->stream, flight, place))
        reason.note = dropped ? dropped->note : NULL;
    return reason;
}

LossCause verdict_find_cause(const Blame *blame, const Pair *pair, const Flight *flight)
{
    Reason reason;

    return find_mishap(blame, pair, flight, find_last_relay(pair, flight), &reason) ? reason.cause
                                                                                    : LOST_NO_PATH;
}
