#include "models/rsvp/adspec.h"

#include "models/rsvp/parts.h"
#include "sim/ip/ip.h"

enum {
    PARAMETER_HOPS = 4,
    PARAMETER_BANDWIDTH = 6,
    PARAMETER_LATENCY = 8,
    PARAMETER_MTU = 10,
    PARAMETER_C_TOTAL = 133,
    PARAMETER_D_TOTAL = 134,
    PARAMETER_C_SUM = 135,
    PARAMETER_D_SUM = 136,
    BREAK_BIT = 0x80,
    WORD = 4,
};

typedef struct {
    uint8_t service;
    bool is_broken;
    Reader parameters;
} Fragment;

static bool next_fragment(Reader *services, Fragment *fragment)
{
    if (services->rest.length == 0)
        return false;
    fragment->is_broken = services->rest.length > 1 && services->rest.data[1] & BREAK_BIT;
    fragment->service = part_read(services, &fragment->parameters);
    return true;
}

static Reader fragments_of(Octets contents)
{
    Reader services;

    part_read_message(contents, &services);
    return services;
}

static bool is_known(uint8_t service)
{
    return service == INTSERV_GENERAL || service == INTSERV_GUARANTEED ||
           service == INTSERV_CONTROLLED_LOAD;
}

/* Reading. */

/* The fields of a fragment's parameter. If it lacks that one, they read as zeros. */
static Reader find_parameter(const Fragment *fragment, uint8_t number)
{
    for (Reader parameters = fragment->parameters; parameters.rest.length > 0;) {
        Reader fields;

        if (part_read(&parameters, &fields) == number)
            return fields;
    }
    return (Reader){0};
}

static void find_word(const Fragment *fragment, uint8_t number, uint32_t *value)
{
    Reader fields = find_parameter(fragment, number);

    if (fields.rest.length > 0)
        *value = read_u32(&fields);
}

static bool read_levels(Reader parameters, Levels *levels)
{
    while (parameters.rest.length > 0) {
        Reader fields;
        Tspec level;

        if (part_read(&parameters, &fields) != INTSERV_TOKEN_BUCKET)
            continue;
        if (!intserv_read_bucket(&fields, &level) || levels->count == INTSERV_MAX_LEVELS ||
            (levels->count > 0 && level.rate <= levels->tspecs[levels->count - 1].rate))
            return false;
        levels->tspecs[levels->count++] = level;
    }
    return !parameters.overrun;
}

bool adspec_read(Octets contents, PathTerms *terms, Levels *levels)
{
    Reader services;
    bool has_gap = false;

    *terms = (PathTerms){0};
    *levels = (Levels){0};
    if (!part_read_message(contents, &services))
        return false;
    for (Fragment fragment; next_fragment(&services, &fragment);) {
        if (fragment.service == INTSERV_GENERAL) {
            Reader fields = find_parameter(&fragment, PARAMETER_BANDWIDTH);
            const float bandwidth = part_read_float(&fields);

            terms->bandwidth = part_is_reasonable(bandwidth) ? bandwidth : 0;
            has_gap = fragment.is_broken;
        } else if (fragment.service == INTSERV_GUARANTEED && !fragment.is_broken && !has_gap) {
            find_word(&fragment, PARAMETER_D_TOTAL, &terms->delay_us);
        }
        if (is_known(fragment.service) && !read_levels(fragment.parameters, levels))
            return false;
    }
    return !services.overrun;
}

/* §3.3.5: a service's own values override the general ones, which come first. */
AdspecView adspec_view(Octets contents, uint8_t service)
{
    Reader services = fragments_of(contents);
    AdspecView view = {0};

    for (Fragment fragment; next_fragment(&services, &fragment);) {
        if (fragment.service == service) {
            view.is_offered = true;
            view.is_broken = fragment.is_broken;
        } else if (fragment.service != INTSERV_GENERAL) {
            continue;
        }
        find_word(&fragment, PARAMETER_HOPS, &view.hops);
        find_word(&fragment, PARAMETER_LATENCY, &view.latency_us);
        find_word(&fragment, PARAMETER_MTU, &view.mtu);
    }
    return view;
}

/* Composing. */

bool adspec_hop_equal(const AdspecHop *a, const AdspecHop *b)
{
    return a->hops == b->hops && a->bandwidth == b->bandwidth && a->latency_us == b->latency_us &&
           a->mtu == b->mtu && a->delay_us == b->delay_us && a->controls_load == b->controls_load &&
           a->follows_gap == b->follows_gap;
}

static uint32_t capped_sum(uint32_t a, uint32_t b)
{
    return (uint32_t)MIN((uint64_t)a + b, UINT32_MAX);
}

/* RFC 2381 §3.1, §3.3. Over ATM C is 0. A bandwidth that one hop does not know stays unknown. */
static uint32_t compose_word(uint8_t number, Reader fields, const AdspecHop *hop)
{
    if (number == PARAMETER_BANDWIDTH) {
        const float bandwidth = part_read_float(&fields);

        return part_word_of(bandwidth > 0 ? MIN(bandwidth, hop->bandwidth) : 0);
    }

    const uint32_t value = read_u32(&fields);

    if (number == PARAMETER_HOPS)
        return capped_sum(value, hop->hops);
    if (number == PARAMETER_LATENCY)
        return capped_sum(value, hop->latency_us);
    if (number == PARAMETER_D_TOTAL || number == PARAMETER_D_SUM)
        return capped_sum(value, hop->delay_us);
    return number == PARAMETER_MTU ? MIN(value, hop->mtu) : value;
}

/* Without a hop they stay as they are. Levels are for one MLIS, and never go on. */
static void compose_parameters(GByteArray *out, Reader parameters, const AdspecHop *hop)
{
    while (parameters.rest.length > 0) {
        const uint8_t *start = parameters.rest.data;
        Reader fields;
        const uint8_t number = part_read(&parameters, &fields);

        if (number == INTSERV_TOKEN_BUCKET)
            continue;
        write_octets(out, start, WORD + fields.rest.length);
        if (hop && fields.rest.length == WORD)
            store_u32(out->data + out->len - WORD, compose_word(number, fields, hop));
    }
}

/* Each is one word. */
#define PARAMETER(number, ...) number, 0, 0, 1, __VA_ARGS__

/* §3.3.2, §3.3.3: before the first hop. */
static Fragment blank_fragment(uint8_t service)
{
    static const uint8_t general[] = {
        PARAMETER(PARAMETER_HOPS, 0, 0, 0, 0),
        PARAMETER(PARAMETER_BANDWIDTH, 0x7F, 0x80, 0, 0), /* infinity */
        PARAMETER(PARAMETER_LATENCY, 0, 0, 0, 0),
        PARAMETER(PARAMETER_MTU, 0, 0, 0xFF, 0xFF),
    };
    static const uint8_t guaranteed[] = {
        PARAMETER(PARAMETER_C_TOTAL, 0, 0, 0, 0),
        PARAMETER(PARAMETER_D_TOTAL, 0, 0, 0, 0),
        PARAMETER(PARAMETER_C_SUM, 0, 0, 0, 0),
        PARAMETER(PARAMETER_D_SUM, 0, 0, 0, 0),
    };
    Fragment fragment = {.service = service};

    if (service == INTSERV_GENERAL)
        fragment.parameters = reader_of((Octets){general, sizeof general});
    if (service == INTSERV_GUARANTEED)
        fragment.parameters = reader_of((Octets){guaranteed, sizeof guaranteed});
    return fragment;
}

static bool supports(const AdspecHop *hop, uint8_t service)
{
    if (service == INTSERV_GUARANTEED)
        return hop->delay_us > 0;
    return service == INTSERV_CONTROLLED_LOAD ? hop->controls_load : service == INTSERV_GENERAL;
}

static void end_part(GByteArray *out, guint start)
{
    store_u16(out->data + start + 2, (uint16_t)((out->len - start) / WORD - 1));
}

/* §3.3.5: a hop that lacks the service only sets its break bit. `levels` may be NULL. */
static void compose_fragment(GByteArray *out, Fragment fragment, const AdspecHop *hop,
                             const Levels *levels)
{
    const bool is_supported = supports(hop, fragment.service);
    const guint start = out->len;

    part_write_header(out, fragment.service, 0);
    if (fragment.is_broken || !is_supported ||
        (fragment.service == INTSERV_GENERAL && hop->follows_gap))
        out->data[start + 1] = BREAK_BIT;
    if (is_supported && fragment.parameters.rest.length == 0)
        fragment = blank_fragment(fragment.service);
    if (is_known(fragment.service))
        compose_parameters(out, fragment.parameters, is_supported ? hop : NULL);
    else
        write_octets(out, fragment.parameters.rest.data, fragment.parameters.rest.length);
    for (uint32_t i = 0; levels && i < levels->count; i++)
        intserv_write_bucket(out, &levels->tspecs[i]);
    end_part(out, start);
}

static bool has_known_fragment(Reader services)
{
    for (Fragment fragment; next_fragment(&services, &fragment);) {
        if (is_known(fragment.service))
            return true;
    }
    return false;
}

/*
 * The MIS draft (§2.1) leaves the place of the levels open, and a hop may add no service (§3.3). So
 * they are token buckets in the last fragment that we know, as a rule that of controlled load.
 */
static void compose_fragments(GByteArray *out, Reader services, const AdspecHop *hop,
                              const Levels *levels)
{
    Fragment fragment = blank_fragment(INTSERV_GENERAL);

    if (services.rest.length > 0 && services.rest.data[0] == INTSERV_GENERAL)
        next_fragment(&services, &fragment);
    else
        fragment.is_broken = true;
    do {
        const bool is_last = is_known(fragment.service) && !has_known_fragment(services);

        compose_fragment(out, fragment, hop, is_last ? levels : NULL);
    } while (next_fragment(&services, &fragment));
}

void adspec_compose(GByteArray *out, Octets contents, const AdspecHop *hop, const Levels *levels)
{
    const guint start = out->len;

    part_write_header(out, 0, 0);
    if (contents.length > 0) {
        compose_fragments(out, fragments_of(contents), hop, levels);
    } else {
        compose_fragment(out, blank_fragment(INTSERV_GENERAL), hop, NULL);
        compose_fragment(out, blank_fragment(INTSERV_GUARANTEED), hop, NULL);
        compose_fragment(out, blank_fragment(INTSERV_CONTROLLED_LOAD), hop, levels);
    }
    end_part(out, start);
}

void adspec_write(GByteArray *out, const PathTerms *terms, const Levels *levels)
{
    const AdspecHop only = {1, terms->bandwidth, .mtu = IP_MTU, .delay_us = terms->delay_us,
                            .controls_load = true};

    adspec_compose(out, (Octets){0}, &only, levels);
}
