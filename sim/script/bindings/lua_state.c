#include "sim/script/bindings/lua_state.h"

#include "sim/host/host.h"
#include "sim/script/engine/convert.h"
#include "sim/script/engine/keys.h"
#include "sim/script/engine/object.h"

enum { DEEPEST = 8, MOST_VALUES = 100000, SLOTS_FOR_LEVEL = 8 };

typedef enum { SHAPE_LIST, SHAPE_SET, SHAPE_RECORD, SHAPE_PAIRS } TableShape;

typedef struct {
    lua_State *lua;
    int depth, values;
} Reading;

static Value *read_value(Reading *reading, int index);

/* Pushes the key and its value. The keys are on top of the stack. */
static void push_member(lua_State *lua, int table, size_t position)
{
    keys_push_key(lua, -1, position);
    lua_pushvalue(lua, -1);
    lua_rawget(lua, table);
}

static bool is_name(lua_State *lua, int index)
{
    return lua_type(lua, index) == LUA_TSTRING &&
           g_utf8_validate_len(lua_tostring(lua, index), lua_rawlen(lua, index), NULL);
}

/* A protocol's tables go by addresses and numbers as often as by names. */
static TableShape shape_of(lua_State *lua, int table, const Keys *keys)
{
    bool is_list = true, is_set = true, has_names = true, has_words = true;

    for (size_t i = 0; i < keys->count; i++) {
        push_member(lua, table, i);
        is_list &= lua_isinteger(lua, -2) && lua_tointeger(lua, -2) == (lua_Integer)i + 1;
        is_set &= lua_isboolean(lua, -1) && lua_toboolean(lua, -1);
        has_names &= is_name(lua, -2);
        has_words &= has_names && g_ascii_isalpha(*lua_tostring(lua, -2));
        lua_pop(lua, 2);
    }
    if (is_list)
        return SHAPE_LIST;
    return is_set && !has_words ? SHAPE_SET : has_names ? SHAPE_RECORD : SHAPE_PAIRS;
}

/* The key and its value are on top of the stack. */
static void read_member(Reading *reading, TableShape shape, Value *table)
{
    Value *member = read_value(reading, shape == SHAPE_SET ? -2 : -1);

    if (shape == SHAPE_RECORD) {
        value_set(table, lua_tostring(reading->lua, -2), member);
    } else if (shape == SHAPE_PAIRS) {
        Value *pair = value_table();

        value_set(pair, "key", read_value(reading, -2));
        value_set(pair, "value", member);
        value_append(table, pair);
    } else {
        value_append(table, member);
    }
}

static Value *read_table(Reading *reading, int index)
{
    lua_State *lua = reading->lua;

    if (reading->depth == DEEPEST || reading->values > MOST_VALUES ||
        !lua_checkstack(lua, SLOTS_FOR_LEVEL))
        return value_text("(a table that is too deep or too large to show)");

    const Keys *keys = keys_push_sorted(lua, index);
    const TableShape shape = shape_of(lua, index, keys);
    Value *table = value_table();

    reading->depth++;
    for (size_t i = 0; i < keys->count; i++) {
        push_member(lua, index, i);
        read_member(reading, shape, table);
        lua_pop(lua, 2);
    }
    reading->depth--;
    lua_pop(lua, 1);
    return table;
}

static Value *read_value(Reading *reading, int index)
{
    Value *value = NULL;

    reading->values++;
    if (lua_istable(reading->lua, index))
        return read_table(reading, lua_absindex(reading->lua, index));
    if (lua_isfunction(reading->lua, index))
        return value_text("a function");
    convert_from_lua(reading->lua, index, &value, NULL);
    return value ? value : value_text("nil");
}

/* As a function in Lua, so that errors can be caught. Its arguments are those of the next. */
static int describe_protected(lua_State *lua)
{
    Agent *agent = lua_touserdata(lua, 1);
    Value *table = lua_touserdata(lua, 3);

    convert_push_callback(lua, lua_touserdata(lua, 2));
    object_push(lua, "agent", agent);
    if (lua_pcall(lua, 1, 1, 0) != LUA_OK) {
        value_set(table, "error in describe", read_value(&(Reading){.lua = lua}, -1));
        return 0;
    }

    g_autoptr(Value) state = read_value(&(Reading){.lua = lua}, -1);
    const bool is_record = state->kind == VALUE_TABLE && state->items->len == 0;

    for (guint i = 0; is_record && i < state->fields->len; i++) {
        const Value *field = state->fields->pdata[i];

        value_set(table, field->name, value_copy(field));
    }
    if (!is_record)
        value_set(table, "state", g_steal_pointer(&state));
    return 0;
}

void lua_state_describe(Agent *agent, const Callback *describe, Value *table)
{
    World *world = agent_host(agent)->world;
    lua_State *lua = world->script->lua;
    const bool was_asking = world->is_asking;

    if (world->script->fatal || !lua_checkstack(lua, LUA_MINSTACK)) {
        value_set(table, "state", value_text("unknown, since the scenario has failed"));
        return;
    }
    lua_pushcfunction(lua, describe_protected);
    lua_pushlightuserdata(lua, agent);
    lua_pushlightuserdata(lua, (void *)describe);
    lua_pushlightuserdata(lua, table);
    world->is_asking = true; /* so that it cannot act on the network */
    script_call_back(world->script, 3, 0);
    world->is_asking = was_asking;
}
