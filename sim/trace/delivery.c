#include "sim/trace/delivery.h"

#include "sim/atm/cells.h"
#include "sim/host/host.h"

static SimTime now_of(const Delivery *delivery)
{
    return clock_now(delivery->flights.clock);
}

/* Periods. */

static Period *find_period(GArray *periods, SimTime sent)
{
    guint low = 0;

    for (guint high = periods->len; low < high;) {
        const guint middle = low + (high - low) / 2;

        if (g_array_index(periods, Period, middle).from <= sent)
            low = middle + 1;
        else
            high = middle;
    }
    return low > 0 ? &g_array_index(periods, Period, low - 1) : NULL;
}

void delivery_begin_period(Delivery *delivery)
{
    GArray *periods = delivery->periods;
    const Period fresh = {now_of(delivery), TIME_NEVER, .due = 0};
    Period *last = find_period(periods, fresh.from);

    if (last && last->due == 0)
        g_array_set_size(periods, periods->len - 1);
    else if (last)
        last->until = fresh.from;
    g_array_append_val(periods, fresh);
    latencies_begin_period(&delivery->latencies);
}

static void add_to_period(void *periods, const Missing *missing)
{
    Period *period = find_period(periods, missing->sent);

    if (period)
        ++*(missing->reason ? &period->lost[missing->reason->cause] : &period->on_their_way);
}

GArray *delivery_periods(const Delivery *delivery)
{
    GArray *periods = g_array_copy(delivery->periods);

    for (guint i = 0; i < delivery->roster.streams->len; i++) {
        const GPtrArray *pairs = ((const Stream *)delivery->roster.streams->pdata[i])->pairs;

        for (guint j = 0; j < pairs->len; j++)
            flights_visit_awaited(&delivery->flights, pairs->pdata[j], add_to_period, periods);
    }
    return periods;
}

/* Packets that set out, and that are lost. */

static void on_sent(void *context, const Packet *packet)
{
    Delivery *delivery = context;
    Stream *stream = roster_add_packet(&delivery->roster, packet);
    GArray *periods = delivery->periods;

    stream->group->totals.sent++;
    stream->group->totals.due += stream->due_count;
    if (periods->len > 0)
        g_array_index(periods, Period, periods->len - 1).due += stream->due_count;
    flights_begin(&delivery->flights, stream);
    stream_prefetch_pairs(stream);
}

static void on_lost(void *context, const Missing *missing)
{
    Delivery *delivery = context;
    const Stream *stream = missing->pair->stream;

    losses_add(missing);
    if (missing->sequence >= stream->counted_from)
        stream->group->totals.lost[missing->reason->cause]++;
    add_to_period(delivery->periods, missing);
    joins_note_loss(missing);
    failovers_note_loss(&delivery->failovers, missing);
    if (delivery->lost)
        delivery->lost(delivery->context, missing);
}

G_GNUC_NO_INLINE static void take_back_loss(Delivery *delivery, Pair *pair, const Packet *packet)
{
    Period *period = find_period(delivery->periods, packet->sent);
    LossCause cause;

    if (!losses_take_back(pair, packet->sequence, &cause))
        return;
    pair->stream->group->totals.lost[cause]--;
    if (period && period->lost[cause] > 0)
        period->lost[cause]--;
}

/* Packets that arrive. What is rare stays out of line, so that the usual way keeps to registers. */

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
        flights_give_up(&delivery->flights, pair, passed);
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
static void on_arrived(void *context, const Host *host, const Packet *packet, bool wanted)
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

/* Reading. Switches work lazily, and cells_count makes them report what they have lost so far. */

static void add_totals(DeliveryTotals *sum, const DeliveryTotals *part)
{
    sum->sent += part->sent;
    sum->due += part->due;
    sum->delivered += part->delivered;
    sum->duplicates += part->duplicates;
    sum->unwanted += part->unwanted;
    for (size_t i = 0; i < LOSS_CAUSES; i++)
        sum->lost[i] += part->lost[i];
    sum->joins_answered += part->joins_answered;
    sum->joins_unserved += part->joins_unserved;
    sum->leaves += part->leaves;
    sum->join_latency_sum_s += part->join_latency_sum_s;
    sum->join_ready_sum_s += part->join_ready_sum_s;
    sum->join_setup_sum_s += part->join_setup_sum_s;
    sum->leave_latency_sum_s += part->leave_latency_sum_s;
}

DeliveryTotals delivery_totals(const Delivery *delivery, const Group *only, uint64_t *on_their_way)
{
    const GPtrArray *groups = delivery->roster.groups;
    const GPtrArray *streams = only ? only->streams : delivery->roster.streams;
    DeliveryTotals sum = only ? only->totals : (DeliveryTotals){0};

    cells_count(delivery->world->network);
    for (guint i = 0; !only && i < groups->len; i++)
        add_totals(&sum, &((const Group *)groups->pdata[i])->totals);
    *on_their_way = 0;
    for (guint i = 0; i < streams->len; i++)
        *on_their_way += flights_count_overdue(&delivery->flights, streams->pdata[i], sum.lost);
    return sum;
}

const Histogram *delivery_latency(const Delivery *delivery, const Group *only)
{
    return latencies_of(&delivery->latencies, only);
}

GArray *delivery_losses(const Delivery *delivery, const Group *only)
{
    const GPtrArray *streams = only ? only->streams : delivery->roster.streams;
    GArray *rows = g_array_new(FALSE, FALSE, sizeof(Loss));

    cells_count(delivery->world->network);
    for (guint i = 0; i < streams->len; i++) {
        const GPtrArray *pairs = ((const Stream *)streams->pdata[i])->pairs;

        for (guint j = 0; j < pairs->len; j++)
            losses_list(&delivery->flights, pairs->pdata[j], rows);
    }
    return rows;
}

/* The whole. */

static void on_member(void *context, Member *member)
{
    joins_note_change(&((Delivery *)context)->joins, member);
}

void delivery_init(Delivery *delivery, World *world, const Faults *faults, RefusalSink *refused,
                   void *context)
{
    *delivery = (Delivery){world, .periods = g_array_new(FALSE, FALSE, sizeof(Period))};
    roster_init(&delivery->roster, world, on_member, delivery);
    delivery->latencies.roster = &delivery->roster;
    blame_init(&delivery->blame, world, faults, refused, context);
    flights_init(&delivery->flights, world, &delivery->roster, &delivery->blame, on_lost, delivery);
    joins_init(&delivery->joins, &delivery->flights);
    failovers_init(&delivery->failovers, world, &delivery->flights);
    world_observe(world,
                  &(HostObserver){delivery, .packet_sent = on_sent, .packet_arrived = on_arrived});
}

void delivery_feed(Delivery *delivery, Fingerprint *fingerprint)
{
    delivery->flights.fingerprint = fingerprint;
}

void delivery_clear(Delivery *delivery)
{
    for (guint i = 0; i < delivery->roster.streams->len; i++) {
        const GPtrArray *pairs = ((const Stream *)delivery->roster.streams->pdata[i])->pairs;

        for (guint j = 0; j < pairs->len; j++)
            losses_free(pairs->pdata[j]);
    }
    latencies_clear(&delivery->latencies);
    g_array_unref(delivery->periods);
    failovers_clear(&delivery->failovers);
    joins_clear(&delivery->joins);
    flights_clear(&delivery->flights);
    blame_clear(&delivery->blame);
    roster_clear(&delivery->roster);
}

static void reset_stream(Stream *stream)
{
    stream->counted_from = stream->sent;
    for (guint i = 0; i < stream->pairs->len; i++) {
        Pair *pair = stream->pairs->pdata[i];

        pair->due_earlier_count = pair->delivered = 0;
        pair->duplicates = pair->unwanted = 0;
        pair->latency_sum_s = 0;
        losses_reset(pair);
    }
}

void delivery_reset(Delivery *delivery)
{
    latencies_reset(&delivery->latencies);
    joins_reset(&delivery->joins);
    failovers_reset(&delivery->failovers);
    for (guint i = 0; i < delivery->roster.groups->len; i++) {
        Group *group = delivery->roster.groups->pdata[i];

        group->totals = (DeliveryTotals){0};
        for (guint j = 0; j < group->members->len; j++)
            ((Member *)group->members->pdata[j])->heard_at = TIME_NEVER;
        for (guint j = 0; j < group->streams->len; j++)
            reset_stream(group->streams->pdata[j]);
    }
}
