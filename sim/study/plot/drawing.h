/* A gnuplot script in the making, shared by axes.c, curves.c and gnuplot.c. */
#pragma once

#include "sim/study/plot/scale.h"

enum {
    LINE_HEIGHT = 21,     /* in pixels of the SVG */
    AXIS_CHARACTERS = 68, /* that fit along the x axis */
};

typedef struct {
    const Figure *figure;
    GString *out;
    GString *clauses; /* of the plot command */
    Scale x, y;
    double x_end; /* of a distribution's values, before the room for "never" */
    int height;
} Drawing;

/* Chooses the scales, and writes the title and the axes. */
void axes_write(Drawing *drawing);

/* Then this writes styles, legend and marks, and fills `clauses`. */
void curves_write(Drawing *drawing);
