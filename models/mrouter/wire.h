/* Our own messages between routers. Like DVMRP's (RFC 1075 §3), they are framed as IGMP is. */
#pragma once

#include "models/igmp/wire.h"

enum {
    IP_PROTOCOL_MROUTE = 253, /* one of the two for experiments */
    MROUTE_MOST_BLOCKS = 256, /* so many fit a HELLO, even for IPv6 */
};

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

    bool floods; /* HELLO: it takes every group to have members on this network */
} MrouteMessage;

/* Sets `message->type` unless the packet is foreign. The caller frees a valid HELLO's `blocks`. */
WireVerdict mroute_read(const IpHeader *packet, MrouteMessage *message);
GByteArray *mroute_packet(const IpAddress *source, const MrouteMessage *message);
