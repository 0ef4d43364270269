/* RFC 2022's control messages and data encapsulations: octets to structs and back, no state. */
#pragma once

#include "models/mars/address.h"
#include "sim/ip/ranges.h"

/* §11. */
typedef enum {
    MARS_REQUEST = 1,
    MARS_MULTI,
    MARS_MSERV,
    MARS_JOIN,
    MARS_LEAVE,
    MARS_NAK,
    MARS_UNSERV,
    MARS_SJOIN,
    MARS_SLEAVE,
    MARS_GROUPLIST_REQUEST,
    MARS_GROUPLIST_REPLY,
    MARS_REDIRECT_MAP,
    MARS_MIGRATE,
} MarsOp;

/* mar$flags (§5.2.1). */
enum {
    MARS_FLAG_LAYER3GRP = 1 << 15,
    MARS_FLAG_COPY = 1 << 14,
    MARS_FLAG_REGISTER = 1 << 13,
    MARS_FLAG_PUNCHED = 1 << 12,
    MARS_FLAG_SEQUENCE = 0xFF,
};

enum {
    MARS_MAX_PART = 0x7FFF,
    MARS_MAX_SERVED_BLOCK = 1024, /* groups in one MARS_MSERV, which may each need a MARS_MIGRATE */
    MARS_TYPE_1_HEADER = 12,
};

/* What follows the source's addresses. */
typedef enum { MARS_LIST_NONE, MARS_LIST_PAIRS, MARS_LIST_TARGETS, MARS_LIST_GROUPS } MarsList;

/* Any control message. Fields that its `op` lacks are zero, and its Octets are borrowed. */
typedef struct {
    MarsOp op;
    MarsProtocol protocol;
    bool checksummed;
    MarsAddress source;  /* mar$sha and mar$ssa */
    IpAddress source_ip; /* mar$spa */
    IpAddress group;     /* mar$tpa */
    uint32_t msn;
    uint16_t flags, cmi;
    uint16_t part; /* y of mar$seqxy */
    bool is_last;  /* x of mar$seqxy */
    bool is_hard;  /* mar$redirf */

    uint16_t count;              /* mar$pnum or mar$tnum */
    uint8_t group_length;        /* of each address in a list of pairs or groups */
    MarsAddressForm target_form; /* of each address in a list of targets */
    Octets list;

    Octets tlvs; /* with their Null TLV */
} MarsMessage;

typedef enum {
    MARS_VALID,
    MARS_FOREIGN, /* another LLC/SNAP code point */
    MARS_MALFORMED,
    MARS_BAD_CHECKSUM,
    MARS_NO_SOURCE,
    MARS_UNKNOWN_OP,
    MARS_UNKNOWN_TLV,
    MARS_TLV_ERROR,
} MarsVerdict;

/* The reason for a drop, as a note's name. */
const char *mars_verdict_name(MarsVerdict verdict);

/* clang-format off */
#define MARS_WIRE_NOTES \
    {"malformed", NOTE_DROP, "a frame was cut short, too long, or contradicted itself"}, \
    {"bad_checksum", NOTE_DROP, "a message's checksum was wrong"}, \
    {"no_source", NOTE_DROP, "a message had no source ATM number"}, \
    {"unknown_op", NOTE_DROP, "a message had an unknown address family, version or operation"}, \
    {"unknown_tlv", NOTE_DROP, "a message had an unknown TLV that asks for a silent drop"}, \
    {"tlv_error", NOTE_DROP, "a message had an unknown TLV that asks for an error"}, \
    {"foreign", NOTE_DROP, "a frame had an LLC/SNAP code point that is not for this agent"}, \
    {"wrong_protocol", NOTE_DROP, "a frame was for a layer 3 protocol that it does not carry"}, \
    {"unexpected", NOTE_DROP, "a well-formed message was not meant for an agent in this role"}
/* clang-format on */

/* §4.2 and §5.5: the PIDs in the LLC/SNAP header. */
enum { MARS_PID_TYPE_1 = 0x0001, MARS_PID_CONTROL = 0x0003, MARS_PID_TYPE_2 = 0x0004 };

/* The operation of a frame that may be malformed; 0 if it has none that is known. */
MarsOp mars_frame_op(Octets frame);

/* Frames begin with LLC/SNAP. Reading allocates nothing. */
MarsVerdict mars_message_read(Octets frame, MarsMessage *message);
GByteArray *mars_message_write(const MarsMessage *message);

/* Whether an address of the protocol, or a null one, can have this length. */
bool mars_length_suits(MarsProtocol protocol, uint8_t length);

MarsList mars_list_kind(MarsOp op);
size_t mars_item_length(const MarsMessage *message);

/* How many items of its list fit a message like this into `mtu` octets. */
size_t mars_list_capacity(const MarsMessage *message, size_t mtu);

GroupRange mars_pair_at(const MarsMessage *message, size_t index);
MarsAddress mars_target_at(const MarsMessage *message, size_t index);
IpAddress mars_group_at(const MarsMessage *message, size_t index);

/* Room for the list of a message with one pair. */
typedef struct {
    uint8_t octets[2 * IPV6_LENGTH];
} MarsPair;

void mars_set_pair(MarsMessage *message, const GroupRange *range, MarsPair *storage);

/* A data packet in Type #1 or Type #2 encapsulation (§5.5). */
typedef struct {
    uint16_t cmi; /* 0 in Type #2 */
    MarsProtocol protocol;
    Octets packet;
} MarsData;

/* MARS_VALID, MARS_FOREIGN or MARS_MALFORMED. */
MarsVerdict mars_data_read(Octets frame, MarsData *data);
void mars_data_header(uint8_t header[MARS_TYPE_1_HEADER], uint16_t cmi, uint16_t ethertype);
