/* sim.params and its helpers, sim.seed and sim.limits: what a run is given. */
#include "sim/script/bindings/params.h"

#include "sim/script/engine/convert.h"
#include "sim/script/engine/object.h"
#include "sim/script/subjects.h"

typedef struct {
    Value *declarations; /* a list of tables with "defaults" and "help" */
    bool too_late;
} Params;

static void stop_discovery(Script *script)
{
    script_abort(script, g_error_new_literal(ATMCAST_ERROR, ERROR_INPUT, "parameters are known"));
}

bool params_end_discovery(Script *script)
{
    ((Params *)script_state(script, &params_subject))->too_late = true;
    if (script->discovering) {
        script->declared = parameters_new();
        stop_discovery(script);
    }
    return script->discovering;
}

static bool push_declaration(Invocation *call, const Value *defaults, GError **error)
{
    const char *help = NULL;

    if (argument_is_given(call, 2) && !argument_text(call, 2, &help, error))
        return false;

    Value *declaration = value_table();

    value_set(declaration, "defaults", value_copy(defaults));
    value_set(declaration, "help", help ? value_text(help) : NULL);
    value_append(((Params *)call->state)->declarations, declaration);
    object_push(call->lua, "parameter", declaration);
    return true;
}

static bool sim_sweep(Invocation *call, GError **error)
{
    const Value *values;

    if (!argument_value(call, 1, &values, error))
        return false;
    if (!values || values->kind != VALUE_TABLE || values->fields->len > 0 ||
        values->items->len == 0)
        return argument_fail_expected(call, 1, "a list such as { 8, 16, 32 }", error);
    return push_declaration(call, values, error);
}

static bool sim_param(Invocation *call, GError **error)
{
    const Value *value;

    if (!argument_value(call, 1, &value, error))
        return false;
    if (!value || value->kind == VALUE_TABLE)
        return argument_fail_expected(call, 1, "a number, text, true or false", error);
    return push_declaration(call, value, error);
}

static bool declare(GPtrArray *parameters, const Value *field, const Value *pinned, GError **error)
{
    const Value *declaration = value_as_object(field, "parameter");
    const Value *help = value_get(declaration, "help");
    const Value *defaults = declaration ? value_get(declaration, "defaults") : field;

    if (field->kind == VALUE_TABLE)
        return fail_input(error, "a default cannot be a table; for a sweep write sim.sweep { … }");
    return parameters_declare(parameters, field->name, pinned ? pinned : defaults,
                              help ? help->text->str : NULL, error);
}

static GPtrArray *declare_all(const Value *given, const Value *pinned, GError **error)
{
    g_autoptr(GPtrArray) parameters = parameters_new();

    for (guint i = 0; i < given->fields->len; i++) {
        const Value *field = given->fields->pdata[i];

        if (!declare(parameters, field, value_get(pinned, field->name), error)) {
            g_prefix_error(error, "parameter '%s': ", field->name);
            return NULL;
        }
    }
    return g_steal_pointer(&parameters);
}

static void push_values(const Script *script)
{
    lua_newtable(script->lua);
    for (guint i = 0; i < script->declared->len; i++) {
        const Parameter *parameter = script->declared->pdata[i];
        const Value *value = value_get(script->values, parameter->name);

        convert_push(script->lua, value ? value : parameter->defaults->pdata[0]);
        lua_setfield(script->lua, -2, parameter->name);
    }
    binding_make_strict(script->lua, "parameter");
}

static bool sim_params(Invocation *call, GError **error)
{
    Script *script = call->script;
    const Value *given;

    if (script->in_prelude)
        return fail_input(error, "only the scenario has parameters, and not a file of --with");
    if (script->declared)
        return fail_input(error, "it was called before; declare all parameters in one call");
    if (((Params *)call->state)->too_late)
        return fail_input(error, "it must come before the first sim.run_until or sim.run_for");
    if (!argument_value(call, 1, &given, error))
        return false;
    if (!given || given->kind != VALUE_TABLE || given->items->len > 0)
        return argument_fail_expected(call, 1, "a table such as { members = 8 }", error);
    script->declared = declare_all(given, script->pinned_values, error);
    if (!script->declared)
        return false;
    if (script->discovering)
        stop_discovery(script);
    push_values(script);
    return true;
}

typedef struct {
    uint32_t memory_mib;
    double instructions;
} Limits;

static const Option limit_options[] = {
    {"memory_mib", OPTION_COUNT, offsetof(Limits, memory_mib), .min = 1, .max = 65536,
     .help = "MiB that Lua may hold"},
    {"instructions", OPTION_NUMBER, offsetof(Limits, instructions), .min = 1e4, .max = 1e12,
     .help = "Lua instructions at one instant of simulated time"},
    {0},
};

static bool sim_limits(Invocation *call, GError **error)
{
    Budget *budget = &call->script->budget;
    Limits limits = {0};

    if (!argument_options(call, 1, limit_options, &limits, error))
        return false;
    if (limits.memory_mib > 0)
        budget->memory_limit = (size_t)limits.memory_mib << 20;
    if (limits.instructions > 0)
        budget->instruction_limit = (uint64_t)limits.instructions;
    return true;
}

static void open_params(Script *script, void *state)
{
    ((Params *)state)->declarations = value_table();
    bindings_push_module(script->lua);
    lua_pushinteger(script->lua, (lua_Integer)script->world->seed);
    lua_setfield(script->lua, -2, "seed");
    lua_pop(script->lua, 1);
}

static void close_params(G_GNUC_UNUSED Script *script, void *state)
{
    value_free(((Params *)state)->declarations);
}

static const Binding bindings[] = {
    {"sim.params", "defaults", sim_params, NULL},
    {"sim.param", "default, help", sim_param, NULL},
    {"sim.sweep", "values, help", sim_sweep, NULL},
    {"sim.limits", "options", sim_limits, NULL},
    {0},
};

const Subject params_subject = {bindings, sizeof(Params), open_params, .close = close_params};
