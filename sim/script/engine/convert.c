#include "sim/script/engine/convert.h"

#include "sim/script/engine/budget.h"
#include "sim/script/engine/keys.h"
#include "sim/script/engine/object.h"

#include <string.h>

enum { SLOTS_FOR_LEVEL = 8 };

typedef struct {
    lua_State *lua;
    unsigned depth;
    size_t items;
} Conversion;

/* The content of an object whose user value is the function. */
typedef struct {
    Callback callback;
    Script *script;
} LuaCallback;

static Value *call_function(Callback *callback, const Value *arguments, GError **error)
{
    Script *script = ((LuaCallback *)callback)->script;
    lua_State *lua = script->lua;
    const int top = lua_gettop(lua), count = arguments ? (int)option_item_count(arguments) : 0;
    Value *result = NULL;

    if (!lua_checkstack(lua, count + LUA_MINSTACK)) {
        fail_limit(error, "stack overflow in a callback");
        return NULL;
    }
    convert_push_callback(lua, callback);
    for (int i = 0; i < count; i++)
        convert_push(lua, option_item(arguments, (size_t)i));
    if (!script_call_back(script, count, 1))
        g_propagate_error(error, g_error_copy(script->fatal));
    else if (!convert_from_lua(lua, -1, &result, error))
        g_prefix_error(error, "a callback's result: ");
    lua_settop(lua, top);
    return result;
}

static Value *from_function(lua_State *lua, int index)
{
    LuaCallback *callback = object_new(lua, "function", sizeof *callback);

    *callback = (LuaCallback){{call_function}, script_of(lua)};
    lua_pushvalue(lua, index);
    lua_setiuservalue(lua, -2, 1);
    lua_pop(lua, 1);
    return value_object("function", callback);
}

static bool from_any(Conversion *conversion, int index, Value **value, GError **error);

static bool check_key(const Value *table, const Key *key, bool is_text, GError **error)
{
    if (is_text && strlen(key->text) != key->length)
        return fail_input(error, "a table's key holds a NUL");
    if (is_text && table->fields->len == CONVERT_FIELD_LIMIT)
        return fail_limit(error, "a table has more than %d fields", CONVERT_FIELD_LIMIT);
    if (is_text)
        return true;
    if (!key->is_integer || key->integer < 1)
        return fail_input(error, "a table's keys must be names, or count from 1");
    if (key->integer != (lua_Integer)table->items->len + 1)
        return fail_input(error, "item %u of a list is nil", table->items->len + 1);
    return true;
}

/* The key and its value are on top of the stack. */
static bool add_member(Conversion *conversion, Value *table, const Key *key, GError **error)
{
    const bool is_text = lua_type(conversion->lua, -2) == LUA_TSTRING;
    Value *member;

    if (!check_key(table, key, is_text, error))
        return false;
    if (!from_any(conversion, lua_gettop(conversion->lua), &member, error)) {
        if (is_text && conversion->depth == 1)
            g_prefix_error(error, "'%s': ", key->text);
        return false;
    }

    /* Keys are unique, so value_set's search for an earlier field can be spared. */
    member->name = is_text ? g_strdup(key->text) : NULL;
    g_ptr_array_add(is_text ? table->fields : table->items, member);
    return true;
}

static bool from_table(Conversion *conversion, int index, Value **value, GError **error)
{
    lua_State *lua = conversion->lua;

    if (conversion->depth == CONVERT_DEPTH_LIMIT || !lua_checkstack(lua, SLOTS_FOR_LEVEL))
        return fail_input(error, "a table holds itself, or tables nest more than %d deep",
                          CONVERT_DEPTH_LIMIT);

    g_autoptr(Value) table = value_table();
    const Keys *keys = keys_push_sorted(lua, index);
    bool fine = true;

    conversion->depth++;
    for (size_t i = 0; fine && i < keys->count; i++) {
        keys_push_key(lua, -1, i);
        lua_pushvalue(lua, -1);
        lua_rawget(lua, index);
        fine = add_member(conversion, table, &keys->keys[i], error);
        lua_pop(lua, 2);
    }
    conversion->depth--;
    lua_pop(lua, 1);
    *value = fine ? g_steal_pointer(&table) : NULL;
    return fine;
}

static Value *from_plain(lua_State *lua, int index)
{
    const Object *object = object_at(lua, index);

    switch (lua_type(lua, index)) {
    case LUA_TBOOLEAN:
        return value_bool(lua_toboolean(lua, index));
    case LUA_TNUMBER:
        return lua_isinteger(lua, index) ? value_integer(lua_tointeger(lua, index))
                                         : value_number(lua_tonumber(lua, index));
    case LUA_TSTRING:
        return value_octets(lua_tostring(lua, index), lua_rawlen(lua, index));
    case LUA_TFUNCTION:
        return from_function(lua, index);
    case LUA_TTHREAD:
        return value_object("coroutine", NULL);
    case LUA_TUSERDATA:
        return object ? value_object(object->class_name, object->pointer)
                      : value_object("file", NULL);
    default:
        return NULL;
    }
}

static bool from_any(Conversion *conversion, int index, Value **value, GError **error)
{
    *value = NULL;
    if (++conversion->items > CONVERT_ITEM_LIMIT)
        return fail_limit(error, "its tables hold more than %d values", CONVERT_ITEM_LIMIT);
    if (lua_istable(conversion->lua, index))
        return from_table(conversion, index, value, error);
    *value = from_plain(conversion->lua, index);
    return true;
}

bool convert_from_lua(lua_State *lua, int index, Value **value, GError **error)
{
    return from_any(&(Conversion){.lua = lua}, lua_absindex(lua, index), value, error);
}

static void push_table(lua_State *lua, const Value *table)
{
    lua_createtable(lua, (int)table->items->len, (int)table->fields->len);
    if (!lua_checkstack(lua, SLOTS_FOR_LEVEL))
        return;
    for (guint i = 0; i < table->items->len; i++) {
        convert_push(lua, table->items->pdata[i]);
        lua_rawseti(lua, -2, (lua_Integer)i + 1);
    }
    for (guint i = 0; i < table->fields->len; i++) {
        const Value *field = table->fields->pdata[i];

        convert_push(lua, field);
        lua_setfield(lua, -2, field->name);
    }
}

void convert_push(lua_State *lua, const Value *value)
{
    if (!value) {
        lua_pushnil(lua);
        return;
    }
    switch (value->kind) {
    case VALUE_BOOL:
        lua_pushboolean(lua, value->truth);
        break;
    case VALUE_INTEGER:
        lua_pushinteger(lua, value->integer);
        break;
    case VALUE_NUMBER:
        lua_pushnumber(lua, value->number);
        break;
    case VALUE_TEXT:
        lua_pushlstring(lua, value->text->str, value->text->len);
        break;
    case VALUE_TABLE:
        push_table(lua, value);
        break;
    case VALUE_OBJECT:
        if (value_as_object(value, "function"))
            convert_push_callback(lua, value->object);
        else
            object_push(lua, value->class_name, value->object);
        break;
    }
}

void convert_push_callback(lua_State *lua, const Callback *callback)
{
    object_push(lua, "function", callback);
    if (callback) {
        lua_getiuservalue(lua, -1, 1);
        lua_remove(lua, -2);
    }
}

void convert_push_address(lua_State *lua, const AtmAddress *address)
{
    lua_pushlstring(lua, (const char *)address->octets, ATM_ADDRESS_LENGTH);
}

void convert_push_time(lua_State *lua, SimTime time)
{
    if (time == TIME_NEVER)
        lua_pushnil(lua);
    else
        lua_pushnumber(lua, time_seconds(time));
}

void convert_push_taken(lua_State *lua, char *text)
{
    lua_pushstring(lua, text);
    g_free(text);
}

void convert_push_objects(lua_State *lua, const char *class_name, const GPtrArray *objects)
{
    lua_createtable(lua, (int)objects->len, 0);
    for (guint i = 0; i < objects->len && !script_of(lua)->fatal; i++) {
        budget_charge(lua, 0); /* a million objects may be more than the memory holds */
        object_push(lua, class_name, objects->pdata[i]);
        lua_rawseti(lua, -2, (lua_Integer)i + 1);
    }
}
