#include "sim/core/octets.h"

#include <string.h>

void read_into(Reader *reader, void *target, size_t length)
{
    const Octets field = read_octets(reader, length);

    if (field.length > 0)
        memcpy(target, field.data, length);
    else if (length > 0)
        memset(target, 0, length);
}

void store_u16(uint8_t *at, uint16_t value)
{
    at[0] = (uint8_t)(value >> 8);
    at[1] = (uint8_t)value;
}

void store_u32(uint8_t *at, uint32_t value)
{
    store_u16(at, (uint16_t)(value >> 16));
    store_u16(at + 2, (uint16_t)value);
}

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
    const guint start = out->len;

    if (length == 0)
        return;
    g_byte_array_set_size(out, start + (guint)length);
    memset(out->data + start, 0, length);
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
