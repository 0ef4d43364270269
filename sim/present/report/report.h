/* The plots and report.html. */
#pragma once

#include "sim/host/protocol.h"
#include "sim/study/results.h"

/*
 * Writes as much as it can, and then fails with the first thing that went wrong. `written` gets the
 * names of the plots' SVG files and of the report.
 */
bool report_write(Protocols protocols, const Results *results, const char *folder, uint32_t workers,
                  GPtrArray *written, GError **error);

/* The same, but only the plot of this name is drawn anew and listed. */
bool report_update(Protocols protocols, const Results *results, const char *folder,
                   const char *only, uint32_t workers, GPtrArray *written, GError **error);
