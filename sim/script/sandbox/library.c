/* Opens what is safe of Lua's library, and explains the absence of the rest. */
#include "sim/script/engine/budget.h"
#include "sim/script/subjects.h"

#include <lualib.h>
#include <string.h>

static const luaL_Reg libraries[] = {
    {LUA_GNAME, luaopen_base},
    {LUA_COLIBNAME, luaopen_coroutine},
    {LUA_TABLIBNAME, luaopen_table},
    {LUA_STRLIBNAME, luaopen_string},
    {LUA_MATHLIBNAME, luaopen_math},
    {LUA_UTF8LIBNAME, luaopen_utf8},
    {0},
};

static int all_results(lua_State *lua, G_GNUC_UNUSED int status, G_GNUC_UNUSED lua_KContext context)
{
    return lua_gettop(lua);
}

/* Passes the arguments to the first upvalue. */
static int call_original(lua_State *lua)
{
    lua_pushvalue(lua, lua_upvalueindex(1));
    lua_insert(lua, 1);
    lua_callk(lua, lua_gettop(lua) - 1, LUA_MULTRET, 0, all_results);
    return lua_gettop(lua);
}

/* Bytecode is not verified, and can reach any memory. */
static int load_text(lua_State *lua)
{
    luaL_checkany(lua, 1);
    lua_settop(lua, MAX(lua_gettop(lua), 3));
    lua_pushliteral(lua, "t");
    lua_replace(lua, 3);
    return call_original(lua);
}

static int set_metatable(lua_State *lua)
{
    static const char *const timed[] = {"__gc", "__mode"};

    luaL_checktype(lua, 1, LUA_TTABLE);
    luaL_argexpected(lua, lua_isnil(lua, 2) || lua_istable(lua, 2), 2, "nil or table");
    for (size_t i = 0; i < G_N_ELEMENTS(timed) && lua_istable(lua, 2); i++) {
        lua_pushstring(lua, timed[i]);
        if (lua_rawget(lua, 2) != LUA_TNIL)
            return luaL_error(lua,
                              "setmetatable: %s would make the run depend on when garbage is "
                              "collected",
                              timed[i]);
        lua_pop(lua, 1);
    }
    return call_original(lua);
}

/* A handler for an error that the instruction hook raised would run without that hook. */
static int handle_unless_fatal(lua_State *lua)
{
    return script_of(lua)->fatal ? 1 : call_original(lua);
}

static int call_with_handler(lua_State *lua)
{
    luaL_checktype(lua, 2, LUA_TFUNCTION);
    lua_pushvalue(lua, 2);
    lua_pushcclosure(lua, handle_unless_fatal, 1);
    lua_replace(lua, 2);
    return call_original(lua);
}

/* For a loop in C that allocates nothing, which no other limit would stop. */
static int charge_and_run(lua_State *lua, lua_Integer first, lua_Integer last)
{
    if (last > first)
        budget_charge(lua, MIN((uint64_t)last - (uint64_t)first, INT64_MAX));
    if (script_of(lua)->fatal)
        script_raise_fatal(lua);

    /* Run in this frame, its errors name the scenario's line and the function. */
    return lua_tocfunction(lua, lua_upvalueindex(1))(lua);
}

static int move_items(lua_State *lua)
{
    const lua_Integer first = luaL_checkinteger(lua, 2);

    return charge_and_run(lua, first, luaL_checkinteger(lua, 3));
}

static int repeat_string(lua_State *lua)
{
    size_t length;

    luaL_checklstring(lua, 1, &length);
    return charge_and_run(lua, 0, length == 0 ? luaL_checkinteger(lua, 2) : 0);
}

static void wrap(lua_State *lua, const char *library, const char *name, lua_CFunction wrapper)
{
    lua_getglobal(lua, library);
    lua_getfield(lua, -1, name);
    lua_pushcclosure(lua, wrapper, 1);
    lua_setfield(lua, -2, name);
    lua_pop(lua, 1);
}

static void furnish_library(lua_State *lua, G_GNUC_UNUSED void *state)
{
    for (const luaL_Reg *library = libraries; library->name; library++) {
        luaL_requiref(lua, library->name, library->func, true);
        lua_pop(lua, 1);
    }
    wrap(lua, LUA_GNAME, "load", load_text);
    wrap(lua, LUA_GNAME, "setmetatable", set_metatable);
    wrap(lua, LUA_GNAME, "xpcall", call_with_handler);
    wrap(lua, LUA_TABLIBNAME, "move", move_items);
    wrap(lua, LUA_STRLIBNAME, "rep", repeat_string);
}

static bool refuse(Invocation *call, GError **error)
{
    return fail_input(error, "a scenario may not %s", (const char *)call->binding->data);
}

/* Garbage is collected as needed, and what it amounts to differs between machines. */
static bool collect_garbage(Invocation *call, GError **error)
{
    const char *request = "collect";

    if (argument_is_given(call, 1) && !argument_text(call, 1, &request, error))
        return false;
    return strcmp(request, "collect") == 0 || refuse(call, error);
}

static const char CLOCK[] = "read the clock; sim.now() gives simulated time",
                  WRITE[] = "write files; use print or sim.record", START[] = "start programs",
                  INPUT[] = "read standard input; use sim.params or io.open";

static const Binding bindings[] = {
    {"collectgarbage", "...", collect_garbage, "read or steer the garbage collector"},
    {"string.dump", "...", refuse, "make bytecode"},
    {"package.loadlib", "...", refuse, "load native code"},
    {"os.clock", "...", refuse, CLOCK},
    {"os.date", "...", refuse, CLOCK},
    {"os.time", "...", refuse, CLOCK},
    {"os.getenv", "...", refuse, "read the environment; use sim.params and --set"},
    {"os.setlocale", "...", refuse, "use a locale"},
    {"os.exit", "...", refuse, "end the program; return, or call error()"},
    {"os.execute", "...", refuse, START},
    {"io.popen", "...", refuse, START},
    {"os.remove", "...", refuse, WRITE},
    {"os.rename", "...", refuse, WRITE},
    {"os.tmpname", "...", refuse, WRITE},
    {"io.output", "...", refuse, WRITE},
    {"io.tmpfile", "...", refuse, WRITE},
    {"io.input", "...", refuse, INPUT},
    {"io.read", "...", refuse, INPUT},
    {0},
};

const Subject library_subject = {bindings, .furnish = furnish_library};
