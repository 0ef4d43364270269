/* sim.chaos, and sim.pin, with which a finding repeats the run that chaos gave it. */
#include "sim/explore/chaos.h"
#include "sim/script/checks/watch.h"
#include "sim/script/subjects.h"

typedef struct {
    char *seed, *home;
    Value *params, *files;
    SimTime faults_until;
    bool explored;
} PinConfig;

static const Option pin_options[] = {
    {"seed", OPTION_TEXT, offsetof(PinConfig, seed),
     .help = "the seed in decimal, whatever --seed says"},
    {"params", OPTION_VALUE, offsetof(PinConfig, params),
     .help = "defaults in place of those in sim.params"},
    {"files", OPTION_VALUE, offsetof(PinConfig, files),
     .help = "the contents of files, by their paths"},
    {"home", OPTION_TEXT, offsetof(PinConfig, home),
     .help = "the path that relative ones are taken to be beside"},
    {"faults_until", OPTION_DURATION, offsetof(PinConfig, faults_until),
     .help = "sim.expect_converged waits until then at least"},
    {"explored", OPTION_BOOL, offsetof(PinConfig, explored),
     .help = "outages are watched from now on, as they are in an explored run"},
    {0},
};

static bool sim_chaos(Invocation *call, GError **error)
{
    Run *run = call->script->run;
    const Value *options;

    if (!argument_value(call, 1, &options, error) || !chaos_unleash(chaos_of(run), options, error))
        return false;
    if (run->must_converge)
        watch_by_default(call->script);
    return true;
}

static bool pin_seed(Script *script, const char *text, GError **error)
{
    World *world = script->world;

    if (world->network->nodes->len > 0)
        return fail_input(error, "option 'seed' must be pinned before the first switch is made");
    if (!g_ascii_string_to_unsigned(text, 10, 0, UINT64_MAX, &world->seed, NULL))
        return fail_input(error, "option 'seed': expected a whole number of 64 bits, got '%s'",
                          text);
    world->network->seed = world->seed;
    *(Random *)script_state(script, &maths_subject) = random_stream(world->seed, "math.random", "");
    bindings_push_module(script->lua);
    lua_pushliteral(script->lua, "seed");
    lua_pushinteger(script->lua, (lua_Integer)world->seed);
    lua_rawset(script->lua, -3);
    lua_pop(script->lua, 1);
    return true;
}

static bool pin_files(Source *source, const Value *files, GError **error)
{
    for (guint i = 0; i < files->fields->len; i++) {
        const Value *file = files->fields->pdata[i];

        if (file->kind != VALUE_TEXT)
            return option_fail_expected(error, "a string for each of 'files'", file);

        g_autoptr(GBytes) octets = g_bytes_new(file->text->str, file->text->len);

        source_add_file(source, file->name, octets);
    }
    return true;
}

static bool pin(Script *script, PinConfig *config, GError **error)
{
    if ((config->params && config->params->kind != VALUE_TABLE) ||
        (config->files && config->files->kind != VALUE_TABLE))
        return fail_input(error, "options 'params' and 'files' are tables");
    if ((config->seed && !pin_seed(script, config->seed, error)) ||
        (config->files && !pin_files(script->source, config->files, error)))
        return false;
    if (config->params) {
        value_free(script->pinned_values);
        script->pinned_values = g_steal_pointer(&config->params);
    }
    if (config->home) {
        g_free(script->home);
        script->home = g_steal_pointer(&config->home);
    }
    script->run->faults_until = MAX(script->run->faults_until, config->faults_until);
    if (config->explored)
        watch_by_default(script);
    return true;
}

static bool sim_pin(Invocation *call, GError **error)
{
    PinConfig config = {0};
    const bool done =
        argument_options(call, 1, pin_options, &config, error) && pin(call->script, &config, error);

    options_clear(pin_options, &config);
    return done;
}

static void finish_chaos(Script *script, G_GNUC_UNUSED void *state)
{
    if (script->run->chaos)
        chaos_finish(script->run->chaos);
}

static void close_chaos(Script *script, G_GNUC_UNUSED void *state)
{
    g_clear_pointer(&script->run->chaos, chaos_free);
    g_clear_pointer(&script->pinned_values, value_free);
    g_clear_pointer(&script->home, g_free);
}

static const Binding bindings[] = {
    {"sim.chaos", "options", sim_chaos, NULL},
    {"sim.pin", "options", sim_pin, NULL},
    {0},
};

const Subject chaos_subject = {bindings, .finish = finish_chaos, .close = close_chaos};
