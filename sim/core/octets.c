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

/* §2: the sum may be taken in wider words, and in the machine's own order of octets. */
uint16_t internet_checksum(Octets octets)
{
    uint64_t sum = 0;
    size_t done = 0;

    for (uint64_t word; done + sizeof word <= octets.length; done += sizeof word) {
        memcpy(&word, octets.data + done, sizeof word);
        sum += (word >> 32) + (uint32_t)word;
    }
    for (; done < octets.length; done++)
        sum += GUINT16_TO_BE((uint16_t)(octets.data[done] << (done % 2 ? 0 : 8)));
    while (sum >> 16)
        sum = (sum & 0xFFFF) + (sum >> 16);
    return GUINT16_FROM_BE((uint16_t)~sum);
}
