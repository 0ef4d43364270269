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
