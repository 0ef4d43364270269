/* A world's memory for what each of a frame's receivers reads. It lasts until world_free. */
#pragma once

#include "sim/core/slabs.h"
#include "sim/host/world.h"

Slabs *world_slabs(World *world);
