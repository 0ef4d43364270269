/* A panel in the making, shared by figure.c, panel.c and words.c. */
#pragma once

#include "sim/present/plot/figure.h"

typedef struct {
    const Results *results;
    const Sweep *sweep;
    const Plot *plot;
    const Looks *looks;
    const char *group; /* or NULL */
    Figure *figure;

    Panel *panel;
    const GArray *combinations;
    const GArray *apart; /* the parameters that pick a panel */
    const GPtrArray *y;  /* the names of its metrics */

    GPtrArray *measures;
    const Measure *x_measure; /* if x is a metric */
    GArray *along;            /* the parameters that place a point on the x axis */
    GArray *across;           /* those that pick its curve */
    double *places;           /* by combination, counted from 0: its x */
    GPtrArray *of_group;      /* owns the measures that were read for it */
} Builder;

/* Fills the empty panel. It sets the builder's fields from `measures` on for itself. */
bool panel_fill(Builder builder, GError **error);

bool words_is_built_in(const Builder *builder, const char *metric);
char *words_for_metric(const Builder *builder, const char *metric);
void words_name_curve(const Builder *builder, Curve *curve);
void words_name_axes(const Builder *builder);

/* For the whole figure, once it has its panels. */
char *words_for_title(const Builder *builder);
