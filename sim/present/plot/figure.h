/* What a plot shows, as numbers and words. */
#pragma once

#include "sim/study/results.h"

typedef struct {
    double x;
    double y, margin; /* NAN where there is no mean, or no interval */
    uint64_t count, nulls;
} Point;

/* A distribution's points are its values in order, with the share up to each as `y`. */
typedef struct {
    char *label; /* empty if it is the only one */
    GArray *points;
    uint64_t count, nulls; /* of runs, or of what a distribution counts, over all its points */
} Curve;

typedef struct {
    char *name, *label;
    const char *unit; /* "s", "bit/s" or NULL */
    bool log;
} Axis;

typedef struct {
    char *kind;
    double start, end; /* NAN if it lasts */
} FaultMark;

typedef struct {
    PlotKind kind;
    bool stacked;
    const char *counted; /* by a distribution: "runs", "packets" or "joins" */
    char *title;
    GString *remarks; /* on what is left out; may be empty */
    const char *null_word;
    Axis x, y;
    bool x_is_swept;       /* so that all curves have their points at the same places */
    GPtrArray *categories; /* if there are any, a point's `x` counts them from 1 */
    GPtrArray *curves;
    GArray *faults; /* of FaultMark, by start */
} Figure;

/*
 * Runs with different parameters are never averaged together: a parameter that varies, and that
 * the plot does not name, splits its curves as `by` would. Errors start with the plot's place.
 */
Figure *figure_new(const Results *results, const Plot *plot, GError **error);
void figure_free(Figure *figure);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Figure, figure_free)

bool figure_has_nulls(const Figure *figure);

/* Where a curve's bar starts: 0 unless they are stacked, and then all have the same points. */
double figure_stack_base(const Figure *figure, guint curve, guint point);

static inline const Curve *figure_curve(const Figure *figure, guint index)
{
    return figure->curves->pdata[index];
}

static inline const Point *curve_point(const Curve *curve, guint index)
{
    return &g_array_index(curve->points, Point, index);
}

static inline int point_compare_x(const void *a, const void *b)
{
    const Point *first = a, *second = b;

    return (first->x > second->x) - (first->x < second->x);
}

static inline Point point_from_tally(double x, const Tally *tally)
{
    return (Point){x, tally_mean(tally), tally_margin(tally), tally->count, tally->nulls};
}
