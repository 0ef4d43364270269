/* A group of MARSs as a whole: what is refused, how it is deployed, and what must be true of it. */
#pragma once

#include "models/mars/server/server.h"
#include "models/scsp/group.h"

/* A repair: a hung server's clients take 4 min to notice, 60 s to give up and 30 s to rejoin. */
enum { MARS_PATIENT_HEARTBEATS = 7 };

extern const ScspServers mars_servers;

/* For the model. */
bool mars_group_admit(const Host *host, void *config, GError **error);
SimTime mars_group_settling_time(const void *config);
bool mars_group_run_status(void *state, const void *arguments, Value **result, GError **error);

/* Invariants, and the faults under which they need not hold. */
const char *mars_group_excuse(const World *world);
bool mars_group_check_cmis(const World *world, GError **error);
bool mars_group_check_replicas(const World *world, GError **error);
