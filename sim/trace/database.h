/*
 * A trace's SQLite file. The first failure sticks: later statements do nothing and give no rows,
 * so that one database_check can follow a whole piece of work.
 */
#pragma once

#include "sim/core/error.h"
#include "sim/trace/field.h"

typedef struct Database Database;
typedef struct Query Query;

/* Makes a file that is marked as a trace and has no tables, in a transaction that is left open. */
Database *database_create(const char *path, GError **error);

/* One with no name and no tables, which is gone when it is closed. */
Database *database_create_scratch(void);

/* Refuses what is not a trace, or is one of a newer format. */
Database *database_open(const char *path, bool writing, GError **error);

/* A writer calls this between commits, when it has time to wait for the disk. */
void database_shorten_log(Database *database);

/* Undoes an open transaction. Free its queries first. */
void database_close(Database *database);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Database, database_close)

const char *database_path(const Database *database);
bool database_check(const Database *database, GError **error);

/* A trace of an earlier format lacks the later tables. */
bool database_has_table(Database *database, const char *name);

/* For contents that make no sense. */
void database_set_damaged(Database *database, const char *what);

void database_execute(Database *database, const char *sql, Fields parameters);
void database_execute_script(Database *database, const char *sql);

/* The parameters' texts must last until the query is freed or restarted. */
Query *query_new(Database *database, const char *sql, Fields parameters);
void query_restart(Query *query, Fields parameters);
bool query_next(Query *query);
void query_free(Query *query);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Query, query_free)

/* Columns of the present row, borrowed until the next. */
size_t query_width(const Query *query);
Field query_field(Query *query, int column);
int64_t query_integer(Query *query, int column);
double query_real(Query *query, int column);      /* NAN for NULL */
const char *query_text(Query *query, int column); /* "" for NULL */
