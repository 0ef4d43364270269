/* Calls over SSCOP (Q.2110, with the timers of Q.2130), on links that lose chosen cells. */
#include "sim/atm/signalling/sscop_wire.h"
#include "sim/core/random.h"
#include "tests/unit/call_rig.h"

typedef struct {
    Impairment impairment;
    uint32_t spare, lose; /* so many cells, in that order */
    double rate;          /* after them */
    Random random;
} Loss;

/* a and b are on s. */
typedef struct {
    Rig *rig;
    User *a, *b;
    Loss from_a, to_a;
    uint32_t sent[SSCOP_ERAK + 1]; /* on a's link, by type */
} Star;

static void strike(Impairment *impairment, CellDamage *damage)
{
    Loss *loss = CONTAINER_OF(impairment, Loss, impairment);

    if (loss->spare > 0) {
        loss->spare--;
    } else if (loss->lose > 0) {
        loss->lose--;
        damage->lost = true;
    } else {
        damage->lost = random_unit(&loss->random) < loss->rate;
    }
}

static void count_pdu(void *context, const Node *node, const Frame *frame,
                      G_GNUC_UNUSED bool is_sent)
{
    Star *star = context;
    SscopPdu pdu;

    g_assert_true(sscop_decode(frame_sdu(frame), &pdu));
    star->sent[pdu.type] += node == star->a->host;
}

static void star_up(Star *star, G_GNUC_UNUSED gconstpointer unused)
{
    Rig *rig = star->rig = rig_new();
    Node *s = rig_switch(rig, "s", "saal=sscop");

    star->a = rig_host(rig, "a", s, "");
    star->b = rig_host(rig, "b", s, "");
    rig_run_for(rig, 5 * TIME_S);
    network_observe(rig->network, &(AtmObserver){star, .sscop_pdu = count_pdu});
}

static void star_down(Star *star, G_GNUC_UNUSED gconstpointer unused)
{
    rig_free(star->rig);
}

static void impair(Star *star)
{
    Link *link = host_link(star->a->host);
    Loss *const losses[] = {&star->from_a, &star->to_a};

    for (int side = 0; side < 2; side++) {
        losses[side]->impairment.strike = strike;
        losses[side]->random = random_stream((uint64_t)side, "test", "loss");
        cells_add_impairment(link->ports[side], &losses[side]->impairment);
    }
    signalling_link_impaired(link);
}

/* In whole milliseconds. On a clean link it is 3 × 8 + 2 × 0.8, and a little for the cells. */
static SimTime time_call(Star *star)
{
    const SimTime start = clock_now(star->rig->clock);

    user_call(star->a, star->b, BEST_EFFORT);
    rig_settle(star->rig);
    g_assert_true(uni_call_info(star->a->call)->is_up);
    return (star->a->heard_at - start) / TIME_MS;
}

#define STAR_TEST(name) static void name(Star *star, G_GNUC_UNUSED gconstpointer unused)

STAR_TEST(test_idle_is_free)
{
    g_assert_cmpint(time_call(star), ==, 25);
    rig_run_for(star->rig, 5 * TIME_S);

    const uint64_t events = clock_events(star->rig->clock);

    rig_run_for(star->rig, TIME_DAY);
    g_assert_cmpuint(clock_events(star->rig->clock), ==, events);
}

/* Each end polls every 15 s. */
STAR_TEST(test_keep_alive)
{
    impair(star);
    rig_run_for(star->rig, 150 * TIME_S);
    g_assert_cmpuint(star->sent[SSCOP_POLL], ==, 20);
    g_assert_cmpuint(star->sent[SSCOP_STAT], ==, 20);
}

STAR_TEST(test_poll_finds_loss)
{
    star->from_a.lose = 1;
    impair(star);
    g_assert_cmpint(time_call(star), ==, 25 + 750);
    g_assert_cmpuint(star->sent[SSCOP_USTAT], ==, 0);
}

/* CALL PROCEEDING is lost. CONNECT shows the gap, and is not sent again itself. */
STAR_TEST(test_gap_is_reported)
{
    star->to_a.lose = 1;
    impair(star);
    g_assert_cmpint(time_call(star), ==, 26);
    g_assert_cmpuint(star->sent[SSCOP_USTAT], ==, 1);
    g_assert_cmpuint(star->sent[SSCOP_SD], ==, 4);
}

/* More messages than the credit allows at once, and each must arrive once and in order. */
STAR_TEST(test_heavy_loss)
{
    star->from_a.rate = star->to_a.rate = 0.05;
    impair(star);
    for (int i = 0; i < 200; i++)
        user_call(star->a, star->b, BEST_EFFORT);
    rig_settle(star->rig);
    g_assert_cmpint(star->rig->hosts_open, ==, 400);
    g_assert_null(strstr(star->rig->sent->str, "STATUS"));
}

/* §5.5.6.10: SSCOP gives up 7 s after its POLL, and is back before T309 has run. */
STAR_TEST(test_call_outlives_sscop)
{
    time_call(star);
    rig_forget(star->rig);
    link_cut_silently(host_link(star->a->host));
    rig_run_for(star->rig, 10 * TIME_S);
    g_assert_cmpuint(star->sent[SSCOP_END], ==, 1);
    link_mend_silently(host_link(star->a->host));
    EXPECT_HEARD(star->rig, "");
    g_assert_nonnull(strstr(star->rig->sent->str, "a>s STATUS ENQUIRY"));
    g_assert_nonnull(strstr(star->rig->sent->str, "s>a STATUS ENQUIRY"));
    g_assert_true(user_send(star->a));
    EXPECT_HEARD(star->rig, "b frame; ");
}

/* The RELEASE goes with the connection, and the switch's enquiry finds the call gone. */
STAR_TEST(test_enquiry_finds_lost_release)
{
    time_call(star);
    rig_forget(star->rig);
    link_cut_silently(host_link(star->a->host));
    user_release(star->a);
    rig_run_for(star->rig, 10 * TIME_S);
    link_mend_silently(host_link(star->a->host));
    EXPECT_HEARD(star->rig, "b release 41; ");
    rig_expect_empty(star->rig);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
#define ADD(path, test) g_test_add("/sscop/" path, Star, NULL, star_up, test, star_down)
    ADD("idle-is-free", test_idle_is_free);
    ADD("keep-alive", test_keep_alive);
    ADD("poll-finds-loss", test_poll_finds_loss);
    ADD("gap-is-reported", test_gap_is_reported);
    ADD("heavy-loss", test_heavy_loss);
    ADD("call-outlives-sscop", test_call_outlives_sscop);
    ADD("enquiry-finds-lost-release", test_enquiry_finds_lost_release);
    return g_test_run();
}
