/* sim.architecture: recipes for sim.deploy that are written in Lua. */
#pragma once

#include "sim/core/options.h"

extern const Option architecture_options[];
