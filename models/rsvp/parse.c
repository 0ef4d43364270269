/* Reads a message, and judges whether it is valid (RFC 2205 §3.1, §3.10). */
#include "models/rsvp/fragments.h"
#include "models/rsvp/layout.h"
#include "models/rsvp/wire.h"
#include "sim/core/quick_octets.h"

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
