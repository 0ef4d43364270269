/* Writing Lua, and as much reading of it as it takes to find a call. */
#pragma once

#include "sim/core/value.h"

void lua_text_string(GString *out, const char *octets, size_t length);

/* Switches, hosts and links become expressions that find them. */
void lua_text_value(GString *out, const Value *value);

/* Copies `text`, with `replacement` for each call such as X.FUNCTION { … } or X.FUNCTION(…). */
void lua_text_replace_calls(GString *out, const char *text, const char *function,
                            const char *replacement);
