#include "sim/trace/delivery.h"

#include "sim/atm/cells.h"
#include "sim/host/host.h"

/* Periods. */

Period *periods_find(GArray *periods, SimTime sent)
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
    const Period fresh = {clock_now(delivery->world->clock), TIME_NEVER, .due = 0};
    Period *last = periods_find(periods, fresh.from);

    if (last && last->due == 0)
        g_array_set_size(periods, periods->len - 1);
    else if (last)
        last->until = fresh.from;
    g_array_append_val(periods, fresh);
    latencies_begin_period(&delivery->latencies);
}

static void add_to_period(void *periods, const Missing *missing)
{
    Period *period = periods_find(periods, missing->sent);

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
    world_observe(world, &(HostObserver){delivery, .packet_sent = on_sent,
                                         .packet_arrived = delivery_on_arrived});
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
