/* ATM addresses and protocol IDs as MARS messages carry them (RFC 2022 §4.3.2 and §5.1.2). */
#pragma once

#include "sim/atm/address.h"
#include "sim/ip/ip.h"

enum { MARS_TL_E164 = 0x40, MARS_TL_LENGTH = 0x3F, E164_MAX_DIGITS = 15 };

/* The "type & length" octets of an ATM number and its subaddress. */
typedef struct {
    uint8_t number, subaddress;
} MarsAddressForm;

/* An NSAP, an E.164 number, or an E.164 number with an NSAP subaddress. Spare octets are zero. */
typedef struct {
    MarsAddressForm form;
    uint8_t octets[E164_MAX_DIGITS + ATM_ADDRESS_LENGTH];
} MarsAddress;

static inline size_t mars_form_length(MarsAddressForm form)
{
    return (size_t)(form.number & MARS_TL_LENGTH) + (form.subaddress & MARS_TL_LENGTH);
}

static inline bool mars_form_is_valid(MarsAddressForm form)
{
    if (form.number == ATM_ADDRESS_LENGTH)
        return form.subaddress == 0;
    return form.number > MARS_TL_E164 && form.number <= MARS_TL_E164 + E164_MAX_DIGITS &&
           (form.subaddress == 0 || form.subaddress == ATM_ADDRESS_LENGTH);
}

static inline bool mars_address_equal(const MarsAddress *a, const MarsAddress *b)
{
    return memcmp(a, b, sizeof *a) == 0;
}

MarsAddress mars_address_nsap(const AtmAddress *address);
MarsAddress mars_address_e164(const char *digits, const AtmAddress *subaddress); /* or NULL */

/* What to call in a network that routes on NSAPs. It also tells endpoints apart. */
AtmAddress mars_address_party(const MarsAddress *address);

/* The 56 bits of mar$pro: its type, and below that its SNAP extension. */
typedef uint64_t MarsProtocol;

enum { MARS_PROTOCOL_LONG_FORM = 0x80, MARS_SNAP_LENGTH = 5, MARS_SNAP_BITS = 40 };

#define MARS_SHORT_FORM(type) ((MarsProtocol)(type) << MARS_SNAP_BITS)
#define MARS_IPV4 MARS_SHORT_FORM(ETHERTYPE_IPV4)
#define MARS_IPV6 MARS_SHORT_FORM(ETHERTYPE_IPV6)

static inline uint16_t mars_protocol_type(MarsProtocol protocol)
{
    return (uint16_t)(protocol >> MARS_SNAP_BITS);
}

static inline MarsProtocol mars_protocol_of(const IpAddress *group)
{
    return MARS_SHORT_FORM(ip_ethertype(group));
}

/* `snap` counts only in the long form. The long form of an Ethertype becomes its short form. */
MarsProtocol mars_protocol_make(uint16_t type, Octets snap);

/* "ipv4", "ipv6", a short form such as "0x809b", or the SNAP of a long one, "08-00-07-80-9b". */
char *mars_protocol_format(MarsProtocol protocol);

bool mars_protocols_contain(const GArray *protocols, MarsProtocol protocol);

extern const OptionType option_type_mars_protocol, option_type_mars_protocols;
#define OPTION_MARS_PROTOCOL (&option_type_mars_protocol) /* MarsProtocol */
#define OPTION_MARS_PROTOCOLS \
    (&option_type_mars_protocols) /* GArray * of it; NULL if not given \
                                   */
