/* Finds the curves that would hide one another. Distances are shares of an axis. */
#include "sim/present/plot/drawing.h"

enum { SAMPLES = 100, LEAST_SHARED_SAMPLES = 10, MOST_LAYERS = 4 };

#define NEAR_LINES 0.008
#define NEAR_MARKERS 0.018

static double x_share(const Drawing *drawing, const Point *point)
{
    return drawing->x.log && point->x <= 0
               ? 0
               : scale_share(&drawing->x, point->x / drawing->x.unit.size);
}

static double y_share(const Drawing *drawing, const Point *point)
{
    return drawing->y.log && point->y <= 0
               ? 0
               : scale_share(&drawing->y, point->y / drawing->y.unit.size);
}

/* A distribution is steep, so it is compared by its value at each height. */
static void sample_distribution(const Drawing *drawing, const Curve *curve, double *samples)
{
    for (guint i = 0, next = 0; i < SAMPLES; i++) {
        while (next < curve->points->len && curve_point(curve, next)->y < (i + 0.5) / SAMPLES)
            next++;
        samples[i] = next < curve->points->len ? x_share(drawing, curve_point(curve, next)) : NAN;
    }
}

static void sample_line(const Drawing *drawing, const Curve *curve, double *samples)
{
    for (guint i = 0, next = 0; i < SAMPLES; i++) {
        const double x = (i + 0.5) / SAMPLES;

        while (next < curve->points->len && !(x_share(drawing, curve_point(curve, next)) > x))
            next++;
        samples[i] = NAN;
        if (next == 0 || next == curve->points->len)
            continue;

        const Point *a = curve_point(curve, next - 1), *b = curve_point(curve, next);
        const double along =
            (x - x_share(drawing, a)) / (x_share(drawing, b) - x_share(drawing, a));

        samples[i] = y_share(drawing, a);
        if (drawing->panel->kind == PLOT_LINES)
            samples[i] += along * (y_share(drawing, b) - y_share(drawing, a));
    }
}

static guint count_near(const double *a, const double *b)
{
    guint near = 0;

    for (guint i = 0; i < SAMPLES; i++)
        near += fabs(a[i] - b[i]) < NEAR_LINES && a[i] >= 0 && a[i] <= 1;
    return near;
}

static bool is_never_apart(const double *a, const double *b)
{
    const guint near = count_near(a, b);

    return near > 0 && near == count_near(a, a) && near == count_near(b, b);
}

static bool has_marker_near(const Drawing *drawing, const Curve *curve, const Point *point)
{
    for (guint i = 0; i < curve->points->len; i++) {
        const Point *other = curve_point(curve, i);

        if (hypot(x_share(drawing, other) - x_share(drawing, point),
                  y_share(drawing, other) - y_share(drawing, point)) < NEAR_MARKERS)
            return true;
    }
    return false;
}

guint overlaps_on_marker(const Drawing *drawing, guint curve, const Point *point)
{
    guint layers = 0;

    for (guint i = curve + 1; i < drawing->panel->curves->len && layers < MOST_LAYERS; i++)
        layers += has_marker_near(drawing, panel_curve(drawing->panel, i), point);
    return layers;
}

static bool is_equal(double a, double b)
{
    return fabs(a - b) <= fabs(a) * ROUNDING_NOISE || (isnan(a) && isnan(b));
}

static bool is_same(const Curve *a, const Curve *b)
{
    bool has_value = false;

    if (a->points->len != b->points->len)
        return false;
    for (guint i = 0; i < a->points->len; i++) {
        const Point *p = curve_point(a, i), *q = curve_point(b, i);

        if (!is_equal(p->x, q->x) || !is_equal(p->y, q->y))
            return false;
        has_value |= !isnan(p->y);
    }
    return has_value;
}

/* The twin is the first curve that is the same, or else the first that is never apart. */
static void compare(const Drawing *drawing, const double *samples, guint lower, guint upper,
                    Overlap *overlaps)
{
    const Curve *a = panel_curve(drawing->panel, lower), *b = panel_curve(drawing->panel, upper);
    const double *of_a = samples + (size_t)lower * SAMPLES,
                 *of_b = samples + (size_t)upper * SAMPLES;
    Overlap *below = &overlaps[lower], *above = &overlaps[upper];

    if (count_near(of_a, of_b) >= LEAST_SHARED_SAMPLES)
        below->lines = CLAMP(above->lines + 1, below->lines, MOST_LAYERS);
    if (is_same(a, b)) {
        above->twin = a;
        above->is_same = true;
    } else if (!above->is_same && is_never_apart(of_a, of_b)) {
        above->twin = a;
    }
}

Overlap *overlaps_find(const Drawing *drawing)
{
    const Panel *panel = drawing->panel;
    const guint count = panel->kind == PLOT_BARS ? 0 : panel->curves->len;
    g_autofree double *samples = g_new0(double, (size_t)count *SAMPLES);
    Overlap *overlaps = g_new0(Overlap, panel->curves->len);

    for (guint i = 0; i < count; i++)
        (panel->kind == PLOT_DISTRIBUTION ? sample_distribution : sample_line)(
            drawing, panel_curve(panel, i), samples + (size_t)i * SAMPLES);
    for (guint lower = count; lower-- > 0;) {
        for (guint upper = lower + 1; upper < count; upper++)
            compare(drawing, samples, lower, upper, overlaps);
    }
    return overlaps;
}
