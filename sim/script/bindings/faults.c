/* sim.fault: one function for each of fault_kinds. */
#include "sim/script/engine/convert.h"
#include "sim/script/engine/object.h"
#include "sim/script/subjects.h"

static bool inject(Invocation *call, GError **error)
{
    const FaultKind *kind = call->binding->data;
    const Value *target = NULL, *options;

    if ((kind->target && !argument_value(call, 1, &target, error)) ||
        !argument_value(call, kind->target ? 2 : 1, &options, error))
        return false;
    if (target && options && target->kind == VALUE_OBJECT && options->kind == VALUE_OBJECT)
        return fail_input(error,
                          "it takes one target; the link of two nodes is sim.link_between(a, b)");

    const Fault *fault = fault_inject(call->script->run->faults, kind, target, options, error);

    object_push(call->lua, "fault", fault);
    return fault;
}

static bool clear(Invocation *call, G_GNUC_UNUSED GError **error)
{
    fault_clear(call->self);
    return true;
}

static bool get_started(Invocation *call, G_GNUC_UNUSED GError **error)
{
    convert_push_time(call->lua, ((const Fault *)call->self)->start);
    return true;
}

static bool get_ended(Invocation *call, G_GNUC_UNUSED GError **error)
{
    convert_push_time(call->lua, ((const Fault *)call->self)->end);
    return true;
}

static void bind_kinds(lua_State *lua, G_GNUC_UNUSED void *state)
{
    for (const FaultKind *const *kind = fault_kinds; *kind; kind++) {
        g_autofree char *name = g_strconcat("sim.fault.", (*kind)->name, NULL);
        const Binding binding = {name, (*kind)->target ? "target, options" : "options", inject,
                                 *kind};

        binding_install(lua, binding_keep(lua, &binding), NULL);
    }
}

static const Binding bindings[] = {
    {"fault:clear", "", clear, NULL},
    {"fault.started", NULL, get_started, NULL},
    {"fault.ended", NULL, get_ended, NULL},
    {0},
};

const Subject faults_subject = {bindings, .furnish = bind_kinds};
