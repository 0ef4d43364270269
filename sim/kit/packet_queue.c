#include "sim/kit/packet_queue.h"

typedef struct {
    SimTime since;
    size_t length;
    uint8_t octets[];
} Waiting;

void packet_queue_init(PacketQueue *queue, Agent *agent, uint32_t limit, SimTime lifetime)
{
    *queue = (PacketQueue){agent, limit, lifetime, G_QUEUE_INIT};
}

static void drop_oldest(PacketQueue *queue, const char *note)
{
    g_free(g_queue_pop_head(&queue->packets));
    agent_note(queue->agent, note);
}

static void drop_expired(PacketQueue *queue)
{
    const Waiting *oldest;

    while ((oldest = g_queue_peek_head(&queue->packets)) &&
           agent_now(queue->agent) - oldest->since > queue->lifetime)
        drop_oldest(queue, "queue_expired");
}

bool packet_queue_push(PacketQueue *queue, Octets packet)
{
    drop_expired(queue);
    if (queue->packets.length >= queue->limit)
        return false;

    Waiting *waiting = g_malloc(sizeof *waiting + packet.length);

    waiting->since = agent_now(queue->agent);
    waiting->length = packet.length;
    if (packet.length > 0)
        memcpy(waiting->octets, packet.data, packet.length);
    g_queue_push_tail(&queue->packets, waiting);
    return true;
}

void packet_queue_flush(PacketQueue *queue, PacketSink *sink, void *context)
{
    drop_expired(queue);
    while (!g_queue_is_empty(&queue->packets)) {
        g_autofree Waiting *waiting = g_queue_pop_head(&queue->packets);

        sink(context, (Octets){waiting->octets, waiting->length});
    }
}

void packet_queue_drop(PacketQueue *queue, const char *note)
{
    while (!g_queue_is_empty(&queue->packets))
        drop_oldest(queue, note);
}

void packet_queue_clear(PacketQueue *queue)
{
    g_queue_clear_full(&queue->packets, g_free);
}
