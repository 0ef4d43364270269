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

/* At each MARS_REDIRECT_MAP it tidies up. In a soft redirect it `offers` its clients' groups. */
void mars_replica_on_map(MarsReplica *replica, bool offers);

/* What its own clients do (clients.c). Each changes the maps, and tells the other servers. */

/* For a repeated registration too, as the client may have been elsewhere meanwhile. */
void mars_replica_register(MarsCluster *cluster, const MarsMessage *request, uint16_t cmi);
void mars_replica_deregister(MarsCluster *cluster, const MarsAddress *address);

/* It has asked to deregister here, so what other servers say of it is out of date. */
void mars_replica_outdate(MarsCluster *cluster, const MarsAddress *address);

/* One range of a JOIN, LEAVE, MSERV or UNSERV. Returns the set of groups that it has changed. */
GArray *mars_replica_update(MarsCluster *cluster, const MarsMember *member,
                            const MarsMessage *message, const GroupRange *range);

/* §5.3: whether an MCS on its own ServerControlVC serves any group of the set. */
bool mars_replica_has_mcs_for(const MarsCluster *cluster, const GArray *set);

/* clang-format off */
#define MARS_REPLICA_NOTES \
    {"client_moved", NOTE_TRANSITION, "it registered a client that another server still has"}, \
    {"overruled", NOTE_TRANSITION, "it denied another server's record of a client that had moved"}, \
    {"client_adopted", NOTE_TRANSITION, "it took over a group of a softly redirected client"}, \
    {"client_purged", NOTE_TRANSITION, "it dropped a client that another server had deregistered"}, \
    SCSP_NOTES
/* clang-format on */
