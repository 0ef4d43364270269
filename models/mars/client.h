/* The model "mars_client": a cluster member's IP interface (RFC 2022 §5). */
#pragma once

#include "models/mars/endpoint/endpoint.h"

extern const Model mars_client_model;

typedef struct MarsClient MarsClient; /* its agent's state */

/*
 * For a router on the same host, in place of an IGMP query (§5.3, §8.5). The question is repeated
 * until a MARS answers it, or the client stops. Asking again meanwhile changes nothing.
 */
void mars_client_request_groups(MarsClient *client, const GroupRange *range,
                                MarsGroupsFunction *reply, void *context);

/* Whether a packet to the group would go at once, on a VC that is open (Appendix B). */
bool mars_client_has_vc(const MarsClient *client, const IpAddress *group);

/* For routers and invariants. */
const MarsEndpoint *mars_client_endpoint(const MarsClient *client);
