/* Multicast routers (RFC 2022 §8), and IGMP. */
#pragma once

#include "sim/host/protocol.h"

extern const Protocol mrouter_protocol;
extern const Model mrouter_model;

/* Its agent's state. Other agents ask through agent_upstream and agent_outputs. */
typedef struct Mrouter Mrouter;

/* The interface by which the source's packets come, or NULL if it has seen none. */
Agent *mrouter_upstream(const Mrouter *router, const IpAddress *source, const IpAddress *group);

/*
 * The interfaces (Agent *) out of which it would forward a packet that came by `arrival`. If it
 * has seen none of the source's, they are those that a first one would take.
 */
GPtrArray *mrouter_outputs(const Mrouter *router, const Agent *arrival, const IpAddress *source,
                           const IpAddress *group);
