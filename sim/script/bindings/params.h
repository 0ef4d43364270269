/* The end of the search for a scenario's parameters. */
#pragma once

#include "sim/script/engine/script.h"

/* Time is about to pass, so no parameters can follow. True if that ends the scenario. */
bool params_end_discovery(Script *script);
