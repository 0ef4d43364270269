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

/* In mar$flags.sequence: this one group is what a leave has left of a block. */
enum { MARS_RECORD_REMNANT = 1 };

typedef struct {
    MarsRecordState state;
    MarsProtocol protocol;
    uint16_t flags, cmi;
    IpAddress source_ip;
    MarsAddress source;
    GroupRange range; /* empty in a registration and in a redirect entry */
} MarsRecord;

bool mars_record_read(Octets body, MarsRecord *record); /* false if it is to be discarded */
GBytes *mars_record_write(const MarsRecord *record);

/* For records that were read or written. §5.4 and §5.5 change nothing but the state. */
bool mars_record_is_withdrawal(Octets body);
void mars_record_make_withdrawal(GByteArray *body);
