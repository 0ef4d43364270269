/* A sweep's definition and files in a trace: the tables `sweep`, `files` and `plots`. */
#pragma once

#include "sim/study/sweep.h"
#include "sim/trace/database.h"

/* Makes all of a new trace's tables, and fills in the sweep. */
void stored_sweep_write(Database *database, const Sweep *sweep);

/* Rewrites what a resumed sweep may change: its seeds and their precision. */
void stored_sweep_update_seeds(Database *database, const Sweep *sweep);

/* Adds the source's files from the index `first` on, unless they are there. */
void stored_sweep_add_files(Database *database, const Source *source, guint first);

/* Of several runs that ask for a plot of one name, the first one counts. */
void stored_sweep_add_plot(Database *database, Fields run_name_position_place_options);

/* Its source serves the stored files in place of those on disk. */
Sweep *stored_sweep_read(Database *database, GError **error);

/*
 * Why the runs of the two cannot stand in one trace ("the seeds differ…"), or NULL. The shard and
 * the precision do not count, nor where the scenario's folder is. Files that only one of them has
 * read do not count, unless `reread`: then `other` reads them now.
 */
char *stored_sweep_difference(const Sweep *stored, Sweep *other, bool reread);
