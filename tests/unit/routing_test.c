/* Least-delay routes, their ties, and how they follow the topology. */
#include "sim/atm/routing.h"
#include "sim/core/random.h"
#include "tests/unit/call_rig.h"

static const Link *last_link(const Node *from, const Node *to)
{
    g_autoptr(GPtrArray) links = g_ptr_array_new();

    return routing_find(from, to, NULL, NULL, links) ? links->pdata[0] : NULL;
}

static void test_ties(void)
{
    g_autoptr(Rig) rig = rig_new();
    Node *a = rig_switch(rig, "a", ""), *b = rig_switch(rig, "b", ""),
         *c = rig_switch(rig, "c", "");

    rig_link(a, b, "delay=0");

    const Link *detour = rig_link(b, c, "delay=1ms");
    Link *first = rig_link(a, c, "delay=1ms"), *second = rig_link(c, a, "delay=1ms");

    rig_link(a, c, "delay=2ms");
    g_assert_true(last_link(a, c) == first);
    link_cut(first);
    g_assert_true(last_link(a, c) == second);
    link_remove(second);
    g_assert_true(last_link(a, c) == detour);
    node_crash(b);
    g_assert_cmpint(routing_delay(a, c), ==, 2 * TIME_MS);
    link_mend(first);
    g_assert_true(last_link(a, c) == first);
}

static void test_hosts_do_not_relay(void)
{
    g_autoptr(Rig) rig = rig_new();
    Node *a = rig_switch(rig, "a", ""), *b = rig_switch(rig, "b", "");

    rig_link(rig_bare_host("h", a, ""), b, "");
    g_assert_cmpint(routing_delay(a, a), ==, 0);
    g_assert_cmpint(routing_delay(a, b), ==, TIME_NEVER);
    rig_link(a, b, "delay=1s");
    g_assert_cmpint(routing_delay(a, b), ==, TIME_S);
    g_assert_cmpint(routing_delay(a, rig_switch(rig, "late", "")), ==, TIME_NEVER);
}

enum { SWITCHES = 24 };

static void floyd_warshall(const Network *network, SimTime delays[SWITCHES][SWITCHES])
{
    for (int i = 0; i < SWITCHES * SWITCHES; i++)
        delays[i / SWITCHES][i % SWITCHES] = i / SWITCHES == i % SWITCHES ? 0 : TIME_DAY;
    for (guint i = 0; i < network->links->len; i++) {
        const Link *link = network->links->pdata[i];
        const uint32_t a = link->ends[0]->number, b = link->ends[1]->number;

        if (link_is_up(link))
            delays[a][b] = delays[b][a] = MIN(delays[a][b], link->config.delay);
    }
    for (int via = 0; via < SWITCHES; via++) {
        for (int i = 0; i < SWITCHES * SWITCHES; i++) {
            const int a = i / SWITCHES, b = i % SWITCHES;

            delays[a][b] = MIN(delays[a][b], delays[a][via] + delays[via][b]);
        }
    }
}

static bool any_link(G_GNUC_UNUSED const void *context, G_GNUC_UNUSED const Link *link,
                     G_GNUC_UNUSED const Node *into)
{
    return true;
}

static void expect_route(const Node *from, const Node *to, SimTime delay)
{
    g_autoptr(GPtrArray) links = g_ptr_array_new(), searched = g_ptr_array_new();

    g_assert_cmpint(routing_delay(from, to), ==, delay < TIME_DAY ? delay : TIME_NEVER);
    g_assert_cmpint(routing_find(from, to, NULL, NULL, links), ==, delay < TIME_DAY);

    /* A filter forces a search from the source, whichever end's table gave the first answer. */
    routing_find(from, to, any_link, NULL, searched);
    g_assert_cmpuint(links->len, ==, searched->len);
    for (guint i = 0; i < links->len; i++) {
        const Link *link = links->pdata[i];

        g_assert_true(link == searched->pdata[i]);
        g_assert_true(link_is_up(link) && (link->ends[0] == to || link->ends[1] == to));
        to = link_far_end(link, to);
        delay -= link->config.delay;
    }
    g_assert_true(delay == TIME_DAY || (delay == 0 && to == from));
}

static void check_random_network(Random *random)
{
    static const char *const delays[] = {"delay=0", "delay=1ms", "delay=2ms", "delay=7ms"};
    g_autoptr(Rig) rig = rig_new();
    Node *nodes[SWITCHES];
    SimTime expected[SWITCHES][SWITCHES];

    for (int i = 0; i < SWITCHES; i++)
        nodes[i] = rig_switch(rig, (char[]){(char)('a' + i), 0}, "");
    for (int i = 0; i < 2 * SWITCHES; i++) {
        Node *a = nodes[random_below(random, SWITCHES)], *b = nodes[random_below(random, SWITCHES)];
        Link *link = rig_link(a, b, delays[random_below(random, G_N_ELEMENTS(delays))]);

        if (link && random_chance(random, 0.2))
            link_cut(link);
    }
    floyd_warshall(rig->network, expected);
    for (int i = 0; i < SWITCHES * SWITCHES; i++)
        expect_route(nodes[i / SWITCHES], nodes[i % SWITCHES],
                     expected[i / SWITCHES][i % SWITCHES]);
}

static void test_random_networks(void)
{
    Random random = random_stream(1, "test", "routing");

    for (int i = 0; i < 30; i++)
        check_random_network(&random);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/routing/ties", test_ties);
    g_test_add_func("/routing/hosts-do-not-relay", test_hosts_do_not_relay);
    g_test_add_func("/routing/random-networks", test_random_networks);
    return g_test_run();
}
