/* Films each agent's state, as its model describes it, after every instant at which it acted. */
#pragma once

#include "sim/host/world.h"
#include "sim/present/view/reel.h"

typedef struct StateWatch StateWatch;

/* It also keeps the film's `hosts` up to date, so make it before the other watches. */
StateWatch *states_watch(World *world, Film *film);

/*
 * Frees it. `extras` gets `meanings`, of the steps by "MODEL/NAME"; and `lazy_ns` if from that time
 * on there were too many packets to read the state after each.
 */
void states_finish(StateWatch *watch, Value *extras);
