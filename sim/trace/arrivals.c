/* Counts the packets that arrive. What is rare stays out of line, so that the usual keeps to
 * registers. */
#include "sim/trace/delivery.h"

static SimTime now_of(const Delivery *delivery)
{
    return clock_now(delivery->flights.clock);
}

G_GNUC_NO_INLINE static void take_back_loss(Delivery *delivery, Pair *pair, const Packet *packet)
{
    Period *period = periods_find(delivery->periods, packet->sent);
    LossCause cause;

    if (!losses_take_back(pair, packet->sequence, &cause))
        return;
    pair->stream->group->totals.lost[cause]--;
    if (period && period->lost[cause] > 0)
        period->lost[cause]--;
}

uint32_t pair_arrivals_within(const Pair *pair, Span recent)
{
    return span_overlap(recent, (Span){0, pair->expected}) - spans_overlap(pair->missing, recent);
}

/* False for a second copy. */
G_GNUC_NO_INLINE static bool fill_gap(Pair *pair, uint32_t sequence)
{
    Span *gap = spans_find(pair->missing, sequence);

    if (!gap)
        return false;

    const Span below = {gap->from, sequence};

    gap->from = sequence + 1;
    if (below.from < below.until)
        spans_add(&pair->missing, below);
    return true;
}

static void note_progress(Delivery *delivery, Pair *pair, const Packet *packet, const Hop *hop)
{
    if (G_UNLIKELY(packet->sequence > pair->expected)) {
        const Span passed = {pair->expected, packet->sequence};

        spans_add(&pair->missing, passed);
        flights_give_up(&delivery->flights, pair, passed, hop);
    }
    if (G_UNLIKELY(pair->outage))
        failovers_note_arrival(&delivery->failovers, pair, packet);
    pair->expected = packet->sequence + 1;
    pair->latest_sent = packet->sent;
    pair->via = hop ? hop->from : pair->via;
}

static inline void count_delivered(Delivery *delivery, const Stream *stream, Pair *pair,
                                   SimTime latency)
{
    pair->delivered++;
    pair->latency_sum_s += time_seconds(latency);
    stream->group->totals.delivered++;
    latencies_add(&delivery->latencies, stream->group, latency);
}

static void count_first_copy(Delivery *delivery, const Stream *stream, Pair *pair,
                             const Packet *packet)
{
    Flight *flight = stream_find_flight(stream, packet->sequence);
    const bool is_awaited = flight && flight_is_awaited(flight, pair);

    if (is_awaited)
        flights_end(&delivery->flights, flight, pair);
    else if (pair_was_due(pair, packet->sequence))
        take_back_loss(delivery, pair, packet);
    else
        return;
    if (delivery->arrived)
        delivery->arrived(delivery->context, pair, packet, !is_awaited);
    if (packet->sequence >= stream->counted_from)
        count_delivered(delivery, stream, pair, now_of(delivery) - packet->sent);
}

G_GNUC_NO_INLINE static void count_unwanted(Delivery *delivery, Pair *pair, const Packet *packet)
{
    Member *member = pair->member;
    DeliveryTotals *totals = &member->group->totals;
    Flight *flight = stream_find_flight(pair->stream, packet->sequence);
    const Reason left = {LOST_LEFT, .node = pair->receiver->node};

    pair->unwanted++;
    totals->unwanted++;
    if (member->heard_at != TIME_NEVER) {
        totals->leave_latency_sum_s += time_seconds(now_of(delivery) - member->heard_at);
        member->heard_at = now_of(delivery);
    }
    if (flight && flight_is_awaited(flight, pair))
        flights_lose(&delivery->flights, flight,
                     &(Missing){pair, packet->sequence, flight->sent, &left, false});
}

G_GNUC_NO_INLINE static void count_any(Delivery *delivery, const Host *host, const Packet *packet,
                                       bool wanted)
{
    Stream *stream = roster_find_stream(&delivery->roster, packet);

    if (!stream || packet->sent < 0 || packet->sent > now_of(delivery))
        return;

    Pair *pair = number_map_get(&stream->by_receiver, host->number).pointer;

    if (!pair)
        pair = roster_add_pair(&delivery->roster, stream, host);
    if (!wanted) {
        count_unwanted(delivery, pair, packet);
        return;
    }

    const bool is_late = packet->sequence < pair->expected;

    if (!is_late)
        note_progress(delivery, pair, packet,
                      flights_current_hop(&delivery->flights, stream, packet->sequence, host));
    if (!delivery->is_stripped && G_UNLIKELY(joins_is_waiting(&delivery->joins, pair)))
        joins_note_first_packet(&delivery->joins, pair, packet->sequence);
    if (!is_late || fill_gap(pair, packet->sequence)) {
        if (!delivery->is_stripped)
            count_first_copy(delivery, stream, pair, packet);
    } else {
        pair->duplicates++;
        stream->group->totals.duplicates++;
    }
}

/* Most packets are the very one that their receiver awaits next, and have just come in a frame. */
void delivery_on_arrived(void *context, const Host *host, const Packet *packet, bool wanted)
{
    Delivery *delivery = context;
    Flights *flights = &delivery->flights;

    if (flights->fingerprint)
        fingerprint_add_packet(flights->fingerprint, host, packet, wanted);

    Flight *flight = flights_current_flight(flights, packet, host);
    const Stream *stream = flights->current.stream;
    Pair *pair =
        flight && wanted ? number_map_get(&stream->by_receiver, host->number).pointer : NULL;

    if (G_UNLIKELY(!pair || packet->sequence != pair->expected || pair->outage ||
                   packet->sequence < stream->counted_from ||
                   joins_is_waiting(&delivery->joins, pair) || delivery->arrived ||
                   !flights_end_current(flights, pair))) {
        count_any(delivery, host, packet, wanted);
        return;
    }
    pair->expected++;
    pair->latest_sent = packet->sent;
    pair->via = flights->current.hop.from;
    count_delivered(delivery, stream, pair, now_of(delivery) - packet->sent);
}

/* Without accounts. */

static Stream **recent_stream(Delivery *delivery, const Packet *packet)
{
    return &delivery
                ->recent_streams[packet->sender->number % G_N_ELEMENTS(delivery->recent_streams)];
}

static void on_sent_stripped(void *context, const Packet *packet)
{
    Delivery *delivery = context;

    *recent_stream(delivery, packet) = roster_add_packet(&delivery->roster, packet);
}

static void on_arrived_stripped(void *context, const Host *host, const Packet *packet, bool wanted)
{
    Delivery *delivery = context;
    const Stream *stream = *recent_stream(delivery, packet);
    const bool is_latest = stream && stream->origin == packet->origin &&
                           packet->sequence + 1 == stream->sent &&
                           packet->sent == stream->latest_sent;
    Pair *pair =
        is_latest && wanted ? number_map_get(&stream->by_receiver, host->number).pointer : NULL;

    if (G_UNLIKELY(!pair || packet->sequence != pair->expected)) {
        count_any(delivery, host, packet, wanted);
        return;
    }
    pair->expected++;
    pair->latest_sent = packet->sent;
}

void delivery_strip(Delivery *delivery)
{
    const World *world = delivery->world;
    const void *const idle[] = {delivery, &delivery->blame, &delivery->flights,
                                &delivery->failovers};

    for (size_t i = 0; i < G_N_ELEMENTS(idle); i++) {
        observers_remove(world->observers, idle[i]);
        observers_remove(world->network->observers, idle[i]);
    }
    observers_add(world->observers, &(HostObserver){delivery, .packet_sent = on_sent_stripped,
                                                    .packet_arrived = on_arrived_stripped});
    delivery->is_stripped = true;
}
