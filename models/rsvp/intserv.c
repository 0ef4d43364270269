#include "models/rsvp/intserv.h"

#include "sim/atm/frame.h"
#include "sim/core/quick_octets.h"
#include "sim/ip/ip.h"
#include "sim/ip/llc.h"

#include <math.h>

enum {
    SERVICE_GENERAL = 1,
    PARAMETER_HOPS = 4,
    PARAMETER_BANDWIDTH = 6,
    PARAMETER_LATENCY = 8,
    PARAMETER_MTU = 10,
    PARAMETER_TOKEN_BUCKET = 127,
    PARAMETER_RSPEC = 130,
    PARAMETER_C_TOTAL = 133,
    PARAMETER_D_TOTAL = 134,
    PARAMETER_C_SUM = 135,
    PARAMETER_D_SUM = 136,
    BREAK_BIT = 0x80,
    BUCKET_WORDS = 5,
    RSPEC_WORDS = 2,
    GENERAL_WORDS = 8,
    GUARANTEED_WORDS = 8,
    MOST_CELLS = 0xFFFFFF,
};

static const float HIGHEST_RATE = 40e12F; /* RFC 2215 §3.6 */

/* RFC 2210 Appendix 1: the message, each service and each parameter begin with such a word. */
static uint32_t header_word(uint8_t number, uint32_t words)
{
    return (uint32_t)number << 24 | (uint16_t)words;
}

static void write_header(GByteArray *out, uint8_t number, uint32_t words)
{
    write_u32(out, header_word(number, words));
}

static inline uint8_t read_part(Reader *outer, Reader *part)
{
    const uint8_t number = read_u8(outer);

    read_u8(outer);
    *part = reader_of(read_octets(outer, 4 * (size_t)read_u16(outer)));
    return number;
}

static bool is_used_up(const Reader *reader)
{
    return !reader->overrun && reader->rest.length == 0;
}

static bool read_message(Octets contents, Reader *services)
{
    Reader reader = reader_of(contents);

    return read_part(&reader, services) >> 4 == 0 && is_used_up(&reader);
}

static uint32_t float_word(float value)
{
    uint32_t bits;

    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static void write_float(GByteArray *out, float value)
{
    write_u32(out, float_word(value));
}

static float read_float(Reader *reader)
{
    const uint32_t bits = read_u32(reader);
    float value;

    memcpy(&value, &bits, sizeof value);
    return value;
}

static bool is_reasonable(float amount)
{
    return amount > 0 && amount <= HIGHEST_RATE;
}

static void write_bucket(GByteArray *out, const Tspec *tspec)
{
    uint8_t *at = make_room(out, sizeof(uint32_t) * (1 + BUCKET_WORDS));

    put_u32(&at, header_word(PARAMETER_TOKEN_BUCKET, BUCKET_WORDS));
    put_u32(&at, float_word(tspec->rate));
    put_u32(&at, float_word(tspec->bucket));
    put_u32(&at, float_word(tspec->peak));
    put_u32(&at, tspec->min_unit);
    put_u32(&at, tspec->max_size);
}

static bool read_bucket(Reader *fields, Tspec *tspec)
{
    tspec->rate = read_float(fields);
    tspec->bucket = read_float(fields);
    tspec->peak = read_float(fields);
    tspec->min_unit = read_u32(fields);
    tspec->max_size = read_u32(fields);
    return is_used_up(fields) && is_reasonable(tspec->rate) && is_reasonable(tspec->bucket) &&
           tspec->peak >= tspec->rate && tspec->min_unit > 0 && tspec->min_unit <= tspec->max_size;
}

/* One service, whose first parameter is a token bucket. Returns its number, or 0. */
static uint8_t read_service(Octets contents, Tspec *tspec, Reader *parameters)
{
    Reader services, fields;

    if (!read_message(contents, &services))
        return 0;

    const uint8_t service = read_part(&services, parameters);
    const bool valid = is_used_up(&services) &&
                       read_part(parameters, &fields) == PARAMETER_TOKEN_BUCKET &&
                       read_bucket(&fields, tspec);

    return valid ? service : 0;
}

/* RFC 2210 §3.1. */
void tspec_write(GByteArray *out, const Tspec *tspec)
{
    write_header(out, 0, BUCKET_WORDS + 2);
    write_header(out, SERVICE_GENERAL, BUCKET_WORDS + 1);
    write_bucket(out, tspec);
}

bool tspec_read(Octets contents, Tspec *tspec)
{
    Reader parameters;

    return read_service(contents, tspec, &parameters) == SERVICE_GENERAL;
}

/* RFC 2210 §3.2. */
void flowspec_write(GByteArray *out, const Flowspec *flowspec)
{
    const bool guaranteed = flowspec->service == INTSERV_GUARANTEED;
    const uint32_t words = BUCKET_WORDS + 1 + (guaranteed ? RSPEC_WORDS + 1 : 0);

    write_header(out, 0, words + 1);
    write_header(out, (uint8_t)flowspec->service, words);
    write_bucket(out, &flowspec->tspec);
    if (!guaranteed)
        return;
    write_header(out, PARAMETER_RSPEC, RSPEC_WORDS);
    write_float(out, flowspec->guaranteed_rate);
    write_u32(out, flowspec->slack_us);
}

bool flowspec_read(Octets contents, Flowspec *flowspec)
{
    Reader parameters, rspec;

    *flowspec = (Flowspec){0};
    flowspec->service = (IntServ)read_service(contents, &flowspec->tspec, &parameters);
    if (flowspec->service != INTSERV_GUARANTEED)
        return flowspec->service == INTSERV_CONTROLLED_LOAD;
    if (read_part(&parameters, &rspec) != PARAMETER_RSPEC)
        return false;
    flowspec->guaranteed_rate = read_float(&rspec);
    flowspec->slack_us = read_u32(&rspec);
    return is_used_up(&rspec) && is_reasonable(flowspec->guaranteed_rate);
}

static void write_word_parameter(GByteArray *out, uint8_t number, uint32_t value)
{
    write_u64(out, (uint64_t)header_word(number, 1) << 32 | value);
}

/* §3.3.2. The least latency is given as 0, which leaves all of the delay to D. */
static void write_general_fragment(GByteArray *out, const PathTerms *terms)
{
    write_header(out, SERVICE_GENERAL, GENERAL_WORDS);
    write_word_parameter(out, PARAMETER_HOPS, 1);
    write_word_parameter(out, PARAMETER_BANDWIDTH, float_word(terms->bandwidth));
    write_word_parameter(out, PARAMETER_LATENCY, 0);
    write_word_parameter(out, PARAMETER_MTU, IP_MTU);
}

/* §3.3.3. Without a known delay there is no guarantee, and the break bit says so. */
static void write_guaranteed_fragment(GByteArray *out, const PathTerms *terms)
{
    write_u8(out, INTSERV_GUARANTEED);
    write_u8(out, terms->delay_us > 0 ? 0 : BREAK_BIT);
    write_u16(out, GUARANTEED_WORDS);
    write_word_parameter(out, PARAMETER_C_TOTAL, 0);
    write_word_parameter(out, PARAMETER_D_TOTAL, terms->delay_us);
    write_word_parameter(out, PARAMETER_C_SUM, 0);
    write_word_parameter(out, PARAMETER_D_SUM, terms->delay_us);
}

/*
 * RFC 2210 §3.3. The MIS draft (§2.1) leaves the place of the levels open: they are token buckets
 * in the controlled-load fragment.
 */
void adspec_write(GByteArray *out, const PathTerms *terms, const Levels *levels)
{
    const uint32_t level_words = levels->count * (BUCKET_WORDS + 1);

    write_header(out, 0, GENERAL_WORDS + GUARANTEED_WORDS + level_words + 3);
    write_general_fragment(out, terms);
    write_guaranteed_fragment(out, terms);
    write_header(out, INTSERV_CONTROLLED_LOAD, level_words);
    for (uint32_t i = 0; i < levels->count; i++)
        write_bucket(out, &levels->tspecs[i]);
}

static bool read_levels(Reader *parameters, Levels *levels)
{
    while (parameters->rest.length > 0) {
        Reader fields;
        Tspec level;

        if (read_part(parameters, &fields) != PARAMETER_TOKEN_BUCKET)
            continue;
        if (!read_bucket(&fields, &level) || levels->count == INTSERV_MAX_LEVELS ||
            (levels->count > 0 && level.rate <= levels->tspecs[levels->count - 1].rate))
            return false;
        levels->tspecs[levels->count++] = level;
    }
    return !parameters->overrun;
}

/* The fields of a fragment's parameter. If it lacks that one, they read as zeros. */
static Reader find_parameter(Reader parameters, uint8_t number)
{
    while (parameters.rest.length > 0) {
        Reader fields;

        if (read_part(&parameters, &fields) == number)
            return fields;
    }
    return (Reader){0};
}

static bool read_fragment(Reader *services, PathTerms *terms, Levels *levels)
{
    const bool is_broken = services->rest.length > 1 && services->rest.data[1] & BREAK_BIT;
    Reader parameters;
    const uint8_t service = read_part(services, &parameters);

    if (service == SERVICE_GENERAL) {
        Reader fields = find_parameter(parameters, PARAMETER_BANDWIDTH);
        const float bandwidth = read_float(&fields);

        terms->bandwidth = is_reasonable(bandwidth) ? bandwidth : 0;
    } else if (service == INTSERV_GUARANTEED && !is_broken) {
        Reader fields = find_parameter(parameters, PARAMETER_D_TOTAL);

        terms->delay_us = read_u32(&fields);
    }
    return service != INTSERV_CONTROLLED_LOAD || read_levels(&parameters, levels);
}

bool adspec_read(Octets contents, PathTerms *terms, Levels *levels)
{
    Reader services;

    *terms = (PathTerms){0};
    *levels = (Levels){0};
    if (!read_message(contents, &services))
        return false;
    while (services.rest.length > 0) {
        if (!read_fragment(&services, terms, levels))
            return false;
    }
    return !services.overrun;
}

/* Comparing and merging. */

bool tspec_equal(const Tspec *a, const Tspec *b)
{
    return a->rate == b->rate && a->bucket == b->bucket && a->peak == b->peak &&
           a->min_unit == b->min_unit && a->max_size == b->max_size;
}

bool flowspec_equal(const Flowspec *a, const Flowspec *b)
{
    return a->service == b->service && tspec_equal(&a->tspec, &b->tspec) &&
           a->guaranteed_rate == b->guaranteed_rate && a->slack_us == b->slack_us;
}

bool levels_equal(const Levels *a, const Levels *b)
{
    for (uint32_t i = 0; i < a->count && i < b->count; i++) {
        if (!tspec_equal(&a->tspecs[i], &b->tspecs[i]))
            return false;
    }
    return a->count == b->count;
}

float flowspec_rate(const Flowspec *flowspec)
{
    return MAX(flowspec->tspec.rate, flowspec->guaranteed_rate);
}

Flowspec flowspec_with_rate(const Flowspec *flowspec, float rate)
{
    Flowspec changed = *flowspec;

    changed.tspec.rate = rate;
    changed.tspec.peak = MAX(changed.tspec.peak, rate);
    if (changed.service == INTSERV_GUARANTEED)
        changed.guaranteed_rate = rate;
    return changed;
}

/* Guaranteed service, being the stricter, also serves a request for controlled load. */
Flowspec flowspec_merge(const Flowspec *a, const Flowspec *b)
{
    Flowspec merged = a->service == INTSERV_GUARANTEED ? *a : *b;

    merged.tspec =
        (Tspec){MAX(a->tspec.rate, b->tspec.rate), MAX(a->tspec.bucket, b->tspec.bucket),
                MAX(a->tspec.peak, b->tspec.peak), MIN(a->tspec.min_unit, b->tspec.min_unit),
                MIN(a->tspec.max_size, b->tspec.max_size)};
    if (merged.service == INTSERV_GUARANTEED)
        merged.guaranteed_rate = MAX(flowspec_rate(a), flowspec_rate(b));
    if (a->service == b->service)
        merged.slack_us = MIN(a->slack_us, b->slack_us);
    return merged;
}

bool flowspec_serves(const Flowspec *a, const Flowspec *b)
{
    return !rate_exceeds(flowspec_rate(b), flowspec_rate(a)) &&
           (a->service == INTSERV_GUARANTEED || b->service != INTSERV_GUARANTEED);
}

bool rate_exceeds(float a, float b)
{
    return (double)a > (double)b * (1 + 1e-6);
}

uint32_t levels_find(const Levels *levels, float rate)
{
    uint32_t index = 0;

    while (index < levels->count && rate_exceeds(rate, levels->tspecs[index].rate))
        index++;
    return index;
}

/* RFC 2381 §4.1. The worst size is the smallest, or the first that needs one more cell. */
uint32_t tspec_cells(const Tspec *tspec, double octets)
{
    const uint64_t overhead = LLC_SNAP_LENGTH + AAL5_TRAILER;
    const uint64_t fewest = (tspec->min_unit + overhead + CELL_PAYLOAD - 1) / CELL_PAYLOAD;
    const uint64_t next_size = fewest * CELL_PAYLOAD - overhead + 1;
    double cells = octets * (double)fewest / tspec->min_unit;

    if (next_size <= tspec->max_size)
        cells = MAX(cells, octets * (double)(fewest + 1) / (double)next_size);
    return (uint32_t)CLAMP(ceil(cells), 1, MOST_CELLS);
}
