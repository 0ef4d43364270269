/* Draws the plots that a trace's scenario asked for. */
#pragma once

#include "sim/present/plot/figure.h"

typedef struct {
    Figure *figure;
    char *stem;    /* of its files' names */
    bool is_drawn; /* false if gnuplot could not */
} PlotFiles;

/* Returns those that it could write, as an array of PlotFiles, even if it sets `error`. */
GPtrArray *plots_write(const Results *results, const char *folder, uint32_t workers,
                       GError **error);
