#include "models/igmp/wire.h"

enum {
    IGMP_V1_QUERY = 0x11,
    IGMP_V1_REPORT = 0x12,
    MLD_QUERY = 130,
    MLD_REPORT = 131,
    MLD_RESPONSE_MS = 10000,
    CHECKSUM_OFFSET = 2,
    IGMP_LENGTH = 8,
    IPV6_HOP_BY_HOP = 0,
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

bool group_is_reported(const IpAddress *group)
{
    const IpAddress all_hosts = group_of_all_hosts(group->length);

    return !ip_address_equal(group, &all_hosts) &&
           (group->length == IPV4_LENGTH || (group->octets[1] & 0xF) > 1);
}

/* The framing. */

/* IPv6 has no checksum of its own, so its payloads sum a pseudo-header too (RFC 2460 §8.1). */
uint16_t igmp_checksum(const IpHeader *packet)
{
    if (packet->source.length != IPV6_LENGTH)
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

/* RFC 1112 sums 8 octets, whatever follows them. Later versions sum all. */
static bool is_intact(const IpHeader *packet)
{
    return igmp_checksum(packet) == 0 ||
           (packet->protocol == IP_PROTOCOL_IGMP && packet->payload.length > IGMP_LENGTH &&
            internet_checksum((Octets){packet->payload.data, IGMP_LENGTH}) == 0);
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

    return !reader.overrun && is_intact(packet) && ip_address_is_group(&destination) &&
                   ip_address_equal(&packet->destination, &destination)
               ? WIRE_VALID
               : WIRE_MALFORMED;
}

/* RFC 2710 §3: from a link-local address, and with a Router Alert (RFC 2711). */
static GByteArray *mld_seal(const IpAddress *source, const IpAddress *destination,
                            GByteArray *message)
{
    static const uint8_t link_prefix[8] = {0xFE, 0x80};
    static const uint8_t hop_by_hop[] = {IP_PROTOCOL_ICMPV6, 0, 5, 2, 0, 0, 1, 0};
    IpHeader header = {*source, *destination, IP_PROTOCOL_ICMPV6, 1, octets_of(message)};
    GByteArray *packet = g_byte_array_new();

    memcpy(header.source.octets, link_prefix, sizeof link_prefix);
    store_u16(message->data + CHECKSUM_OFFSET, igmp_checksum(&header));
    g_byte_array_prepend(message, hop_by_hop, sizeof hop_by_hop);
    header.protocol = IPV6_HOP_BY_HOP;
    header.payload = octets_of(message);
    ip_packet_write(packet, &header);
    return packet;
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
    return is_mld ? mld_seal(source, &destination, out)
                  : igmp_seal(source, &destination, IP_PROTOCOL_IGMP, out);
}
