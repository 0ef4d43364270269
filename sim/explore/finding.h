/* A finding as a scenario of its own: explicit faults, no chaos, and no need for any other file. */
#pragma once

#include "sim/explore/trial.h"

/*
 * In a worker: runs the trial, and returns a table with the scenario's `text`, what went wrong
 * (`message`) and the `faults` as Lua, a line each. `repeats` is 1 if the text was run and failed
 * in the same way. A trial whose guide stops early is not tried out.
 */
Value *finding_write(Protocols protocols, const Sweep *sweep, const Trial *trial, const char *kind);
