/* A gnuplot script in the making, shared by axes.c, curves.c and gnuplot.c. */
#pragma once

#include "sim/present/plot/scale.h"

enum {
    LINE_HEIGHT = 21,     /* in pixels of the SVG */
    AXIS_CHARACTERS = 68, /* that fit along the x axis */
};

typedef struct {
    const Figure *figure;
    GString *out;
    GString *clauses; /* of the plot command */
    Scale x, y;
    double x_start, x_end; /* of a distribution's values, between the rooms for 0 and "never" */
    int height;
} Drawing;

/* Chooses the scales, and writes the title and the axes. */
void axes_write(Drawing *drawing);

/* Where a distribution draws what lies below its scale. */
static inline double drawing_x_foot(const Drawing *drawing)
{
    return scale_at(&drawing->x, scale_share(&drawing->x, drawing->x_start) / 2);
}

/* Then this writes styles, legend and marks, and fills `clauses`. */
void curves_write(Drawing *drawing);
