#include "sim/trace/packet_log.h"

#include "sim/host/host.h"
#include "sim/trace/spool.h"

typedef struct {
    SimTime sent;
    uint32_t sequence;
    LossCause cause;
} Lost;

struct PacketLog {
    Delivery *delivery;
    FILE *spool;
    GHashTable *lost_by_pair; /* of arrays of Lost, kept to the end since one may yet come */
};

static void write_row(const PacketLog *log, const Pair *pair, uint32_t sequence, SimTime sent,
                      SimTime arrived, const char *cause)
{
    g_autofree char *group = ip_address_format(&pair->stream->group->address);

    spool_write(log->spool, TABLE_PACKETS,
                FIELDS(field_text(pair->stream->sender->node->name), field_text(group),
                       field_count(sequence), field_text(pair->receiver->node->name),
                       field_time(sent), field_time(arrived), field_text(cause)));
}

static void on_arrived(void *context, const Pair *pair, const Packet *packet, bool was_lost)
{
    const PacketLog *log = context;
    GArray *lost = was_lost ? g_hash_table_lookup(log->lost_by_pair, pair) : NULL;

    for (guint i = lost ? lost->len : 0; i-- > 0;) {
        if (g_array_index(lost, Lost, i).sequence == packet->sequence) {
            g_array_remove_index(lost, i);
            break;
        }
    }
    write_row(log, pair, packet->sequence, packet->sent, clock_now(log->delivery->world->clock),
              NULL);
}

static void on_lost(void *context, const Missing *missing)
{
    const PacketLog *log = context;
    const Lost fresh = {missing->sent, missing->sequence, missing->reason->cause};
    GArray *lost = g_hash_table_lookup(log->lost_by_pair, missing->pair);

    if (!lost) {
        lost = g_array_new(FALSE, FALSE, sizeof(Lost));
        g_hash_table_insert(log->lost_by_pair, missing->pair, lost);
    }
    g_array_append_val(lost, fresh);
}

PacketLog *packet_log_new(Delivery *delivery, FILE *spool)
{
    PacketLog *log = g_new(PacketLog, 1);

    *log = (PacketLog){delivery, spool,
                       g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_array_unref)};
    delivery->arrived = on_arrived;
    delivery->lost = on_lost;
    delivery->context = log;
    return log;
}

static void write_awaited(void *log, const Missing *missing)
{
    write_row(log, missing->pair, missing->sequence, missing->sent, TIME_NEVER,
              missing->reason ? loss_cause_names[missing->reason->cause] : NULL);
}

static void write_missing(PacketLog *log, Pair *pair)
{
    const GArray *lost = g_hash_table_lookup(log->lost_by_pair, pair);

    for (guint i = 0; lost && i < lost->len; i++) {
        const Lost *packet = &g_array_index(lost, Lost, i);

        write_row(log, pair, packet->sequence, packet->sent, TIME_NEVER,
                  loss_cause_names[packet->cause]);
    }
    flights_visit_awaited(&log->delivery->flights, pair, write_awaited, log);
}

void packet_log_finish(PacketLog *log)
{
    const GPtrArray *streams = log->delivery->roster.streams;

    for (guint i = 0; i < streams->len; i++) {
        const GPtrArray *pairs = ((const Stream *)streams->pdata[i])->pairs;

        for (guint j = 0; j < pairs->len; j++)
            write_missing(log, pairs->pdata[j]);
    }
    log->delivery->arrived = NULL;
    log->delivery->lost = NULL;
    g_hash_table_unref(log->lost_by_pair);
    g_free(log);
}
