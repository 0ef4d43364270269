/* IPv4 and IPv6 addresses, of hosts and of groups. */
#pragma once

#include "sim/core/octets.h"
#include "sim/core/options.h"

enum { IPV4_LENGTH = 4, IPV6_LENGTH = 16 };

/* Octets past `length` are zero. A length of 0 is no address. */
typedef struct {
    uint8_t length;
    uint8_t octets[IPV6_LENGTH];
} IpAddress;

/* Empty unless `octets` has at most 16 of them. */
static inline IpAddress ip_address_of(Octets octets)
{
    IpAddress address = {0};

    if (octets.length == IPV4_LENGTH) {
        memcpy(address.octets, octets.data, IPV4_LENGTH); /* a fixed size is a single move */
        address.length = IPV4_LENGTH;
    } else if (octets.length > 0 && octets.length <= IPV6_LENGTH) {
        memcpy(address.octets, octets.data, octets.length);
        address.length = (uint8_t)octets.length;
    }
    return address;
}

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

/* For GHashTable, which is only looked into, and for GTree. IPv4 sorts before IPv6. */
guint ip_address_hash(gconstpointer address);
gboolean ip_address_key_equal(gconstpointer a, gconstpointer b);
gint ip_address_compare(gconstpointer a, gconstpointer b, gpointer unused);

extern const OptionType option_type_group, option_type_groups;
#define OPTION_GROUP (&option_type_group)   /* IpAddress */
#define OPTION_GROUPS (&option_type_groups) /* GArray * of IpAddress; NULL if not given */
