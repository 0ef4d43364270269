/*
 * Q.2931 and Q.2971 messages as UNI 3.0/3.1 §5.3 and §5.4 lay them out, with the contents that
 * RFC 1755 gives a SETUP for IP.
 */
#pragma once

#include "sim/atm/network.h"
#include "sim/atm/signalling/sscop_wire.h"
#include "sim/atm/traffic.h"

#define SIGNALLING_PROTOCOL "Q.2931"

typedef enum {
    Q2931_CALL_PROCEEDING = 0x02,
    Q2931_SETUP = 0x05,
    Q2931_CONNECT = 0x07,
    Q2931_CONNECT_ACK = 0x0f,
    Q2931_RESTART = 0x46,
    Q2931_RELEASE = 0x4d,
    Q2931_RESTART_ACK = 0x4e,
    Q2931_RELEASE_COMPLETE = 0x5a,
    Q2931_STATUS_ENQUIRY = 0x75,
    Q2931_STATUS = 0x7d,
    Q2931_ADD_PARTY = 0x80,
    Q2931_ADD_PARTY_ACK = 0x81,
    Q2931_ADD_PARTY_REJECT = 0x82,
    Q2931_DROP_PARTY = 0x83,
    Q2931_DROP_PARTY_ACK = 0x84,
} Q2931Type;

enum {
    Q2931_GLOBAL_CALL_REFERENCE = 0,
    Q2931_MAX_CALL_REFERENCE = (1 << 23) - 1,
    Q2931_ENDPOINT_REFERENCES = 1 << 15,
};

/* A call's state as STATUS gives it. A party's has the number of the like state of a call. */
typedef enum {
    Q2931_STATE_NULL = 0,
    Q2931_STATE_INITIATED = 1,
    Q2931_STATE_OUTGOING = 3,
    Q2931_STATE_PRESENT = 6,
    Q2931_STATE_CONNECT_REQUEST = 8,
    Q2931_STATE_INCOMING = 9,
    Q2931_STATE_ACTIVE = 10,
    Q2931_STATE_RELEASE_REQUEST = 11,
    Q2931_STATE_RELEASE_INDICATION = 12,
} Q2931State;

typedef enum { RESTART_INDICATED = 0, RESTART_ALL = 2 } RestartClass;

/* What holds for all of a call's parties. ADD PARTY carries only `calling` and `tag`. */
typedef struct {
    AtmAddress calling;
    uint32_t tag;    /* B-HLI; 0 if there is none */
    Traffic traffic; /* under UBR, `pcr` is the rate of the caller's link */
    bool multipoint;
    uint16_t forward_sdu, backward_sdu; /* the largest; 0 for AAL5's own limit */
} CallTerms;

typedef struct {
    Q2931Type type;
    uint32_t call_reference;
    bool from_called_side; /* the flag of both references */
    bool has_endpoint_reference;
    uint16_t endpoint_reference;
    Label label;       /* 0 if there is no connection identifier */
    Cause cause;       /* CAUSE_NONE if there is none */
    bool from_network; /* the cause's location: a private network, and not a user */

    /* In SETUP and ADD PARTY. */
    AtmAddress called;
    CallTerms terms; /* CONNECT repeats the SDU sizes */

    uint8_t diagnostic;     /* of causes 96 to 101: the element or type of message that is meant */
    uint8_t flawed_element; /* from q2931_read */
    RestartClass restart_class;

    /* In STATUS. The party's state goes with its endpoint reference. */
    Q2931State call_state, party_state;
    bool has_party_state;
} Q2931Message;

/* "ADD PARTY ACK"; NULL for a type that is not listed above. */
const char *q2931_type_name(Q2931Type type);

void q2931_encode(const Q2931Message *message, UniVersion version, GByteArray *out);

/*
 * Reads as much as can be read (§5.5.6), and returns the cause with which to complain of the rest:
 * 97 for an unknown type, 96 or 100 for a mandatory element that is missing or wrong, and 111 if
 * there is not even a header to answer. Other elements that are wrong are left out.
 */
Cause q2931_read(Octets octets, Q2931Message *message);

static inline bool q2931_decode(Octets octets, Q2931Message *message)
{
    return q2931_read(octets, message) == CAUSE_NONE;
}
