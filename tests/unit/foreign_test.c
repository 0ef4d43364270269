/* What a switch answers to messages that no simulated host would send (UNI 3.1 §5.5.5, §5.5.6). */
#include "sim/atm/signalling/wire.h"
#include "sim/core/random.h"
#include "tests/unit/call_rig.h"

/* The foreign host x has a call from a, with the reference 1 and the VCI 32. */
typedef struct {
    Rig *rig;
    User *a, *x;
    uint32_t sent, received, polls;
    GString *answers; /* "STATUS 101 state 10; " */
} Peer;

static void note_answer(void *context, Frame *pdu)
{
    Peer *peer = context;
    Q2931Message message;
    SscopPdu fields;

    g_assert_true(sscop_decode(frame_sdu(pdu), &fields));
    peer->polls += fields.type == SSCOP_POLL;
    if (sscop_payload(frame_sdu(pdu)).length == 0)
        return;
    peer->received++;
    g_assert_true(q2931_decode(sscop_payload(frame_sdu(pdu)), &message));
    g_string_append(peer->answers, q2931_type_name(message.type));
    if (message.cause != CAUSE_NONE)
        g_string_append_printf(peer->answers, " %d", message.cause);
    if (message.type == Q2931_STATUS)
        g_string_append_printf(peer->answers, " state %d", message.call_state);
    g_string_append(peer->answers, "; ");
}

static void send_pdu(const Peer *peer, const SscopPdu *pdu)
{
    g_autoptr(GByteArray) octets = g_byte_array_new();

    sscop_encode(pdu, octets);
    signalling_from_foreign(peer->x->host, octets_of(octets));
}

static const char *send_octets(Peer *peer, GByteArray *message)
{
    g_string_truncate(peer->answers, 0);
    sscop_append_trailer(message, peer->sent++);
    signalling_from_foreign(peer->x->host, octets_of(message));
    rig_run_for(peer->rig, 40 * TIME_MS);
    return peer->answers->str;
}

static const char *say(Peer *peer, const char *hex)
{
    g_autoptr(GByteArray) message = g_byte_array_new();

    for (char *rest = (char *)hex; *rest;)
        write_u8(message, (uint8_t)g_ascii_strtoull(rest, &rest, 16));
    return send_octets(peer, message);
}

#define EXPECT_ANSWER(hex, expected) g_assert_cmpstr(say(peer, hex), ==, expected)
#define EXPECT_AT_A(expected) g_assert_cmpstr(peer->rig->heard->str, ==, expected)

static void peer_up(Peer *peer, G_GNUC_UNUSED gconstpointer unused)
{
    Rig *rig = peer->rig = rig_new();
    Node *s = rig_switch(rig, "s", "saal=sscop");

    peer->answers = g_string_new(NULL);
    peer->a = rig_host(rig, "a", s, "");
    peer->x = rig_host(rig, "x", s, "");
    signalling_make_foreign(peer->x->host, note_answer, peer);
    send_pdu(peer, &(SscopPdu){SSCOP_BGAK, .credit = 100000});
    user_multicast(peer->a, peer->x, BEST_EFFORT);
    rig_run_for(rig, 40 * TIME_MS);
    EXPECT_ANSWER("09 03 80 00 01 07 80 00 00", "CONNECT ACK; ");
    rig_forget(rig);
}

static void peer_down(Peer *peer, G_GNUC_UNUSED gconstpointer unused)
{
    rig_free(peer->rig);
    g_string_free(peer->answers, TRUE);
}

#define PEER_TEST(name) static void name(Peer *peer, G_GNUC_UNUSED gconstpointer unused)

PEER_TEST(test_unreadable)
{
    EXPECT_ANSWER("08 03 80 00 01 4d 80 00 00", ""); /* §5.5.6.1: not Q.2931 */
    EXPECT_ANSWER("09 03 80 00 01 4d", "");          /* §5.5.6.2: too short */
    EXPECT_ANSWER("09 03 80 00 01 33 80 00 00", "STATUS 97 state 10; ");
    EXPECT_ANSWER("09 03 80 00 01 07 80 00 00", "STATUS 101 state 10; ");
    EXPECT_ANSWER("09 03 80 00 01 83 80 00 00", "STATUS 96 state 10; ");
    EXPECT_ANSWER("09 03 00 00 09 05 80 00 00", "RELEASE COMPLETE 96; ");
    EXPECT_ANSWER("09 03 00 00 09 05 80 00 05 59 80 00 01 84", "RELEASE COMPLETE 100; ");
    EXPECT_AT_A("");

    /* §5.5.6.7.1: a RELEASE without a cause has the cause 31. */
    EXPECT_ANSWER("09 03 80 00 01 4d 80 00 00", "RELEASE COMPLETE 96; ");
    EXPECT_AT_A("a release 31; ");
}

PEER_TEST(test_references)
{
    EXPECT_ANSWER("09 03 80 00 02 07 80 00 00", "RELEASE COMPLETE 81; ");
    EXPECT_ANSWER("09 03 00 00 01 07 80 00 00", "RELEASE COMPLETE 81; "); /* x made no call 1 */
    EXPECT_ANSWER("09 03 80 00 02 5a 80 00 00", "");
    EXPECT_ANSWER("09 03 00 00 00 07 80 00 00", "STATUS 81 state 0; ");
    EXPECT_ANSWER("09 03 80 00 01 81 80 00 07 54 80 00 03 00 80 09", "DROP PARTY ACK 89; ");
    EXPECT_AT_A("");
}

PEER_TEST(test_status)
{
    EXPECT_ANSWER("09 03 80 00 01 75 80 00 00", "STATUS 30 state 10; ");
    EXPECT_ANSWER("09 03 80 00 02 75 80 00 00", "STATUS 30 state 0; ");
    EXPECT_ANSWER("09 03 80 00 02 7d 80 00 0b 14 80 00 01 0a 08 80 00 02 80 9e",
                  "RELEASE COMPLETE 101; ");
    EXPECT_ANSWER("09 03 80 00 01 7d 80 00 0b 14 80 00 01 0a 08 80 00 02 80 9e", "");
    EXPECT_AT_A("");
    EXPECT_ANSWER("09 03 80 00 01 7d 80 00 0b 14 80 00 01 00 08 80 00 02 80 9e", "");
    EXPECT_AT_A("a release 41; ");
}

PEER_TEST(test_restart_one)
{
    EXPECT_ANSWER("09 03 00 00 00 46 80 00 05 79 80 00 01 80", "STATUS 96 state 0; ");
    EXPECT_ANSWER("09 03 00 00 00 46 80 00 0e 5a 80 00 05 88 00 00 00 21 79 80 00 01 80",
                  "RESTART ACK; ");
    EXPECT_AT_A("");
    EXPECT_ANSWER("09 03 00 00 00 46 80 00 0e 5a 80 00 05 88 00 00 00 20 79 80 00 01 80",
                  "RESTART ACK; ");
    EXPECT_AT_A("a release 41; ");
    rig_expect_empty(peer->rig);
}

PEER_TEST(test_restart_all)
{
    EXPECT_ANSWER("09 03 00 00 00 46 80 00 05 79 80 00 01 82", "RESTART ACK; ");
    EXPECT_AT_A("a release 41; ");
    rig_expect_empty(peer->rig);
}

/* §5.6.3.3: one RELEASE, with the cause that came. */
PEER_TEST(test_last_party)
{
    EXPECT_ANSWER("09 03 80 00 01 83 80 00 0d 08 80 00 02 80 90 54 80 00 03 00 80 00",
                  "RELEASE 16; ");
    EXPECT_AT_A("a release 16; ");
}

static void run_acknowledging(Peer *peer, SimTime duration)
{
    for (SimTime time = 0; time < duration; time += TIME_S) {
        rig_run_for(peer->rig, TIME_S);
        send_pdu(peer, &(SscopPdu){SSCOP_STAT, .sequence = peer->received, .poll = peer->polls,
                                   .credit = 100000});
    }
}

/* §5.5.4.4: the label of a call whose two RELEASEs go unanswered is restarted. */
PEER_TEST(test_t308)
{
    g_string_truncate(peer->answers, 0);
    user_release(peer->a);
    run_acknowledging(peer, 59 * TIME_S);
    g_assert_cmpstr(peer->answers->str, ==, "RELEASE 16; RELEASE 16; ");
    run_acknowledging(peer, 2 * TIME_S);
    g_assert_cmpstr(peer->answers->str, ==, "RELEASE 16; RELEASE 16; RESTART; ");
    g_assert_cmpint(peer->rig->links_held, ==, 1);
    EXPECT_ANSWER("09 03 80 00 00 4e 80 00 0e 5a 80 00 05 88 00 00 00 20 79 80 00 01 80", "");
    g_assert_cmpint(peer->rig->links_held, ==, 0);
}

static uint32_t draw(Random *random, uint32_t bound)
{
    return (uint32_t)random_below(random, bound);
}

/* Whatever comes, the switch's tables stay consistent, and RESTART leaves nothing behind. */
PEER_TEST(test_any_message)
{
    Random random = random_stream(1, "test", "foreign");

    for (int i = 0; i < 5000; i++) {
        g_autoptr(GByteArray) octets = g_byte_array_new();
        Q2931Message message = {.called = peer->a->address, .label = 32, .terms.traffic.pcr = 1};

        while (!q2931_type_name(message.type))
            message.type = draw(&random, 256);
        message.call_reference = draw(&random, 3);
        message.from_called_side = draw(&random, 4) == 0;
        message.has_endpoint_reference = draw(&random, 4) > 0;
        message.terms.multipoint = draw(&random, 4) > 0;
        message.endpoint_reference = (uint16_t)draw(&random, 3);
        message.cause = draw(&random, 32);
        message.call_state = draw(&random, 13);
        q2931_encode(&message, UNI_3_1, octets);
        if (draw(&random, 4) == 0)
            octets->data[draw(&random, octets->len)] = (uint8_t)draw(&random, 256);
        send_octets(peer, octets);
        send_pdu(peer, &(SscopPdu){SSCOP_STAT, .sequence = peer->received, .credit = 100000});
    }
    EXPECT_ANSWER("09 03 00 00 00 46 80 00 05 79 80 00 01 82", "RESTART ACK; ");
    rig_expect_empty(peer->rig);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
#define ADD(path, test) g_test_add("/foreign/" path, Peer, NULL, peer_up, test, peer_down)
    ADD("unreadable", test_unreadable);
    ADD("references", test_references);
    ADD("status", test_status);
    ADD("restart-one", test_restart_one);
    ADD("restart-all", test_restart_all);
    ADD("last-party", test_last_party);
    ADD("t308", test_t308);
    ADD("any-message", test_any_message);
    return g_test_run();
}
