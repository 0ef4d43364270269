#include "models/mars/address.h"

enum { AFI_E164 = 0x45, E164_IDI_OCTETS = 8, LOWEST_ETHERTYPE = 0x0600 };

MarsAddress mars_address_nsap(const AtmAddress *address)
{
    MarsAddress nsap = {.form = {ATM_ADDRESS_LENGTH, 0}};

    memcpy(nsap.octets, address, ATM_ADDRESS_LENGTH);
    return nsap;
}

MarsAddress mars_address_e164(const char *digits, const AtmAddress *subaddress)
{
    const size_t count = strlen(digits);
    MarsAddress address = {
        .form = {(uint8_t)(MARS_TL_E164 | count), subaddress ? ATM_ADDRESS_LENGTH : 0}};

    for (size_t i = 0; i < count; i++)
        address.octets[i] = (uint8_t)digits[i];
    if (subaddress)
        memcpy(address.octets + count, subaddress, ATM_ADDRESS_LENGTH);
    return address;
}

/* UNI 3.1 §5.1.3.1: in an NSAP, fifteen BCD digits with leading zeros, and then 0xF. */
static AtmAddress embed_e164(const uint8_t *digits, size_t count)
{
    AtmAddress party = {{AFI_E164, [E164_IDI_OCTETS] = 0x0F}};

    for (size_t i = 0; i < count; i++) {
        const size_t place = E164_MAX_DIGITS - count + i;

        party.octets[1 + place / 2] |= (uint8_t)((digits[i] & 0x0F) << (place % 2 ? 0 : 4));
    }
    return party;
}

AtmAddress mars_address_party(const MarsAddress *address)
{
    const size_t length = mars_form_length(address->form);
    AtmAddress party;

    if (length < ATM_ADDRESS_LENGTH)
        return embed_e164(address->octets, length);
    memcpy(&party, address->octets + length - ATM_ADDRESS_LENGTH, ATM_ADDRESS_LENGTH);
    return party;
}

MarsProtocol mars_protocol_make(uint16_t type, Octets snap)
{
    uint64_t extension = 0;

    if (type != MARS_PROTOCOL_LONG_FORM)
        return MARS_SHORT_FORM(type);
    for (size_t i = 0; i < snap.length; i++)
        extension = extension << 8 | snap.data[i];
    if (extension >= LOWEST_ETHERTYPE && extension <= UINT16_MAX)
        return MARS_SHORT_FORM(extension);
    return MARS_SHORT_FORM(type) | extension;
}

char *mars_protocol_format(MarsProtocol protocol)
{
    if (protocol == MARS_IPV4 || protocol == MARS_IPV6)
        return g_strdup(protocol == MARS_IPV4 ? "ipv4" : "ipv6");
    if (mars_protocol_type(protocol) != MARS_PROTOCOL_LONG_FORM)
        return g_strdup_printf("0x%04x", mars_protocol_type(protocol));

    GString *text = g_string_new(NULL);

    for (int shift = MARS_SNAP_BITS - 8; shift >= 0; shift -= 8)
        g_string_append_printf(text, "%02x%s", (uint8_t)(protocol >> shift), shift ? "-" : "");
    return g_string_free(text, FALSE);
}

bool mars_protocols_contain(const GArray *protocols, MarsProtocol protocol)
{
    for (guint i = 0; i < protocols->len; i++) {
        if (g_array_index(protocols, MarsProtocol, i) == protocol)
            return true;
    }
    return false;
}

static bool parse_snap(const GString *text, MarsProtocol *protocol)
{
    uint8_t snap[MARS_SNAP_LENGTH];

    if (text->len != 3 * sizeof snap - 1)
        return false;
    for (size_t i = 0; i < sizeof snap; i++) {
        const char *octet = text->str + 3 * i;

        if (!g_ascii_isxdigit(octet[0]) || !g_ascii_isxdigit(octet[1]) ||
            (octet[2] != '-' && i + 1 < sizeof snap))
            return false;
        snap[i] = (uint8_t)(g_ascii_xdigit_value(octet[0]) << 4 | g_ascii_xdigit_value(octet[1]));
    }
    *protocol = mars_protocol_make(MARS_PROTOCOL_LONG_FORM, (Octets){snap, sizeof snap});
    return true;
}

static bool parse_protocol(G_GNUC_UNUSED const Option *option, const Value *value, void *field,
                           GError **error)
{
    const char *text = value->kind == VALUE_TEXT ? value->text->str : NULL;
    MarsProtocol *protocol = field;

    if (g_strcmp0(text, "ipv4") == 0)
        *protocol = MARS_IPV4;
    else if (g_strcmp0(text, "ipv6") == 0)
        *protocol = MARS_IPV6;
    else if (value->kind == VALUE_INTEGER && value->integer > 0 && value->integer <= UINT16_MAX &&
             value->integer != MARS_PROTOCOL_LONG_FORM)
        *protocol = MARS_SHORT_FORM(value->integer);
    else if (!text || !parse_snap(value->text, protocol))
        return option_fail_expected(
            error, "'ipv4', 'ipv6', an Ethertype or NLPID, or a SNAP such as '08-00-07-80-9b'",
            value);
    return true;
}

static bool parse_protocols(const Option *option, const Value *value, void *field, GError **error)
{
    if (option_item_count(value) == 0)
        return option_fail_expected(error, "at least one protocol", value);
    return option_parse_array(OPTION_MARS_PROTOCOL, sizeof(MarsProtocol), option, value, field,
                              error);
}

const OptionType option_type_mars_protocol = {"a protocol", parse_protocol, NULL};
const OptionType option_type_mars_protocols = {"protocols", parse_protocols, option_clear_array};
