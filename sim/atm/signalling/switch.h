/* Call control at a switch. */
#pragma once

#include "sim/atm/signalling/leg.h"

extern const LegHandler switch_answerer;
