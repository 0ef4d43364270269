/* The ring that keeps the last few gaps in a stream. */
#include "sim/trace/spans.h"

#include <glib.h>

/* Span number i is the first three of the ten packets from 10 i on. */
static void test_keeps_the_last_64(void)
{
    g_autofree Spans *spans = NULL;

    g_assert_null(spans_find(spans, 0));
    g_assert_cmpuint(spans_overlap(spans, (Span){0, 10}), ==, 0);
    for (uint32_t i = 0; i < 200; i++) {
        spans_add(&spans, (Span){10 * i, 10 * i + 3});
        for (uint32_t j = 0; j <= i; j++) {
            g_assert_true((spans_find(spans, 10 * j + 2) != NULL) == (i - j < 64));
            g_assert_null(spans_find(spans, 10 * j + 3));
        }
        g_assert_cmpuint(spans_overlap(spans, (Span){0, 10 * i + 1}), ==, 3 * MIN(i, 63) + 1);
    }
}

static void test_finds_the_latest(void)
{
    g_autofree Spans *spans = NULL;

    for (uint32_t i = 1; i < 200; i++) {
        spans_add(&spans, (Span){0, i});
        g_assert_cmpuint(spans_find(spans, 0)->until, ==, i);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/spans/keeps-the-last-64", test_keeps_the_last_64);
    g_test_add_func("/spans/finds-the-latest", test_finds_the_latest);
    return g_test_run();
}
