/* The simulator's things as Lua sees them: one userdata for each, so that == and table keys work.
 */
#pragma once

#include "sim/script/engine/script.h"

typedef struct {
    const char *class_name; /* as in Value */
    void *pointer;
    uint64_t serial; /* the order in which the scenario met it */
} Object;

void objects_open(lua_State *lua);

/* Pushes the class's metatable; true if it had to be made. */
bool object_push_class(lua_State *lua, const char *class_name);

/* For what lives as long as the run. NULL is nil. */
void object_push(lua_State *lua, const char *class_name, const void *pointer);

/* A node as its switch or its host. */
void object_push_node(lua_State *lua, const Node *node);

/*
 * Pushes a new object that Lua owns, with one user value, and returns its zeroed content. That is
 * kept, and object_push finds it, until object_release; then only for as long as Lua refers to it.
 */
void *object_new(lua_State *lua, const char *class_name, size_t size);
void object_release(lua_State *lua, const void *content);

/* NULL if the value is none. */
const Object *object_at(lua_State *lua, int index);
