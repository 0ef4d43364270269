/* As much of the headers of IPv4 and IPv6 as multicast needs. */
#pragma once

#include "sim/host/ip_address.h"

enum {
    ETHERTYPE_IPV4 = 0x0800,
    ETHERTYPE_IPV6 = 0x86DD,
    IP_PROTOCOL_UDP = 17,
    IP_PROTOCOL_ICMPV6 = 58,
    IP_MTU = 9180, /* RFC 1626 */
};

static inline uint16_t ip_ethertype(const IpAddress *address)
{
    return address->length == IPV6_LENGTH ? ETHERTYPE_IPV6 : ETHERTYPE_IPV4;
}

typedef struct {
    IpAddress source, destination;
    uint8_t protocol, ttl;
    Octets payload;
} IpHeader;

bool ip_header_read(Octets packet, IpHeader *header);

/* Whether what was read has a right checksum, and no group for its source (RFC 1112 §7.2). */
bool ip_header_is_sound(Octets packet, const IpHeader *header);

/* Appends the header and its payload. */
void ip_packet_write(GByteArray *out, const IpHeader *header);

/* Takes one off the TTL of a packet that ip_header_read accepts. */
void ip_packet_count_hop(uint8_t *packet);
