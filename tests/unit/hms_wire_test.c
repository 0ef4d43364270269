/* HMS's codec against the layouts in docs/hms.md, and the directory that reports are made from. */
#include "models/hms/directory.h"
#include "models/hms/hms.h"
#include "sim/ip/llc.h"

enum { ROUNDS = 2000, LENGTH_AT = LLC_SNAP_LENGTH + 8, CHECKSUM_AT = LENGTH_AT + 2 };

static IpAddress group_id(uint8_t last)
{
    return (IpAddress){IPV4_LENGTH, {224, 1, 1, last}};
}

static IpAddress draw_id(Random *random)
{
    IpAddress id = {.length = random_chance(random, 0.5) ? IPV4_LENGTH : IPV6_LENGTH};

    for (size_t i = 1; i < id.length; i++)
        id.octets[i] = (uint8_t)random_bits(random);
    id.octets[0] = id.length == IPV4_LENGTH ? 224 : 0xFF;
    return id;
}

static HmsUnit draw_unit(Random *random)
{
    const uint8_t level = (uint8_t)(1 + random_below(random, HMS_MAX_LEVEL));

    return (HmsUnit){level, (uint32_t)random_bits(random) | 1};
}

static HmsGroup draw_group(Random *random)
{
    const IpAddress id = draw_id(random);
    const HmsUnit unit = draw_unit(random);

    return (HmsGroup){id, hms_unit_scope(unit, (uint8_t)(1 + random_below(random, unit.level)))};
}

static AtmAddress draw_address(Random *random)
{
    const uint64_t bits = random_bits(random);

    return atm_address_make((uint16_t)bits, (uint16_t)(bits >> 16), (uint8_t)(bits >> 32));
}

static HmsRecord draw_record(Random *random)
{
    const HmsGroup group = draw_group(random);
    HmsRecord server = hms_server_record(hms_scope_unit(group.scope));

    server.address = draw_address(random);
    server.serves_any = random_chance(random, 0.5);

    const HmsRecord kinds[] = {server, hms_group_record(&group), hms_declined_record(&group),
                               hms_members_record(&group.id, &group.id)};

    return kinds[random_below(random, G_N_ELEMENTS(kinds))];
}

/* Every field is drawn, whether or not the type carries it. */
static HmsMessage draw_message(Random *random)
{
    HmsMessage message = {.type = (HmsType)(1 + random_below(random, HMS_TYPE_END - 1))};

    if (hms_type_is_response(message.type))
        message.status = (HmsStatus)random_below(random, HMS_STATUS_END);
    message.flags = (uint8_t)random_bits(random);
    message.transaction = (uint32_t)random_bits(random);
    message.unit = draw_unit(random);
    message.term = random_bits(random);
    message.priority = (uint16_t)random_bits(random);
    message.parent = draw_unit(random);
    message.group = draw_group(random);
    message.server = draw_address(random);
    message.user = draw_address(random);
    message.user_level = (uint8_t)random_bits(random);
    message.call = (uint32_t)random_bits(random);
    message.hold_ms = (uint32_t)random_bits(random) | 1;
    message.hop_count = (uint8_t)random_below(random, HMS_MAX_HOPS + 1);
    for (uint32_t i = 0; i < message.hop_count; i++)
        message.route[i] = (HmsHop){draw_address(random), message.call + i};
    message.records = g_array_new(FALSE, FALSE, sizeof(HmsRecord));
    for (uint64_t left = random_below(random, 5); left > 0; left--) {
        const HmsRecord record = draw_record(random);

        g_array_append_val(message.records, record);
    }
    return message;
}

static bool equals(Octets octets, const uint8_t *expected, size_t length)
{
    return octets.length == length && memcmp(octets.data, expected, length) == 0;
}

static bool is_readable(Octets frame)
{
    g_auto(HmsMessage) message = {0};
    g_autoptr(Value) fields = hms_decoder.decode(frame);
    const bool readable = hms_message_read(frame, &message);

    g_assert_cmpint(readable, ==, fields != NULL);
    return readable;
}

/* Makes length and checksum fit again, so that only the fields can be at fault. */
static void reseal(GByteArray *frame)
{
    const Octets body = {frame->data + LLC_SNAP_LENGTH, frame->len - LLC_SNAP_LENGTH};

    store_u16(frame->data + LENGTH_AT, (uint16_t)body.length);
    store_u16(frame->data + CHECKSUM_AT, 0);
    store_u16(frame->data + CHECKSUM_AT, internet_checksum(body));
}

/* The words sum to 0x0115 + 7 + 0x18 + 0x04E0 + 0x0101 + 0x0102 + 0x0100 + 0x0300 = 0x0C17. */
static void test_known_query(void)
{
    static const uint8_t expected[] = {
        0xAA, 0xAA, 0x03, 0, 0, 0, 0x88, 0xB5,                    /* LLC/SNAP */
        1,    21,   0,    0, 0, 0, 0,    7,    0, 24, 0xF3, 0xE8, /* header */
        4,    224,  1,    1, 1, 2, 1,    0,    0, 0,  3,          /* group */
        0,                                                        /* route */
    };
    const HmsMessage query = {HMS_MC_QUERY, .transaction = 7, .group = {group_id(1), {2, 1, 3}}};
    g_autoptr(GByteArray) frame = hms_message_write(&query);

    g_assert_true(equals(octets_of(frame), expected, sizeof expected));
    g_assert_cmpstr(hms_decoder.classify(octets_of(frame)), ==, "MC-QUERY");
}

static void test_round_trip(void)
{
    Random random = random_stream(1, "test", "round trip");

    for (int round = 0; round < ROUNDS; round++) {
        g_auto(HmsMessage) sent = draw_message(&random);
        g_auto(HmsMessage) got = {0};
        g_autoptr(GByteArray) frame = hms_message_write(&sent);

        g_assert_true(hms_message_read(octets_of(frame), &got));

        g_autoptr(GByteArray) again = hms_message_write(&got);

        g_assert_true(equals(octets_of(frame), again->data, again->len));
        if (hms_type_fields(sent.type) & HMS_FIELD_GROUP)
            g_assert_cmpint(hms_group_compare(&got.group, &sent.group, NULL), ==, 0);
    }
}

static void test_damage(void)
{
    Random random = random_stream(1, "test", "damage");

    for (int round = 0; round < ROUNDS; round++) {
        g_auto(HmsMessage) message = draw_message(&random);
        g_autoptr(GByteArray) frame = hms_message_write(&message);
        const uint64_t bit = random_below(&random, 8 * (uint64_t)frame->len);

        g_assert_false(is_readable((Octets){frame->data, random_below(&random, frame->len)}));
        frame->data[bit / 8] ^= (uint8_t)(1U << bit % 8);
        g_assert_false(is_readable(octets_of(frame)));

        /* Under a right checksum it may mean anything, but must be read within its bounds. */
        reseal(frame);
        is_readable(octets_of(frame));

        g_autoptr(GByteArray) longer = hms_message_write(&message);

        write_u8(longer, 0);
        reseal(longer);
        g_assert_false(is_readable(octets_of(longer)));
    }
}

static void test_contradictions(void)
{
    const HmsMessage messages[] = {
        {HMS_MC_QUERY, .group = {group_id(1), {1, 2, 1}}},
        {HMS_MC_QUERY, .group = {group_id(1), {2, 0, 1}}},
        {HMS_MC_QUERY, .group = {group_id(1), {2, 1, 0}}},
        {HMS_MC_QUERY, .group = {group_id(1), {HMS_MAX_LEVEL + 1, 1, 1}}},
        {HMS_MC_QUERY, .group.id = {IPV4_LENGTH, {10, 0, 0, 1}}},
        {HMS_MC_QUERY, .group.id = {3, {224, 1, 1}}},
        {HMS_MC_QUERY, HMS_REFUSED, .group.id = group_id(1)},
        {HMS_SERVER_HELLO, .hold_ms = 0},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(messages); i++) {
        g_autoptr(GByteArray) frame = hms_message_write(&messages[i]);

        g_assert_false(is_readable(octets_of(frame)));
    }
}

static void test_data(void)
{
    static const uint8_t expected[] = {0xAA, 0xAA, 3, 0, 0, 0, 0x88, 0xB6, 3,
                                       2,    0,    0, 0, 0, 6, 9,    0x45};
    const AtmAddress source = atm_address_make(70, 5, 9);
    uint8_t header[HMS_DATA_HEADER_LENGTH];
    HmsData data = {.source = hms_id_of(&source), .calls = 3};

    hms_data_header_write(header, &data);
    g_assert_true(equals((Octets){header, sizeof header}, expected, sizeof header));
    g_assert_false(hms_data_read((Octets){header, sizeof header}, &data));
    g_assert_true(hms_data_read((Octets){expected, sizeof expected}, &data));
    g_assert_cmphex(data.source, ==, hms_id_of(&source));
    g_assert_cmpuint(data.calls, ==, 3);
    g_assert_cmpuint(data.packet.length, ==, 1);
}

static void test_directory_differences(void)
{
    g_autoptr(GTree) before = hms_directory_new();
    g_autoptr(GTree) after = hms_directory_new();
    const HmsRecord wide = hms_group_record(&(HmsGroup){group_id(1), {3, 1, 1}});
    const HmsRecord narrow = hms_group_record(&(HmsGroup){group_id(1), {2, 1, 7}});
    const HmsRecord server = hms_server_record((HmsUnit){2, 7});

    hms_directory_put(before, &wide);
    hms_directory_put(before, &server);
    hms_directory_put(after, &narrow);
    hms_directory_put(after, &wide);
    hms_directory_put(after, &server)->address = atm_address_make(1, 1, 0);

    g_autoptr(GArray) added = hms_directory_missing(after, before);
    g_autoptr(GArray) removed = hms_directory_missing(before, after);
    g_autoptr(GArray) changed = hms_directory_changed(after, before);

    g_assert_cmpuint(added->len, ==, 1);
    g_assert_cmpuint(g_array_index(added, HmsRecord, 0).group.scope.extent, ==, 7);
    g_assert_cmpuint(removed->len, ==, 0);
    g_assert_cmpuint(changed->len, ==, 1);
    g_assert_cmpuint(g_array_index(changed, HmsRecord, 0).kind, ==, HMS_RECORD_SERVER);
    g_assert_cmpuint(hms_directory_find_id(after, &wide.group.id)->scope.highest, ==, 2);
}

static void test_directory_members(void)
{
    g_autoptr(GTree) directory = hms_directory_new();
    const IpAddress first = group_id(10);
    const IpAddress last = group_id(20);
    const HmsRecord block = hms_members_record(&first, &last);

    hms_directory_put(directory, &block);
    for (uint8_t number = 9; number <= 21; number++) {
        const IpAddress id = group_id(number);

        g_assert_cmpint(hms_directory_has_members(directory, &id), ==,
                        number >= 10 && number <= 20);
        g_assert_null(hms_directory_find_id(directory, &id));
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/hms/wire/known-query", test_known_query);
    g_test_add_func("/hms/wire/round-trip", test_round_trip);
    g_test_add_func("/hms/wire/damage", test_damage);
    g_test_add_func("/hms/wire/contradictions", test_contradictions);
    g_test_add_func("/hms/wire/data", test_data);
    g_test_add_func("/hms/directory/differences", test_directory_differences);
    g_test_add_func("/hms/directory/members", test_directory_members);
    return g_test_run();
}
