/* CSU Requests and CSU Replies as they arrive (RFC 2334 §2.3). */
#include "models/scsp/server.h"

static bool is_acceptable(const Scsp *scsp, Octets body)
{
    return body.length == 0 || (body.length <= SCSP_FACT_MAX &&
                                (!scsp->protocol->is_valid || scsp->protocol->is_valid(body)));
}

static bool has_body(const Entry *entry, Octets body)
{
    const ScspProtocol *protocol = entry->origin->scsp->protocol;
    const Octets own = scsp_octets(entry->body);

    if (protocol->are_alike && own.length > 0 && body.length > 0)
        return protocol->are_alike(own, body);
    return own.length == body.length &&
           (own.length == 0 || memcmp(own.data, body.data, own.length) == 0);
}

static bool is_news(const Scsp *scsp, const Entry *entry, const ScspRecord *record)
{
    if (!entry)
        return record->sequence != SCSP_PURGE_SEQUENCE; /* or a purge would circle for ever */
    if (record->sequence == entry->sequence && entry->origin == scsp->own)
        return !entry_is_purge(entry) && !has_body(entry, record->body);
    return record->sequence > entry->sequence;
}

static void take_news(Neighbour *neighbour, const ScspRecord *record)
{
    Scsp *scsp = neighbour->scsp;

    if (record->origin == scsp->own->id)
        scsp_supersede(scsp, record);
    else
        scsp_flood(scsp, scsp_cache_install(scsp, record), neighbour,
                   (uint16_t)(MAX(record->hops, 1) - 1));
}

/* Returns whether to acknowledge it, with the sequence number that `record` then has. */
static bool take_record(Neighbour *neighbour, ScspRecord *record)
{
    Scsp *scsp = neighbour->scsp;
    Entry *entry = scsp_cache_find(scsp, record->origin, record->key);

    if (record->is_null)
        return true;
    if (!is_acceptable(scsp, record->body)) {
        neighbour_note(neighbour, "scsp_bad_record");
    } else if (is_news(scsp, entry, record)) {
        take_news(neighbour, record);
    } else if (entry && record->sequence == entry->sequence) {
        scsp_queue_remove(neighbour, entry); /* the implicit acknowledgement */
    } else if (entry && entry_is_purge(entry)) {
        neighbour_note(neighbour, "scsp_purging"); /* it may follow the purge: let it come again */
        return false;
    } else if (entry) {
        record->sequence = entry->sequence;
    }
    return true;
}

void scsp_update_receive(Neighbour *neighbour, const ScspMessage *request)
{
    const ScspConfig *config = neighbour->scsp->config;
    Reader records = reader_of(request->records);
    Batch reply = scsp_batch_open(neighbour, SCSP_CSU_REPLY);

    for (ScspRecord record; scsp_record_next(&records, &record);) {
        /* B.2.0.2 has it sent with one hop, but §2.3 has it passed on. */
        if (scsp_requests_settle(neighbour, &record) && record.hops == 1 &&
            !config->solicited_one_hop)
            record.hops = (uint16_t)config->hop_count;
        if (take_record(neighbour, &record)) {
            record.hops = 1;
            record.body = (Octets){0};
            scsp_batch_add(&reply, &record);
        }
    }
    scsp_batch_close(&reply);
    scsp_requests_advance(neighbour);
}

void scsp_reply_receive(Neighbour *neighbour, const ScspMessage *reply)
{
    Reader records = reader_of(reply->records);

    for (ScspRecord summary; scsp_record_next(&records, &summary);) {
        Entry *entry = scsp_cache_find(neighbour->scsp, summary.origin, summary.key);

        if (!entry || summary.is_null || summary.sequence < entry->sequence)
            continue;

        /* A late answer to a purge says nothing of the record that has followed it. */
        if (summary.sequence == SCSP_PURGE_SEQUENCE && !entry_is_purge(entry))
            continue;
        if (scsp_queue_remove(neighbour, entry))
            scsp_requests_add(neighbour, &summary);
    }
    scsp_requests_advance(neighbour);
}
