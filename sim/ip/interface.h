/* What an IP interface, which is an agent whose model has `send`, tells its host's IP layer. */
#pragma once

#include "sim/host/agent.h"
#include "sim/ip/ip.h"

/*
 * Hands up an IP packet. The IP layer filters what the host has not joined.
 *
 * The host's taps (ip_tap.h) get it at once. A router among them may join, leave or send through
 * this very interface, so the model's `join`, `leave` and `send` may run before this returns. Call
 * it last, or with your state in order.
 */
void agent_deliver(Agent *agent, Octets packet);

/* The same, and quicker, for a packet in the frame that the VC has just brought. */
void vc_deliver(const Vc *vc, Octets packet);

/* Whether it is an IP packet to a group. Asking first adds nothing to the cost of vc_deliver. */
bool vc_is_group_packet(const Vc *vc, Octets packet);

/* The groups that have members on an interface's network. */
typedef struct {
    uint8_t length;       /* of their addresses */
    const GArray *ranges; /* a set, as in ranges.h; borrowed */
    bool is_partial;      /* it adds to the last list, and does not replace it */
} IpGroupList;

/* Answers the model's `request_groups`, at once or later. It reaches the taps as a packet does. */
void agent_report_groups(Agent *agent, const IpGroupList *list);
