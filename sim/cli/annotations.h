/* Reads the calls of scripts/lua/atmcast.lua, so that each call's help is written only there. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* Adds a Topic for each call that `topics` lacks. */
bool annotations_add_calls(GPtrArray *topics, GError **error);
