/* Builders of regular and random networks. */
#pragma once

#include "sim/atm/network.h"

/* The builders take the common options besides their own. */
extern const Option topology_common_options[], topology_tree_options[], topology_row_options[],
    topology_grid_options[], topology_random_options[];

typedef struct Shape Shape;

extern const Shape shape_tree, shape_line, shape_ring, shape_grid, shape_random;

/* Appends the new switches to `switches`, and to `remarks` what it could not do as asked. */
bool topology_build(Network *network, const Shape *shape, const Value *given, GPtrArray *switches,
                    GPtrArray *remarks, GError **error);
