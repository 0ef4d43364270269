#include "sim/trace/meters.h"

#include <math.h>

static double ratio(double part, double whole)
{
    return whole > 0 ? part / whole : NAN;
}

static double read_gauge(const MeterReading *reading, Metric metric)
{
    const Usage *usage = &reading->meters->usage;
    const VcGauges data = reading->group ? usage_of_group(usage, reading->group) : usage->data;
    const Gauge gauges[] = {
        [METRIC_DATA_VCS] = data.vcs,
        [METRIC_CONTROL_VCS] = usage->control_vcs,
        [METRIC_DATA_LEAVES] = data.leaves,
        [METRIC_VC_LINKS] = data.links,
        [METRIC_RESERVED_BPS] = usage->reserved_bps,
        [METRIC_MEMBER_VCS] = usage->member_vcs.most,
        [METRIC_SERVER_VCS] = usage->server_vcs.most,
        [METRIC_PORT_VCS] = reading->meters->ports.vcs.most,
    };

    return (double)(reading->wants_levels ? gauges[metric].level : gauges[metric].peak);
}

static const DeliveryTotals *totals_of(MeterReading *reading)
{
    if (!reading->has_totals)
        reading->totals =
            delivery_totals(&reading->meters->delivery, reading->group, &reading->on_their_way);
    reading->has_totals = true;
    return &reading->totals;
}

static uint64_t count_cells(const Meters *meters, Metric metric)
{
    const CellCounts now = cells_count(meters->world->network), then = meters->cells_at_reset;

    if (metric == METRIC_CELL_HOPS)
        return now.hops - then.hops;
    return now.lost - then.lost + now.discarded - then.discarded;
}

static uint64_t read_count(MeterReading *reading, Metric metric)
{
    const Meters *meters = reading->meters;

    switch (metric) {
    case METRIC_CALLS_REFUSED:
        return meters->ports.calls_refused;
    case METRIC_SIGNALLING_MESSAGES:
        return meters->usage.signalling_messages;
    case METRIC_CONTROL_MESSAGES:
        return meters->usage.control_messages;
    case METRIC_FRAMES_DAMAGED:
        return meters->usage.frames_damaged;
    case METRIC_SENT:
        return totals_of(reading)->sent;
    case METRIC_PACKETS_DUE:
        return totals_of(reading)->due;
    case METRIC_DELIVERED:
        return totals_of(reading)->delivered;
    case METRIC_DUPLICATES:
        return totals_of(reading)->duplicates;
    case METRIC_UNWANTED:
        return totals_of(reading)->unwanted;
    default:
        return count_cells(meters, metric);
    }
}

Sum reading_sum(MeterReading *reading, Metric metric)
{
    if (metric_table[metric].over_time == OVER_COUNT)
        return (Sum){(double)read_count(reading, metric), 0};

    const DeliveryTotals *totals = totals_of(reading);

    if (metric == METRIC_LEAVE_LATENCY)
        return (Sum){totals->leave_latency_sum_s, (double)totals->leaves};
    return (Sum){metric == METRIC_JOIN_LATENCY ? totals->join_latency_sum_s
                 : metric == METRIC_JOIN_READY ? totals->join_ready_sum_s
                                               : totals->join_setup_sum_s,
                 (double)totals->joins_answered};
}

static double read_fates(uint64_t settled, const uint64_t lost[LOSS_CAUSES], Metric metric)
{
    uint64_t all = 0;

    for (size_t i = 0; i < LOSS_CAUSES; i++)
        all += lost[i];
    if (metric == METRIC_DELIVERY_RATIO)
        return ratio((double)(settled - all), (double)settled);
    return (double)(metric == METRIC_PACKETS_LOST ? all : lost[metric - METRIC_LOST_NO_PATH]);
}

double period_get(const Period *period, Metric metric)
{
    return read_fates(period->due - period->on_their_way, period->lost, metric);
}

static double read_anew(const MeterReading *reading, Metric metric)
{
    if (metric == METRIC_LINK_LOAD)
        return ports_busiest_load(&reading->meters->ports);
    return histogram_quantile_s(delivery_latency(&reading->meters->delivery, reading->group),
                                metric == METRIC_LATENCY_P50 ? 0.5 : 0.99);
}

static double read_failover(MeterReading *reading, Metric metric)
{
    const FailoverSummary *summary = &reading->failover;

    if (!reading->has_failover)
        g_array_unref(failovers_list(&reading->meters->delivery.failovers, reading->group,
                                     &reading->failover));
    reading->has_failover = true;

    const double values[] = {
        summary->total_s,
        summary->detection_s,
        summary->takeover_s,
        summary->setup_s,
        (double)summary->unjudged_pairs,
        (double)summary->unrecovered_pairs,
    };

    return values[metric - METRIC_FAILOVER];
}

static double read_of_run(MeterReading *reading, Metric metric)
{
    const Joins *joins = &reading->meters->delivery.joins;
    const DeliveryTotals *totals = totals_of(reading);

    switch (metric) {
    case METRIC_PACKETS_ON_WAY:
        return (double)reading->on_their_way;
    case METRIC_JOINS_UNSERVED:
        return (double)(totals->joins_unserved + joins_count_unserved(joins, reading->group));
    case METRIC_MEASURED_FROM:
        return time_seconds(joins->counted_from);
    case METRIC_FAILOVER_JOIN:
        return joins_failover_s(joins, reading->group);
    default:
        return read_failover(reading, metric);
    }
}

double reading_get(MeterReading *reading, Metric metric)
{
    switch (metric_table[metric].over_time) {
    case OVER_LEVEL:
        return read_gauge(reading, metric);
    case OVER_COUNT:
        return (double)read_count(reading, metric);
    case OVER_MEAN:
        return ratio(reading_sum(reading, metric).sum, reading_sum(reading, metric).count);
    case OVER_SENDING: {
        const DeliveryTotals *totals = totals_of(reading);

        return read_fates(totals->due - reading->on_their_way, totals->lost, metric);
    }
    case OVER_ANEW:
        return read_anew(reading, metric);
    case OVER_RUN:
        break;
    }
    return read_of_run(reading, metric);
}

/* Delivery comes first, since it tells the others which packet a frame has. */
void meters_init(Meters *meters, World *world, const Faults *faults)
{
    *meters = (Meters){.world = world};
    delivery_init(&meters->delivery, world, faults, ports_note_refusal, &meters->ports);
    usage_init(&meters->usage, world);
    ports_init(&meters->ports, world->network);
}

void meters_strip(Meters *meters)
{
    delivery_strip(&meters->delivery);
    observers_remove(meters->world->network->observers, &meters->usage);
    observers_remove(meters->world->network->observers, &meters->ports);
}

void meters_clear(Meters *meters)
{
    delivery_clear(&meters->delivery);
    usage_clear(&meters->usage);
    ports_clear(&meters->ports);
}

void meters_reset(Meters *meters)
{
    meters->cells_at_reset = cells_count(meters->world->network);
    delivery_reset(&meters->delivery);
    usage_reset(&meters->usage);
    ports_reset(&meters->ports);
}
