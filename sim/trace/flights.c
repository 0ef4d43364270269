#include "sim/trace/flights.h"

#include "sim/ip/application.h"
#include "sim/trace/verdict.h"

static SimTime now_of(const Flights *flights)
{
    return clock_now(flights->clock);
}

/* Steps. */

static Frame *park(Frame *frame)
{
    frame->parked++;
    return frame_ref(frame);
}

static void let_go(Frame *frame)
{
    frame->parked--;
    frame_unref(frame);
}

static FlightStep *add_step(Flights *flights, Flight *flight, StepKind kind, const Host *host)
{
    FlightStep *step = flights->spare_steps ? flights->spare_steps : g_new0(FlightStep, 1);

    flights->spare_steps = step->earlier;
    step->earlier = flight->steps;
    step->kind = kind;
    step->host = host;
    return flight->steps = step;
}

void flights_release(Flights *flights, Flight *flight)
{
    while (flight->steps) {
        FlightStep *step = flight->steps;

        if (step->kind == STEP_SENT)
            let_go(step->frame);
        flight->steps = step->earlier;
        step->earlier = flights->spare_steps;
        flights->spare_steps = step;
    }
    g_clear_pointer(&flight->frame, let_go);
    if (flight->words > 1)
        g_free(flight->bits.many);
    flight->awaited = flight->words = 0;
    if (flight == flights->current.flight)
        flights->current.flight = NULL;
}

/* Beginning and ending. */

void flights_lose(Flights *flights, Flight *flight, const Missing *missing)
{
    flights->lost(flights->context, missing);
    flights_end(flights, flight, missing->pair);
}

/* The first pair at or after `index` that awaits it. */
static Pair *find_awaiting(const Stream *stream, Flight *flight, uint32_t index)
{
    for (; flight->awaited > 0 && index / 64 < flight->words; index = (index / 64 + 1) * 64) {
        const uint64_t rest = flight_bits(flight)[index / 64] >> index % 64;

        if (rest)
            return stream->pairs->pdata[index + (uint32_t)__builtin_ctzll(rest)];
    }
    return NULL;
}

static void give_up(Flights *flights, Pair *pair, Flight *flight, uint32_t sequence)
{
    const Reason reason = verdict_find(flights->blame, pair, flight, sequence);

    flights_lose(flights, flight, &(Missing){pair, sequence, flight->sent, &reason, false});
}

void flights_give_up(Flights *flights, Pair *pair, Span passed, const Hop *hop)
{
    Stream *stream = pair->stream;

    for (uint32_t i = MAX(passed.from, stream_first_flight(stream)); i < passed.until; i++) {
        Flight *flight = stream_find_flight(stream, i);

        if (!flight || !flight_is_awaited(flight, pair))
            continue;
        if (hop && verdict_comes_by_another_vc(pair, flight, hop))
            stream->is_reordered = true;
        else
            give_up(flights, pair, flight, i);
    }
}

/* All but the latest, which has yet to be sent. */
static void sweep(Flights *flights, Stream *stream)
{
    for (; stream->flights.count > 1; ring_pop(&stream->flights)) {
        Flight *flight = &RING_FIRST(&stream->flights, Flight);

        if (flight->awaited > 0 &&
            verdict_is_on_its_way(stream, flight, now_of(flights), LONGEST_HOLD))
            return;
        for (Pair *pair = find_awaiting(stream, flight, 0); pair;
             pair = find_awaiting(stream, flight, pair->index + 1))
            give_up(flights, pair, flight, stream_first_flight(stream));
    }
}

static void set_current(Flights *flights, Stream *stream, uint32_t sequence, const Node *node)
{
    flights->current.stream = stream;
    flights->current.sequence = sequence;
    flights->current.node = node;
    flights->current.event = clock_events(flights->clock);
    flights->current.hop.from = NULL;
    flights->current.serial = 0;
    flights->current.flight = NULL;
}

static bool is_current(const Flights *flights, const Host *host)
{
    return flights->current.stream && flights->current.node == host->node &&
           flights->current.event == clock_events(flights->clock);
}

void flights_begin(Flights *flights, Stream *stream)
{
    const GArray *due = stream->due;
    const Host *sender = stream->sender;
    Flight *flight = &RING_PUSH(&stream->flights, Flight);

    *flight = (Flight){stream->latest_sent, stream->due_count, (uint16_t)due->len,
                       .bits.one = g_array_index(due, uint64_t, 0)};
    if (flight->awaited > 0 && due->len > 1)
        flight->bits.many = g_memdup2(due->data, due->len * sizeof(uint64_t));
    if (flight->awaited > 0 && sender->hangs > 0)
        add_step(flights, flight, STEP_LOST, sender)->reason =
            (Reason){LOST_NODE, sender->node,
                     .fault = blame_host(flights->blame, sender, flight->sent, flight->sent)};
    sweep(flights, stream);
    set_current(flights, stream, stream->sent - 1, sender->node);
}

/* What hosts do with it. */

static G_GNUC_NO_INLINE void note_reached(Flights *flights, Flight *flight, const Host *host)
{
    Stream *stream = flights->current.stream;
    FlightStep *step = add_step(flights, flight, STEP_REACHED, host);

    step->hop = flights->current.hop;
    step->time = now_of(flights);
    number_map_at(&stream->fed_by, host->number)->pointer = step->hop.from->host;
}

/* Most hosts only receive, so one that is no server gets its step when it does more. */
static Flight *find_relayed(Flights *flights, Stream *stream, uint32_t sequence, const Host *host)
{
    Flight *flight = stream_find_flight(stream, sequence);

    if (flight && !host->is_server && host != stream->sender &&
        flights_current_hop(flights, stream, sequence, host) &&
        !flight_find_step(flight, host, STEP_REACHED))
        note_reached(flights, flight, host);
    return flight;
}

static Stream *find_in_frame(Flights *flights, Octets frame, uint32_t *sequence)
{
    Packet packet;

    if (!packet_find_in_frame(flights->world, frame, &packet))
        return NULL;
    *sequence = packet.sequence;
    return roster_find_stream(flights->roster, &packet);
}

static void on_frame_sent(void *context, const Circuit *circuit, Frame *frame)
{
    Flights *flights = context;
    const Host *host = frame->sender->host;

    frame->stream = find_in_frame(flights, frame_sdu(frame), &frame->sequence);
    frame->circuit = circuit ? (uint32_t)circuit->number : 0;

    Flight *flight =
        frame->stream ? find_relayed(flights, frame->stream, frame->sequence, host) : NULL;

    if (flight && host == frame->stream->sender && !flight->frame)
        flight->frame = park(frame);
    else if (flight)
        add_step(flights, flight, STEP_SENT, host)->frame = park(frame);
}

static void follow_frame(Flights *flights, const Circuit *circuit, const Frame *frame)
{
    Stream *stream = frame->stream;

    flights->current.serial = frame->serial;
    flights->current.stream = stream;
    flights->current.sequence = frame->sequence;
    flights->current.flight = stream ? stream_find_flight(stream, frame->sequence) : NULL;
    flights->current.bits = flights->current.flight ? flight_bits(flights->current.flight) : NULL;
    flights->current.hop =
        (Hop){frame->sender, circuit->number, circuit->life.connected, frame->sent};
}

/* A frame's receivers mostly come one after another, and only the first has to look it up. */
static void on_frame_handed(void *context, const Host *host, const Circuit *circuit,
                            const Frame *frame)
{
    Flights *flights = context;

    if (flights->fingerprint)
        fingerprint_add_frame(flights->fingerprint, host, frame);
    if (frame->serial != flights->current.serial)
        follow_frame(flights, circuit, frame);
    flights->current.node = host->node;
    flights->current.event = clock_events(flights->clock);

    Flight *flight = flights->current.flight;

    if (flight && G_UNLIKELY(host->is_server) && host != frame->stream->sender)
        note_reached(flights, flight, host);
}

static void on_frame_lost(void *context, const FrameLoss *loss)
{
    Flights *flights = context;
    const Stream *stream = loss->frame->stream;
    const Host *host = loss->host->host;
    const uint32_t sequence = loss->frame->sequence;
    Flight *flight = stream ? stream_find_flight(stream, sequence) : NULL;

    if (!flight || host == stream->sender)
        return;

    const Reason reason = blame_frame(flights->blame, loss);
    Pair *pair = stream_find_pair(stream, host);
    const bool is_awaited = pair && flight_is_awaited(flight, pair);

    if (host->is_server || number_map_get(&stream->fed_by, host->number).pointer ||
        (host->is_tapped && !is_awaited))
        add_step(flights, flight, STEP_LOST, host)->reason = reason;
    if (is_awaited)
        flights_lose(flights, flight,
                     &(Missing){pair, sequence, flight->sent, &reason, loss->is_aftermath});
}

static void on_queued(void *context, const Host *host, Octets frame, QueueEvent event)
{
    Flights *flights = context;
    const SimTime now = now_of(flights);
    uint32_t sequence;
    Stream *stream = find_in_frame(flights, frame, &sequence);
    Flight *flight = stream ? find_relayed(flights, stream, sequence, host) : NULL;

    if (event == QUEUE_LEFT)
        set_current(flights, stream, stream ? sequence : 0, host->node);
    if (!flight)
        return;
    if (event == QUEUE_ENTERED)
        flight->queued++;
    else if (event != QUEUE_OVERFLOWED)
        flight->queued--;

    const Fault *crash = event == QUEUE_EMPTIED ? blame_host(flights->blame, host, now, now) : NULL;

    if (crash || event == QUEUE_OVERFLOWED)
        add_step(flights, flight, STEP_LOST, host)->reason =
            (Reason){crash ? LOST_NODE : LOST_QUEUE, host->node, .fault = crash};
}

static void on_note(void *context, const Agent *agent, const Note *note)
{
    Flights *flights = context;
    const Host *host = agent_host(agent);

    if (note->kind != NOTE_DROP || !is_current(flights, host))
        return;

    Stream *stream = flights->current.stream;
    const uint32_t sequence = flights->current.sequence;
    Flight *flight = stream_find_flight(stream, sequence);
    Pair *pair = stream_find_pair(stream, host);

    if (!flight || (host == stream->sender && flights->current.hop.from))
        return;
    if (pair && flight_is_awaited(flight, pair) && !host->is_server && !host->is_tapped) {
        const Reason reason = {LOST_AGENT, host->node, .note = note->name};

        flights_lose(flights, flight, &(Missing){pair, sequence, flight->sent, &reason, false});
    } else if (host == stream->sender || host->is_server || host->is_tapped) {
        find_relayed(flights, stream, sequence, host);
        add_step(flights, flight, STEP_DROPPED, host)->note = note->name;
    }
}

/* Reading. */

static void visit_overdue(const Flights *flights, Pair *pair, const Flight *flight,
                          uint32_t sequence, MissingSink *sink, void *context)
{
    const Reason reason = verdict_find(flights->blame, pair, flight, sequence);

    sink(context, &(Missing){pair, sequence, flight->sent, &reason, false});
}

void flights_visit_awaited(const Flights *flights, Pair *pair, MissingSink *sink, void *context)
{
    const Stream *stream = pair->stream;
    const uint32_t from = stream->is_reordered ? 0 : pair->expected;

    for (uint32_t i = MAX(from, stream_first_flight(stream)); i < stream->sent; i++) {
        Flight *flight = stream_find_flight(stream, i);

        if (!flight || !flight_is_awaited(flight, pair))
            continue;
        if (verdict_is_on_its_way(stream, flight, now_of(flights), OVERDUE))
            sink(context, &(Missing){pair, i, flight->sent, NULL, false});
        else
            visit_overdue(flights, pair, flight, i, sink, context);
    }
}

uint64_t flights_count_overdue(const Flights *flights, const Stream *stream,
                               uint64_t lost[LOSS_CAUSES])
{
    uint64_t on_their_way = 0;

    for (uint32_t i = MAX(stream->counted_from, stream_first_flight(stream)); i < stream->sent;
         i++) {
        Flight *flight = stream_find_flight(stream, i);

        if (flight && verdict_is_on_its_way(stream, flight, now_of(flights), OVERDUE)) {
            on_their_way += flight->awaited;
            continue;
        }
        for (Pair *pair = flight ? find_awaiting(stream, flight, 0) : NULL; pair;
             pair = find_awaiting(stream, flight, pair->index + 1))
            lost[verdict_find_cause(flights->blame, pair, flight)]++;
    }
    return on_their_way;
}

/* The whole. */

void flights_init(Flights *flights, World *world, Roster *roster, const Blame *blame,
                  MissingSink *lost, void *context)
{
    *flights = (Flights){world, world->clock, roster, blame, lost, .context = context};
    world_observe(world, &(HostObserver){flights, .noted = on_note, .frame_queued = on_queued,
                                         .frame_handed = on_frame_handed});
    network_observe(world->network, &(AtmObserver){flights, .frame_sent = on_frame_sent,
                                                   .frame_lost = on_frame_lost});
}

void flights_clear(Flights *flights)
{
    for (guint i = 0; i < flights->roster->streams->len; i++) {
        Ring *ring = &((Stream *)flights->roster->streams->pdata[i])->flights;

        for (; ring->count > 0; ring_pop(ring)) {
            if (RING_FIRST(ring, Flight).awaited > 0)
                flights_release(flights, &RING_FIRST(ring, Flight));
        }
        ring_free(ring);
    }
    while (flights->spare_steps) {
        FlightStep *step = flights->spare_steps;

        flights->spare_steps = step->earlier;
        g_free(step);
    }
}
