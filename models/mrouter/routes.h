/* A router's state for each source and group. */
#pragma once

#include "models/mrouter/router.h"

enum { PACKETS_REMEMBERED = 64 };

typedef struct {
    IpAddress group, source;
} RouteKey;

/* A neighbour that needs no packets from this network. */
typedef struct {
    IpAddress neighbour;
    SimTime until;
} Prune;

/* A route at one port. */
typedef struct {
    bool is_output;
    GArray *prunes;
    IpAddress winner; /* a better router, which forwards here until `lost_until` */
    SimTime lost_until;

    /* What this router has said here, by PRUNE or by ASSERT. */
    bool has_declined;
    SimTime declined_at, backoff;
} RouteBranch;

typedef struct {
    uint64_t digest;
    SimTime until;
} Seen;

typedef struct {
    RouteKey key;
    Mrouter *router;
    RouterPort *upstream;
    uint8_t ttl; /* the highest with which a packet has come */
    SimTime last_packet;
    bool is_needed;
    AgentTimer graft_timer;
    uint32_t grafts_left;
    Seen seen[PACKETS_REMEMBERED];
    uint32_t seen_count;
    guint branch_count;
    RouteBranch branches[]; /* by port */
} GroupRoute;

GroupRoute *routes_find(const Mrouter *router, const IpAddress *source, const IpAddress *group);

/* By a member, or by a router that has not pruned the `branch`, which may be NULL. */
bool routes_are_wanted_at(const RouterPort *port, const RouteBranch *branch,
                          const IpAddress *group);
