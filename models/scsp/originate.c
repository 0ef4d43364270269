/* A server's own entries: their keys, and their sequence numbers (RFC 2334 B.2.0.2). */
#include "models/scsp/server.h"

/*
 * Numbering starts from the milliseconds on the clock. Otherwise two different records could get
 * one number, before and after a restart, and no alignment would tell them apart.
 */
static int32_t fresh_sequence(const Scsp *scsp, uint32_t offset)
{
    const int64_t usable = (int64_t)SCSP_PURGE_SEQUENCE - SCSP_FIRST_SEQUENCE;
    const int64_t ticks = scsp->config->without_clock ? 0 : agent_now(scsp->agent) / TIME_MS;

    return (int32_t)(SCSP_FIRST_SEQUENCE + (offset + ticks) % usable);
}

static GBytes *withdrawal_of(const Scsp *scsp, Octets fact)
{
    if (!scsp->protocol->make_withdrawal || fact.length == 0)
        return g_bytes_new(NULL, 0);

    GByteArray *body = g_byte_array_new();

    write_octets(body, fact.data, fact.length);
    scsp->protocol->make_withdrawal(body);
    return g_byte_array_free_to_bytes(body);
}

/* Takes the body. If the numbers have run out, it waits until the entry has been purged. */
static void originate(Scsp *scsp, Entry *entry, int64_t sequence, GBytes *body)
{
    if (entry->successor) {
        g_bytes_unref(entry->successor);
        entry->successor = body;
        return;
    }
    if (sequence >= SCSP_PURGE_SEQUENCE) {
        agent_note(scsp->agent, "scsp_wrapped");
        entry->successor = body;
        body = withdrawal_of(scsp, scsp_octets(entry->body));
        list_append(&scsp->purges, &entry->in_purges);
        scsp_schedule_output(scsp);
    }
    g_bytes_unref(entry->body);
    entry->body = body;
    entry->is_sent = false;
    entry->sequence = (int32_t)MIN(sequence, SCSP_PURGE_SEQUENCE);
    scsp_flood(scsp, entry, NULL, (uint16_t)scsp->config->hop_count);
}

static GBytes *latest_body(const Entry *entry)
{
    return entry->successor ? entry->successor : entry->body;
}

static void update(Scsp *scsp, Entry *entry, GBytes *body)
{
    originate(scsp, entry, (int64_t)entry->sequence + 1, body);
}

void scsp_originate_after_purge(Scsp *scsp, Entry *entry)
{
    GBytes *body = g_steal_pointer(&entry->successor);

    originate(scsp, entry, fresh_sequence(scsp, 0), body);
}

/* What it no longer publishes is withdrawn, and the key is free for another fact. */
void scsp_supersede(Scsp *scsp, const ScspRecord *stale)
{
    const int64_t sequence = (int64_t)stale->sequence + scsp->config->restart_step;
    Entry *entry = scsp_cache_find(scsp, stale->origin, stale->key);

    agent_note(scsp->agent, "scsp_superseded");
    if (entry) {
        originate(scsp, entry, sequence, g_bytes_ref(latest_body(entry)));
        return;
    }
    entry = scsp_cache_add(scsp, stale->origin, stale->key);
    list_append(&scsp->spares, &entry->in_spares);
    originate(scsp, entry, sequence, withdrawal_of(scsp, stale->body));
    if (scsp->protocol->superseded && stale->body.length > 0)
        scsp->protocol->superseded(scsp->context, entry->key, scsp_octets(latest_body(entry)));
}

/* Facts. Keys are used again, so that withdrawals do not pile up in every cache. */

static Entry *add_entry(Scsp *scsp, GBytes *body)
{
    do
        scsp->last_key++;
    while (scsp_cache_find(scsp, scsp->own->id, scsp->last_key));

    Entry *entry = scsp_cache_add(scsp, scsp->own->id, scsp->last_key);

    originate(scsp, entry, scsp->first_sequence, body);
    return entry;
}

/* The oldest withdrawal, once each neighbour has acknowledged it; or NULL. */
static Entry *find_spare(const Scsp *scsp)
{
    if (list_is_empty(&scsp->spares))
        return NULL;

    Entry *entry = CONTAINER_OF(scsp->spares.next, Entry, in_spares);

    return entry->queued == 0 && !entry->successor ? entry : NULL;
}

static Entry *reuse_entry(Scsp *scsp, Entry *entry, GBytes *body)
{
    list_remove(&entry->in_spares);
    update(scsp, entry, body);
    return entry;
}

void scsp_publish(Scsp *scsp, Octets fact)
{
    g_autoptr(GBytes) body = g_bytes_new(fact.data, fact.length);

    if (g_hash_table_contains(scsp->published, body))
        return;

    Entry *spare = find_spare(scsp);
    Entry *entry =
        spare ? reuse_entry(scsp, spare, g_bytes_ref(body)) : add_entry(scsp, g_bytes_ref(body));

    g_hash_table_insert(scsp->published, g_steal_pointer(&body), entry);
}

void scsp_restate(Scsp *scsp, Octets former, Octets fact)
{
    g_autoptr(GBytes) former_body = g_bytes_new(former.data, former.length);
    GBytes *body = g_bytes_new(fact.data, fact.length);
    Entry *entry = g_hash_table_lookup(scsp->published, former_body);

    update(scsp, entry, g_bytes_ref(body));
    g_hash_table_remove(scsp->published, former_body);
    g_hash_table_insert(scsp->published, body, entry);
}

/* NULL unless it is published. */
static Entry *entry_of(const Scsp *scsp, Octets fact)
{
    g_autoptr(GBytes) body = g_bytes_new_static(fact.data, fact.length);

    return g_hash_table_lookup(scsp->published, body);
}

void scsp_repeat(Scsp *scsp, Octets fact)
{
    Entry *entry = entry_of(scsp, fact);

    update(scsp, entry, g_bytes_ref(latest_body(entry)));
}

/* Withdrawals. */

uint32_t scsp_withdraw_as(Scsp *scsp, Octets fact, Octets withdrawal)
{
    Entry *entry = entry_of(scsp, fact);

    g_hash_table_remove(scsp->published, latest_body(entry));
    update(scsp, entry, g_bytes_new(withdrawal.data, withdrawal.length));
    list_append(&scsp->spares, &entry->in_spares);
    return entry->key;
}

void scsp_withdraw(Scsp *scsp, Octets fact)
{
    g_autoptr(GBytes) withdrawal = withdrawal_of(scsp, fact);

    if (entry_of(scsp, fact))
        scsp_withdraw_as(scsp, fact, scsp_octets(withdrawal));
}

bool scsp_holds_withdrawal(const Scsp *scsp, uint32_t key, Octets withdrawal)
{
    g_autoptr(GBytes) body = g_bytes_new_static(withdrawal.data, withdrawal.length);

    return g_bytes_equal(latest_body(scsp_cache_find(scsp, scsp->own->id, key)), body);
}

bool scsp_reword_withdrawal(Scsp *scsp, uint32_t key, Octets withdrawal)
{
    Entry *entry = scsp_cache_find(scsp, scsp->own->id, key);

    g_assert(!list_is_empty(&entry->in_spares));
    if (entry->is_sent && entry->queued > 0)
        return false;
    update(scsp, entry, g_bytes_new(withdrawal.data, withdrawal.length));
    return true;
}

/* The heartbeat. */

static void beat(void *context)
{
    Scsp *scsp = context;
    Entry *entry = scsp_cache_find(scsp, scsp->own->id, HEARTBEAT_KEY);

    update(scsp, entry, g_bytes_ref(latest_body(entry)));
    agent_timer_start(&scsp->heartbeat_timer, scsp->config->heartbeat_interval);
}

void scsp_originate_start(Scsp *scsp, Octets heartbeat)
{
    list_init(&scsp->spares);
    scsp->published =
        g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL);
    scsp->first_sequence = fresh_sequence(scsp, scsp->config->sequence_offset);
    originate(scsp, scsp_cache_add(scsp, scsp->own->id, HEARTBEAT_KEY), scsp->first_sequence,
              g_bytes_new(heartbeat.data, heartbeat.length));
    agent_timer_init(&scsp->heartbeat_timer, scsp->agent, beat, scsp);
    agent_timer_start(&scsp->heartbeat_timer, scsp->config->heartbeat_interval);
}

void scsp_originate_stop(Scsp *scsp)
{
    agent_timer_stop(&scsp->heartbeat_timer);
    g_hash_table_destroy(scsp->published);
}
