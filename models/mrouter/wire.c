/* docs/routers.md has the layouts. */
#include "models/mrouter/wire.h"

enum { MROUTE_VERSION = 1, MROUTE_FLAG_CAN_QUERY = 1, MROUTE_FLAG_FLOODS = 2 };

static IpAddress read_address(Reader *reader, const IpHeader *packet)
{
    return ip_address_of(read_octets(reader, packet->source.length));
}

static void write_address(GByteArray *out, const IpAddress *address)
{
    write_octets(out, address->octets, address->length);
}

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
    if (type == MROUTE_HELLO) {
        message->can_query = detail & MROUTE_FLAG_CAN_QUERY;
        message->floods = detail & MROUTE_FLAG_FLOODS;
    } else {
        message->ttl = detail;
    }
    read_u16(&reader);
    message->epoch = read_u32(&reader);
    message->hold = read_u32(&reader) * TIME_MS;
    return igmp_checksum(packet) == 0 && read_body(&reader, packet, message) ? WIRE_VALID
                                                                             : WIRE_MALFORMED;
}

GByteArray *mroute_packet(const IpAddress *source, const MrouteMessage *message)
{
    const IpAddress all_routers = group_of_all_routers(source->length);
    const uint8_t flags = (message->can_query ? MROUTE_FLAG_CAN_QUERY : 0) |
                          (message->floods ? MROUTE_FLAG_FLOODS : 0);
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
    return igmp_seal(source, &all_routers, IP_PROTOCOL_MROUTE, out);
}
