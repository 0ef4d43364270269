/* The MARS specific part of a CSA record (RFC 2443 §3): octets to a struct and back, no state. */
#pragma once

#include "models/mars/wire.h"

typedef enum {
    MARS_RECORD_REDIRECT = 1,
    MARS_RECORD_SERVE, /* or the registration of an MCS */
    MARS_RECORD_JOIN,  /* or the registration of a member */
    MARS_RECORD_LEAVE,
    MARS_RECORD_UNSERVE,
} MarsRecordState;

/*
 * Our marks, in the low octet of `flags`. They travel in §3's Unused octet, as another server may
 * put anything in mar$flags.sequence. A join has none until its client has left a group or been at
 * another server. From then on the order in which records arrive proves nothing.
 */
enum {
    /* Only a record under the same key takes it back. The other bits count only with this one. */
    MARS_RECORD_KEYED = 0x80,
    /* A withdrawal of what other servers state with the same visit. */
    MARS_RECORD_OUTDATES = 0x40,
    /* A number that tells the client's registrations apart, and each one's groups. */
    MARS_RECORD_VISIT = 0x3E,
    /* In a join: this one group is what a leave has left of a block. */
    MARS_RECORD_REMNANT = 0x01,
    /* In a registration: the client is being redirected softly, and will not join again. */
    MARS_RECORD_OFFERED = 0x01,
};

typedef struct {
    MarsRecordState state;
    MarsProtocol protocol;
    uint16_t flags, cmi;
    IpAddress source_ip;
    MarsAddress source;
    GroupRange range; /* empty in a registration and in a redirect entry */

    /*
     * A Leave or Deregister record that only our own servers must act on. It travels with the mark
     * 0x01, and the first octet of its ATM address inverted, so that for others it names no client.
     */
    bool is_veiled;
} MarsRecord;

bool mars_record_read(Octets body, MarsRecord *record); /* false if it is to be discarded */
GBytes *mars_record_write(const MarsRecord *record);

static inline bool mars_record_has(const MarsRecord *record, uint16_t mark)
{
    return record->flags & MARS_RECORD_KEYED && record->flags & mark;
}

static inline unsigned mars_record_visit(const MarsRecord *record)
{
    return record->flags & MARS_RECORD_KEYED ? (record->flags & MARS_RECORD_VISIT) >> 1U : 0;
}

static inline bool mars_record_is_for_mcs(const MarsRecord *record)
{
    return record->state == MARS_RECORD_SERVE || record->state == MARS_RECORD_UNSERVE;
}

/* For records that were read or written. */
bool mars_record_is_redirect_entry(Octets body);
bool mars_record_are_alike(Octets a, Octets b); /* but for their marks */
void mars_record_make_withdrawal(GByteArray *body);
