/* Packets that wait, in bounded number and for a bounded time, until their call is up. */
#pragma once

#include "models/hms/node.h"

typedef struct {
    Agent *agent;
    uint32_t limit;
    SimTime lifetime;
    GQueue waiting;
} HmsBacklog;

typedef void HmsBacklogSink(void *context, Octets packet);

void hms_backlog_init(HmsBacklog *backlog, Agent *agent, uint32_t limit, SimTime lifetime);
void hms_backlog_clear(HmsBacklog *backlog);

/* Copies the packet, unless the backlog is full. */
void hms_backlog_push(HmsBacklog *backlog, Octets packet);
void hms_backlog_flush(HmsBacklog *backlog, HmsBacklogSink *sink, void *context);
