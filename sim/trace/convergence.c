#include "sim/trace/convergence.h"

#include "sim/atm/cells.h"
#include "sim/atm/routing.h"
#include "sim/host/application.h"
#include "sim/trace/safety.h"

enum { PACKETS_WATCHED = 3 };

/* Signalling's longest timer (T308) run twice, which also covers a delayed message. */
static const SimTime SIGNALLING_SETTLES = TIME_MIN;
static const SimTime LONGEST_WATCH = 10 * TIME_MIN, TIME_TO_ARRIVE = 2 * TIME_S;

/* A pair as it stood when the watch began. */
typedef struct {
    const Pair *pair;
    Span packets;
    uint64_t duplicates, unwanted;
} Watched;

SimTime convergence_settling_time(const World *world)
{
    SimTime agents = 0, links = 0;

    for (guint i = 0; i < world->hosts->len; i++) {
        const Host *host = world->hosts->pdata[i];

        for (guint j = 0; j < host->agents->len; j++) {
            const Agent *agent = host->agents->pdata[j];

            if (agent_model(agent)->settling_time)
                agents = MAX(agents, agent_model(agent)->settling_time(agent_config(agent)));
        }
    }
    for (guint i = 0; i < world->network->links->len; i++) {
        const Link *link = world->network->links->pdata[i];

        if (!link_is_up(link))
            links = MAX(links, link->config.clear_after);
    }
    return MIN(MAX(agents, SIGNALLING_SETTLES) + links, TIME_LIMIT);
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

/* The shortest interval of its flows that have run all along; 0 if there is none. */
static SimTime steady_interval(const Stream *stream, SimTime settled_since)
{
    const GPtrArray *flows = stream->sender->flows;
    SimTime shortest = 0;

    for (guint i = 0; i < flows->len && host_is_working(stream->sender); i++) {
        const Flow *flow = flows->pdata[i];

        if (flow->packet && flow->started <= settled_since &&
            ip_address_equal(&flow->group, stream_group(stream)))
            shortest = shortest == 0 ? flow->config.interval : MIN(shortest, flow->config.interval);
    }
    return shortest;
}

static GArray *begin_watch(const Delivery *delivery, SimTime settled_since, SimTime *length)
{
    GArray *watched = g_array_new(FALSE, FALSE, sizeof(Watched));

    *length = TIME_S;
    for (guint i = 0; i < delivery->streams->len; i++) {
        const Stream *stream = delivery->streams->pdata[i];
        const SimTime interval = steady_interval(stream, settled_since);

        *length = MAX(*length, PACKETS_WATCHED * MIN(interval, LONGEST_WATCH / PACKETS_WATCHED));
        for (guint j = 0; j < stream->pairs->len && interval > 0; j++) {
            const Pair *pair = stream->pairs->pdata[j];
            const Watched start = {
                pair, {stream->latest.sequence, 0}, pair->duplicates, pair->unwanted};

            g_array_append_val(watched, start);
        }
    }
    return watched;
}

static bool is_flooded(const Host *host)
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
    g_autofree char *group = ip_address_format(stream_group(pair->stream));
    g_autofree char *message =
        g_strdup_printf("from %s to %s at %s: %s", pair->stream->sender->node->name, group,
                        pair->receiver->node->name, finding);

    va_end(arguments);
    value_set(failures, invariant, value_text(message));
}

/* Where full queues drop cells, no protocol can do more than get some of the packets through. */
static void judge(const Watched *watched, bool congested, Value *failures)
{
    const Pair *pair = watched->pair;
    const uint32_t sent = watched->packets.until - watched->packets.from;
    const uint32_t came = pair_arrivals_within(pair, watched->packets);

    if (pair->is_due && came < (congested ? MIN(sent, 1) : sent))
        blame(failures, "delivery", pair, "expected all %u packets, but %u arrived", sent, came);
    if (pair->duplicates > watched->duplicates)
        blame(failures, "no_duplicates", pair,
              "expected each packet once, but found %" G_GUINT64_FORMAT " second copies",
              pair->duplicates - watched->duplicates);
    if (pair->unwanted > watched->unwanted && !is_flooded(pair->receiver))
        blame(failures, "no_unwanted", pair,
              "expected no packets, as it is no member, but %" G_GUINT64_FORMAT " arrived",
              pair->unwanted - watched->unwanted);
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

Value *convergence_observe(World *world, const Delivery *delivery, SimTime settled_since,
                           GError **error)
{
    const uint64_t discarded = cells_count(world->network).discarded;
    SimTime length;
    g_autoptr(GArray) watched = begin_watch(delivery, settled_since, &length);
    g_autoptr(Value) before = invariants_evaluate(world, INVARIANT_CONVERGENCE);

    if (!world_run_until(world, clock_now(world->clock) + length, error))
        return NULL;
    for (guint i = 0; i < watched->len; i++) {
        Watched *each = &g_array_index(watched, Watched, i);

        each->packets.until = each->pair->stream->latest.sequence;
    }
    if (!world_run_until(world, clock_now(world->clock) + TIME_TO_ARRIVE, error))
        return NULL;

    Value *failures = keep_lasting(before, world);
    const bool congested = cells_count(world->network).discarded > discarded;

    for (guint i = 0; i < watched->len; i++) {
        const Watched *each = &g_array_index(watched, Watched, i);

        if (each->pair->due_since <= settled_since && host_is_working(each->pair->receiver))
            judge(each, congested, failures);
    }
    return failures;
}
