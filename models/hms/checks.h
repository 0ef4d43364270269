/* Refuses hierarchies and scopes that cannot work. Unlike an agent, a check sees every host. */
#pragma once

#include "models/hms/group.h"
#include "sim/host/host.h"

bool hms_admit_server(const Host *host, void *config, GError **error);
bool hms_admit_user(const Host *host, void *config, GError **error);

bool hms_check_parent(const Agent *server, const AtmAddress *parent, GError **error);
bool hms_check_scope(const Agent *agent, HmsScope scope, GError **error);

/* One more than the highest number of a unit at this level. */
uint32_t hms_next_unit(const Host *host, uint32_t level);
