#include "sim/trace/recorder.h"

#include "sim/host/host.h"
#include "sim/trace/cell_log.h"
#include "sim/trace/circuit_log.h"
#include "sim/trace/frame_log.h"
#include "sim/trace/packet_log.h"
#include "sim/trace/summary_rows.h"

struct Recorder {
    World *world;
    Metrics *metrics;
    FILE *spool;
    CircuitLog *circuits;
    FrameLog *frames;
    PacketLog *packets;
    CellLog *cells;
};

static void write_sample(void *context, SampleKind kind, SimTime time, const char *name,
                         double value)
{
    const Recorder *recorder = context;

    spool_write(recorder->spool, kind == SAMPLE_RUNNING ? TABLE_SAMPLES : TABLE_INTERVALS,
                FIELDS(field_time(time), field_text(name), field_real(value)));
    if (ferror_unlocked(recorder->spool))
        world_fail(recorder->world,
                   g_error_new(ATMCAST_ERROR, ERROR_ENVIRONMENT, "cannot write the trace"));
}

static void write_step(void *context, const Agent *agent, const Note *note)
{
    const Recorder *recorder = context;
    const char *node = agent_host(agent)->node->name;

    if (note->kind != NOTE_DROP && note->kind != NOTE_COUNT)
        spool_write(recorder->spool, TABLE_STEPS,
                    FIELDS(field_time(agent_now(agent)), field_text(node),
                           field_text(agent_name(agent) + strlen(node) + 1),
                           field_text(note_kind_names[note->kind]), field_text(note->name)));
}

Recorder *recorder_new(World *world, Metrics *metrics, TraceLevel level, FILE *spool)
{
    Recorder *recorder = g_new(Recorder, 1);
    Delivery *delivery = &metrics_meters(metrics)->delivery;

    *recorder = (Recorder){world, metrics, .spool = spool};
    metrics_sampler(metrics)->sink = write_sample;
    metrics_sampler(metrics)->context = recorder;
    delivery->joins.stay_ended = summary_rows_write_stay;
    delivery->joins.context = spool;
    if (level >= TRACE_CONTROL) {
        recorder->circuits = circuit_log_new(world->network, spool);
        recorder->frames = frame_log_new(world->network, level, spool);
        world_observe(world, &(HostObserver){recorder, .noted = write_step});
    }
    if (level >= TRACE_FRAMES)
        recorder->packets = packet_log_new(delivery, spool);
    if (level >= TRACE_CELLS)
        recorder->cells = cell_log_new(world->network, spool);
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

static void write_metric(void *spool, const char *name, double value)
{
    spool_write(spool, TABLE_METRICS, FIELDS(field_text(name), field_real(value)));
}

void recorder_finish(Recorder *recorder)
{
    Meters *meters = metrics_meters(recorder->metrics);

    write_network(recorder->world->network, recorder->spool);
    metrics_visit(recorder->metrics, write_metric, recorder->spool);
    sampler_finish(metrics_sampler(recorder->metrics));
    summary_rows_write(meters, recorder->spool);
    g_clear_pointer(&recorder->circuits, circuit_log_finish);
    g_clear_pointer(&recorder->frames, frame_log_finish);
    g_clear_pointer(&recorder->packets, packet_log_finish);
    g_clear_pointer(&recorder->cells, cell_log_finish);
    metrics_sampler(recorder->metrics)->sink = NULL;
    meters->delivery.joins.stay_ended = NULL;
    g_free(recorder);
}
