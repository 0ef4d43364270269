#include "sim/host/ip_address.h"

#include "sim/core/hash.h"
#include "sim/core/quick_octets.h"

#include <arpa/inet.h>

bool ip_address_parse(const char *text, IpAddress *address, GError **error)
{
    *address = (IpAddress){.length = strchr(text, ':') ? IPV6_LENGTH : IPV4_LENGTH};
    return inet_pton(address->length == IPV6_LENGTH ? AF_INET6 : AF_INET, text, address->octets) ==
               1 ||
           fail_input(error, "'%s' is not an IP address", text);
}

bool ip_group_parse(const char *text, IpAddress *group, GError **error)
{
    if (ip_address_parse(text, group, NULL) && ip_address_is_group(group))
        return true;
    return fail_input(
        error, "'%s' is not a multicast group (224.0.0.0 to 239.255.255.255, or ff00::/8)", text);
}

char *ip_address_format(const IpAddress *address)
{
    char text[INET6_ADDRSTRLEN] = "";

    if (address->length == IPV4_LENGTH || address->length == IPV6_LENGTH) {
        inet_ntop(address->length == IPV6_LENGTH ? AF_INET6 : AF_INET, address->octets, text,
                  sizeof text);
    } else {
        for (size_t i = 0; i < address->length; i++)
            g_snprintf(text + 2 * i, 3, "%02x", address->octets[i]);
    }
    return g_strdup(text);
}

Value *ip_address_value(const IpAddress *address)
{
    g_autofree char *text = ip_address_format(address);

    return value_text(text);
}

guint ip_address_hash(gconstpointer address)
{
    uint64_t halves[2];

    memcpy(halves, ((const IpAddress *)address)->octets, sizeof halves);
    return (guint)hash_word(hash_word(HASH_START, halves[0]), halves[1]);
}

gboolean ip_address_key_equal(gconstpointer a, gconstpointer b)
{
    return ip_address_equal(a, b);
}

gint ip_address_compare(gconstpointer a, gconstpointer b, G_GNUC_UNUSED gpointer unused)
{
    return octets_order(a, b, sizeof(IpAddress));
}
