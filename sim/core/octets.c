#include "sim/core/octets.h"

#include "sim/core/quick_octets.h"

#include <string.h>

void write_octets(GByteArray *out, const void *octets, size_t length)
{
    if (length > 0)
        g_byte_array_append(out, octets, (guint)length);
}

void write_u8(GByteArray *out, uint8_t value)
{
    write_octets(out, &value, sizeof value);
}

void write_u16(GByteArray *out, uint16_t value)
{
    value = GUINT16_TO_BE(value);
    write_octets(out, &value, sizeof value);
}

void write_u32(GByteArray *out, uint32_t value)
{
    value = GUINT32_TO_BE(value);
    write_octets(out, &value, sizeof value);
}

void write_u64(GByteArray *out, uint64_t value)
{
    value = GUINT64_TO_BE(value);
    write_octets(out, &value, sizeof value);
}

void write_zeros(GByteArray *out, size_t length)
{
    if (length > 0)
        memset(make_room(out, length), 0, length);
}

/* With the carry brought round. */
static uint64_t add_word(uint64_t sum, const uint8_t *octets)
{
    uint64_t word;

    memcpy(&word, octets, sizeof word);
    return sum + word + (sum + word < word);
}

/* §2: the sum may be taken in wider words, in parallel, and in the machine's order of octets. */
uint16_t internet_checksum(Octets octets)
{
    enum { WORD = sizeof(uint64_t) };
    const uint8_t *at = octets.data;
    size_t left = octets.length;
    uint64_t even = 0, odd = 0;

    for (; left >= 4 * WORD; at += 4 * WORD, left -= 4 * WORD) {
        even = add_word(add_word(even, at), at + 2 * WORD);
        odd = add_word(add_word(odd, at + WORD), at + 3 * WORD);
    }
    for (; left >= WORD; at += WORD, left -= WORD)
        even = add_word(even, at);

    uint64_t sum = (even >> 32) + (uint32_t)even + (odd >> 32) + (uint32_t)odd;

    for (uint16_t pair; left >= sizeof pair; at += sizeof pair, left -= sizeof pair) {
        memcpy(&pair, at, sizeof pair);
        sum += pair;
    }
    if (left > 0)
        sum += GUINT16_TO_BE((uint16_t)(*at << 8));
    while (sum >> 16)
        sum = (sum & 0xFFFF) + (sum >> 16);
    return GUINT16_FROM_BE((uint16_t)~sum);
}
