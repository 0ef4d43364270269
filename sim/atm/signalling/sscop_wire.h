/* SSCOP's PDUs (Q.2110 §7). Each is made of 32-bit words, and is read from its end. */
#pragma once

#include "sim/core/octets.h"

typedef enum {
    SSCOP_INVALID = 0,
    SSCOP_BGN = 1,
    SSCOP_BGAK = 2,
    SSCOP_END = 3,
    SSCOP_ENDAK = 4,
    SSCOP_RS = 5,
    SSCOP_RSAK = 6,
    SSCOP_BGREJ = 7,
    SSCOP_SD = 8,
    SSCOP_ER = 9,
    SSCOP_POLL = 10,
    SSCOP_STAT = 11,
    SSCOP_USTAT = 12,
    SSCOP_ERAK = 15,
} SscopType;

enum { SSCOP_SEQUENCE_MASK = 0xffffff, SSCOP_MAX_STAT = 67 };

typedef struct {
    SscopType type;
    uint32_t connection; /* N(SQ) */
    uint32_t sequence;   /* N(S) of an SD or POLL, N(R) of a STAT or USTAT */
    uint32_t poll;       /* N(PS) */
    uint32_t credit;     /* N(MR) */

    /* STAT and USTAT: by turns, where a run of missing SDs begins and where it has ended. */
    uint32_t count;
    uint32_t list[SSCOP_MAX_STAT];
} SscopPdu;

/* For any but an SD. */
void sscop_encode(const SscopPdu *pdu, GByteArray *out);

/* False if its length does not suit its type, or the type is not listed above. */
bool sscop_decode(Octets octets, SscopPdu *pdu);

/* Pads `pdu` and appends the trailer that makes it an SD PDU. */
void sscop_append_trailer(GByteArray *pdu, uint32_t sequence);

/* What an SD PDU carries; nothing if it is not one. */
Octets sscop_payload(Octets pdu);
