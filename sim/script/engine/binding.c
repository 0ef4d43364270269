/* Installs bindings and runs them. Their arguments are read in arguments.c. */
#include "sim/script/engine/binding.h"

#include "sim/script/engine/budget.h"
#include "sim/script/engine/keys.h"
#include "sim/script/engine/object.h"

#include <string.h>

enum { INSTRUCTIONS_FOR_CALL = 30, BINDING_STACK = 2 * LUA_MINSTACK, LONGEST_NAME = 64 };
enum { UPVALUE_BINDING = 1, UPVALUE_STATE };

static const char module_key;

void bindings_push_module(lua_State *lua)
{
    lua_rawgetp(lua, LUA_REGISTRYINDEX, &module_key);
}

/* The length of "host" in "host:join" and "host.name"; 0 for a function. */
static size_t class_length(const Binding *binding)
{
    const char *end = strchr(binding->name, binding->arguments ? ':' : '.');

    return end ? (size_t)(end - binding->name) : 0;
}

static bool take_self(Invocation *call, GError **error)
{
    const char *name = call->binding->name;
    const size_t length = class_length(call->binding);
    const Object *self = length > 0 ? object_at(call->lua, 1) : NULL;

    if (length == 0)
        return true;
    if (!self || strncmp(self->class_name, name, length) != 0 || self->class_name[length] != '\0')
        return fail_input(error, "call it with a colon, as in %s(%s)", name,
                          call->binding->arguments);
    call->self = self->pointer;
    call->base = 1;
    call->count--;
    return true;
}

static bool was_called_with_colon(const Invocation *call)
{
    if (call->self || !lua_istable(call->lua, 1) || luaL_getmetafield(call->lua, 1, "module") == 0)
        return false;
    lua_pop(call->lua, 1);
    return true;
}

static bool check_arguments(const Invocation *call, GError **error)
{
    const char *arguments = call->binding->arguments;

    if (!arguments || strstr(arguments, "..."))
        return true;
    if (was_called_with_colon(call))
        return fail_input(error, "call it with a dot, as in %s(%s)", call->binding->name,
                          arguments);

    int most = *arguments != '\0', given = call->count;

    for (const char *letter = arguments; *letter; letter++)
        most += *letter == ',';
    while (given > most && !argument_is_given(call, given))
        given--;
    if (given > most)
        return fail_input(error, "too many arguments; write %s(%s)", call->binding->name,
                          arguments);
    return true;
}

/* The one place where an error gets its line and the name of the function. Takes the error. */
static void push_error(const Invocation *call, GError *error)
{
    Script *script = call->script;

    if (call->binding->arguments)
        g_prefix_error(&error, "%s: ", call->binding->name);
    place_prefix_error(script_place(call->lua), &error);
    g_clear_error(&script->raised);
    script->raised = error;
    lua_pushstring(call->lua, error->message);
}

/* Returns the number of results, or -1 with a message on the stack. */
static int run_binding(lua_State *lua, const Binding *binding, void *state)
{
    const int top = lua_gettop(lua);
    Invocation call = {script_of(lua), lua, binding, state, .count = top};
    GError *error = NULL;
    const bool fine =
        take_self(&call, &error) && check_arguments(&call, &error) && binding->run(&call, &error);

    for (int i = 0; i < BINDING_MAX_ARGUMENTS; i++)
        value_free(call.values[i]);
    if (fine)
        return lua_gettop(lua) - top;
    push_error(&call, error);
    return -1;
}

static int invoke(lua_State *lua, const Binding *binding, void *state)
{
    Script *script = script_of(lua);
    lua_State *const caller = script->lua;

    luaL_checkstack(lua, BINDING_STACK, NULL);
    budget_charge(lua, INSTRUCTIONS_FOR_CALL);
    if (script->fatal)
        return script_raise_fatal(lua);
    script->lua = lua;
    script->in_c = true;

    const int results = run_binding(lua, binding, state);

    script->in_c = false;
    script->lua = caller;
    if (script->fatal)
        return script_raise_fatal(lua);
    return results < 0 ? lua_error(lua) : results;
}

static int enter(lua_State *lua)
{
    return invoke(lua, lua_touserdata(lua, lua_upvalueindex(UPVALUE_BINDING)),
                  lua_touserdata(lua, lua_upvalueindex(UPVALUE_STATE)));
}

void binding_push(lua_State *lua, const Binding *binding, void *state)
{
    lua_pushlightuserdata(lua, (void *)binding);
    lua_pushlightuserdata(lua, state);
    lua_pushcclosure(lua, enter, 2);
}

/* Borrowed from the table. */
static void collect_names(lua_State *lua, int table, GPtrArray *names)
{
    const Keys *keys = keys_push_sorted(lua, table);

    for (size_t i = 0; i < keys->count; i++) {
        keys_push_key(lua, -1, i);
        if (lua_type(lua, -1) == LUA_TSTRING && strcmp(lua_tostring(lua, -1), "?") != 0)
            g_ptr_array_add(names, (void *)lua_tostring(lua, -1));
        lua_pop(lua, 1);
    }
    lua_pop(lua, 1);
}

static bool refuse_missing_key(Invocation *call, GError **error)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new();

    if (lua_type(call->lua, 2) != LUA_TSTRING || !lua_istable(call->lua, 1))
        return true;
    collect_names(call->lua, 1, names);
    return fail_unknown(error, call->state, lua_tostring(call->lua, 2), (const char **)names->pdata,
                        names->len);
}

void binding_make_strict(lua_State *lua, const char *what)
{
    static const Binding missing = {"__index", NULL, refuse_missing_key, NULL};

    lua_createtable(lua, 0, 2);
    binding_push(lua, &missing, (void *)what);
    lua_setfield(lua, -2, "__index");
    lua_setmetatable(lua, -2);
}

static void push_new_module(lua_State *lua)
{
    lua_newtable(lua);
    binding_make_strict(lua, "function");
    lua_getmetatable(lua, -1);
    lua_pushboolean(lua, true);
    lua_setfield(lua, -2, "module");
    lua_pop(lua, 1);
}

void bindings_open(lua_State *lua)
{
    push_new_module(lua);
    lua_rawsetp(lua, LUA_REGISTRYINDEX, &module_key);
}

bool binding_fail_member(Invocation *call, const char *name, GPtrArray *names, GError **error)
{
    const Object *self = object_at(call->lua, 1);
    g_autofree char *what = g_strdup_printf("%s method or field", self->class_name);

    object_push_class(call->lua, self->class_name);
    for (const char *const *kind = (const char *[]){"methods", "fields", NULL}; *kind; kind++) {
        lua_getfield(call->lua, -1, *kind);
        collect_names(call->lua, -1, names);
        lua_pop(call->lua, 1);
    }
    return fail_unknown(error, what, name, (const char **)names->pdata, names->len);
}

static bool refuse_member(Invocation *call, GError **error)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new();

    return binding_fail_member(call, lua_tostring(call->lua, 2), names, error);
}

/* __index of every class. Its upvalues are the class's methods and fields. */
static int index_object(lua_State *lua)
{
    static const Binding unknown = {"__index", NULL, refuse_member, NULL};

    if (lua_type(lua, 2) != LUA_TSTRING)
        return luaL_error(lua, "a %s is not a list", object_at(lua, 1)->class_name);
    lua_pushvalue(lua, 2);
    if (lua_rawget(lua, lua_upvalueindex(1)) != LUA_TNIL)
        return 1;
    lua_pushvalue(lua, 2);
    if (lua_rawget(lua, lua_upvalueindex(2)) == LUA_TNIL &&
        lua_getfield(lua, lua_upvalueindex(2), "?") == LUA_TNIL)
        return invoke(lua, &unknown, NULL);
    lua_pushvalue(lua, 1);
    lua_pushvalue(lua, 2);
    lua_call(lua, 2, 1);
    return 1;
}

static int refuse_assignment(lua_State *lua)
{
    const char *class_name = object_at(lua, 1)->class_name;

    return luaL_error(lua,
                      "the fields of this %s cannot be set; keep your own in a table, "
                      "with the %s as key",
                      class_name, class_name);
}

/* Pushes the class's table of "methods" or "fields". */
static void push_members(lua_State *lua, const char *class_name, const char *kind)
{
    if (object_push_class(lua, class_name)) {
        luaL_getsubtable(lua, -1, "methods");
        luaL_getsubtable(lua, -2, "fields");
        lua_pushcclosure(lua, index_object, 2);
        lua_setfield(lua, -2, "__index");
        lua_pushcfunction(lua, refuse_assignment);
        lua_setfield(lua, -2, "__newindex");
    }
    lua_getfield(lua, -1, kind);
    lua_remove(lua, -2);
}

/* Pushes the table that holds the function, making it if need be; returns its name in there. */
static const char *push_owner(lua_State *lua, const char *name)
{
    if (g_str_has_prefix(name, "sim.")) {
        bindings_push_module(lua);
        name += strlen("sim.");
    } else {
        lua_pushglobaltable(lua);
    }
    for (const char *dot; (dot = strchr(name, '.')); name = dot + 1) {
        lua_pushlstring(lua, name, (size_t)(dot - name));
        if (lua_rawget(lua, -2) == LUA_TNIL) {
            lua_pop(lua, 1);
            push_new_module(lua);
            lua_pushlstring(lua, name, (size_t)(dot - name));
            lua_pushvalue(lua, -2);
            lua_rawset(lua, -4);
        }
        lua_remove(lua, -2);
    }
    return name;
}

void binding_install(lua_State *lua, const Binding *binding, void *state)
{
    const size_t length = class_length(binding);
    const char *name = binding->name + length + 1;
    char class_name[LONGEST_NAME];

    g_strlcpy(class_name, binding->name, MIN(length + 1, sizeof class_name));
    if (length > 0)
        push_members(lua, class_name, binding->arguments ? "methods" : "fields");
    else
        name = push_owner(lua, binding->name);
    binding_push(lua, binding, state);
    lua_setfield(lua, -2, name);
    lua_pop(lua, 1);
}

const Binding *binding_keep(lua_State *lua, const Binding *binding)
{
    lua_rawgetp(lua, LUA_REGISTRYINDEX, binding->data);

    Binding *kept = lua_touserdata(lua, -1);

    lua_pop(lua, 1);
    if (kept)
        return kept;
    kept = lua_newuserdatauv(lua, sizeof *kept, 2);
    *kept = *binding;
    kept->name = lua_pushstring(lua, binding->name);
    lua_setiuservalue(lua, -2, 1);
    kept->arguments = lua_pushstring(lua, binding->arguments);
    lua_setiuservalue(lua, -2, 2);
    lua_rawsetp(lua, LUA_REGISTRYINDEX, binding->data);
    return kept;
}
