/* A server's forwarding engine: whole frames wait their turn, at a finite rate. */
#pragma once

#include "sim/host/agent.h"

/* A frame is ready after `frame_time` plus its bits at `rate_bps`, once those before it are. */
typedef struct {
    double rate_bps;
    SimTime frame_time;
    uint32_t queue; /* frames */
} ForwarderConfig;

/* Rows for a model's option table; `base` is the offset of its ForwarderConfig. */
/* clang-format off */
#define FORWARDER_OPTIONS(base) \
    {"forward_rate", OPTION_RATE, (base) + offsetof(ForwarderConfig, rate_bps), \
     .fallback = "135Mbps", .min = 1000, .help = "rate at which it copies frames"}, \
    {"forward_time", OPTION_DURATION, (base) + offsetof(ForwarderConfig, frame_time), \
     .fallback = "50us", .max = 3600, .help = "further time that each frame takes"}, \
    {"forward_queue", OPTION_COUNT, (base) + offsetof(ForwarderConfig, queue), \
     .fallback = "1024", .min = 1, .help = "frames that may wait to be forwarded"}
/* clang-format on */

typedef struct Forwarder Forwarder;

/* `key` is what was pushed with the frame, to say where it goes. */
typedef void ForwardFunction(void *context, uint64_t key, Octets frame);

Forwarder *forwarder_new(Agent *agent, const ForwarderConfig *config, ForwardFunction *forward,
                         void *context);
void forwarder_free(Forwarder *forwarder);

/* Copies the frame; false if the queue is full. */
bool forwarder_push(Forwarder *forwarder, uint64_t key, Octets frame);
