/*
 * How C is offered to scenarios. A binding is an ordinary C function: it pushes its results, or
 * sets a GError. While it runs, Lua's allocations cannot fail, and the Lua error is raised only
 * when it has returned; so it may own memory, but must call nothing that runs a metamethod.
 */
#pragma once

#include "sim/script/engine/script.h"

enum { BINDING_MAX_ARGUMENTS = 6 };

typedef struct Binding Binding;

typedef struct {
    Script *script;
    lua_State *lua;
    const Binding *binding;
    void *state; /* its subject's */
    void *self;  /* of a method or a field */
    int base;    /* argument N is at `base + N` on the stack */
    int count;   /* of arguments, without `self` */
    Value *values[BINDING_MAX_ARGUMENTS];
} Invocation;

/* A table of them ends with {0}. */
struct Binding {
    /* A function ("sim.link", "print"), a method ("host:join") or a field ("host.name"). */
    const char *name;

    /* "a, b, options", or "..." for any number; NULL for a field. */
    const char *arguments;

    bool (*run)(Invocation *call, GError **error);
    const void *data; /* for a `run` that serves several */
};

/* One file's bindings, and what it keeps for each run. All members are optional. */
struct Subject {
    const Binding *bindings;
    size_t state_size;
    void (*open)(Script *script, void *state);   /* the state is zeroed */
    void (*finish)(Script *script, void *state); /* the scenario has come to its end */
    void (*close)(Script *script, void *state);  /* the world is about to be freed */
    bool (*has_plans)(const void *state);        /* see script_has_plans */

    /* Adds to Lua what is the same in every run, just before `bindings`. There is no run yet. */
    void (*furnish)(lua_State *lua, void *state);
};

void bindings_open(lua_State *lua);
void binding_install(lua_State *lua, const Binding *binding, void *state);

/* For one that is made at run time: a lasting copy, the same for the same `data`. */
const Binding *binding_keep(lua_State *lua, const Binding *binding);

/* Pushes the table that `require "atmcast"` returns. */
void bindings_push_module(lua_State *lua);

/* Pushes the function. The binding must outlive the Lua state's last call. */
void binding_push(lua_State *lua, const Binding *binding, void *state);

/* Reading a missing key of the table on top becomes an error: "unknown WHAT 'x'; did you mean". */
void binding_make_strict(lua_State *lua, const char *what);

/*
 * For the field "CLASS.?", which is asked for each name that the class lacks. Fails with the
 * nearest of `names` and the class's own, which it adds to them.
 */
bool binding_fail_member(Invocation *call, const char *name, GPtrArray *names, GError **error);

/* Arguments count from 1. Each of these words its error as "argument 'NAME': expected …". */

static inline bool argument_is_given(const Invocation *call, int number)
{
    return number <= call->count && !lua_isnil(call->lua, call->base + number);
}

/* Borrowed until the binding returns; NULL for nil. */
bool argument_value(Invocation *call, int number, const Value **value, GError **error);
bool argument_text(Invocation *call, int number, const char **text, GError **error);
bool argument_name(Invocation *call, int number, const char **name, GError **error); /* UTF-8 */
bool argument_octets(Invocation *call, int number, Octets *octets, GError **error);
bool argument_object(Invocation *call, int number, const char *class_name, void *object,
                     GError **error);

/* Parses it as an option of that type would be. Nil is refused. */
bool argument_as(Invocation *call, int number, const OptionType *type, void *field, GError **error);

extern const OptionType option_type_any_node;
#define OPTION_ANY_NODE (&option_type_any_node) /* Node *: a switch, a host or an agent's host */

/* A table of options, or nil. Clear `config` even on error. */
bool argument_options(Invocation *call, int number, const Option *options, void *config,
                      GError **error);

/* For what stays on the stack, such as LUA_TFUNCTION. */
bool argument_check_type(Invocation *call, int number, int type, GError **error);

bool argument_fail_expected(Invocation *call, int number, const char *wanted, GError **error);

/* Names the argument in an error that is set already, and returns false. */
bool argument_blame(const Invocation *call, int number, GError **error);
