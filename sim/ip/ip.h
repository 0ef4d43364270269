/* IPv4 and IPv6 addresses, and as much of their headers as multicast needs. */
#pragma once

#include "sim/core/octets.h"
#include "sim/core/options.h"

enum {
    IPV4_LENGTH = 4,
    IPV6_LENGTH = 16,
    ETHERTYPE_IPV4 = 0x0800,
    ETHERTYPE_IPV6 = 0x86DD,
    IP_PROTOCOL_IGMP = 2,
    IP_PROTOCOL_UDP = 17,
    IP_PROTOCOL_RSVP = 46,
    IP_PROTOCOL_ICMPV6 = 58,
    IP_MTU = 9180, /* RFC 1626 */
};

/* Octets past `length` are zero. A length of 0 is no address. */
typedef struct {
    uint8_t length;
    uint8_t octets[IPV6_LENGTH];
} IpAddress;

/* Empty unless `octets` has at most 16 of them. */
IpAddress ip_address_of(Octets octets);
bool ip_address_parse(const char *text, IpAddress *address, GError **error);
bool ip_group_parse(const char *text, IpAddress *group, GError **error);
char *ip_address_format(const IpAddress *address);
Value *ip_address_value(const IpAddress *address); /* as text */

static inline bool ip_address_is_group(const IpAddress *address)
{
    return (address->length == IPV4_LENGTH && address->octets[0] >> 4 == 0xE) ||
           (address->length == IPV6_LENGTH && address->octets[0] == 0xFF);
}

static inline bool ip_address_equal(const IpAddress *a, const IpAddress *b)
{
    return memcmp(a, b, sizeof *a) == 0;
}

static inline uint16_t ip_ethertype(const IpAddress *address)
{
    return address->length == IPV6_LENGTH ? ETHERTYPE_IPV6 : ETHERTYPE_IPV4;
}

/* For GHashTable, which is only looked into, and for GTree. IPv4 sorts before IPv6. */
guint ip_address_hash(gconstpointer address);
gboolean ip_address_key_equal(gconstpointer a, gconstpointer b);
gint ip_address_compare(gconstpointer a, gconstpointer b, gpointer unused);

typedef struct {
    IpAddress source, destination;
    uint8_t protocol, ttl;
    Octets payload;
} IpHeader;

bool ip_header_read(Octets packet, IpHeader *header);

/* Appends the header and its payload. */
void ip_packet_write(GByteArray *out, const IpHeader *header);

/* Takes one off the TTL of a packet that ip_header_read accepts. */
void ip_packet_count_hop(uint8_t *packet);

extern const OptionType option_type_group, option_type_groups;
#define OPTION_GROUP (&option_type_group)   /* IpAddress */
#define OPTION_GROUPS (&option_type_groups) /* GArray * of IpAddress; NULL if not given */
