/* Names the measurements of usage.c, delivery.c and failover.c, and samples them over time. */
#include "sim/trace/metrics.h"

#include "sim/atm/cells.h"
#include "sim/trace/usage.h"

#include <math.h>

/* Those from FAILOVER on look back over the whole run, and are not sampled. */
typedef enum {
    DATA_VCS,
    CONTROL_VCS,
    DATA_LEAVES,
    VC_LINKS,
    RESERVED_BPS,
    MEMBER_VCS,
    SERVER_VCS,
    SIGNALLING_MESSAGES,
    CONTROL_MESSAGES,
    CELL_HOPS,
    CELLS_LOST,
    FRAMES_DAMAGED,
    SENT,
    DELIVERED,
    DELIVERY_RATIO,
    DUPLICATES,
    UNWANTED,
    LATENCY_P50,
    LATENCY_P99,
    JOIN_LATENCY,
    LEAVE_LATENCY,
    FAILOVER,
    FAILOVER_DETECTION,
    FAILOVER_TAKEOVER,
    FAILOVER_SETUP,
    UNRECOVERED_PAIRS,
    BUILT_IN,
} Metric;

const MetricInfo metric_table[] = {
    [DATA_VCS] = {"data_vcs", "Data VCs", NULL, "most data VCs open at one time"},
    [CONTROL_VCS] = {"control_vcs", "Control VCs", NULL, "most control VCs open at one time"},
    [DATA_LEAVES] = {"data_leaves", "Leaves of data VCs", NULL,
                     "most leaves of data VCs connected at one time"},
    [VC_LINKS] = {"vc_links", "Links occupied by data VCs", NULL,
                  "peak of the sum, over data VCs, of the links that each occupies"},
    [RESERVED_BPS] = {"reserved_bps", "Reserved bandwidth", "bit/s",
                      "peak of the sum, over links, of the bandwidth that VCs have reserved"},
    [MEMBER_VCS] = {"member_vcs", "Data VCs at a member", NULL,
                    "most data VCs open at once at one member, as root or leaf"},
    [SERVER_VCS] = {"server_vcs", "Data VCs at a server", NULL,
                    "most data VCs open at once at one server, as root or leaf"},
    [SIGNALLING_MESSAGES] = {"signalling_messages", "Signalling messages", NULL,
                             "Q.2931 messages sent, each link counted"},
    [CONTROL_MESSAGES] = {"control_messages", "Control messages", NULL,
                          "messages that agents sent; one on a multipoint VC counts once"},
    [CELL_HOPS] = {"cell_hops", "Cell hops", NULL, "each cell on each link, signalling included"},
    [CELLS_LOST] = {"cells_lost", "Cells lost", NULL,
                    "cells lost to full queues, policing and faults"},
    [FRAMES_DAMAGED] = {"frames_damaged", "Damaged frames", NULL,
                        "frames that failed AAL5's check of length or CRC at a host"},
    [SENT] = {"sent", "Packets sent", NULL, "packets that applications sent"},
    [DELIVERED] = {"delivered", "Packets delivered", NULL,
                   "first copies that reached an application where they were due: at every other "
                   "live host that was a member when the packet was sent"},
    [DELIVERY_RATIO] = {"delivery_ratio", "Share of due packets delivered", NULL,
                        "delivered over due; packets still on their way count as lost"},
    [DUPLICATES] = {"duplicates", "Duplicates", NULL, "second copies that reached an application"},
    [UNWANTED] = {"unwanted", "Unwanted packets", NULL,
                  "packets that reached a host which had not joined"},
    [LATENCY_P50] = {"latency_p50_s", "Median latency", "s",
                     "median time from sending to delivery, within 0.4%"},
    [LATENCY_P99] = {"latency_p99_s", "Latency, 99th percentile", "s", "its 99th percentile"},
    [JOIN_LATENCY] = {"join_latency_s", "Join latency", "s",
                      "mean time from a join to the first packet, over the joins that got one"},
    [LEAVE_LATENCY] = {"leave_latency_s", "Leave latency", "s",
                       "mean time from a leave to the last packet that still reached the host"},
    [FAILOVER] =
        {"failover_s", "Failover time", "s",
         "from a fault until the last surviving pair that lost packets receives again; the "
         "longest of several faults; 0 if none lost any; NULL if a pair never does"},
    [FAILOVER_DETECTION] = {"failover_detection_s", "Detection", "s",
                            "the part of failover_s until an agent noticed the failure"},
    [FAILOVER_TAKEOVER] = {"failover_takeover_s", "Election or re-registration", "s",
                           "the part from there until the last election or new registration"},
    [FAILOVER_SETUP] = {"failover_setup_s", "VC set-up", "s", "the rest of failover_s"},
    [UNRECOVERED_PAIRS] = {"unrecovered_pairs", "Pairs that never recovered", NULL,
                           "surviving pairs that have missed every packet since a fault, the first "
                           "of them for over a second"},
    [BUILT_IN] = {0},
};

typedef struct {
    char *name;
    double value;
} Recorded;

struct Metrics {
    World *world;
    Usage usage;
    Delivery delivery;
    Failovers failovers;
    CellCounts cells_at_reset;

    GPtrArray *recorded;
    GHashTable *recorded_by_name;

    Timer sample_timer;
    SimTime sample_interval;
    SampleSink *sink;
    void *sink_context;
    double sampled[FAILOVER];
};

/* Reading. */

static double ratio(double part, uint64_t whole)
{
    return whole > 0 ? part / (double)whole : NAN;
}

static double read_gauge(const Usage *usage, Metric metric, bool peak)
{
    const Gauge gauges[] = {
        [DATA_VCS] = usage->data_vcs,         [CONTROL_VCS] = usage->control_vcs,
        [DATA_LEAVES] = usage->data_leaves,   [VC_LINKS] = usage->vc_links,
        [RESERVED_BPS] = usage->reserved_bps, [MEMBER_VCS] = usage->member_vcs.most,
        [SERVER_VCS] = usage->server_vcs.most};

    return (double)(peak ? gauges[metric].peak : gauges[metric].level);
}

static double read_cells(const Metrics *metrics, Metric metric)
{
    const CellCounts now = cells_count(metrics->world->network), then = metrics->cells_at_reset;

    if (metric == CELL_HOPS)
        return (double)(now.hops - then.hops);
    return (double)(now.lost - then.lost + now.discarded - then.discarded);
}

static double read_failover(const Metrics *metrics, Metric metric)
{
    FailoverSummary summary;

    g_array_unref(failovers_list(&metrics->failovers, &summary));

    const double values[] = {summary.total_s, summary.detection_s, summary.takeover_s,
                             summary.setup_s, (double)summary.unrecovered_pairs};

    return values[metric - FAILOVER];
}

static double read_metric(const Metrics *metrics, Metric metric, bool peak)
{
    const DeliveryTotals *totals = &metrics->delivery.totals;

    switch (metric) {
    case SIGNALLING_MESSAGES:
        return (double)metrics->usage.signalling_messages;
    case CONTROL_MESSAGES:
        return (double)metrics->usage.control_messages;
    case CELL_HOPS:
    case CELLS_LOST:
        return read_cells(metrics, metric);
    case FRAMES_DAMAGED:
        return (double)metrics->usage.frames_damaged;
    case SENT:
        return (double)totals->sent;
    case DELIVERED:
        return (double)totals->delivered;
    case DELIVERY_RATIO:
        return ratio((double)totals->delivered, totals->due);
    case DUPLICATES:
        return (double)totals->duplicates;
    case UNWANTED:
        return (double)totals->unwanted;
    case LATENCY_P50:
        return histogram_quantile_s(&totals->latency, 0.5);
    case LATENCY_P99:
        return histogram_quantile_s(&totals->latency, 0.99);
    case JOIN_LATENCY:
        return ratio(totals->join_latency_sum_s, totals->joins_answered);
    case LEAVE_LATENCY:
        return ratio(totals->leave_latency_sum_s, totals->leaves);
    default:
        return metric >= FAILOVER ? read_failover(metrics, metric)
                                  : read_gauge(&metrics->usage, metric, peak);
    }
}

/* A recorded name must differ in more than case, since SQL would take "Sent" and "sent" for one
 * column. */
static Metric find_built_in(const char *name, bool any_case)
{
    Metric metric = 0;

    while (metric < BUILT_IN &&
           (any_case ? g_ascii_strcasecmp : strcmp)(metric_table[metric].name, name) != 0)
        metric++;
    return metric;
}

GPtrArray *metrics_names(const Metrics *metrics)
{
    GPtrArray *names = g_ptr_array_new();

    for (const MetricInfo *info = metric_table; info->name; info++)
        g_ptr_array_add(names, (void *)info->name);
    for (guint i = 0; i < metrics->recorded->len; i++)
        g_ptr_array_add(names, ((Recorded *)metrics->recorded->pdata[i])->name);
    return names;
}

bool metrics_get(Metrics *metrics, const char *name, double *value, GError **error)
{
    const Metric metric = find_built_in(name, false);
    const Recorded *recorded = g_hash_table_lookup(metrics->recorded_by_name, name);

    if (metric == BUILT_IN && !recorded) {
        g_autoptr(GPtrArray) known = metrics_names(metrics);

        return fail_unknown(error, "metric", name, (const char **)known->pdata, known->len);
    }
    *value = recorded ? recorded->value : read_metric(metrics, metric, true);
    return true;
}

const Delivery *metrics_delivery(const Metrics *metrics)
{
    return &metrics->delivery;
}

GArray *metrics_flows(Metrics *metrics)
{
    GArray *flows = g_array_new(FALSE, FALSE, sizeof(FlowCounts));

    for (guint i = 0; i < metrics->delivery.streams->len; i++) {
        const Stream *stream = metrics->delivery.streams->pdata[i];

        for (guint j = 0; j < stream->pairs->len; j++) {
            const Pair *pair = stream->pairs->pdata[j];
            const FlowCounts counts = {
                stream->sender,        pair->receiver,
                *stream_group(stream), pair_due_count(pair),
                pair->delivered,       pair->duplicates,
                pair->unwanted,        ratio(pair->latency_sum_s, pair->delivered),
            };

            g_array_append_val(flows, counts);
        }
    }
    return flows;
}

GArray *metrics_failovers(const Metrics *metrics)
{
    return failovers_list(&metrics->failovers, NULL);
}

/* Recording and sampling. */

static void report_sample(const Metrics *metrics, const char *name, double value)
{
    if (metrics->sink)
        metrics->sink(metrics->sink_context, clock_now(metrics->world->clock), name, value);
}

static void recorded_free(void *recorded)
{
    g_free(((Recorded *)recorded)->name);
    g_free(recorded);
}

bool metrics_record(Metrics *metrics, const char *name, double value, GError **error)
{
    Recorded *recorded = g_hash_table_lookup(metrics->recorded_by_name, name);

    if (!recorded) {
        if (*name == '\0')
            return fail_input(error, "a metric needs a name");
        if (find_built_in(name, true) != BUILT_IN)
            return fail_input(error, "'%s' is a built-in metric; choose another name", name);
        recorded = g_new(Recorded, 1);
        recorded->name = g_strdup(name);
        g_ptr_array_add(metrics->recorded, recorded);
        g_hash_table_insert(metrics->recorded_by_name, recorded->name, recorded);
    }
    recorded->value = value;
    report_sample(metrics, name, value);
    return true;
}

static void take_samples(void *context)
{
    Metrics *metrics = context;

    timer_start(metrics->world->clock, &metrics->sample_timer, metrics->sample_interval);
    for (Metric metric = 0; metric < FAILOVER && metrics->sink; metric++) {
        const double value = read_metric(metrics, metric, false);

        if (!isnan(value) && value != metrics->sampled[metric])
            report_sample(metrics, metric_table[metric].name, value);
        metrics->sampled[metric] = value;
    }
}

void metrics_sample_every(Metrics *metrics, SimTime interval)
{
    metrics->sample_interval = interval;
    if (interval > 0)
        timer_start(metrics->world->clock, &metrics->sample_timer, 0);
    else
        timer_stop(metrics->world->clock, &metrics->sample_timer);
}

void metrics_set_sample_sink(Metrics *metrics, SampleSink *sink, void *context)
{
    metrics->sink = sink;
    metrics->sink_context = context;
}

/* The whole. */

Metrics *metrics_new(World *world)
{
    Metrics *metrics = g_new(Metrics, 1);

    *metrics = (Metrics){world, .recorded = g_ptr_array_new_with_free_func(recorded_free),
                         .recorded_by_name = g_hash_table_new(g_str_hash, g_str_equal)};
    usage_init(&metrics->usage, world);
    delivery_init(&metrics->delivery, world);
    failovers_init(&metrics->failovers, world, &metrics->delivery);
    timer_init(&metrics->sample_timer, take_samples, metrics);
    for (Metric metric = 0; metric < FAILOVER; metric++)
        metrics->sampled[metric] = NAN;
    return metrics;
}

void metrics_free(Metrics *metrics)
{
    timer_stop(metrics->world->clock, &metrics->sample_timer);
    failovers_clear(&metrics->failovers);
    delivery_clear(&metrics->delivery);
    usage_clear(&metrics->usage);
    g_hash_table_unref(metrics->recorded_by_name);
    g_ptr_array_unref(metrics->recorded);
    g_free(metrics);
}

void metrics_reset(Metrics *metrics)
{
    metrics->cells_at_reset = cells_count(metrics->world->network);
    usage_reset(&metrics->usage);
    delivery_reset(&metrics->delivery);
}
