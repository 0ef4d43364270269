/* What a replay takes from a trace. */
#pragma once

#include "sim/present/view/reel.h"
#include "sim/study/sweep.h"
#include "sim/trace/database.h"

/*
 * Appends `"NAME": {"columns": […], "rows": […]},` for each table that the page reads, and the
 * switches' `spots`. Times become nanoseconds. False if that grows too large.
 */
bool tables_append(GString *json, Database *trace, uint64_t run, const Film *film);

/* For a run that cannot be watched: films the messages, frames and branches that the trace has. */
bool tables_film(Film *film, Protocols protocols, Database *trace, const Sweep *sweep, uint64_t run,
                 GError **error);
