/* What one end of SSCOP answers to PDUs that no simulated peer would send (ITU-T Q.2110). */
#include "sim/atm/signalling/sscop.h"
#include "sim/atm/signalling/sscop_wire.h"

typedef struct {
    Clock *clock;
    Sscop *sscop;
    GString *log; /* "END BGN released " */
} End;

static void on_transmit(void *context, Frame *frame)
{
    static const char *const names[] = {"?",  "BGN", "BGAK", "END",  "ENDAK", "RS", "RSAK", "BGREJ",
                                        "SD", "ER",  "POLL", "STAT", "USTAT", "?",  "?",    "ERAK"};
    SscopPdu pdu;

    g_assert_true(sscop_decode(frame_sdu(frame), &pdu));
    g_string_append_printf(((End *)context)->log, "%s ", names[pdu.type]);
}

static void on_deliver(void *context, G_GNUC_UNUSED Frame *sd)
{
    g_string_append(((End *)context)->log, "delivered ");
}

static void on_established(void *context)
{
    g_string_append(((End *)context)->log, "established ");
}

static void on_released(void *context)
{
    g_string_append(((End *)context)->log, "released ");
}

static void on_discarded(G_GNUC_UNUSED void *context)
{
}

static bool is_flawless(G_GNUC_UNUSED void *context)
{
    return false;
}

static const char *answer_to(End *end, SscopPdu pdu)
{
    g_autoptr(GByteArray) octets = g_byte_array_new();

    if (pdu.type == SSCOP_SD)
        sscop_append_trailer(octets, pdu.sequence);
    else
        sscop_encode(&pdu, octets);

    g_autoptr(Frame) frame = frame_new(octets_of(octets), (Octets){0});

    g_string_truncate(end->log, 0);
    sscop_receive(end->sscop, frame);
    return end->log->str;
}

#define EXPECT_ANSWER(expected, ...) \
    g_assert_cmpstr(answer_to(end, (SscopPdu){__VA_ARGS__}), ==, expected)

static void send_sd(End *end)
{
    g_autoptr(GByteArray) octets = g_byte_array_new();

    sscop_append_trailer(octets, sscop_next_sequence(end->sscop));

    g_autoptr(Frame) frame = frame_new(octets_of(octets), (Octets){0});

    sscop_send(end->sscop, frame);
}

static void end_up(End *end, G_GNUC_UNUSED gconstpointer unused)
{
    static const SscopUser user = {on_transmit,    on_deliver,  on_discarded,
                                   on_established, on_released, is_flawless};

    *end = (End){.clock = clock_new(), .log = g_string_new(NULL)};
    end->sscop = sscop_new(end->clock, &user, end);
    EXPECT_ANSWER("", .type = SSCOP_BGN, .credit = 9); /* it has no signal yet */
    sscop_start(end->sscop);
}

static void end_down(End *end, G_GNUC_UNUSED gconstpointer unused)
{
    sscop_free(end->sscop);
    clock_free(end->clock);
    g_string_free(end->log, TRUE);
}

#define END_TEST(name) static void name(End *end, G_GNUC_UNUSED gconstpointer unused)

END_TEST(test_before_beginning)
{
    EXPECT_ANSWER("", .type = SSCOP_RS);
    EXPECT_ANSWER("", .type = SSCOP_END);
    EXPECT_ANSWER("", .type = SSCOP_SD);
    EXPECT_ANSWER("", .type = SSCOP_POLL);
}

/* Resynchronisation and error recovery each number the SDs from 0 again. */
END_TEST(test_peer_starts_afresh)
{
    EXPECT_ANSWER("established ", .type = SSCOP_BGAK, .credit = 9);
    EXPECT_ANSWER("delivered ", .type = SSCOP_SD);
    EXPECT_ANSWER("RSAK established ", .type = SSCOP_RS, .connection = 1, .credit = 9);
    EXPECT_ANSWER("RSAK ", .type = SSCOP_RS, .connection = 1, .credit = 9);
    EXPECT_ANSWER("delivered ", .type = SSCOP_SD);
    EXPECT_ANSWER("USTAT ", .type = SSCOP_SD, .sequence = 2);
    EXPECT_ANSWER("ERAK established ", .type = SSCOP_ER, .connection = 2, .credit = 9);
    EXPECT_ANSWER("delivered ", .type = SSCOP_SD);
    EXPECT_ANSWER("BGAK established ", .type = SSCOP_BGN, .connection = 2, .credit = 9);
    EXPECT_ANSWER("ENDAK BGN released ", .type = SSCOP_END);
}

END_TEST(test_credit)
{
    EXPECT_ANSWER("established ", .type = SSCOP_BGAK, .credit = 1);
    for (int i = 0; i < 4; i++)
        send_sd(end);
    g_assert_cmpstr(end->log->str, ==, "established SD ");
    EXPECT_ANSWER("SD SD ", .type = SSCOP_STAT, .sequence = 1, .credit = 3);
}

/* With two SDs sent and one received, none of these can come from a peer that is in step. */
END_TEST(test_out_of_step)
{
    static const SscopPdu wrong[] = {
        {SSCOP_POLL, .sequence = 0},
        {SSCOP_STAT, .sequence = 3},
        {SSCOP_STAT, .poll = 1},
        {SSCOP_USTAT, .count = 2, .list = {1, 0}},
        {SSCOP_USTAT, .count = 2, .list = {0, 3}},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(wrong); i++) {
        EXPECT_ANSWER("established ", .type = SSCOP_BGAK, .credit = 9);
        EXPECT_ANSWER("delivered ", .type = SSCOP_SD);
        send_sd(end);
        send_sd(end);
        g_assert_cmpstr(answer_to(end, wrong[i]), ==, "END BGN released ");
    }
}

static bool is_readable(uint8_t type, size_t length)
{
    uint8_t octets[4 * (4 + SSCOP_MAX_STAT)] = {0};
    SscopPdu pdu;

    octets[MAX(length, 4) - 4] = type;
    return sscop_decode((Octets){octets, length}, &pdu);
}

/* §7: a POLL has two words, a USTAT four, and a STAT three and its list. */
static void test_lengths(void)
{
    for (size_t length = 0; length <= 4 * (size_t)(4 + SSCOP_MAX_STAT); length++) {
        const size_t words = length % 4 == 0 ? length / 4 : 0;

        g_assert_cmpint(is_readable(SSCOP_SD, length), ==, words > 0);
        g_assert_cmpint(is_readable(SSCOP_POLL, length), ==, words == 2);
        g_assert_cmpint(is_readable(SSCOP_USTAT, length), ==, words == 4);
        g_assert_cmpint(is_readable(SSCOP_STAT, length), ==,
                        words >= 3 && words <= 3 + SSCOP_MAX_STAT);
    }
    g_assert_false(is_readable(0, 8) || is_readable(13, 8) || is_readable(14, 8));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
#define ADD(path, test) g_test_add("/sscop-peer/" path, End, NULL, end_up, test, end_down)
    ADD("before-beginning", test_before_beginning);
    ADD("starts-afresh", test_peer_starts_afresh);
    ADD("credit", test_credit);
    ADD("out-of-step", test_out_of_step);
    g_test_add_func("/sscop-peer/lengths", test_lengths);
    return g_test_run();
}
