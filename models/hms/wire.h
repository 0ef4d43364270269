/* HMS on the wire. The paper gives no encodings: these are ours, and docs/hms.md lays them out. */
#pragma once

#include "models/hms/group.h"

enum {
    /* IEEE 802's two local experimental EtherTypes. */
    HMS_ETHERTYPE_CONTROL = 0x88B5,
    HMS_ETHERTYPE_DATA = 0x88B6,

    HMS_VERSION = 1,
    HMS_DATA_HEADER_LENGTH = 16,
    HMS_MAX_HOPS = 2 * HMS_MAX_LEVEL,
    HMS_MAX_RECORDS = 1000,
};

/* What a SETUP's tag says of its call. Higher tags name the calls of the user plane. */
enum { HMS_TAG_PATH, HMS_TAG_TREE, HMS_TAG_INVITATION, HMS_TAG_ELECTION, HMS_TAG_FIRST_CALL = 256 };

/* A response's code follows its request's. */
typedef enum {
    HMS_USER_REGISTER = 1,
    HMS_USER_REGISTER_RESP,
    HMS_USER_DEREGISTER,
    HMS_USER_DEREGISTER_RESP,
    HMS_USER_ADDR_CHANGE,
    HMS_USER_ADDR_CHANGE_RESP,
    HMS_SERVER_REGISTER,
    HMS_SERVER_REGISTER_RESP,
    HMS_SERVER_DEREGISTER,
    HMS_SERVER_DEREGISTER_RESP,
    HMS_SERVER_ADDR_CHANGE,
    HMS_SERVER_ADDR_CHANGE_RESP,
    HMS_GROUP_REGISTER,
    HMS_GROUP_REGISTER_RESP,
    HMS_GROUP_DEREGISTER,
    HMS_GROUP_DEREGISTER_RESP,
    HMS_MEMBER_REGISTER,
    HMS_MEMBER_REGISTER_RESP,
    HMS_MEMBER_DEREGISTER,
    HMS_MEMBER_DEREGISTER_RESP,
    HMS_MC_QUERY,
    HMS_MC_QUERY_RESP,
    HMS_MC_JOIN,
    HMS_MC_JOIN_RESP,
    HMS_MC_LEAVE,
    HMS_MC_LEAVE_RESP,
    HMS_MC_RX_JOIN,
    HMS_MC_RX_JOIN_RESP,
    HMS_MC_SER_JOIN,
    HMS_MC_SER_JOIN_RESP,
    HMS_MC_SER_LEAVE,
    HMS_MC_SER_LEAVE_RESP,
    HMS_SERVER_HELLO,
    HMS_MC_HELLO,
    HMS_ELECTION,
    HMS_ELECTED,
    HMS_TYPE_END,
} HmsType;

typedef enum {
    HMS_OK,
    HMS_NOT_FOUND,      /* no server serves the group */
    HMS_UNREACHABLE,    /* a control path or a call on the way is down */
    HMS_NOT_REGISTERED, /* the sender is no descendant */
    HMS_WRONG_LEVEL,    /* a parent must stand above its child */
    HMS_SUPERSEDED,     /* the unit has a server that was elected later */
    HMS_MOVED,          /* the server has left its domain */
    HMS_NO_SESSION,
    HMS_REFUSED,
    HMS_REDIRECTED,
    HMS_STATUS_END,
} HmsStatus;

typedef enum {
    HMS_FLAG_OWN = 0x01,    /* the sender itself comes or goes, not one of its descendants */
    HMS_FLAG_INSIST = 0x02, /* the sender comes as directed; in ELECTED, its parent is configured */
    HMS_FLAG_PRUNE = 0x04,  /* the parent wants to hear of memberships */
    HMS_FLAG_DESCENDING = 0x08, /* the request has been passed down at least once */
    HMS_FLAG_CONTINUING = 0x10, /* the receiver has been hearing the session */
    HMS_FLAG_PROXY = 0x20,      /* the sender is not the receiver */
    HMS_FLAG_INSIDE = 0x40,     /* the receiver is within the group's scope */
    HMS_FLAG_PASSIVE = 0x80,    /* the receiver has neither named the scope nor moved */
} HmsFlag;

/* The parts that may follow the header, in their order. */
typedef enum {
    HMS_FIELD_UNIT = 0x001,
    HMS_FIELD_TERM = 0x002,
    HMS_FIELD_CANDIDATE = 0x004,
    HMS_FIELD_GROUP = 0x008,
    HMS_FIELD_SERVER = 0x010,
    HMS_FIELD_USER = 0x020,
    HMS_FIELD_CALL = 0x040,
    HMS_FIELD_HOLD = 0x080,
    HMS_FIELD_ROUTE = 0x100,
    HMS_FIELD_RECORDS = 0x200,
} HmsField;

typedef enum {
    HMS_RECORD_SERVER = 1,
    HMS_RECORD_GROUP,
    HMS_RECORD_MEMBERS,
    HMS_RECORD_DECLINED, /* a group that the sender takes no part in; no scope stands for all */
} HmsRecordKind;

/* One fact about a subtree. */
typedef struct {
    HmsRecordKind kind;
    HmsGroup group;     /* a server has only its unit as scope, and members only a first `id` */
    IpAddress last;     /* of the identifiers that have members */
    AtmAddress address; /* of a server */
    bool serves_any;    /* the server takes every identifier in its own scope */
    uint64_t mark;      /* not on the wire: for the directory's owner */
} HmsRecord;

/* Where a server got a request from: the sender, and the server's own number for the path. */
typedef struct {
    AtmAddress address;
    uint32_t path;
} HmsHop;

typedef struct {
    HmsType type;
    HmsStatus status;
    uint8_t flags;
    uint32_t transaction;

    HmsUnit unit;      /* the sender's; a user has only a level */
    uint64_t term;     /* when the sender took office, in nanoseconds */
    uint16_t priority; /* of a candidate */
    HmsUnit parent;    /* of the candidate's unit */
    HmsGroup group;
    AtmAddress server;
    AtmAddress user;
    uint8_t user_level;
    uint32_t call;
    uint32_t hold_ms; /* the silence after which the sender may be taken for dead */
    uint8_t hop_count;
    HmsHop route[HMS_MAX_HOPS];
    GArray *records; /* of HmsRecord; NULL is none */
} HmsMessage;

void hms_message_clear(HmsMessage *message);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HmsMessage, hms_message_clear)

extern const char *const hms_type_names[];   /* from code 1; ends with NULL */
extern const char *const hms_status_names[]; /* by code */

unsigned hms_type_fields(HmsType type);

static inline bool hms_type_is_response(HmsType type)
{
    return type < HMS_SERVER_HELLO && type % 2 == 0;
}

/* The response that a request gets, with its group and route. */
HmsMessage hms_response_to(const HmsMessage *request, HmsStatus status);

/* Whole frames, with LLC/SNAP. Clear the message even if reading fails. */
GByteArray *hms_message_write(const HmsMessage *message);
bool hms_message_read(Octets frame, HmsMessage *message);

/* As hms_message_write, into the caller's room of at least so many octets. */
size_t hms_message_room(const HmsMessage *message);
Octets hms_message_put(uint8_t *room, const HmsMessage *message);

/* The type that a frame claims to have, or 0. */
HmsType hms_frame_type(Octets frame);

typedef struct {
    HmsId source;
    uint8_t calls; /* that the packet has been sent on, this one included */
    Octets packet;
} HmsData;

void hms_data_header_write(uint8_t header[HMS_DATA_HEADER_LENGTH], const HmsData *data);
bool hms_data_read(Octets frame, HmsData *data);
