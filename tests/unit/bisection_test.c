/* The course of a search, over every outcome that a short range can have. */
#include "sim/study/bisection.h"

#include <glib.h>
#include <math.h>

/* Bit i of `outcomes` says whether point i holds. */
static Boundary search(Bisection *bisection, uint64_t count, uint64_t outcomes)
{
    uint64_t tried = 0;

    *bisection = (Bisection){.count = count};
    for (uint64_t point; bisection_next(bisection, &point);) {
        g_assert_cmpuint(point, <, count);
        g_assert_false(tried >> point & 1);
        g_assert_cmpuint(bisection->length, <, bisection_most_length(count));
        tried |= UINT64_C(1) << point;
        bisection->probes[bisection->length++] = (Probe){point, outcomes >> point & 1};
    }
    return bisection_boundary(bisection);
}

static void test_every_threshold(void)
{
    for (uint64_t count = 2; count < 64; count++) {
        for (uint64_t holding = 0; holding <= count; holding++) {
            Bisection bisection;
            const Boundary found = search(&bisection, count, (UINT64_C(1) << holding) - 1);

            g_assert_cmpuint(found.last_holding ? found.last_holding->point + 1 : 0, ==, holding);
            g_assert_cmpuint(found.next_failing ? found.next_failing->point : count, ==, holding);
            g_assert_null(found.contradiction);
            g_assert_cmpfloat(bisection.length, <=, ceil(log2((double)count)) + 4);
        }
    }
}

/* Whatever the outcomes, it ends at a true edge, and tells of any failure that it saw below. */
static void test_every_outcome(void)
{
    enum { COUNT = 14 };

    for (uint64_t outcomes = 0; outcomes < 1 << COUNT; outcomes++) {
        Bisection bisection;
        const Boundary found = search(&bisection, COUNT, outcomes);
        bool saw_failure_below = false;

        if (!found.last_holding)
            continue;
        g_assert_cmpuint(outcomes >> found.last_holding->point & 3, ==, 1);
        for (const Probe *probe = bisection.probes; probe < bisection.probes + bisection.length;
             probe++) {
            g_assert_false(probe->holds && probe->point > found.last_holding->point);
            saw_failure_below |= !probe->holds && probe->point < found.last_holding->point;
        }
        g_assert_true(saw_failure_below == (found.contradiction != NULL));
    }
}

static void test_room_for_probes(void)
{
    g_assert_cmpuint(bisection_most_length(UINT64_C(1) << 53), <=, BISECTION_MOST_PROBES);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/bisection/every-threshold", test_every_threshold);
    g_test_add_func("/bisection/every-outcome", test_every_outcome);
    g_test_add_func("/bisection/room-for-probes", test_room_for_probes);
    return g_test_run();
}
