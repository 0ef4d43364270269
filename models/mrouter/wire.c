#include "models/mrouter/wire.h"

enum {
    IGMP_V1_QUERY = 0x11,
    IGMP_V1_REPORT = 0x12,
    MLD_QUERY = 130,
    MLD_REPORT = 131,
    MLD_RESPONSE_MS = 10000,
    MROUTE_VERSION = 1,
    MROUTE_FLAG_CAN_QUERY = 1,
    CHECKSUM_OFFSET = 2, /* in all three */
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

/* What the messages share. */

/* ICMPv6 sums a pseudo-header too. */
static uint16_t checksum_of(const IpHeader *packet)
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

/* None of them leaves its network, so the TTL is 1. */
static GByteArray *seal(const IpAddress *source, const IpAddress *destination, uint8_t protocol,
                        GByteArray *payload)
{
    const IpHeader header = {*source, *destination, protocol, 1, octets_of(payload)};
    GByteArray *packet = g_byte_array_new();

    store_u16(payload->data + CHECKSUM_OFFSET, checksum_of(&header));
    ip_packet_write(packet, &header);
    return packet;
}

static IpAddress read_address(Reader *reader, const IpHeader *packet)
{
    return ip_address_of(read_octets(reader, packet->source.length));
}

static void write_address(GByteArray *out, const IpAddress *address)
{
    write_octets(out, address->octets, address->length);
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
    message->group = read_address(&reader, packet);

    const IpAddress destination = igmp_destination(packet->source.length, message);

    return !reader.overrun && checksum_of(packet) == 0 && ip_address_is_group(&destination) &&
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
    write_address(out, is_query ? &(IpAddress){.length = source->length} : &message->group);
    return seal(source, &destination, is_mld ? IP_PROTOCOL_ICMPV6 : IP_PROTOCOL_IGMP, out);
}

/* Between routers. docs/routers.md has the layouts. */

static bool read_blocks(Reader *reader, const IpHeader *packet, MrouteMessage *message)
{
    g_autoptr(GArray) blocks = ranges_new(NULL);

    while (reader->rest.length > 0) {
        const IpAddress min = read_address(reader, packet), max = read_address(reader, packet);
        GroupRange block;

        if (!ip_address_is_group(&min) || !ip_address_is_group(&max) ||
            !range_make(&min, &max, &block, NULL))
            return false;
        ranges_add(blocks, &block);
    }
    message->blocks = g_steal_pointer(&blocks);
    return true;
}

static bool read_body(Reader *reader, const IpHeader *packet, MrouteMessage *message)
{
    if (message->type == MROUTE_HELLO) {
        message->generation = read_u32(reader);
        return !reader->overrun && read_blocks(reader, packet, message);
    }
    message->source = read_address(reader, packet);
    message->group = read_address(reader, packet);
    return !reader->overrun && reader->rest.length == 0 && ip_address_is_group(&message->group);
}

WireVerdict mroute_read(const IpHeader *packet, MrouteMessage *message)
{
    Reader reader = reader_of(packet->payload);
    const uint8_t first = read_u8(&reader), type = first & 0xF, detail = read_u8(&reader);
    const IpAddress all_routers = group_of_all_routers(packet->source.length);

    if (packet->protocol != IP_PROTOCOL_MROUTE || first >> 4 != MROUTE_VERSION ||
        type < MROUTE_HELLO || type > MROUTE_ASSERT ||
        !ip_address_equal(&packet->destination, &all_routers))
        return WIRE_FOREIGN;
    *message = (MrouteMessage){.type = (MrouteType)type};
    if (type == MROUTE_HELLO)
        message->can_query = detail & MROUTE_FLAG_CAN_QUERY;
    else
        message->ttl = detail;
    read_u16(&reader);
    message->epoch = read_u32(&reader);
    message->hold = read_u32(&reader) * TIME_MS;
    return checksum_of(packet) == 0 && read_body(&reader, packet, message) ? WIRE_VALID
                                                                           : WIRE_MALFORMED;
}

GByteArray *mroute_packet(const IpAddress *source, const MrouteMessage *message)
{
    const IpAddress all_routers = group_of_all_routers(source->length);
    const uint8_t flags = message->can_query ? MROUTE_FLAG_CAN_QUERY : 0;
    g_autoptr(GByteArray) out = g_byte_array_new();

    write_u8(out, (uint8_t)(MROUTE_VERSION << 4 | message->type));
    write_u8(out, message->type == MROUTE_HELLO ? flags : message->ttl);
    write_u16(out, 0);
    write_u32(out, message->epoch);
    write_u32(out, (uint32_t)((message->hold + TIME_MS - 1) / TIME_MS));
    if (message->type == MROUTE_HELLO) {
        write_u32(out, message->generation);
        for (guint i = 0; i < message->blocks->len; i++) {
            write_address(out, &ranges_at(message->blocks, i)->min);
            write_address(out, &ranges_at(message->blocks, i)->max);
        }
    } else {
        write_address(out, &message->source);
        write_address(out, &message->group);
    }
    return seal(source, &all_routers, IP_PROTOCOL_MROUTE, out);
}
