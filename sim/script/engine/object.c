#include "sim/script/engine/object.h"

#include <string.h>

/* What a host, an agent or a flow is taken to hold outside Lua, so that making them has a limit. */
enum { OCTETS_BEHIND_OBJECT = 512 };

/* Their addresses are keys in Lua's registry. */
static const char objects_key, classes_key;

void objects_open(lua_State *lua)
{
    lua_newtable(lua);
    lua_rawsetp(lua, LUA_REGISTRYINDEX, &objects_key);
    lua_newtable(lua);
    lua_rawsetp(lua, LUA_REGISTRYINDEX, &classes_key);
}

bool object_push_class(lua_State *lua, const char *class_name)
{
    lua_rawgetp(lua, LUA_REGISTRYINDEX, &classes_key);

    const bool known = luaL_getsubtable(lua, -1, class_name);

    lua_remove(lua, -2);
    if (known)
        return false;
    lua_pushstring(lua, class_name);
    lua_setfield(lua, -2, "__name");
    lua_pushstring(lua, class_name);
    lua_setfield(lua, -2, "__metatable");
    return true;
}

static Object *push_new(lua_State *lua, const char *class_name, const void *pointer, size_t size)
{
    Object *object = lua_newuserdatauv(lua, sizeof *object + size, 1);

    *object = (Object){class_name, pointer ? (void *)pointer : object + 1,
                       ++script_of(lua)->budget.blocks};
    memset(object + 1, 0, size);
    object_push_class(lua, class_name);
    lua_setmetatable(lua, -2);

    lua_rawgetp(lua, LUA_REGISTRYINDEX, &objects_key);
    lua_pushvalue(lua, -2);
    lua_rawsetp(lua, -2, object->pointer);
    lua_pop(lua, 1);
    return object;
}

void object_push(lua_State *lua, const char *class_name, const void *pointer)
{
    lua_rawgetp(lua, LUA_REGISTRYINDEX, &objects_key);
    lua_rawgetp(lua, -1, pointer);
    lua_remove(lua, -2);
    if (!pointer || !lua_isnil(lua, -1))
        return;
    lua_pop(lua, 1);
    push_new(lua, class_name, pointer, 0);
    script_of(lua)->budget.memory += OCTETS_BEHIND_OBJECT;
}

void object_push_node(lua_State *lua, const Node *node)
{
    if (node && node->host)
        object_push(lua, "host", node->host);
    else
        object_push(lua, "switch", node);
}

void *object_new(lua_State *lua, const char *class_name, size_t size)
{
    return push_new(lua, class_name, NULL, size)->pointer;
}

void object_release(lua_State *lua, const void *content)
{
    lua_rawgetp(lua, LUA_REGISTRYINDEX, &objects_key);
    lua_pushnil(lua);
    lua_rawsetp(lua, -2, content);
    lua_pop(lua, 1);
}

const Object *object_at(lua_State *lua, int index)
{
    /* A scenario meets no other userdata than these and open files. */
    if (lua_type(lua, index) != LUA_TUSERDATA || luaL_testudata(lua, index, LUA_FILEHANDLE))
        return NULL;
    return lua_touserdata(lua, index);
}
