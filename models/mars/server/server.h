/* The MARS (RFC 2022 §6): what its procedures share. */
#pragma once

#include "models/mars/server/registry.h"
#include "models/mars/wire.h"
#include "models/scsp/config.h"
#include "sim/host/protocol.h"
#include "sim/kit/leaf_set.h"

extern const Model mars_server_model;

typedef struct {
    IpAddress group;
    AtmAddress party;
} MarsMapping;

typedef struct {
    GArray *protocols; /* of MarsProtocol; NULL is IPv4 and IPv6 */
    GArray *backups;   /* of AtmAddress, or NULL */
    GArray *mappings;  /* of MarsMapping, or NULL */
    SimTime redirect_interval;
    uint32_t mtu, window, first_sequence, cmi_min, cmi_max;
    bool checksum;

    bool announce_departures, drop_stale;
    GArray *hand_back_to; /* of AtmAddress, or NULL */

    ScspConfig scsp;
    bool lowest_id_first;
} MarsServerConfig;

typedef struct MarsServer MarsServer;
typedef struct MarsCluster MarsCluster;
typedef struct MarsReplica MarsReplica;

/* ClusterControlVC with the CSN, or ServerControlVC with the SSN. */
typedef struct {
    MarsCluster *cluster;
    bool is_for_mcs;
    LeafSet *leaves;
    uint32_t sequence;
    GHashTable *pending_members; /* by party: those whose registration waits for their leaf */
} MarsControlVc;

/* §6: each layer 3 protocol has its own tables, CMIs and control VCs. */
struct MarsCluster {
    MarsServer *server;
    MarsProtocol protocol;
    MarsRegistry *registry;
    MarsControlVc members, servers;
};

/* A VC that an endpoint has opened to the MARS. */
typedef struct {
    List in_server;
    MarsServer *server;
    Vc *vc;
    List pending_members; /* that wait for their answer on it */
    bool has_updated;
    uint8_t latest_update; /* its mar$flags.sequence */
} MarsCaller;

struct MarsServer {
    Agent *agent;
    const MarsServerConfig *config;
    GPtrArray *clusters;
    List callers;
    MarsReplica *replica; /* NULL without `sync` */

    AgentTimer redirect_timer;
    AtmAddress successor; /* whom an operator has put first in MARS_REDIRECT_MAP; else itself */
    bool redirect_is_hard;
    List probes;
};

MarsCluster *mars_find_cluster(const MarsServer *server, MarsProtocol protocol); /* or NULL */

static inline MarsControlVc *mars_control_vc(MarsCluster *cluster, bool is_for_mcs)
{
    return is_for_mcs ? &cluster->servers : &cluster->members;
}

/* NULL unless it has registered with this very MARS. */
static inline MarsMember *mars_find_client(const MarsCluster *cluster, const AtmAddress *party)
{
    MarsMember *member = mars_registry_find(cluster->registry, party);

    return member && !member->is_remote ? member : NULL;
}

/* output.c. A message goes out with the sequence number of `control`. */

/* Sends privately on `vc`, or if that is NULL on the control VC itself. */
void mars_transmit(MarsControlVc *control, Vc *vc, const MarsMessage *message);

/* The same, in as many parts as the list needs. */
void mars_transmit_targets(MarsControlVc *control, Vc *vc, const MarsMessage *message,
                           GArray *addresses);
void mars_transmit_groups(MarsControlVc *control, Vc *vc, const MarsMessage *message,
                          const GArray *groups);
void mars_transmit_pairs(MarsControlVc *control, const MarsMessage *message, const GArray *set);

/* One with the MARS as its source. */
MarsMessage mars_own_message(const MarsCluster *cluster, MarsOp op);

/* registration.c */

void mars_control_vc_init(MarsControlVc *control, MarsCluster *cluster, bool is_for_mcs);
void mars_control_vc_clear(MarsControlVc *control);
void mars_on_registration(MarsCluster *cluster, MarsCaller *caller, const MarsMessage *message);
void mars_forget_pending_members(MarsCaller *caller);

/* updates.c. `vc` is the one that the message came on; NULL if it came from elsewhere. */

void mars_on_join_or_leave(MarsCluster *cluster, MarsMember *member, Vc *vc,
                           const MarsMessage *message);
void mars_on_serve_or_unserve(MarsCluster *cluster, MarsMember *mcs, Vc *vc,
                              const MarsMessage *message);

/* Tell the control VCs of an update that is in the maps already. */
void mars_announce_member(MarsCluster *cluster, Vc *vc, const MarsMessage *message,
                          GArray *changed);
void mars_announce_mcs(MarsCluster *cluster, const MarsMessage *message, const IpAddress *group);

/* Takes it out of every map, and frees it. */
void mars_remove_member(MarsCluster *cluster, MarsMember *member);

/* queries.c */

void mars_on_request(MarsCluster *cluster, const MarsMember *member, Vc *vc,
                     const MarsMessage *request);
void mars_on_grouplist_request(MarsCluster *cluster, const MarsMember *member, Vc *vc,
                               const MarsMessage *request);

/* redirect.c */

void mars_redirect_start(MarsServer *server);
void mars_redirect_stop(MarsServer *server);
void mars_redirect_to(MarsServer *server, const AtmAddress *successor, bool is_hard);

/* state.c */
Value *mars_map_value(GArray *map); /* takes the array of MarsAddress */
void mars_server_describe(const void *state, Value *table);
