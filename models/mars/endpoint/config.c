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

static bool parse_grace(const Option *option, const Value *value, void *field, GError **error)
{
    MarsGrace *grace = field;

    grace->is_given = true;
    return OPTION_DURATION->parse(option, value, &grace->time, error);
}

const OptionType mars_option_type_grace = {"a time", parse_grace, NULL};

static double tries_seconds(const MarsEndpointConfig *config)
{
    return (config->retransmit_limit + 1.0) *
           time_seconds(MAX(config->retransmit_interval, config->reply_timeout));
}

/*
 * All notice a crash at once, but another may have just missed this MARS, and go round its table
 * first. A hang shows to an idle member only when the maps stop, and it then tries that MARS again.
 */
SimTime mars_rejoin_grace(const MarsEndpointConfig *config, guint mars_count, bool met_silence)
{
    if (config->rejoin_grace.is_given)
        return config->rejoin_grace.time;

    const double attempt_s = time_seconds(config->reconnect_wait + config->reconnect.max);
    const double notice_s =
        met_silence ? time_seconds(config->redirect_timeout) + tries_seconds(config) : 0;
    const double total_s = notice_s + mars_count * attempt_s +
                           time_seconds(config->reconnect.max + config->rejoin.max);

    return total_s < time_seconds(TIME_LIMIT) ? (SimTime)(total_s * (double)TIME_S) : TIME_LIMIT;
}

/*
 * It notices a silent MARS, and tries each in its table. A backup then hands it back, it joins
 * again, and a last lost update shows. A MARS's own intervals are within `redirect_timeout`.
 */
SimTime mars_endpoint_settling_time(const MarsEndpointConfig *config, double further_s)
{
    const double attempt_s =
        time_seconds(config->reconnect_wait + config->reconnect.max) + tries_seconds(config);
    const double rejoin_s =
        time_seconds(config->rejoin.max + mars_rejoin_grace(config, config->mars->len, true)) +
        time_seconds(config->revalidate.max + config->hold_down.max);
    const double total_s = further_s + 2 * time_seconds(config->redirect_timeout) +
                           config->mars->len * attempt_s + rejoin_s;

    return total_s < time_seconds(TIME_LIMIT) ? ((SimTime)total_s + 1) * TIME_S : TIME_LIMIT;
}

SimTime mars_endpoint_refreshing_time(const MarsEndpointConfig *config)
{
    const double total_s =
        time_seconds(config->revalidate.max + config->hold_down.max) + tries_seconds(config);

    return total_s < time_seconds(TIME_LIMIT) ? (SimTime)(total_s * (double)TIME_S) : TIME_LIMIT;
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
