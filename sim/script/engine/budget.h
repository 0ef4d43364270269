/* What a scenario may spend: memory, and instructions while simulated time stands still. */
#pragma once

#include "sim/script/engine/script.h"

enum {
    BUDGET_MEMORY_MIB = 1024,
    BUDGET_INSTRUCTIONS = 300000000,
};

/* A Lua state that keeps to `script->budget`. Free that one's `nursery` after closing it. */
lua_State *budget_new_state(Script *script, bool is_for_image);

/* Counts work done in C as instructions. Past either limit it sets `script->fatal`. */
void budget_charge(lua_State *lua, uint64_t instructions);

/* For a run that has ended for lack of memory: adds to the error what has grown. */
void budget_explain_shortage(const Script *script, GError *error);

/* Checks the limits again at the very next instruction. */
void budget_interrupt(lua_State *lua);

/* When a table, function or coroutine was made, from 1; 0 for a function that is built in. */
uint64_t budget_serial(lua_State *lua, int index);
