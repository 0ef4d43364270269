#include "sim/trace/recorder.h"

#include "sim/host/host.h"
#include "sim/trace/circuit_log.h"
#include "sim/trace/frame_log.h"

struct Recorder {
    World *world;
    Metrics *metrics;
    FILE *spool;
    CircuitLog *circuits;
    FrameLog *frames;
};

static void write_sample(void *context, SimTime time, const char *name, double value)
{
    const Recorder *recorder = context;

    spool_write(recorder->spool, TABLE_SAMPLES,
                FIELDS(field_time(time), field_text(name), field_real(value)));
    if (ferror_unlocked(recorder->spool))
        world_fail(recorder->world,
                   g_error_new(ATMCAST_ERROR, ERROR_ENVIRONMENT, "cannot write the trace"));
}

static void write_cell(void *context, const CellReport *cell)
{
    static const char *const fates[] = {
        [CELL_CARRIED] = "carried",
        [CELL_DISCARDED] = "discarded",
        [CELL_LOST] = "lost",
        [CELL_DAMAGED] = "damaged",
    };
    const Recorder *recorder = context;

    spool_write(recorder->spool, TABLE_CELLS,
                FIELDS(field_number(cell->frame->serial), field_count(cell->index + 1),
                       field_integer(cell->last), field_time(cell->queued),
                       field_time(cell->arrives), field_count(cell->link->number + 1),
                       field_text(cell->from->name),
                       field_text(link_far_end(cell->link, cell->from)->name),
                       field_count(cell->label >> 16), field_count(cell->label & 0xffff),
                       field_text(fates[cell->fate])));
}

Recorder *recorder_new(World *world, Metrics *metrics, TraceLevel level, FILE *spool)
{
    Recorder *recorder = g_new(Recorder, 1);

    *recorder = (Recorder){world, metrics, .spool = spool};
    metrics_set_sample_sink(metrics, write_sample, recorder);
    if (level >= TRACE_CONTROL) {
        recorder->circuits = circuit_log_new(world->network, spool);
        recorder->frames = frame_log_new(world->network, level, spool);
    }
    if (level >= TRACE_CELLS)
        network_observe(world->network, &(AtmObserver){recorder, .cell = write_cell});
    return recorder;
}

static void write_network(const Network *network, FILE *spool)
{
    for (guint i = 0; i < network->nodes->len; i++) {
        const Node *node = network->nodes->pdata[i];

        spool_write(spool, TABLE_NODES,
                    FIELDS(field_text(node->name),
                           field_text(node->kind == NODE_SWITCH ? "switch" : "host"),
                           field_integer(node->host && node->host->is_server),
                           field_real(node->located ? node->latitude : NAN),
                           field_real(node->located ? node->longitude : NAN)));
    }
    for (guint i = 0; i < network->links->len; i++) {
        const Link *link = network->links->pdata[i];

        spool_write(spool, TABLE_LINKS,
                    FIELDS(field_text(link->ends[0]->name), field_text(link->ends[1]->name),
                           field_real(link->config.rate_bps), field_time(link->config.delay),
                           field_count(link->number + 1)));
    }
}

static void write_metrics(Metrics *metrics, FILE *spool)
{
    g_autoptr(GPtrArray) names = metrics_names(metrics);

    for (guint i = 0; i < names->len; i++) {
        double value;

        if (metrics_get(metrics, names->pdata[i], &value, NULL))
            spool_write(spool, TABLE_METRICS,
                        FIELDS(field_text(names->pdata[i]), field_real(value)));
    }
}

static void write_flows(Metrics *metrics, FILE *spool)
{
    g_autoptr(GArray) flows = metrics_flows(metrics);

    for (guint i = 0; i < flows->len; i++) {
        const FlowCounts *flow = &g_array_index(flows, FlowCounts, i);
        g_autofree char *group = ip_address_format(&flow->group);

        spool_write(spool, TABLE_FLOWS,
                    FIELDS(field_text(flow->sender->node->name),
                           field_text(flow->receiver->node->name), field_text(group),
                           field_count(flow->sent), field_count(flow->delivered),
                           field_count(flow->duplicates), field_count(flow->unwanted),
                           field_real(flow->latency_mean_s)));
    }
}

static void write_failovers(const Metrics *metrics, FILE *spool)
{
    g_autoptr(GArray) failovers = metrics_failovers(metrics);

    for (guint i = 0; i < failovers->len; i++) {
        const Failover *failover = &g_array_index(failovers, Failover, i);

        spool_write(spool, TABLE_FAILOVERS,
                    FIELDS(field_count(failover->fault), field_time(failover->detected),
                           field_time(failover->recovered), field_time(failover->taken_over)));
    }
}

void recorder_finish(Recorder *recorder)
{
    write_network(recorder->world->network, recorder->spool);
    write_metrics(recorder->metrics, recorder->spool);
    write_flows(recorder->metrics, recorder->spool);
    write_failovers(recorder->metrics, recorder->spool);
    g_clear_pointer(&recorder->circuits, circuit_log_finish);
    g_clear_pointer(&recorder->frames, frame_log_finish);
    metrics_set_sample_sink(recorder->metrics, NULL, NULL);
    g_free(recorder);
}
