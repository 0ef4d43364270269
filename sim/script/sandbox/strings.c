/* tostring, string.format and print, which in plain Lua show addresses and write at once. */
#include "sim/script/sandbox/strings.h"

#include "sim/host/host.h"
#include "sim/script/engine/keys.h"
#include "sim/script/engine/object.h"
#include "sim/script/subjects.h"

#include <math.h>
#include <string.h>

static const char *push_object_name(lua_State *lua, const Object *object)
{
    const Link *link = object->pointer;

    if (strcmp(object->class_name, "switch") == 0)
        return lua_pushstring(lua, ((const Node *)object->pointer)->name);
    if (strcmp(object->class_name, "host") == 0)
        return lua_pushstring(lua, ((const Host *)object->pointer)->node->name);
    if (strcmp(object->class_name, "agent") == 0)
        return lua_pushstring(lua, agent_name(object->pointer));
    if (strcmp(object->class_name, "link") == 0)
        return lua_pushfstring(lua, "%s - %s", link->ends[0]->name, link->ends[1]->name);
    return lua_pushfstring(lua, "%s: %I", object->class_name, (lua_Integer)object->serial);
}

const char *strings_push_plain(lua_State *lua, int index)
{
    const Object *object = object_at(lua, index);

    if (object)
        return push_object_name(lua, object);
    switch (lua_type(lua, index)) {
    case LUA_TNIL:
        return lua_pushliteral(lua, "nil");
    case LUA_TBOOLEAN:
        return lua_pushstring(lua, lua_toboolean(lua, index) ? "true" : "false");
    case LUA_TNUMBER:
    case LUA_TSTRING:
        /* The sign of NaN differs between processors. */
        if (lua_type(lua, index) == LUA_TNUMBER && isnan(lua_tonumber(lua, index)))
            return lua_pushliteral(lua, "nan");
        lua_pushvalue(lua, index);
        return lua_tostring(lua, -1);
    default:
        return lua_pushfstring(lua, "%s: %I", luaL_typename(lua, index),
                               (lua_Integer)key_serial(lua, index));
    }
}

static void replace_by_text(lua_State *lua, int index)
{
    if (lua_isuserdata(lua, index) || !luaL_callmeta(lua, index, "__tostring"))
        strings_push_plain(lua, index);
    else if (!lua_isstring(lua, -1))
        luaL_error(lua, "'__tostring' must return a string");
    lua_replace(lua, index);
}

static int to_string(lua_State *lua)
{
    luaL_checkany(lua, 1);
    lua_settop(lua, 1);
    replace_by_text(lua, 1);
    return 1;
}

/* Returns the conversion that then suits the argument. */
static char prepare_argument(lua_State *lua, int index, char conversion)
{
    if (conversion == 'p') {
        lua_pushfstring(lua, "%I", (lua_Integer)key_serial(lua, index));
        lua_replace(lua, index);
        return 's';
    }
    if (conversion == 's') {
        replace_by_text(lua, index);
    } else if (lua_type(lua, index) == LUA_TNUMBER && isnan(lua_tonumber(lua, index))) {
        lua_pushnumber(lua, fabs(lua_tonumber(lua, index)));
        lua_replace(lua, index);
    }
    return conversion;
}

static int format(lua_State *lua)
{
    size_t length;
    const char *given = luaL_checklstring(lua, 1, &length);
    const int count = lua_gettop(lua);
    char *pattern = memcpy(lua_newuserdatauv(lua, length + 1, 0), given, length + 1);
    int argument = 1;

    for (size_t i = 0; i < length && argument < count; i++) {
        if (pattern[i] != '%' || pattern[++i] == '%')
            continue;
        i += strspn(pattern + i, "-+ #0123456789.");
        pattern[i] = prepare_argument(lua, ++argument, pattern[i]);
    }
    lua_pushlstring(lua, pattern, length);
    lua_replace(lua, 1);
    lua_settop(lua, count);

    /* Run in this frame, its errors name the scenario's line and the function. */
    return lua_tocfunction(lua, lua_upvalueindex(1))(lua);
}

static void put(lua_State *lua, const char *text, size_t length)
{
    Script *script = script_of(lua);

    if (!script->fatal && length > RUN_OUTPUT_LIMIT - script->run->output->len) {
        fail_limit(&script->fatal, "the scenario has printed more than %d MiB",
                   RUN_OUTPUT_LIMIT >> 20);
        place_prefix_error(script_place(lua), &script->fatal);
    }
    if (script->fatal)
        script_raise_fatal(lua);
    g_string_append_len(script->run->output, text, (gssize)length);
}

static void put_arguments(lua_State *lua, const char *separator)
{
    for (int i = 1; i <= lua_gettop(lua); i++) {
        size_t length;

        replace_by_text(lua, i);

        const char *text = lua_tolstring(lua, i, &length);

        put(lua, separator, i > 1 ? strlen(separator) : 0);
        put(lua, text, length);
    }
}

static int print_line(lua_State *lua)
{
    put_arguments(lua, "\t");
    put(lua, "\n", 1);
    return 0;
}

static int write_text(lua_State *lua)
{
    put_arguments(lua, "");
    return 0;
}

static int add_warning(lua_State *lua)
{
    Script *script = script_of(lua);
    lua_State *const caller = script->lua;

    luaL_checkstring(lua, 1);
    lua_concat(lua, lua_gettop(lua));

    const char *text = luaL_checkstring(lua, 1);

    script->lua = lua;
    script_warn(script, text);
    script->lua = caller;
    return 0;
}

static void furnish_strings(lua_State *lua, G_GNUC_UNUSED void *state)
{
    lua_register(lua, "tostring", to_string);
    lua_register(lua, "print", print_line);
    lua_register(lua, "warn", add_warning);
    lua_getglobal(lua, "io");
    lua_pushcfunction(lua, write_text);
    lua_setfield(lua, -2, "write");
    lua_getglobal(lua, "string");
    lua_getfield(lua, -1, "format");
    lua_pushcclosure(lua, format, 1);
    lua_setfield(lua, -2, "format");
    lua_pop(lua, 2);
}

const Subject strings_subject = {.furnish = furnish_strings};
