#include "sim/script/run.h"

#include "sim/core/slabs.h"
#include "sim/host/invariant.h"
#include "sim/ip/background.h"
#include "sim/ip/stack.h"
#include "sim/script/bindings/lua_model.h"
#include "sim/script/checks/warnings.h"
#include "sim/script/subjects.h"

static void free_violation(void *data)
{
    Violation *violation = data;

    g_free(violation->file);
    g_free(violation->message);
    g_free(violation->invariant);
    g_strfreev(violation->recent);
    g_free(violation);
}

static void free_plot(void *plot)
{
    plot_free(plot);
}

const Protocol **run_protocols(Protocols protocols)
{
    GPtrArray *all = g_ptr_array_new();
    const Protocol *lua = &lua_protocol;

    for (; *protocols; protocols++) {
        if ((*protocols)->models == lua_protocol.models) /* it may be a run's copy */
            lua = *protocols;
        else if (*protocols != &background_protocol)
            g_ptr_array_add(all, (void *)*protocols);
    }
    g_ptr_array_add(all, (void *)&background_protocol);
    g_ptr_array_add(all, (void *)lua);
    g_ptr_array_add(all, NULL);
    return (const Protocol **)g_ptr_array_free(all, FALSE);
}

Run *run_new_lean(Protocols protocols, uint64_t seed, RunDetail detail)
{
    Run *run = g_new0(Run, 1);

    run->world = world_new(run_protocols(protocols), seed);
    run->faults = faults_new(run->world);
    run->metrics = metrics_new(run->world, run->faults);
    if (detail == RUN_BARE)
        meters_strip(metrics_meters(run->metrics));
    run->detail = run->detail_needed = detail;
    run->fingerprint = detail == RUN_FULL ? fingerprint_new(run->world) : NULL;
    delivery_feed(&metrics_meters(run->metrics)->delivery, run->fingerprint);
    run->violations = g_ptr_array_new_with_free_func(free_violation);
    run->plots = g_ptr_array_new_with_free_func(free_plot);
    run->warnings = g_ptr_array_new_with_free_func(g_free);
    run->output = g_string_new(NULL);
    return run;
}

Run *run_new(Protocols protocols, uint64_t seed)
{
    return run_new_lean(protocols, seed, RUN_FULL);
}

void run_abandon(Run *run)
{
    bool needs_freeing = USES_MALLOC;

    for (Protocols each = run->world->protocols; *each && !needs_freeing; each++)
        needs_freeing = !(*each)->stops_quietly && world_runs_protocol(run->world, *each);
    if (needs_freeing)
        run_free(run);
}

void run_free(Run *run)
{
    if (!run)
        return;

    void *protocols = (void *)run->world->protocols;

    if (run->script)
        script_stop(run->script);
    faults_free(run->faults);
    fingerprint_free(run->fingerprint);
    metrics_free(run->metrics);
    world_free(run->world);
    if (run->script)
        script_free(run->script);
    g_free(protocols);
    g_ptr_array_unref(run->violations);
    g_ptr_array_unref(run->plots);
    g_ptr_array_unref(run->warnings);
    g_string_free(run->output, TRUE);
    g_free(run);
}

bool run_execute(Run *run, Source *source, const GPtrArray *parameters, const Value *values,
                 GError **error)
{
    run->script = script_new(run, source, script_subjects);
    run->script->parameters = parameters;
    run->script->values = values;
    if (run->sample_interval > 0)
        sampler_set_interval(metrics_sampler(run->metrics), run->sample_interval);
    if (!script_execute(run->script, error))
        return false;
    warnings_warn(run, source->path);
    return true;
}

GPtrArray *parameters_discover(Protocols protocols, Source *source, GError **error)
{
    g_autoptr(Run) run = run_new(protocols, 1);
    g_autoptr(GError) ending = NULL;
    Script *script = run->script = script_new(run, source, script_subjects);

    script->discovering = true;
    if (script_execute(script, &ending))
        return parameters_new();
    if (script->declared)
        return g_steal_pointer(&script->declared);
    g_propagate_error(error, g_steal_pointer(&ending));
    return NULL;
}
