/*
 * Q.2931 and Q.2971 messages as UNI 3.0/3.1 §5.3 and §5.4 lay them out, with the contents that
 * RFC 1755 gives a SETUP for IP, and the SSCOP trailer (Q.2110) that follows them on a link.
 */
#pragma once

#include "sim/atm/network.h"
#include "sim/atm/traffic.h"

#define SIGNALLING_PROTOCOL "Q.2931"

typedef enum {
    Q2931_CALL_PROCEEDING = 0x02,
    Q2931_SETUP = 0x05,
    Q2931_CONNECT = 0x07,
    Q2931_CONNECT_ACK = 0x0f,
    Q2931_RELEASE = 0x4d,
    Q2931_RELEASE_COMPLETE = 0x5a,
    Q2931_ADD_PARTY = 0x80,
    Q2931_ADD_PARTY_ACK = 0x81,
    Q2931_ADD_PARTY_REJECT = 0x82,
    Q2931_DROP_PARTY = 0x83,
    Q2931_DROP_PARTY_ACK = 0x84,
} Q2931Type;

enum { Q2931_MAX_CALL_REFERENCE = (1 << 23) - 1, Q2931_ENDPOINT_REFERENCES = 1 << 15 };

/* What holds for all of a call's parties. ADD PARTY carries only `calling` and `tag`. */
typedef struct {
    AtmAddress calling;
    uint32_t tag;    /* B-HLI; 0 if there is none */
    Traffic traffic; /* under UBR, `pcr` is the rate of the caller's link */
    bool multipoint;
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
    CallTerms terms;
} Q2931Message;

/* "ADD PARTY ACK"; NULL for a type that is not listed above. */
const char *q2931_type_name(Q2931Type type);

void q2931_encode(const Q2931Message *message, UniVersion version, GByteArray *out);

/* False if it is cut off, contradicts its lengths or lacks a mandatory element. */
bool q2931_decode(Octets octets, Q2931Message *message);

/* Pads `pdu` and appends the trailer that makes it an SD PDU. */
void sscop_append_trailer(GByteArray *pdu, uint32_t sequence);

/* What an SD PDU carries; nothing if it is not one. */
Octets sscop_payload(Octets pdu);
