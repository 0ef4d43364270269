#include "sim/script/checks/watch.h"

#include "sim/script/subjects.h"
#include "sim/trace/vigil.h"

static void configure(Script *script, Vigil **vigil, const VigilConfig *config)
{
    Run *run = script->run;

    if (!*vigil) {
        *vigil = vigil_new(run->world, run->faults, &metrics_meters(run->metrics)->delivery);
        run->checks++;
    }
    vigil_configure(*vigil, config);
}

void watch_by_default(Script *script)
{
    Vigil **vigil = script_state(script, &watch_subject);

    if (!*vigil)
        configure(script, vigil, &(VigilConfig){.outages = true});
}

static bool sim_watch(Invocation *call, GError **error)
{
    VigilConfig config = {0};

    if (!argument_options(call, 1, vigil_options, &config, error))
        return false;
    configure(call->script, call->state, &config);
    return true;
}

static void close_watch(G_GNUC_UNUSED Script *script, void *state)
{
    g_clear_pointer((Vigil **)state, vigil_free);
}

static const Binding bindings[] = {{"sim.watch", "options", sim_watch, NULL}, {0}};

const Subject watch_subject = {bindings, sizeof(Vigil *), .close = close_watch};
