/* atmcast describe FILE: what sim.topology.load makes of it. */
#pragma once

#include "sim/core/error.h"

/* Any ordinary file that is no scenario. */
bool is_topology_file(const char *path);

bool describe_topology(const char *path, GString *out, GError **error);
