/* What the architecture costs the network: VCs, leaves, occupied links and messages. */
#pragma once

#include "sim/host/world.h"

typedef struct {
    int64_t level, peak;
} Gauge;

/* The most data VCs at any one host of a kind. */
typedef struct {
    Gauge most;
    GArray *hosts_at_level; /* of uint32_t */
} HostGauge;

typedef struct {
    Gauge data_vcs, control_vcs, data_leaves, vc_links;
    Gauge reserved_bps; /* summed over the links */
    HostGauge member_vcs, server_vcs;
    GArray *at_hosts; /* by host number */
    uint64_t signalling_messages, control_messages, frames_damaged;
} Usage;

void usage_init(Usage *usage, World *world);
void usage_clear(Usage *usage);
void usage_reset(Usage *usage);
