#include "sim/script/checks/message.h"

#include "sim/atm/signalling/wire.h"
#include "sim/core/units.h"

#include <string.h>

static void clear_message(void *message)
{
    g_bytes_unref(((Message *)message)->octets);
}

GArray *messages_new(void)
{
    GArray *messages = g_array_new(FALSE, FALSE, sizeof(Message));

    g_array_set_clear_func(messages, clear_message);
    return messages;
}

void messages_append(GArray *messages, const Message *message)
{
    g_bytes_ref(message->octets);
    g_array_append_vals(messages, message, 1);
}

static Octets message_octets(const Message *message)
{
    return (Octets){g_bytes_get_data(message->octets, NULL), g_bytes_get_size(message->octets)};
}

static Value *signalling_fields(Octets pdu)
{
    Q2931Message decoded = {0};

    if (!q2931_decode(sscop_payload(pdu), &decoded))
        return NULL;

    Value *fields = value_table();

    value_set(fields, "call_reference", value_integer(decoded.call_reference));
    if (decoded.has_endpoint_reference)
        value_set(fields, "endpoint_reference", value_integer(decoded.endpoint_reference));
    if (decoded.cause != CAUSE_NONE)
        value_set(fields, "cause", value_integer(decoded.cause));
    if (decoded.type == Q2931_SETUP || decoded.type == Q2931_ADD_PARTY) {
        value_set(fields, "called", value_octets(&decoded.called, ATM_ADDRESS_LENGTH));
        value_set(fields, "calling", value_octets(&decoded.terms.calling, ATM_ADDRESS_LENGTH));
    }
    return fields;
}

Value *message_fields(Protocols protocols, const Message *message)
{
    const Octets octets = message_octets(message);
    const char *type;

    if (strcmp(message->protocol, SIGNALLING_PROTOCOL) == 0)
        return signalling_fields(octets);

    const Decoder *decoder = protocols_classify(protocols, octets, &type);

    return decoder && decoder->decode ? decoder->decode(octets) : NULL;
}

static Value *node_value(const Node *node)
{
    return node->host ? value_object("host", node->host) : value_object("switch", (void *)node);
}

Value *message_value(Protocols protocols, const Message *message)
{
    const Octets octets = message_octets(message);
    Value *table = value_table();

    value_set(table, "type", value_text(message->type));
    value_set(table, "protocol", value_text(message->protocol));
    value_set(table, "from", node_value(message->sender));
    value_set(table, "to", node_value(message->receiver));
    value_set(table, "vc", value_integer((int64_t)message->vc));
    value_set(table, "sent", value_number(time_seconds(message->sent)));
    if (message->arrived != TIME_NEVER)
        value_set(table, "arrived", value_number(time_seconds(message->arrived)));
    value_set(table, "octets", value_octets(octets.data, octets.length));
    value_set(table, "fields", message_fields(protocols, message));
    return table;
}

char *message_describe(const Message *message)
{
    g_autofree char *sent = units_format_duration(message->sent);

    return g_strdup_printf("%s from %s to %s at %s", message->type, message->sender->name,
                           message->receiver->name, sent);
}
