/* The CSA Request List, and CSUS messages in both directions (RFC 2334 §2.2.3 and §2.3). */
#include "models/scsp/server.h"

typedef struct {
    uint64_t name;
    ScspRecord summary;
    List in_list;
} Request;

static uint64_t name_of(const ScspRecord *record)
{
    return (uint64_t)record->origin << 32 | record->key;
}

static void free_request(void *data)
{
    Request *request = data;

    list_remove(&request->in_list);
    g_free(request);
}

/* §2.4. */
static bool is_newer(const Scsp *scsp, const ScspRecord *summary)
{
    const Entry *entry = scsp_cache_find(scsp, summary->origin, summary->key);

    return !entry || summary->sequence > entry->sequence;
}

void scsp_requests_add(Neighbour *neighbour, const ScspRecord *summary)
{
    if (!is_newer(neighbour->scsp, summary))
        return;

    Request *request = g_new(Request, 1);

    *request = (Request){.name = name_of(summary), .summary = *summary};
    request->summary.hops = 1;
    request->summary.is_null = false;
    list_append(&neighbour->requests.waiting, &request->in_list);
    g_hash_table_replace(neighbour->requests.by_name, &request->name, request);
}

bool scsp_requests_settle(Neighbour *neighbour, const ScspRecord *record)
{
    const uint64_t name = name_of(record);
    const Request *request = g_hash_table_lookup(neighbour->requests.by_name, &name);

    return request && record->sequence >= request->summary.sequence &&
           g_hash_table_remove(neighbour->requests.by_name, &name);
}

/* Leaves out what another neighbour has supplied meanwhile. */
static void solicit(Neighbour *neighbour)
{
    RequestList *requests = &neighbour->requests;
    const size_t capacity = scsp_summaries_per_message(neighbour->scsp, SCSP_CSUS);
    Batch batch = scsp_batch_open(neighbour, SCSP_CSUS);

    while (batch.count < capacity && !list_is_empty(&requests->waiting)) {
        Request *request = CONTAINER_OF(requests->waiting.next, Request, in_list);

        if (!is_newer(neighbour->scsp, &request->summary)) {
            g_hash_table_remove(requests->by_name, &request->name);
            continue;
        }
        list_remove(&request->in_list);
        list_append(&requests->solicited, &request->in_list);
        scsp_batch_add(&batch, &request->summary);
    }
    scsp_batch_close(&batch);
}

void scsp_requests_advance(Neighbour *neighbour)
{
    RequestList *requests = &neighbour->requests;

    if (!list_is_empty(&requests->solicited))
        return;
    if (!list_is_empty(&requests->waiting))
        solicit(neighbour);
    if (!list_is_empty(&requests->solicited)) {
        agent_timer_start(&requests->timer, neighbour->scsp->config->retransmit_interval);
        return;
    }
    agent_timer_stop(&requests->timer);
    if (neighbour->alignment.state == CA_UPDATING) {
        scsp_alignment_set_state(neighbour, CA_ALIGNED);
        neighbour_note(neighbour, "scsp_aligned");
    }
}

/* The next message begins with those that are still missing. */
static void on_timer(void *context)
{
    Neighbour *neighbour = context;
    RequestList *requests = &neighbour->requests;

    neighbour_note(neighbour, "scsp_csus_resent");
    list_append_all(&requests->solicited, &requests->waiting);
    list_append_all(&requests->waiting, &requests->solicited);
    scsp_requests_advance(neighbour);
}

void scsp_requests_init(Neighbour *neighbour)
{
    RequestList *requests = &neighbour->requests;

    requests->by_name = g_hash_table_new_full(g_int64_hash, g_int64_equal, NULL, free_request);
    list_init(&requests->waiting);
    list_init(&requests->solicited);
    agent_timer_init(&requests->timer, neighbour->scsp->agent, on_timer, neighbour);
}

void scsp_requests_reset(Neighbour *neighbour)
{
    g_hash_table_remove_all(neighbour->requests.by_name);
    agent_timer_stop(&neighbour->requests.timer);
}

/* An entry that has wrapped since its summary is no longer the one that is asked for. */
void scsp_solicit_receive(Neighbour *neighbour, const ScspMessage *message)
{
    const ScspConfig *config = neighbour->scsp->config;
    const uint16_t hops = config->solicited_one_hop ? 1 : (uint16_t)config->hop_count;
    Reader records = reader_of(message->records);
    Batch nulls = scsp_batch_open(neighbour, SCSP_CSU_REQUEST);

    for (ScspRecord wanted; scsp_record_next(&records, &wanted);) {
        Entry *entry = scsp_cache_find(neighbour->scsp, wanted.origin, wanted.key);

        if (entry && entry->sequence >= wanted.sequence) {
            scsp_queue_add(neighbour, entry, hops);
        } else {
            neighbour_note(neighbour, "scsp_null_record");
            wanted.is_null = true;
            scsp_batch_add(&nulls, &wanted);
        }
    }
    scsp_batch_close(&nulls);
}
