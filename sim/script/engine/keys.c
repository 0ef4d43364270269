#include "sim/script/engine/keys.h"

#include "sim/script/engine/budget.h"
#include "sim/script/engine/object.h"

#include <stdlib.h>
#include <string.h>

enum { RANK_NUMBER, RANK_TEXT, RANK_BOOL, RANK_REFERENCE };
enum { INSTRUCTIONS_FOR_KEY = 4 };

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

uint64_t key_serial(lua_State *lua, int index)
{
    const Object *object = object_at(lua, index);

    if (object)
        return object->serial;
    if (lua_istable(lua, index) || lua_isfunction(lua, index) || lua_isthread(lua, index))
        return budget_serial(lua, index);
    return 0;
}

Key key_at(lua_State *lua, int index)
{
    Key key = {RANK_TEXT, .length = 0};

    switch (lua_type(lua, index)) {
    case LUA_TNUMBER:
        if (lua_isinteger(lua, index))
            return (Key){RANK_NUMBER, true, .integer = lua_tointeger(lua, index)};
        return (Key){RANK_NUMBER, .number = lua_tonumber(lua, index)};
    case LUA_TSTRING:
        key.text = lua_tolstring(lua, index, &key.length);
        return key;
    case LUA_TBOOLEAN:
        return (Key){RANK_BOOL, .serial = (uint64_t)lua_toboolean(lua, index)};
    default:
        return (Key){RANK_REFERENCE, .serial = key_serial(lua, index)};
    }
}

static int compare_numbers(const Key *a, const Key *b)
{
    if (a->is_integer && b->is_integer)
        return COMPARE(a->integer, b->integer);

    const lua_Number left = a->is_integer ? (lua_Number)a->integer : a->number;
    const lua_Number right = b->is_integer ? (lua_Number)b->integer : b->number;

    return left != right ? COMPARE(left, right) : COMPARE(b->is_integer, a->is_integer);
}

int key_compare(const Key *a, const Key *b)
{
    if (a->rank != b->rank)
        return COMPARE(a->rank, b->rank);
    if (a->rank == RANK_NUMBER)
        return compare_numbers(a, b);
    if (a->rank != RANK_TEXT)
        return COMPARE(a->serial, b->serial);

    const int order = memcmp(a->text, b->text, MIN(a->length, b->length));

    return order != 0 ? order : COMPARE(a->length, b->length);
}

static int compare_for_qsort(const void *a, const void *b)
{
    return key_compare(a, b);
}

static size_t count_keys(lua_State *lua, int table)
{
    size_t count = 0;

    for (lua_pushnil(lua); lua_next(lua, table); lua_pop(lua, 1))
        count++;
    return count;
}

Keys *keys_push_sorted(lua_State *lua, int table)
{
    table = lua_absindex(lua, table);

    const size_t count = count_keys(lua, table);
    Keys *keys = lua_newuserdatauv(lua, sizeof *keys + count * sizeof(Key), 1);
    size_t unordered = 0;
    bool sorted = true;

    *keys = (Keys){0};
    lua_createtable(lua, (int)count, 0);
    for (lua_pushnil(lua); keys->count < count && lua_next(lua, table);) {
        Key *key = &keys->keys[keys->count++];

        *key = key_at(lua, -2);
        key->slot = (lua_Integer)keys->count;
        unordered += key->rank == RANK_REFERENCE && key->serial == 0;
        sorted = sorted && (keys->count == 1 || key_compare(key - 1, key) < 0);
        lua_copy(lua, -2, -1);
        lua_rawseti(lua, -3, key->slot);
    }
    lua_pop(lua, 1);
    lua_setiuservalue(lua, -2, 1);
    if (!sorted)
        qsort(keys->keys, keys->count, sizeof(Key), compare_for_qsort);
    keys->ambiguous = unordered > 1;
    budget_charge(lua, INSTRUCTIONS_FOR_KEY * count);
    return keys;
}

void keys_push_key(lua_State *lua, int index, size_t position)
{
    const Keys *keys = lua_touserdata(lua, index);

    lua_getiuservalue(lua, index, 1);
    lua_rawgeti(lua, -1, keys->keys[position].slot);
    lua_remove(lua, -2);
}
