#include "sim/present/chart/failure.h"

#include "sim/present/chart/svg.h"
#include "sim/present/rerun.h"
#include "sim/study/folder.h"
#include "sim/trace/store.h"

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
                                .before_end = BEFORE_FAILURE,
                                .has_steps = true};

    return chart_read(protocols, trace, sweep, run, &filter, error);
}

GString *failure_chart(Protocols protocols, Database *trace, const Sweep *sweep, uint64_t run,
                       GError **error)
{
    g_autoptr(Chart) chart = read_chart(protocols, trace, sweep, run, error);

    return chart ? chart_to_svg(chart) : NULL;
}

static Chart *chart_at(Rerun rerun, TraceLevel level, GError **error)
{
    Sweep sweep = *rerun.sweep;

    sweep.level = rerun.level = level;

    g_autoptr(Database) trace = rerun_make(&rerun, NULL, error);

    return trace ? read_chart(rerun.protocols, trace, &sweep, rerun.run, error) : NULL;
}

/* If the run has no control messages, its signalling is what there is to see. */
bool failure_chart_write(Protocols protocols, const Sweep *sweep, uint64_t run, SimTime timeout,
                         const char *path, GError **error)
{
    const Rerun rerun = {protocols, sweep, run, timeout, .unwanted = TABLE_BIT(TABLE_FRAMES)};
    g_autoptr(Chart) chart = chart_at(rerun, TRACE_CONTROL, error);

    if (chart && chart->messages == 0) {
        chart_free(chart);
        chart = chart_at(rerun, TRACE_FRAMES, error);
    }

    g_autoptr(GString) svg = chart ? chart_to_svg(chart) : NULL;

    return svg && write_file_and_folder(path, svg, error);
}
