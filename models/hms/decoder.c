/* Control messages by name and field, for traces, charts, faults and tests. */
#include "models/hms/directory.h"
#include "models/hms/hms.h"

static const char *classify(Octets frame)
{
    const HmsType type = hms_frame_type(frame);

    return type ? hms_type_names[type - 1] : NULL;
}

static void describe_header(const HmsMessage *message, Value *table)
{
    static const char *const flags[] = {"own",        "insist", "prune",  "descending",
                                        "continuing", "proxy",  "inside", "passive"};

    value_set(table, "transaction", value_integer(message->transaction));
    if (hms_type_is_response(message->type))
        value_set(table, "status", value_text(hms_status_names[message->status]));
    for (size_t i = 0; i < G_N_ELEMENTS(flags); i++)
        if (message->flags & 1U << i)
            value_set(table, flags[i], value_bool(true));
}

static void describe_lists(const HmsMessage *message, Value *table)
{
    if (hms_type_fields(message->type) & HMS_FIELD_ROUTE) {
        Value *route = value_table();

        for (size_t i = 0; i < message->hop_count; i++)
            value_append(route, hms_address_value(&message->route[i].address));
        value_set(table, "route", route);
    }
    for (guint i = 0; message->records && i < message->records->len; i++)
        hms_record_describe(&g_array_index(message->records, HmsRecord, i), table);
}

static void describe_fields(const HmsMessage *message, Value *table)
{
    const unsigned fields = hms_type_fields(message->type);

    if (fields & HMS_FIELD_UNIT) {
        value_set(table, "level", value_integer(message->unit.level));
        value_set(table, "unit", value_integer(message->unit.number));
    }
    if (fields & HMS_FIELD_TERM)
        value_set(table, "term", value_integer((int64_t)message->term));
    if (fields & HMS_FIELD_CANDIDATE) {
        value_set(table, "priority", value_integer(message->priority));
        value_set(table, "parent_unit", value_integer(message->parent.number));
    }
    if (fields & HMS_FIELD_GROUP)
        value_set(table, "group", ip_address_value(&message->group.id));
    if (hms_scope_is_given(message->group.scope))
        value_set(table, "scope", hms_scope_value(message->group.scope));
    if (fields & HMS_FIELD_SERVER)
        value_set(table, "server", hms_address_value(&message->server));
    if (fields & HMS_FIELD_USER)
        value_set(table, "user", hms_address_value(&message->user));
    if (fields & HMS_FIELD_CALL)
        value_set(table, "call", value_integer(message->call));
    if (fields & HMS_FIELD_HOLD)
        value_set(table, "hold_ms", value_integer(message->hold_ms));
}

static Value *decode(Octets frame)
{
    g_auto(HmsMessage) message = {0};

    if (!hms_message_read(frame, &message))
        return NULL;

    Value *table = value_table();

    describe_header(&message, table);
    describe_fields(&message, table);
    describe_lists(&message, table);
    return table;
}

const Decoder hms_decoder = {"HMS", hms_type_names, classify, decode};
