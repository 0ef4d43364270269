#include "models/rsvp/intserv.h"

#include "models/rsvp/parts.h"
#include "sim/atm/frame.h"
#include "sim/core/quick_octets.h"
#include "sim/ip/llc.h"

#include <math.h>

enum { PARAMETER_RSPEC = 130, BUCKET_WORDS = 5, RSPEC_WORDS = 2, MOST_CELLS = 0xFFFFFF };

void intserv_write_bucket(GByteArray *out, const Tspec *tspec)
{
    uint8_t *at = make_room(out, sizeof(uint32_t) * (1 + BUCKET_WORDS));

    put_u32(&at, part_header(INTSERV_TOKEN_BUCKET, BUCKET_WORDS));
    put_u32(&at, part_word_of(tspec->rate));
    put_u32(&at, part_word_of(tspec->bucket));
    put_u32(&at, part_word_of(tspec->peak));
    put_u32(&at, tspec->min_unit);
    put_u32(&at, tspec->max_size);
}

bool intserv_read_bucket(Reader *fields, Tspec *tspec)
{
    tspec->rate = part_read_float(fields);
    tspec->bucket = part_read_float(fields);
    tspec->peak = part_read_float(fields);
    tspec->min_unit = read_u32(fields);
    tspec->max_size = read_u32(fields);
    return part_is_used_up(fields) && part_is_reasonable(tspec->rate) &&
           part_is_reasonable(tspec->bucket) && tspec->peak >= tspec->rate && tspec->min_unit > 0 &&
           tspec->min_unit <= tspec->max_size;
}

/* One service, whose first parameter is a token bucket. Returns its number, or 0. */
static uint8_t read_service(Octets contents, Tspec *tspec, Reader *parameters)
{
    Reader services, fields;

    if (!part_read_message(contents, &services))
        return 0;

    const uint8_t service = part_read(&services, parameters);
    const bool valid = part_is_used_up(&services) &&
                       part_read(parameters, &fields) == INTSERV_TOKEN_BUCKET &&
                       intserv_read_bucket(&fields, tspec);

    return valid ? service : 0;
}

/* RFC 2210 §3.1. */
void tspec_write(GByteArray *out, const Tspec *tspec)
{
    part_write_header(out, 0, BUCKET_WORDS + 2);
    part_write_header(out, INTSERV_GENERAL, BUCKET_WORDS + 1);
    intserv_write_bucket(out, tspec);
}

bool tspec_read(Octets contents, Tspec *tspec)
{
    Reader parameters;

    return read_service(contents, tspec, &parameters) == INTSERV_GENERAL;
}

/* RFC 2210 §3.2. */
void flowspec_write(GByteArray *out, const Flowspec *flowspec)
{
    const bool guaranteed = flowspec->service == INTSERV_GUARANTEED;
    const uint32_t words = BUCKET_WORDS + 1 + (guaranteed ? RSPEC_WORDS + 1 : 0);

    part_write_header(out, 0, words + 1);
    part_write_header(out, (uint8_t)flowspec->service, words);
    intserv_write_bucket(out, &flowspec->tspec);
    if (!guaranteed)
        return;
    part_write_header(out, PARAMETER_RSPEC, RSPEC_WORDS);
    part_write_float(out, flowspec->guaranteed_rate);
    write_u32(out, flowspec->slack_us);
}

bool flowspec_read(Octets contents, Flowspec *flowspec)
{
    Reader parameters, rspec;

    *flowspec = (Flowspec){0};
    flowspec->service = (IntServ)read_service(contents, &flowspec->tspec, &parameters);
    if (flowspec->service != INTSERV_GUARANTEED)
        return flowspec->service == INTSERV_CONTROLLED_LOAD;
    if (part_read(&parameters, &rspec) != PARAMETER_RSPEC)
        return false;
    flowspec->guaranteed_rate = part_read_float(&rspec);
    flowspec->slack_us = read_u32(&rspec);
    return part_is_used_up(&rspec) && part_is_reasonable(flowspec->guaranteed_rate);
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

Flowspec flowspec_merge(const Flowspec *a, const Flowspec *b)
{
    const Tspec *x = &a->tspec, *y = &b->tspec;

    return (Flowspec){a->service,
                      {MAX(x->rate, y->rate), MAX(x->bucket, y->bucket), MAX(x->peak, y->peak),
                       MIN(x->min_unit, y->min_unit), MIN(x->max_size, y->max_size)},
                      MAX(a->guaranteed_rate, b->guaranteed_rate),
                      MIN(a->slack_us, b->slack_us)};
}

bool flowspec_serves(const Flowspec *a, const Flowspec *b)
{
    const Tspec *x = &a->tspec, *y = &b->tspec;

    return a->service == b->service && !rate_exceeds(y->rate, x->rate) &&
           !rate_exceeds(y->peak, x->peak) && x->bucket >= y->bucket &&
           x->min_unit <= y->min_unit && x->max_size <= y->max_size &&
           !rate_exceeds(b->guaranteed_rate, a->guaranteed_rate) && a->slack_us <= b->slack_us;
}

Tspec tspec_sum(const Tspec *a, const Tspec *b)
{
    return (Tspec){a->rate + b->rate, a->bucket + b->bucket, a->peak + b->peak,
                   MIN(a->min_unit, b->min_unit), MAX(a->max_size, b->max_size)};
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
static double cells_for(const Tspec *tspec, double octets)
{
    const uint64_t overhead = LLC_SNAP_LENGTH + AAL5_TRAILER;
    const uint64_t fewest = (tspec->min_unit + overhead + CELL_PAYLOAD - 1) / CELL_PAYLOAD;
    const uint64_t next_size = fewest * CELL_PAYLOAD - overhead + 1;
    double cells = octets * (double)fewest / tspec->min_unit;

    if (next_size <= tspec->max_size)
        cells = MAX(cells, octets * (double)(fewest + 1) / (double)next_size);
    return cells;
}

uint32_t tspec_cells(const Tspec *tspec, double octets)
{
    const double cells = ceil(cells_for(tspec, octets));

    return (uint32_t)CLAMP(cells, 1, MOST_CELLS);
}

double tspec_octets(const Tspec *tspec, double cells)
{
    return cells / cells_for(tspec, 1);
}
