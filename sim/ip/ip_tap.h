/*
 * What routing, membership and reservation protocols need of their host's IP layer: to see the
 * packets of its interfaces, to join and send through them, and to put questions to the host's
 * other agents, whatever their models. An interface is any agent that sends IP packets.
 *
 * Unlike those of agent.h, these calls reach the host's other agents at once.
 */
#pragma once

#include "sim/ip/interface.h"

struct Host;
struct Model;

typedef struct {
    Agent *interface;
    IpHeader header;
    Octets octets; /* the whole packet, borrowed */
} TappedPacket;

/* Each callback is optional. */
typedef struct IpTap {
    /* If not 0, it sees only packets of this IP protocol, and before the taps that see all. */
    uint8_t protocol;

    /*
     * An interface has handed up a packet, which may be damaged: see ip_header_is_sound. True keeps
     * it from later taps and from applications.
     */
    bool (*received)(void *context, const TappedPacket *packet);

    /* An application or another agent of this host has given a packet to an interface. */
    void (*sent)(void *context, const TappedPacket *packet);

    /* An application has joined or left. What it had joined before is told after each start. */
    void (*membership_changed)(void *context, Agent *interface, const Membership *membership,
                               bool joined);

    /* See agent_announce_route. */
    void (*route_opened)(void *context, Agent *interface, const IpAddress *group);

    /* See agent_report_groups. */
    void (*groups_listed)(void *context, Agent *interface, const IpGroupList *list);
} IpTap;

/* Call it while the agent starts. It has one tap, which lasts until it stops. */
void agent_tap_ip(Agent *agent, const IpTap *tap, void *context);

/* The interfaces (Agent *) of the agent's host, running or not, in the order of adding. */
GPtrArray *agent_interfaces(const Agent *agent);
bool interface_carries(const Agent *interface, const IpAddress *group);
bool interface_is(const Agent *interface, const struct Model *model);
bool interface_is_lan(const Agent *interface);

/* The source of what applications send to the group by that interface (RFC 1112 §6.2). */
IpAddress interface_source_address(const Agent *interface, const IpAddress *group);
bool agent_has_address(const Agent *agent, const IpAddress *address); /* any of its host's */

/* Whether two addresses are one host's, which the plan of addresses shows to anyone. */
bool agent_sees_one_host(const Agent *agent, const IpAddress *a, const IpAddress *b);

/* For an option that names an IP interface of this host. */
bool interface_check(const struct Host *host, const Agent *interface, const char *option,
                     GError **error);

/* Whether the interface can learn which groups have members on its network, and the question. */
bool interface_lists_groups(const Agent *interface);
void interface_request_groups(Agent *interface, const IpAddress *first, const IpAddress *last);

bool interface_needs_call(const Agent *interface, const IpAddress *group); /* to send there */

bool agent_is_at_router(const Agent *agent); /* one that is running */

/* The interface by which the router on the agent's host gets the source's packets; or NULL. */
Agent *agent_upstream(const Agent *agent, const IpAddress *source, const IpAddress *group);

/* The interfaces (Agent *) out of which that router would forward them. Empty without one. */
GPtrArray *agent_outputs(const Agent *agent, const Agent *arrival, const IpAddress *source,
                         const IpAddress *group);

/* For agents of one protocol, and for invariants: the state of a running agent of that model. */
void *agent_sibling_state(const Agent *agent, const struct Model *model); /* on the same host */
void *interface_state(const Agent *interface, const struct Model *model); /* NULL if it is none */

/*
 * Joins with `forwarding` set, so that applications get nothing by it. It lasts until the agent
 * leaves or starts afresh. False if the interface cannot join that group or block.
 */
bool agent_join(Agent *agent, Agent *interface, const IpAddress *first, const IpAddress *last);
void agent_leave(Agent *agent, Agent *interface, const IpAddress *first, const IpAddress *last);

/* Like agent_join, but the interface is told of a layer 3 member, as if an application had joined.
 */
bool agent_join_as_member(Agent *agent, Agent *interface, const IpAddress *group);

/* Tells the host's taps that the interface may now carry what it did not: of a group, or NULL. */
void agent_announce_route(Agent *agent, Agent *interface, const IpAddress *group);

bool interface_sends_unicast(const Agent *interface);

/* Whether an application on the agent's host has joined the group. */
bool agent_has_listener(const Agent *agent, const IpAddress *group);
bool agent_listens_to(const Agent *agent, const IpAddress *group, const IpAddress *source);
bool interface_has_listener(const Agent *interface, const IpAddress *group); /* through that one */

/*
 * Sends a whole IP packet as it is. `next_hop` is a group, as a rule the packet's destination, or
 * the address of a neighbour. False if the interface is not running or cannot send there.
 */
bool agent_send_packet(Agent *agent, Agent *interface, const IpAddress *next_hop, Octets packet);
