/* LLC/SNAP encapsulation (RFC 1483 §4.1). */
#pragma once

#include "sim/ip/ip.h"

enum { LLC_SNAP_LENGTH = 8, OUI_ETHERTYPE = 0x000000, OUI_IANA = 0x00005E };

#define LLC_SNAP_HEADER(oui, pid) \
    0xAA, 0xAA, 0x03, (uint8_t)((oui) >> 16), (uint8_t)((oui) >> 8), (uint8_t)(oui), \
        (uint8_t)((pid) >> 8), (uint8_t)(pid)

static inline void llc_write(GByteArray *out, uint32_t oui, uint16_t pid)
{
    const uint8_t header[] = {LLC_SNAP_HEADER(oui, pid)};

    write_octets(out, header, sizeof header);
}

/* If the frame has this code point, sets `body` to what follows it. */
static inline bool llc_match(Octets frame, uint32_t oui, uint16_t pid, Octets *body)
{
    const uint8_t header[] = {LLC_SNAP_HEADER(oui, pid)};

    if (frame.length < sizeof header || memcmp(frame.data, header, sizeof header) != 0)
        return false;
    *body = (Octets){frame.data + sizeof header, frame.length - sizeof header};
    return true;
}

static inline bool llc_match_ip(Octets frame, Octets *packet)
{
    return llc_match(frame, OUI_ETHERTYPE, ETHERTYPE_IPV4, packet) ||
           llc_match(frame, OUI_ETHERTYPE, ETHERTYPE_IPV6, packet);
}
