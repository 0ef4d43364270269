/* An agent's option `describe`: its state, as `atmcast view` shows it. */
#pragma once

#include "sim/script/engine/script.h"

/* Calls it, and adds its result to the table. Its error is shown there, and does not end the run.
 */
void lua_state_describe(Agent *agent, const Callback *describe, Value *table);
