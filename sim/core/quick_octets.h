/* For octets on the busiest paths, where a call into a library costs more than the work. */
#pragma once

#include "sim/core/octets.h"

/*
 * Each write_ of octets.h takes about a hundred instructions in GLib. So a frequent record is given
 * its room at once, and filled in by put_, which moves `*at` on.
 */
static inline uint8_t *make_room(GByteArray *out, size_t length)
{
    const guint start = out->len;

    return g_byte_array_set_size(out, start + (guint)length)->data + start;
}

static inline void put_octets(uint8_t **at, const void *octets, size_t length)
{
    memcpy(*at, octets, length);
    *at += length;
}

static inline void put_u8(uint8_t **at, uint8_t value)
{
    put_octets(at, &value, sizeof value);
}

static inline void put_u16(uint8_t **at, uint16_t value)
{
    put_octets(at, &(uint16_t){GUINT16_TO_BE(value)}, sizeof value);
}

static inline void put_u32(uint8_t **at, uint32_t value)
{
    put_octets(at, &(uint32_t){GUINT32_TO_BE(value)}, sizeof value);
}

static inline void put_u64(uint8_t **at, uint64_t value)
{
    put_octets(at, &(uint64_t){GUINT64_TO_BE(value)}, sizeof value);
}

/* As memcmp, for keys of 8 octets or more. */
static inline int octets_order(const void *a, const void *b, size_t length)
{
    for (size_t next = 0; next < length; next += sizeof(uint64_t)) {
        const size_t at = MIN(next, length - sizeof(uint64_t));
        uint64_t left, right;

        memcpy(&left, (const uint8_t *)a + at, sizeof left);
        memcpy(&right, (const uint8_t *)b + at, sizeof right);
        if (left != right)
            return GUINT64_FROM_BE(left) < GUINT64_FROM_BE(right) ? -1 : 1;
    }
    return 0;
}
