/* EARTH's messages. No specification lays them out; docs/earth.md has our layout. */
#pragma once

#include "sim/host/protocol.h"
#include "sim/ip/ranges.h"

typedef enum {
    EARTH_REQUEST = 1,
    EARTH_MULTI,
    EARTH_NAK,
    EARTH_JOIN,
    EARTH_LEAVE,
    EARTH_QOS_NOTIFY,
    EARTH_RELAY,
    EARTH_GROUPLIST_REQUEST, /* its `group` is any one of the family that it asks about */
    EARTH_GROUPLIST_REPLY,
} EarthOp;

enum {
    EARTH_FLAG_COPY = 0x01,        /* JOIN, LEAVE: the server's acknowledgement */
    EARTH_FLAG_ROUTER = 0x02,      /* JOIN, LEAVE: from a router. REQUEST: for another's packets */
    EARTH_FLAG_BEST_EFFORT = 0x04, /* REQUEST: the asker wants no QoS subgroups */
    EARTH_FLAG_UNCHANGED = 0x08,   /* MULTI: the asker's version still holds */
    EARTH_FLAG_MORE = 0x10,        /* MULTI: ask again from `cursor` */
    EARTH_FLAG_GATEWAY = 0x20,     /* MULTI, NOTIFY: the member is the gateway, which re-sends */
    EARTH_FLAG_DENIED = 0x40,      /* NAK: the asker may not send */
    EARTH_FLAG_SOURCE = 0x80, /* JOIN, LEAVE: the ranges are for the message's `source` alone */
};

/* Of ranges or members, so that a message fits the default MTU. */
enum { EARTH_MOST_ITEMS = 160 };

/* In the SETUP of a VC. */
enum { EARTH_TAG_FOR_GATEWAY = 0x45470001, EARTH_TAG_RELAY = 0x45520001 };

enum { LEVEL_BEST_EFFORT = 0 };
enum { LARGEST_CELL_FIELD = 0xFFFFFF };   /* of a traffic descriptor */
#define LEVEL_MANUAL UINT32_C(0x80000000) /* keeps an operator's levels apart from RSVP's */

/* What a member joins: groups, for one source or for all (MIS draft §4.2). */
typedef struct {
    GroupRange range;
    IpAddress source; /* none: all */
} Interest;

/* When a level's hosts get a best-effort VC for what it does not carry. Routers always do. */
typedef enum { OVERFLOW_UNASKED, OVERFLOW_ON_DEMAND, OVERFLOW_AT_ONCE } Overflow;

/* A row of the QoS map. A member of a layer also belongs to all lower layers. */
typedef struct {
    uint32_t number;
    Traffic traffic;
    bool is_layer;
    Overflow overflow;
} QosLevel;

typedef struct {
    AtmAddress address;
    IpAddress host;
    uint32_t level;
    bool pending;   /* MULTI: the sender is to say whether it could set the level up */
    bool failed;    /* NOTIFY: it could not */
    bool kept;      /* with `failed`: the member is still on an earlier level's VC */
    bool temporary; /* with `failed`: it was not for want of capacity */
    bool is_router; /* MULTI, with a level: others may listen behind it */
} EarthMember;

typedef struct {
    EarthOp op;
    uint16_t flags;
    uint32_t sequence; /* an answer has that of its question */

    /* The client; in a RELAY the address is the server's. A host goes by its IPv4 address. */
    AtmAddress address;
    IpAddress host;
    uint8_t mask_length;

    /* JOIN, LEAVE: when the client called the server. REQUEST, MULTI: the table's version. */
    uint64_t stamp;
    IpAddress cursor;        /* REQUEST, MULTI: the last member of the part before; IPv4 or none */
    IpAddress group, source; /* of one family, or none */

    GArray *ranges, *levels, *members; /* of GroupRange, QosLevel, EarthMember; or NULL */
    Octets packet;                     /* RELAY: an IP packet, borrowed */
} EarthMessage;

/* Clear the message even if it is malformed. */
bool earth_message_read(Octets frame, EarthMessage *message);
GByteArray *earth_message_write(const EarthMessage *message);
void earth_message_clear(EarthMessage *message);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(EarthMessage, earth_message_clear)

void earth_add_range(EarthMessage *message, const GroupRange *range);
void earth_add_level(EarthMessage *message, const QosLevel *level);
void earth_add_member(EarthMessage *message, const EarthMember *member);

void earth_send_message(Vc *vc, const EarthMessage *message);

/* RSVP shares the control VC, as IP packets in LLC/SNAP. */
bool earth_send_packet(Vc *vc, Octets packet);
bool earth_match_rsvp(Octets frame, Octets *packet, IpHeader *header);

/* 0 unless the frame is an EARTH message. */
EarthOp earth_frame_op(Octets frame);

gint interest_compare(gconstpointer a, gconstpointer b, gpointer unused);
bool qos_level_equal(const QosLevel *a, const QosLevel *b);
gint qos_level_compare(gconstpointer a, gconstpointer b, gpointer unused); /* by number */

static inline guint count_of(const GArray *list)
{
    return list ? list->len : 0;
}

static inline uint32_t ipv4_number(const IpAddress *address)
{
    return read_u32(&(Reader){.rest = {address->octets, IPV4_LENGTH}});
}

static inline IpAddress ipv4_of(uint32_t number)
{
    return (IpAddress){IPV4_LENGTH,
                       {(uint8_t)(number >> 24), (uint8_t)(number >> 16), (uint8_t)(number >> 8),
                        (uint8_t)number}};
}

/* decoder.c */
extern const Decoder earth_decoder;
Value *qos_level_value(const QosLevel *level);
void earth_set_level(Value *fields, uint32_t number); /* `level` and `manual` */
