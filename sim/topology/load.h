/* Switches and links from a file's graph, with remarks on what it lacked. */
#pragma once

#include "sim/atm/network.h"
#include "sim/topology/graph.h"

extern const Option topology_load_options[];

typedef struct {
    GPtrArray *switches;                     /* in the file's order */
    GPtrArray *remarks;                      /* on what was assumed or left out */
    GPtrArray *rate_sources, *delay_sources; /* such as "14 links from 'dist' in km" */
    unsigned part_count;                     /* in the file */
    size_t largest_part_size;
} Loaded;

/* `given` is a table of options, or NULL. */
Loaded *topology_load(Network *network, const Graph *graph, const Value *given, GError **error);
void loaded_free(Loaded *loaded);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Loaded, loaded_free)
