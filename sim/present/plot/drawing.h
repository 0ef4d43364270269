/* A gnuplot script in the making, shared by the files that write its parts. */
#pragma once

#include "sim/present/plot/scale.h"

/* Of the font's size, in pixels. */
#define LINE_HEIGHT 1.5
#define LETTER_WIDTH 0.56
#define SMALL_TYPE 0.86

/* Where the curves of a panel lie on one another. */
typedef struct {
    guint lines;       /* layers of later curves that lie on this one's */
    const Curve *twin; /* an earlier curve from which it is nowhere apart, or NULL */
    bool is_same;      /* as the twin, exactly */
} Overlap;

/* Of one panel. */
typedef struct {
    const Figure *figure;
    const Panel *panel;
    int font, width;  /* in pixels */
    GString *out;     /* the commands before the plot command */
    GString *clauses; /* of that */
    GString *ticks;   /* an expression for the commands that set them, after a trial plot */
    Scale x, y;
    double x_start, x_end; /* of the scale, between the rooms for 0 and "never" */
    double y_start;        /* above the room that a log axis has for 0, if it needs one */
    bool has_dots;         /* in place of bars, as their axis does not start at 0 */
    Overlap *overlaps;     /* by curve */
    double extra_height;   /* for long labels */
} Drawing;

/* In the order in which they are called. */
void axes_choose_scales(Drawing *drawing);
Overlap *overlaps_find(const Drawing *drawing);
void axes_write(Drawing *drawing, double height);
void curves_write(Drawing *drawing);

/* How many later curves have a marker on this point of a line. */
guint overlaps_on_marker(const Drawing *drawing, guint curve, const Point *point);

/* The functions that `ticks` calls. */
extern const char axes_tick_functions[];

/* How a bar, or a line with its markers, is drawn: the end of a clause. */
char *curves_style(const Drawing *drawing, Look look);

/* What the picture of a curve does not show, in brackets; or empty. */
char *legend_notes(const Drawing *drawing, guint index);

typedef struct {
    GString *clauses;
    char *layout; /* the end of "set key" */
    guint rows;   /* 0 if there is none */
} Legend;

/* For all `count` panels, in a figure that is so wide. */
Legend legend_make(const Drawing *drawings, guint count, int width);

void drawing_add_clause(GString *clauses, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Writes a string, broken at spaces into lines of about `width`, and returns how many they are. */
int drawing_write_wrapped(GString *out, const char *text, int width);

static inline int drawing_length_of(const char *text)
{
    return (int)g_utf8_strlen(text, -1);
}

/* How many letters fit in so many pixels. */
static inline int drawing_letters(int font, double pixels)
{
    return MAX((int)(pixels / (font * LETTER_WIDTH)), 1);
}

/* The same along the x axis, beside which the y axis has its labels. */
static inline int drawing_axis_letters(const Drawing *drawing)
{
    return MAX(drawing_letters(drawing->font, drawing->width) - 14, 8);
}

/* Where 0 is drawn on a log axis that has a room for it. */
static inline double drawing_y_foot(const Drawing *drawing)
{
    return scale_at(&drawing->y, scale_share(&drawing->y, drawing->y_start) / 2);
}

static inline double drawing_x_foot(const Drawing *drawing)
{
    return scale_at(&drawing->x, scale_share(&drawing->x, drawing->x_start) / 2);
}
