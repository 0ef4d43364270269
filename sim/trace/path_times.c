#include "sim/trace/path_times.h"

#include "sim/atm/cells.h"
#include "sim/atm/signalling.h"
#include "sim/ip/application.h"

enum { MOST_HOPS = 16 };

/* After a long pause, the first packet may only start a random wait to ask for the members anew. */
static const SimTime LONG_PAUSE = 30 * TIME_S, REVALIDATION = 11 * TIME_S;

/* One frame's path. Its times take the frame to need nothing but the links. */
typedef struct {
    const Fault *const *faults;
    SimTime now;
    SimTime delay; /* from the stage to the end */
    PathTimes path;
} Tracing;

static void note_ready(Tracing *tracing, SimTime since)
{
    tracing->path.complete = MAX(tracing->path.complete, since);
    tracing->path.served = MAX(tracing->path.served, since + tracing->delay);
}

static void note_blocks(Tracing *tracing, const Link *link, const Node *host)
{
    for (const Fault *const *each = tracing->faults; *each; each++) {
        const Fault *fault = *each;

        if (!fault->is_partial && fault->end <= tracing->now &&
            (link ? fault_covers_link(fault, link) : fault->node == host))
            tracing->path.unblocked = MAX(tracing->path.unblocked, fault->end + tracing->delay);
    }
}

static void visit_stage(void *context, const Stage *stage)
{
    Tracing *tracing = context;

    tracing->delay += stage->cell_time + stage->transit;
    note_ready(tracing, stage->since);
    note_blocks(tracing, stage->link, NULL);
}

static void trace_hop(Tracing *tracing, const Hop *hop, const Host *to)
{
    const Link *link = hop->circuit ? host_link(to) : NULL;
    Label label;

    note_blocks(tracing, NULL, to->node);
    if (link && signalling_find_label(link, hop->circuit, &label))
        cells_trace_back(link->ports[1 - link_side(link, to->node)], label, visit_stage, tracing);
    if (link && hop->connected != TIME_NEVER)
        note_ready(tracing, hop->connected);
}

/* What the frame spent in queues, and in being sent, came on top. */
static void add_hop(PathTimes *path, const Tracing *tracing, const Hop *hop)
{
    const SimTime rest = MAX(tracing->now - hop->sent - tracing->delay, 0);

    path->complete = MAX(path->complete, tracing->path.complete);
    if (tracing->path.served > 0)
        path->served = MAX(path->served, MIN(tracing->path.served + rest, tracing->now));
    if (tracing->path.unblocked > 0)
        path->unblocked = MAX(path->unblocked, MIN(tracing->path.unblocked + rest, tracing->now));
}

PathTimes path_times_trace(const Flights *flights, const Pair *pair, uint32_t sequence,
                           const Fault *const *faults)
{
    const Flight *flight = stream_find_flight(pair->stream, sequence);
    const Host *host = pair->receiver;
    const Hop *hop = flights_current_hop(flights, pair->stream, sequence, host);
    PathTimes path = {0};

    for (int i = 0; hop && i < MOST_HOPS; i++) {
        Tracing tracing = {faults, clock_now(flights->world->clock), .delay = 0};

        trace_hop(&tracing, hop, host);
        host = hop->from->host;
        if (host == pair->stream->sender)
            note_blocks(&tracing, NULL, host->node);
        add_hop(&path, &tracing, hop);

        const FlightStep *step = flight ? flight_find_step(flight, host, STEP_REACHED) : NULL;

        hop = step ? &step->hop : NULL;
    }
    return path;
}

SimTime path_times_idle_wait(const PathTimes *path, const Stream *stream, uint32_t sequence,
                             SimTime since)
{
    const Pause *pause = stream_pause_before(stream, sequence);
    const SimTime started = stream->flow->started;

    /* An agent may open the path as soon as it hears that a flow is coming. */
    const SimTime demand =
        path->complete < pause->until && started > pause->from ? started : pause->until;
    const SimTime patience = demand - pause->from > LONG_PAUSE ? REVALIDATION : OVERDUE;

    if (path->complete < demand || path->complete - demand > patience)
        return 0;
    return MAX(demand - MAX(pause->from, since), 0);
}
