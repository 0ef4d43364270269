#include "models/mars/decoder.h"

/* In the order of their codes. */
static const char *const types[] = {
    "MARS_REQUEST",         "MARS_MULTI",
    "MARS_MSERV",           "MARS_JOIN",
    "MARS_LEAVE",           "MARS_NAK",
    "MARS_UNSERV",          "MARS_SJOIN",
    "MARS_SLEAVE",          "MARS_GROUPLIST_REQUEST",
    "MARS_GROUPLIST_REPLY", "MARS_REDIRECT_MAP",
    "MARS_MIGRATE",         NULL,
};

Value *mars_group_value(const IpAddress *group)
{
    if (group->length != IPV4_LENGTH && group->length != IPV6_LENGTH)
        return value_octets(group->octets, group->length);

    g_autofree char *text = ip_address_format(group);

    return value_text(text);
}

Value *mars_groups_value(const GArray *groups)
{
    Value *list = value_table();

    for (guint i = 0; i < groups->len; i++)
        value_append(list, mars_group_value(&g_array_index(groups, IpAddress, i)));
    return list;
}

static Value *protocol_value(MarsProtocol protocol)
{
    g_autofree char *text = mars_protocol_format(protocol);

    return value_text(text);
}

Value *mars_party_value(const AtmAddress *party)
{
    return value_octets(party, sizeof *party);
}

Value *mars_parties_value(const GArray *parties)
{
    Value *list = value_table();

    for (guint i = 0; i < parties->len; i++)
        value_append(list, mars_party_value(&g_array_index(parties, AtmAddress, i)));
    return list;
}

Value *mars_address_value(const MarsAddress *address)
{
    const AtmAddress party = mars_address_party(address);

    return mars_party_value(&party);
}

static Value *item_value(const MarsMessage *message, size_t index)
{
    if (mars_list_kind(message->op) == MARS_LIST_TARGETS) {
        const MarsAddress target = mars_target_at(message, index);

        return mars_address_value(&target);
    }
    if (mars_list_kind(message->op) == MARS_LIST_GROUPS) {
        const IpAddress group = mars_group_at(message, index);

        return mars_group_value(&group);
    }
    const GroupRange range = mars_pair_at(message, index);
    Value *pair = value_table();

    value_set(pair, "min", mars_group_value(&range.min));
    value_set(pair, "max", mars_group_value(&range.max));
    return pair;
}

static void set_list(Value *fields, const MarsMessage *message)
{
    static const char *const names[] = {[MARS_LIST_PAIRS] = "pairs",
                                        [MARS_LIST_TARGETS] = "targets",
                                        [MARS_LIST_GROUPS] = "groups"};
    Value *list = value_table();

    for (size_t i = 0; i < message->count; i++)
        value_append(list, item_value(message, i));
    value_set(fields, "msn", value_integer(message->msn));
    value_set(fields, "count", value_integer(message->count));
    value_set(fields, names[mars_list_kind(message->op)], list);
}

static void set_join_fields(Value *fields, const MarsMessage *message)
{
    if (message->count > 0) {
        const GroupRange first = mars_pair_at(message, 0);

        value_set(fields, "group", mars_group_value(&first.min));
    }
    value_set(fields, "layer3grp", value_bool(message->flags & MARS_FLAG_LAYER3GRP));
    value_set(fields, "copy", value_bool(message->flags & MARS_FLAG_COPY));
    value_set(fields, "register", value_bool(message->flags & MARS_FLAG_REGISTER));
    value_set(fields, "punched", value_bool(message->flags & MARS_FLAG_PUNCHED));
    value_set(fields, "sequence", value_integer(message->flags & MARS_FLAG_SEQUENCE));
    value_set(fields, "cmi", value_integer(message->cmi));
}

static void set_source(Value *fields, const MarsMessage *message)
{
    const MarsAddress *source = &message->source;

    value_set(fields, "source", mars_address_value(source));
    if (source->form.number & MARS_TL_E164)
        value_set(fields, "e164",
                  value_octets(source->octets, source->form.number & MARS_TL_LENGTH));
    if (message->source_ip.length > 0)
        value_set(fields, "source_ip", mars_group_value(&message->source_ip));
}

static Value *decode(Octets frame)
{
    MarsMessage message;

    if (mars_message_read(frame, &message) != MARS_VALID)
        return NULL;

    Value *fields = value_table();

    value_set(fields, "pro", protocol_value(message.protocol));
    set_source(fields, &message);
    if (message.group.length > 0)
        value_set(fields, "group", mars_group_value(&message.group));
    if (mars_list_kind(message.op) == MARS_LIST_PAIRS)
        set_join_fields(fields, &message);
    if (message.part > 0) {
        value_set(fields, "part", value_integer(message.part));
        value_set(fields, "last", value_bool(message.is_last));
    }
    if (message.op == MARS_REDIRECT_MAP)
        value_set(fields, "hard", value_bool(message.is_hard));
    if (mars_list_kind(message.op) != MARS_LIST_NONE)
        set_list(fields, &message);
    return fields;
}

static const char *classify(Octets frame)
{
    const MarsOp op = mars_frame_op(frame);

    return op ? types[op - MARS_REQUEST] : NULL;
}

const Decoder mars_decoder = {"MARS", types, classify, decode};
