/* pairs, next and table.sort, whose order in plain Lua follows addresses and the time of day. */
#include "sim/script/engine/budget.h"
#include "sim/script/engine/keys.h"
#include "sim/script/subjects.h"

enum { INSTRUCTIONS_FOR_STEP = 4 };

/* In the registry: for each table that `next` is walking, its Keys. */
static const char walks_key;

static int refuse_ambiguous(lua_State *lua)
{
    return luaL_error(lua, "a table whose keys are built-in functions or files has no order");
}

static Keys *push_keys(lua_State *lua, int table)
{
    Keys *keys = keys_push_sorted(lua, table);

    if (keys->ambiguous)
        refuse_ambiguous(lua);
    return keys;
}

/* Pushes the next key that still has a value, and that value; or nil. */
static int step(lua_State *lua, int table, int keys_index)
{
    Keys *keys = lua_touserdata(lua, keys_index);

    while (keys->cursor < keys->count) {
        keys_push_key(lua, keys_index, keys->cursor++);
        lua_pushvalue(lua, -1);
        if (lua_rawget(lua, table) != LUA_TNIL)
            return 2;
        lua_pop(lua, 2);
    }
    lua_pushnil(lua);
    return 1;
}

static int step_pairs(lua_State *lua)
{
    return step(lua, lua_upvalueindex(1), lua_upvalueindex(2));
}

static int three_results(G_GNUC_UNUSED lua_State *lua, G_GNUC_UNUSED int status,
                         G_GNUC_UNUSED lua_KContext context)
{
    return 3;
}

static int ordered_pairs(lua_State *lua)
{
    if (!lua_isnone(lua, 1) && luaL_getmetafield(lua, 1, "__pairs") != LUA_TNIL) {
        lua_pushvalue(lua, 1);
        lua_callk(lua, 1, 3, 0, three_results);
        return 3;
    }
    luaL_checktype(lua, 1, LUA_TTABLE);
    lua_pushvalue(lua, 1);
    push_keys(lua, 1);
    lua_pushcclosure(lua, step_pairs, 2);
    lua_pushvalue(lua, 1);
    lua_pushnil(lua);
    return 3;
}

/* Sorts nothing, as next(t) often asks only whether the table is empty. */
static int push_first(lua_State *lua)
{
    enum { TABLE = 1, LEAST };
    Key least = {0};
    uint64_t count = 0;
    bool tied = false;

    lua_settop(lua, LEAST);
    for (lua_pushnil(lua); lua_next(lua, TABLE); lua_pop(lua, 1)) {
        const Key key = key_at(lua, -2);
        const int order = count++ == 0 ? -1 : key_compare(&key, &least);

        tied = order == 0 || (tied && order > 0);
        if (order < 0) {
            least = key;
            lua_copy(lua, -2, LEAST);
        }
    }
    budget_charge(lua, count);
    if (tied)
        return refuse_ambiguous(lua);
    lua_pushvalue(lua, LEAST);
    return lua_rawget(lua, TABLE) == LUA_TNIL ? 1 : 2;
}

static int ordered_next(lua_State *lua)
{
    enum { TABLE = 1, PREVIOUS, WALKS, KEYS };

    luaL_checktype(lua, TABLE, LUA_TTABLE);
    lua_settop(lua, PREVIOUS);
    lua_rawgetp(lua, LUA_REGISTRYINDEX, &walks_key);
    lua_pushvalue(lua, TABLE);
    if (lua_isnil(lua, PREVIOUS)) {
        lua_pushnil(lua);
        lua_rawset(lua, WALKS);
        return push_first(lua);
    }
    lua_rawget(lua, WALKS);

    const Key previous = key_at(lua, PREVIOUS);
    Keys *keys = lua_touserdata(lua, KEYS);

    if (!keys || keys->cursor == 0 || key_compare(&keys->keys[keys->cursor - 1], &previous) != 0) {
        lua_pop(lua, 1);
        keys = push_keys(lua, TABLE);
        while (keys->cursor < keys->count && key_compare(&keys->keys[keys->cursor], &previous) <= 0)
            keys->cursor++;
        lua_pushvalue(lua, TABLE);
        lua_pushvalue(lua, KEYS);
        lua_rawset(lua, WALKS);
    }
    return step(lua, TABLE, KEYS);
}

/* The stack of table.sort: two arrays between which a merge sort moves the items. */
enum { SORT_LIST = 1, SORT_LESS, SORT_FROM, SORT_TO };

static bool is_less(lua_State *lua, lua_Integer a, lua_Integer b)
{
    const bool own_order = !lua_isnil(lua, SORT_LESS);

    lua_pushvalue(lua, SORT_LESS);
    lua_rawgeti(lua, SORT_FROM, a);
    lua_rawgeti(lua, SORT_FROM, b);
    if (own_order)
        lua_call(lua, 2, 1);

    const bool less = own_order ? lua_toboolean(lua, -1) : lua_compare(lua, -2, -1, LUA_OPLT);

    lua_settop(lua, SORT_TO);
    return less;
}

static void merge(lua_State *lua, lua_Integer start, lua_Integer middle, lua_Integer end)
{
    lua_Integer left = start, right = middle;

    for (lua_Integer to = start; to < end; to++) {
        const bool take_right = left == middle || (right < end && is_less(lua, right, left));

        lua_rawgeti(lua, SORT_FROM, take_right ? right++ : left++);
        lua_rawseti(lua, SORT_TO, to);
    }
}

static int stable_sort(lua_State *lua)
{
    luaL_checktype(lua, SORT_LIST, LUA_TTABLE);
    if (!lua_isnoneornil(lua, SORT_LESS))
        luaL_checktype(lua, SORT_LESS, LUA_TFUNCTION);

    const lua_Integer count = MAX(luaL_len(lua, SORT_LIST), 0);

    luaL_argcheck(lua, count < INT_MAX, SORT_LIST, "array too big");
    lua_settop(lua, SORT_LESS);
    lua_createtable(lua, (int)count, 0);
    lua_createtable(lua, (int)count, 0);
    for (lua_Integer i = 1; i <= count; i++) {
        lua_geti(lua, SORT_LIST, i);
        lua_rawseti(lua, SORT_FROM, i);
    }
    for (lua_Integer width = 1; width < count; width *= 2) {
        for (lua_Integer start = 1; start <= count; start += 2 * width)
            merge(lua, start, MIN(start + width, count + 1), MIN(start + 2 * width, count + 1));
        lua_rotate(lua, SORT_FROM, 1);
        budget_charge(lua, INSTRUCTIONS_FOR_STEP * (uint64_t)count);
    }
    for (lua_Integer i = 1; i <= count; i++) {
        lua_rawgeti(lua, SORT_FROM, i);
        lua_seti(lua, SORT_LIST, i);
    }
    return 0;
}

static void furnish_order(lua_State *lua, G_GNUC_UNUSED void *state)
{
    lua_newtable(lua);
    lua_createtable(lua, 0, 1);
    lua_pushliteral(lua, "k");
    lua_setfield(lua, -2, "__mode");
    lua_setmetatable(lua, -2);
    lua_rawsetp(lua, LUA_REGISTRYINDEX, &walks_key);

    lua_register(lua, "pairs", ordered_pairs);
    lua_register(lua, "next", ordered_next);
    lua_getglobal(lua, "table");
    lua_pushcfunction(lua, stable_sort);
    lua_setfield(lua, -2, "sort");
    lua_pop(lua, 1);
}

const Subject order_subject = {.furnish = furnish_order};
