#include "models/earth/wire.h"

#include "models/rsvp/wire.h"
#include "sim/core/quick_octets.h"
#include "sim/ip/llc.h"

enum { PID_EARTH = 0x0045, VERSION = 1, CHECKSUM_AT = 4 };
enum { FIXED_HEADER_LENGTH = 56, LEVEL_LENGTH = 20, MEMBER_LENGTH = 32 };
enum {
    LEVEL_TAGGING = 0x01,
    LEVEL_LAYER = 0x02,
    LEVEL_OVERFLOW_ON_DEMAND = 4,
    LEVEL_OVERFLOW_AT_ONCE = 8
};
enum {
    MEMBER_PENDING = 0x01,
    MEMBER_FAILED = 0x02,
    MEMBER_KEPT = 0x04,
    MEMBER_TEMPORARY = 0x08,
    MEMBER_ROUTER = 0x10,
};

static void append(GArray **list, const void *item, size_t size)
{
    if (!*list)
        *list = g_array_new(FALSE, FALSE, (guint)size);
    g_array_append_vals(*list, item, 1);
}

void earth_add_range(EarthMessage *message, const GroupRange *range)
{
    append(&message->ranges, range, sizeof *range);
}

void earth_add_level(EarthMessage *message, const QosLevel *level)
{
    append(&message->levels, level, sizeof *level);
}

void earth_add_member(EarthMessage *message, const EarthMember *member)
{
    append(&message->members, member, sizeof *member);
}

void earth_message_clear(EarthMessage *message)
{
    g_clear_pointer(&message->ranges, g_array_unref);
    g_clear_pointer(&message->levels, g_array_unref);
    g_clear_pointer(&message->members, g_array_unref);
}

gint interest_compare(gconstpointer a, gconstpointer b, G_GNUC_UNUSED gpointer unused)
{
    const Interest *left = a, *right = b;
    const gint order = range_compare(&left->range, &right->range, NULL);

    return order != 0 ? order : ip_address_compare(&left->source, &right->source, NULL);
}

bool qos_level_equal(const QosLevel *a, const QosLevel *b)
{
    return a->number == b->number && a->is_layer == b->is_layer && a->overflow == b->overflow &&
           a->traffic.service == b->traffic.service && a->traffic.pcr == b->traffic.pcr &&
           a->traffic.scr == b->traffic.scr && a->traffic.mbs == b->traffic.mbs &&
           a->traffic.policing == b->traffic.policing;
}

gint qos_level_compare(gconstpointer a, gconstpointer b, G_GNUC_UNUSED gpointer unused)
{
    const uint32_t left = *(const uint32_t *)a, right = *(const uint32_t *)b;

    return (left > right) - (left < right);
}

/* Writing. */

static void put_range(uint8_t **at, const GroupRange *range)
{
    put_u32(at, range->min.length);
    put_octets(at, range->min.octets, range->min.length);
    put_octets(at, range->max.octets, range->min.length);
}

static void put_level(uint8_t **at, const QosLevel *level)
{
    put_u32(at, level->number);
    put_u16(at, (uint16_t)level->traffic.service);
    put_u16(at, (uint16_t)((level->traffic.policing == POLICING_TAG ? LEVEL_TAGGING : 0) |
                           (level->is_layer ? LEVEL_LAYER : 0) |
                           (level->overflow == OVERFLOW_ON_DEMAND ? LEVEL_OVERFLOW_ON_DEMAND : 0) |
                           (level->overflow == OVERFLOW_AT_ONCE ? LEVEL_OVERFLOW_AT_ONCE : 0)));
    put_u32(at, level->traffic.pcr);
    put_u32(at, level->traffic.scr);
    put_u32(at, level->traffic.mbs);
}

static void put_member(uint8_t **at, const EarthMember *member)
{
    put_octets(at, &member->address, ATM_ADDRESS_LENGTH);
    put_octets(at, member->host.octets, IPV4_LENGTH);
    put_u32(at, member->level);
    put_u32(at, (member->pending ? MEMBER_PENDING : 0U) | (member->failed ? MEMBER_FAILED : 0U) |
                    (member->kept ? MEMBER_KEPT : 0U) |
                    (member->temporary ? MEMBER_TEMPORARY : 0U) |
                    (member->is_router ? MEMBER_ROUTER : 0U));
}

static void put_header(uint8_t **at, const EarthMessage *message)
{
    put_u8(at, VERSION);
    put_u8(at, (uint8_t)message->op);
    put_u16(at, message->flags);
    put_u16(at, 0);
    put_u8(at, message->mask_length);
    put_u8(at, message->group.length);
    put_u32(at, message->sequence);
    put_octets(at, &message->address, ATM_ADDRESS_LENGTH);
    put_octets(at, message->host.octets, IPV4_LENGTH);
    put_u64(at, message->stamp);
    put_octets(at, message->cursor.octets, IPV4_LENGTH);
    put_u16(at, (uint16_t)count_of(message->ranges));
    put_u16(at, (uint16_t)count_of(message->levels));
    put_u16(at, (uint16_t)count_of(message->members));
    put_u16(at, (uint16_t)message->packet.length);
    put_octets(at, message->group.octets, message->group.length);
    put_octets(at, message->source.octets, message->group.length);
}

static size_t frame_length(const EarthMessage *message)
{
    size_t length = LLC_SNAP_LENGTH + FIXED_HEADER_LENGTH + 2 * (size_t)message->group.length +
                    (size_t)count_of(message->levels) * LEVEL_LENGTH +
                    (size_t)count_of(message->members) * MEMBER_LENGTH + message->packet.length;

    for (guint i = 0; i < count_of(message->ranges); i++)
        length += sizeof(uint32_t) + 2 * (size_t)ranges_at(message->ranges, i)->min.length;
    return length;
}

static void fill_frame(uint8_t *frame, size_t length, const EarthMessage *message)
{
    const uint8_t llc[] = {LLC_SNAP_HEADER(OUI_IANA, PID_EARTH)};
    uint8_t *at = frame, *body = frame + sizeof llc;

    put_octets(&at, llc, sizeof llc);
    put_header(&at, message);
    for (guint i = 0; i < count_of(message->ranges); i++)
        put_range(&at, ranges_at(message->ranges, i));
    for (guint i = 0; i < count_of(message->levels); i++)
        put_level(&at, &g_array_index(message->levels, QosLevel, i));
    for (guint i = 0; i < count_of(message->members); i++)
        put_member(&at, &g_array_index(message->members, EarthMember, i));
    if (message->packet.length > 0)
        put_octets(&at, message->packet.data, message->packet.length);
    g_assert(at == frame + length);
    store_u16(body + CHECKSUM_AT, internet_checksum((Octets){body, length - sizeof llc}));
}

GByteArray *earth_message_write(const EarthMessage *message)
{
    GByteArray *out = g_byte_array_new();
    const size_t length = frame_length(message);

    fill_frame(make_room(out, length), length, message);
    return out;
}

/* Every sender polls, so what fits the MTU is written on the stack. */
void earth_send_message(Vc *vc, const EarthMessage *message)
{
    const size_t length = frame_length(message);
    uint8_t room[IP_MTU];
    g_autofree uint8_t *more_room = length > sizeof room ? g_malloc(length) : NULL;
    uint8_t *frame = more_room ? more_room : room;

    fill_frame(frame, length, message);
    vc_send(vc, (Octets){frame, length});
}

bool earth_send_packet(Vc *vc, Octets packet)
{
    const uint16_t type =
        packet.length > 0 && packet.data[0] >> 4 == 6 ? ETHERTYPE_IPV6 : ETHERTYPE_IPV4;
    const uint8_t llc[] = {LLC_SNAP_HEADER(OUI_ETHERTYPE, type)};

    return vc_send_parts(vc, (Octets){llc, sizeof llc}, packet);
}

/* Reading. */

bool earth_match_rsvp(Octets frame, Octets *packet, IpHeader *header)
{
    return llc_match_ip(frame, packet) && ip_header_read(*packet, header) &&
           header->protocol == IP_PROTOCOL_RSVP && ip_header_is_sound(*packet, header);
}

static inline IpAddress read_address(Reader *reader, size_t length)
{
    return ip_address_of(read_octets(reader, length));
}

static bool read_range(Reader *reader, EarthMessage *message)
{
    const uint32_t length = read_u32(reader);
    GroupRange range;

    range.min = read_address(reader, length);
    range.max = read_address(reader, length);
    earth_add_range(message, &range);
    return ip_address_is_group(&range.min) && ip_address_is_group(&range.max) &&
           ip_address_compare(&range.min, &range.max, NULL) <= 0;
}

static bool is_reservable(const Traffic *traffic)
{
    if (traffic->pcr == 0 || traffic->pcr > LARGEST_CELL_FIELD || traffic->mbs > LARGEST_CELL_FIELD)
        return false;
    if (traffic->service == SERVICE_CBR)
        return traffic->scr == 0 && traffic->mbs == 0;
    return traffic->service == SERVICE_VBR && traffic->scr > 0 && traffic->scr <= traffic->pcr &&
           traffic->mbs > 0;
}

static bool read_level(Reader *reader, EarthMessage *message)
{
    QosLevel level = {.number = read_u32(reader)};

    level.traffic.service = (Service)read_u16(reader);

    const uint16_t flags = read_u16(reader);

    level.traffic.policing = flags & LEVEL_TAGGING ? POLICING_TAG : POLICING_DISCARD;
    level.is_layer = flags & LEVEL_LAYER;
    if (flags & (LEVEL_OVERFLOW_ON_DEMAND | LEVEL_OVERFLOW_AT_ONCE))
        level.overflow = flags & LEVEL_OVERFLOW_AT_ONCE ? OVERFLOW_AT_ONCE : OVERFLOW_ON_DEMAND;
    level.traffic.pcr = read_u32(reader);
    level.traffic.scr = read_u32(reader);
    level.traffic.mbs = read_u32(reader);
    earth_add_level(message, &level);
    return level.number != LEVEL_BEST_EFFORT && is_reservable(&level.traffic);
}

static void read_member(Reader *reader, EarthMember *member)
{
    read_into(reader, &member->address, ATM_ADDRESS_LENGTH);
    member->host = read_address(reader, IPV4_LENGTH);
    member->level = read_u32(reader);

    const uint32_t flags = read_u32(reader);

    member->pending = flags & MEMBER_PENDING;
    member->failed = flags & MEMBER_FAILED;
    member->kept = flags & MEMBER_KEPT;
    member->temporary = flags & MEMBER_TEMPORARY;
    member->is_router = flags & MEMBER_ROUTER;
}

/* Tables are long and frequent, so their list is made in one piece. */
static bool read_members(Reader *reader, uint16_t count, EarthMessage *message)
{
    Reader list = reader_of(read_octets(reader, (size_t)count * MEMBER_LENGTH));

    if (count == 0 || reader->overrun)
        return !reader->overrun;
    message->members = g_array_set_size(g_array_new(FALSE, TRUE, sizeof(EarthMember)), count);
    for (guint i = 0; i < count; i++)
        read_member(&list, &g_array_index(message->members, EarthMember, i));
    return true;
}

static bool read_list(Reader *reader, uint16_t count, bool (*read_item)(Reader *, EarthMessage *),
                      EarthMessage *message)
{
    while (count-- > 0) {
        if (!read_item(reader, message) || reader->overrun)
            return false;
    }
    return true;
}

static bool read_variable_part(Reader *reader, uint8_t address_length, EarthMessage *message)
{
    const uint16_t ranges = read_u16(reader), levels = read_u16(reader), members = read_u16(reader),
                   packet_length = read_u16(reader);

    message->group = read_address(reader, address_length);
    message->source = read_address(reader, address_length);
    if (!read_list(reader, ranges, read_range, message) ||
        !read_list(reader, levels, read_level, message) || !read_members(reader, members, message))
        return false;
    message->packet = read_octets(reader, packet_length);
    return !reader->overrun && reader->rest.length == 0;
}

EarthOp earth_frame_op(Octets frame)
{
    Octets body;

    if (!llc_match(frame, OUI_IANA, PID_EARTH, &body) || body.length < 2)
        return 0;
    return body.data[1] <= EARTH_GROUPLIST_REPLY ? (EarthOp)body.data[1] : 0;
}

bool earth_message_read(Octets frame, EarthMessage *message)
{
    Reader reader = {0};

    *message = (EarthMessage){.op = earth_frame_op(frame)};
    if (!message->op || !llc_match(frame, OUI_IANA, PID_EARTH, &reader.rest) ||
        internet_checksum(reader.rest) != 0 || read_u16(&reader) >> 8 != VERSION)
        return false;
    message->flags = (uint16_t)(read_u32(&reader) >> 16);
    message->mask_length = read_u8(&reader);

    const uint8_t address_length = read_u8(&reader);

    message->sequence = read_u32(&reader);
    read_into(&reader, &message->address, ATM_ADDRESS_LENGTH);
    message->host = read_address(&reader, IPV4_LENGTH);
    message->stamp = read_u64(&reader);
    message->cursor = read_address(&reader, IPV4_LENGTH);

    const bool is_update = message->op == EARTH_JOIN || message->op == EARTH_LEAVE;
    const bool has_no_group = (is_update && !(message->flags & EARTH_FLAG_SOURCE)) ||
                              (message->op == EARTH_RELAY && address_length == 0);

    return read_variable_part(&reader, address_length, message) &&
           message->mask_length <= 8 * IPV4_LENGTH && message->host.octets[0] != 0 &&
           (has_no_group ? address_length == 0 : ip_address_is_group(&message->group));
}
