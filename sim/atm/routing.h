/* Least-delay routes between switches. */
#pragma once

#include "sim/atm/network.h"

/* Of the best route over links that are up; TIME_NEVER if there is none. */
SimTime routing_delay(const Node *from_switch, const Node *to_switch);
