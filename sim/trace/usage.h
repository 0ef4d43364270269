/* What the architecture costs the network: VCs, leaves, occupied links and messages. */
#pragma once

#include "sim/trace/gauge.h"
#include "sim/trace/roster.h"

typedef struct VcGauges {
    Gauge vcs, leaves, links;
} VcGauges;

typedef struct {
    VcGauges data;
    GPtrArray *groups; /* by number: the VcGauges of the VCs whose first packet was for it */
    Gauge control_vcs;
    Gauge reserved_bps;             /* summed over the links */
    Highest member_vcs, server_vcs; /* data VCs at any one host of the kind */
    GArray *at_hosts;               /* by host number */
    uint64_t signalling_messages, control_messages, frames_damaged;
} Usage;

VcGauges usage_of_group(const Usage *usage, const Group *group);

void usage_init(Usage *usage, World *world);
void usage_clear(Usage *usage);
void usage_reset(Usage *usage);
