/* Agents: adding them, reading them, and their models' commands as methods. */
#include "sim/ip/lan.h"
#include "sim/script/engine/convert.h"
#include "sim/script/engine/object.h"
#include "sim/script/subjects.h"

#include <string.h>

static bool add_agent(Invocation *call, GError **error)
{
    const Value *options;
    const char *name;

    if (!argument_text(call, 1, &name, error) || !argument_value(call, 2, &options, error))
        return false;

    const Model *model = protocols_find_model(call->script->world->protocols, name, error);
    const Agent *agent = model ? host_add_agent(call->self, model, options, error) : NULL;

    object_push(call->lua, "agent", agent);
    return agent;
}

static bool find_agent(Invocation *call, GError **error)
{
    const Host *host = call->self;
    const char *name;

    if (!argument_text(call, 1, &name, error))
        return false;

    const Agent *found = NULL;

    for (guint i = 0; i < host->agents->len && !found; i++) {
        if (strcmp(agent_model(host->agents->pdata[i])->name, name) == 0)
            found = host->agents->pdata[i];
    }
    object_push(call->lua, "agent", found);

    /* An interface on a LAN belongs to no protocol. */
    return found || strcmp(name, lan_interface_model.name) == 0 ||
           protocols_find_model(host->world->protocols, name, error);
}

static bool get_agents(Invocation *call, G_GNUC_UNUSED GError **error)
{
    convert_push_objects(call->lua, "agent", ((const Host *)call->self)->agents);
    return true;
}

static bool get_address(Invocation *call, G_GNUC_UNUSED GError **error)
{
    convert_push_address(call->lua, agent_address(call->self));
    return true;
}

static bool get_host(Invocation *call, G_GNUC_UNUSED GError **error)
{
    object_push(call->lua, "host", agent_host(call->self));
    return true;
}

static bool get_model(Invocation *call, G_GNUC_UNUSED GError **error)
{
    lua_pushstring(call->lua, agent_model(call->self)->name);
    return true;
}

static bool get_name(Invocation *call, G_GNUC_UNUSED GError **error)
{
    lua_pushstring(call->lua, agent_name(call->self));
    return true;
}

static bool count_note(Invocation *call, GError **error)
{
    const char *name;
    uint64_t count;

    if (!argument_text(call, 1, &name, error) || !agent_note_count(call->self, name, &count, error))
        return false;
    lua_pushinteger(call->lua, (lua_Integer)count);
    return true;
}

/* agent:NAME(value, options) is short for agent:NAME{ FIRST_OPTION = value, … }. */
static Value *merge_arguments(Invocation *call, const Value *first, GError **error)
{
    const Option *first_option = ((const Command *)call->binding->data)->options;
    const Value *options;

    if (!argument_check_type(call, 2, LUA_TTABLE, error) ||
        !argument_value(call, 2, &options, error))
        return NULL;

    Value *merged = value_copy(options);

    if (first)
        value_set(merged, first_option->name, value_copy(first));
    return merged;
}

static bool run_command(Invocation *call, GError **error)
{
    const Command *command = call->binding->data;
    g_autoptr(Value) merged = NULL;
    g_autoptr(Value) result = NULL;
    const Value *argument;

    if (!argument_value(call, 1, &argument, error))
        return false;
    if (argument_is_given(call, 2)) {
        argument = merged = merge_arguments(call, argument, error);
        if (!merged)
            return false;
    }
    if (!agent_command(call->self, command->name, argument, &result, error))
        return false;
    convert_push(call->lua, result);
    return true;
}

static const Binding *bind_command(Script *script, const Command *command)
{
    const char *first = command->options ? command->options->name : NULL;
    g_autofree char *name = g_strconcat("agent:", command->name, NULL);
    g_autofree char *arguments = first ? g_strconcat(first, ", options", NULL) : g_strdup("");

    return binding_keep(script->lua, &(Binding){name, arguments, run_command, command});
}

static bool find_command(Invocation *call, GError **error)
{
    const char *name = lua_tostring(call->lua, call->base + 1);
    g_autoptr(GPtrArray) names = g_ptr_array_new();

    for (const Command *command = agent_model(call->self)->commands; command && command->name;
         command++) {
        if (strcmp(command->name, name) == 0) {
            binding_push(call->lua, bind_command(call->script, command), NULL);
            return true;
        }
        g_ptr_array_add(names, (void *)command->name);
    }
    return binding_fail_member(call, name, names, error);
}

static const Binding bindings[] = {
    {"host:add", "model, options", add_agent, NULL},
    {"host:agent", "model", find_agent, NULL},
    {"host.agents", NULL, get_agents, NULL},
    {"agent.address", NULL, get_address, NULL},
    {"agent.host", NULL, get_host, NULL},
    {"agent.model", NULL, get_model, NULL},
    {"agent.name", NULL, get_name, NULL},
    {"agent:count", "note", count_note, NULL},
    {"agent.?", NULL, find_command, NULL},
    {0},
};

const Subject agents_subject = {.bindings = bindings};
