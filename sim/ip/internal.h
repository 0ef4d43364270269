/* What the files of the IP layer share. No protocol includes this. */
#pragma once

#include "sim/host/internal.h"
#include "sim/ip/ip_tap.h"

/* ip_layer.c */
struct IpLayer *ip_layer_new(void);
guint ip_layer_group_count(const Host *host); /* that it has joined, sent to or heard */
void ip_layer_free(struct IpLayer *layer);
void ip_layer_undo_joins(const Agent *owner); /* those that it made with agent_join */
void ip_layer_repeat_joins(Agent *agent);
void ip_layer_extend_source_joins(const Host *source); /* to interfaces that it has gained */
bool ip_layer_has_joined_through(const Agent *interface, const IpAddress *group);
Packet ip_layer_next_packet(const Flow *flow);
Agent *ip_layer_choose_interface(const Host *host, const IpAddress *group, Agent *via,
                                 GError **error);

/* ip_tap.c */
static inline uint64_t protocol_bit(uint8_t protocol)
{
    return UINT64_C(1) << protocol % 64;
}

bool ip_taps_take(Agent *interface, const IpHeader *header, Octets octets);
void ip_taps_tell_sent(const Agent *sender, Agent *interface, Octets octets);
void ip_tap_tell_membership(Agent *agent, Agent *interface, const Membership *membership,
                            bool joined);

/* reservation.c */
void host_tell_plans(const Host *host, const IpAddress *group);
void agent_repeat_plans(Agent *agent);

/* flow.c */
void flow_free(Flow *flow);
void agent_send_early_packets(Agent *agent);

bool flow_packet_is_intact(const IpHeader *header, const Packet *packet);

/* The invariants packet_intact and no_echo, for a packet that the agent hands up. */
void flow_check_packet(const Agent *agent, const IpHeader *header, const Packet *packet);

/* False if the payload is not that of a flow. */
bool flow_read_payload(const IpHeader *header, Packet *packet);
