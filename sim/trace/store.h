/* Adds whole runs to a trace, and keeps its `results` view in step with them. */
#pragma once

#include "sim/trace/database.h"
#include "sim/trace/schema.h"

/*
 * A row's rowid is its run times 2^40, plus its place among the run's rows. So rows stand in one
 * order whichever run finished first, and this condition finds those of the runs ?1 to ?2 at once.
 */
#define ROWS_OF_RUNS "rowid >= (?1 << 40) AND rowid < ((?2 + 1) << 40)"

typedef struct Store Store;

void store_create_tables(Database *database, TraceLevel level);

/* The database is borrowed, and holds any failure. */
Store *store_new(Database *database);
void store_free(Store *store);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Store, store_free)

/* Between these two, all statements on the database are one transaction. */
void store_begin(Store *store);
bool store_commit(Store *store, GError **error);

/* Part of store_commit, for one who runs the transaction without it. */
void store_flush(Store *store);

/* `row` has the table's columns after `run`. Add one run's rows of a table together. */
void store_add(Store *store, uint64_t run, TableId table, Fields row);

/* Adds all the runs of another trace, which holds any failure to read. */
void store_copy(Store *store, Database *from, TraceLevel level);

/* Gives a run a number that no other has. */
void store_move_run(Database *database, TraceLevel level, uint64_t from, uint64_t to);
