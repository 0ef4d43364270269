#include "sim/ip/ip.h"

#include "sim/core/quick_octets.h"

enum { IPV4_HEADER = 20, IPV6_HEADER = 40, IPV6_HOP_BY_HOP = 0, IPV6_FRAGMENT = 44 };

/* RFC 791 §3.1. */
static bool read_ipv4(Octets packet, IpHeader *header)
{
    const uint8_t *at = packet.data;
    const size_t header_length = (size_t)(at[0] & 0xF) * 4, total = (size_t)(at[2] << 8 | at[3]);

    if (header_length < IPV4_HEADER || total < header_length || total > packet.length)
        return false;
    *header = (IpHeader){
        .source = {.length = IPV4_LENGTH},
        .destination = {.length = IPV4_LENGTH},
        .protocol = at[9],
        .ttl = at[8],
        .payload = {at + header_length, total - header_length},
    };
    memcpy(header->source.octets, at + 12, IPV4_LENGTH);
    memcpy(header->destination.octets, at + 16, IPV4_LENGTH);
    return true;
}

/* RFC 2460 §3. */
static bool read_ipv6(Octets packet, IpHeader *header)
{
    Reader reader = reader_of(packet);

    read_u32(&reader);

    const uint16_t payload_length = read_u16(&reader);

    header->protocol = read_u8(&reader);
    header->ttl = read_u8(&reader);
    header->source = ip_address_of(read_octets(&reader, IPV6_LENGTH));
    header->destination = ip_address_of(read_octets(&reader, IPV6_LENGTH));

    Reader payload = reader_of(read_octets(&reader, payload_length));

    if (header->protocol == IPV6_HOP_BY_HOP) { /* §4.3 */
        header->protocol = read_u8(&payload);
        read_octets(&payload, 8 * (size_t)read_u8(&payload) + 6);
    }
    if (header->protocol == IPV6_FRAGMENT) { /* §4.5 */
        header->protocol = read_u8(&payload);
        read_octets(&payload, 7);
    }
    header->payload = payload.rest;
    return !reader.overrun && !payload.overrun;
}

bool ip_header_read(Octets packet, IpHeader *header)
{
    if (packet.length < IPV4_HEADER)
        return false;
    if (packet.data[0] >> 4 == 4)
        return read_ipv4(packet, header);
    return packet.data[0] >> 4 == 6 && read_ipv6(packet, header);
}

bool ip_header_is_sound(Octets packet, const IpHeader *header)
{
    const Octets octets = {packet.data, (size_t)(header->payload.data - packet.data)};

    return !ip_address_is_group(&header->source) &&
           (header->source.length == IPV6_LENGTH || internet_checksum(octets) == 0);
}

void ip_packet_write(GByteArray *out, const IpHeader *header)
{
    const guint start = out->len;
    const bool ipv6 = header->destination.length == IPV6_LENGTH;
    uint8_t *at = make_room(out, ipv6 ? IPV6_HEADER : IPV4_HEADER);

    if (ipv6) {
        put_u32(&at, UINT32_C(6) << 28);
        put_u16(&at, (uint16_t)header->payload.length);
        put_u8(&at, header->protocol);
        put_u8(&at, header->ttl);
    } else {
        put_u16(&at, 0x4500);
        put_u16(&at, (uint16_t)(IPV4_HEADER + header->payload.length));
        put_u32(&at, 0x4000); /* don't fragment */
        put_u8(&at, header->ttl);
        put_u8(&at, header->protocol);
        put_u16(&at, 0);
    }
    put_octets(&at, header->source.octets, ipv6 ? IPV6_LENGTH : IPV4_LENGTH);
    put_octets(&at, header->destination.octets, ipv6 ? IPV6_LENGTH : IPV4_LENGTH);
    if (!ipv6)
        store_u16(out->data + start + 10,
                  internet_checksum((Octets){out->data + start, IPV4_HEADER}));
    write_octets(out, header->payload.data, header->payload.length);
}

void ip_packet_count_hop(uint8_t *packet)
{
    if (packet[0] >> 4 == 6) {
        packet[7]--;
        return;
    }
    packet[8]--;
    store_u16(packet + 10, 0);
    store_u16(packet + 10, internet_checksum((Octets){packet, (size_t)(packet[0] & 0xF) * 4}));
}
