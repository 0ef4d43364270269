/* The messages of IGMP (RFC 1112 Appendix I) and of its IPv6 twin MLD, and well-known groups. */
#pragma once

#include "sim/ip/ranges.h"

#define IP_PROTOCOL_IGMP 2

typedef enum {
    WIRE_VALID,
    WIRE_FOREIGN, /* another protocol's, or of a type that is to be ignored */
    WIRE_MALFORMED,
} WireVerdict;

/* `length` is IPV4_LENGTH or IPV6_LENGTH. */
IpAddress group_of_all_hosts(uint8_t length);
IpAddress group_of_all_routers(uint8_t length);
GroupRange range_of_all_groups(uint8_t length);

/* 224.0.0.0/24, and IPv6 scopes up to the link: no router forwards these. */
bool group_is_link_local(const IpAddress *group);

/* All but the group of all hosts, and IPv6 scopes within the host (RFC 2710 §5). */
bool group_is_reported(const IpAddress *group);

typedef enum { IGMP_QUERY, IGMP_REPORT } IgmpType;

typedef struct {
    IgmpType type;
    IpAddress group; /* of a report */
} IgmpMessage;

/* Sets `message->type` unless the packet is foreign. */
WireVerdict igmp_read(const IpHeader *packet, IgmpMessage *message);

/* The whole IP packet: IGMP from an IPv4 source, and MLD from an IPv6 one. */
GByteArray *igmp_packet(const IpAddress *source, const IgmpMessage *message);

/* For other messages in IGMP's framing, whose checksum is their second pair of octets. */

uint16_t igmp_checksum(const IpHeader *packet); /* 0 if it is intact */

/* Stores the checksum, and returns the whole packet. It stays on its network, so its TTL is 1. */
GByteArray *igmp_seal(const IpAddress *source, const IpAddress *destination, uint8_t protocol,
                      GByteArray *payload);
