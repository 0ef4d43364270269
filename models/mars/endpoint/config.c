#include "models/mars/endpoint/config.h"

static bool check_span(const char *name, Span span, GError **error)
{
    return span.min <= span.max ||
           fail_input(error, "'%s_min' must not be above '%s_max'", name, name);
}

static bool check_e164(const char *number, GError **error)
{
    const size_t digits = strspn(number, "0123456789");

    return (digits > 0 && digits <= E164_MAX_DIGITS && number[digits] == '\0') ||
           fail_input(error, "option 'e164': expected 1 to 15 digits, got '%s'", number);
}

static bool check_protocols(const GArray *protocols, GError **error)
{
    for (guint i = 0; i < protocols->len; i++) {
        const MarsProtocol protocol = g_array_index(protocols, MarsProtocol, i);

        if (protocol != MARS_IPV4 && protocol != MARS_IPV6)
            return fail_input(error, "option 'protocols': only 'ipv4' and 'ipv6' can be carried");
    }
    return true;
}

bool mars_endpoint_check(const MarsEndpointConfig *config, GError **error)
{
    return (!config->e164 || check_e164(config->e164, error)) &&
           (!config->protocols || check_protocols(config->protocols, error)) &&
           check_span("reconnect", config->reconnect, error) &&
           check_span("rejoin", config->rejoin, error) &&
           check_span("revalidate", config->revalidate, error) &&
           check_span("leaf_retry", config->leaf_retry, error) &&
           check_span("hold_down", config->hold_down, error);
}

bool mars_endpoint_carries(const MarsEndpointConfig *config, const IpAddress *group)
{
    return !config->protocols || mars_protocols_contain(config->protocols, mars_protocol_of(group));
}

bool mars_endpoint_check_group(const MarsEndpointConfig *config, const IpAddress *group,
                               GError **error)
{
    if (mars_endpoint_carries(config, group))
        return true;

    g_autofree char *name = ip_address_format(group);

    return fail_input(error, "the protocol of group %s is not among its 'protocols'", name);
}
