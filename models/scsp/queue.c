/* Flooding, and each neighbour's retransmit queue (RFC 2334 §2.3). */
#include "models/scsp/server.h"

/* Records that may be unacknowledged at once, so that no burst overflows a switch's port. */
enum { WINDOW = 1024 };

/* What is sent is the entry as it is then, so a queue never holds an outdated record. */
typedef struct {
    RetransmitQueue *queue;
    Entry *entry;
    List in_queue;
    uint16_t hops;
    uint32_t transmissions;
    SimTime due;
} Queued;

static void free_queued(void *data)
{
    Queued *queued = data;

    list_remove(&queued->in_queue);
    queued->queue->sent_count -= queued->transmissions > 0;
    if (--queued->entry->queued == 0 && entry_is_purge(queued->entry))
        scsp_schedule_output(queued->entry->origin->scsp);
    g_free(queued);
}

void scsp_queue_add(Neighbour *neighbour, Entry *entry, uint16_t hops)
{
    RetransmitQueue *queue = &neighbour->queue;
    Queued *queued = g_hash_table_lookup(queue->by_entry, entry);

    if (queued) {
        queued->hops = MAX(queued->hops, hops);
        return;
    }
    queued = g_new(Queued, 1);
    *queued = (Queued){.queue = queue, .entry = entry, .hops = hops};
    entry->queued++;
    list_append(&queue->unsent, &queued->in_queue);
    g_hash_table_insert(queue->by_entry, entry, queued);
    scsp_schedule_output(neighbour->scsp);
}

bool scsp_queue_remove(Neighbour *neighbour, Entry *entry)
{
    RetransmitQueue *queue = &neighbour->queue;

    if (!g_hash_table_remove(queue->by_entry, entry))
        return false;
    if (list_is_empty(&queue->sent))
        agent_timer_stop(&queue->timer);
    if (!list_is_empty(&queue->unsent))
        scsp_schedule_output(neighbour->scsp);
    return true;
}

/* A neighbour that is still being sent summaries gets the change once it may. */
void scsp_flood(Scsp *scsp, Entry *entry, const Neighbour *source, uint16_t hops)
{
    for (guint i = 0; i < scsp->neighbours->len; i++) {
        Neighbour *neighbour = scsp->neighbours->pdata[i];

        scsp_queue_remove(neighbour, entry);
        if (neighbour == source || neighbour->alignment.state < CA_SUMMARIZING)
            continue;
        if (hops > 0)
            scsp_queue_add(neighbour, entry, hops);
        else
            neighbour_note(neighbour, "scsp_hop_limit");
    }
}

/* Sending. */

static Queued *first_of(const List *list)
{
    return CONTAINER_OF(list->next, Queued, in_queue);
}

static void transmit(Queued *queued, Batch *batch)
{
    const Scsp *scsp = batch->neighbour->scsp;
    ScspRecord record = scsp_summary_of(queued->entry);

    queued->entry->is_sent = true;
    record.hops = queued->hops;
    record.body = scsp_octets(queued->entry->body);
    scsp_batch_add(batch, &record);
    queued->queue->sent_count += queued->transmissions++ == 0;
    queued->due = agent_now(scsp->agent) + scsp->config->retransmit_interval;
    list_remove(&queued->in_queue);
    list_append(&queued->queue->sent, &queued->in_queue);
}

static void await_oldest(Neighbour *neighbour)
{
    RetransmitQueue *queue = &neighbour->queue;

    agent_timer_start(&queue->timer,
                      first_of(&queue->sent)->due - agent_now(neighbour->scsp->agent));
}

void scsp_queue_send(Neighbour *neighbour)
{
    RetransmitQueue *queue = &neighbour->queue;

    if (neighbour->alignment.state < CA_UPDATING || list_is_empty(&queue->unsent))
        return;

    Batch batch = scsp_batch_open(neighbour, SCSP_CSU_REQUEST);

    while (queue->sent_count < WINDOW && !list_is_empty(&queue->unsent))
        transmit(first_of(&queue->unsent), &batch);
    scsp_batch_close(&batch);
    await_oldest(neighbour);
}

static void on_timer(void *context)
{
    Neighbour *neighbour = context;
    const Scsp *scsp = neighbour->scsp;
    const List *sent = &neighbour->queue.sent;
    const SimTime now = agent_now(scsp->agent);
    Batch batch = scsp_batch_open(neighbour, SCSP_CSU_REQUEST);

    while (first_of(sent)->due <= now &&
           first_of(sent)->transmissions <= scsp->config->retransmit_limit)
        transmit(first_of(sent), &batch);
    if (batch.count > 0)
        neighbour_note(neighbour, "scsp_csu_resent");
    scsp_batch_close(&batch);
    if (first_of(sent)->due > now) {
        await_oldest(neighbour);
        return;
    }
    neighbour_note(neighbour, "scsp_gave_up");
    scsp_hello_enter(neighbour, HELLO_WAITING);
}

void scsp_queue_init(Neighbour *neighbour)
{
    RetransmitQueue *queue = &neighbour->queue;

    queue->by_entry = g_hash_table_new_full(NULL, NULL, NULL, free_queued);
    list_init(&queue->unsent);
    list_init(&queue->sent);
    agent_timer_init(&queue->timer, neighbour->scsp->agent, on_timer, neighbour);
}

void scsp_queue_reset(Neighbour *neighbour)
{
    g_hash_table_remove_all(neighbour->queue.by_entry);
    agent_timer_stop(&neighbour->queue.timer);
}
