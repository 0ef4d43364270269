/* What the files of the router share. */
#pragma once

#include "models/mrouter/config.h"
#include "models/mrouter/mrouter.h"
#include "sim/ip/ip_tap.h"

/* One interface, for IPv4 or for IPv6. */
typedef struct {
    Mrouter *router;
    Agent *interface;
    guint number;      /* its index in `ports` */
    IpAddress address; /* the router's own */
    GArray *blocks;    /* the groups that it forwards */
    GPtrArray *neighbours;

    Learning learning;
    GTree *reported; /* by group */
    GArray *listed;  /* the server's last answer, as a set of ranges */
    AgentTimer query_timer;
    uint32_t startup_queries; /* still to send */
} RouterPort;

struct Mrouter {
    Agent *agent;
    const MrouterConfig *config;
    GPtrArray *ports;
    guint interfaces_seen;
    Forwarder *forwarder;
    GTree *routes;
    AgentTimer tick_timer, hello_timer;
    uint32_t generation;
    uint32_t epoch; /* counts changes of the topology; routes are of one epoch */
};

typedef struct {
    RouterPort *port;
    IpAddress address;
    uint32_t generation;
    bool can_query, floods;
    GArray *blocks;
    AgentTimer dead_timer;
} RouterNeighbour;

/* router.c */
RouterPort *router_find_port(const Mrouter *router, const Agent *interface, uint8_t length);
bool router_port_forwards(const RouterPort *port, const IpAddress *group);
void router_send(const RouterPort *port, MrouteMessage message); /* stamps it with the epoch */

/* members.c */
void members_start(RouterPort *port);
void members_stop(RouterPort *port);
bool members_exist(const RouterPort *port, const IpAddress *group);
void members_on_report(RouterPort *port, const IpAddress *group);
void members_on_query(const RouterPort *port);
void members_on_list(RouterPort *port, const IpGroupList *list);
void members_on_querier_lost(RouterPort *port);

/* neighbours.c */
void neighbours_greet(void *context); /* a Mrouter */
void neighbours_begin_epoch(Mrouter *router, uint32_t epoch);
void neighbours_on_message(RouterPort *port, const IpAddress *sender, const MrouteMessage *message);
RouterNeighbour *neighbours_find(const RouterPort *port, const IpAddress *address);
bool neighbour_is_querier(const RouterNeighbour *neighbour); /* rather than this router */
void neighbour_free(void *data);

/* packets.c */
void routes_check_bypassed(Mrouter *router); /* as time passes */

/* Forwards it; false if it came by the wrong way or has come before. */
bool routes_on_packet(RouterPort *port, const TappedPacket *packet);

/* routes.c */
GTree *routes_new(void);
void routes_on_message(RouterPort *port, const IpAddress *sender, const MrouteMessage *message);

/* After a change of members, for that group; or with NULL for all, as time passes. */
void routes_reconsider(Mrouter *router, const IpAddress *group);
void routes_forget_idle(Mrouter *router);

/* lookup.c */
Value *routes_describe(const Mrouter *router);
