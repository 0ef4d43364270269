/* What a plot shows, as numbers and words. */
#pragma once

#include "sim/present/plot/look.h"
#include "sim/study/results.h"

typedef struct {
    double x;
    double y, margin; /* NAN where there is no mean, or no interval */
    uint64_t count, nulls;
    uint64_t combination; /* 0 if it is the curve's */
} Point;

/* A distribution's points are its values in order, with the share up to each as `y`. */
typedef struct {
    char *label;     /* empty if it is the only one */
    char *csv_label; /* the same, with a recorded metric's name as it was typed */
    const char *metric;
    uint64_t combination; /* its first */
    guint series;         /* counts the curves of all panels, from 1 */
    Look look;
    GArray *points;
    uint64_t count, nulls; /* of runs, or of what a distribution counts, over all its points */
} Curve;

typedef struct {
    char *name, *label;
    const char *unit; /* "s", "bit/s" or NULL */
    bool log;
    PlotRange range;
} Axis;

typedef struct {
    char *kind;
    double start, end; /* NAN if it lasts */
} FaultMark;

/* One pair of axes. */
typedef struct {
    PlotKind kind;
    bool stacked;
    const char *counted; /* by a distribution: "runs", "packets" or "joins" */
    char *title;         /* what sets it apart from the figure's other panels */
    const char *null_word;
    Axis x, y;
    int x_parameter;        /* the one that alone places a point on the x axis; or -1 */
    bool x_is_swept;        /* so that all curves have their points at the same places */
    GPtrArray *categories;  /* if there are any, a point's `x` counts them from 1 */
    GArray *category_looks; /* empty, unless those are architectures and there is one curve */
    GPtrArray *curves;
    GArray *faults; /* of FaultMark, by start */
} Panel;

typedef struct {
    const Plot *plot;
    const Sweep *sweep;
    char *title;
    GString *remarks;  /* on what is left out; may be empty */
    GPtrArray *panels; /* at least one; those of one metric share their scales */
} Figure;

/*
 * Runs with different parameters are never averaged together: a parameter that varies, and that
 * the plot does not name, splits its curves as `by` would.
 */
Figure *figure_new(Protocols protocols, const Results *results, const Plot *plot, GError **error);
void figure_free(Figure *figure);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Figure, figure_free)

/* Adds a sentence to the remarks, unless it is there. */
void figure_remark(Figure *figure, const char *format, ...) G_GNUC_PRINTF(2, 3);

bool panel_has_nulls(const Panel *panel);

/*
 * Where a curve's bar starts: 0 unless they are stacked, and then all have the same points. Those
 * below 0 have a stack of their own. Past the last curve, it is the top of the upper stack.
 */
double panel_stack_base(const Panel *panel, guint curve, guint point);

static inline const Panel *figure_panel(const Figure *figure, guint index)
{
    return figure->panels->pdata[index];
}

static inline const Curve *panel_curve(const Panel *panel, guint index)
{
    return panel->curves->pdata[index];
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
    return (Point){x, tally_mean(tally), tally_margin(tally), tally->count, .nulls = tally->nulls};
}
