/* The codecs of RFC 2022 and RFC 2149: known octets, round trips, and damage. */
#include "models/mars/decoder.h"
#include "models/mcs/wire.h"
#include "sim/ip/llc.h"

enum { ROUNDS = 3000 };

static void draw_octets(Random *random, uint8_t *octets, size_t length)
{
    for (size_t i = 0; i < length; i++)
        octets[i] = (uint8_t)random_bits(random);
}

static void append_random(Random *random, GByteArray *out, size_t length)
{
    while (length-- > 0)
        write_u8(out, (uint8_t)random_bits(random));
}

static MarsAddressForm draw_form(Random *random)
{
    if (random_chance(random, 0.4))
        return (MarsAddressForm){ATM_ADDRESS_LENGTH, 0};

    const uint8_t number = (uint8_t)(MARS_TL_E164 + 1 + random_below(random, E164_MAX_DIGITS));

    return (MarsAddressForm){number, random_chance(random, 0.5) ? ATM_ADDRESS_LENGTH : 0};
}

static IpAddress draw_address(Random *random, uint8_t length)
{
    IpAddress address = {.length = length};

    draw_octets(random, address.octets, length);
    return address;
}

static void draw_list(Random *random, MarsMessage *message, uint8_t length, GByteArray *list)
{
    const MarsList kind = mars_list_kind(message->op);

    message->msn = (uint32_t)random_bits(random);
    message->count = (uint16_t)(random_below(random, 6) + (kind == MARS_LIST_TARGETS));
    if (kind == MARS_LIST_TARGETS)
        message->target_form = draw_form(random);
    else
        message->group_length = length;
    append_random(random, list, message->count * mars_item_length(message));
    if (kind == MARS_LIST_PAIRS) {
        message->flags = (uint16_t)random_bits(random);
        message->cmi = (uint16_t)random_bits(random);
        for (size_t i = 0; i < 2 * (size_t)message->count; i++)
            list->data[i * length] = (uint8_t)i;
    } else if (message->op != MARS_MIGRATE) {
        message->part = (uint16_t)(1 + random_below(random, MARS_MAX_PART));
        message->is_last = random_chance(random, 0.5);
    }
    message->list = octets_of(list);
}

/* TLVs of the kinds that are skipped. */
static Octets draw_tlvs(Random *random, GByteArray *tlvs)
{
    if (random_chance(random, 0.5))
        return (Octets){0};
    while (random_chance(random, 0.6)) {
        const uint16_t length = (uint16_t)random_below(random, 10);

        write_u16(tlvs, random_chance(random, 0.5) ? 0x3800 : 0xF801);
        write_u16(tlvs, length);
        append_random(random, tlvs, length);
        write_zeros(tlvs, (4U - length % 4U) % 4U);
    }
    write_u32(tlvs, 0);
    return octets_of(tlvs);
}

static MarsMessage draw_message(Random *random, GByteArray *list, GByteArray *tlvs)
{
    static const MarsProtocol protocols[] = {MARS_IPV4, MARS_IPV6,
                                             MARS_SHORT_FORM(0x80) | 0x080007809B};
    static const uint8_t lengths[] = {4, 16, 3};
    const uint64_t kind = random_below(random, 3);
    const MarsOp op = (MarsOp)(1 + random_below(random, MARS_MIGRATE));
    MarsMessage message = {.op = op, .protocol = protocols[kind]};

    message.checksummed = random_chance(random, 0.5);
    message.source.form = draw_form(random);
    draw_octets(random, message.source.octets, mars_form_length(message.source.form));
    if (op == MARS_REDIRECT_MAP)
        message.is_hard = random_chance(random, 0.5);
    else if (random_chance(random, 0.7))
        message.source_ip = draw_address(random, lengths[kind]);
    if (op == MARS_REQUEST || op == MARS_NAK || op == MARS_MULTI || op == MARS_MIGRATE)
        message.group = draw_address(random, lengths[kind]);
    if (mars_list_kind(op) != MARS_LIST_NONE)
        draw_list(random, &message, lengths[kind], list);
    message.tlvs = draw_tlvs(random, tlvs);
    return message;
}

static void assert_octets(Octets a, Octets b)
{
    g_assert_cmpuint(a.length, ==, b.length);
    g_assert_true(a.length == 0 || memcmp(a.data, b.data, a.length) == 0);
}

static void assert_same(const MarsMessage *a, const MarsMessage *b)
{
    g_assert_true(a->op == b->op && a->protocol == b->protocol && a->checksummed == b->checksummed);
    g_assert_true(mars_address_equal(&a->source, &b->source));
    g_assert_true(ip_address_equal(&a->source_ip, &b->source_ip));
    g_assert_true(ip_address_equal(&a->group, &b->group));
    g_assert_true(a->msn == b->msn && a->flags == b->flags && a->cmi == b->cmi);
    g_assert_true(a->part == b->part && a->is_last == b->is_last && a->is_hard == b->is_hard);
    g_assert_true(a->count == b->count && a->group_length == b->group_length);
    g_assert_true(memcmp(&a->target_form, &b->target_form, sizeof a->target_form) == 0);
    assert_octets(a->list, b->list);
    assert_octets(a->tlvs, b->tlvs);
}

/* On a copy of the exact size, so that a sanitizer sees a read past its end. */
static bool is_accepted(const Decoder *decoder, const uint8_t *octets, size_t length)
{
    g_autofree uint8_t *copy = g_memdup2(octets, length);
    g_autoptr(Value) fields = decoder->decode((Octets){copy, length});

    if (fields)
        g_assert_nonnull(decoder->classify((Octets){copy, length}));
    return fields != NULL;
}

static void assert_only_whole_is_accepted(const Decoder *decoder, GByteArray *frame)
{
    g_assert_true(is_accepted(decoder, frame->data, frame->len));
    for (size_t length = 0; length < frame->len; length++)
        g_assert_false(is_accepted(decoder, frame->data, length));
    write_zeros(frame, 4);
    g_assert_false(is_accepted(decoder, frame->data, frame->len));
    g_byte_array_set_size(frame, frame->len - 4);
}

/* The checksum catches one changed octet. Without one, whatever is accepted can be written back. */
static void check_damage(Random *random, GByteArray *frame, bool checksummed)
{
    const size_t place = random_below(random, frame->len);
    MarsMessage damaged, again;

    frame->data[place] ^= (uint8_t)(1 + random_below(random, 255));
    if (!is_accepted(&mars_decoder, frame->data, frame->len))
        return;
    mars_message_read(octets_of(frame), &damaged);
    g_assert_false(checksummed && damaged.checksummed);

    g_autoptr(GByteArray) rewritten = mars_message_write(&damaged);

    g_assert_cmpint(mars_message_read(octets_of(rewritten), &again), ==, MARS_VALID);
    assert_same(&damaged, &again);
}

static void test_messages_round_trip(void)
{
    Random random = random_stream(1, "test", "messages");

    for (int round = 0; round < ROUNDS; round++) {
        g_autoptr(GByteArray) list = g_byte_array_new();
        g_autoptr(GByteArray) tlvs = g_byte_array_new();
        const MarsMessage message = draw_message(&random, list, tlvs);
        g_autoptr(GByteArray) frame = mars_message_write(&message);
        MarsMessage read;

        g_assert_cmpint(mars_message_read(octets_of(frame), &read), ==, MARS_VALID);
        assert_same(&message, &read);
        assert_only_whole_is_accepted(&mars_decoder, frame);
        check_damage(&random, frame, message.checksummed);
    }
}

/* §5.2.1, field by field. */
static void test_join_octets(void)
{
    /* clang-format off */
    static const uint8_t expected[] = {
        0xAA, 0xAA, 0x03, 0x00, 0x00, 0x5E, 0x00, 0x03,
        0x00, 0x0F, 0x08, 0x00, 0, 0, 0, 0, 0, 0, 0, 0, /* afn, pro, hdrrsv */
        0, 0, 0, 0, 0x00, 0x04, 0x43, 0,                /* chksum, extoff, op, shtl, sstl */
        4, 4, 0, 1, 0xC0, 0x07, 0x01, 0x02, 1, 2, 3, 4, /* spln, tpln, pnum, flags, cmi, msn */
        '5', '5', '1', 10, 0, 0, 9, 224, 1, 1, 1, 224, 1, 1, 2,
    };
    /* clang-format on */
    MarsMessage join = {
        .op = MARS_JOIN,
        .protocol = MARS_IPV4,
        .source = mars_address_e164("551", NULL),
        .source_ip = {4, {10, 0, 0, 9}},
        .flags = MARS_FLAG_LAYER3GRP | MARS_FLAG_COPY | 7,
        .cmi = 0x0102,
        .msn = 0x01020304,
    };
    MarsPair pair;

    mars_set_pair(&join, &(GroupRange){{4, {224, 1, 1, 1}}, {4, {224, 1, 1, 2}}}, &pair);

    g_autoptr(GByteArray) frame = mars_message_write(&join);

    assert_octets(octets_of(frame), (Octets){expected, sizeof expected});
}

static void test_e164_parties(void)
{
    const AtmAddress nsap = atm_address_make(1, 2, 3);
    const AtmAddress embedded = {{0x45, 0x00, 0x00, 0x12, 0x01, 0x55, 0x50, 0x12, 0x3F}};
    const MarsAddress both = mars_address_e164("12015550123", &nsap);
    const MarsAddress bare = mars_address_e164("12015550123", NULL);
    const AtmAddress of_both = mars_address_party(&both), of_bare = mars_address_party(&bare);

    g_assert_true(atm_address_equal(&of_both, &nsap));
    g_assert_true(atm_address_equal(&of_bare, &embedded));
}

/* §5.5.1 and §5.5.2: each of the four layouts, with its own padding. */
static GByteArray *encapsulate(bool is_type_1, bool is_long, uint16_t cmi, uint16_t ethertype)
{
    GByteArray *frame = g_byte_array_new();

    llc_write(frame, OUI_IANA, is_type_1 ? 1 : 4);
    if (is_type_1)
        write_u16(frame, cmi);
    else
        write_u64(frame, UINT64_MAX);
    if (is_long) {
        write_u16(frame, 0x80);
        write_zeros(frame, 3);
    }
    write_u16(frame, ethertype);
    write_zeros(frame, is_long ? (is_type_1 ? 3 : 1) : (is_type_1 ? 0 : 2));
    return frame;
}

static void test_data_round_trips(void)
{
    Random random = random_stream(1, "test", "data");

    for (int round = 0; round < ROUNDS; round++) {
        const bool is_type_1 = round & 1, is_long = round & 2;
        const uint16_t cmi = (uint16_t)random_bits(&random);
        const uint16_t ethertype = round & 4 ? ETHERTYPE_IPV4 : ETHERTYPE_IPV6;
        g_autoptr(GByteArray) frame = encapsulate(is_type_1, is_long, cmi, ethertype);
        const guint header_length = frame->len;
        uint8_t header[MARS_TYPE_1_HEADER];
        MarsData data;

        mars_data_header(header, cmi, ethertype);
        if (is_type_1 && !is_long)
            assert_octets(octets_of(frame), (Octets){header, sizeof header});
        append_random(&random, frame, 1 + random_below(&random, 40));
        g_assert_cmpint(mars_data_read(octets_of(frame), &data), ==, MARS_VALID);
        g_assert_true(data.cmi == (is_type_1 ? cmi : 0));
        g_assert_true(data.protocol == MARS_SHORT_FORM(ethertype));
        g_assert_true(data.packet.data == frame->data + header_length);
        g_assert_cmpuint(data.packet.length, ==, frame->len - header_length);
        for (size_t length = 0; length <= header_length; length++)
            g_assert_cmpint(mars_data_read((Octets){frame->data, length}, &data), !=, MARS_VALID);
    }
}

static Hello draw_hello(Random *random)
{
    Hello hello = {.has_receiver = random_chance(random, 0.5)};

    hello.elected = !hello.has_receiver && random_chance(random, 0.5);
    hello.timers.interval = random_between(random, 1, UINT16_MAX);
    hello.timers.interval *= random_chance(random, 0.5) ? TIME_S : TIME_MS;
    hello.timers.dead_factor = (uint32_t)random_between(random, 1, 60);
    hello.group = (uint32_t)random_bits(random);
    draw_octets(random, hello.sender.octets, ATM_ADDRESS_LENGTH);
    draw_octets(random, hello.receiver.octets, hello.has_receiver ? ATM_ADDRESS_LENGTH : 0);
    return hello;
}

static void test_hellos_round_trip(void)
{
    Random random = random_stream(1, "test", "hello");

    for (int round = 0; round < ROUNDS; round++) {
        const Hello hello = draw_hello(&random);
        g_autoptr(GByteArray) frame = hello_write(&hello);
        Hello read;

        g_assert_true(hello_timers_check(&hello.timers, NULL));
        g_assert_cmpint(hello_read(octets_of(frame), &read), ==, MARS_VALID);
        g_assert_true(read.elected == hello.elected && read.has_receiver == hello.has_receiver);
        g_assert_cmpint(read.timers.interval, ==, hello.timers.interval);
        g_assert_cmpuint(read.timers.dead_factor, ==, hello.timers.dead_factor);
        g_assert_cmpuint(read.group, ==, hello.group);
        g_assert_true(atm_address_equal(&read.sender, &hello.sender));
        g_assert_true(atm_address_equal(&read.receiver, &hello.receiver));
        assert_only_whole_is_accepted(&mcs_decoder, frame);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/mars/wire/join-octets", test_join_octets);
    g_test_add_func("/mars/wire/messages-round-trip", test_messages_round_trip);
    g_test_add_func("/mars/wire/e164-parties", test_e164_parties);
    g_test_add_func("/mars/wire/data-round-trips", test_data_round_trips);
    g_test_add_func("/mcs/wire/hellos-round-trip", test_hellos_round_trip);
    return g_test_run();
}
