/* A server's start and end, and what scenarios and invariants see of it. */
#include "models/scsp/server.h"
#include "sim/core/tree.h"

static void on_output_timer(void *context)
{
    Scsp *scsp = context;

    scsp_cache_end_purges(scsp);
    for (guint i = 0; i < scsp->neighbours->len; i++)
        scsp_queue_send(scsp->neighbours->pdata[i]);
}

void scsp_schedule_output(Scsp *scsp)
{
    if (!agent_timer_is_running(&scsp->output_timer))
        agent_timer_start(&scsp->output_timer, 0);
}

Scsp *scsp_new(Agent *agent, const ScspConfig *config, const ScspProtocol *protocol, void *context,
               Octets heartbeat)
{
    Scsp *scsp = g_new(Scsp, 1);

    *scsp = (Scsp){.agent = agent, .config = config, .protocol = protocol, .context = context};
    agent_timer_init(&scsp->output_timer, agent, on_output_timer, scsp);
    agent_timer_init(&scsp->hold_timer, agent, on_output_timer, scsp);
    scsp_cache_init(scsp);
    scsp_neighbours_start(scsp);
    scsp_originate_start(scsp, heartbeat);
    return scsp;
}

void scsp_free(Scsp *scsp)
{
    scsp_originate_stop(scsp);
    scsp_neighbours_stop(scsp);
    scsp_cache_clear(scsp);
    agent_timer_stop(&scsp->output_timer);
    agent_timer_stop(&scsp->hold_timer);
    g_free(scsp);
}

uint32_t scsp_id(const Scsp *scsp)
{
    return scsp->config->id;
}

bool scsp_is_live(const Scsp *scsp, uint32_t id)
{
    const Origin *origin = g_tree_lookup(scsp->origins, &id);

    return origin && agent_timer_is_running(&origin->flush_timer);
}

static Value *neighbour_value(const Neighbour *neighbour)
{
    static const char *const hello[] = {"down", "waiting", "unidirectional", "bidirectional"};
    static const char *const alignment[] = {"down", "negotiating", "summarizing", "updating",
                                            "aligned"};
    Value *fields = value_table();

    value_set(fields, "address", value_octets(&neighbour->address, sizeof neighbour->address));
    if (neighbour->hello >= HELLO_UNIDIRECTIONAL)
        value_set(fields, "id", value_integer(neighbour->id));
    value_set(fields, "hello", value_text(hello[neighbour->hello]));
    value_set(fields, "alignment", value_text(alignment[neighbour->alignment.state]));
    return fields;
}

static Value *status_value(const Scsp *scsp)
{
    Value *status = value_table(), *servers = value_table(), *neighbours = value_table();
    int64_t entries = 0;

    FOR_EACH_VALUE (const Origin, origin, scsp->origins) {
        entries += g_tree_nnodes(origin->entries);
        if (origin->heartbeat || origin == scsp->own)
            value_append(servers, value_integer(origin->id));
    }
    for (guint i = 0; i < scsp->neighbours->len; i++)
        value_append(neighbours, neighbour_value(scsp->neighbours->pdata[i]));
    value_set(status, "id", value_integer(scsp->config->id));
    value_set(status, "entries", value_integer(entries));
    value_set(status, "published", value_integer(g_hash_table_size(scsp->published)));
    value_set(status, "servers", servers);
    value_set(status, "neighbours", neighbours);
    return status;
}

void scsp_describe(const Scsp *scsp, Value *table)
{
    value_set(table, "SCSP", status_value(scsp));
}

bool scsp_run_status(const Scsp *scsp, Value **result, GError **error)
{
    if (!scsp)
        return fail_input(error, "it is in no server group: that takes sync = \"scsp\"");
    *result = status_value(scsp);
    return true;
}

/* Invariants. */

/* Not counting the heartbeat and withdrawals. */
static guint count_learnt(const Origin *copy)
{
    const ScspProtocol *protocol = copy->scsp->protocol;
    GHashTableIter facts;
    guint count = 0;

    g_hash_table_iter_init(&facts, copy->learnt);
    for (void *fact; g_hash_table_iter_next(&facts, &fact, NULL);) {
        g_autoptr(GByteArray) withdrawal = g_bytes_unref_to_array(g_bytes_ref(fact));

        if (protocol->make_withdrawal)
            protocol->make_withdrawal(withdrawal);
        count += !g_bytes_equal(fact, copy->heartbeat) &&
                 (!protocol->make_withdrawal ||
                  memcmp(withdrawal->data, g_bytes_get_data(fact, NULL), withdrawal->len) != 0);
    }
    return count;
}

bool scsp_check_replica(const Scsp *origin, const Scsp *replica, GError **error)
{
    const Origin *copy = g_tree_lookup(replica->origins, &origin->config->id);
    const guint published = g_hash_table_size(origin->published);
    guint shared = 0;

    if (!copy || !copy->heartbeat)
        return fail_input(error, "expected %s to take %s for live, but it does not",
                          agent_name(replica->agent), agent_name(origin->agent));
    FOR_EACH_VALUE (const Entry, entry, origin->own->entries) {
        shared +=
            entry->key != HEARTBEAT_KEY && list_is_empty(&entry->in_spares) &&
            g_hash_table_contains(copy->learnt, entry->successor ? entry->successor : entry->body);
    }
    const guint learnt = count_learnt(copy);

    return (shared == published && learnt == published) ||
           fail_input(error,
                      "expected %s to hold just the %u records of %s, but it has %u of them "
                      "and %u others",
                      agent_name(replica->agent), published, agent_name(origin->agent), shared,
                      learnt - shared);
}

bool scsp_check_flushed(const Scsp *replica, const Agent *origin, uint32_t id, GError **error)
{
    const Origin *copy = g_tree_lookup(replica->origins, &id);

    return !copy || !copy->heartbeat ||
           fail_input(error, "expected %s to have flushed %s, but it takes it for live",
                      agent_name(replica->agent), agent_name(origin));
}
