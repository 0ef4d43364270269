/* The cache, and the facts that the protocol learns from each live server (RFC 2443 §5.1). */
#include "models/scsp/server.h"
#include "sim/core/tree.h"

static gint compare_numbers(gconstpointer a, gconstpointer b, G_GNUC_UNUSED gpointer unused)
{
    const uint32_t first = *(const uint32_t *)a, second = *(const uint32_t *)b;

    return (first > second) - (first < second);
}

ScspRecord scsp_summary_of(const Entry *entry)
{
    return (ScspRecord){entry->origin->id, entry->key, entry->sequence, .hops = 1};
}

/* Facts. */

static bool reads_records(const Origin *origin)
{
    return origin->scsp->protocol->is_heartbeat;
}

static bool is_heartbeat(const Entry *entry)
{
    const Octets body = scsp_octets(entry->body);

    if (!reads_records(entry->origin))
        return entry->key == HEARTBEAT_KEY;
    return body.length > 0 && entry->origin->scsp->protocol->is_heartbeat(body);
}

static bool states_fact(const Entry *entry)
{
    const ScspProtocol *protocol = entry->origin->scsp->protocol;
    const Octets body = scsp_octets(entry->body);

    return !is_heartbeat(entry) && !entry_is_purge(entry) && body.length > 0 &&
           !(protocol->is_withdrawal && protocol->is_withdrawal(body));
}

/* While a fact moves from one key to another, both may state it. */
static void count_fact(Origin *origin, GBytes *fact, int step)
{
    const Scsp *scsp = origin->scsp;
    const int before = GPOINTER_TO_INT(g_hash_table_lookup(origin->learnt, fact));

    if (g_bytes_get_size(fact) == 0)
        return;
    if (before + step == 0) {
        g_hash_table_remove(origin->learnt, fact);
        scsp->protocol->forget(scsp->context, origin->id, scsp_octets(fact));
        return;
    }
    g_hash_table_insert(origin->learnt, g_bytes_ref(fact), GINT_TO_POINTER(before + step));
    if (before == 0 || (step > 0 && reads_records(origin)))
        scsp->protocol->learn(scsp->context, origin->id, scsp_octets(fact));
}

static void count_all_facts(Origin *origin, int step)
{
    count_fact(origin, origin->heartbeat, step);
    if (reads_records(origin))
        return;
    FOR_EACH_VALUE (const Entry, entry, origin->entries) {
        if (states_fact(entry))
            count_fact(origin, entry->body, step);
    }
}

/* Heartbeats. */

/* RFC 2443 §5.1 lets each server choose its interval, up to 2 min. Two long gaps show a slow one.
 */
static SimTime patience_with(Origin *origin)
{
    const SimTime now = agent_now(origin->scsp->agent);
    const SimTime gap = origin->heartbeat ? MIN(now - origin->last_beat, 120 * TIME_S) : 0;
    const SimTime interval = MIN(gap, origin->last_gap);
    ScspConfig its = *origin->scsp->config;

    origin->last_beat = now;
    origin->last_gap = gap;
    if (interval > its.heartbeat_interval + its.heartbeat_interval / 10)
        its.heartbeat_interval = interval;
    return scsp_flush_time(&its);
}

static void hear_heartbeat(Origin *origin, GBytes *body)
{
    g_autoptr(GBytes) former = origin->heartbeat;

    agent_timer_start(&origin->flush_timer, patience_with(origin));
    origin->heartbeat = g_bytes_ref(body);
    if (former) {
        count_fact(origin, body, +1);
        count_fact(origin, former, -1);
    } else {
        agent_note(origin->scsp->agent, "scsp_server_up");
        count_all_facts(origin, +1);
    }
}

static void erase(Entry *entry)
{
    const GPtrArray *neighbours = entry->origin->scsp->neighbours;

    if (reads_records(entry->origin) && states_fact(entry))
        count_fact(entry->origin, entry->body, -1);
    for (guint i = 0; i < neighbours->len; i++)
        scsp_queue_remove(neighbours->pdata[i], entry);
    g_tree_remove(entry->origin->entries, &entry->key);
}

/* The records stay, as no neighbour would send them again when the heartbeat returns. */
static void flush(void *context)
{
    Origin *origin = context;

    agent_note(origin->scsp->agent, "scsp_flushed");
    count_all_facts(origin, -1);
    g_clear_pointer(&origin->heartbeat, g_bytes_unref);
    while (origin->scsp->config->flush_erases && g_tree_nnodes(origin->entries) > 0)
        erase(g_tree_node_value(g_tree_node_first(origin->entries)));
}

/* Origins and their entries. */

static void free_entry(void *data)
{
    Entry *entry = data;

    list_remove(&entry->in_purges);
    list_remove(&entry->in_spares);
    g_bytes_unref(entry->body);
    g_bytes_unref(entry->successor);
    g_free(entry);
}

static void free_origin(void *data)
{
    Origin *origin = data;

    agent_timer_stop(&origin->flush_timer);
    g_tree_destroy(origin->entries);
    g_hash_table_destroy(origin->learnt);
    g_bytes_unref(origin->heartbeat);
    g_free(origin);
}

static Origin *obtain_origin(Scsp *scsp, uint32_t id)
{
    Origin *origin = g_tree_lookup(scsp->origins, &id);

    if (origin)
        return origin;
    origin = g_new(Origin, 1);
    *origin = (Origin){
        .scsp = scsp,
        .id = id,
        .entries = g_tree_new_full(compare_numbers, NULL, NULL, free_entry),
        .learnt =
            g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL),
    };
    agent_timer_init(&origin->flush_timer, scsp->agent, flush, origin);
    g_tree_insert(scsp->origins, &origin->id, origin);
    return origin;
}

void scsp_cache_init(Scsp *scsp)
{
    list_init(&scsp->purges);
    scsp->origins = g_tree_new_full(compare_numbers, NULL, NULL, free_origin);
    scsp->own = obtain_origin(scsp, scsp->config->id);
}

void scsp_cache_clear(Scsp *scsp)
{
    g_tree_destroy(scsp->origins);
}

Entry *scsp_cache_find(const Scsp *scsp, uint32_t origin, uint32_t key)
{
    const Origin *known = g_tree_lookup(scsp->origins, &origin);

    return known ? g_tree_lookup(known->entries, &key) : NULL;
}

Entry *scsp_cache_add(Scsp *scsp, uint32_t origin, uint32_t key)
{
    Entry *entry = g_new(Entry, 1);

    *entry = (Entry){obtain_origin(scsp, origin), key, .body = g_bytes_new(NULL, 0)};
    list_init(&entry->in_purges);
    list_init(&entry->in_spares);
    g_tree_insert(entry->origin->entries, &entry->key, entry);
    return entry;
}

Entry *scsp_cache_install(Scsp *scsp, const ScspRecord *record)
{
    Entry *entry = scsp_cache_find(scsp, record->origin, record->key);

    if (!entry)
        entry = scsp_cache_add(scsp, record->origin, record->key);

    Origin *origin = entry->origin;
    const bool is_heard = origin->heartbeat || reads_records(origin);
    const bool stated_fact = states_fact(entry);
    g_autoptr(GBytes) former = entry->body;

    entry->sequence = record->sequence;
    entry->body = g_bytes_new(record->body.data, record->body.length);
    if (is_heard && states_fact(entry))
        count_fact(origin, entry->body, +1);
    if (is_heard && stated_fact)
        count_fact(origin, former, -1);
    if (entry_is_purge(entry)) {
        entry->held_until = agent_now(scsp->agent) + scsp->config->retransmit_interval;
        list_append(&scsp->purges, &entry->in_purges);
        scsp_schedule_output(scsp);
    } else if (is_heartbeat(entry)) {
        hear_heartbeat(origin, entry->body);
    }
    return entry;
}

/*
 * B.2.0.2: a purge is over once each neighbour has acknowledged it. Another server's is held a
 * while longer. A purge beats the next record, which in turn fills the gap that the purge leaves,
 * so the two could otherwise chase each other round a cycle of servers.
 */
void scsp_cache_end_purges(Scsp *scsp)
{
    const SimTime now = agent_now(scsp->agent);

    LIST_FOR_EACH (item, &scsp->purges) {
        Entry *entry = CONTAINER_OF(item, Entry, in_purges);

        if (entry->held_until > now && !agent_timer_is_running(&scsp->hold_timer))
            agent_timer_start(&scsp->hold_timer, entry->held_until - now);
        if (entry->held_until > now || entry->queued > 0)
            continue;
        list_remove(item);
        if (entry->origin == scsp->own)
            scsp_originate_after_purge(scsp, entry);
        else
            g_tree_remove(entry->origin->entries, &entry->key);
    }
}

/* A flushed server's last heartbeat is kept back, or a newcomer would take that server for live. */
static bool is_summarized(const Entry *entry)
{
    const Origin *origin = entry->origin;

    return !entry_is_purge(entry) &&
           (!is_heartbeat(entry) || origin->heartbeat || origin == origin->scsp->own);
}

GArray *scsp_cache_summaries(const Scsp *scsp)
{
    GArray *summaries = g_array_new(FALSE, FALSE, sizeof(ScspRecord));

    FOR_EACH_VALUE (const Origin, origin, scsp->origins) {
        FOR_EACH_VALUE (const Entry, entry, origin->entries) {
            const ScspRecord summary = scsp_summary_of(entry);

            if (is_summarized(entry))
                g_array_append_val(summaries, summary);
        }
    }
    return summaries;
}
