#include "models/rsvp/wire.h"

#include "models/rsvp/fragments.h"
#include "sim/core/quick_octets.h"

enum { VERSION = 1, COMMON_HEADER = 8, SEND_TTL_AT = 4, OBJECT_HEADER = 4, USUAL_TTL = 64 };
enum { FLAG_IN_PLACE = 0x01, FLAG_ENTRY_POLICE = 0x01 };
enum { USUAL_SIZE = 500 }; /* holds a PATH with every level, so that it need not grow */
enum { C_TYPE_IPV4 = 1, C_TYPE_IPV6 = 2, C_TYPE_PLAIN = 1, C_TYPE_INTSERV = 2 };

typedef enum {
    CLASS_NULL = 0,
    CLASS_SESSION = 1,
    CLASS_HOP = 3,
    CLASS_INTEGRITY = 4,
    CLASS_TIME_VALUES = 5,
    CLASS_ERROR_SPEC = 6,
    CLASS_SCOPE = 7,
    CLASS_STYLE = 8,
    CLASS_FLOWSPEC = 9,
    CLASS_FILTER_SPEC = 10,
    CLASS_SENDER_TEMPLATE = 11,
    CLASS_SENDER_TSPEC = 12,
    CLASS_ADSPEC = 13,
    CLASS_POLICY_DATA = 14,
    CLASS_RESV_CONFIRM = 15,
    CLASS_IGNORABLE = 0x80, /* and above, §3.10 */
    CLASS_FOREIGN = 0xC0,   /* and above: ignored, but passed on */
} ObjectClass;

#define HAS(name) (1U << CLASS_##name)

/* §3.1.3 to §3.1.9: what each type must hold, besides a SESSION. */
static const uint32_t required[] = {
    [RSVP_PATH] = HAS(HOP) | HAS(TIME_VALUES) | HAS(SENDER_TEMPLATE) | HAS(SENDER_TSPEC),
    [RSVP_RESV] = HAS(HOP) | HAS(TIME_VALUES) | HAS(STYLE),
    [RSVP_PATH_ERR] = HAS(ERROR_SPEC) | HAS(SENDER_TEMPLATE),
    [RSVP_RESV_ERR] = HAS(HOP) | HAS(ERROR_SPEC) | HAS(STYLE),
    [RSVP_PATH_TEAR] = HAS(HOP) | HAS(SENDER_TEMPLATE),
    [RSVP_RESV_TEAR] = HAS(HOP) | HAS(STYLE),
    [RSVP_RESV_CONF] = HAS(ERROR_SPEC) | HAS(RESV_CONFIRM) | HAS(STYLE),
};

void rsvp_message_add_flow(RsvpMessage *message, const RsvpFlow *flow)
{
    if (!message->flows)
        message->flows = g_array_new(FALSE, FALSE, sizeof(RsvpFlow));
    g_array_append_vals(message->flows, flow, 1);
}

void rsvp_message_clear(RsvpMessage *message)
{
    g_clear_pointer(&message->scope, g_array_unref);
    g_clear_pointer(&message->flows, g_array_unref);
    g_clear_pointer(&message->foreign, g_byte_array_unref);
    g_clear_pointer(&message->adspec, g_byte_array_unref);
}

/* Writing. */

static guint begin_object(GByteArray *out, ObjectClass class, uint8_t c_type)
{
    write_u32(out, (uint32_t) class << 8 | c_type);
    return out->len - OBJECT_HEADER;
}

static void end_object(GByteArray *out, guint start)
{
    store_u16(out->data + start, (uint16_t)(out->len - start));
}

static uint8_t c_type_for(const IpAddress *address)
{
    return address->length == IPV6_LENGTH ? C_TYPE_IPV6 : C_TYPE_IPV4;
}

static guint begin_addressed(GByteArray *out, ObjectClass class, const IpAddress *address)
{
    const guint start = begin_object(out, class, c_type_for(address));

    write_octets(out, address->octets, address->length);
    return start;
}

/* Most objects are an address and one word. */
static void write_addressed(GByteArray *out, ObjectClass class, const IpAddress *address,
                            uint32_t word)
{
    const size_t length = OBJECT_HEADER + address->length + sizeof word;
    uint8_t *at = make_room(out, length);

    put_u16(&at, (uint16_t)length);
    put_u8(&at, (uint8_t) class);
    put_u8(&at, c_type_for(address));
    put_octets(&at, address->octets, address->length);
    put_u32(&at, word);
}

static void write_word(GByteArray *out, ObjectClass class, uint32_t word)
{
    const guint start = begin_object(out, class, C_TYPE_PLAIN);

    write_u32(out, word);
    end_object(out, start);
}

/* §3.1.5, §3.1.6, §3.1.9: teardowns and confirmations have no POLICY_DATA. */
static void write_foreign(GByteArray *out, const RsvpMessage *message)
{
    if (!message->foreign)
        return;
    for (Reader objects = reader_of(octets_of(message->foreign)); objects.rest.length > 0;) {
        const Octets object = rsvp_foreign_next(&objects);

        if (message->type <= RSVP_RESV_ERR || !rsvp_is_policy_data(object))
            write_octets(out, object.data, object.length);
    }
}

static void write_sender(GByteArray *out, const RsvpMessage *message)
{
    write_foreign(out, message);
    write_addressed(out, CLASS_SENDER_TEMPLATE, &message->sender.address, message->sender.port);
    if (message->tspec.rate > 0) {
        const guint start = begin_object(out, CLASS_SENDER_TSPEC, C_TYPE_INTSERV);

        tspec_write(out, &message->tspec);
        end_object(out, start);
    }
    if (message->has_adspec || message->adspec) {
        const guint start = begin_object(out, CLASS_ADSPEC, C_TYPE_INTSERV);

        if (message->has_adspec)
            adspec_write(out, &message->terms, &message->levels);
        else
            write_octets(out, message->adspec->data, message->adspec->len);
        end_object(out, start);
    }
}

static void write_scope(GByteArray *out, const GArray *scope)
{
    const guint start = begin_addressed(out, CLASS_SCOPE, &g_array_index(scope, IpAddress, 0));

    for (guint i = 1; i < scope->len; i++) {
        const IpAddress *sender = &g_array_index(scope, IpAddress, i);

        write_octets(out, sender->octets, sender->length);
    }
    end_object(out, start);
}

/* §3.1.4: a FLOWSPEC holds for the filters that follow it. */
static void write_flows(GByteArray *out, const GArray *flows)
{
    for (guint i = 0; i < flows->len; i++) {
        const RsvpFlow *flow = &g_array_index(flows, RsvpFlow, i);

        if (flow->flowspec.service &&
            (i == 0 || !flowspec_equal(&flow->flowspec, &flow[-1].flowspec))) {
            const guint start = begin_object(out, CLASS_FLOWSPEC, C_TYPE_INTSERV);

            flowspec_write(out, &flow->flowspec);
            end_object(out, start);
        }
        if (flow->filter.address.length > 0)
            write_addressed(out, CLASS_FILTER_SPEC, &flow->filter.address, flow->filter.port);
    }
}

static void write_reservation(GByteArray *out, const RsvpMessage *message)
{
    if (message->confirm.length > 0)
        end_object(out, begin_addressed(out, CLASS_RESV_CONFIRM, &message->confirm));
    if (message->scope && message->scope->len > 0)
        write_scope(out, message->scope);
    write_foreign(out, message);
    write_word(out, CLASS_STYLE, message->style);
    if (message->flows)
        write_flows(out, message->flows);
}

static void write_objects(GByteArray *out, const RsvpMessage *message)
{
    const uint32_t objects = required[message->type];
    const RsvpError *error = &message->error;

    write_addressed(out, CLASS_SESSION, &message->session.group,
                    (uint32_t)message->session.protocol << 24 |
                        (uint32_t)message->needs_policing << 16 | message->session.port);
    if (objects & HAS(HOP))
        write_addressed(out, CLASS_HOP, &message->hop.address, message->hop.handle);
    if (objects & HAS(TIME_VALUES))
        write_word(out, CLASS_TIME_VALUES, message->refresh_ms);
    if (objects & HAS(ERROR_SPEC))
        write_addressed(out, CLASS_ERROR_SPEC, &error->node,
                        (uint32_t)error->in_place << 24 | (uint32_t)error->code << 16 |
                            error->value);
    (rsvp_is_about_path(message->type) ? write_sender : write_reservation)(out, message);
}

/* RFC 2113's option, or in IPv6 a hop-by-hop header with the like of it. */
static void write_with_router_alert(GByteArray *out, IpHeader header)
{
    static const uint8_t option[] = {0x94, 4, 0, 0};
    static const uint8_t hop_by_hop[] = {IP_PROTOCOL_RSVP, 0, 5, 2, 0, 1, 1, 0};
    const bool is_ipv6 = header.destination.length == IPV6_LENGTH;
    const guint start = out->len;
    g_autoptr(GByteArray) rest = g_byte_array_sized_new(USUAL_SIZE);

    write_octets(rest, is_ipv6 ? hop_by_hop : option, is_ipv6 ? sizeof hop_by_hop : sizeof option);
    write_octets(rest, header.payload.data, header.payload.length);
    header.payload = octets_of(rest);
    header.protocol = is_ipv6 ? 0 : header.protocol;
    ip_packet_write(out, &header);
    if (is_ipv6)
        return;

    uint8_t *ipv4 = out->data + start;

    ipv4[0]++; /* the header has one more word */
    store_u16(ipv4 + 10, 0);
    store_u16(ipv4 + 10, internet_checksum((Octets){ipv4, 24}));
}

/* §3.11.5: these are not addressed to the next hop, which must pick them out. */
static bool needs_router_alert(RsvpType type)
{
    return type == RSVP_PATH || type == RSVP_PATH_TEAR || type == RSVP_RESV_CONF;
}

void rsvp_message_write(GByteArray *out, const RsvpMessage *message)
{
    const uint8_t ttl = message->ttl > 0 ? message->ttl : USUAL_TTL;
    g_autoptr(GByteArray) body = g_byte_array_sized_new(USUAL_SIZE);

    write_octets(
        body, (uint8_t[COMMON_HEADER]){VERSION << 4, (uint8_t)message->type, [SEND_TTL_AT] = ttl},
        COMMON_HEADER);
    write_objects(body, message);
    store_u16(body->data + 6, (uint16_t)body->len);
    store_u16(body->data + 2, internet_checksum(octets_of(body)));

    const IpHeader header = {message->source, message->destination, IP_PROTOCOL_RSVP, ttl,
                             octets_of(body)};

    if (needs_router_alert(message->type))
        write_with_router_alert(out, header);
    else
        ip_packet_write(out, &header);
}

/* Reading. */

typedef struct {
    RsvpMessage *message;
    uint32_t seen;       /* a bit for each class */
    Flowspec flowspec;   /* the latest */
    RsvpError rejection; /* the first */
    const uint8_t *first_object;
} Parse;

static void reject(Parse *parse, RsvpErrorCode code, uint32_t value)
{
    if (!parse->rejection.code)
        parse->rejection = (RsvpError){code, .value = (uint16_t)value};
}

/* Every address is of the packet's family. */
static IpAddress read_address(const Parse *parse, Reader *reader)
{
    return ip_address_of(read_octets(reader, parse->message->source.length));
}

static RsvpFilter read_filter(const Parse *parse, Reader *reader)
{
    const IpAddress address = read_address(parse, reader);

    return (RsvpFilter){address, (uint16_t)read_u32(reader)};
}

static void read_session(const Parse *parse, Reader *reader)
{
    RsvpSessionId *session = &parse->message->session;

    session->group = read_address(parse, reader);
    session->protocol = read_u8(reader);
    parse->message->needs_policing = read_u8(reader) & FLAG_ENTRY_POLICE;
    session->port = read_u16(reader);
}

static void read_error(const Parse *parse, Reader *reader, RsvpError *error)
{
    error->node = read_address(parse, reader);
    error->in_place = read_u8(reader) & FLAG_IN_PLACE;
    error->code = (RsvpErrorCode)read_u8(reader);
    error->value = read_u16(reader);
}

static void read_scope(const Parse *parse, Reader *reader, GArray **scope)
{
    if (!*scope)
        *scope = g_array_new(FALSE, FALSE, sizeof(IpAddress));
    while (reader->rest.length > 0) {
        const IpAddress sender = read_address(parse, reader);

        g_array_append_val(*scope, sender);
    }
}

static bool is_unsupported(IntServ service)
{
    return service && service != INTSERV_GUARANTEED && service != INTSERV_CONTROLLED_LOAD;
}

static void read_adspec(Parse *parse, Octets contents)
{
    RsvpMessage *message = parse->message;

    g_clear_pointer(&message->adspec, g_byte_array_unref);
    if (!adspec_read(contents, &message->terms, &message->levels)) {
        reject(parse, RSVP_TRAFFIC_CONTROL_ERROR, RSVP_BAD_ADSPEC);
        return;
    }
    message->adspec = g_byte_array_sized_new((guint)contents.length);
    write_octets(message->adspec, contents.data, contents.length);
}

static void read_intserv(Parse *parse, ObjectClass class, Octets contents)
{
    if (class == CLASS_FLOWSPEC && !flowspec_read(contents, &parse->flowspec)) {
        reject(parse, RSVP_TRAFFIC_CONTROL_ERROR,
               is_unsupported(parse->flowspec.service) ? RSVP_SERVICE_UNSUPPORTED
                                                       : RSVP_BAD_FLOWSPEC);
        parse->flowspec = (Flowspec){0}; /* or the error that copies it would be unreadable */
    }
    if (class == CLASS_SENDER_TSPEC && !tspec_read(contents, &parse->message->tspec)) {
        reject(parse, RSVP_TRAFFIC_CONTROL_ERROR, RSVP_BAD_TSPEC);
        parse->message->tspec = (Tspec){0}; /* likewise */
    }
    if (class == CLASS_ADSPEC)
        read_adspec(parse, contents);
}

static bool read_contents(Parse *parse, ObjectClass class, Octets contents)
{
    RsvpMessage *message = parse->message;
    Reader reader = reader_of(contents);

    switch (class) {
    case CLASS_SESSION:
        read_session(parse, &reader);
        break;
    case CLASS_HOP:
        message->hop.address = read_address(parse, &reader);
        message->hop.handle = read_u32(&reader);
        break;
    case CLASS_TIME_VALUES:
        message->refresh_ms = read_u32(&reader);
        break;
    case CLASS_ERROR_SPEC:
        read_error(parse, &reader, &message->error);
        break;
    case CLASS_SCOPE:
        read_scope(parse, &reader, &message->scope);
        break;
    case CLASS_STYLE:
        message->style = (RsvpStyle)(read_u32(&reader) & 0x1F);
        break;
    case CLASS_FILTER_SPEC:
        rsvp_message_add_flow(message, &(RsvpFlow){parse->flowspec, read_filter(parse, &reader)});
        break;
    case CLASS_SENDER_TEMPLATE:
        message->sender = read_filter(parse, &reader);
        break;
    case CLASS_RESV_CONFIRM:
        message->confirm = read_address(parse, &reader);
        break;
    default:
        read_intserv(parse, class, contents);
        return true;
    }
    return !reader.overrun && reader.rest.length == 0;
}

static uint8_t c_type_of(const Parse *parse, ObjectClass class)
{
    if (class == CLASS_TIME_VALUES || class == CLASS_STYLE)
        return C_TYPE_PLAIN;
    if (class == CLASS_FLOWSPEC || class == CLASS_SENDER_TSPEC || class == CLASS_ADSPEC)
        return C_TYPE_INTSERV;
    return c_type_for(&parse->message->source);
}

/* §3.1.5, §3.1.6: a teardown may hold these, whatever they say. */
static bool is_ignored(RsvpType type, ObjectClass class)
{
    if (type == RSVP_PATH_TEAR)
        return class == CLASS_SENDER_TSPEC || class == CLASS_ADSPEC;
    return type == RSVP_RESV_TEAR && (class == CLASS_FLOWSPEC || class == CLASS_SCOPE);
}

static bool read_object(Parse *parse, Reader *reader)
{
    const uint8_t *start = reader->rest.data;
    const uint16_t length = read_u16(reader), kind = read_u16(reader);
    const ObjectClass class = (ObjectClass)(kind >> 8);

    if (length < OBJECT_HEADER || length % 4 != 0)
        return false;

    const Octets contents = read_octets(reader, length - (size_t)OBJECT_HEADER);

    if (reader->overrun)
        return false;
    if (class == CLASS_INTEGRITY) /* §3.1.3. It is for one hop, and we have no key to check it */
        return start == parse->first_object;
    if (class >= CLASS_FOREIGN || class == CLASS_POLICY_DATA)
        rsvp_foreign_add_object(&parse->message->foreign, (Octets){start, length});
    if (class == CLASS_NULL || class == CLASS_POLICY_DATA || class >= CLASS_IGNORABLE ||
        is_ignored(parse->message->type, class))
        return true;
    if (class > CLASS_RESV_CONFIRM || class == CLASS_SESSION + 1) {
        reject(parse, RSVP_UNKNOWN_CLASS, kind);
        return true;
    }
    if ((kind & 0xFF) != c_type_of(parse, class)) {
        reject(parse, RSVP_UNKNOWN_C_TYPE, kind);
        parse->seen |= 1U << class & (HAS(SENDER_TSPEC) | HAS(FLOWSPEC));
        return true;
    }
    parse->seen |= 1U << class;
    return read_contents(parse, class, contents);
}

/* A wildcard has no filter, and every other flow of a RESV has a flowspec before it. */
static bool finish_flows(Parse *parse)
{
    RsvpMessage *message = parse->message;

    if (message->style == RSVP_WILDCARD) {
        if (message->flows)
            return false;
        rsvp_message_add_flow(message, &(RsvpFlow){.flowspec = parse->flowspec});
    } else if (message->style != RSVP_FIXED_FILTER && message->style != RSVP_SHARED_EXPLICIT) {
        reject(parse, RSVP_UNKNOWN_STYLE, 0);
    }
    return message->type != RSVP_RESV || parse->rejection.code || !message->flows ||
           g_array_index(message->flows, RsvpFlow, 0).flowspec.service;
}

/* §3.2, rule 2. */
static bool has_bad_source_port(const RsvpMessage *message)
{
    bool has_port = message->sender.port != 0;

    for (guint i = 0; message->flows && i < message->flows->len; i++)
        has_port |= g_array_index(message->flows, RsvpFlow, i).filter.port != 0;
    return has_port && message->session.port == 0;
}

static RsvpVerdict finish(Parse *parse)
{
    RsvpMessage *message = parse->message;
    const uint32_t needed = required[message->type] | HAS(SESSION);

    if ((parse->seen & needed) != needed || (needed & HAS(TIME_VALUES) && !message->refresh_ms) ||
        (needed & HAS(STYLE) && !finish_flows(parse)) || has_bad_source_port(message))
        return RSVP_MALFORMED;
    if (!parse->rejection.code ||
        (parse->rejection.code == RSVP_UNKNOWN_STYLE && message->type == RSVP_RESV_ERR))
        return RSVP_VALID;
    message->error = parse->rejection;
    return message->type == RSVP_PATH || message->type == RSVP_RESV ? RSVP_REJECTED
                                                                    : RSVP_MALFORMED;
}

static RsvpType read_type(Octets packet, IpHeader *header)
{
    RsvpFragment fragment;

    if (!ip_header_read(packet, header) || header->protocol != IP_PROTOCOL_RSVP ||
        header->payload.length < COMMON_HEADER ||
        (rsvp_fragment_read(packet, header, &fragment) && fragment.offset > 0))
        return 0;

    const uint8_t type = header->payload.data[1];

    return type <= RSVP_RESV_CONF ? (RsvpType)type : 0;
}

RsvpType rsvp_packet_type(Octets packet)
{
    IpHeader header;

    return read_type(packet, &header);
}

/* §3.1.1. A checksum of zero was not sent. */
static bool read_common_header(Reader *reader)
{
    const Octets whole = reader->rest;
    const uint16_t version = read_u16(reader) >> 12, checksum = read_u16(reader);

    return version == VERSION && (uint16_t)read_u32(reader) == whole.length &&
           (checksum == 0 || internet_checksum(whole) == 0);
}

RsvpVerdict rsvp_message_read(Octets packet, RsvpMessage *message)
{
    Parse parse = {.message = message};
    IpHeader header;

    *message = (RsvpMessage){.type = read_type(packet, &header)};
    if (!message->type)
        return RSVP_MALFORMED;
    message->source = header.source;
    message->destination = header.destination;
    message->ttl = header.ttl;
    message->follows_gap = header.ttl != header.payload.data[SEND_TTL_AT];

    Reader reader = reader_of(header.payload);
    bool valid = read_common_header(&reader);

    parse.first_object = reader.rest.data;
    while (valid && reader.rest.length > 0)
        valid = read_object(&parse, &reader);
    return valid ? finish(&parse) : RSVP_MALFORMED;
}
