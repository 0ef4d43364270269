#include "sim/explore/summary.h"

#include "sim/study/escape.h"
#include "sim/study/value_codec.h"

#include <inttypes.h>

static const char *plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

void summary_describe_discovery(const Discovery *discovery, const char *path, GString *out)
{
    const Schedule *steps = discovery->trial.guide.base;
    g_autofree char *kind = escape_line(discovery->kind);
    g_autofree char *message = escape_line(value_get_text(discovery->written, "message"));
    bool has_change = false;

    for (guint i = 0; i < steps->len; i++)
        has_change |= schedule_at(steps, i)->change != NULL;
    g_string_append_printf(
        out, "%s: %s\n  %s\n  first in run %" PRIu64 ", in %" PRIu64 " in all; shrunk to %u %s%s\n",
        path, kind, message, discovery->first_run, discovery->runs, steps->len,
        has_change ? "step" : "fault", plural(steps->len));
    g_string_append(out, value_get_text(discovery->written, "faults"));
    if (!value_get_integer(discovery->written, "repeats"))
        g_string_append(out, "  this file does not fail in quite the same way: the scenario may "
                             "depend on its own text\n");
}

bool summary_has_unmet(const Explorer *explorer)
{
    for (guint i = 0; i < explorer->sometimes->len; i++) {
        if (g_array_index(explorer->sometimes, Sometimes, i).runs == 0)
            return true;
    }
    return false;
}

static void describe_sometimes(const GArray *all, GString *out)
{
    for (guint i = 0; i < all->len; i++) {
        const Sometimes *each = &g_array_index(all, Sometimes, i);
        g_autofree char *name = escape_line(each->name);

        if (each->runs > 0)
            g_string_append_printf(out, "  sometimes '%s': in %" PRIu64 " run%s\n", name,
                                   each->runs, plural(each->runs));
        else
            g_string_append_printf(out, "sim.sometimes '%s' never held\n", name);
    }
}

static void describe_omissions(const Explorer *explorer, GString *out)
{
    if (explorer->left_out > 0)
        g_string_append_printf(out,
                               "  %" PRIu64 " step%s left out, as no longer possible by then; "
                               "atmcast run warns of each\n",
                               explorer->left_out, plural(explorer->left_out));
    if (explorer->unreported > 0)
        g_string_append_printf(out, "  %" PRIu64 " failure%s of further kinds not shrunk or kept\n",
                               explorer->unreported, plural(explorer->unreported));
}

static void describe_exhaustion(const Explorer *explorer, GString *out)
{
    const Levels tally = explorer_tally(explorer);
    const bool is_clean = explorer->discoveries->len == 0;
    uint64_t whole = 0;
    uint32_t level = 0;

    for (; level <= explorer->depth && tally.tried[level] == tally.known[level]; level++)
        whole += tally.tried[level];
    if (tally.equivalent > 0)
        g_string_append_printf(out,
                               "  %" PRIu64 " schedule%s not extended, for ending in a duplicate "
                               "that changed nothing\n",
                               tally.equivalent, plural(tally.equivalent));
    if (level > 1 && tally.known[1] == 0 && is_clean)
        g_string_append(out, "  no control message in the window can be dropped, duplicated or "
                             "delayed: see the options of sim.chaos\n");
    if (level > 0)
        g_string_append_printf(out, "%s all %" PRIu64 " schedule%s of up to %u fault%s%s\n",
                               is_clean ? "no violation in" : "tried", whole, plural(whole),
                               level - 1, plural(level - 1),
                               is_clean ? "" : "; those that failed were not extended");
    if (level <= explorer->depth)
        g_string_append_printf(
            out, "stopped early, after %" PRIu64 " of the %" PRIu64 " schedules of %u fault%s\n",
            tally.tried[level], tally.known[level], level, plural(level));
}

void summary_describe_search(const Explorer *explorer, GString *out)
{
    coverage_describe(corpus_coverage(explorer->corpus), explorer->crew.protocols, out);
    describe_sometimes(explorer->sometimes, out);
    describe_omissions(explorer, out);
    if (explorer->depth > 0)
        describe_exhaustion(explorer, out);
}
