/* Places a network's switches on a plane. */
#pragma once

#include <glib.h>
#include <stdbool.h>

enum { LAYOUT_MOST_SWITCHES = 1500 };

typedef struct {
    double x, y; /* y grows downwards */
} Spot;

typedef struct {
    guint a, b;
} Edge;

/*
 * On entry a spot is (longitude, latitude), or NAN if that is unknown. If most are known they make
 * a map; otherwise distances in the picture follow distances in hops. All end up in `size`, which
 * shrinks in height to fit them.
 */
void layout_place(Spot *spots, guint count, const GArray *edges, Spot *size);
