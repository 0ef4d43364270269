/* The math library without libm's rounding, and with random numbers from the run's seed. */
#include "sim/core/portable_math.h"
#include "sim/script/bindings/random.h"
#include "sim/script/subjects.h"

#include <math.h>

static double tangent(double x)
{
    return portable_sin(x) / portable_cos(x);
}

static double arc_sine(double x)
{
    return portable_atan2(x, sqrt((1 - x) * (1 + x)));
}

static double arc_cosine(double x)
{
    return portable_atan2(sqrt((1 - x) * (1 + x)), x);
}

/* Whole where it can be, as in math.log(1000, 10). */
static double logarithm_to(double x, double base)
{
    const double result = portable_log(x) / portable_log(base), whole = floor(result + 0.5);

    return isfinite(whole) && portable_pow_accurate(base, whole) == x ? whole : result;
}

static double common_logarithm(double x)
{
    return logarithm_to(x, 10);
}

typedef struct {
    const char *name;
    double (*of_one)(double x);
    double (*of_two)(double x, double y);
} MathFunction;

static double arc_tangent(double x)
{
    return portable_atan2(x, 1);
}

/* The last six are in Lua 5.4 only if it was built to be compatible with 5.3; here, always. */
static const MathFunction functions[] = {
    {"sin", portable_sin, NULL},
    {"cos", portable_cos, NULL},
    {"tan", tangent, NULL},
    {"asin", arc_sine, NULL},
    {"acos", arc_cosine, NULL},
    {"atan", arc_tangent, portable_atan2},
    {"exp", portable_exp, NULL},
    {"log", portable_log, logarithm_to},
    {"pow", NULL, portable_pow_accurate},
    {"atan2", NULL, portable_atan2},
    {"log10", common_logarithm, NULL},
    {"sinh", portable_sinh, NULL},
    {"cosh", portable_cosh, NULL},
    {"tanh", portable_tanh, NULL},
};

static int apply(lua_State *lua)
{
    const MathFunction *function = lua_touserdata(lua, lua_upvalueindex(1));
    const double x = luaL_checknumber(lua, 1);

    if (function->of_two && (!function->of_one || !lua_isnoneornil(lua, 2)))
        lua_pushnumber(lua, function->of_two(x, luaL_checknumber(lua, 2)));
    else
        lua_pushnumber(lua, function->of_one(x));
    return 1;
}

static int draw(lua_State *lua)
{
    Random *random = lua_touserdata(lua, lua_upvalueindex(1));
    const int count = lua_gettop(lua);

    if (count == 0) {
        lua_pushnumber(lua, random_unit(random));
        return 1;
    }
    luaL_argcheck(lua, count <= 2, 3, "too many arguments");

    const lua_Integer low = count == 2 ? luaL_checkinteger(lua, 1) : 1;
    const lua_Integer high = luaL_checkinteger(lua, count);
    const bool all_bits = count == 1 && high == 0;

    luaL_argcheck(lua, all_bits || low <= high, count, "interval is empty");
    lua_pushinteger(lua, all_bits ? (lua_Integer)random_bits(random)
                                  : random_integer(random, low, high));
    return 1;
}

/* The run's seed still counts, or every seed of a sweep would meet the same draws. */
static int restart(lua_State *lua)
{
    Random *random = lua_touserdata(lua, lua_upvalueindex(1));
    const char *name = lua_isnoneornil(lua, 1) ? "" : luaL_checkstring(lua, 1);

    *random = random_stream(script_of(lua)->world->seed, "math.random", name);
    return 0;
}

static void set_closure(lua_State *lua, const char *name, lua_CFunction function, const void *data)
{
    lua_pushlightuserdata(lua, (void *)data);
    lua_pushcclosure(lua, function, 1);
    lua_setfield(lua, -2, name);
}

static void open_maths(Script *script, void *state)
{
    *(Random *)state = random_stream(script->world->seed, "math.random", "");
}

static void furnish_maths(lua_State *lua, void *state)
{
    lua_getglobal(lua, "math");
    for (size_t i = 0; i < G_N_ELEMENTS(functions); i++)
        set_closure(lua, functions[i].name, apply, &functions[i]);
    set_closure(lua, "random", draw, state);
    set_closure(lua, "randomseed", restart, state);
    lua_pop(lua, 1);
}

const Subject maths_subject = {
    .state_size = sizeof(Random), .open = open_maths, .furnish = furnish_maths};
