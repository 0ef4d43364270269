/* Calls and parties on a network that works: messages, times, races and limits. */
#include "sim/atm/cells.h"
#include "tests/unit/call_rig.h"

/* r is on s; a, b and c are on t. */
typedef struct {
    Rig *rig;
    Node *s, *t;
    User *r, *a, *b, *c;
} Line;

static void line_up(Line *line, gconstpointer options_of_t)
{
    Rig *rig = line->rig = rig_new();

    line->s = rig_switch(rig, "s", "");
    line->t = rig_switch(rig, "t", options_of_t);
    rig_link(line->s, line->t, "");
    line->r = rig_host(rig, "r", line->s, "");
    line->a = rig_host(rig, "a", line->t, "");
    line->b = rig_host(rig, "b", line->t, "");
    line->c = rig_host(rig, "c", line->t, "");
}

static void line_down(Line *line, gconstpointer unused G_GNUC_UNUSED)
{
    rig_free(line->rig);
}

#define LINE_TEST(name) static void name(Line *line, gconstpointer unused G_GNUC_UNUSED)

static User *nobody(Line *line)
{
    User *user = rig_user(line->rig, "x", line->a->host);

    uni_unregister_all(user->endpoint);
    return user;
}

static uint32_t count_in(const GString *text, const char *part)
{
    uint32_t count = 0;

    for (const char *at = text->str; (at = strstr(at, part)); at++)
        count++;
    return count;
}

/* Messages and times. */

static void test_point_to_point(void)
{
    g_autoptr(Rig) rig = rig_new();
    Node *s = rig_switch(rig, "s", "");
    User *a = rig_host(rig, "a", s, ""), *b = rig_host(rig, "b", s, "");

    a->call = uni_call(a->endpoint, &b->address, false, &(CallOptions){.tag = 77}, a);
    g_assert_false(user_send(a));
    g_assert_false(uni_add_party(a->call, &a->address));
    EXPECT_HEARD(rig, "a ack b; b incoming a; ");
    g_assert_cmpuint(uni_call_info(b->call)->tag, ==, 77);
    g_assert_true(user_send(a) && user_send(b));
    user_release(b);
    EXPECT_HEARD(rig, "a frame; a release 16; ");
    g_assert_cmpstr(rig->sent->str, ==,
                    "a>s SETUP; s>b SETUP; s>a CALL PROCEEDING; b>s CONNECT; s>b CONNECT ACK; "
                    "s>a CONNECT; a>s CONNECT ACK; b>s RELEASE; s>b RELEASE COMPLETE; s>a RELEASE; "
                    "a>s RELEASE COMPLETE; ");
    rig_expect_empty(rig);
}

/* At 42.4 Mb/s a cell takes 10 us. A SETUP fills three cells, and a CONNECT one. */
static void test_latency(void)
{
    g_autoptr(Rig) rig = rig_new();
    Node *s = rig_switch(rig, "s", "setup_time=10ms latency=0");
    Node *t = rig_switch(rig, "t", "setup_time=20ms latency=0");
    User *a = rig_host(rig, "a", s, "setup_time=1ms rate=42.4Mbps delay=0");
    User *b = rig_host(rig, "b", t, "setup_time=2ms rate=42.4Mbps delay=0");

    rig_link(s, t, "rate=42.4Mbps delay=7ms");
    user_call(a, b, BEST_EFFORT);
    rig_settle(rig);

    const SimTime there = (1 + 10 + 20 + 2) * TIME_MS, back = (20 + 10 + 1) * TIME_MS / 10;

    g_assert_cmpint(a->heard_at, ==, there + back + 7 * TIME_MS * 2 + 10 * TIME_US * 3 * (3 + 1));
}

/* The published figures: 21 to 27 ms through one switch, which handles about 100 calls a second. */
static void test_calibration(void)
{
    g_autoptr(Rig) rig = rig_new();
    Node *s = rig_switch(rig, "s", "");
    User *users[4];

    for (int i = 0; i < 4; i++)
        users[i] = rig_host(rig, (char[]){(char)('a' + i), 0}, s, "");
    user_call(users[0], users[1], BEST_EFFORT);
    rig_forget(rig);
    g_assert_cmpint(users[0]->heard_at, >, 21 * TIME_MS);
    g_assert_cmpint(users[0]->heard_at, <, 27 * TIME_MS);

    const SimTime start = clock_now(rig->clock);

    for (int i = 0; i < 200; i++)
        user_call(users[i % 2], users[2 + i % 2], BEST_EFFORT);
    rig_settle(rig);
    g_assert_cmpuint(count_in(rig->heard, " ack "), ==, 200);
    g_assert_cmpfloat_with_epsilon(200 / time_seconds(users[1]->heard_at - start), 100, 15);
}

static void answer_at_once(User *user)
{
    g_assert_true(user_send(user));
}

LINE_TEST(test_early_frames_wait)
{
    line->a->on_incoming = answer_at_once;
    user_call(line->r, line->a, BEST_EFFORT);
    EXPECT_HEARD(line->rig, "a incoming r; r ack a; r frame; ");

    User *slow = rig_host(line->rig, "slow", line->t, "setup_time=1s");

    user_multicast(line->r, slow, BEST_EFFORT);
    rig_run_for(line->rig, 1050 * TIME_MS);
    g_assert_true(user_send(line->r));
    EXPECT_HEARD(line->rig, "r ack slow; slow incoming r; slow frame; ");
}

/* Multipoint calls. */

LINE_TEST(test_leaves_share_the_tree)
{
    user_connect(line->r, line->a, line->b, line->c, NULL);
    g_assert_cmpint(line->rig->links_held, ==, 5);
    g_assert_cmpint(line->rig->hosts_open, ==, 4);
    g_assert_false(user_send(line->a));
    g_assert_false(uni_add_party(line->a->call, &line->r->address));

    const uint64_t hops = cells_count(line->rig->network).hops;

    user_send(line->r);
    EXPECT_HEARD(line->rig, "a frame; b frame; c frame; ");
    g_assert_cmpuint(cells_count(line->rig->network).hops - hops, ==, 15); /* 3 cells, 5 links */

    user_drop(line->r, line->a);
    EXPECT_HEARD(line->rig, "a release 16; ");
    g_assert_cmpstr(line->rig->sent->str, ==,
                    "r>s DROP PARTY; s>r DROP PARTY ACK; s>t DROP PARTY; t>s DROP PARTY ACK; "
                    "t>a RELEASE; a>t RELEASE COMPLETE; ");
    user_release(line->b);
    EXPECT_HEARD(line->rig, "r drop b 16; ");
    user_release(line->c);
    EXPECT_HEARD(line->rig, "r release 16; ");
    rig_expect_empty(line->rig);
}

LINE_TEST(test_endpoints_of_one_host)
{
    User *own = rig_user(line->rig, "own", line->r->host);
    User *twin = rig_user(line->rig, "twin", line->a->host);

    user_connect(line->r, own, line->a, twin, NULL);
    g_assert_cmpint(line->rig->links_held, ==, 4);
    user_send(line->r);
    EXPECT_HEARD(line->rig, "own frame; a frame; twin frame; ");
    user_release(line->a);
    EXPECT_HEARD(line->rig, "r drop a 16; ");
    user_send(line->r);
    EXPECT_HEARD(line->rig, "own frame; twin frame; ");

    twin->on_incoming = answer_at_once;
    user_call(line->a, twin, BEST_EFFORT);
    EXPECT_HEARD(line->rig, "twin incoming a; a ack twin; a frame; ");
}

/* Races. */

LINE_TEST(test_first_party_fails)
{
    user_multicast(line->r, nobody(line), BEST_EFFORT);
    user_add(line->r, line->a);
    user_add(line->r, line->b);
    user_add(line->r, line->c);
    EXPECT_HEARD(line->rig, "r fail x 1; r fail a 1; r fail b 1; r ended c 1; ");
    rig_expect_empty(line->rig);
}

/* `race` runs at each half millisecond of an exchange, which it must survive at any of them. */
static void sweep(void (*race)(Line *line, SimTime lead))
{
    for (SimTime lead = 0; lead < 60 * TIME_MS; lead += TIME_MS / 2) {
        Line line;

        line_up(&line, "");
        race(&line, lead);
        line_down(&line, NULL);
    }
}

static void expect_only_leaf(Line *line, const User *leaf)
{
    g_autofree char *expected = g_strdup_printf("%s frame; ", leaf->name);

    rig_settle(line->rig);
    g_assert_null(strstr(line->rig->heard->str, "r fail"));
    g_assert_null(strstr(line->rig->heard->str, "r release"));
    rig_forget(line->rig);
    g_assert_cmpint(line->rig->links_held, ==, 3);
    user_send(line->r);
    EXPECT_HEARD(line->rig, expected);
}

static void drop_first_party(Line *line, SimTime lead)
{
    user_multicast(line->r, line->a, BEST_EFFORT);
    user_add(line->r, line->b);
    rig_run_for(line->rig, lead);
    user_drop(line->r, line->a);
    expect_only_leaf(line, line->b);
}

static void last_leaf_leaves(Line *line, SimTime lead)
{
    user_connect(line->r, line->a, NULL);
    user_add(line->r, line->b);
    rig_run_for(line->rig, lead);
    user_release(line->a);
    expect_only_leaf(line, line->b);
}

static void add_again(Line *line, SimTime lead)
{
    user_connect(line->r, line->a, NULL);
    user_add(line->r, line->b);
    rig_run_for(line->rig, lead);
    user_drop(line->r, line->b);
    user_add(line->r, line->b);
    user_drop(line->r, line->a);
    expect_only_leaf(line, line->b);
}

static void release_from_both_ends(Line *line, SimTime lead)
{
    user_call(line->r, line->a, BEST_EFFORT);
    rig_run_for(line->rig, lead);
    user_release(line->r);
    if (line->a->call)
        user_release(line->a);
    rig_expect_empty(line->rig);
    g_assert_null(strstr(line->rig->heard->str, "r release"));
}

static void test_races(void)
{
    sweep(drop_first_party);
    sweep(last_leaf_leaves);
    sweep(add_again);
    sweep(release_from_both_ends);
}

/* Causes and limits. */

LINE_TEST(test_unreachable_addresses)
{
    User *far = rig_host(line->rig, "far", rig_switch(line->rig, "island", ""), "");

    user_connect(line->r, line->a, NULL);
    user_add(line->r, nobody(line));
    user_add(line->r, far);
    EXPECT_HEARD(line->rig, "r fail x 1; r fail far 3; ");

    user_call(line->b, line->c, BEST_EFFORT);
    rig_run_for(line->rig, 20 * TIME_MS);
    uni_unregister_all(line->c->endpoint);
    EXPECT_HEARD(line->rig, "b ended c 1; ");
}

LINE_TEST(test_uni_3_0)
{
    user_connect(line->r, line->a, line->b, NULL);
    user_release(line->a);
    EXPECT_HEARD(line->rig, "r drop a 31; ");
    user_release(line->r);
    EXPECT_HEARD(line->rig, "b release 31; ");
}

LINE_TEST(test_max_vcs)
{
    User *small = rig_host(line->rig, "small", line->s, "max_vcs=1");

    user_connect(line->r, line->a, line->b, NULL);
    user_connect(small, line->c, NULL);
    user_call(line->r, line->a, BEST_EFFORT);
    EXPECT_HEARD(line->rig, "r ended a 45; ");
    user_call(line->r, small, BEST_EFFORT);
    EXPECT_HEARD(line->rig, "r ended small 45; ");
    user_release(small);
    rig_forget(line->rig);
    user_call(line->r, line->a, BEST_EFFORT);
    EXPECT_HEARD(line->rig, "a incoming r; r ack a; ");
}

LINE_TEST(test_max_leaves)
{
    User *small = rig_host(line->rig, "small", line->s, "max_leaves=1");

    user_connect(line->r, line->a, line->b, NULL);
    user_add(line->r, line->c);
    EXPECT_HEARD(line->rig, "r fail c 47; ");
    user_connect(small, line->a, NULL);
    user_add(small, line->b);
    EXPECT_HEARD(line->rig, "small fail b 47; ");
}

/* RFC 2121 §2. All are endpoints of one host, so that every link uses all endpoint references. */
static void test_most_leaves(void)
{
    g_autoptr(Rig) rig = rig_new();
    Node *s = rig_switch(rig, "s", "");
    User *root = rig_host(rig, "r", s, ""), *leaf = rig_host(rig, "a", s, "");
    const AtmAddress first_added = atm_address_make(1, 1, 0);

    user_connect(root, leaf, NULL);
    for (uint32_t i = 1; i <= 1 << 15; i++) {
        const AtmAddress address = atm_address_make(1, i, 0);

        uni_register(leaf->endpoint, &address);
        uni_add_party(root->call, &address);
    }
    rig_settle(rig);
    g_assert_true(g_str_has_prefix(rig->heard->str, "r fail ? 47; "));
    g_assert_cmpint(rig->leaves_open, ==, 1 << 15);

    uni_drop_party(root->call, &first_added);
    rig_forget(rig);
    uni_add_party(root->call, &first_added);
    EXPECT_HEARD(rig, "a incoming r; r ack ?; ");
    user_send(root);
    rig_settle(rig);
    g_assert_cmpuint(leaf->frames, ==, 1 << 15);
}

/* Timers, against nodes that are too slow. */

static void expect_heard_after(const User *user, SimTime start, SimTime timer)
{
    g_assert_cmpint(user->heard_at - start, >=, timer);
    g_assert_cmpint(user->heard_at - start, <, timer + 30 * TIME_MS);
}

/* The caller gives up in silence, and so does not know the call that is answered at last. */
LINE_TEST(test_t303)
{
    user_call(line->a, line->b, BEST_EFFORT);
    EXPECT_HEARD(line->rig, "a ended b 18; ");
    expect_heard_after(line->a, 0, 8 * TIME_S);
    g_assert_true(g_str_has_prefix(line->rig->sent->str, "a>t SETUP; a>t SETUP; t>b SETUP; "));
    g_assert_null(strstr(line->rig->sent->str, "a>t RELEASE; "));
    g_assert_nonnull(strstr(line->rig->sent->str, "a>t RELEASE COMPLETE; "));
    rig_expect_empty(line->rig);
}

LINE_TEST(test_t310)
{
    user_call(line->r, rig_host(line->rig, "slow", line->t, "setup_time=7s"), BEST_EFFORT);
    rig_settle(line->rig);
    g_assert_true(g_str_has_prefix(line->rig->heard->str, "r ended slow 102; "));
    expect_heard_after(line->r, 0, 10 * TIME_S);
    rig_expect_empty(line->rig);
}

/* The switch is busy with two other SETUPs when the CONNECT comes. */
LINE_TEST(test_t313)
{
    user_call(line->a, line->b, BEST_EFFORT);
    rig_run_for(line->rig, TIME_S);
    user_call(line->c, nobody(line), BEST_EFFORT);
    user_call(line->r, line->c, BEST_EFFORT);
    rig_settle(line->rig);
    g_assert_nonnull(strstr(line->rig->sent->str, "b>t RELEASE; "));
    g_assert_null(strstr(line->rig->heard->str, "b incoming"));
}

LINE_TEST(test_t399_and_t398)
{
    User *busy = rig_host(line->rig, "busy", line->t, "setup_time=3s");
    User *twins[8];

    user_connect(line->r, busy, NULL);

    const SimTime start = clock_now(line->rig->clock);

    for (size_t i = 0; i < G_N_ELEMENTS(twins); i++) {
        twins[i] = rig_user(line->rig, "twin", busy->host);
        user_add(line->r, twins[i]);
    }
    rig_settle(line->rig);

    /* Four fit into 14 s, and the DROP PARTYs for the rest wait longer than 4 s behind them. */
    g_assert_cmpuint(count_in(line->rig->heard, "r ack twin"), ==, 4);
    g_assert_cmpuint(count_in(line->rig->heard, "r fail twin 102"), ==, 4);
    expect_heard_after(line->r, start + 8 * TIME_MS * 8, 14 * TIME_S);

    /* One at each T398, and one for each ADD PARTY ACK that comes after it, at 21 and 24 s. */
    g_assert_cmpuint(count_in(line->rig->sent, "t>busy DROP PARTY ACK"), ==, 4 + 2);
    g_assert_cmpint(line->rig->leaves_open, ==, 5);
}

static Cause refuse_b(void *context, const Node *from, const Node *to)
{
    const Line *line = context;

    g_assert_true(from == line->r->host);
    return to == line->b->host ? CAUSE_USER_BUSY : CAUSE_NONE;
}

LINE_TEST(test_screen)
{
    signalling_set_screen(line->rig->network, refuse_b, line);
    user_connect(line->r, line->a, NULL);
    user_add(line->r, line->b);
    EXPECT_HEARD(line->rig, "r fail b 17; ");
    user_call(line->r, line->b, BEST_EFFORT);
    EXPECT_HEARD(line->rig, "r ended b 17; ");
}

LINE_TEST(test_check_finds_wrong_entries)
{
    Port *in = host_link(line->r->host)->ports[0];
    Port *out = ((Link *)line->s->links->pdata[0])->ports[0];
    g_autoptr(GError) stray = NULL;
    g_autoptr(GError) missing = NULL;

    user_connect(line->r, line->a, NULL);
    cells_connect(in, 40, out, 40);
    g_assert_false(signalling_check(line->rig->network, &stray));
    g_assert_cmpstr(stray->message, ==, "switches have 3 entries for calls that need 2");
    cells_disconnect(in, 40, out, 40);

    cells_disconnect(in, 32, out, 32);
    g_assert_false(signalling_check(line->rig->network, &missing));
    g_assert_cmpstr(missing->message, ==,
                    "between s and t: VC 1 (VPI 0, VCI 32) is active but gets no cells");
    cells_connect(in, 32, out, 32);
}

static void add(const char *path, const char *options_of_t, void (*test)(Line *, gconstpointer))
{
    g_test_add(path, Line, options_of_t, line_up, test, line_down);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/calls/point-to-point", test_point_to_point);
    g_test_add_func("/calls/latency", test_latency);
    g_test_add_func("/calls/calibration", test_calibration);
    add("/calls/early-frames-wait", "", test_early_frames_wait);
    add("/calls/leaves-share-the-tree", "", test_leaves_share_the_tree);
    add("/calls/endpoints-of-one-host", "", test_endpoints_of_one_host);
    add("/calls/first-party-fails", "", test_first_party_fails);
    g_test_add_func("/calls/races", test_races);
    add("/calls/unreachable-addresses", "", test_unreachable_addresses);
    add("/calls/uni-3.0", "uni=3.0", test_uni_3_0);
    add("/calls/max-vcs", "max_vcs=2", test_max_vcs);
    add("/calls/max-leaves", "max_leaves=2", test_max_leaves);
    g_test_add_func("/calls/most-leaves", test_most_leaves);
    add("/calls/t303", "setup_time=100s", test_t303);
    add("/calls/t310", "setup_time=5s", test_t310);
    add("/calls/t313", "setup_time=3s", test_t313);
    add("/calls/t399-and-t398", "", test_t399_and_t398);
    add("/calls/screen", "", test_screen);
    add("/calls/check-finds-wrong-entries", "", test_check_finds_wrong_entries);
    return g_test_run();
}
