/* The octets of signalling messages, against UNI 3.1 §5.4 and RFC 1755 Appendix A. */
#include "sim/atm/signalling/wire.h"
#include "sim/core/random.h"

#define CALLED "47 01 02 03 04 05 06 07 08 09 0a 0b 0c 0d 0e 0f 10 11 12 13"
#define CALLING "39 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00"

static const AtmAddress called = {
    {0x47, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19}};
static const AtmAddress calling = {{0x39}};

static GByteArray *from_hex(const char *text)
{
    g_auto(GStrv) words = g_strsplit(text, " ", -1);
    GByteArray *octets = g_byte_array_new();

    for (char **word = words; *word; word++)
        write_u8(octets, (uint8_t)g_ascii_strtoull(*word, NULL, 16));
    return octets;
}

static GByteArray *encode(const Q2931Message *message, UniVersion version)
{
    GByteArray *octets = g_byte_array_new();

    q2931_encode(message, version, octets);
    return octets;
}

static void expect_equal(Octets octets, const GByteArray *expected)
{
    g_assert_cmpuint(octets.length, ==, expected->len);
    for (size_t i = 0; i < octets.length; i++)
        g_assert_cmphex(octets.data[i], ==, expected->data[i]);
}

static void expect_octets(const Q2931Message *message, const char *hex)
{
    g_autoptr(GByteArray) expected = from_hex(hex);
    g_autoptr(GByteArray) octets = encode(message, UNI_3_1);

    expect_equal(octets_of(octets), expected);
}

static void expect_element(const CallTerms *terms, UniVersion version, const char *hex)
{
    g_autoptr(GByteArray) element = from_hex(hex);
    g_autoptr(GByteArray) octets = encode(&(Q2931Message){Q2931_SETUP, .terms = *terms}, version);

    for (guint at = 9; at < octets->len; at += 4U + octets->data[at + 3]) {
        if (octets->data[at] == element->data[0]) {
            expect_equal((Octets){octets->data + at, 4U + octets->data[at + 3]}, element);
            return;
        }
    }
    g_assert_not_reached();
}

static void test_setup(void)
{
    expect_octets(&(Q2931Message){Q2931_SETUP, 0x010203, .called = called,
                                  .terms = {calling, .traffic.pcr = 353208}},
                  "09 03 01 02 03 05 80 00 5f "
                  "58 80 00 09 05 8c ff ff 81 ff ff 84 00 " /* AAL5, 65535 both ways, no SSCS */
                  "59 80 00 09 84 05 63 b8 85 05 63 b8 be " /* the link's rate, best effort */
                  "5e 80 00 03 10 80 80 "                   /* BCOB-X, point-to-point */
                  "5f 80 00 01 cc "                         /* LLC */
                  "70 80 00 15 82 " CALLED " 6c 80 00 16 02 81 " CALLING " "
                  "5c 80 00 02 00 00"); /* class 0 */
}

static void test_add_party(void)
{
    expect_octets(&(Q2931Message){Q2931_ADD_PARTY, 1, .has_endpoint_reference = true,
                                  .endpoint_reference = 0x7fff, .called = called,
                                  .terms = {calling, .tag = 0xe0010203}},
                  "09 03 00 00 01 80 80 00 55 58 80 00 09 05 8c ff ff 81 00 00 84 00 "
                  "5d 80 00 05 81 e0 01 02 03 5f 80 00 01 cc "
                  "70 80 00 15 82 " CALLED " 6c 80 00 16 02 81 " CALLING " 54 80 00 03 00 7f ff");
}

static void test_short_messages(void)
{
    expect_octets(&(Q2931Message){Q2931_CONNECT_ACK, .call_reference = 7},
                  "09 03 00 00 07 0f 80 00 00");
    expect_octets(&(Q2931Message){Q2931_CALL_PROCEEDING, 7, true, .label = 1 << 16 | 33},
                  "09 03 80 00 07 02 80 00 09 5a 80 00 05 88 00 01 00 21");
    expect_octets(&(Q2931Message){Q2931_RELEASE, 7, .cause = CAUSE_NORMAL_CLEARING},
                  "09 03 00 00 07 4d 80 00 06 08 80 00 02 80 90");
    expect_octets(&(Q2931Message){Q2931_ADD_PARTY_REJECT, 7, true, true, 5, .cause = CAUSE_NO_ROUTE,
                                  .from_network = true},
                  "09 03 80 00 07 82 80 00 0d 08 80 00 02 81 83 54 80 00 03 00 80 05");
}

/* RFC 1755 Appendix A: CONNECT has the AAL parameters. Appendix B: UNI 3.0 has no SDU size of 0. */
static void test_connect(void)
{
    const Q2931Message connect = {Q2931_CONNECT, 7, true, true, .endpoint_reference = 0};
    g_autoptr(GByteArray) old = encode(&connect, UNI_3_0);
    g_autoptr(GByteArray) expected =
        from_hex("09 03 80 00 07 07 80 00 19 58 80 00 09 05 8c ff ff 81 00 01 84 00 "
                 "5f 80 00 01 cc 54 80 00 03 00 00 00");

    expect_equal(octets_of(old), expected);
    expect_octets(&connect, "09 03 80 00 07 07 80 00 19 58 80 00 09 05 8c ff ff 81 00 00 84 00 "
                            "5f 80 00 01 cc 54 80 00 03 00 80 00");
}

static void test_traffic_elements(void)
{
    const CallTerms cbr = {.traffic = {SERVICE_CBR, .pcr = 0x1234}, .multipoint = true};
    const CallTerms vbr = {.traffic = {SERVICE_VBR, 3, 2, 1, .policing = POLICING_TAG}};

    expect_element(&cbr, UNI_3_1, "59 80 00 08 84 00 12 34 85 00 00 00");
    expect_element(&cbr, UNI_3_1, "5e 80 00 03 10 85 81");
    expect_element(&cbr, UNI_3_1, "5c e0 00 02 01 01");
    expect_element(&vbr, UNI_3_1,
                   "59 80 00 1a 84 00 00 03 85 00 00 03 88 00 00 02 89 00 00 02 "
                   "a0 00 00 01 a1 00 00 01 bf 03");
    expect_element(&vbr, UNI_3_1, "5e 80 00 02 83 80");

    /* RFC 1755 Appendix B: under UNI 3.0 even class 0 is the network's own. */
    expect_element(&(CallTerms){0}, UNI_3_0, "5c e0 00 02 00 00");
}

static uint32_t draw(Random *random, uint32_t bound)
{
    return (uint32_t)random_below(random, bound);
}

static Traffic random_traffic(Random *random)
{
    Traffic traffic = {draw(random, 3), .pcr = 1 + draw(random, 0xffffff)};

    if (traffic.service != SERVICE_UBR)
        traffic.policing = draw(random, 2);
    if (traffic.service == SERVICE_VBR) {
        traffic.scr = 1 + draw(random, traffic.pcr);
        traffic.mbs = 1 + draw(random, 0xffffff);
    }
    return traffic;
}

static Q2931Message random_message(Random *random)
{
    Q2931Message message = {
        .has_endpoint_reference = true,
        .called = called,
        .terms.calling = calling,
    };

    while (!q2931_type_name(message.type))
        message.type = draw(random, 256);
    message.call_reference = draw(random, Q2931_MAX_CALL_REFERENCE + 1);
    message.from_called_side = draw(random, 2);
    message.endpoint_reference = (uint16_t)draw(random, Q2931_ENDPOINT_REFERENCES);
    message.label = 1 + draw(random, 1 << 24);
    message.cause = 1 + draw(random, 127);
    message.from_network = draw(random, 2);
    message.terms.tag = draw(random, 3) << 30;
    message.terms.multipoint = draw(random, 2);
    message.terms.traffic = random_traffic(random);
    return message;
}

static void test_round_trips(void)
{
    Random random = random_stream(1, "test", "q2931");

    for (int i = 0; i < 1000; i++) {
        const Q2931Message message = random_message(&random);
        const UniVersion version = draw(&random, 2);
        g_autoptr(GByteArray) octets = encode(&message, version);
        Q2931Message decoded;

        g_assert_true(q2931_decode(octets_of(octets), &decoded));

        g_autoptr(GByteArray) again = encode(&decoded, version);

        expect_equal(octets_of(again), octets);
        g_assert_cmpint(decoded.cause, ==, message.cause);
        g_assert_cmpuint(decoded.endpoint_reference, ==, message.endpoint_reference);
        for (size_t length = 0; length < octets->len; length++) {
            const Cause flaw = q2931_read((Octets){octets->data, length}, &decoded);

            g_assert_cmpint(flaw == CAUSE_PROTOCOL_ERROR, ==, length < 9);
        }

        /* Whatever it makes of a wrong octet, it must read none that is not there. */
        g_autofree uint8_t *damaged = g_memdup2(octets->data, octets->len);

        damaged[draw(&random, octets->len)] = (uint8_t)draw(&random, 256);
        q2931_decode((Octets){damaged, octets->len}, &decoded);
    }
}

static bool decodes(const char *hex)
{
    g_autoptr(GByteArray) octets = from_hex(hex);
    Q2931Message message;

    return q2931_decode(octets_of(octets), &message);
}

static void test_malformed(void)
{
    g_assert_true(decodes("09 03 00 00 07 4d 80 00 06 08 80 00 02 80 90"));
    g_assert_true(decodes("09 03 00 00 07 07 80 00 05 7e 80 00 01 00"));  /* unknown element */
    g_assert_false(decodes("08 03 00 00 07 07 80 00 00"));                /* Q.931 */
    g_assert_false(decodes("09 03 00 00 07 7d 80 00 00"));                /* no call state */
    g_assert_true(decodes("09 03 00 00 07 07 80 00 00 00"));              /* §5.5.6.5: too long */
    g_assert_false(decodes("09 03 00 00 07 4d 80 00 00"));                /* no cause */
    g_assert_false(decodes("09 03 00 00 07 4d 80 00 05 08 80 00 01 80")); /* half a cause */
    g_assert_false(decodes("09 03 00 00 07 4d 80 00 06 08 80 00 03 80 90")); /* past the end */
}

static void test_sscop(void)
{
    g_autoptr(GByteArray) pdu = from_hex("01 02 03 04 05");
    g_autoptr(GByteArray) expected = from_hex("01 02 03 04 05 00 00 00 c8 00 01 02");

    sscop_append_trailer(pdu, 0x1000102);
    expect_equal(octets_of(pdu), expected);
    g_assert_cmpuint(sscop_payload(octets_of(pdu)).length, ==, 5);
    g_assert_cmpuint(sscop_payload((Octets){pdu->data, 3}).length, ==, 0);
    g_assert_cmpuint(sscop_payload((Octets){pdu->data, 8}).length, ==, 0);
    g_assert_cmpuint(sscop_payload((Octets){pdu->data + 8, 4}).length, ==, 0);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/q2931/setup", test_setup);
    g_test_add_func("/q2931/add-party", test_add_party);
    g_test_add_func("/q2931/short-messages", test_short_messages);
    g_test_add_func("/q2931/connect", test_connect);
    g_test_add_func("/q2931/traffic-elements", test_traffic_elements);
    g_test_add_func("/q2931/round-trips", test_round_trips);
    g_test_add_func("/q2931/malformed", test_malformed);
    g_test_add_func("/q2931/sscop", test_sscop);
    return g_test_run();
}
