#include "sim/trace/database.h"

#include "sim/trace/file_system.h"
#include "sim/trace/schema.h"

#include <glib/gstdio.h>
#include <sqlite3.h>
#include <unistd.h>

enum { BUSY_WAIT_MS = 10000, LONG_LOG_PAGES = 1000 };

/*
 * Outside the write-ahead log we write only a draft, which a crash makes worthless anyway, and the
 * header that turns the log off. A journal on disk would cost three fsyncs each time.
 */
#define NO_JOURNAL_FILE "PRAGMA journal_mode = MEMORY"

struct Database {
    sqlite3 *connection;
    char *path;
    bool writing;
    int log_pages;
    GError *failure;
};

struct Query {
    Database *database;
    sqlite3_stmt *statement;
};

void database_set_damaged(Database *database, const char *what)
{
    if (!database->failure)
        fail_input(&database->failure, "%s: the trace is damaged: %s", database->path, what);
}

static bool is_lock_failure(int code)
{
    return code == SQLITE_IOERR_LOCK || code == SQLITE_IOERR_RDLOCK ||
           code == SQLITE_IOERR_CHECKRESERVEDLOCK;
}

static void note_outcome(Database *database, int outcome)
{
    if (database->failure || outcome == SQLITE_OK || outcome == SQLITE_ROW ||
        outcome == SQLITE_DONE)
        return;

    const char *cause = sqlite3_errmsg(database->connection);
    const int system_error = sqlite3_system_errno(database->connection);

    if (outcome == SQLITE_NOTADB)
        fail_input(&database->failure, "%s: not an atmcast trace: it is no SQLite database",
                   database->path);
    else if (outcome == SQLITE_CORRUPT || outcome == SQLITE_ERROR || outcome == SQLITE_CONSTRAINT)
        database_set_damaged(database, cause);
    else if (is_lock_failure(sqlite3_extended_errcode(database->connection)))
        fail_environment(
            &database->failure,
            "%s: its file system has no locks (%s), without which a trace is not safe; "
            "use a local folder, or mount it with locks",
            database->path, g_strerror(system_error));
    else if (outcome == SQLITE_BUSY)
        fail_environment(&database->failure,
                         "%s: another program has locked it, as a sweep on a network file system "
                         "does until it ends",
                         database->path);
    else if ((outcome == SQLITE_IOERR || outcome == SQLITE_CANTOPEN) && system_error)
        fail_environment(&database->failure, "%s: %s: %s", database->path, cause,
                         g_strerror(system_error));
    else
        fail_environment(&database->failure, "%s: %s", database->path, cause);
}

bool database_check(const Database *database, GError **error)
{
    if (database->failure)
        g_propagate_error(error, g_error_copy(database->failure));
    return !database->failure;
}

const char *database_path(const Database *database)
{
    return database->path;
}

/*
 * A file that was left in the mode of the write-ahead log asks each reader to make a log, though it
 * holds all its rows. Where we can make none, and no writer has, we read the file as it is.
 */
static bool is_frozen(const char *path)
{
    g_autofree char *folder = g_path_get_dirname(path), *log = g_strconcat(path, "-wal", NULL);
    GStatBuf status;

    return g_access(folder, W_OK) != 0 && (g_stat(log, &status) != 0 || status.st_size == 0);
}

static Database *connect_to(const char *path, int flags)
{
    g_autofree char *folder = g_get_current_dir();
    g_autofree char *absolute =
        g_build_filename(g_path_is_absolute(path) ? "" : folder, path, NULL);
    const bool is_immutable = flags == SQLITE_OPEN_READONLY && is_frozen(path);
    g_autofree char *escaped = g_uri_escape_string(absolute, "/", FALSE);
    g_autofree char *uri =
        g_strconcat("file://", escaped, is_immutable ? "?immutable=1" : "", NULL);
    Database *database = g_new0(Database, 1);

    database->path = g_strdup(path);
    note_outcome(database, sqlite3_open_v2(uri, &database->connection,
                                           flags | SQLITE_OPEN_URI | SQLITE_OPEN_NOMUTEX, NULL));
    sqlite3_busy_timeout(database->connection, BUSY_WAIT_MS);
    return database;
}

static int note_log_length(void *context, G_GNUC_UNUSED sqlite3 *connection,
                           G_GNUC_UNUSED const char *name, int pages)
{
    Database *database = context;

    database->log_pages = pages;
    return SQLITE_OK;
}

/* With a write-ahead log, readers never hold up a commit, and a commit needs no fsync. */
static void start_writing(Database *database)
{
    database_execute_script(database, "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL");
    database_execute_script(database, "PRAGMA cache_size = -512"); /* KiB: rows are only appended */
    database->writing = !database->failure;
    if (database->writing) /* The hook takes the place of SQLite's checkpoint within a commit. */
        sqlite3_wal_hook(database->connection, note_log_length, database);
}

/* A checkpoint that fails loses nothing: the rows stay in the log. */
void database_shorten_log(Database *database)
{
    if (database->log_pages >= LONG_LOG_PAGES)
        sqlite3_wal_checkpoint(database->connection, NULL);
    database->log_pages = 0;
}

Database *database_create(const char *path, GError **error)
{
    g_autoptr(Database) database = connect_to(path, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE);
    g_autofree char *marks = g_strdup_printf(
        NO_JOURNAL_FILE "; BEGIN; PRAGMA application_id = %d; PRAGMA user_version = %d",
        TRACE_APPLICATION_ID, TRACE_FORMAT);

    database_execute_script(database, marks);
    return database_check(database, error) ? g_steal_pointer(&database) : NULL;
}

Database *database_create_scratch(void)
{
    Database *database = g_new0(Database, 1);

    database->path = g_strdup("a temporary trace");
    note_outcome(database, sqlite3_open("", &database->connection));
    database_execute_script(database, "BEGIN");
    return database;
}

static void check_marks(Database *database)
{
    g_autoptr(Query) marks =
        query_new(database, "SELECT * FROM pragma_application_id, pragma_user_version", NO_FIELDS);

    if (!query_next(marks))
        return;
    if (query_integer(marks, 0) != TRACE_APPLICATION_ID)
        fail_input(&database->failure, "%s: not an atmcast trace: it is another program's database",
                   database->path);
    else if (query_integer(marks, 1) > TRACE_FORMAT)
        fail_input(&database->failure,
                   "%s: the trace has format %s, and atmcast " ATMCAST_VERSION
                   " reads format %d; use a newer atmcast",
                   database->path, query_text(marks, 1), TRACE_FORMAT);
    else if (query_integer(marks, 1) < 1)
        database_set_damaged(database, "it has no format version");
}

/* One snapshot, though a sweep may be adding to the file. */
static void start_reading(Database *database)
{
    if (database_has_table(database, packed_tables[PACKED_ROWS].name))
        database_execute_script(database, trace_numbered_messages_view);
    database_execute_script(database, "BEGIN");
}

/* A study's folder is easily taken for that of one of its sweeps. */
static void fail_missing(const char *path, GError **error)
{
    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *latest = g_build_filename(folder, "latest", NULL);

    if (g_file_test(latest, G_FILE_TEST_IS_DIR))
        fail_input(error, "%s: there is no such trace; did you mean '%s'?", path, latest);
    else
        fail_input(error, "%s: there is no such trace", path);
}

Database *database_open(const char *path, bool writing, GError **error)
{
    if (!g_file_test(path, G_FILE_TEST_IS_REGULAR)) {
        fail_missing(path, error);
        return NULL;
    }

    g_autoptr(Database) database =
        connect_to(path, writing ? SQLITE_OPEN_READWRITE : SQLITE_OPEN_READONLY);

    /* Held alone from its first use, the log needs no shared memory (sqlite.org/wal.html §8). */
    if (writing && file_system_is_shared(path))
        database_execute_script(database, "PRAGMA locking_mode = EXCLUSIVE");
    check_marks(database);
    if (writing)
        start_writing(database);
    else
        start_reading(database);
    return database_check(database, error) ? g_steal_pointer(&database) : NULL;
}

/* Closing. A trace is left as one plain file, to be copied alone or read from a read-only folder.
 */

/* Fails while a reader has the file open. */
static bool leave_log(sqlite3 *connection)
{
    sqlite3_busy_timeout(connection, 0);
    sqlite3_exec(connection, "ROLLBACK", NULL, NULL, NULL);
    return sqlite3_exec(connection, "PRAGMA wal_checkpoint; " NO_JOURNAL_FILE, NULL, NULL, NULL) ==
           SQLITE_OK;
}

static bool write_plain_copy(sqlite3 *connection, const char *path)
{
    Database *copy = connect_to(path, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE);
    sqlite3_backup *backup =
        copy->failure ? NULL : sqlite3_backup_init(copy->connection, "main", connection, "main");
    const bool is_whole = backup && sqlite3_backup_step(backup, -1) == SQLITE_DONE;
    const bool is_plain =
        sqlite3_backup_finish(backup) == SQLITE_OK && is_whole && leave_log(copy->connection);

    database_close(copy);
    return is_plain;
}

/* The reader keeps the file that it has opened. If there is no room for a copy, the log stays. */
static void replace_with_copy(const Database *database)
{
    g_autofree char *draft = g_strconcat(database->path, ".new", NULL);
    g_autofree char *log = g_strconcat(database->path, "-wal", NULL);
    g_autofree char *index = g_strconcat(database->path, "-shm", NULL);

    g_unlink(draft);
    if (write_plain_copy(database->connection, draft) && g_rename(draft, database->path) == 0) {
        g_unlink(log);
        g_unlink(index);
    }
    g_unlink(draft);
}

void database_close(Database *database)
{
    if (database->writing && !leave_log(database->connection) && !database->failure)
        replace_with_copy(database);
    sqlite3_close(database->connection);
    g_clear_error(&database->failure);
    g_free(database->path);
    g_free(database);
}

void database_execute(Database *database, const char *sql, Fields parameters)
{
    g_autoptr(Query) query = query_new(database, sql, parameters);

    query_next(query);
}

void database_execute_script(Database *database, const char *sql)
{
    if (!database->failure)
        note_outcome(database, sqlite3_exec(database->connection, sql, NULL, NULL, NULL));
}

Query *query_new(Database *database, const char *sql, Fields parameters)
{
    Query *query = g_new0(Query, 1);

    query->database = database;
    if (!database->failure)
        note_outcome(database,
                     sqlite3_prepare_v2(database->connection, sql, -1, &query->statement, NULL));
    query_restart(query, parameters);
    return query;
}

static int bind_field(sqlite3_stmt *statement, int index, const Field *field)
{
    switch (field->kind) {
    case FIELD_INTEGER:
        return sqlite3_bind_int64(statement, index, field->integer);
    case FIELD_REAL:
        return sqlite3_bind_double(statement, index, field->real);
    case FIELD_TEXT:
        return sqlite3_bind_text64(statement, index, field->octets, field->length, SQLITE_STATIC,
                                   SQLITE_UTF8);
    case FIELD_BLOB:
        return sqlite3_bind_blob64(statement, index, field->octets, field->length, SQLITE_STATIC);
    case FIELD_NULL:
        break;
    }
    return sqlite3_bind_null(statement, index);
}

void query_restart(Query *query, Fields parameters)
{
    sqlite3_reset(query->statement);
    for (size_t i = 0; i < parameters.count && !query->database->failure; i++)
        note_outcome(query->database,
                     bind_field(query->statement, (int)i + 1, &parameters.items[i]));
}

bool query_next(Query *query)
{
    if (query->database->failure)
        return false;

    const int outcome = sqlite3_step(query->statement);

    note_outcome(query->database, outcome);
    return outcome == SQLITE_ROW;
}

void query_free(Query *query)
{
    sqlite3_finalize(query->statement);
    g_free(query);
}

size_t query_width(const Query *query)
{
    return (size_t)sqlite3_column_count(query->statement);
}

Field query_field(Query *query, int column)
{
    const int type = sqlite3_column_type(query->statement, column);

    if (type == SQLITE_NULL)
        return field_null();
    if (type == SQLITE_INTEGER)
        return field_integer(query_integer(query, column));
    if (type == SQLITE_FLOAT)
        return field_real(query_real(query, column));

    const void *octets = sqlite3_column_blob(query->statement, column);
    Field field = field_blob(octets, (size_t)sqlite3_column_bytes(query->statement, column));

    field.kind = type == SQLITE_TEXT ? FIELD_TEXT : FIELD_BLOB;
    return field;
}

int64_t query_integer(Query *query, int column)
{
    return sqlite3_column_int64(query->statement, column);
}

double query_real(Query *query, int column)
{
    if (sqlite3_column_type(query->statement, column) == SQLITE_NULL)
        return NAN;
    return sqlite3_column_double(query->statement, column);
}

const char *query_text(Query *query, int column)
{
    const unsigned char *text = sqlite3_column_text(query->statement, column);

    return text ? (const char *)text : "";
}

bool database_has_table(Database *database, const char *name)
{
    g_autoptr(Query) tables =
        query_new(database, "SELECT 1 FROM sqlite_master WHERE name = ?", FIELDS(field_text(name)));

    return query_next(tables);
}
