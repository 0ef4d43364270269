/* ATM addresses in NSAP format: a switch's prefix (13), a host's ESI (6) and a selector (1). */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum { ATM_ADDRESS_LENGTH = 20, ATM_PREFIX_LENGTH = 13 };

typedef struct {
    uint8_t octets[ATM_ADDRESS_LENGTH];
} AtmAddress;

AtmAddress atm_address_make(uint32_t switch_number, uint32_t host_number, uint8_t selector);

static inline bool atm_address_equal(const AtmAddress *a, const AtmAddress *b)
{
    return memcmp(a, b, sizeof *a) == 0;
}

/* Forty hexadecimal digits, with dots between the three parts. */
char *atm_address_format(const AtmAddress *address);

/* For GHashTable, which is only looked into, and for GTree, which may be walked. */
guint atm_address_hash(gconstpointer address);
gboolean atm_address_key_equal(gconstpointer a, gconstpointer b);
gint atm_address_compare(gconstpointer a, gconstpointer b, gpointer unused);
