/* EARTH's messages as tables, for traces and scenarios. */
#include "models/earth/wire.h"

/* In the order of their codes. */
static const char *const types[] = {"EARTH_REQUEST",
                                    "EARTH_MULTI",
                                    "EARTH_NAK",
                                    "EARTH_JOIN",
                                    "EARTH_LEAVE",
                                    "EARTH_QOS_NOTIFY",
                                    "EARTH_RELAY",
                                    "EARTH_GROUPLIST_REQUEST",
                                    "EARTH_GROUPLIST_REPLY",
                                    NULL};

/* In the order of their bits. */
static const char *const flag_names[] = {"copy", "router",  "best_effort", "unchanged",
                                         "more", "gateway", "denied"};

void earth_set_level(Value *fields, uint32_t number)
{
    value_set(fields, "level", value_integer(number & ~LEVEL_MANUAL));
    if (number & LEVEL_MANUAL)
        value_set(fields, "manual", value_bool(true));
}

Value *qos_level_value(const QosLevel *level)
{
    static const char *const services[] = {"ubr", "cbr", "vbr"};
    Value *fields = value_table();

    earth_set_level(fields, level->number);
    value_set(fields, "service", value_text(services[level->traffic.service]));
    value_set(fields, "pcr", value_integer(level->traffic.pcr));
    value_set(fields, "scr", value_integer(level->traffic.scr));
    value_set(fields, "mbs", value_integer(level->traffic.mbs));
    value_set(fields, "layer", value_bool(level->is_layer));
    return fields;
}

static Value *level_value(const void *level)
{
    return qos_level_value(level);
}

static Value *range_value(const void *item)
{
    const GroupRange *range = item;
    Value *fields = value_table();

    value_set(fields, "min", ip_address_value(&range->min));
    value_set(fields, "max", ip_address_value(&range->max));
    return fields;
}

static Value *member_value(const void *item)
{
    const EarthMember *member = item;
    Value *fields = value_table();

    value_set(fields, "host", ip_address_value(&member->host));
    value_set(fields, "address", value_octets(&member->address, ATM_ADDRESS_LENGTH));
    earth_set_level(fields, member->level);
    value_set(fields, "pending", value_bool(member->pending));
    value_set(fields, "failed", value_bool(member->failed));
    if (member->failed) {
        value_set(fields, "kept", value_bool(member->kept));
        value_set(fields, "temporary", value_bool(member->temporary));
    }
    if (member->is_router)
        value_set(fields, "router", value_bool(true));
    return fields;
}

static void set_list(Value *fields, const char *name, GArray *list,
                     Value *(*item_value)(const void *))
{
    if (!list)
        return;

    Value *items = value_table();

    for (guint i = 0; i < list->len; i++)
        value_append(items, item_value(list->data + (size_t)i * g_array_get_element_size(list)));
    value_set(fields, name, items);
}

static Value *decode(Octets frame)
{
    g_auto(EarthMessage) message = {0};

    if (!earth_message_read(frame, &message))
        return NULL;

    Value *fields = value_table();

    value_set(fields, "host", ip_address_value(&message.host));
    if (message.group.length > 0) {
        value_set(fields, "group", ip_address_value(&message.group));
        value_set(fields, "source", ip_address_value(&message.source));
    } else if (message.ranges) {
        value_set(fields, "group", ip_address_value(&ranges_at(message.ranges, 0)->min));
    }
    value_set(fields, "sequence", value_integer(message.sequence));
    for (size_t bit = 0; bit < G_N_ELEMENTS(flag_names); bit++)
        value_set(fields, flag_names[bit], value_bool(message.flags >> bit & 1));
    set_list(fields, "ranges", message.ranges, range_value);
    set_list(fields, "levels", message.levels, level_value);
    set_list(fields, "members", message.members, member_value);
    return fields;
}

static const char *classify(Octets frame)
{
    const EarthOp op = earth_frame_op(frame);

    return op ? types[op - EARTH_REQUEST] : NULL;
}

const Decoder earth_decoder = {"EARTH", types, classify, decode};
