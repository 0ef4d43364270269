/* IP's fragments, for the messages that exceed the MTU (RFC 2205 §3.3, RFC 791, RFC 2460 §4.5). */
#pragma once

#include "sim/core/time.h"
#include "sim/ip/ip.h"

enum { RSVP_LONGEST_PACKET = 65535 };

typedef struct {
    uint32_t id;
    size_t offset;
    bool has_more;
} RsvpFragment;

/* False for a whole packet. `header` is what ip_header_read made of it. */
bool rsvp_fragment_read(Octets packet, const IpHeader *header, RsvpFragment *fragment);

/* Packets (GByteArray) within IP_MTU. */
GPtrArray *rsvp_fragments_of(Octets packet, uint32_t id);

/* The packets that are still incomplete. All zero is empty. */
typedef struct {
    GList *partials;
} RsvpReassembly;

/* Returns the whole packet, if this fragment completes it. */
GByteArray *rsvp_reassemble(RsvpReassembly *reassembly, uint32_t interface, SimTime now,
                            const IpHeader *header, const RsvpFragment *fragment);
void rsvp_reassembly_clear(RsvpReassembly *reassembly);
