/* The parts that Tspecs, flowspecs and ADSPECs are made of (RFC 2210 Appendix 1). */
#pragma once

#include "models/rsvp/intserv.h"

enum { INTSERV_TOKEN_BUCKET = 127 }; /* a parameter */

/* The first writes the parameter's header too, and the second starts after it. */
void intserv_write_bucket(GByteArray *out, const Tspec *tspec);
bool intserv_read_bucket(Reader *fields, Tspec *tspec);

/* The message, each service and each parameter begin with such a word. */
static inline uint32_t part_header(uint8_t number, uint32_t words)
{
    return (uint32_t)number << 24 | (uint16_t)words;
}

static inline void part_write_header(GByteArray *out, uint8_t number, uint32_t words)
{
    write_u32(out, part_header(number, words));
}

static inline uint8_t part_read(Reader *outer, Reader *part)
{
    const uint8_t number = read_u8(outer);

    read_u8(outer);
    *part = reader_of(read_octets(outer, 4 * (size_t)read_u16(outer)));
    return number;
}

static inline bool part_is_used_up(const Reader *reader)
{
    return !reader->overrun && reader->rest.length == 0;
}

static inline bool part_read_message(Octets contents, Reader *services)
{
    Reader reader = reader_of(contents);

    return part_read(&reader, services) >> 4 == 0 && part_is_used_up(&reader);
}

static inline uint32_t part_word_of(float value)
{
    uint32_t bits;

    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static inline void part_write_float(GByteArray *out, float value)
{
    write_u32(out, part_word_of(value));
}

static inline float part_read_float(Reader *reader)
{
    const uint32_t bits = read_u32(reader);
    float value;

    memcpy(&value, &bits, sizeof value);
    return value;
}

static inline bool part_is_reasonable(float amount)
{
    return amount > 0 && amount <= 40e12F; /* RFC 2215 §3.6 */
}
