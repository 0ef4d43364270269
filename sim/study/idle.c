#include "sim/study/idle.h"

#include "sim/core/hash.h"

/* By run number: a hash of the run's status, its fingerprint and its metrics. */
static uint64_t *digest_runs(const Results *results)
{
    g_autoptr(Query) rows = query_new(results->database,
                                      "SELECT run, status, fingerprint FROM runs UNION ALL "
                                      "SELECT run, name, quote(value) FROM metrics",
                                      NO_FIELDS);
    uint64_t *digests = g_new0(uint64_t, results->runs + 1);

    while (query_next(rows)) {
        const uint64_t run = (uint64_t)query_integer(rows, 0);
        const char *name = query_text(rows, 1), *value = query_text(rows, 2);

        if (run <= results->runs)
            digests[run] += hash_text(hash_text(HASH_START, name), value);
    }
    return digests;
}

static bool parameter_changes_nothing(const Results *results, const uint64_t *digests,
                                      guint parameter)
{
    for (uint64_t run = 1; run <= results->runs; run++) {
        if (digests[run] != digests[sweep_baseline(results->sweep, run, parameter)])
            return false;
    }
    return sweep_varies(results->sweep, parameter);
}

static bool seeds_change_nothing(const Results *results, const uint64_t *digests)
{
    for (uint64_t run = 1; run <= results->runs; run++) {
        if (digests[run] != digests[run - (run - 1) % results->sweep->seeds])
            return false;
    }
    return results->sweep->seeds > 1;
}

void idle_describe(const Results *results, GString *out)
{
    const Sweep *sweep = results->sweep;

    if (results->counts[RUN_OK] + results->counts[RUN_FAILED] < results->runs)
        return;

    g_autofree uint64_t *digests = digest_runs(results);

    for (guint i = 0; i < sweep->parameters->len; i++) {
        const Parameter *parameter = sweep->parameters->pdata[i];

        if (parameter_changes_nothing(results, digests, i))
            g_string_append_printf(out,
                                   "\nThe parameter '%s' changed no fingerprint and no metric: it "
                                   "is never read, or has no effect here.",
                                   parameter->name);
    }
    if (seeds_change_nothing(results, digests))
        g_string_append(out,
                        "\nThe seeds changed nothing: each gave the same fingerprint and metrics.");
}
