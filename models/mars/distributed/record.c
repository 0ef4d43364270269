#include "models/mars/distributed/record.h"

enum { HARDWARE_ATM = 0x000F, VERSION = 0, AT_MARKS = 9, AT_STATE = 11, VEILED = 0x01 };

/* §5.1 to §5.3. */
static bool has_right_groups(const MarsRecord *record)
{
    const GroupRange *range = &record->range;

    if (record->state == MARS_RECORD_REDIRECT || record->flags & MARS_FLAG_REGISTER)
        return range->min.length == 0;
    if (range->min.length == 0 || ip_address_compare(&range->min, &range->max, NULL) > 0)
        return false;
    return record->state != MARS_RECORD_SERVE ||
           !range_is_larger_than(range, MARS_MAX_SERVED_BLOCK);
}

bool mars_record_read(Octets body, MarsRecord *record)
{
    Reader reader = reader_of(body);
    const uint16_t hardware = read_u16(&reader);
    const uint16_t protocol_type = read_u16(&reader);
    const Octets snap = read_octets(&reader, MARS_SNAP_LENGTH);
    const uint8_t marks = read_u8(&reader);
    const uint8_t version = read_u8(&reader);

    *record = (MarsRecord){.state = read_u8(&reader)};
    record->flags = (uint16_t)((read_u16(&reader) & ~MARS_FLAG_SEQUENCE) | marks);
    record->cmi = read_u16(&reader);

    const uint8_t source_length = read_u8(&reader);
    const uint8_t group_length = read_u8(&reader);

    record->source.form.number = read_u8(&reader);
    record->source.form.subaddress = read_u8(&reader);
    if (hardware != HARDWARE_ATM || version != VERSION || record->state < MARS_RECORD_REDIRECT ||
        record->state > MARS_RECORD_UNSERVE || !mars_form_is_valid(record->source.form))
        return false;
    record->protocol = mars_protocol_make(protocol_type, snap);
    record->source_ip = ip_address_of(read_octets(&reader, source_length));
    read_into(&reader, record->source.octets, mars_form_length(record->source.form));
    if (record->state >= MARS_RECORD_LEAVE && mars_record_has(record, VEILED)) {
        record->is_veiled = true;
        record->flags &= (uint16_t)~VEILED;
        record->source.octets[0] ^= UINT8_MAX;
    }
    record->range.min = ip_address_of(read_octets(&reader, group_length));
    record->range.max = ip_address_of(read_octets(&reader, group_length));
    return !reader.overrun && reader.rest.length == 0 &&
           mars_length_suits(record->protocol, source_length) &&
           mars_length_suits(record->protocol, group_length) && has_right_groups(record);
}

GBytes *mars_record_write(const MarsRecord *record)
{
    GByteArray *out = g_byte_array_sized_new(64);
    MarsAddress source = record->source;

    if (record->is_veiled)
        source.octets[0] ^= UINT8_MAX;
    write_u16(out, HARDWARE_ATM);
    write_u64(out, record->protocol << 8 | (record->flags & MARS_FLAG_SEQUENCE) |
                       (record->is_veiled ? VEILED : 0U));
    write_u8(out, VERSION);
    write_u8(out, (uint8_t)record->state);
    write_u16(out, record->flags & (uint16_t)~MARS_FLAG_SEQUENCE);
    write_u16(out, record->cmi);
    write_u8(out, record->source_ip.length);
    write_u8(out, record->range.min.length);
    write_u8(out, record->source.form.number);
    write_u8(out, record->source.form.subaddress);
    write_octets(out, record->source_ip.octets, record->source_ip.length);
    write_octets(out, source.octets, mars_form_length(record->source.form));
    write_octets(out, record->range.min.octets, record->range.min.length);
    write_octets(out, record->range.max.octets, record->range.max.length);
    return g_byte_array_free_to_bytes(out);
}

bool mars_record_is_redirect_entry(Octets body)
{
    return body.data[AT_STATE] == MARS_RECORD_REDIRECT;
}

bool mars_record_are_alike(Octets a, Octets b)
{
    const size_t rest = AT_MARKS + 1;

    return a.length == b.length && memcmp(a.data, b.data, AT_MARKS) == 0 &&
           memcmp(a.data + rest, b.data + rest, a.length - rest) == 0;
}

/* §5.4 and §5.5. It may come late, and must not undo what the client has done elsewhere since. */
void mars_record_make_withdrawal(GByteArray *body)
{
    uint8_t *state = &body->data[AT_STATE];

    body->data[AT_MARKS] &= (uint8_t)~MARS_RECORD_OUTDATES;
    body->data[AT_MARKS] |= MARS_RECORD_KEYED;
    if (*state < MARS_RECORD_LEAVE)
        body->data[AT_MARKS] &= (uint8_t)~VEILED;
    if (*state == MARS_RECORD_JOIN)
        *state = MARS_RECORD_LEAVE;
    else if (*state == MARS_RECORD_SERVE)
        *state = MARS_RECORD_UNSERVE;
}
