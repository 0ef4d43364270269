/* Several EARTH servers over SCSP (MIS draft §2.3): each shares the facts that it states. */
#pragma once

#include "models/earth/mis/mis.h"
#include "models/scsp/group.h"

extern const ScspServers earth_servers;

/* The protocol specific part of a CSA record; false if it is malformed. */
bool earth_fact_read(Octets body, EarthFact *fact);

/* Sets `mis->scsp`, through which its table follows the group's. */
void earth_sync_start(Mis *mis, const ScspConfig *config);

/* For the model and the protocol. */
bool earth_sync_admit(const Host *host, void *config, GError **error);
bool earth_sync_run_status(void *state, const void *arguments, Value **result, GError **error);
const char *earth_sync_excuse(const World *world);
bool earth_sync_check_replicas(const World *world, GError **error);
