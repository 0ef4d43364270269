#include "sim/present/view/tables.h"

#include "sim/present/chart/chart.h"
#include "sim/present/report/layout.h"
#include "sim/present/view/traffic.h"
#include "sim/trace/store.h"

#include <inttypes.h>

enum { MOST_OCTETS = 48 << 20, PLANE = 1000 };

/* In each query ?1 and ?2 are the run, and ?3 and ?4 the first and the last time. */
#define DURING(first, last) first " <= ?4 AND coalesce(" last ", ?3) >= ?3"
#define ALWAYS "?3 <= ?4"

static const struct {
    const char *name, *columns, *condition;
} excerpts[] = {
    {"nodes", "name,kind,is_server", ALWAYS},
    {"links", "a,b,rate,delay_s", ALWAYS},
    {"faults", "fault,kind,target,start_s,end_s", ALWAYS},
    {"failovers", "fault,recovered_s", ALWAYS},
    {"violations", "time_s,file,line,message", ALWAYS},
    {"flows", "sender,receiver,group_address,sent,delivered", ALWAYS},
    {"vcs", "vc,kind,role,root,requested_s,connected_s,released_s,cause,group_address",
     DURING("requested_s", "released_s")},
    {"leaves", "vc,node,requested_s,connected_s,released_s,cause",
     DURING("requested_s", "released_s")},
    {"steps", "time_s,node,agent,kind,name", DURING("time_s", "time_s")},
    {"memberships", "host,group_address,joined_s,first_packet_s,left_s",
     DURING("joined_s", "left_s")},
    {"losses", "sender,receiver,group_address,cause,place,detail,fault,packets,first_s,last_s",
     DURING("first_s", "last_s")},
};

static Query *select_rows(Database *trace, const char *table, const char *columns,
                          const char *condition, uint64_t run, const Film *film)
{
    g_autofree char *sql =
        g_strdup_printf("SELECT %s FROM %s WHERE " ROWS_OF_RUNS " AND %s ORDER BY rowid", columns,
                        table, condition);

    return query_new(
        trace, sql,
        FIELDS(field_count(run), field_count(run), field_time(film->from), field_time(film->to)));
}

static void append_field(GString *json, Query *row, int column, bool is_time)
{
    const FieldKind kind = query_field(row, column).kind;

    if (kind == FIELD_TEXT)
        json_append_text(json, query_text(row, column));
    else if (kind == FIELD_BLOB || !isfinite(query_real(row, column)))
        g_string_append(json, "null");
    else if (is_time)
        g_string_append_printf(json, "%" PRId64, reel_seconds(query_real(row, column)));
    else
        g_string_append(json, query_text(row, column));
}

static void append_rows(GString *json, Query *row, char *const *columns)
{
    for (const char *comma = ""; query_next(row) && json->len <= MOST_OCTETS; comma = ",") {
        for (int i = 0; columns[i]; i++)
            append_field(g_string_append(json, i > 0 ? "," : comma), row, i,
                         g_str_has_suffix(columns[i], "_s"));
    }
}

/* Nodes, by their names. */

static GHashTable *number_nodes(Query *node, GPtrArray *hosts)
{
    GHashTable *numbers = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

    for (guint number = 0; query_next(node); number++) {
        g_hash_table_insert(numbers, g_strdup(query_text(node, 0)), GUINT_TO_POINTER(number));
        if (hosts && g_str_equal(query_text(node, 1), "host"))
            g_ptr_array_add(hosts, g_strdup(query_text(node, 0)));
    }
    return numbers;
}

static guint number_of(GHashTable *numbers, const char *name)
{
    return GPOINTER_TO_UINT(g_hash_table_lookup(numbers, name));
}

static void put_first_left(GArray *spots)
{
    Spot *all = (Spot *)(void *)spots->data;
    const bool is_right = spots->len > 0 && all[0].x > all[spots->len - 1].x;

    for (guint i = 0; is_right && i < spots->len; i++)
        all[i].x = PLANE - all[i].x;
}

/* The switches, in their order. Of too many the page makes a grid. */
static void append_spots(GString *json, Database *trace, uint64_t run, const Film *film)
{
    const char *const switches = "kind = 'switch' AND " ALWAYS;
    g_autoptr(Query) name = select_rows(trace, "nodes", "name", switches, run, film);
    g_autoptr(Query) place = select_rows(trace, "nodes", "longitude,latitude", switches, run, film);
    g_autoptr(Query) link = select_rows(trace, "links", "a,b", ALWAYS, run, film);
    g_autoptr(GHashTable) numbers = number_nodes(name, NULL);
    g_autoptr(GArray) spots = g_array_new(FALSE, FALSE, sizeof(Spot));
    g_autoptr(GArray) edges = g_array_new(FALSE, FALSE, sizeof(Edge));

    while (query_next(place))
        g_array_append_vals(spots, &(Spot){query_real(place, 0), query_real(place, 1)}, 1);
    while (query_next(link)) {
        const char *a = query_text(link, 0), *b = query_text(link, 1);

        if (g_hash_table_contains(numbers, a) && g_hash_table_contains(numbers, b))
            g_array_append_vals(edges, &(Edge){number_of(numbers, a), number_of(numbers, b)}, 1);
    }
    if (spots->len > LAYOUT_MOST_SWITCHES)
        g_array_set_size(spots, 0);

    const bool is_map = spots->len > 0 && !isnan(g_array_index(spots, Spot, 0).x);

    layout_place((Spot *)(void *)spots->data, spots->len, edges, &(Spot){PLANE, PLANE});
    if (!is_map)
        put_first_left(spots);
    g_string_append(json, "\"spots\":[");
    for (guint i = 0; i < spots->len; i++)
        g_string_append_printf(json, "%s[%ld,%ld]", i > 0 ? "," : "",
                               lround(g_array_index(spots, Spot, i).x),
                               lround(g_array_index(spots, Spot, i).y));
    g_string_append(json, "],");
}

bool tables_append(GString *json, Database *trace, uint64_t run, const Film *film)
{
    for (size_t i = 0; i < G_N_ELEMENTS(excerpts); i++) {
        const bool is_kept = database_has_table(trace, excerpts[i].name);

        g_string_append_printf(json, "\"%s\":{\"isKept\":%d,\"columns\":\"%s\",\"rows\":[",
                               excerpts[i].name, is_kept, excerpts[i].columns);
        if (is_kept) {
            g_auto(GStrv) columns = g_strsplit(excerpts[i].columns, ",", -1);
            g_autoptr(Query) row = select_rows(trace, excerpts[i].name, excerpts[i].columns,
                                               excerpts[i].condition, run, film);

            append_rows(json, row, columns);
        }
        g_string_append(json, "]},");
    }
    append_spots(json, trace, run, film);
    return json->len <= MOST_OCTETS;
}

/* Filming a trace. */

static Value *fields_of(Protocols protocols, const ChartRow *row)
{
    if (!g_str_equal(row->protocol, CHART_DATA))
        return traffic_decode(protocols, row->protocol, row->octets);

    Value *fields = value_table();

    value_set(fields, "length", value_text(row->text));
    return fields;
}

static void film_row(Film *film, Protocols protocols, GHashTable *numbers, const ChartRow *row,
                     uint64_t turn)
{
    g_autoptr(Value) fields = fields_of(protocols, row);
    g_autoptr(GArray) landings = g_array_new(FALSE, FALSE, sizeof(Landing));

    for (guint i = 0; i < row->arrivals->len; i++) {
        const Arrival *arrival = &g_array_index(row->arrivals, Arrival, i);
        const Landing landing = {number_of(numbers, arrival->receiver),
                                 reel_seconds(arrival->time_s),
                                 isnan(arrival->time_s) ? "lost" : NULL, REEL_NONE};

        g_array_append_val(landings, landing);
    }
    traffic_add(film,
                &(Sending){llround(row->time_s * (double)TIME_S), turn,
                           g_str_equal(row->protocol, CHART_DATA) ? NULL : row->protocol, row->text,
                           number_of(numbers, row->sender), (uint64_t)row->vc, fields, landings});
}

static void film_branches(Film *film, Database *trace, uint64_t run)
{
    g_autoptr(Query) branch = select_rows(trace, "branches", "vc,link,start_s,end_s",
                                          DURING("start_s", "end_s"), run, film);

    while (query_next(branch))
        REEL_ADD(film->reels[REEL_BRANCHES], llround(query_real(branch, 2) * (double)TIME_S),
                 query_integer(branch, 0), query_integer(branch, 1) - 1,
                 reel_seconds(query_real(branch, 2)), reel_seconds(query_real(branch, 3)));
}

bool tables_film(Film *film, Protocols protocols, Database *trace, const Sweep *sweep, uint64_t run,
                 GError **error)
{
    g_autoptr(Query) node = select_rows(trace, "nodes", "name,kind", ALWAYS, run, film);
    g_autoptr(GHashTable) numbers = number_nodes(node, film->hosts);
    g_autoptr(GPtrArray) data = g_ptr_array_new();
    ChartFilter filter = {film->from, film->to, .most_rows = UINT64_MAX};

    g_ptr_array_add(data, CHART_DATA);
    if (sweep->level >= TRACE_CONTROL)
        film_branches(film, trace, run);
    for (TraceLevel level = TRACE_CONTROL; level <= MIN(sweep->level, TRACE_FRAMES); level++) {
        filter.protocols = level == TRACE_FRAMES ? data : NULL;

        g_autoptr(Chart) chart = chart_read(protocols, trace, sweep, run, &filter, error);

        if (!chart)
            return false;
        for (guint i = 0; i < chart->rows->len; i++) {
            const ChartRow *row = chart->rows->pdata[i];

            if (row->kind == ROW_MESSAGE)
                film_row(film, protocols, numbers, row, i);
        }
    }
    return database_check(trace, error);
}
