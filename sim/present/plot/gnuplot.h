/* A figure as a gnuplot script, which reads STEM.csv and writes STEM.svg, STEM.pdf and STEM.png. */
#pragma once

#include "sim/present/plot/figure.h"

/* `stem` is as escape_file_name makes it. */
void gnuplot_write_script(const Figure *figure, const char *stem, GString *out);

/* Runs these scripts, given by their file names, in their folder. `workers` is as in Jobs. */
bool gnuplot_run(const char *folder, const GPtrArray *scripts, uint32_t workers, GError **error);
