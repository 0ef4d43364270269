/* Leads from the report to a run's replay. */
#pragma once

#include "sim/study/results.h"

/* Writes the replay into the folder and links it; or, for a long run, gives the command. */
void replay_link_write(Protocols protocols, const Results *results, uint64_t run,
                       const char *folder, GString *page);
