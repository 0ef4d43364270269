/* Writes the rows of `vcs`, `leaves` and `branches`, each when its subject ends. */
#pragma once

#include "sim/atm/network.h"

#include <stdio.h>

typedef struct CircuitLog CircuitLog;

CircuitLog *circuit_log_new(Network *network, FILE *spool);

/* Writes what is still open, and frees the log. The network must report nothing after this. */
void circuit_log_finish(CircuitLog *log);
