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
    uint32_t unheeded; /* ASSERTs that should have stopped packets from coming here */
    SimTime contested_at;
} RouteBranch;

typedef struct {
    uint64_t digest;
    SimTime until;
} Seen;

typedef struct {
    RouteKey key;
    Mrouter *router;
    RouterPort *upstream;
    SimTime chosen_at;
    uint8_t ttl; /* the highest with which a packet has come, or would have if not pruned */
    uint8_t last_ttl;
    SimTime last_packet;
    SimTime bypassed_at;      /* since when packets have come only by other ports; or TIME_NEVER */
    RouterPort *offered_port; /* a shorter way, by a neighbour's ASSERT */
    uint8_t offered_ttl;
    AgentTimer offer_timer;
    bool is_needed;
    AgentTimer graft_timer;
    uint32_t grafts_left;
    Seen seen[PACKETS_REMEMBERED];
    uint32_t seen_count;
    guint branch_count;
    RouteBranch branches[]; /* by port */
} GroupRoute;

GroupRoute *routes_find(const Mrouter *router, const IpAddress *source, const IpAddress *group);
GroupRoute *routes_add(RouterPort *port, const IpHeader *header);

/* Whether a router there forwards the group and, if there is a `branch`, has not pruned it. */
bool routes_neighbour_takes(const RouterPort *port, const RouteBranch *branch,
                            const IpAddress *group);

/* By a member, or by a router that has not pruned the `branch`, which may be NULL. */
bool routes_are_wanted_at(const RouterPort *port, const RouteBranch *branch,
                          const IpAddress *group);

/* While it is new, the first packets are still racing by all ways. */
bool route_is_new(const GroupRoute *route);
bool route_has_pruned(const GroupRoute *route); /* upstream, and that may still hold */

/* Packets come by that port with a higher TTL. Raising also tells the routers downstream. */
void route_shorten(GroupRoute *route, RouterPort *port, uint8_t ttl);
void route_raise(GroupRoute *route, RouterPort *port, uint8_t ttl);

void route_prune_upstream(GroupRoute *route);

/* A packet with that TTL has come by a port that is not upstream. */
void route_contest(GroupRoute *route, const RouterPort *port, uint8_t ttl);
uint32_t route_unheeded_asserts(const GroupRoute *route, const RouterPort *port);
