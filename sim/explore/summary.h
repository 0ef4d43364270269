/* What an exploration has found and covered, in words. */
#pragma once

#include "sim/explore/explorer.h"

void summary_describe_discovery(const Discovery *discovery, const char *path, GString *out);

/* The transitions and conditions that were reached, what was left out, and how far it got. */
void summary_describe_search(const Explorer *explorer, GString *out);

bool summary_has_unmet(const Explorer *explorer); /* a condition of sim.sometimes */
