#include "models/igmp/wire.h"

enum {
    IGMP_V1_QUERY = 0x11,
    IGMP_V1_REPORT = 0x12,
    MLD_QUERY = 130,
    MLD_REPORT = 131,
    MLD_RESPONSE_MS = 10000,
    CHECKSUM_OFFSET = 2,
};

static IpAddress link_local_group(uint8_t length, uint8_t number)
{
    IpAddress group =
        length == IPV6_LENGTH ? (IpAddress){length, {0xFF, 2}} : (IpAddress){length, {224}};

    group.octets[length - 1] = number;
    return group;
}

IpAddress group_of_all_hosts(uint8_t length)
{
    return link_local_group(length, 1);
}

/* DVMRP's. */
IpAddress group_of_all_routers(uint8_t length)
{
    return link_local_group(length, 4);
}

GroupRange range_of_all_groups(uint8_t length)
{
    GroupRange range = {{length, {length == IPV6_LENGTH ? 0xFF : 224}}, {.length = length}};

    memset(range.max.octets, 0xFF, length);
    if (length == IPV4_LENGTH)
        range.max.octets[0] = 239;
    return range;
}

bool group_is_link_local(const IpAddress *group)
{
    const uint8_t *octets = group->octets;

    if (group->length == IPV6_LENGTH)
        return (octets[1] & 0xF) <= 2;
    return octets[0] == 224 && octets[1] == 0 && octets[2] == 0;
}

/* The framing. */

/* ICMPv6 sums a pseudo-header too. */
uint16_t igmp_checksum(const IpHeader *packet)
{
    if (packet->protocol != IP_PROTOCOL_ICMPV6)
        return internet_checksum(packet->payload);

    g_autoptr(GByteArray) summed = g_byte_array_new();

    write_octets(summed, packet->source.octets, IPV6_LENGTH);
    write_octets(summed, packet->destination.octets, IPV6_LENGTH);
    write_u32(summed, (uint32_t)packet->payload.length);
    write_u32(summed, packet->protocol);
    write_octets(summed, packet->payload.data, packet->payload.length);
    return internet_checksum(octets_of(summed));
}

GByteArray *igmp_seal(const IpAddress *source, const IpAddress *destination, uint8_t protocol,
                      GByteArray *payload)
{
    const IpHeader header = {*source, *destination, protocol, 1, octets_of(payload)};
    GByteArray *packet = g_byte_array_new();

    store_u16(payload->data + CHECKSUM_OFFSET, igmp_checksum(&header));
    ip_packet_write(packet, &header);
    return packet;
}

/* IGMP and MLD. */

static IpAddress igmp_destination(uint8_t length, const IgmpMessage *message)
{
    return message->type == IGMP_QUERY ? group_of_all_hosts(length) : message->group;
}

WireVerdict igmp_read(const IpHeader *packet, IgmpMessage *message)
{
    const bool is_mld = packet->source.length == IPV6_LENGTH;
    Reader reader = reader_of(packet->payload);
    const uint8_t type = read_u8(&reader);

    if (packet->protocol != (is_mld ? IP_PROTOCOL_ICMPV6 : IP_PROTOCOL_IGMP))
        return WIRE_FOREIGN;
    if (type == (is_mld ? MLD_QUERY : IGMP_V1_QUERY))
        message->type = IGMP_QUERY;
    else if (type == (is_mld ? MLD_REPORT : IGMP_V1_REPORT))
        message->type = IGMP_REPORT;
    else
        return WIRE_FOREIGN;
    read_octets(&reader, is_mld ? 7 : 3);
    message->group = ip_address_of(read_octets(&reader, packet->source.length));

    const IpAddress destination = igmp_destination(packet->source.length, message);

    return !reader.overrun && igmp_checksum(packet) == 0 && ip_address_is_group(&destination) &&
                   ip_address_equal(&packet->destination, &destination)
               ? WIRE_VALID
               : WIRE_MALFORMED;
}

GByteArray *igmp_packet(const IpAddress *source, const IgmpMessage *message)
{
    const bool is_mld = source->length == IPV6_LENGTH, is_query = message->type == IGMP_QUERY;
    const IpAddress destination = igmp_destination(source->length, message);
    g_autoptr(GByteArray) out = g_byte_array_new();

    if (is_mld) {
        write_u8(out, is_query ? MLD_QUERY : MLD_REPORT);
        write_zeros(out, 3);
        write_u16(out, is_query ? MLD_RESPONSE_MS : 0);
        write_zeros(out, 2);
    } else {
        write_u8(out, is_query ? IGMP_V1_QUERY : IGMP_V1_REPORT);
        write_zeros(out, 3);
    }
    write_octets(out, (is_query ? &(IpAddress){0} : &message->group)->octets, source->length);
    return igmp_seal(source, &destination, is_mld ? IP_PROTOCOL_ICMPV6 : IP_PROTOCOL_IGMP, out);
}
