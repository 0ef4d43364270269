/* Warnings for a run that ended well, yet cannot have done what its author meant. */
#pragma once

#include "sim/script/run.h"

/* Of faults and reservations that wait in vain, and of packets that reached nobody for no fault. */
void warnings_warn(Run *run, const char *scenario);
