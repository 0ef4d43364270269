/* Hole punching, against a plain bitmap of a small address space. */
#include "models/mars/server/registry.h"
#include "sim/core/random.h"

/* The space straddles a carry between octets. */
enum { SPACE = 48, FIRST = 0x00FFFFE8, ROUNDS = 300, STEPS = 40, MEMBERS = 3 };

static IpAddress group_at(unsigned index, uint8_t length)
{
    IpAddress group = {.length = length};

    store_u32(group.octets + length - 4, 0xE0000000 + FIRST + index);
    return group;
}

typedef struct {
    unsigned min, max;
    GroupRange range;
} Block;

static Block draw_block(Random *random, uint8_t length)
{
    const unsigned min = (unsigned)random_below(random, SPACE);
    const unsigned max =
        random_chance(random, 0.5) ? min : min + (unsigned)random_below(random, SPACE - min);

    return (Block){min, max, {group_at(min, length), group_at(max, length)}};
}

/* The set holds just these groups, and its pairs ascend as RFC 2022 §5.2.1 demands. */
static void assert_set(const GArray *set, const bool *expected, uint8_t length)
{
    const GroupRange space = {group_at(0, length), group_at(SPACE - 1, length)};

    for (unsigned i = 0; i < SPACE; i++) {
        const IpAddress group = group_at(i, length);

        g_assert_cmpint(ranges_contain(set, &group), ==, expected[i]);
    }
    for (guint i = 0; i < set->len; i++) {
        const GroupRange *range = ranges_at(set, i);

        g_assert_true(range_contains(&space, &range->min) && range_contains(&space, &range->max));
        g_assert_cmpint(ip_address_compare(&range->min, &range->max, NULL), <=, 0);
        if (i > 0)
            g_assert_cmpint(ip_address_compare(&range[-1].max, &range->min, NULL), <, 0);
    }
}

static void test_sets_follow_a_bitmap(void)
{
    for (uint64_t seed = 0; seed < ROUNDS; seed++) {
        Random random = random_stream(seed, "test", "sets");
        const uint8_t length = seed % 2 ? IPV4_LENGTH : IPV6_LENGTH;
        g_autoptr(GArray) set = ranges_new(NULL);
        bool bitmap[SPACE] = {0};

        for (int step = 0; step < STEPS; step++) {
            const Block block = draw_block(&random, length);
            const bool adds = random_chance(&random, 0.4);

            (adds ? ranges_add : ranges_punch)(set, &block.range);
            for (unsigned i = block.min; i <= block.max; i++)
                bitmap[i] = adds;
            assert_set(set, bitmap, length);
        }
    }
}

/* Appendix A's comparisons would lose both of these one-group remainders. */
static void test_holes_beside_the_ends(void)
{
    const GroupRange block = {group_at(0, IPV4_LENGTH), group_at(2, IPV4_LENGTH)};
    const GroupRange hole = {group_at(1, IPV4_LENGTH), group_at(1, IPV4_LENGTH)};
    g_autoptr(GArray) set = ranges_new(&block);

    ranges_punch(set, &hole);
    assert_set(set, (const bool[SPACE]){true, false, true}, IPV4_LENGTH);
}

static void test_ends_of_the_address_space(void)
{
    const GroupRange all = {{1, {0}}, {1, {255}}};
    const GroupRange lowest = range_of(&all.min), highest = range_of(&all.max);
    g_autoptr(GArray) set = ranges_new(&all);

    g_assert_true(range_is_larger_than(&all, 255));
    g_assert_false(range_is_larger_than(&all, 256));
    ranges_punch(set, &lowest);
    ranges_punch(set, &highest);
    g_assert_true(ranges_are_just(set, &(GroupRange){{1, {1}}, {1, {254}}}));
}

typedef struct {
    MarsMember *member;
    bool singly[SPACE], in_block[SPACE];
} Shadow;

static MarsMember *add_member(MarsRegistry *registry, uint32_t number, bool is_mcs)
{
    const AtmAddress party = atm_address_make(1, number, 0);
    const MarsAddress address = mars_address_nsap(&party);

    return mars_registry_add(registry, &address, is_mcs,
                             is_mcs ? 0 : mars_registry_next_cmi(registry, 1, UINT16_MAX));
}

/* §6.1.2 and §6.2.4: MCSs hear of what has changed, and the cluster of that less what is served. */
static void check_update(MarsRegistry *registry, Shadow *shadow, const bool *served, Random *random)
{
    const Block block = draw_block(random, IPV4_LENGTH);
    const bool joins = random_chance(random, 0.6);
    g_autoptr(GArray) changed =
        joins ? mars_registry_join(registry, shadow->member, &block.range, true)
              : mars_registry_leave(registry, shadow->member, &block.range);
    g_autoptr(GArray) mesh = mars_registry_mesh_groups(registry, changed);
    bool news[SPACE] = {0}, mesh_news[SPACE] = {0};

    for (unsigned i = block.min; i <= block.max; i++) {
        const bool before = shadow->singly[i] || shadow->in_block[i];

        (block.min == block.max ? shadow->singly : shadow->in_block)[i] = joins;
        news[i] = before != (shadow->singly[i] || shadow->in_block[i]);
        mesh_news[i] = news[i] && !served[i];
    }
    assert_set(changed, news, IPV4_LENGTH);
    assert_set(mesh, mesh_news, IPV4_LENGTH);
}

static void check_maps(const MarsRegistry *registry, const Shadow *shadows, unsigned count)
{
    for (unsigned i = 0; i < SPACE; i++) {
        const IpAddress group = group_at(i, IPV4_LENGTH);
        const GroupRange range = range_of(&group);
        g_autoptr(GArray) hosts = mars_registry_host_map(registry, &group);
        g_autoptr(GArray) listed = mars_registry_layer3_groups(registry, &range);
        unsigned members = 0;
        bool layer3 = false;

        for (const Shadow *shadow = shadows; shadow < shadows + count; shadow++) {
            members += shadow->singly[i] || shadow->in_block[i];
            layer3 |= shadow->singly[i];
        }
        g_assert_cmpuint(hosts->len, ==, members);
        g_assert_cmpuint(listed->len, ==, layer3);
    }
}

static void test_registry_follows_bitmaps(void)
{
    for (uint64_t seed = 0; seed < ROUNDS; seed++) {
        Random random = random_stream(seed, "test", "registry");
        MarsRegistry *registry = mars_registry_new();
        MarsMember *mcs = add_member(registry, MEMBERS, true);
        Shadow shadows[MEMBERS] = {0};
        bool served[SPACE];

        for (unsigned i = 0; i < SPACE; i++) {
            const IpAddress group = group_at(i, IPV4_LENGTH);

            served[i] = random_chance(&random, 0.2);
            if (served[i])
                mars_registry_serve(registry, mcs, &group);
        }
        for (unsigned i = 0; i < MEMBERS; i++)
            shadows[i].member = add_member(registry, i, false);
        for (int step = 0; step < STEPS; step++)
            check_update(registry, &shadows[random_below(&random, MEMBERS)], served, &random);
        for (unsigned count = MEMBERS; count > 0; count--) {
            check_maps(registry, shadows, count);
            mars_registry_remove(registry, shadows[count - 1].member);
        }
        check_maps(registry, shadows, 0);
        mars_registry_free(registry);
    }
}

static void test_every_cmi_is_given_once(void)
{
    MarsRegistry *registry = mars_registry_new();
    MarsMember *seventh = NULL;

    for (uint32_t number = 1; number <= UINT16_MAX; number++) {
        MarsMember *member = add_member(registry, number, false);

        g_assert_cmpuint(member->cmi, ==, number);
        seventh = number == 7 ? member : seventh;
    }
    g_assert_cmpuint(mars_registry_next_cmi(registry, 1, UINT16_MAX), ==, 0);
    mars_registry_remove(registry, seventh);
    g_assert_cmpuint(mars_registry_next_cmi(registry, 1, UINT16_MAX), ==, 7);
    mars_registry_free(registry);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/mars/ranges/sets-follow-a-bitmap", test_sets_follow_a_bitmap);
    g_test_add_func("/mars/ranges/holes-beside-the-ends", test_holes_beside_the_ends);
    g_test_add_func("/mars/ranges/ends-of-the-address-space", test_ends_of_the_address_space);
    g_test_add_func("/mars/registry/follows-bitmaps", test_registry_follows_bitmaps);
    g_test_add_func("/mars/registry/every-cmi-is-given-once", test_every_cmi_is_given_once);
    return g_test_run();
}
