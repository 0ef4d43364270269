/* What a cluster member and an MCS have in common: all their dealings with a MARS. */
#pragma once

#include "models/mars/endpoint/config.h"

typedef struct MarsEndpoint MarsEndpoint;

typedef struct {
    bool is_mcs;

    /* A packet of a protocol that it carries, and not one of its own coming back. Without this, it
     * goes up to IP. */
    void (*data)(void *context, Octets frame, const MarsData *data);

    /* Optional. A frame of another code point; false if it is of no use to the role either. */
    bool (*other)(void *context, Vc *vc, Octets frame);

    /* Optional. An incoming VC is gone. */
    void (*released)(void *context, Vc *vc);
} MarsRole;

/* It starts to register at once. The agent's config begins with a MarsEndpointConfig. */
MarsEndpoint *mars_endpoint_new(Agent *agent, const MarsRole *role, void *context);
void mars_endpoint_free(MarsEndpoint *endpoint);
void mars_endpoint_accept(MarsEndpoint *endpoint, Vc *vc);

/* Subscriptions outlast these, and are sent again. */
void mars_endpoint_deregister(MarsEndpoint *endpoint);
void mars_endpoint_register(MarsEndpoint *endpoint);

/* A member joins and leaves; an MCS serves and unserves. Each subscription is undone once.
 * A member's blocks may overlap, and never have `layer3`. */
void mars_endpoint_subscribe(MarsEndpoint *endpoint, const GroupRange *range, bool layer3);
void mars_endpoint_unsubscribe(MarsEndpoint *endpoint, const GroupRange *range, bool layer3);

/* A member's IP packet, or an MCS's whole frame. False if an MCS does not serve the group. */
bool mars_endpoint_send(MarsEndpoint *endpoint, const IpAddress *group, Octets payload);
bool mars_endpoint_has_vc(const MarsEndpoint *endpoint, const IpAddress *group);

/* §5.4.1: whether its MARS may still lack members of the group, who have yet to join again. */
bool mars_endpoint_is_in_grace(const MarsEndpoint *endpoint, const IpAddress *group);

bool mars_endpoint_has_settled(const MarsEndpoint *endpoint, SimTime quiet); /* as a Model's */

/* §5.3. `groups` is of IpAddress, ascending. The function is called once, unless it is freed. */
typedef void MarsGroupsFunction(void *context, const GroupRange *range, const GArray *groups);
void mars_endpoint_request_groups(MarsEndpoint *endpoint, const GroupRange *range,
                                  MarsGroupsFunction *reply, void *context);

/* For the command `status`, whose arguments are a MarsProtocol. */
extern const Option mars_status_options[];
Value *mars_endpoint_status(const MarsEndpoint *endpoint, MarsProtocol protocol, GError **error);
void mars_endpoint_describe(const MarsEndpoint *endpoint, Value *table);
