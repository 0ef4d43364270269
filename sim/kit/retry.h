/* A request that is sent again until it is answered. */
#pragma once

#include "sim/host/agent.h"

typedef struct {
    void (*send)(void *context);    /* `retransmissions` tells a repeat from the first */
    void (*give_up)(void *context); /* one interval after the last; it may free the Retry */
} RetryHandler;

/* Lives inside its owner, who stops it before freeing it. */
typedef struct {
    AgentTimer timer;
    const RetryHandler *handler;
    void *context;
    SimTime interval;
    uint32_t retransmissions, limit;
} Retry;

void retry_init(Retry *retry, Agent *agent, const RetryHandler *handler, void *context);

/* Sends now, and up to `limit` times more. */
void retry_start(Retry *retry, SimTime interval, uint32_t limit);
void retry_stop(Retry *retry);
bool retry_is_pending(const Retry *retry);
