/* A figure as a gnuplot script, which reads STEM.csv and writes STEM.svg, STEM.pdf and STEM.png. */
#pragma once

#include "sim/present/plot/figure.h"

/* `stem` is as escape_file_name makes it. */
void script_write(const Figure *figure, const char *stem, GString *out);

/* In pixels. */
int script_width(const Figure *figure);

/* Fails if the plot's own height leaves its curves no room. */
bool script_check_height(const Figure *figure, GError **error);
