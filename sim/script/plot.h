/* A plot that a scenario asks for with sim.plot. */
#pragma once

#include "sim/core/options.h"
#include "sim/ip/ip.h"

typedef enum { PLOT_LINES, PLOT_BARS, PLOT_DISTRIBUTION, PLOT_SERIES } PlotKind;

/* What a distribution counts. */
typedef enum { PLOT_OVER_RUNS, PLOT_OVER_PACKETS, PLOT_OVER_JOINS } PlotOver;

extern const char *const plot_over_names[];

/* In `panels`, this stands for a panel for each of `y`, unless a parameter has the name. */
#define PLOT_PANEL_EACH_METRIC "metric"

enum { PLOT_PIXELS_AN_INCH = 96 };

/* In base units. An end that is not given fits the data. */
typedef struct {
    bool has_low, has_high;
    double low, high;
    const char *unit; /* "s" or "bit/s" if an end names one; else NULL */
} PlotRange;

typedef struct {
    char *name;    /* unique in its run; any text, so not yet a file's name */
    PlotKind kind; /* PLOT_SERIES exactly if `x` is "time" */
    char *x;       /* a parameter, a metric or "time"; NULL only for bars and distributions */
    GPtrArray *y;  /* names of metrics, at least one; a recorded one may be missing from a run */
    GPtrArray *by; /* names of parameters, with a curve for each combination; may be empty */
    Value *where;  /* NULL, or by parameter the value, or the list of values, of the runs to show */
    char *title, *x_label, *y_label; /* or NULL */
    bool log_x, log_y;
    bool stacked;    /* only bars */
    bool cumulative; /* only a series */
    PlotOver over;   /* unless it is runs, `y` names times of one packet or one join */
    IpAddress group; /* empty for all groups, as it is for a series */
    PlotRange x_range, y_range;
    double width, height; /* in pixels; 0 if not given */
    GPtrArray *panels;    /* names of parameters, with a panel for each combination; may be empty */
    uint32_t columns;     /* of panels; 0 if not given */
    bool print;

    char *place;      /* of the call, as "file:line" */
    Value *described; /* the options as given: plain values, from which plot_new makes it again */
} Plot;

extern const Option plot_options[];

Plot *plot_new(const Value *options, const char *place, GError **error);
void plot_free(Plot *plot);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Plot, plot_free)

/* A number, or text such as "10ms", "2Mbps" or "1%", as a number in `unit`, which may be NULL. */
bool plot_quantity(const Value *value, double *number, const char **unit);
