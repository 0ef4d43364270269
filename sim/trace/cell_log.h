/* The table `cells`. */
#pragma once

#include "sim/atm/network.h"

#include <stdio.h>

typedef struct CellLog CellLog;

CellLog *cell_log_new(Network *network, FILE *spool);
void cell_log_finish(CellLog *log);
