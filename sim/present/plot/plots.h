/* Draws the plots that a trace holds. */
#pragma once

#include "sim/present/plot/figure.h"

typedef struct {
    Figure *figure;
    char *stem;    /* of its files' names */
    bool is_drawn; /* false if gnuplot could not */
} PlotFiles;

/*
 * Returns those that it could write, as an array of PlotFiles, even if it sets `error`. If `only`
 * names a plot, the others that have been drawn keep their files.
 */
GPtrArray *plots_write(Protocols protocols, const Results *results, const char *folder,
                       const char *only, uint32_t workers, GError **error);
