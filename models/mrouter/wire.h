/* IGMP (RFC 1112 Appendix I), its IPv6 twin MLD, and our own messages between routers. */
#pragma once

#include "sim/ip/ranges.h"

enum {
    IP_PROTOCOL_MROUTE = 253, /* one of the two for experiments */
    MROUTE_MOST_BLOCKS = 256, /* so many fit a HELLO, even for IPv6 */
};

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

typedef enum { IGMP_QUERY, IGMP_REPORT } IgmpType;

typedef struct {
    IgmpType type;
    IpAddress group; /* of a report */
} IgmpMessage;

/* Sets `message->type` unless the packet is foreign. */
WireVerdict igmp_read(const IpHeader *packet, IgmpMessage *message);

/* The whole IP packet: IGMP from an IPv4 source, and MLD from an IPv6 one. */
GByteArray *igmp_packet(const IpAddress *source, const IgmpMessage *message);

typedef enum { MROUTE_HELLO = 1, MROUTE_PRUNE, MROUTE_GRAFT, MROUTE_ASSERT } MrouteType;

typedef struct {
    MrouteType type;
    uint32_t epoch;
    SimTime hold; /* how long it is good for; whole milliseconds on the wire */

    /* HELLO. */
    uint32_t generation; /* drawn at each start */
    bool can_query;      /* it learns this network's members by IGMP */
    GArray *blocks;      /* the groups that it forwards, as a set of ranges */

    /* The others. */
    IpAddress source, group;
    uint8_t ttl; /* with which the source's packets reach the sender */
} MrouteMessage;

/* Sets `message->type` unless the packet is foreign. The caller frees a valid HELLO's `blocks`. */
WireVerdict mroute_read(const IpHeader *packet, MrouteMessage *message);
GByteArray *mroute_packet(const IpAddress *source, const MrouteMessage *message);
