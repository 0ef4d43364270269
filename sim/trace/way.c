#include "sim/trace/way.h"

#include "sim/atm/cells.h"
#include "sim/atm/signalling.h"
#include "sim/ip/application.h"

enum { MOST_HOPS = 16 };

/* After a long pause, the first packet may only start a random wait to ask for the members anew. */
static const SimTime LONG_PAUSE = 30 * TIME_S, REVALIDATION = 11 * TIME_S;

/* One frame's way. Its times take the frame to need nothing but the links. */
typedef struct {
    const Fault *const *faults;
    SimTime now;
    SimTime delay; /* from the stage to the end */
    Way way;
} Tracing;

static void note_ready(Tracing *tracing, SimTime since)
{
    tracing->way.complete = MAX(tracing->way.complete, since);
    tracing->way.served = MAX(tracing->way.served, since + tracing->delay);
}

static void note_blocks(Tracing *tracing, const Link *link, const Node *host)
{
    for (const Fault *const *each = tracing->faults; *each; each++) {
        const Fault *fault = *each;

        if (!fault->is_partial && fault->end <= tracing->now &&
            (link ? fault_covers_link(fault, link) : fault->node == host))
            tracing->way.unblocked = MAX(tracing->way.unblocked, fault->end + tracing->delay);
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
static void add_hop(Way *way, const Tracing *tracing, const Hop *hop)
{
    const SimTime rest = MAX(tracing->now - hop->sent - tracing->delay, 0);

    way->complete = MAX(way->complete, tracing->way.complete);
    if (tracing->way.served > 0)
        way->served = MAX(way->served, MIN(tracing->way.served + rest, tracing->now));
    if (tracing->way.unblocked > 0)
        way->unblocked = MAX(way->unblocked, MIN(tracing->way.unblocked + rest, tracing->now));
}

Way way_trace(const Flights *flights, const Pair *pair, uint32_t sequence,
              const Fault *const *faults)
{
    const Flight *flight = stream_find_flight(pair->stream, sequence);
    const Host *host = pair->receiver;
    const Hop *hop = flights_current_hop(flights, pair->stream, sequence, host);
    Way way = {0};

    for (int i = 0; hop && i < MOST_HOPS; i++) {
        Tracing tracing = {faults, clock_now(flights->world->clock), .delay = 0};

        trace_hop(&tracing, hop, host);
        host = hop->from->host;
        if (host == pair->stream->sender)
            note_blocks(&tracing, NULL, host->node);
        add_hop(&way, &tracing, hop);

        const FlightStep *step = flight ? flight_find_step(flight, host, STEP_REACHED) : NULL;

        hop = step ? &step->hop : NULL;
    }
    return way;
}

SimTime way_idle_wait(const Way *way, const Stream *stream, uint32_t sequence, SimTime since)
{
    const Pause *pause = stream_pause_before(stream, sequence);
    const SimTime started = stream->flow->started;

    /* An agent may open the way as soon as it hears that a flow is coming. */
    const SimTime demand =
        way->complete < pause->until && started > pause->from ? started : pause->until;
    const SimTime patience = demand - pause->from > LONG_PAUSE ? REVALIDATION : OVERDUE;

    if (way->complete < demand || way->complete - demand > patience)
        return 0;
    return MAX(demand - MAX(pause->from, since), 0);
}
