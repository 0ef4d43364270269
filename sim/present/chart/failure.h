/* The chart of a run that went wrong: its faults with what followed each, and how it came to fail.
 */
#pragma once

#include "sim/present/chart/chart.h"

/* As SVG, from a trace that has messages. */
GString *failure_chart(Protocols protocols, Database *trace, const Sweep *sweep, uint64_t run,
                       GError **error);

/* For a run that left no trace: makes it again in a worker, and writes the file and its folder. */
bool failure_chart_write(Protocols protocols, const Sweep *sweep, uint64_t run, SimTime timeout,
                         const char *path, GError **error);
