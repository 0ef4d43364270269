/* Runs gnuplot. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

/* Runs these scripts, given by their file names, in their folder. `workers` is as in Jobs. */
bool gnuplot_run(const char *folder, const GPtrArray *scripts, uint32_t workers, GError **error);
