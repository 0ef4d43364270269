/*
 * Picks and groups a sweep's combinations. A combination is the number of its first run (uint64_t),
 * and a parameter is its index (guint).
 */
#pragma once

#include "sim/study/sweep.h"

/* Fails with the nearest name. */
bool selection_find_parameter(const Sweep *sweep, const char *name, guint *parameter,
                              GError **error);

/* Those that match `where`, which is as in Plot. */
GArray *selection_new(const Sweep *sweep, const Value *where, GError **error);

bool selection_varies(const Sweep *sweep, const GArray *combinations, guint parameter);

bool selection_has_parameter(const GArray *parameters, guint parameter);

/* Whether the leader's value settles the parameter's, as when the two are swept in pairs. */
bool selection_follows(const Sweep *sweep, const GArray *combinations, guint parameter,
                       guint leader);

/* An array of selections, one for each combination of these parameters' values, in their order. */
GPtrArray *selection_split(const Sweep *sweep, const GArray *combinations,
                           const GArray *parameters);

/* "mesh, members = 8": a value stands alone if it is a word. */
char *selection_label(const Sweep *sweep, uint64_t combination, const GArray *parameters);

static inline uint64_t selection_at(const GArray *combinations, guint index)
{
    return g_array_index(combinations, uint64_t, index);
}
