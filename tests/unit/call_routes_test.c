/* Calls when links fail or lack bandwidth: clearing, other routes, admission and crankback. */
#include "tests/unit/call_rig.h"

/* r is on s, m on t, and a and b are on u. The way from s to u is through t, or longer and direct.
 */
typedef struct {
    Rig *rig;
    Node *s, *t, *u;
    Link *st, *tu, *su;
    User *r, *m, *a, *b;
    GString *tree; /* the trunks that VCs have taken */
} Triangle;

static void on_link(void *tree, const Circuit *circuit G_GNUC_UNUSED, const Link *link, int change)
{
    if (change > 0 && link->ends[0]->kind == NODE_SWITCH)
        g_string_append_printf(tree, "%s%s ", link->ends[0]->name, link->ends[1]->name);
}

static void set_up(Triangle *net, gconstpointer options_of_tu)
{
    Rig *rig = net->rig = rig_new();

    net->tree = g_string_new(NULL);
    network_observe(rig->network, &(AtmObserver){net->tree, .circuit_on_link = on_link});
    net->s = rig_switch(rig, "s", "");
    net->t = rig_switch(rig, "t", "");
    net->u = rig_switch(rig, "u", "");
    net->st = rig_link(net->s, net->t, "");
    net->tu = rig_link(net->t, net->u, options_of_tu);
    net->su = rig_link(net->s, net->u, "delay=5ms");
    net->r = rig_host(rig, "r", net->s, "");
    net->m = rig_host(rig, "m", net->t, "");
    net->a = rig_host(rig, "a", net->u, "");
    net->b = rig_host(rig, "b", net->u, "");
}

static void tear_down(Triangle *net, gconstpointer unused G_GNUC_UNUSED)
{
    rig_free(net->rig);
    g_string_free(net->tree, TRUE);
}

#define TRIANGLE_TEST(name) static void name(Triangle *net, gconstpointer unused G_GNUC_UNUSED)

/* Failures. */

TRIANGLE_TEST(test_long_cut)
{
    user_connect(net->r, net->m, net->a, net->b, NULL);

    const SimTime start = clock_now(net->rig->clock);

    link_cut(net->tu);
    rig_run_for(net->rig, 10 * TIME_S - 1);
    g_assert_cmpstr(net->rig->heard->str, ==, "");
    EXPECT_HEARD(net->rig, "a release 27; b release 27; r drop a 27; r drop b 27; ");
    g_assert_cmpint(net->r->heard_at - start, <, 10010 * TIME_MS);

    user_add(net->r, net->a);
    EXPECT_HEARD(net->rig, "a incoming r; r ack a; ");
    g_assert_cmpstr(net->tree->str, ==, "st tu su ");
}

TRIANGLE_TEST(test_whole_tree_lost)
{
    user_connect(net->r, net->m, net->a, net->b, NULL);
    link_cut(net->st);
    EXPECT_HEARD(net->rig, "r release 27; m release 27; a release 27; b release 27; ");
    g_assert_null(strstr(net->rig->sent->str, "DROP PARTY"));
    rig_expect_empty(net->rig);
}

TRIANGLE_TEST(test_short_cut)
{
    user_connect(net->r, net->m, net->a, net->b, NULL);
    link_cut(net->tu);
    user_send(net->r);
    user_release(net->a);
    rig_run_for(net->rig, 3 * TIME_S);
    link_mend(net->tu);
    EXPECT_HEARD(net->rig, "m frame; r drop a 16; ");
    rig_run_for(net->rig, TIME_MIN);
    user_send(net->r);
    EXPECT_HEARD(net->rig, "m frame; b frame; ");
}

TRIANGLE_TEST(test_cut_that_has_yet_to_clear)
{
    user_connect(net->r, net->a, NULL);
    link_cut(net->tu);
    user_add(net->r, net->b);
    user_call(net->m, net->b, BEST_EFFORT);
    rig_run_for(net->rig, TIME_S);
    g_assert_cmpstr(net->rig->heard->str, ==, "r fail b 41; b incoming m; m ack b; ");
}

/* The SETUP is on the link when it fails, and the source tries the other way. */
TRIANGLE_TEST(test_cut_under_a_setup)
{
    user_call(net->r, net->a, BEST_EFFORT);
    rig_run_for(net->rig, 24120 * TIME_US); /* three processors, two links and half of the next */
    link_cut(net->tu);
    EXPECT_HEARD(net->rig, "a incoming r; r ack a; ");
    g_assert_cmpstr(net->tree->str, ==, "st tu su ");
}

/* Least delay now leads to u through t, but u is in the tree already. */
TRIANGLE_TEST(test_tree_outlives_its_routes)
{
    link_cut(net->tu);
    user_connect(net->r, net->a, net->m, NULL);
    link_mend(net->tu);
    user_add(net->r, net->b);
    rig_forget(net->rig);
    g_assert_cmpstr(net->tree->str, ==, "su st ");
    user_send(net->r);
    EXPECT_HEARD(net->rig, "m frame; a frame; b frame; ");
}

TRIANGLE_TEST(test_crashed_switch)
{
    user_connect(net->r, net->a, NULL);
    user_connect(net->m, net->b, NULL);
    node_crash(net->t);
    EXPECT_HEARD(net->rig, "m release 27; r release 27; a release 27; b release 27; ");
    rig_expect_empty(net->rig);

    user_call(net->m, net->r, BEST_EFFORT);
    user_call(net->r, net->m, BEST_EFFORT);
    EXPECT_HEARD(net->rig, "m ended r 41; r ended m 3; ");
    node_restart(net->t);
    user_call(net->r, net->m, BEST_EFFORT);
    EXPECT_HEARD(net->rig, "m incoming r; r ack m; ");
}

TRIANGLE_TEST(test_crashed_and_cut_off_hosts)
{
    user_connect(net->r, net->m, net->a, NULL);
    node_crash(net->a->host);
    uni_unregister_all(net->a->endpoint);
    EXPECT_HEARD(net->rig, "r drop a 27; ");
    link_cut(host_link(net->b->host));
    user_add(net->r, net->a);
    user_add(net->r, net->b);
    EXPECT_HEARD(net->rig, "r fail a 27; r fail b 27; ");
    node_crash(net->r->host);
    EXPECT_HEARD(net->rig, "m release 27; ");
    rig_expect_empty(net->rig);
}

TRIANGLE_TEST(test_moved_root)
{
    Link *old = host_link(net->r->host);

    user_connect(net->r, net->m, net->a, NULL);
    user_add(net->r, net->b);
    rig_link(net->r->host, net->u, "");
    link_remove(old);
    g_assert_cmpstr(net->rig->heard->str, ==, "");
    EXPECT_HEARD(net->rig, "r fail b 41; r release 27; m release 27; a release 27; ");
    user_call(net->b, net->r, BEST_EFFORT);
    rig_settle(net->rig);
    g_assert_cmpint(net->rig->links_held, ==, 2);
}

/* Admission. At 4.24 Mb/s a link has 10,000 cells a second. */

static Traffic cbr(uint32_t pcr)
{
    return (Traffic){SERVICE_CBR, .pcr = pcr};
}

TRIANGLE_TEST(test_admission)
{
    const Traffic vbr = {SERVICE_VBR, .pcr = 10000, .scr = 2000, .mbs = 32};

    link_cut(net->su);
    user_multicast(net->r, net->a, cbr(3000));
    user_add(net->r, net->b);
    user_multicast(net->m, net->a, vbr);
    rig_forget(net->rig);
    g_assert_cmpint(net->rig->reserved, ==, 5 * 3000 + 3 * 2000);
    g_assert_cmpuint(uni_call_info(net->b->call)->traffic.pcr, ==, 3000);

    /* The way back is free, but a point-to-point call needs both. */
    user_call(net->a, net->m, cbr(1));
    EXPECT_HEARD(net->rig, "a ended m 37; ");
    user_multicast(net->a, net->m, cbr(5000));
    EXPECT_HEARD(net->rig, "m incoming a; a ack m; ");
    user_release(net->a);
    user_release(net->r);
    rig_forget(net->rig);

    user_call(net->a, net->m, (Traffic){SERVICE_VBR, .pcr = 10001, .scr = 1, .mbs = 1});
    EXPECT_HEARD(net->rig, "a ended m 37; ");
    user_call(net->a, net->m, cbr(3000));
    EXPECT_HEARD(net->rig, "m incoming a; a ack m; ");
    g_assert_cmpint(net->rig->reserved, ==, 2 * 3 * 3000 + 3 * 2000);
}

TRIANGLE_TEST(test_refusal_causes)
{
    Node *old = rig_switch(net->rig, "old", "uni=3.0");
    User *veteran = rig_host(net->rig, "v", old, "");
    User *narrow = rig_host(net->rig, "n", net->s, "rate=1Mbps");
    User *plain = rig_host(net->rig, "p", net->s, "reservable=0");

    rig_link(old, net->s, "");
    user_call(veteran, narrow, cbr(5000));
    EXPECT_HEARD(net->rig, "v ended n 51; ");
    user_call(narrow, veteran, cbr(5000));
    EXPECT_HEARD(net->rig, "n ended v 37; ");
    user_call(net->r, plain, cbr(1));
    EXPECT_HEARD(net->rig, "r ended p 49; ");
    rig_expect_empty(net->rig);
}

TRIANGLE_TEST(test_crankback)
{
    user_call(net->r, net->a, cbr(6000));
    EXPECT_HEARD(net->rig, "a incoming r; r ack a; ");
    g_assert_cmpstr(net->tree->str, ==, "st su ");
    g_assert_cmpint(net->rig->reserved, ==, (int64_t)2 * 3 * 6000);
}

/* Both are refused at t while each holds u in the tree for the other. */
TRIANGLE_TEST(test_crankback_of_several_leaves)
{
    user_multicast(net->r, net->m, cbr(6000));
    rig_forget(net->rig);
    user_add(net->r, net->a);
    user_add(net->r, net->b);
    for (int i = 0; i < 20; i++)
        user_add(net->r, rig_user(net->rig, "twin", net->b->host));
    rig_settle(net->rig);
    g_assert_cmpint(net->rig->leaves_open, ==, 23);
    g_assert_cmpstr(net->tree->str, ==, "st su ");
}

/* Were the slow source to go on, its last cells would meet the next call on their label. */
TRIANGLE_TEST(test_shaped_cells_end_with_their_call)
{
    Node *quick = rig_switch(net->rig, "quick", "setup_time=0");
    User *near = rig_host(net->rig, "near", quick, "setup_time=0");
    User *far = rig_host(net->rig, "far", quick, "setup_time=0 delay=100ms");

    user_call(near, far, cbr(1000));
    rig_forget(net->rig);
    for (int i = 0; i < 200; i++)
        user_send(far);
    user_release(near);
    rig_run_for(net->rig, 201 * TIME_MS);
    user_call(near, far, BEST_EFFORT);
    rig_settle(net->rig);
    g_assert_cmpuint(near->frames, ==, 0);
}

static void add(const char *path, const char *options_of_tu,
                void (*test)(Triangle *, gconstpointer))
{
    g_test_add(path, Triangle, options_of_tu, set_up, test, tear_down);
}

int main(int argc, char **argv)
{
    const char *narrow = "rate=4.24Mbps reservable=50%";

    g_test_init(&argc, &argv, NULL);
    add("/call-routes/long-cut", "", test_long_cut);
    add("/call-routes/whole-tree-lost", "", test_whole_tree_lost);
    add("/call-routes/short-cut", "", test_short_cut);
    add("/call-routes/cut-that-has-yet-to-clear", "", test_cut_that_has_yet_to_clear);
    add("/call-routes/cut-under-a-setup", "clear_after=1s", test_cut_under_a_setup);
    add("/call-routes/tree-outlives-its-routes", "", test_tree_outlives_its_routes);
    add("/call-routes/crashed-switch", "", test_crashed_switch);
    add("/call-routes/crashed-and-cut-off-hosts", "", test_crashed_and_cut_off_hosts);
    add("/call-routes/moved-root", "", test_moved_root);
    add("/call-routes/admission", narrow, test_admission);
    add("/call-routes/refusal-causes", "", test_refusal_causes);
    add("/call-routes/crankback", narrow, test_crankback);
    add("/call-routes/crankback-of-several-leaves", narrow, test_crankback_of_several_leaves);
    add("/call-routes/shaped-cells-end-with-their-call", "", test_shaped_cells_end_with_their_call);
    return g_test_run();
}
