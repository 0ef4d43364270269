/* Big-endian reading and writing, for every wire format. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* A view of octets that someone else owns. */
typedef struct {
    const uint8_t *data;
    size_t length;
} Octets;

static inline Octets octets_of(const GByteArray *array)
{
    return (Octets){array->data, array->len};
}

/* Past the end it yields zeros and sets `overrun`, so that a decoder checks once, when done. */
typedef struct {
    Octets rest;
    bool overrun;
} Reader;

static inline Reader reader_of(Octets octets)
{
    return (Reader){octets, false};
}

static inline Octets read_octets(Reader *reader, size_t length)
{
    if (length > reader->rest.length) {
        reader->rest.length = 0;
        reader->overrun = true;
        return reader->rest;
    }
    const Octets taken = {reader->rest.data, length};

    if (length > 0)
        reader->rest = (Octets){taken.data + length, reader->rest.length - length};
    return taken;
}

static inline uint8_t read_u8(Reader *reader)
{
    const Octets field = read_octets(reader, 1);

    return field.length ? field.data[0] : 0;
}

static inline uint16_t read_u16(Reader *reader)
{
    const Octets field = read_octets(reader, 2);

    return field.length ? (uint16_t)(field.data[0] << 8 | field.data[1]) : 0;
}

static inline uint32_t read_u32(Reader *reader)
{
    const Octets field = read_octets(reader, 4);
    uint32_t value = 0;

    if (field.length)
        memcpy(&value, field.data, sizeof value);
    return GUINT32_FROM_BE(value);
}

static inline uint64_t read_u64(Reader *reader)
{
    const uint64_t high = read_u32(reader);

    return high << 32 | read_u32(reader);
}

static inline void read_into(Reader *reader, void *target, size_t length)
{
    const Octets field = read_octets(reader, length);

    if (field.length > 0)
        memcpy(target, field.data, length);
    else if (length > 0)
        memset(target, 0, length);
}

void write_u8(GByteArray *out, uint8_t value);
void write_u16(GByteArray *out, uint16_t value);
void write_u32(GByteArray *out, uint32_t value);
void write_u64(GByteArray *out, uint64_t value);
void write_octets(GByteArray *out, const void *octets, size_t length);
void write_zeros(GByteArray *out, size_t length);

/* For lengths and checksums, which are known only afterwards. */
static inline void store_u16(uint8_t *at, uint16_t value)
{
    value = GUINT16_TO_BE(value);
    memcpy(at, &value, sizeof value);
}

static inline void store_u32(uint8_t *at, uint32_t value)
{
    value = GUINT32_TO_BE(value);
    memcpy(at, &value, sizeof value);
}

/* RFC 1071. Over octets that hold a right checksum it is zero. */
uint16_t internet_checksum(Octets octets);
