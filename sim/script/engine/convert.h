/* Between Lua's values and Value. Neither direction calls a metamethod. */
#pragma once

#include "sim/script/engine/script.h"

enum {
    CONVERT_DEPTH_LIMIT = 32,
    CONVERT_ITEM_LIMIT = 2000000,
    CONVERT_FIELD_LIMIT = 10000, /* of one table */
};

/* Nil gives NULL. A table's fields come sorted by name; holes and other keys are refused. */
bool convert_from_lua(lua_State *lua, int index, Value **value, GError **error);
void convert_push(lua_State *lua, const Value *value);

/* The function that it was made of; nil for NULL. */
void convert_push_callback(lua_State *lua, const Callback *callback);

void convert_push_address(lua_State *lua, const AtmAddress *address);

/* Seconds, or nil for TIME_NEVER. */
void convert_push_time(lua_State *lua, SimTime time);

/* Frees the text. */
void convert_push_taken(lua_State *lua, char *text);

/* An array of objects. */
void convert_push_objects(lua_State *lua, const char *class_name, const GPtrArray *objects);
