/* sim.background: a source and a sink of background traffic in one call. */
#include "sim/ip/background.h"

#include "sim/host/deploy.h"
#include "sim/script/engine/object.h"
#include "sim/script/subjects.h"

/* A switch gets a new host, with a link that is faster than its trunks are likely to be. */
static Host *host_at(Invocation *call, int number, GError **error)
{
    World *world = call->script->world;
    HostConfig config = {0};
    const Value *place;

    if (!argument_value(call, number, &place, error))
        return NULL;
    if (!value_as_object(place, "switch")) {
        if (!value_as_object(place, "host"))
            argument_fail_expected(call, number, "a host or a switch", error);
        return value_as_object(place, "host");
    }

    g_autofree char *name = g_strdup_printf("background%u", world->hosts->len + 1);

    options_parse(host_options, NULL, &config, NULL);
    config.link.rate_bps *= 16;
    return host_new(world, name, place->object, &config, error);
}

static bool sim_background(Invocation *call, GError **error)
{
    const Value *given;

    if (!argument_value(call, 3, &given, error) ||
        !options_check_names((const Option *[]){agent_options, background_model.options, NULL},
                             given, error))
        return false;

    Host *from = host_at(call, 1, error), *to = from ? host_at(call, 2, error) : NULL;
    Agent *sink = to ? host_add_agent(to, &background_model, NULL, error) : NULL;
    g_autoptr(Value) options = given ? value_copy(given) : value_table();

    if (!sink)
        return false;
    value_set(options, "to", value_object("agent", sink));

    const Agent *source = host_add_agent(from, &background_model, options, error);

    object_push(call->lua, "agent", source);
    object_push(call->lua, "agent", sink);
    return source;
}

static const Binding bindings[] = {
    {"sim.background", "from, to, options", sim_background, NULL},
    {0},
};

const Subject background_subject = {.bindings = bindings};
