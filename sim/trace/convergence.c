#include "sim/trace/convergence.h"

#include "sim/atm/cells.h"
#include "sim/atm/routing.h"
#include "sim/atm/signalling.h"
#include "sim/ip/application.h"
#include "sim/trace/safety.h"

enum { PACKETS_WATCHED = 3 };

/* Signalling's longest timer (T308) run twice, which also covers a delayed message. */
static const SimTime SIGNALLING_SETTLES = TIME_MIN;
static const SimTime LONGEST_WATCH = 10 * TIME_MIN, TIME_TO_ARRIVE = 2 * TIME_S;

/* No VC idles out sooner (RFC 2022 §5.1.3). After that, a burst's first packets may be dropped. */
static const SimTime SHORTEST_IDLE_TIME = TIME_MIN;

/* A pair as it stood when the watch began. */
typedef struct {
    Pair *pair;
    Span packets;
    uint64_t duplicates, unwanted;
    bool is_steady;
} Watched;

typedef struct {
    World *world;
    const Delivery *delivery;
    const ConvergenceCheck *check;
    GArray *pairs; /* of Watched */
    SimTime began;
    bool is_congested;
    Value *failures;
} Watch;

SimTime convergence_clearing_time(const Network *network)
{
    SimTime longest = 0;

    for (guint i = 0; i < network->links->len; i++) {
        const Link *link = network->links->pdata[i];
        const SimTime unnoticed = link_has_signal(link) ? signalling_longest_silence() : 0;

        if (!link_is_up(link))
            longest = MAX(longest, unnoticed + link->config.clear_after);
    }
    return longest;
}

SimTime convergence_agents_time(const World *world)
{
    SimTime agents = SIGNALLING_SETTLES;

    for (guint i = 0; i < world->hosts->len; i++) {
        const Host *host = world->hosts->pdata[i];

        for (guint j = 0; j < host->agents->len; j++) {
            const Agent *agent = host->agents->pdata[j];

            if (agent_model(agent)->settling_time)
                agents = MAX(agents, agent_model(agent)->settling_time(agent_config(agent)));
        }
    }
    return agents;
}

SimTime convergence_settling_time(const World *world)
{
    return MIN(convergence_agents_time(world) + convergence_clearing_time(world->network),
               TIME_LIMIT);
}

bool convergence_has_settled(const World *world, SimTime since)
{
    const SimTime cleared =
        MAX(since, world->disturbed) + convergence_clearing_time(world->network);

    if (clock_now(world->clock) < cleared + SIGNALLING_SETTLES || world->moves->len > 0)
        return false;
    for (guint i = 0; i < world->hosts->len; i++) {
        const Host *host = world->hosts->pdata[i];

        for (guint j = 0; j < host->agents->len; j++) {
            if (!agent_has_settled(host->agents->pdata[j], cleared))
                return false;
        }
    }
    return true;
}

/* What is promised. */

static char *find_partition(const World *world)
{
    const Host *first = NULL;

    for (guint i = 0; i < world->hosts->len; i++) {
        const Host *host = world->hosts->pdata[i];

        if (host->node->links->len == 0 || host->agents->len == 0 || !host_is_working(host))
            continue;
        if (!first)
            first = host;
        if (routing_delay(host_switch(first), host_switch(host)) == TIME_NEVER)
            return g_strdup_printf("no route joins %s and %s", first->node->name, host->node->name);
    }
    return NULL;
}

static char *find_extinct_server(const World *world, const Protocol *protocol)
{
    for (const Model *const *model = protocol->models; model && *model; model++) {
        g_autoptr(GPtrArray) all = world_agents(world, *model),
                             working = world_working_agents(world, *model);

        if ((*model)->is_server && all->len > 0 && working->len == 0)
            return g_strdup_printf("no %s is working", (*model)->name);
    }
    return NULL;
}

char *convergence_excuse(const World *world)
{
    char *excuse = find_partition(world);

    for (Protocols each = world->protocols; *each && !excuse; each++) {
        if (!world_runs_protocol(world, *each))
            continue;
        excuse =
            (*each)->excuse ? g_strdup((*each)->excuse(world)) : find_extinct_server(world, *each);
    }
    return excuse;
}

/* Watching the packets. */

static bool is_running(const Flow *flow, const Stream *stream)
{
    return flow->packet && ip_address_equal(&flow->group, &stream->group->address);
}

/* The shortest interval of its flows that have run all along without pauses; 0 if there is none. */
static SimTime steady_interval(const Stream *stream, SimTime settled_since)
{
    const GPtrArray *flows = stream->sender->flows;
    SimTime shortest = 0;

    for (guint i = 0; i < flows->len; i++) {
        const Flow *flow = flows->pdata[i];

        if (is_running(flow, stream) && flow->started <= settled_since &&
            flow->config.arrivals != ARRIVALS_ON_OFF && !flow->config.recording)
            shortest = shortest == 0 ? flow->config.interval : MIN(shortest, flow->config.interval);
    }
    return shortest;
}

/* When to stop waiting for its next packet. A scenario's own bursts are known by their gaps. */
static SimTime last_hope(const Stream *stream)
{
    SimTime gap = stream->latest_gap;

    if (stream->flow->packet)
        return TIME_NEVER;
    for (size_t i = 0; i < G_N_ELEMENTS(stream->pauses); i++) {
        if (stream->pauses[i].sequence > 0)
            gap = MAX(gap, stream->pauses[i].until - stream->pauses[i].from);
    }
    return stream->latest_sent + PACKETS_WATCHED * MIN(gap, LONGEST_WATCH);
}

/* Returns how long the steady senders need. */
static SimTime begin_watch(Watch *watch)
{
    const GPtrArray *streams = watch->delivery->roster.streams;
    SimTime length = TIME_S;

    for (guint i = 0; i < streams->len; i++) {
        const Stream *stream = streams->pdata[i];
        const SimTime interval = steady_interval(stream, watch->check->settled_since);

        if (!host_is_working(stream->sender) || stream->first_sent > watch->check->settled_since)
            continue;
        length = MAX(length, PACKETS_WATCHED * MIN(interval, LONGEST_WATCH / PACKETS_WATCHED));
        for (guint j = 0; j < stream->pairs->len; j++) {
            Pair *pair = stream->pairs->pdata[j];
            const Watched start = {
                pair, {stream->sent, stream->sent}, pair->duplicates, pair->unwanted, interval > 0};

            g_array_append_val(watch->pairs, start);
        }
    }
    return length;
}

static bool can_be_judged(const Watch *watch, const Pair *pair)
{
    return pair->due_since <= watch->check->settled_since && host_is_working(pair->receiver);
}

static bool awaits_a_burst(const Watch *watch)
{
    const SimTime now = clock_now(watch->world->clock);

    for (guint i = 0; i < watch->pairs->len && now - watch->began < LONGEST_WATCH; i++) {
        const Watched *each = &g_array_index(watch->pairs, Watched, i);
        const Stream *stream = each->pair->stream;

        if (!each->is_steady && each->pair->is_due && can_be_judged(watch, each->pair) &&
            stream->sent == each->packets.from && now < last_hope(stream))
            return true;
    }
    return false;
}

static bool let_packets_pass(Watch *watch, SimTime length, GError **error)
{
    World *world = watch->world;

    do {
        if (!world_run_until(world, clock_now(world->clock) + length, error))
            return false;
        length = TIME_S;
    } while (awaits_a_burst(watch));
    for (guint i = 0; i < watch->pairs->len; i++) {
        Watched *each = &g_array_index(watch->pairs, Watched, i);

        each->packets.until = each->pair->stream->sent;
    }
    return world_run_until(world, clock_now(world->clock) + TIME_TO_ARRIVE, error);
}

/* Judging them. */

bool convergence_is_flooded(const Host *host)
{
    for (guint i = 0; i < host->agents->len; i++) {
        const Agent *agent = host->agents->pdata[i];

        if (agent_model(agent)->gets_unwanted && agent_model(agent)->gets_unwanted(agent))
            return true;
    }
    return false;
}

G_GNUC_PRINTF(4, 5)
static void blame(Value *failures, const char *invariant, const Pair *pair, const char *format, ...)
{
    va_list arguments;

    if (value_get(failures, invariant))
        return;
    va_start(arguments, format);

    g_autofree char *finding = g_strdup_vprintf(format, arguments);
    g_autofree char *group = ip_address_format(&pair->stream->group->address);
    g_autofree char *message =
        g_strdup_printf("from %s to %s at %s: %s", pair->stream->sender->node->name, group,
                        pair->receiver->node->name, finding);

    va_end(arguments);
    value_set(failures, invariant, value_text(message));
}

/* "; the reason", or nothing. */
static char *explain(const Watch *watch, Pair *pair, SimTime since)
{
    Reason reason;

    if (!losses_latest(&watch->delivery->flights, pair, since, &reason))
        return g_strdup("");

    g_autofree char *text = reason_describe(&reason);

    return g_strconcat("; ", text, NULL);
}

/* Where queues overflow or a VC must open anew, a protocol can only get some packets through. */
static bool may_lose_some(const Watch *watch, const Watched *watched)
{
    const Pause *pause = &watched->pair->stream->pauses[0];

    return watch->is_congested || (!watched->is_steady && pause->until > watch->began - OVERDUE &&
                                   pause->until - pause->from >= SHORTEST_IDLE_TIME);
}

static void judge(const Watch *watch, const Watched *watched)
{
    Pair *pair = watched->pair;
    const uint32_t sent = watched->packets.until - watched->packets.from;
    const uint32_t came = pair_arrivals_within(pair, watched->packets);

    if (pair->is_due && came < (may_lose_some(watch, watched) ? MIN(sent, 1) : sent)) {
        g_autofree char *reason = explain(watch, pair, watch->began);

        blame(watch->failures, "delivery", pair, "expected all %u packets, but %u arrived%s", sent,
              came, reason);
    }
    if (pair->duplicates > watched->duplicates)
        blame(watch->failures, "no_duplicates", pair,
              "expected each packet once, but found %" G_GUINT64_FORMAT " second copies",
              pair->duplicates - watched->duplicates);
    if (pair->unwanted > watched->unwanted && !convergence_is_flooded(pair->receiver))
        blame(watch->failures, "no_unwanted", pair,
              "expected no packets, as it is no member, but %" G_GUINT64_FORMAT " arrived",
              pair->unwanted - watched->unwanted);
}

/*
 * Of a sender that has finished, only the last packet can tell. It does if it came after the last
 * fault, or found no path although neither a join nor a fault was recent. Returns whether it does.
 */
static bool judge_in_hindsight(const Watch *watch, Pair *pair)
{
    const Stream *stream = pair->stream;
    const SimTime sent = stream->latest_sent, last_fault = watch->check->last_fault;
    Reason reason = {.cause = LOST_NO_PATH};

    if (!pair->is_due || pair->due_from >= stream->sent)
        return false;
    if (pair->expected == stream->sent)
        return sent >= last_fault;
    losses_latest(&watch->delivery->flights, pair, sent, &reason);
    if (reason.cause != LOST_NO_PATH && reason.cause != LOST_AGENT)
        return pair->expected > 0 && pair->latest_sent >= last_fault;

    const SimTime join_takes =
        world_outage_limits(watch->world, &(Disruption){.effect = EFFECT_NONE}).change;
    const SimTime began =
        MAX(pair->member->stay.joined, watch->check->has_brief_senders ? stream->flow->started : 0);

    if (sent - began < join_takes + TIME_TO_ARRIVE ||
        (last_fault > 0 && sent < last_fault + convergence_settling_time(watch->world)))
        return false;

    g_autofree char *why = explain(watch, pair, sent);

    blame(watch->failures, "delivery", pair, "expected its last packet, but it never arrived%s",
          why);
    return true;
}

static Evidence judge_all(const Watch *watch)
{
    bool has_judged = false, was_due = false;

    for (guint i = 0; i < watch->pairs->len; i++) {
        const Watched *each = &g_array_index(watch->pairs, Watched, i);

        was_due |= each->pair->is_due && host_is_working(each->pair->receiver);
        if (!can_be_judged(watch, each->pair))
            continue;
        if (each->packets.until > each->packets.from) {
            judge(watch, each);
            has_judged = true;
        } else if (watch->check->looks_back) {
            has_judged |= judge_in_hindsight(watch, each->pair);
        }
    }
    return has_judged ? EVIDENCE_PACKETS : was_due ? EVIDENCE_LACKING : EVIDENCE_STATE_ONLY;
}

/* A state that is wrong only once may have been caught between a message and its answer. */
static Value *keep_lasting(const Value *before, const World *world)
{
    g_autoptr(Value) after = invariants_evaluate(world, INVARIANT_CONVERGENCE);
    Value *lasting = value_table();

    for (guint i = 0; i < after->fields->len; i++) {
        const Value *failure = after->fields->pdata[i];

        if (value_equal(value_get(before, failure->name), failure))
            value_set(lasting, failure->name, value_copy(failure));
    }
    return lasting;
}

Value *convergence_observe(World *world, const Delivery *delivery, ConvergenceCheck *check,
                           GError **error)
{
    const uint64_t discarded = cells_count(world->network).discarded;
    g_autoptr(GArray) pairs = g_array_new(FALSE, FALSE, sizeof(Watched));
    Watch watch = {world, delivery, check, pairs, .began = clock_now(world->clock)};
    const SimTime length = begin_watch(&watch);
    g_autoptr(Value) before = invariants_evaluate(world, INVARIANT_CONVERGENCE);

    if (!let_packets_pass(&watch, length, error))
        return NULL;
    watch.failures = keep_lasting(before, world);
    watch.is_congested = cells_count(world->network).discarded > discarded;
    check->evidence = judge_all(&watch);
    return watch.failures;
}
