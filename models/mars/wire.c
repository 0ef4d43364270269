#include "models/mars/wire.h"

#include "sim/ip/llc.h"

enum { AFN_ATM = 0x000F };

/* §4.3: offsets in the fixed header. Twelve octets of mandatory fields follow it in any message. */
enum {
    AT_PRO = 2,
    AT_SNAP = 4,
    AT_CHKSUM = 12,
    AT_EXTOFF = 14,
    AT_OP = 16,
    AT_SHTL = 18,
    AT_SPLN = 20,
    AT_ADDRESSES = 32,
};

/* The mandatory fields of a MARS_JOIN and its kin (§5.2.1), and of a MARS_MULTI's (§5.1.2). */
enum { AT_PAIR_TPLN = 21, AT_PNUM = 22, AT_FLAGS = 24, AT_CMI = 26, AT_MSN = 28 };
enum { AT_THTL = 21, AT_TPLN = 23, AT_REDIRF = 23, AT_TNUM = 24, AT_SEQXY = 26 };

enum { SEQXY_LAST = 0x8000, REDIRF_HARD = 0x80, TLV_TYPE_Y = 0x3FFF, TLV_TYPE_X_SHIFT = 14 };

typedef struct {
    MarsList list;
    bool has_group, has_parts;
} Layout;

static const Layout layouts[] = {
    [MARS_REQUEST] = {MARS_LIST_NONE, .has_group = true},
    [MARS_MULTI] = {MARS_LIST_TARGETS, .has_group = true, .has_parts = true},
    [MARS_MSERV] = {.list = MARS_LIST_PAIRS},
    [MARS_JOIN] = {.list = MARS_LIST_PAIRS},
    [MARS_LEAVE] = {.list = MARS_LIST_PAIRS},
    [MARS_NAK] = {MARS_LIST_NONE, .has_group = true},
    [MARS_UNSERV] = {.list = MARS_LIST_PAIRS},
    [MARS_SJOIN] = {.list = MARS_LIST_PAIRS},
    [MARS_SLEAVE] = {.list = MARS_LIST_PAIRS},
    [MARS_GROUPLIST_REQUEST] = {.list = MARS_LIST_PAIRS},
    [MARS_GROUPLIST_REPLY] = {MARS_LIST_GROUPS, .has_parts = true},
    [MARS_REDIRECT_MAP] = {MARS_LIST_TARGETS, .has_parts = true},
    [MARS_MIGRATE] = {MARS_LIST_TARGETS, .has_group = true},
};

const char *mars_verdict_name(MarsVerdict verdict)
{
    static const char *const names[] = {
        [MARS_FOREIGN] = "foreign",           [MARS_MALFORMED] = "malformed",
        [MARS_BAD_CHECKSUM] = "bad_checksum", [MARS_NO_SOURCE] = "no_source",
        [MARS_UNKNOWN_OP] = "unknown_op",     [MARS_UNKNOWN_TLV] = "unknown_tlv",
        [MARS_TLV_ERROR] = "tlv_error",
    };

    return names[verdict];
}

static uint16_t u16_at(const uint8_t *at)
{
    return (uint16_t)(at[0] << 8 | at[1]);
}

static size_t aligned(size_t length)
{
    return (length + 3) & ~(size_t)3;
}

/* Lists. */

MarsList mars_list_kind(MarsOp op)
{
    return layouts[op].list;
}

size_t mars_item_length(const MarsMessage *message)
{
    const MarsList list = mars_list_kind(message->op);

    if (list == MARS_LIST_TARGETS)
        return mars_form_length(message->target_form);
    return (size_t)message->group_length * (list == MARS_LIST_PAIRS ? 2 : 1);
}

size_t mars_list_capacity(const MarsMessage *message, size_t mtu)
{
    const size_t used = AT_ADDRESSES + mars_form_length(message->source.form) +
                        message->source_ip.length + message->group.length;

    return (mtu - used) / mars_item_length(message);
}

IpAddress mars_group_at(const MarsMessage *message, size_t index)
{
    const size_t length = message->group_length;

    return ip_address_of((Octets){message->list.data + index * length, length});
}

GroupRange mars_pair_at(const MarsMessage *message, size_t index)
{
    return (GroupRange){mars_group_at(message, 2 * index), mars_group_at(message, 2 * index + 1)};
}

MarsAddress mars_target_at(const MarsMessage *message, size_t index)
{
    const size_t length = mars_form_length(message->target_form);
    MarsAddress target = {.form = message->target_form};

    memcpy(target.octets, message->list.data + index * length, length);
    return target;
}

void mars_set_pair(MarsMessage *message, const GroupRange *range, MarsPair *storage)
{
    const uint8_t length = range->min.length;

    memcpy(storage->octets, range->min.octets, length);
    memcpy(storage->octets + length, range->max.octets, length);
    message->count = 1;
    message->group_length = length;
    message->list = (Octets){storage->octets, 2 * (size_t)length};
}

/* Reading. */

static MarsOp op_of(Octets body)
{
    const uint16_t op = body.length >= AT_SHTL ? u16_at(body.data + AT_OP) : 0;

    return op && op <= MARS_MIGRATE && u16_at(body.data) == AFN_ATM ? op : 0;
}

MarsOp mars_frame_op(Octets frame)
{
    Octets body;

    return llc_match(frame, OUI_IANA, MARS_PID_CONTROL, &body) ? op_of(body) : 0;
}

/* §5.1.2: the E.164 flag of an empty address is ignored. */
static MarsAddressForm form_at(const uint8_t *at)
{
    return (MarsAddressForm){at[0] == MARS_TL_E164 ? 0 : at[0], at[1] == MARS_TL_E164 ? 0 : at[1]};
}

static void read_mandatory(const uint8_t *header, MarsMessage *message)
{
    const Layout *layout = &layouts[message->op];

    if (layout->list != MARS_LIST_NONE)
        message->msn = (uint32_t)u16_at(header + AT_MSN) << 16 | u16_at(header + AT_MSN + 2);
    if (message->op != MARS_REDIRECT_MAP)
        message->source_ip.length = header[AT_SPLN];
    if (layout->list == MARS_LIST_PAIRS) {
        message->group_length = header[AT_PAIR_TPLN];
        message->count = u16_at(header + AT_PNUM);
        message->flags = u16_at(header + AT_FLAGS);
        message->cmi = u16_at(header + AT_CMI);
        return;
    }
    if (layout->list == MARS_LIST_GROUPS)
        message->group_length = header[AT_TPLN];
    else
        message->target_form = form_at(header + AT_THTL);
    if (layout->has_group)
        message->group.length = header[AT_TPLN];
    if (layout->list != MARS_LIST_NONE)
        message->count = u16_at(header + AT_TNUM);
    if (layout->has_parts) {
        message->part = u16_at(header + AT_SEQXY) & MARS_MAX_PART;
        message->is_last = u16_at(header + AT_SEQXY) & SEQXY_LAST;
    }
    message->is_hard = message->op == MARS_REDIRECT_MAP && header[AT_REDIRF] & REDIRF_HARD;
}

/* §9: null or whole. The addresses of other protocols are just octets. */
bool mars_length_suits(MarsProtocol protocol, uint8_t length)
{
    if (protocol == MARS_IPV4 || protocol == MARS_IPV6)
        return length == 0 || length == (protocol == MARS_IPV4 ? IPV4_LENGTH : IPV6_LENGTH);
    return length <= IPV6_LENGTH;
}

static bool list_is_described(const MarsMessage *message)
{
    switch (mars_list_kind(message->op)) {
    case MARS_LIST_NONE:
        return message->target_form.number == 0 && message->target_form.subaddress == 0;
    case MARS_LIST_TARGETS:
        return message->count > 0 && mars_form_is_valid(message->target_form);
    default:
        return message->count == 0 || message->group_length > 0 ||
               message->flags & MARS_FLAG_REGISTER;
    }
}

static bool lengths_are_sound(const MarsMessage *message)
{
    const Layout *layout = &layouts[message->op];

    return mars_form_is_valid(message->source.form) && list_is_described(message) &&
           mars_length_suits(message->protocol, message->source_ip.length) &&
           mars_length_suits(message->protocol, message->group.length) &&
           mars_length_suits(message->protocol, message->group_length) &&
           layout->has_group == (message->group.length > 0) &&
           layout->has_parts == (message->part > 0);
}

/* §5.2.1: min(N) <= max(N) < min(N+1). */
static bool pairs_ascend(const MarsMessage *message)
{
    const size_t length = message->group_length;

    for (size_t i = 1; i < 2 * (size_t)message->count; i++) {
        const uint8_t *address = message->list.data + i * length;
        const int order = memcmp(address - length, address, length);

        if (order > 0 || (order == 0 && i % 2 == 0))
            return false;
    }
    return true;
}

static bool read_addresses(Reader *reader, MarsMessage *message)
{
    read_into(reader, message->source.octets, mars_form_length(message->source.form));
    read_into(reader, message->source_ip.octets, message->source_ip.length);
    if (message->group.length > 0)
        read_into(reader, message->group.octets, message->group.length);
    message->list = read_octets(reader, message->count * mars_item_length(message));
    return !reader->overrun &&
           (mars_list_kind(message->op) != MARS_LIST_PAIRS || pairs_ascend(message));
}

/* §10.2 and Appendix D. Only the Null TLV is known. */
static MarsVerdict check_tlvs(Octets tlvs)
{
    static const MarsVerdict by_x[] = {MARS_VALID, MARS_UNKNOWN_TLV, MARS_TLV_ERROR, MARS_VALID};
    Reader reader = reader_of(tlvs);

    for (;;) {
        const uint16_t type = read_u16(&reader);

        read_octets(&reader, aligned(read_u16(&reader)));
        if (reader.overrun)
            return MARS_MALFORMED;
        if ((type & TLV_TYPE_Y) == 0)
            return reader.rest.length == 0 ? MARS_VALID : MARS_MALFORMED;
        if (by_x[type >> TLV_TYPE_X_SHIFT] != MARS_VALID)
            return by_x[type >> TLV_TYPE_X_SHIFT];
    }
}

/* §10.1. The addresses stop at `end`; only padding or TLVs may follow. */
static MarsVerdict read_extensions(Octets body, size_t end, MarsMessage *message)
{
    const size_t offset = u16_at(body.data + AT_EXTOFF) & ~(size_t)3;

    if (offset == 0)
        return body.length <= aligned(end) ? MARS_VALID : MARS_MALFORMED;
    if (offset != aligned(end) || offset > body.length)
        return MARS_MALFORMED;
    message->tlvs = (Octets){body.data + offset, body.length - offset};
    return check_tlvs(message->tlvs);
}

static void read_fixed_header(const uint8_t *header, MarsOp op, MarsMessage *message)
{
    static const MarsMessage blank;

    *message = blank;
    message->op = op;
    message->protocol =
        mars_protocol_make(u16_at(header + AT_PRO), (Octets){header + AT_SNAP, MARS_SNAP_LENGTH});
    message->checksummed = u16_at(header + AT_CHKSUM) != 0;
    message->source.form = form_at(header + AT_SHTL);
}

MarsVerdict mars_message_read(Octets frame, MarsMessage *message)
{
    Octets body;

    if (!llc_match(frame, OUI_IANA, MARS_PID_CONTROL, &body))
        return frame.length < LLC_SNAP_LENGTH ? MARS_MALFORMED : MARS_FOREIGN;
    if (body.length < AT_ADDRESSES || body.length > IP_MTU)
        return MARS_MALFORMED;
    read_fixed_header(body.data, op_of(body), message);
    if (message->checksummed && internet_checksum(body) != 0)
        return MARS_BAD_CHECKSUM;
    if (!message->op)
        return MARS_UNKNOWN_OP;
    if (message->source.form.number == 0)
        return MARS_NO_SOURCE;

    Reader reader = reader_of((Octets){body.data + AT_ADDRESSES, body.length - AT_ADDRESSES});

    read_mandatory(body.data, message);
    if (!lengths_are_sound(message) || !read_addresses(&reader, message))
        return MARS_MALFORMED;
    return read_extensions(body, body.length - reader.rest.length, message);
}

/* Writing. */

static void store_fixed_header(uint8_t *header, const MarsMessage *message)
{
    store_u16(header, AFN_ATM);
    store_u16(header + AT_PRO, mars_protocol_type(message->protocol));
    header[AT_SNAP] = (uint8_t)(message->protocol >> 32);
    store_u32(header + AT_SNAP + 1, (uint32_t)message->protocol);
    store_u16(header + AT_OP, (uint16_t)message->op);
    header[AT_SHTL] = message->source.form.number;
    header[AT_SHTL + 1] = message->source.form.subaddress;
}

static void store_mandatory(uint8_t *header, const MarsMessage *message)
{
    const Layout *layout = &layouts[message->op];

    header[AT_SPLN] = message->source_ip.length;
    if (layout->list != MARS_LIST_NONE)
        store_u32(header + AT_MSN, message->msn);
    if (layout->list == MARS_LIST_PAIRS) {
        header[AT_PAIR_TPLN] = message->group_length;
        store_u16(header + AT_PNUM, message->count);
        store_u16(header + AT_FLAGS, message->flags);
        store_u16(header + AT_CMI, message->cmi);
        return;
    }
    header[AT_THTL] = message->target_form.number;
    header[AT_THTL + 1] = message->target_form.subaddress;
    if (message->op == MARS_REDIRECT_MAP)
        header[AT_REDIRF] = message->is_hard ? REDIRF_HARD : 0;
    else
        header[AT_TPLN] = layout->has_group ? message->group.length : message->group_length;
    store_u16(header + AT_TNUM, message->count);
    if (layout->has_parts)
        store_u16(header + AT_SEQXY, message->part | (message->is_last ? SEQXY_LAST : 0));
}

static void write_extensions(GByteArray *out, Octets tlvs)
{
    write_zeros(out, aligned(out->len) - out->len);
    store_u16(out->data + LLC_SNAP_LENGTH + AT_EXTOFF, (uint16_t)(out->len - LLC_SNAP_LENGTH));
    write_octets(out, tlvs.data, tlvs.length);
}

/* §4.3.3: zero would say that there is none, so it goes as its ones' complement twin. */
static void store_checksum(uint8_t *body, size_t length)
{
    const uint16_t checksum = internet_checksum((Octets){body, length});

    store_u16(body + AT_CHKSUM, checksum ? checksum : UINT16_MAX);
}

GByteArray *mars_message_write(const MarsMessage *message)
{
    GByteArray *out = g_byte_array_sized_new((guint)(128 + message->list.length));
    uint8_t header[AT_ADDRESSES] = {0};

    store_fixed_header(header, message);
    store_mandatory(header, message);
    llc_write(out, OUI_IANA, MARS_PID_CONTROL);
    write_octets(out, header, sizeof header);
    write_octets(out, message->source.octets, mars_form_length(message->source.form));
    write_octets(out, message->source_ip.octets, message->source_ip.length);
    write_octets(out, message->group.octets, message->group.length);
    write_octets(out, message->list.data, message->list.length);
    if (message->tlvs.length > 0)
        write_extensions(out, message->tlvs);
    if (message->checksummed)
        store_checksum(out->data + LLC_SNAP_LENGTH, out->len - LLC_SNAP_LENGTH);
    return out;
}

/* Data (§5.5). */

MarsVerdict mars_data_read(Octets frame, MarsData *data)
{
    enum { SOURCE_ID = 8 };
    Reader reader = {0};
    const bool is_type_1 = llc_match(frame, OUI_IANA, MARS_PID_TYPE_1, &reader.rest);

    if (!is_type_1 && !llc_match(frame, OUI_IANA, MARS_PID_TYPE_2, &reader.rest))
        return MARS_FOREIGN;
    data->cmi = is_type_1 ? read_u16(&reader) : 0;
    read_octets(&reader, is_type_1 ? 0 : SOURCE_ID);

    const uint16_t type = read_u16(&reader);
    const size_t snap_length = type == MARS_PROTOCOL_LONG_FORM ? MARS_SNAP_LENGTH : 0;

    data->protocol = mars_protocol_make(type, read_octets(&reader, snap_length));

    const size_t header_length = frame.length - reader.rest.length;

    read_octets(&reader, aligned(header_length) - header_length);
    data->packet = reader.rest;
    return data->packet.length > 0 ? MARS_VALID : MARS_MALFORMED;
}

void mars_data_header(uint8_t header[MARS_TYPE_1_HEADER], uint16_t cmi, uint16_t ethertype)
{
    static const uint8_t llc[] = {LLC_SNAP_HEADER(OUI_IANA, MARS_PID_TYPE_1)};

    memcpy(header, llc, sizeof llc);
    store_u16(header + sizeof llc, cmi);
    store_u16(header + sizeof llc + 2, ethertype);
}
