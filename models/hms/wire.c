#include "models/hms/wire.h"

#include "sim/core/quick_octets.h"
#include "sim/ip/llc.h"

enum { TYPE_AT = 1, LENGTH_AT = 8, CHECKSUM_AT = 10, HEADER_LENGTH = 12 }; /* after LLC/SNAP */

#define PAIR(name) name, name "-RESP"

const char *const hms_type_names[HMS_TYPE_END] = {
    PAIR("USER-REGISTER"),
    PAIR("USER-DEREGISTER"),
    PAIR("USER-ADDR-CHANGE"),
    PAIR("SERVER-REGISTER"),
    PAIR("SERVER-DEREGISTER"),
    PAIR("SERVER-ADDR-CHANGE"),
    PAIR("GROUP-REGISTER"),
    PAIR("GROUP-DEREGISTER"),
    PAIR("MEMBER-REGISTER"),
    PAIR("MEMBER-DEREGISTER"),
    PAIR("MC-QUERY"),
    PAIR("MC-JOIN"),
    PAIR("MC-LEAVE"),
    PAIR("MC-RX-JOIN"),
    PAIR("MC-SER-JOIN"),
    PAIR("MC-SER-LEAVE"),
    "SERVER-HELLO",
    "MC-HELLO",
    "ELECTION",
    "ELECTED",
    NULL,
};

const char *const hms_status_names[HMS_STATUS_END] = {
    "ok",         "not_found", "unreachable", "not_registered", "wrong_level",
    "superseded", "moved",     "no_session",  "refused",        "redirected",
};

enum {
    USER_ARRIVAL = HMS_FIELD_UNIT | HMS_FIELD_RECORDS,
    SERVER_ARRIVAL = USER_ARRIVAL | HMS_FIELD_TERM,
    REGISTERED_FIELDS = HMS_FIELD_UNIT | HMS_FIELD_HOLD,
    ROUTED = HMS_FIELD_GROUP | HMS_FIELD_ROUTE,
    NAMED_CALL = HMS_FIELD_GROUP | HMS_FIELD_CALL,
    GRANT = ROUTED | HMS_FIELD_SERVER | HMS_FIELD_CALL | HMS_FIELD_HOLD,
    CANDIDACY = HMS_FIELD_UNIT | HMS_FIELD_CANDIDATE | HMS_FIELD_HOLD,
};

static const unsigned fields_of[HMS_TYPE_END] = {
    [HMS_USER_REGISTER] = USER_ARRIVAL,
    [HMS_USER_REGISTER_RESP] = REGISTERED_FIELDS,
    [HMS_USER_ADDR_CHANGE] = USER_ARRIVAL,
    [HMS_USER_ADDR_CHANGE_RESP] = REGISTERED_FIELDS,
    [HMS_SERVER_REGISTER] = SERVER_ARRIVAL,
    [HMS_SERVER_REGISTER_RESP] = REGISTERED_FIELDS,
    [HMS_SERVER_DEREGISTER] = HMS_FIELD_RECORDS,
    [HMS_SERVER_ADDR_CHANGE] = SERVER_ARRIVAL,
    [HMS_SERVER_ADDR_CHANGE_RESP] = REGISTERED_FIELDS,
    [HMS_GROUP_REGISTER] = HMS_FIELD_RECORDS,
    [HMS_GROUP_DEREGISTER] = HMS_FIELD_RECORDS,
    [HMS_MEMBER_REGISTER] = HMS_FIELD_RECORDS,
    [HMS_MEMBER_DEREGISTER] = HMS_FIELD_RECORDS,
    [HMS_MC_QUERY] = ROUTED,
    [HMS_MC_QUERY_RESP] = ROUTED | HMS_FIELD_SERVER,
    [HMS_MC_JOIN] = ROUTED | HMS_FIELD_USER,
    [HMS_MC_JOIN_RESP] = GRANT,
    [HMS_MC_LEAVE] = ROUTED | HMS_FIELD_USER | HMS_FIELD_CALL,
    [HMS_MC_LEAVE_RESP] = ROUTED,
    [HMS_MC_RX_JOIN] = ROUTED | HMS_FIELD_USER,
    [HMS_MC_RX_JOIN_RESP] = GRANT,
    [HMS_MC_SER_JOIN] = NAMED_CALL,
    [HMS_MC_SER_JOIN_RESP] = NAMED_CALL,
    [HMS_MC_SER_LEAVE] = NAMED_CALL,
    [HMS_MC_SER_LEAVE_RESP] = NAMED_CALL,
    [HMS_SERVER_HELLO] = HMS_FIELD_HOLD,
    [HMS_MC_HELLO] = NAMED_CALL | HMS_FIELD_HOLD,
    [HMS_ELECTION] = CANDIDACY,
    [HMS_ELECTED] = CANDIDACY | HMS_FIELD_TERM | HMS_FIELD_RECORDS,
};

unsigned hms_type_fields(HmsType type)
{
    return fields_of[type];
}

void hms_message_clear(HmsMessage *message)
{
    g_clear_pointer(&message->records, g_array_unref);
}

HmsMessage hms_response_to(const HmsMessage *request, HmsStatus status)
{
    HmsMessage response = {
        .type = request->type + 1,
        .status = status,
        .transaction = request->transaction,
        .group = request->group,
        .call = request->call,
        .hop_count = request->hop_count,
    };

    memcpy(response.route, request->route, request->hop_count * sizeof(HmsHop));
    return response;
}

/* Writing. */

static void put_unit(uint8_t **at, HmsUnit unit)
{
    put_u8(at, unit.level);
    put_u32(at, unit.number);
}

static void put_id(uint8_t **at, const IpAddress *id)
{
    put_u8(at, id->length);
    put_octets(at, id->octets, id->length);
}

static void put_group(uint8_t **at, const HmsGroup *group)
{
    put_id(at, &group->id);
    put_u8(at, group->scope.highest);
    put_u8(at, group->scope.lowest);
    put_u32(at, group->scope.extent);
}

static void put_route(uint8_t **at, const HmsMessage *message)
{
    put_u8(at, message->hop_count);
    for (size_t i = 0; i < message->hop_count; i++) {
        put_octets(at, &message->route[i].address, ATM_ADDRESS_LENGTH);
        put_u32(at, message->route[i].path);
    }
}

static void put_record(uint8_t **at, const HmsRecord *record)
{
    put_u8(at, (uint8_t)record->kind);
    if (record->kind == HMS_RECORD_SERVER) {
        put_unit(at, hms_scope_unit(record->group.scope));
        put_octets(at, &record->address, ATM_ADDRESS_LENGTH);
        put_u8(at, record->serves_any);
    } else if (record->kind == HMS_RECORD_GROUP || record->kind == HMS_RECORD_DECLINED) {
        put_group(at, &record->group);
    } else {
        put_id(at, &record->group.id);
        put_id(at, &record->last);
    }
}

static void put_records(uint8_t **at, const GArray *records)
{
    const guint count = records ? records->len : 0;

    put_u16(at, (uint16_t)count);
    for (guint i = 0; i < count; i++)
        put_record(at, &g_array_index(records, HmsRecord, i));
}

static void put_fields(uint8_t **at, const HmsMessage *message)
{
    const unsigned fields = fields_of[message->type];

    if (fields & HMS_FIELD_UNIT)
        put_unit(at, message->unit);
    if (fields & HMS_FIELD_TERM)
        put_u64(at, message->term);
    if (fields & HMS_FIELD_CANDIDATE) {
        put_u16(at, message->priority);
        put_unit(at, message->parent);
    }
    if (fields & HMS_FIELD_GROUP)
        put_group(at, &message->group);
    if (fields & HMS_FIELD_SERVER)
        put_octets(at, &message->server, ATM_ADDRESS_LENGTH);
    if (fields & HMS_FIELD_USER) {
        put_octets(at, &message->user, ATM_ADDRESS_LENGTH);
        put_u8(at, message->user_level);
    }
    if (fields & HMS_FIELD_CALL)
        put_u32(at, message->call);
    if (fields & HMS_FIELD_HOLD)
        put_u32(at, message->hold_ms);
    if (fields & HMS_FIELD_ROUTE)
        put_route(at, message);
    if (fields & HMS_FIELD_RECORDS)
        put_records(at, message->records);
}

/* No part is longer on the wire than in memory. */
size_t hms_message_room(const HmsMessage *message)
{
    return LLC_SNAP_LENGTH + HEADER_LENGTH + sizeof *message +
           (message->records ? message->records->len : 0) * sizeof(HmsRecord);
}

Octets hms_message_put(uint8_t *room, const HmsMessage *message)
{
    static const uint8_t llc[] = {LLC_SNAP_HEADER(OUI_ETHERTYPE, HMS_ETHERTYPE_CONTROL)};
    uint8_t *at = room, *body = room + LLC_SNAP_LENGTH;

    put_octets(&at, llc, sizeof llc);
    put_u8(&at, HMS_VERSION);
    put_u8(&at, (uint8_t)message->type);
    put_u8(&at, (uint8_t)message->status);
    put_u8(&at, message->flags);
    put_u32(&at, message->transaction);
    put_u32(&at, 0);
    put_fields(&at, message);

    const size_t length = (size_t)(at - body);

    store_u16(body + LENGTH_AT, (uint16_t)length);
    store_u16(body + CHECKSUM_AT, internet_checksum((Octets){body, length}));
    return (Octets){room, LLC_SNAP_LENGTH + length};
}

GByteArray *hms_message_write(const HmsMessage *message)
{
    GByteArray *out = g_byte_array_new();
    const Octets frame = hms_message_put(make_room(out, hms_message_room(message)), message);

    return g_byte_array_set_size(out, (guint)frame.length);
}

/* Reading. A field that makes no sense counts as an overrun, so that one check finds both. */

static void require(Reader *reader, bool condition)
{
    reader->overrun |= !condition;
}

static HmsUnit read_unit(Reader *reader)
{
    const uint8_t level = read_u8(reader);

    require(reader, level <= HMS_MAX_LEVEL);
    return (HmsUnit){level, read_u32(reader)};
}

static IpAddress read_id(Reader *reader)
{
    const uint8_t length = read_u8(reader);

    require(reader, length == IPV4_LENGTH || length == IPV6_LENGTH);
    return ip_address_of(read_octets(reader, length));
}

static HmsGroup read_group(Reader *reader)
{
    HmsGroup group = {.id = read_id(reader)};
    HmsScope *scope = &group.scope;

    scope->highest = read_u8(reader);
    scope->lowest = read_u8(reader);
    scope->extent = read_u32(reader);
    require(reader, ip_address_is_group(&group.id));
    require(reader,
            hms_scope_pack(*scope) == 0 || (scope->lowest >= 1 && scope->lowest <= scope->highest &&
                                            scope->highest <= HMS_MAX_LEVEL && scope->extent != 0));
    return group;
}

static void read_route(Reader *reader, HmsMessage *message)
{
    const uint8_t count = read_u8(reader);

    require(reader, count <= HMS_MAX_HOPS);
    message->hop_count = MIN(count, HMS_MAX_HOPS);
    for (size_t i = 0; i < message->hop_count; i++) {
        read_into(reader, &message->route[i].address, ATM_ADDRESS_LENGTH);
        message->route[i].path = read_u32(reader);
    }
}

static HmsRecord read_record(Reader *reader)
{
    HmsRecord record = {.kind = read_u8(reader)};

    if (record.kind == HMS_RECORD_SERVER) {
        record.group.scope = hms_unit_scope(read_unit(reader), 0);
        read_into(reader, &record.address, ATM_ADDRESS_LENGTH);
        record.serves_any = read_u8(reader) != 0;
    } else if (record.kind == HMS_RECORD_GROUP) {
        record.group = read_group(reader);
        require(reader, hms_scope_is_given(record.group.scope));
    } else if (record.kind == HMS_RECORD_DECLINED) {
        record.group = read_group(reader);
    } else {
        record.group.id = read_id(reader);
        record.last = read_id(reader);
        require(reader, record.kind == HMS_RECORD_MEMBERS &&
                            ip_address_compare(&record.group.id, &record.last, NULL) <= 0);
    }
    return record;
}

static GArray *read_records(Reader *reader)
{
    GArray *records = g_array_new(FALSE, FALSE, sizeof(HmsRecord));
    const uint16_t count = read_u16(reader);

    require(reader, count <= HMS_MAX_RECORDS);
    while (records->len < count && !reader->overrun) {
        const HmsRecord record = read_record(reader);

        g_array_append_val(records, record);
    }
    return records;
}

static void read_fields(Reader *reader, HmsMessage *message)
{
    const unsigned fields = fields_of[message->type];

    if (fields & HMS_FIELD_UNIT)
        message->unit = read_unit(reader);
    if (fields & HMS_FIELD_TERM)
        message->term = read_u64(reader);
    if (fields & HMS_FIELD_CANDIDATE) {
        message->priority = read_u16(reader);
        message->parent = read_unit(reader);
    }
    if (fields & HMS_FIELD_GROUP)
        message->group = read_group(reader);
    if (fields & HMS_FIELD_SERVER)
        read_into(reader, &message->server, ATM_ADDRESS_LENGTH);
    if (fields & HMS_FIELD_USER) {
        read_into(reader, &message->user, ATM_ADDRESS_LENGTH);
        message->user_level = read_u8(reader);
    }
    if (fields & HMS_FIELD_CALL)
        message->call = read_u32(reader);
    if (fields & HMS_FIELD_HOLD) {
        message->hold_ms = read_u32(reader);
        require(reader, message->hold_ms > 0 || message->status != HMS_OK);
    }
    if (fields & HMS_FIELD_ROUTE)
        read_route(reader, message);
    if (fields & HMS_FIELD_RECORDS)
        message->records = read_records(reader);
}

HmsType hms_frame_type(Octets frame)
{
    Octets body;

    if (!llc_match(frame, OUI_ETHERTYPE, HMS_ETHERTYPE_CONTROL, &body) || body.length <= TYPE_AT)
        return 0;
    return body.data[TYPE_AT] < HMS_TYPE_END ? body.data[TYPE_AT] : 0;
}

bool hms_message_read(Octets frame, HmsMessage *message)
{
    /* Most of the struct is room for a route, of which only `hop_count` hops are ever read. */
    memset(message, 0, offsetof(HmsMessage, route));
    message->records = NULL;
    message->type = hms_frame_type(frame);
    if (!message->type)
        return false;

    const Octets body = {frame.data + LLC_SNAP_LENGTH, frame.length - LLC_SNAP_LENGTH};
    Reader reader = reader_of(body);

    require(&reader, read_u8(&reader) == HMS_VERSION);
    read_u8(&reader);
    message->status = read_u8(&reader);
    message->flags = read_u8(&reader);
    message->transaction = read_u32(&reader);
    require(&reader, read_u16(&reader) == body.length);
    read_u16(&reader);
    require(&reader, internet_checksum(body) == 0 && message->status < HMS_STATUS_END);
    require(&reader, message->status == HMS_OK || hms_type_is_response(message->type));
    read_fields(&reader, message);
    return !reader.overrun && reader.rest.length == 0;
}

/* Data: one octet counts the calls, and seven name the source. */

void hms_data_header_write(uint8_t header[HMS_DATA_HEADER_LENGTH], const HmsData *data)
{
    static const uint8_t llc[] = {LLC_SNAP_HEADER(OUI_ETHERTYPE, HMS_ETHERTYPE_DATA)};

    memcpy(header, llc, sizeof llc);
    store_u32(header + LLC_SNAP_LENGTH,
              (uint32_t)data->calls << 24 | (uint32_t)(data->source >> 32));
    store_u32(header + LLC_SNAP_LENGTH + 4, (uint32_t)data->source);
}

bool hms_data_read(Octets frame, HmsData *data)
{
    Octets body;
    uint64_t word;

    if (frame.length <= HMS_DATA_HEADER_LENGTH ||
        !llc_match(frame, OUI_ETHERTYPE, HMS_ETHERTYPE_DATA, &body))
        return false;
    memcpy(&word, body.data, sizeof word);
    word = GUINT64_FROM_BE(word);
    *data = (HmsData){word & (UINT64_MAX >> 8),
                      (uint8_t)(word >> 56),
                      {body.data + sizeof word, body.length - sizeof word}};
    return data->calls <= HMS_MAX_LEVEL + 1;
}
