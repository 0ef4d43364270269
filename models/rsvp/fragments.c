#include "models/rsvp/fragments.h"

enum { UNIT = 8, MOST_UNITS = 8192 }; /* offsets count in these octets */
enum { IPV4_HEADER = 20, IPV4_MORE = 0x2000 };
enum { IPV6_HEADER = 40, IPV6_NEXT_AT = 6, IPV6_HOP_BY_HOP = 0, IPV6_FRAGMENT = 44 };

static const SimTime REASSEMBLY_TIME = 60 * TIME_S;

static bool is_ipv6(const IpHeader *header)
{
    return header->source.length == IPV6_LENGTH;
}

/* Where the headers that every fragment repeats name the one after them. */
static size_t last_next_header(const uint8_t *packet)
{
    return packet[IPV6_NEXT_AT] == IPV6_HOP_BY_HOP ? IPV6_HEADER : IPV6_NEXT_AT;
}

bool rsvp_fragment_read(Octets packet, const IpHeader *header, RsvpFragment *fragment)
{
    if (!is_ipv6(header)) {
        Reader reader = reader_of((Octets){packet.data + 4, 4});
        const uint16_t id = read_u16(&reader), place = read_u16(&reader);

        *fragment = (RsvpFragment){id, UNIT * (size_t)(place % MOST_UNITS), place & IPV4_MORE};
    } else if (packet.data[last_next_header(packet.data)] == IPV6_FRAGMENT) {
        Reader reader = reader_of((Octets){header->payload.data - UNIT, UNIT});
        const uint16_t place = (uint16_t)read_u32(&reader);

        *fragment = (RsvpFragment){read_u32(&reader), (size_t)(place - place % UNIT), place & 1};
    } else {
        *fragment = (RsvpFragment){0};
    }
    return fragment->offset > 0 || fragment->has_more;
}

/* Splitting. `out` has the original's headers, and `length` octets are to follow. */

static void mark_ipv4(GByteArray *out, const RsvpFragment *fragment, size_t length)
{
    store_u16(out->data + 2, (uint16_t)(out->len + length));
    store_u16(out->data + 4, (uint16_t)fragment->id);
    store_u16(out->data + 6,
              (uint16_t)(fragment->offset / UNIT | (fragment->has_more ? IPV4_MORE : 0U)));
    store_u16(out->data + 10, 0);
    store_u16(out->data + 10, internet_checksum(octets_of(out)));
}

static void mark_ipv6(GByteArray *out, const RsvpFragment *fragment, size_t length)
{
    const size_t next_at = last_next_header(out->data);

    write_u16(out, (uint16_t)(out->data[next_at] << 8));
    write_u16(out, (uint16_t)(fragment->offset | fragment->has_more));
    write_u32(out, fragment->id);
    out->data[next_at] = IPV6_FRAGMENT;
    store_u16(out->data + 4, (uint16_t)(out->len - IPV6_HEADER + length));
}

GPtrArray *rsvp_fragments_of(Octets packet, uint32_t id)
{
    GPtrArray *fragments = g_ptr_array_new_with_free_func((GDestroyNotify)g_byte_array_unref);
    IpHeader header;

    ip_header_read(packet, &header);

    const size_t headers = (size_t)(header.payload.data - packet.data);
    const size_t most = (IP_MTU - headers - (is_ipv6(&header) ? UNIT : 0)) / UNIT * UNIT;

    for (size_t offset = 0; offset < header.payload.length; offset += most) {
        const size_t length = MIN(most, header.payload.length - offset);
        const RsvpFragment fragment = {id, offset, offset + length < header.payload.length};
        GByteArray *out = g_byte_array_sized_new(IP_MTU);

        write_octets(out, packet.data, headers);
        (is_ipv6(&header) ? mark_ipv6 : mark_ipv4)(out, &fragment, length);
        write_octets(out, header.payload.data + offset, length);
        g_ptr_array_add(fragments, out);
    }
    return fragments;
}

/* Joining. */

typedef struct {
    uint32_t interface, id;
    IpAddress source, destination;
    SimTime expires;
    size_t length; /* 0 until the last fragment has come */
    bool has_unit[MOST_UNITS];
    uint8_t payload[RSVP_LONGEST_PACKET];
} Partial;

static void discard(RsvpReassembly *reassembly, Partial *partial)
{
    reassembly->partials = g_list_remove(reassembly->partials, partial);
    g_free(partial);
}

static Partial *get_partial(RsvpReassembly *reassembly, uint32_t interface, SimTime now,
                            const IpHeader *header, uint32_t id)
{
    while (reassembly->partials && ((Partial *)reassembly->partials->data)->expires <= now)
        discard(reassembly, reassembly->partials->data);
    for (const GList *item = reassembly->partials; item; item = item->next) {
        Partial *partial = item->data;

        if (partial->interface == interface && partial->id == id &&
            ip_address_equal(&partial->source, &header->source) &&
            ip_address_equal(&partial->destination, &header->destination))
            return partial;
    }

    Partial *partial = g_new0(Partial, 1);

    partial->interface = interface;
    partial->id = id;
    partial->source = header->source;
    partial->destination = header->destination;
    partial->expires = now + REASSEMBLY_TIME;
    reassembly->partials = g_list_append(reassembly->partials, partial);
    return partial;
}

static size_t units_for(size_t octets)
{
    return (octets + UNIT - 1) / UNIT;
}

GByteArray *rsvp_reassemble(RsvpReassembly *reassembly, uint32_t interface, SimTime now,
                            const IpHeader *header, const RsvpFragment *fragment)
{
    const size_t length = header->payload.length, end = fragment->offset + length;

    if (length == 0 || end > RSVP_LONGEST_PACKET - IPV4_HEADER)
        return NULL;

    Partial *partial = get_partial(reassembly, interface, now, header, fragment->id);

    memcpy(partial->payload + fragment->offset, header->payload.data, length);
    memset(partial->has_unit + fragment->offset / UNIT, true, units_for(length));
    if (!fragment->has_more)
        partial->length = end;
    if (partial->length == 0 || memchr(partial->has_unit, false, units_for(partial->length)))
        return NULL;

    GByteArray *packet = g_byte_array_new();
    IpHeader whole = *header;

    whole.payload = (Octets){partial->payload, partial->length};
    ip_packet_write(packet, &whole);
    discard(reassembly, partial);
    return packet;
}

void rsvp_reassembly_clear(RsvpReassembly *reassembly)
{
    g_list_free_full(g_steal_pointer(&reassembly->partials), g_free);
}
