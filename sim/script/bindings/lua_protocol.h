/*
 * A run's own copy of the protocol "lua". It gains the scenario's architectures and types of
 * message, so that sim.deploy, faults and expectations find them as they find any other.
 */
#pragma once

#include "sim/script/bindings/lua_model.h"
#include "sim/script/engine/script.h"

#define LUA_MESSAGES "Lua" /* the protocol of its control messages */

/* The list ends with NULL, and is borrowed. */
void lua_protocol_set_architectures(Script *script, const Architecture *const *architectures);

/* Learns a new agent's types of message. */
bool lua_protocol_admit(Script *script, const Traits *traits, GError **error);

/* For a frame on a control VC. `type` is NULL if a decoder in C names it, else lasts the run. */
bool lua_protocol_name_message(Script *script, const Vc *vc, Octets frame, const char **type,
                               GError **error);
