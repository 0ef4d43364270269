/* Timers that belong to a "lua" agent. */
#pragma once

#include "sim/script/engine/script.h"

/* One life of an agent. Timers set by its callbacks wait while it hangs, and end with it. */
typedef struct Actor {
    Script *script;
    Agent *agent; /* NULL once it has stopped */
    List alarms;
} Actor;

/* It lives as long as the script. */
Actor *actor_new(Script *script, Agent *agent);
void actor_stop(Actor *actor);

/* As script_call_back with no results. `actor` is NULL for the scenario itself. */
void actor_call_back(Script *script, Actor *actor, int arguments);
