/* Packets that wait, in bounded number and for a bounded time, until their VC is up. */
#pragma once

#include "sim/host/agent.h"

typedef struct {
    Agent *agent;
    uint32_t limit;
    SimTime lifetime;
    GQueue packets;
} PacketQueue;

typedef void PacketSink(void *context, Octets packet);

/*
 * A packet that has waited for longer than `lifetime` is dropped with the note "queue_expired",
 * which the model must have unless the lifetime is TIME_NEVER.
 */
void packet_queue_init(PacketQueue *queue, Agent *agent, uint32_t limit, SimTime lifetime);

/* Copies the packet; false if the queue is full. */
bool packet_queue_push(PacketQueue *queue, Octets packet);

/* Hands over the packets, oldest first, until none is left. The sink must not free the queue. */
void packet_queue_flush(PacketQueue *queue, PacketSink *sink, void *context);

/* Each empties the queue, which stays usable: `drop` with a note for each packet. */
void packet_queue_drop(PacketQueue *queue, const char *note);
void packet_queue_clear(PacketQueue *queue);
