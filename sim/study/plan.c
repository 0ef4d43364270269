#include "sim/study/plan.h"

void plan_add_missing(const Plan *plan, Trial first, uint64_t count, GArray *trials)
{
    g_autoptr(Query) stored =
        query_new(plan->database, "SELECT 1 FROM runs WHERE run = ?", NO_FIELDS);

    for (Trial trial = first; trial.run < first.run + count; trial.run++) {
        if (!sweep_includes(plan->sweep, trial.run))
            continue;
        query_restart(stored, FIELDS(field_count(trial.run)));
        if (!query_next(stored))
            g_array_append_val(trials, trial);
    }
}

static void need_all(Plan *plan, G_GNUC_UNUSED uint64_t strand, GArray *trials)
{
    plan_add_missing(plan, (Trial){.run = 1}, sweep_runs(plan->sweep), trials);
}

Plan *plan_all(const Sweep *sweep, Database *database)
{
    const uint64_t runs = (sweep_runs(sweep) + sweep->shards - sweep->shard) / sweep->shards;

    return g_memdup2(&(Plan){sweep, database, 1, runs, .need = need_all}, sizeof(Plan));
}
