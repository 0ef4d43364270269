#include "sim/atm/address.h"

#include "sim/core/hash.h"
#include "sim/core/octets.h"
#include "sim/core/quick_octets.h"

AtmAddress atm_address_make(uint32_t switch_number, uint32_t host_number, uint8_t selector)
{
    /* The ICD format (47) under code 0005, and a locally administered MAC address as the ESI. */
    AtmAddress address = {{0x47, 0x00, 0x05, 0x80, [ATM_PREFIX_LENGTH] = 0x02}};

    store_u32(&address.octets[ATM_PREFIX_LENGTH - 4], switch_number + 1);
    store_u32(&address.octets[ATM_ADDRESS_LENGTH - 5], host_number + 1);
    address.octets[ATM_ADDRESS_LENGTH - 1] = selector;
    return address;
}

char *atm_address_format(const AtmAddress *address)
{
    GString *text = g_string_sized_new(2 * ATM_ADDRESS_LENGTH + 2);

    for (size_t i = 0; i < ATM_ADDRESS_LENGTH; i++) {
        if (i == ATM_PREFIX_LENGTH || i == ATM_ADDRESS_LENGTH - 1)
            g_string_append_c(text, '.');
        g_string_append_c(text, "0123456789abcdef"[address->octets[i] >> 4]);
        g_string_append_c(text, "0123456789abcdef"[address->octets[i] & 0xF]);
    }
    return g_string_free(text, FALSE);
}

guint atm_address_hash(gconstpointer address)
{
    uint64_t words[3] = {0};

    memcpy(words, address, sizeof(AtmAddress));
    return (guint)hash_word(hash_word(hash_word(HASH_START, words[0]), words[1]), words[2]);
}

gboolean atm_address_key_equal(gconstpointer a, gconstpointer b)
{
    return atm_address_equal(a, b);
}

gint atm_address_compare(gconstpointer a, gconstpointer b, G_GNUC_UNUSED gpointer unused)
{
    return octets_order(a, b, sizeof(AtmAddress));
}
