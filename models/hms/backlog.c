#include "models/hms/backlog.h"

typedef struct {
    SimTime expires;
    size_t length;
    uint8_t octets[];
} Waiting;

void hms_backlog_init(HmsBacklog *backlog, Agent *agent, uint32_t limit, SimTime lifetime)
{
    *backlog = (HmsBacklog){agent, limit, lifetime, G_QUEUE_INIT};
}

void hms_backlog_clear(HmsBacklog *backlog)
{
    g_queue_clear_full(&backlog->waiting, g_free);
}

static void drop_expired(HmsBacklog *backlog)
{
    const Waiting *oldest;

    while ((oldest = g_queue_peek_head(&backlog->waiting)) &&
           oldest->expires < agent_now(backlog->agent)) {
        agent_note(backlog->agent, "queue_expired");
        g_free(g_queue_pop_head(&backlog->waiting));
    }
}

void hms_backlog_push(HmsBacklog *backlog, Octets packet)
{
    drop_expired(backlog);
    if (backlog->waiting.length >= backlog->limit) {
        agent_note(backlog->agent, "queue_full");
        return;
    }

    Waiting *waiting = g_malloc(sizeof *waiting + packet.length);

    waiting->expires = agent_now(backlog->agent) + backlog->lifetime;
    waiting->length = packet.length;
    memcpy(waiting->octets, packet.data, packet.length);
    g_queue_push_tail(&backlog->waiting, waiting);
}

void hms_backlog_flush(HmsBacklog *backlog, HmsBacklogSink *sink, void *context)
{
    drop_expired(backlog);
    while (!g_queue_is_empty(&backlog->waiting)) {
        g_autofree Waiting *waiting = g_queue_pop_head(&backlog->waiting);

        sink(context, (Octets){waiting->octets, waiting->length});
    }
}
