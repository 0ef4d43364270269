/* A MARS as one server of a group (RFC 2443): what the plain MARS calls when it has `sync`. */
#pragma once

#include "models/mars/server/server.h"
#include "models/scsp/scsp.h"

MarsReplica *mars_replica_new(MarsServer *server);
void mars_replica_free(MarsReplica *replica);
Scsp *mars_replica_scsp(const MarsReplica *replica);
bool mars_replica_is_live(const MarsReplica *replica, uint32_t id);

/* Of AtmAddress: the live servers by Sender ID, itself among them (§5.1). */
GArray *mars_replica_servers(const MarsReplica *replica);

/* What its own clients do. Each changes the maps, and tells the other servers. */

void mars_replica_register(MarsCluster *cluster, const MarsMessage *request, uint16_t cmi);
void mars_replica_deregister(MarsCluster *cluster, const MarsMember *member);

/* One range of a JOIN, LEAVE, MSERV or UNSERV. Returns the set of groups that it has changed. */
GArray *mars_replica_update(MarsCluster *cluster, const MarsMember *member,
                            const MarsMessage *message, const GroupRange *range);

/* §5.3: whether an MCS on its own ServerControlVC serves any group of the set. */
bool mars_replica_has_mcs_for(const MarsCluster *cluster, const GArray *set);

/* clang-format off */
#define MARS_REPLICA_NOTES \
    {"client_moved", NOTE_TRANSITION, "it registered a client that another server still has"}, \
    {"overruled", NOTE_TRANSITION, "a leave at one server outdated a join at another"}, \
    SCSP_NOTES
/* clang-format on */
