#include "sim/present/report/layout.h"

#include <math.h>

enum { SETTLING_ROUNDS = 50, MOST_ROUNDS = 200, STEPS_ALLOWED = 30000000 };

#define GOLDEN_ANGLE 2.399963

/* By geography. */

static void project(Spot *spots, guint count, double mean_latitude)
{
    for (guint i = 0; i < count; i++)
        spots[i] = (Spot){spots[i].x * cos(mean_latitude * G_PI / 180), -spots[i].y};
}

static void pull(Spot *spots, const bool *known, guint moved, guint towards)
{
    if (!known[moved]) {
        spots[moved].x += (spots[towards].x - spots[moved].x) / 4;
        spots[moved].y += (spots[towards].y - spots[moved].y) / 4;
    }
}

/* Switches with no coordinates settle between their neighbours. False if too many have none. */
static bool place_on_map(Spot *spots, guint count, const GArray *edges)
{
    g_autofree bool *known = g_new0(bool, count);
    Spot sum = {0};
    guint located = 0;

    for (guint i = 0; i < count; i++) {
        known[i] = isfinite(spots[i].x) && isfinite(spots[i].y);
        located += known[i];
        sum = known[i] ? (Spot){sum.x + spots[i].x, sum.y + spots[i].y} : sum;
    }
    if (located < 2 || 2 * located <= count)
        return false;
    for (guint i = 0; i < count; i++)
        spots[i] = known[i] ? spots[i] : (Spot){sum.x / located, sum.y / located};
    for (guint i = 0; i < SETTLING_ROUNDS * edges->len; i++) {
        const Edge edge = g_array_index(edges, Edge, i % edges->len);

        pull(spots, known, edge.a, edge.b);
        pull(spots, known, edge.b, edge.a);
    }
    project(spots, count, sum.y / located);
    return true;
}

/* By hops: stress majorization, one switch at a time. */

/* Relaxes the edges, forwards and backwards, until nothing changes. Islands come out near. */
static void count_hops(guint from, guint count, const GArray *edges, guint *hops)
{
    guint farthest = 1;

    for (guint i = 0; i < count; i++)
        hops[i] = i == from ? 0 : count;
    for (bool changed = true; changed;) {
        changed = false;
        for (guint i = 0; i < 2 * edges->len; i++) {
            const Edge edge =
                g_array_index(edges, Edge, i < edges->len ? i : 2 * edges->len - 1 - i);
            const guint through = MIN(hops[edge.a], hops[edge.b]) + 1;
            guint *far = hops[edge.a] > hops[edge.b] ? &hops[edge.a] : &hops[edge.b];

            changed |= through < *far;
            *far = MIN(*far, through);
        }
    }
    for (guint i = 0; i < count; i++)
        farthest = hops[i] < count ? MAX(farthest, hops[i]) : farthest;
    for (guint i = 0; i < count; i++)
        hops[i] = MIN(hops[i], farthest + 1);
}

static guint farthest_from(const guint *first, const guint *second, guint count)
{
    guint best = 0;

    for (guint i = 1; i < count; i++)
        best = MIN(first[i], second[i]) > MIN(first[best], second[best]) ? i : best;
    return best;
}

/* The first axis joins two switches that are far apart, and the second two that are far from them.
 */
static void place_roughly(Spot *spots, guint count, const guint *hops)
{
    const guint *west = hops + (size_t)count * farthest_from(hops, hops, count);
    const guint *east = hops + (size_t)count * farthest_from(west, west, count);
    const guint *north = hops + (size_t)count * farthest_from(west, east, count);

    for (guint i = 0; i < count; i++)
        spots[i] = (Spot){(west[i] - (double)east[i]) / 2 + cos(i * GOLDEN_ANGLE) / 10,
                          north[i] - (west[i] + (double)east[i]) / 2 + sin(i * GOLDEN_ANGLE) / 10};
}

static Spot best_spot(const Spot *spots, guint count, guint moved, const guint *hops)
{
    Spot sum = {0};
    double weights = 0;

    for (guint i = 0; i < count; i++) {
        const double dx = spots[moved].x - spots[i].x, dy = spots[moved].y - spots[i].y;
        const double weight = i == moved ? 0 : 1.0 / hops[i] / hops[i];
        const double stretch = hops[i] / fmax(sqrt(dx * dx + dy * dy), 1e-6);

        sum.x += weight * (spots[i].x + stretch * dx);
        sum.y += weight * (spots[i].y + stretch * dy);
        weights += weight;
    }
    return weights > 0 ? (Spot){sum.x / weights, sum.y / weights} : sum;
}

static void place_by_hops(Spot *spots, guint count, const GArray *edges)
{
    g_autofree guint *hops = g_new0(guint, (size_t)count * count);

    for (guint i = 0; i < count; i++)
        count_hops(i, count, edges, hops + (size_t)i * count);
    place_roughly(spots, count, hops);
    for (guint round = 0; round < MIN(MOST_ROUNDS, STEPS_ALLOWED / count / count); round++) {
        for (guint i = 0; i < count; i++)
            spots[i] = best_spot(spots, count, i, hops + (size_t)i * count);
    }
}

static void fit(Spot *spots, guint count, Spot *size)
{
    Spot least = spots[0], most = spots[0];

    for (guint i = 0; i < count; i++) {
        least = (Spot){fmin(least.x, spots[i].x), fmin(least.y, spots[i].y)};
        most = (Spot){fmax(most.x, spots[i].x), fmax(most.y, spots[i].y)};
    }

    const Spot span = {most.x - least.x, most.y - least.y};
    const double zoom = fmin(size->x / fmax(span.x, 1e-9), size->y / fmax(span.y, 1e-9));

    size->y = span.y * zoom;
    for (guint i = 0; i < count; i++)
        spots[i] = (Spot){(spots[i].x - least.x - span.x / 2) * zoom + size->x / 2,
                          (spots[i].y - least.y) * zoom};
}

void layout_place(Spot *spots, guint count, const GArray *edges, Spot *size)
{
    if (count == 0)
        return;
    if (!place_on_map(spots, count, edges))
        place_by_hops(spots, count, edges);
    fit(spots, count, size);
}
