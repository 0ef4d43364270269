/* Puts the IP layer on top of the host layer. */
#pragma once

#include "sim/host/world.h"

World *world_new(Protocols protocols, uint64_t seed);
