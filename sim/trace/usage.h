/* What the architecture costs the network: VCs, leaves, occupied links and messages. */
#pragma once

#include "sim/host/world.h"

typedef struct {
    int64_t level, peak;
} Gauge;

typedef struct {
    const World *world;
    Gauge data_vcs, control_vcs, data_leaves, vc_links;
    Gauge reserved_bps; /* summed over the links */
    GArray *at_hosts;   /* of Gauge: data VCs, by host number */
    uint64_t signalling_messages, control_messages, frames_damaged;
} Usage;

void usage_init(Usage *usage, World *world);
void usage_clear(Usage *usage);
void usage_reset(Usage *usage);

/* The most at one server, or at one other host. */
Gauge usage_at_hosts(const Usage *usage, bool servers);
