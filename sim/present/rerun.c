#include "sim/present/rerun.h"

#include "sim/study/value_codec.h"
#include "sim/trace/spool.h"
#include "sim/trace/store.h"

#include <signal.h>

#define NEVER_WANTED \
    (TABLE_BIT(TABLE_SAMPLES) | TABLE_BIT(TABLE_INTERVALS) | TABLE_BIT(TABLE_PACKETS))

typedef struct {
    const Rerun *rerun;
    Database *trace;
    Store *store;
    Value *outcome;
} Making;

static Value *make_run(void *context, G_GNUC_UNUSED uint64_t job, FILE *spool)
{
    const Rerun *rerun = ((const Making *)context)->rerun;
    Sweep sweep = *rerun->sweep;

    sweep.level = rerun->level;
    return outcome_of_watched_run(rerun->protocols, &sweep, rerun->run, spool, rerun->watcher);
}

static void store_row(void *context, TableId table, Fields row)
{
    const Making *making = context;

    if (!((making->rerun->unwanted | NEVER_WANTED) & TABLE_BIT(table)))
        store_add(making->store, making->rerun->run, table, row);
}

static void store_outcome(Database *trace, uint64_t run, const Value *outcome)
{
    database_execute(
        trace, "INSERT INTO runs (run, status, fingerprint, sim_s, error) VALUES (?, ?, ?, ?, ?)",
        FIELDS(field_count(run), field_text(value_get_text(outcome, "status")),
               field_text(value_get_text(outcome, "fingerprint")),
               field_time(value_get_integer(outcome, "time")),
               field_text(value_get_text(outcome, "error"))));
}

static bool take_rows(void *context, const JobEnd *end, GError **error)
{
    Making *making = context;

    if (end->mishap)
        return fail_limit(error, "made again, the run %s", end->mishap);

    g_autoptr(Store) store = making->store = store_new(making->trace);

    store_create_tables(making->trace, making->rerun->level);
    if (!spool_read(end->spool, store_row, making))
        return fail_environment(error, "cannot read back the rows of a run that was made again");
    store_flush(store);
    store_outcome(making->trace, making->rerun->run, end->result);
    making->outcome = value_copy(end->result);
    return database_check(making->trace, error);
}

Database *rerun_make(const Rerun *rerun, Value **outcome, GError **error)
{
    g_autoptr(Database) trace = database_create_scratch();
    Making making = {rerun, .trace = trace};
    const bool is_made = workers_run(&(Jobs){.timeout = rerun->timeout,
                                             .count = 1,
                                             .context = &making,
                                             .work = make_run,
                                             .finish = take_rows},
                                     error);
    g_autoptr(Value) received = making.outcome;

    /* The caller may be attending to workers of its own, and must still hear of an interruption. */
    if (!is_made && (*error)->domain == INTERRUPTION)
        raise((*error)->code);
    if (is_made && outcome)
        *outcome = g_steal_pointer(&received);
    return is_made ? g_steal_pointer(&trace) : NULL;
}

/* NULL if there is none. */
static char *describe_difference(Database *original, uint64_t run, const Value *outcome)
{
    g_autoptr(Query) before = query_new(
        original, "SELECT fingerprint, version FROM runs WHERE run = ?", FIELDS(field_count(run)));
    const char *fingerprint = value_get_text(outcome, "fingerprint");

    if (query_next(before) && g_str_equal(query_text(before, 0), fingerprint))
        return NULL;
    if (outcome_is(outcome, "error"))
        return g_strconcat("it now ends in an error: ", value_get_text(outcome, "error"), NULL);
    return g_strdup_printf("its fingerprint was %s with atmcast %s, and is %s with this program",
                           query_text(before, 0), query_text(before, 1), fingerprint);
}

/* One that crashed or was stopped would do so again, or never end. */
static char *describe_mishap(Database *original, uint64_t run)
{
    g_autoptr(Query) before =
        query_new(original, "SELECT error FROM runs WHERE run = ? AND fingerprint IS NULL",
                  FIELDS(field_count(run)));

    return query_next(before) ? g_strconcat("it never ended: ", query_text(before, 0), NULL) : NULL;
}

Database *rerun_if_same(const Rerun *rerun, Database *original, Value **outcome, char **why_not,
                        GError **error)
{
    if ((*why_not = describe_mishap(original, rerun->run)))
        return NULL;

    g_autoptr(Value) received = NULL;
    g_autoptr(GError) trouble = NULL;
    g_autoptr(Database) trace = rerun_make(rerun, &received, &trouble);

    if (trace)
        *why_not = describe_difference(original, rerun->run, received);
    else if (g_error_matches(trouble, ATMCAST_ERROR, ERROR_LIMIT))
        *why_not = g_strdup(trouble->message);
    else
        g_propagate_error(error, g_steal_pointer(&trouble));
    if (!trace || *why_not)
        return NULL;
    if (outcome)
        *outcome = g_steal_pointer(&received);
    return g_steal_pointer(&trace);
}
