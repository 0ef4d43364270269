/* Where the parts of a chart stand, in pixels. Its type is monospaced, so text can be measured. */
#pragma once

#include "sim/present/chart/chart.h"

enum {
    CHART_MARGIN = 12,
    CHART_TIMES_WIDTH = 116, /* the column of times */
    CHART_HEADS_TOP = 58,
    CHART_HEADS_HEIGHT = 24,
    CHART_LINE = 13, /* from one line of fields to the next */
    CHART_LETTER = 7,
};

typedef struct {
    const char *node; /* NULL for the one that stands for all that have none of their own */
    char *label;
    int x;
} Lifeline;

typedef struct {
    const ChartRow *row;
    int heads;          /* the top of the lifelines' names, if they stand above it; else 0 */
    int top, y, bottom; /* `y` is that of a message's arrow */
    int text_x, lines_x;
    char *remark; /* after a message's type */
    GPtrArray *lines;
} PlacedRow;

typedef struct {
    const Chart *chart;
    GArray *lifelines, *rows;
    int lane; /* from one lifeline to the next */
    int width, bottom;
} ChartLayout;

ChartLayout *chart_layout_new(const Chart *chart);
void chart_layout_free(ChartLayout *layout);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(ChartLayout, chart_layout_free)

/* NULL unless the node has a lifeline of its own. */
const Lifeline *chart_layout_find(const ChartLayout *layout, const char *node);
int chart_layout_x(const ChartLayout *layout, const char *node);

/* The top of the first row that is not before this time, or the bottom of all. */
int chart_layout_y(const ChartLayout *layout, double time_s);

/* Lower than its row's `y` if the receiver sends or gets a later message first. */
int chart_layout_arrival_y(const ChartLayout *layout, guint row, const Arrival *arrival);

/* Of valid UTF-8. */
int text_width(const char *text);
