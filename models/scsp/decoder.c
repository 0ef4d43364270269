/* SCSP messages as values for traces and scenarios, and the descriptor that carries them. */
#include "models/scsp/scsp.h"
#include "models/scsp/wire.h"

/* In the order of their codes. */
static const char *const types[] = {
    "SCSP_CA", "SCSP_CSU_REQUEST", "SCSP_CSU_REPLY", "SCSP_CSUS", "SCSP_HELLO", NULL,
};

static Value *records_value(const ScspMessage *message)
{
    Value *list = value_table();
    Reader records = reader_of(message->records);

    for (ScspRecord record; scsp_record_next(&records, &record);) {
        Value *fields = value_table();

        value_set(fields, "originator", value_integer(record.origin));
        value_set(fields, "key", value_integer(record.key));
        value_set(fields, "sequence", value_integer(record.sequence));
        value_set(fields, "hops", value_integer(record.hops));
        value_set(fields, "null", value_bool(record.is_null));
        if (record.body.length > 0)
            value_set(fields, "body", value_octets(record.body.data, record.body.length));
        value_append(list, fields);
    }
    return list;
}

static Value *decode(Octets frame)
{
    ScspMessage message;

    if (!scsp_message_read(frame, &message))
        return NULL;

    Value *fields = value_table();

    value_set(fields, "protocol_id", value_integer(message.protocol_id));
    value_set(fields, "server_group", value_integer(message.group));
    value_set(fields, "sender", value_integer(message.sender));
    if (message.has_receiver)
        value_set(fields, "receiver", value_integer(message.receiver));
    if (message.authentication.length > 0)
        value_set(fields, "spi",
                  value_integer(read_u32(&(Reader){.rest = message.authentication})));
    if (message.type == SCSP_HELLO) {
        value_set(fields, "hello_interval", value_integer(message.hello_interval_s));
        value_set(fields, "dead_factor", value_integer(message.dead_factor));
        return fields;
    }
    if (message.type == SCSP_CA) {
        value_set(fields, "ca_sequence", value_integer(message.ca_sequence));
        value_set(fields, "master", value_bool(message.flags & SCSP_CA_MASTER));
        value_set(fields, "initial", value_bool(message.flags & SCSP_CA_INITIAL));
        value_set(fields, "more", value_bool(message.flags & SCSP_CA_MORE));
    }
    value_set(fields, "count", value_integer(message.count));
    value_set(fields, "records", records_value(&message));
    return fields;
}

static const char *classify(Octets frame)
{
    const ScspType type = scsp_frame_type(frame);

    return type ? types[type - SCSP_CA] : NULL;
}

static const Decoder decoder = {"SCSP", types, classify, decode};

const Protocol scsp_protocol = {
    .name = "scsp",
    .decoders = (const Decoder *const[]){&decoder, NULL},
    .promise = "Servers come to hold the same tables after any faults that end, and after the loss "
               "of any servers that leaves the others connected by their own links.",
};
