/* sim.random: streams keyed by the seed and a name, which nothing else draws from. */
#include "sim/script/bindings/random.h"

#include "sim/script/engine/convert.h"
#include "sim/script/engine/object.h"
#include "sim/script/subjects.h"

int64_t random_integer(Random *random, int64_t low, int64_t high)
{
    const uint64_t span = (uint64_t)high - (uint64_t)low;

    return (int64_t)((uint64_t)low +
                     (span == UINT64_MAX ? random_bits(random) : random_below(random, span + 1)));
}

static bool sim_random(Invocation *call, GError **error)
{
    lua_State *lua = call->lua;
    const char *name;

    if (!argument_text(call, 1, &name, error))
        return false;
    luaL_getsubtable(lua, LUA_REGISTRYINDEX, "streams");
    if (lua_getfield(lua, -1, name) == LUA_TNIL) {
        lua_pop(lua, 1);
        *(Random *)object_new(lua, "stream", sizeof(Random)) =
            random_stream(call->script->world->seed, "scenario", name);
        lua_pushvalue(lua, -1);
        lua_setfield(lua, -3, name);
    }
    lua_remove(lua, -2);
    return true;
}

static bool argument_integer(Invocation *call, int number, lua_Integer *integer, GError **error)
{
    int is_whole = false;

    if (number <= call->count && lua_type(call->lua, call->base + number) == LUA_TNUMBER)
        *integer = lua_tointegerx(call->lua, call->base + number, &is_whole);
    return is_whole || argument_fail_expected(call, number, "a whole number", error);
}

static bool draw_integer(Invocation *call, GError **error)
{
    lua_Integer low = 0, high = 0;

    if (!argument_integer(call, 1, &low, error) || !argument_integer(call, 2, &high, error))
        return false;
    if (high < low)
        return argument_fail_expected(call, 2, "at least 'low'", error);
    lua_pushinteger(call->lua, random_integer(call->self, low, high));
    return true;
}

static bool draw_uniform(Invocation *call, GError **error)
{
    double low = 0, high = 1;

    if (call->count > 0 && (!argument_as(call, 1, OPTION_NUMBER, &low, error) ||
                            !argument_as(call, 2, OPTION_NUMBER, &high, error)))
        return false;
    if (high < low)
        return argument_fail_expected(call, 2, "at least 'low'", error);
    lua_pushnumber(call->lua, low + (high - low) * random_unit(call->self));
    return true;
}

static bool draw_exponential(Invocation *call, GError **error)
{
    SimTime mean = 0;

    if (!argument_as(call, 1, OPTION_DURATION, &mean, error))
        return false;
    convert_push_time(call->lua, random_exponential(call->self, mean));
    return true;
}

static bool draw_chance(Invocation *call, GError **error)
{
    double probability = 0;

    if (!argument_as(call, 1, OPTION_FRACTION, &probability, error))
        return false;
    lua_pushboolean(call->lua, random_chance(call->self, probability));
    return true;
}

static bool pick(Invocation *call, GError **error)
{
    if (!argument_check_type(call, 1, LUA_TTABLE, error))
        return false;

    const lua_Integer count = (lua_Integer)lua_rawlen(call->lua, call->base + 1);

    if (count == 0)
        return fail_input(error, "the list is empty");
    lua_rawgeti(call->lua, call->base + 1, random_integer(call->self, 1, count));
    return true;
}

/* The "inside-out" Fisher-Yates shuffle, which fills a new list. */
static bool shuffled(Invocation *call, GError **error)
{
    lua_State *lua = call->lua;

    if (!argument_check_type(call, 1, LUA_TTABLE, error))
        return false;
    lua_newtable(lua);
    for (lua_Integer i = 1; lua_rawgeti(lua, call->base + 1, i) != LUA_TNIL; i++) {
        const lua_Integer place = random_integer(call->self, 1, i);

        lua_rawgeti(lua, -2, place);
        lua_rawseti(lua, -3, i);
        lua_rawseti(lua, -2, place);
    }
    lua_pop(lua, 1);
    return true;
}

static const Binding bindings[] = {
    {"sim.random", "name", sim_random, NULL},
    {"stream:integer", "low, high", draw_integer, NULL},
    {"stream:uniform", "low, high", draw_uniform, NULL},
    {"stream:exponential", "mean", draw_exponential, NULL},
    {"stream:chance", "probability", draw_chance, NULL},
    {"stream:pick", "list", pick, NULL},
    {"stream:shuffled", "list", shuffled, NULL},
    {0},
};

const Subject random_subject = {.bindings = bindings};
