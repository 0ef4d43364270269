#include "sim/present/chart/chart.h"

#include "sim/atm/signalling/wire.h"
#include "sim/present/chart/fields.h"
#include "sim/script/bindings/lua_protocol.h"
#include "sim/script/checks/message.h"
#include "sim/trace/store.h"

#include <inttypes.h>

/* In each of these, ?1 and ?2 are the run, and ?3 and ?4 the first and the last time. */
#define IN_WINDOW ROWS_OF_RUNS " AND sent_s BETWEEN ?3 AND ?4"
#define SELECT_MESSAGES \
    "SELECT sent_s, coalesce(frame, rowid), octets, protocol, type, sender, vc, receiver, " \
    "time_s, rowid FROM messages WHERE " IN_WINDOW
#define AND_DATA \
    " UNION ALL SELECT sent_s, frame, x'', '" CHART_DATA "', length || ' octets', sender, vc, " \
    "receiver, time_s, rowid FROM frames WHERE type IS NULL AND " IN_WINDOW
#define BY_SENDING " ORDER BY 1, 2, 3, 10"

enum { MOST_REPEATS = 3 };
enum { AT_SENT, AT_FRAME, AT_OCTETS, AT_PROTOCOL, AT_TYPE, AT_SENDER, AT_VC, AT_RECEIVER, AT_TIME };

/* Rows of time, RowKind (?5 to ?7) and text. A fault that is in force at the start is shown too. */
static const char select_events[] =
    "WITH fault AS (SELECT *, kind || ' ' || target AS name FROM"
    "  (SELECT * FROM faults WHERE " ROWS_OF_RUNS ") LEFT JOIN"
    "  (SELECT * FROM failovers WHERE " ROWS_OF_RUNS ") USING (fault)), "
    "event (time_s, kind, text, until_s) AS ("
    "  SELECT start_s, ?5, 'fault: ' || name, coalesce(end_s, ?3) FROM fault UNION ALL"
    "  SELECT end_s, ?6, 'ended: ' || name, end_s FROM fault UNION ALL"
    "  SELECT detected_s, ?6, 'detected: ' || name, detected_s FROM fault UNION ALL"
    "  SELECT recovered_s, ?6, 'recovered from: ' || name, recovered_s FROM fault"
    "   WHERE recovered_s > start_s UNION ALL"
    "  SELECT time_s, ?7, 'failed: ' || message || ' (' || file || ':' || line || ')', time_s"
    "   FROM violations WHERE " ROWS_OF_RUNS " UNION ALL"
    "  SELECT sim_s, ?7, 'error: ' || error, sim_s FROM runs WHERE run = ?1 AND error NOT NULL) "
    "SELECT time_s, kind, text FROM event WHERE time_s <= ?4 AND until_s >= ?3 ORDER BY 1, 2";

/* ?5 says whether lesser steps are wanted of servers, and ?6 whether of other hosts. */
static const char select_steps[] =
    "SELECT time_s, node, agent, kind, name FROM steps WHERE " ROWS_OF_RUNS
    " AND time_s BETWEEN ?3 AND ?4 AND (kind != 'transition' OR iif(node IN"
    "  (SELECT name FROM nodes WHERE " ROWS_OF_RUNS " AND is_server), ?5, ?6)) ORDER BY rowid";

typedef struct {
    Protocols protocols;
    Database *trace;
    const ChartFilter *filter;
    Field run;
    Chart *chart;
    GPtrArray *hosts; /* names, by number */
    Query *events, *steps;
    bool has_event, has_step;
    GQueue waiting;   /* the latest rows, which are shown if they turn out to be the last */
    GHashTable *seen; /* by its octets, how often a message has come since the last event */
    uint64_t chosen, since_event;
} Reading;

static const char *keep_text(const Reading *reading, const char *text)
{
    return g_string_chunk_insert_const(reading->chart->texts, text);
}

static void free_row(void *item)
{
    ChartRow *row = item;

    g_clear_pointer(&row->octets, g_bytes_unref);
    g_clear_pointer(&row->arrivals, g_array_unref);
    g_free(row);
}

/* Choosing rows. */

static void make_gap(ChartRow *row)
{
    if (row->kind == ROW_GAP)
        return;
    g_clear_pointer(&row->octets, g_bytes_unref);
    g_clear_pointer(&row->arrivals, g_array_unref);
    *row = (ChartRow){ROW_GAP, row->time_s, .left_out = 1};
}

/* Takes the row if both are gaps. */
static bool widen_gap(ChartRow *previous, ChartRow *row)
{
    if (!previous || previous->kind != ROW_GAP || row->kind != ROW_GAP)
        return false;
    previous->left_out += row->left_out;
    free_row(row);
    return true;
}

static void show_row(const Reading *reading, ChartRow *row)
{
    GPtrArray *rows = reading->chart->rows;

    if (row->kind == ROW_MESSAGE && !g_str_equal(row->protocol, CHART_DATA) &&
        !reading->filter->is_plain) {
        g_autofree char *fields =
            fields_describe(reading->protocols, row->protocol, row->octets, reading->hosts);

        row->fields = keep_text(reading, fields);
    }
    if (!widen_gap(rows->len > 0 ? rows->pdata[rows->len - 1] : NULL, row))
        g_ptr_array_add(rows, row);
}

/* Keep-alives would crowd out all else. */
static bool is_routine(const Reading *reading, const ChartRow *row)
{
    const guint times = GPOINTER_TO_UINT(g_hash_table_lookup(reading->seen, row->octets)) + 1;

    g_hash_table_insert(reading->seen, g_bytes_ref(row->octets), GUINT_TO_POINTER(times));
    return times > MOST_REPEATS;
}

static bool is_turning_point(const ChartRow *row)
{
    return row->kind == ROW_STEP && g_str_equal(row->protocol, note_kind_names[NOTE_TAKEOVER]);
}

static void choose(Reading *reading, ChartRow *row)
{
    const ChartFilter *filter = reading->filter;

    if (row->kind != ROW_MESSAGE && row->kind != ROW_STEP) {
        reading->since_event = 0;
        g_hash_table_remove_all(reading->seen);
    } else if (filter->after_event && row->kind == ROW_MESSAGE && is_routine(reading, row)) {
        make_gap(row);
        return;
    } else if (filter->after_event && !is_turning_point(row) &&
               reading->since_event++ >= filter->after_event) {
        return;
    }
    row->is_chosen = reading->chosen++ < filter->most_rows;
    reading->chart->is_cut = !row->is_chosen;
}

static void offer(Reading *reading, ChartRow *row)
{
    choose(reading, row);
    if (!widen_gap(g_queue_peek_tail(&reading->waiting), row))
        g_queue_push_tail(&reading->waiting, row);
    if (reading->waiting.length <= reading->filter->before_end)
        return;
    row = g_queue_pop_head(&reading->waiting);
    if (!row->is_chosen)
        make_gap(row);
    show_row(reading, row);
}

static gboolean equal_but_for_case(const void *a, const void *b)
{
    return g_ascii_strcasecmp(a, b) == 0;
}

static bool lists(const GPtrArray *names, const char *name, GEqualFunc equal)
{
    return names && g_ptr_array_find_with_equal_func((GPtrArray *)names, name, equal, NULL);
}

static void offer_steps_before(Reading *reading, double time_s, bool or_at)
{
    Query *step = reading->steps;

    for (; reading->has_step; reading->has_step = query_next(step)) {
        const double step_s = query_real(step, 0);

        if (step_s > time_s || (step_s == time_s && !or_at))
            return;
        if (reading->filter->nodes &&
            !lists(reading->filter->nodes, query_text(step, 1), g_str_equal))
            continue;

        const ChartRow row = {ROW_STEP,
                              step_s,
                              keep_text(reading, query_text(step, 4)),
                              .protocol = keep_text(reading, query_text(step, 3)),
                              .sender = keep_text(reading, query_text(step, 1)),
                              .fields = keep_text(reading, query_text(step, 2))};

        offer(reading, g_memdup2(&row, sizeof row));
    }
}

/* At one instant a fault comes first, then steps, then messages, and last a failed expectation. */
static void offer_events_before(Reading *reading, double time_s)
{
    for (; reading->has_event; reading->has_event = query_next(reading->events)) {
        ChartRow row = {(RowKind)query_integer(reading->events, 1),
                        .time_s = query_real(reading->events, 0)};

        if (row.time_s > time_s || (row.time_s == time_s && row.kind == ROW_FAILURE))
            break;
        offer_steps_before(reading, row.time_s, row.kind != ROW_FAULT);
        row.text = keep_text(reading, query_text(reading->events, 2));
        offer(reading, g_memdup2(&row, sizeof row));
    }
    offer_steps_before(reading, time_s, true);
}

/* Messages. The trace has a row for each receiver, and the chart one for each sending. */

static bool passes(const ChartFilter *filter, Query *message)
{
    const guint ends = (guint)lists(filter->nodes, query_text(message, AT_SENDER), g_str_equal) +
                       lists(filter->nodes, query_text(message, AT_RECEIVER), g_str_equal);

    return (!filter->nodes || ends >= MIN(filter->nodes->len, 2)) &&
           (!filter->protocols ||
            lists(filter->protocols, query_text(message, AT_PROTOCOL), equal_but_for_case) ||
            lists(filter->protocols, query_text(message, AT_TYPE), equal_but_for_case));
}

static ChartRow *message_row(const Reading *reading, Query *message, GBytes *octets)
{
    const ChartRow row = {ROW_MESSAGE,
                          query_real(message, AT_SENT),
                          keep_text(reading, query_text(message, AT_TYPE)),
                          .protocol = keep_text(reading, query_text(message, AT_PROTOCOL)),
                          .sender = keep_text(reading, query_text(message, AT_SENDER)),
                          .vc = query_integer(message, AT_VC),
                          .octets = g_bytes_ref(octets),
                          .arrivals = g_array_new(FALSE, FALSE, sizeof(Arrival))};

    return g_memdup2(&row, sizeof row);
}

static void offer_message(Reading *reading, ChartRow *row)
{
    if (!row)
        return;
    reading->chart->messages++;
    offer_events_before(reading, row->time_s);
    offer(reading, row);
}

/* A copy that was corrupted on its way to one receiver gets a row of its own. */
static void read_messages(Reading *reading, Query *message)
{
    ChartRow *row = NULL;
    int64_t frame = 0;

    while (query_next(message)) {
        if (!passes(reading->filter, message))
            continue;

        const Field blob = query_field(message, AT_OCTETS);
        g_autoptr(GBytes) octets =
            g_bytes_new(blob.octets, blob.kind == FIELD_BLOB ? blob.length : 0);
        const Arrival arrival = {keep_text(reading, query_text(message, AT_RECEIVER)),
                                 query_real(message, AT_TIME)};

        if (!row || frame != query_integer(message, AT_FRAME) ||
            !g_bytes_equal(octets, row->octets)) {
            offer_message(reading, row);
            row = message_row(reading, message, octets);
            frame = query_integer(message, AT_FRAME);
        }
        g_array_append_val(row->arrivals, arrival);
    }
    offer_message(reading, row);
}

static void read_rows(Reading *reading)
{
    const ChartFilter *filter = reading->filter;
    const Field from = field_real(time_seconds(filter->from)),
                to = field_real(time_seconds(filter->to));
    g_autoptr(Query) events =
        query_new(reading->trace, select_events,
                  FIELDS(reading->run, reading->run, from, to, field_integer(ROW_FAULT),
                         field_integer(ROW_REPAIR), field_integer(ROW_FAILURE)));
    g_autoptr(Query) messages = query_new(reading->trace,
                                          lists(filter->protocols, CHART_DATA, equal_but_for_case)
                                              ? SELECT_MESSAGES AND_DATA BY_SENDING
                                              : SELECT_MESSAGES BY_SENDING,
                                          FIELDS(reading->run, reading->run, from, to));
    g_autoptr(GHashTable) seen =
        g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL);
    g_autoptr(Query) steps =
        filter->has_steps && database_has_table(reading->trace, "steps")
            ? query_new(reading->trace, select_steps,
                        FIELDS(reading->run, reading->run, from, to,
                               field_integer(!filter->protocols),
                               field_integer(!filter->protocols && !filter->is_plain)))
            : NULL;

    reading->seen = seen;
    reading->steps = steps;
    reading->has_step = steps && query_next(steps);
    reading->events = events;
    reading->has_event = query_next(events);
    read_messages(reading, messages);
    offer_events_before(reading, INFINITY);
    while (reading->waiting.length > 0)
        show_row(reading, g_queue_pop_head(&reading->waiting));
}

/* Nodes. */

/* Hosts, then switches, then servers: most messages then run between the two sides. */
static void read_nodes(const Reading *reading)
{
    g_autoptr(Query) node =
        query_new(reading->trace,
                  "SELECT name FROM nodes WHERE " ROWS_OF_RUNS " ORDER BY is_server, kind, rowid",
                  FIELDS(reading->run, reading->run));
    g_autoptr(Query) host =
        query_new(reading->trace,
                  "SELECT name FROM nodes WHERE " ROWS_OF_RUNS " AND kind = 'host' ORDER BY rowid",
                  FIELDS(reading->run, reading->run));

    while (query_next(node))
        g_ptr_array_add(reading->chart->nodes, (char *)keep_text(reading, query_text(node, 0)));
    while (query_next(host))
        g_ptr_array_add(reading->hosts, (char *)keep_text(reading, query_text(host, 0)));
}

/* The nodes that were asked for stand first, in that order. */
static bool order_nodes(const Reading *reading, GError **error)
{
    const GPtrArray *wanted = reading->filter->nodes;
    GPtrArray *nodes = reading->chart->nodes;

    for (guint i = wanted ? wanted->len : 0; i-- > 0;) {
        void *name = (void *)keep_text(reading, wanted->pdata[i]);

        if (!g_ptr_array_remove(nodes, name))
            return fail_unknown(error, "node", name, (const char **)nodes->pdata, nodes->len);
        g_ptr_array_insert(nodes, 0, name);
    }
    return true;
}

static void read_outages(const Reading *reading)
{
    g_autoptr(Query) fault =
        query_new(reading->trace,
                  "SELECT target, start_s, end_s FROM faults WHERE " ROWS_OF_RUNS
                  " AND kind IN ('crash', 'hang')",
                  FIELDS(reading->run, reading->run));

    while (query_next(fault)) {
        const Outage outage = {keep_text(reading, query_text(fault, 0)), query_real(fault, 1),
                               query_real(fault, 2)};

        g_array_append_val(reading->chart->outages, outage);
    }
}

/* What the trace can show. */

static bool check_level(const Sweep *sweep, uint64_t run, TraceLevel needed, const char *what,
                        GError **error)
{
    return sweep->level >= needed ||
           fail_input(error,
                      "a trace of level '%s' has no %s; make one with "
                      "'atmcast repeat DIR --run %" PRIu64 " --trace %s'",
                      trace_level_names[sweep->level], what, run, trace_level_names[needed]);
}

/* The program does not know those of a protocol in Lua. */
static void add_names_in_trace(const Reading *reading, GPtrArray *names)
{
    g_autoptr(Query) name = query_new(reading->trace,
                                      "SELECT DISTINCT type FROM messages WHERE " ROWS_OF_RUNS
                                      " AND protocol = '" LUA_MESSAGES "'",
                                      FIELDS(reading->run, reading->run));

    g_ptr_array_add(names, LUA_MESSAGES);
    while (query_next(name))
        g_ptr_array_add(names, (char *)keep_text(reading, query_text(name, 0)));
}

static bool check_protocols(const Reading *reading, const Sweep *sweep, uint64_t run,
                            GError **error)
{
    const GPtrArray *wanted = reading->filter->protocols;
    g_autoptr(GPtrArray) known = protocols_message_names(reading->protocols);

    if (!check_level(sweep, run, TRACE_CONTROL, "messages", error))
        return false;
    if (wanted)
        add_names_in_trace(reading, known);

    const guint at_control_level = known->len;

    g_ptr_array_add(known, CHART_DATA);
    g_ptr_array_add(known, SIGNALLING_PROTOCOL);
    for (Q2931Type type = 0; type <= Q2931_DROP_PARTY_ACK; type++) {
        if (q2931_type_name(type))
            g_ptr_array_add(known, (char *)q2931_type_name(type));
    }
    for (guint i = 0, index; wanted && i < wanted->len; i++) {
        const char *name = wanted->pdata[i];

        if (!g_ptr_array_find_with_equal_func(known, name, equal_but_for_case, &index))
            return fail_unknown(error, "protocol or message", name, (const char **)known->pdata,
                                known->len);
        if (index >= at_control_level && !check_level(sweep, run, TRACE_FRAMES, name, error))
            return false;
    }
    return true;
}

Chart *chart_read(Protocols protocols, Database *trace, const Sweep *sweep, uint64_t run,
                  const ChartFilter *filter, GError **error)
{
    g_autoptr(Chart) chart = g_new(Chart, 1);
    g_autoptr(GPtrArray) hosts = g_ptr_array_new();
    g_autofree char *which = sweep_title(sweep, run);
    g_autofree char *title = g_strconcat(sweep->name, ": ", which, NULL);
    Reading reading = {protocols, trace, filter, field_count(run), chart, .hosts = hosts};

    *chart = (Chart){.rows = g_ptr_array_new_with_free_func(free_row),
                     .outages = g_array_new(FALSE, FALSE, sizeof(Outage)),
                     .nodes = g_ptr_array_new(),
                     .is_plain = filter->is_plain,
                     .texts = g_string_chunk_new(1024)};
    chart->title = keep_text(&reading, title);
    read_nodes(&reading);
    if (!database_check(trace, error) || !check_protocols(&reading, sweep, run, error) ||
        !order_nodes(&reading, error))
        return NULL;
    read_outages(&reading);
    read_rows(&reading);
    return database_check(trace, error) ? g_steal_pointer(&chart) : NULL;
}

void chart_free(Chart *chart)
{
    g_ptr_array_unref(chart->rows);
    g_array_unref(chart->outages);
    g_ptr_array_unref(chart->nodes);
    g_string_chunk_free(chart->texts);
    g_free(chart);
}
