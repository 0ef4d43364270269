/* RSVP's messages (RFC 2205 §3.1 and Appendix A), each in its IP packet. */
#pragma once

#include "models/rsvp/foreign.h"
#include "models/rsvp/intserv.h"
#include "sim/ip/ip.h"

#define IP_PROTOCOL_RSVP 46

typedef enum {
    RSVP_PATH = 1,
    RSVP_RESV,
    RSVP_PATH_ERR,
    RSVP_RESV_ERR,
    RSVP_PATH_TEAR,
    RSVP_RESV_TEAR,
    RSVP_RESV_CONF,
} RsvpType;

/* Option vectors. */
typedef enum {
    RSVP_FIXED_FILTER = 0x0A,
    RSVP_WILDCARD = 0x11,
    RSVP_SHARED_EXPLICIT = 0x12,
} RsvpStyle;

/* Appendix B. */
typedef enum {
    RSVP_CONFIRMATION = 0,
    RSVP_ADMISSION_FAILURE = 1,
    RSVP_POLICY_FAILURE = 2,
    RSVP_NO_PATH = 3,
    RSVP_NO_SENDER = 4,
    RSVP_CONFLICTING_STYLE = 5,
    RSVP_UNKNOWN_STYLE = 6,
    RSVP_CONFLICTING_PORTS = 7,
    RSVP_CONFLICTING_SENDER_PORTS = 8,
    RSVP_UNKNOWN_CLASS = 13,
    RSVP_UNKNOWN_C_TYPE = 14,
    RSVP_TRAFFIC_CONTROL_ERROR = 21,
    RSVP_TRAFFIC_SYSTEM_ERROR = 22,
} RsvpErrorCode;

/* Error values: the first two of an admission failure, the others of a traffic control error. */
enum {
    RSVP_BANDWIDTH_UNAVAILABLE = 2,
    RSVP_MTU_EXCEEDED = 3,
    RSVP_SERVICE_CONFLICT = 1,
    RSVP_SERVICE_UNSUPPORTED = 2,
    RSVP_BAD_FLOWSPEC = 3,
    RSVP_BAD_TSPEC = 4,
    RSVP_BAD_ADSPEC = 5,
};

typedef struct {
    RsvpErrorCode code;
    uint16_t value;
    bool in_place; /* an earlier reservation still stands */
    IpAddress node;
} RsvpError;

typedef struct {
    IpAddress group;
    uint8_t protocol;
    uint16_t port;
} RsvpSessionId;

typedef struct {
    IpAddress address;
    uint32_t handle; /* the LIH */
} RsvpHop;

/* FILTER_SPEC and SENDER_TEMPLATE. */
typedef struct {
    IpAddress address;
    uint16_t port;
} RsvpFilter;

/* A wildcard's has no filter, and a teardown's no flowspec. */
typedef struct {
    Flowspec flowspec;
    RsvpFilter filter;
} RsvpFlow;

/* Its type says which fields count. */
typedef struct {
    RsvpType type;
    IpAddress source, destination; /* of the IP packet */
    RsvpSessionId session;
    RsvpHop hop;
    uint32_t refresh_ms;
    RsvpError error;

    RsvpFilter sender;
    Tspec tspec;
    bool has_adspec; /* one is to be written from the next two, in place of `adspec` */
    PathTerms terms;
    Levels levels;

    IpAddress confirm; /* the receiver that wants one, or none */
    RsvpStyle style;
    GArray *scope; /* of IpAddress, or NULL */
    GArray *flows; /* of RsvpFlow, or NULL */

    GByteArray *foreign; /* objects that are to be passed on, or NULL */
    uint8_t ttl;         /* of the IP packet; 0 writes the usual one */

    GByteArray *adspec;  /* its contents, or NULL */
    bool needs_policing; /* the E_Police flag (§3.8) */
    bool follows_gap;    /* as read: a router without RSVP has forwarded it (§3.8) */
} RsvpMessage;

typedef enum {
    RSVP_VALID,
    RSVP_MALFORMED,
    RSVP_REJECTED, /* its sender is to be told `error` (§3.10) */
} RsvpVerdict;

/* Clear the message whatever the verdict. */
RsvpVerdict rsvp_message_read(Octets packet, RsvpMessage *message);
void rsvp_message_write(GByteArray *out, const RsvpMessage *message);
void rsvp_packet_set_handle(GByteArray *packet, uint32_t handle); /* if written with a hop */
void rsvp_message_add_flow(RsvpMessage *message, const RsvpFlow *flow);
void rsvp_message_clear(RsvpMessage *message);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RsvpMessage, rsvp_message_clear)

/* 0 unless the IP packet holds an RSVP message. */
RsvpType rsvp_packet_type(Octets packet);

static inline bool rsvp_is_about_path(RsvpType type)
{
    return type == RSVP_PATH || type == RSVP_PATH_ERR || type == RSVP_PATH_TEAR;
}
