#include "models/mrouter/decoder.h"

#include "models/mars/wire.h"
#include "models/mrouter/wire.h"
#include "sim/ip/llc.h"

static const char *const igmp_types[] = {"IGMP_QUERY", "IGMP_REPORT", "MLD_QUERY", "MLD_REPORT",
                                         NULL};
static const char *const mroute_types[] = {"MROUTE_HELLO", "MROUTE_PRUNE", "MROUTE_GRAFT",
                                           "MROUTE_ASSERT", NULL};

static bool find_packet(Octets frame, IpHeader *packet)
{
    MarsData data;

    return (llc_match_ip(frame, &data.packet) || mars_data_read(frame, &data) == MARS_VALID) &&
           ip_header_read(data.packet, packet);
}

static Value *fields_of(const IpHeader *packet)
{
    Value *fields = value_table();

    value_set(fields, "sender", ip_address_value(&packet->source));
    value_set(fields, "destination", ip_address_value(&packet->destination));
    return fields;
}

static const char *classify_igmp(Octets frame)
{
    IpHeader packet;
    IgmpMessage message;

    if (!find_packet(frame, &packet) || igmp_read(&packet, &message) == WIRE_FOREIGN)
        return NULL;
    return igmp_types[message.type + (packet.source.length == IPV6_LENGTH ? 2 : 0)];
}

static Value *decode_igmp(Octets frame)
{
    IpHeader packet;
    IgmpMessage message;

    if (!find_packet(frame, &packet) || igmp_read(&packet, &message) != WIRE_VALID)
        return NULL;

    Value *fields = fields_of(&packet);

    if (message.type == IGMP_REPORT)
        value_set(fields, "group", ip_address_value(&message.group));
    return fields;
}

static const char *classify_mroute(Octets frame)
{
    IpHeader packet;
    MrouteMessage message;

    if (!find_packet(frame, &packet) || mroute_read(&packet, &message) == WIRE_FOREIGN)
        return NULL;
    g_clear_pointer(&message.blocks, g_array_unref);
    return mroute_types[message.type - MROUTE_HELLO];
}

static void describe_hello(Value *fields, const MrouteMessage *hello)
{
    Value *blocks = value_table();

    for (guint i = 0; i < hello->blocks->len; i++) {
        Value *block = value_table();

        value_append(block, ip_address_value(&ranges_at(hello->blocks, i)->min));
        value_append(block, ip_address_value(&ranges_at(hello->blocks, i)->max));
        value_append(blocks, block);
    }
    value_set(fields, "generation", value_integer(hello->generation));
    value_set(fields, "can_query", value_bool(hello->can_query));
    value_set(fields, "floods", value_bool(hello->floods));
    value_set(fields, "blocks", blocks);
}

static Value *decode_mroute(Octets frame)
{
    IpHeader packet;
    MrouteMessage message;

    if (!find_packet(frame, &packet) || mroute_read(&packet, &message) != WIRE_VALID)
        return NULL;

    Value *fields = fields_of(&packet);

    value_set(fields, "epoch", value_integer(message.epoch));
    value_set(fields, "hold", value_number(time_seconds(message.hold)));
    if (message.type == MROUTE_HELLO) {
        describe_hello(fields, &message);
        g_array_unref(message.blocks);
    } else {
        value_set(fields, "source", ip_address_value(&message.source));
        value_set(fields, "group", ip_address_value(&message.group));
        value_set(fields, "ttl", value_integer(message.ttl));
    }
    return fields;
}

const Decoder igmp_decoder = {"IGMP", igmp_types, classify_igmp, decode_igmp};
const Decoder mroute_decoder = {"MROUTE", mroute_types, classify_mroute, decode_mroute};
