/* Values as text, with no address in it. */
#pragma once

#include "sim/script/engine/script.h"

/* As tostring does, but with no metamethod: "h1", "table: 12", "nan". Pushes it. */
const char *strings_push_plain(lua_State *lua, int index);
