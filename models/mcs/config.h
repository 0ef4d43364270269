/* The options of an MCS. */
#pragma once

#include "models/mars/endpoint/config.h"
#include "models/mcs/election.h"
#include "sim/kit/forwarder.h"

/* Groups that share one mcslist (RFC 2149 §5.4). */
typedef struct {
    GArray *groups;  /* of IpAddress, or NULL */
    GArray *mcslist; /* of AtmAddress; NULL if it serves them alone */
} McsList;

typedef struct {
    MarsEndpointConfig endpoint;
    McsList first;
    GArray *further; /* of McsList, or NULL */
    ElectionConfig election;
    ForwarderConfig forwarder;
} McsConfig;

extern const Option mcs_options[];
bool mcs_check(const void *data, GError **error);
bool mcs_admit(const struct Host *host, void *config, GError **error);
SimTime mcs_election_time(const McsConfig *config);
SimTime mcs_settling_time(const void *data);

guint mcs_list_count(const McsConfig *config);
const McsList *mcs_list_at(const McsConfig *config, guint index);
guint mcs_list_place(const McsList *list, const AtmAddress *mcs); /* its length if there is none */
