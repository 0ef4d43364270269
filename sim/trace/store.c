#include "sim/trace/store.h"

#include "sim/trace/message_packer.h"
#include "sim/trace/metrics.h"
#include "sim/trace/names.h"

enum {
    MOST_COLUMNS = 20,
    MOST_RESULT_COLUMNS = 1900, /* SQLite allows 2000 */
    BATCH_ROWS = 24,            /* with MOST_COLUMNS, under the 999 parameters of older SQLites */
    BATCHES_OF_LONG_RUN = 8,
    WRITERS = TABLE_COUNT + PACKED_COUNT,
    ROW_BITS = 40, /* as in ROWS_OF_RUNS */
};

/* Rows wait for a batch to fill, since starting a statement costs as much as inserting a row. */
typedef struct {
    const Table *table;
    Query *insert_one, *insert_batch;
    uint64_t run, rows; /* the last run added to, and its rows so far */
    bool is_at_end;     /* of the table, so that SQLite can number the rows, and need not seek */
    size_t width;       /* of a row, with rowid and run */
    size_t waiting;     /* fields */
    Field fields[BATCH_ROWS * MOST_COLUMNS];
    GString *octets; /* their texts and blobs, end to end */
} TableWriter;

struct Store {
    Database *database;
    Query *begin, *commit;
    TableWriter writers[WRITERS];
    MessagePacker *packer;
    GHashTable *names; /* of the parameters and metrics that have been added */
    bool view_is_stale;
};

/* The view `results`. */

static void append_quoted(GString *sql, const char *text, char quote)
{
    g_string_append_c(sql, quote);
    for (; *text; text++) {
        if (*text == quote)
            g_string_append_c(sql, quote);
        g_string_append_c(sql, *text);
    }
    g_string_append_c(sql, quote);
}

static void append_column(GString *sql, GHashTable *taken, const char *table, const char *name)
{
    g_autofree char *column = names_claim(taken, name);

    if (g_hash_table_size(taken) > MOST_RESULT_COLUMNS)
        return;
    g_string_append_printf(sql,
                           ",\n (SELECT value FROM %s WHERE run = runs.run AND name = ", table);
    append_quoted(sql, name, '\'');
    g_string_append(sql, ") AS ");
    append_quoted(sql, column, '"');
}

static void append_other_columns(GString *sql, GHashTable *taken, Database *database, TableId table)
{
    g_autofree char *select =
        g_strdup_printf("SELECT DISTINCT name FROM %s ORDER BY name", trace_tables[table].name);
    g_autoptr(Query) names = query_new(database, select, NO_FIELDS);

    while (query_next(names)) {
        if (table == TABLE_PARAMS || !metric_find(query_text(names, 0)))
            append_column(sql, taken, trace_tables[table].name, query_text(names, 0));
    }
}

static void append_built_in_columns(GString *sql, GHashTable *taken, unsigned yields)
{
    for (const MetricInfo *metric = metric_table; metric->name; metric++) {
        if ((metric->flags & METRIC_YIELDS) == yields)
            append_column(sql, taken, "metrics", metric->name);
    }
}

static void append_notice(GString *sql, GHashTable *taken)
{
    const guint wanted = g_hash_table_size(taken);
    g_autofree char *column = names_claim(taken, "left_out");

    if (wanted > MOST_RESULT_COLUMNS)
        g_string_append_printf(
            sql, ",\n '%u columns do not fit; see the tables params and metrics' AS %s",
            wanted - MOST_RESULT_COLUMNS, column);
}

static void write_view(Database *database)
{
    static const char *const own[] = {"run", "seed", "status", "fingerprint"};
    g_autoptr(GHashTable) taken = names_new();
    g_autoptr(GString) sql =
        g_string_new("DROP VIEW IF EXISTS results; CREATE VIEW results AS SELECT");

    for (size_t i = 0; i < G_N_ELEMENTS(own); i++) {
        g_hash_table_add(taken, g_strdup(own[i]));
        g_string_append_printf(sql, "%s %s", i ? "," : "", own[i]);
    }
    append_other_columns(sql, taken, database, TABLE_PARAMS);
    append_built_in_columns(sql, taken, 0);
    append_other_columns(sql, taken, database, TABLE_METRICS);
    append_built_in_columns(sql, taken, METRIC_YIELDS); /* last, so that no older column moves */
    append_notice(sql, taken);
    database_execute_script(database, g_string_append(sql, "\nFROM runs")->str);
}

/* Tables. */

static const Table *table_at(size_t writer)
{
    return writer < TABLE_COUNT ? &trace_tables[writer] : &packed_tables[writer - TABLE_COUNT];
}

static bool is_stored(const Table *table, TraceLevel level)
{
    return table->level <= level && table != &trace_tables[TABLE_MESSAGES];
}

void store_create_tables(Database *database, TraceLevel level)
{
    for (size_t i = 0; i < WRITERS; i++) {
        const Table *table = table_at(i);
        g_autofree char *sql =
            g_strdup_printf("CREATE TABLE %s (run INTEGER, %s)", table->name, table->columns);

        if (is_stored(table, level))
            database_execute_script(database, sql);
    }
    if (trace_tables[TABLE_MESSAGES].level <= level) {
        database_execute_script(database, trace_messages_view);
        database_execute_script(database, trace_numbered_messages_view);
    }
    database_execute_script(database, trace_sweep_schema);
    write_view(database);
}

static PackedSink add_packed;

Store *store_new(Database *database)
{
    Store *store = g_new0(Store, 1);

    store->database = database;
    store->begin = query_new(database, "BEGIN IMMEDIATE", NO_FIELDS);
    store->commit = query_new(database, "COMMIT", NO_FIELDS);
    store->names = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    store->packer = message_packer_new(add_packed, store);
    for (size_t i = 0; i < WRITERS; i++) {
        store->writers[i].table = table_at(i);
        store->writers[i].octets = g_string_new(NULL);
    }
    return store;
}

void store_free(Store *store)
{
    for (TableWriter *writer = store->writers; writer < store->writers + WRITERS; writer++) {
        g_clear_pointer(&writer->insert_one, query_free);
        g_clear_pointer(&writer->insert_batch, query_free);
        g_string_free(writer->octets, TRUE);
    }
    message_packer_free(store->packer);
    query_free(store->begin);
    query_free(store->commit);
    g_hash_table_unref(store->names);
    g_free(store);
}

/* Rows. */

/* "a TEXT, b" gives "a, b". */
static char *column_names(const Table *table)
{
    g_auto(GStrv) columns = g_strsplit(table->columns, ", ", 0);

    for (char **column = columns; *column; column++)
        (*column)[strcspn(*column, " ")] = '\0';
    return g_strjoinv(", ", columns);
}

/* Without OR FAIL, SQLite would keep a journal to undo each batch that had gone half way. */
static Query *prepare_insert(Database *database, const Table *table, size_t width, size_t rows)
{
    g_autofree char *names = column_names(table);
    g_autoptr(GString) sql = g_string_new(NULL);

    g_string_printf(sql, "INSERT OR FAIL INTO %s (rowid, run, %s) VALUES (?", table->name, names);
    for (size_t i = 1; i < width * rows; i++)
        g_string_append(sql, i % width ? ", ?" : "), (?");
    return query_new(database, g_string_append_c(sql, ')')->str, NO_FIELDS);
}

static void execute(Query *query, Fields parameters)
{
    query_restart(query, parameters);
    query_next(query);
}

static void insert_waiting(Store *store, TableWriter *writer)
{
    const size_t rows = writer->waiting == BATCH_ROWS * writer->width ? BATCH_ROWS : 1;
    Query **insert = rows == 1 ? &writer->insert_one : &writer->insert_batch;
    const char *octets = writer->octets->str;

    if (!*insert)
        *insert = prepare_insert(store->database, writer->table, writer->width, rows);
    for (Field *field = writer->fields; field < writer->fields + writer->waiting; field++) {
        field->octets = octets;
        octets += field_has_octets(field) ? field->length : 0;
    }
    for (size_t first = 0; first < writer->waiting; first += rows * writer->width)
        execute(*insert, (Fields){writer->fields + first, rows * writer->width});
    writer->waiting = 0;
    g_string_truncate(writer->octets, 0);
}

static void note_name(Store *store, TableId table, const Field *name)
{
    char *key = g_strdup_printf("%d%.*s", table, (int)name->length, (const char *)name->octets);

    store->view_is_stale |= g_hash_table_add(store->names, key);
}

static uint64_t last_rowid(const Store *store, const TableWriter *writer)
{
    g_autofree char *sql = g_strdup_printf("SELECT max(rowid) FROM %s", writer->table->name);
    g_autoptr(Query) last = query_new(store->database, sql, NO_FIELDS);

    return query_next(last) ? (uint64_t)query_integer(last, 0) : 0;
}

/* Returns the row's place among those of its run. */
static uint64_t add_row(Store *store, uint64_t run, TableWriter *writer, Fields row)
{
    if (writer->run != run) {
        writer->rows = 0;
        writer->is_at_end = false;
    }
    writer->run = run;
    writer->width = row.count + 2;
    writer->fields[writer->waiting++] =
        writer->is_at_end ? field_null() : field_count(run << ROW_BITS | writer->rows);
    writer->rows++;
    writer->fields[writer->waiting++] = field_count(run);
    for (const Field *field = row.items; field < row.items + row.count; field++) {
        writer->fields[writer->waiting++] = *field;
        if (field_has_octets(field))
            g_string_append_len(writer->octets, field->octets, (gssize)field->length);
    }
    if (writer->waiting == BATCH_ROWS * writer->width)
        insert_waiting(store, writer);
    if (writer->waiting == 0 && writer->rows / BATCH_ROWS == BATCHES_OF_LONG_RUN)
        writer->is_at_end = last_rowid(store, writer) == (run << ROW_BITS | (writer->rows - 1));
    return writer->rows - 1;
}

static uint64_t add_packed(void *context, uint64_t run, PackedId table, Fields row)
{
    Store *store = context;

    return add_row(store, run, &store->writers[TABLE_COUNT + table], row);
}

void store_add(Store *store, uint64_t run, TableId table, Fields row)
{
    if ((table == TABLE_PARAMS || table == TABLE_METRICS) && row.items[0].kind == FIELD_TEXT)
        note_name(store, table, &row.items[0]);
    if (table == TABLE_MESSAGES)
        message_packer_add(store->packer, run, row);
    else
        add_row(store, run, &store->writers[table], row);
}

void store_begin(Store *store)
{
    execute(store->begin, NO_FIELDS);
}

void store_flush(Store *store)
{
    for (TableWriter *writer = store->writers; writer < store->writers + WRITERS; writer++) {
        if (writer->waiting > 0)
            insert_waiting(store, writer);
        writer->is_at_end = false;
    }
    if (store->view_is_stale)
        write_view(store->database);
    store->view_is_stale = false;
}

bool store_commit(Store *store, GError **error)
{
    store_flush(store);
    execute(store->commit, NO_FIELDS);
    return database_check(store->database, error);
}

static void copy_table(Store *store, Database *from, TableId table)
{
    g_autofree char *names = column_names(&trace_tables[table]);
    g_autofree char *sql =
        g_strdup_printf("SELECT run, %s FROM %s ORDER BY rowid", names, trace_tables[table].name);
    g_autoptr(Query) rows = query_new(from, sql, NO_FIELDS);
    Field fields[MOST_COLUMNS] = {0};

    while (query_next(rows)) {
        const size_t count = query_width(rows) - 1;

        for (size_t i = 0; i < count; i++)
            fields[i] = query_field(rows, (int)i + 1);
        store_add(store, (uint64_t)query_integer(rows, 0), table, (Fields){fields, count});
    }
}

void store_copy(Store *store, Database *from, TraceLevel level)
{
    for (TableId table = 0; table < TABLE_COUNT; table++) {
        if (trace_tables[table].level <= level &&
            database_has_table(from, trace_tables[table].name))
            copy_table(store, from, table);
    }
}

void store_move_run(Database *database, TraceLevel level, uint64_t from, uint64_t to)
{
    for (size_t i = 0; i < WRITERS; i++) {
        g_autofree char *sql = g_strdup_printf(
            "UPDATE %s SET run = ?3, rowid = rowid + ((?3 - ?1) << %d) WHERE " ROWS_OF_RUNS,
            table_at(i)->name, ROW_BITS);

        if (is_stored(table_at(i), level))
            database_execute(database, sql,
                             FIELDS(field_count(from), field_count(from), field_count(to)));
    }
}
