#include "sim/present/chart/failure.h"

#include "sim/present/chart/svg.h"
#include "sim/study/folder.h"
#include "sim/study/outcome.h"
#include "sim/trace/spool.h"
#include "sim/trace/store.h"

#include <signal.h>

enum { MOST_ROWS = 100, AFTER_EVENT = 8, BEFORE_FAILURE = 25 };

static SimTime failure_time(Database *trace, uint64_t run)
{
    g_autoptr(Query) first =
        query_new(trace, "SELECT min(time_s) FROM violations WHERE " ROWS_OF_RUNS,
                  FIELDS(field_count(run), field_count(run)));
    const double time_s = query_next(first) ? query_real(first, 0) : NAN;

    /* The margin makes up for what the trace's seconds have lost of the picoseconds. */
    return time_s >= 0 && time_s <= time_seconds(TIME_LIMIT)
               ? (SimTime)(time_s * (double)TIME_S) + TIME_NS
               : TIME_LIMIT;
}

static Chart *read_chart(Protocols protocols, Database *trace, const Sweep *sweep, uint64_t run,
                         GError **error)
{
    const ChartFilter filter = {.to = failure_time(trace, run),
                                .most_rows = MOST_ROWS,
                                .after_event = AFTER_EVENT,
                                .before_end = BEFORE_FAILURE};

    return chart_read(protocols, trace, sweep, run, &filter, error);
}

GString *failure_chart(Protocols protocols, Database *trace, const Sweep *sweep, uint64_t run,
                       GError **error)
{
    g_autoptr(Chart) chart = read_chart(protocols, trace, sweep, run, error);

    return chart ? chart_to_svg(chart) : NULL;
}

/* Making the run again. */

typedef struct {
    Protocols protocols;
    Sweep sweep; /* a shallow copy, with its own level */
    uint64_t run;
    Store *store;
    Chart *chart;
} Repeat;

static Value *repeat_run(void *context, G_GNUC_UNUSED uint64_t job, FILE *spool)
{
    const Repeat *repeat = context;

    return outcome_of_run(repeat->protocols, &repeat->sweep, repeat->run, spool, NULL);
}

static void store_row(void *context, TableId table, Fields row)
{
    const Repeat *repeat = context;

    if (table != TABLE_FRAMES && table != TABLE_SAMPLES)
        store_add(repeat->store, repeat->run, table, row);
}

static bool take_rows(void *context, const JobEnd *end, GError **error)
{
    Repeat *repeat = context;

    if (end->mishap)
        return fail_limit(error, "the run that was to give the chart %s", end->mishap);

    g_autoptr(Database) trace = database_create_scratch();
    g_autoptr(Store) store = repeat->store = store_new(trace);

    store_create_tables(trace, repeat->sweep.level);
    if (!spool_read(end->spool, store_row, repeat))
        return fail_environment(error, "cannot read back the rows for the chart");
    store_flush(store);
    g_clear_pointer(&repeat->chart, chart_free);
    repeat->chart = read_chart(repeat->protocols, trace, &repeat->sweep, repeat->run, error);
    return repeat->chart != NULL;
}

/* The caller may be attending to workers of its own, and must still hear of an interruption. */
static bool repeat_at(Repeat *repeat, TraceLevel level, SimTime timeout, GError **error)
{
    const Jobs jobs = {
        .timeout = timeout, .count = 1, .context = repeat, .work = repeat_run, .finish = take_rows};

    repeat->sweep.level = level;
    if (workers_run(&jobs, error))
        return true;
    if ((*error)->domain == INTERRUPTION)
        raise((*error)->code);
    return false;
}

/* If the run has no control messages, its signalling is what there is to see. */
bool failure_chart_write(Protocols protocols, const Sweep *sweep, uint64_t run, SimTime timeout,
                         const char *path, GError **error)
{
    Repeat repeat = {protocols, *sweep, .run = run};
    const bool is_read =
        repeat_at(&repeat, TRACE_CONTROL, timeout, error) &&
        (repeat.chart->messages > 0 || repeat_at(&repeat, TRACE_FRAMES, timeout, error));
    g_autoptr(Chart) chart = repeat.chart;
    g_autoptr(GString) svg = is_read ? chart_to_svg(chart) : NULL;

    return svg && write_file_and_folder(path, svg, error);
}
