/* Builds and writes a message; parse.c reads one. */
#include "models/rsvp/wire.h"

#include "models/rsvp/layout.h"
#include "sim/core/quick_octets.h"

enum { USUAL_TTL = 64 };
enum { USUAL_SIZE = 500 }; /* holds a PATH with every level, so that it need not grow */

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
    store_u16(body->data + CHECKSUM_AT, internet_checksum(octets_of(body)));

    const IpHeader header = {message->source, message->destination, IP_PROTOCOL_RSVP, ttl,
                             octets_of(body)};

    if (needs_router_alert(message->type))
        write_with_router_alert(out, header);
    else
        ip_packet_write(out, &header);
}

/* The checksum is adjusted as in RFC 1624 §3: by the sum of ~checksum, ~old and new. */
void rsvp_packet_set_handle(GByteArray *packet, uint32_t handle)
{
    IpHeader header;

    ip_header_read(octets_of(packet), &header);

    const size_t addressed = OBJECT_HEADER + header.source.length + sizeof handle;
    uint8_t *body = packet->data + (header.payload.data - packet->data);
    uint8_t *field = body + COMMON_HEADER + 2 * addressed - sizeof handle; /* SESSION, RSVP_HOP */
    uint8_t terms[3 * sizeof handle], *at = terms;

    put_u32(&at, (uint16_t)~read_u16(&(Reader){.rest = {body + CHECKSUM_AT, sizeof(uint16_t)}}));
    put_u32(&at, ~read_u32(&(Reader){.rest = {field, sizeof handle}}));
    put_u32(&at, handle);
    store_u32(field, handle);
    store_u16(body + CHECKSUM_AT, internet_checksum((Octets){terms, sizeof terms}));
}
