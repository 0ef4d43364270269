/* Every kind of expectation can fail, and then says why. */
#include "tests/unit/script_rig.h"

/* h1 sends MARS_JOIN at 5 s, 6 s and 9 s; it is 10 s when this ends, on line 1. */
#define JOINS \
    "local s = sim.switch('s') local h1, h2 = sim.host('h1', s), sim.host('h2', s) " \
    "sim.deploy('mesh', { hosts = { h1, h2 } }) sim.run_until(4) sim.forget_messages() " \
    "for i, t in ipairs { 5, 6, 9 } do sim.at(t, function() h1:join('224.1.1.' .. i) end) end " \
    "sim.run_until(10) local join = { 'MARS_JOIN', from = h1 }\n"

/* With NULL, it holds. */
static const char *const cases[][2] = {
    {"sim.expect(nil)", "an expectation failed"},
    {"sim.expect(1 > 2, 'order')", "order"},
    {"sim.expect(0)", NULL},
    {"sim.expect_equal(1, 2, 'count')", "count: expected 2, got 1"},
    {"sim.expect_equal(0.1 + 0.2, 0.3)", "expected 0.3, got 0.30000000000000004"},
    {"sim.expect_equal('1', 1)", "expected 1, got '1'"},
    {"sim.expect_equal(h1, h2)", "expected h2, got h1"},
    {"sim.expect_equal({ a = { 1, 5 } }, { a = { 1, 2 } })", "at a[2]: expected 2, got 5"},
    {"sim.expect_equal({ 1, 2 }, { 1 })", "at [2]: expected nil, got 2"},
    {"sim.expect_equal('\\0\\1', '\\0\\2')",
     "expected 2 octets 0002, got 2 octets 0001 (they differ from octet 2 on)"},
    {"local a, b = {}, {} a[1], b[1] = a, b sim.expect_equal(a, b)", "*more than 32 deep"},
    {"sim.expect_near(1.2, 1, '10%')", "expected 1 ± 0.1, got 1.2"},
    {"sim.expect_near(nil, '2ms', '1ms')", "expected 0.002 ± 0.001, got nil"},
    {"sim.expect_between(0 / 0, 1, 2)", "expected from 1 to 2, got NaN"},
    {"sim.expect_between(2, 1, 2)", NULL},
    {"sim.expect_error(print, 'x')", "expected an error with \"x\", but there was none"},
    {"sim.expect_error(function() error('y', 0) end, 'x')", "*with \"x\", got \"y\""},
    {"sim.expect_fingerprint('0')", "the fingerprint is \"????????????????\", not \"0\"*"},
    {"sim.expect_fingerprint(sim.fingerprint())", NULL},
    {"sim.expect_count(join, 2)", "expected 2 × MARS_JOIN from h1, got 3"},
    {"sim.expect_sequence { join, join, join }", NULL},
    {"sim.expect_sequence { join, join, join, join }",
     "step 4 of 4: no MARS_JOIN from h1 after MARS_JOIN from h1 to mars1 at 9s"},
    {"sim.expect_sequence { join, { from = h1, after = 3, within = 3 } }", NULL},
    {"sim.expect_sequence { join, { from = h1, after = 2, within = 2.5 } }",
     "step 2 of 2: no message from h1 from 2s to 2.5s after * at 5s; one was sent at 6s"},
    {"sim.expect_sequence { { from = h1, since = 7, within = 1 } }",
     "step 1 of 1: no message from h1 since 7s within 1s after 7s; one was sent at 9s"},
    {"sim.expect_sequence { { 'MARS_JOIN', fields = { cmi = -1 } } }",
     "step 1 of 1: no MARS_JOIN with cmi = -1"},
    {"sim.expect_never(join)", "expected no MARS_JOIN from h1, got * to mars1 at 5s"},
    {"sim.expect_never('MARS_LEAVE') h1:leave('224.1.1.1') h1:leave('224.1.1.2') sim.run_for(1)",
     "expected no MARS_LEAVE, got MARS_LEAVE from h1 to mars1 at 10s"},
    {"sim.expect_never('MARS_LEAVE') h1:leave('224.1.1.1')", "expected no MARS_LEAVE, got *"},
    {"sim.expect_never('MARS_LEAVE'):cancel() h1:leave('224.1.1.1') sim.run_for(1)", NULL},
    {"sim.expect_never { where = function(m) return m.from == h2 end } h1:leave('224.1.1.1')",
     NULL},
};

static void test_verdicts(void)
{
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *text = g_strconcat(JOINS, cases[i][0], NULL);
        g_auto(Story) story = story_run(text, 1);
        const GPtrArray *violations = story.run->violations;
        const Violation *first = violations->len > 0 ? violations->pdata[0] : NULL;

        g_test_message("%s", cases[i][0]);
        g_assert_no_error(story.error);
        g_assert_cmpuint(story.run->checks, ==, 1);
        assert_matches(first ? first->message : "holds", cases[i][1] ? cases[i][1] : "holds");
        g_assert_true(!first || (violations->len == 1 && first->line == 2));
    }
}

static void test_recent_messages(void)
{
    g_auto(Story) story = story_run(JOINS "sim.fault.drop { from = h2 } h2:join('224.2.2.2')\n"
                                          "sim.run_for(1) sim.expect(false, 'h2 hears')\n"
                                          "sim.expect(false, 'nobody in particular')",
                                    1);
    const Violation *named = story.run->violations->pdata[0],
                    *any = story.run->violations->pdata[1];

    g_assert_cmpint(named->time, ==, 11 * TIME_S);
    g_assert_cmpstr(named->file, ==, "story.lua");
    for (char **line = named->recent; *line; line++)
        assert_matches(*line, "*h2*");
    g_assert_cmpuint(g_strv_length(any->recent), ==, 10);
    assert_matches(any->recent[8], "9.*s MARS_JOIN mars1 -> 2 leaves");
    assert_matches(any->recent[9], "10.000000s MARS_JOIN h2 -> mars1 (dropped by a fault)");
}

static void test_violations_are_bounded(void)
{
    g_auto(Story) story = story_run("for _ = 1, 1500 do sim.expect(false) end", 1);

    g_assert_cmpuint(story.run->failed_checks, ==, 1500);
    g_assert_cmpuint(story.run->violations->len, ==, RUN_VIOLATIONS_KEPT);
}

/* Each round is a join and a leave, each to the MARS and back to two hosts: six messages. */
#define CHURN \
    "for _ = 1, 3500 do h2:join('224.2.2.2') sim.run_for(0.001) h2:leave('224.2.2.2') " \
    "sim.run_for(0.001) end "

static void test_record_is_bounded(void)
{
    g_auto(Story) unasked =
        story_run(JOINS CHURN "print(#sim.messages { before = 10 }) sim.messages()", 1);
    g_auto(Story) asked = story_run(
        JOINS "sim.record_messages() " CHURN "sim.expect_count({ since = 10 }, 21000)", 1);

    g_assert_cmpstr(unasked.run->output->str, ==, "9\n");
    assert_matches(unasked.error->message,
                   "*was full at *; call sim.record_messages() at the start*");
    g_assert_no_error(asked.error);
    g_assert_cmpuint(asked.run->failed_checks, ==, 0);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/checks/verdicts", test_verdicts);
    g_test_add_func("/checks/recent-messages", test_recent_messages);
    g_test_add_func("/checks/violations-are-bounded", test_violations_are_bounded);
    g_test_add_func("/checks/record-is-bounded", test_record_is_bounded);
    return g_test_run();
}
