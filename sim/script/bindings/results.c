/* What a run yields: metrics, samples and plots. */
#include "sim/script/engine/convert.h"
#include "sim/script/subjects.h"

#include <math.h>
#include <string.h>

enum { PLOT_LIMIT = 1000 };

static const Option metric_options[] = {
    {"group", OPTION_GROUP, 0, .required = true, .help = "the one group to measure"},
    {0},
};

static bool read_metric(Invocation *call, const char *name, double *value, GError **error)
{
    Metrics *metrics = call->script->run->metrics;
    IpAddress group;

    if (!argument_is_given(call, 2))
        return metrics_get(metrics, name, value, error);
    return (lua_istable(call->lua, 2) ? argument_options(call, 2, metric_options, &group, error)
                                      : argument_as(call, 2, OPTION_GROUP, &group, error)) &&
           metrics_get_of_group(metrics, name, &group, value, error);
}

static bool sim_metric(Invocation *call, GError **error)
{
    const char *name;
    double value;
    lua_Integer whole;

    if (!script_need_detail(call->script, RUN_METERED, error) ||
        !argument_text(call, 1, &name, error) || !read_metric(call, name, &value, error))
        return false;
    if (isnan(value))
        lua_pushnil(call->lua);
    else if (value == floor(value) && lua_numbertointeger(value, &whole))
        lua_pushinteger(call->lua, whole);
    else
        lua_pushnumber(call->lua, value);
    return true;
}

static bool sim_record(Invocation *call, GError **error)
{
    const char *name;
    double value = NAN;

    if (!argument_name(call, 1, &name, error))
        return false;
    if (call->count < 2)
        return argument_fail_expected(call, 2, "a number", error);
    if (lua_isboolean(call->lua, 2))
        value = lua_toboolean(call->lua, 2);
    else if (argument_is_given(call, 2) && !argument_as(call, 2, OPTION_NUMBER, &value, error))
        return false;
    return metrics_record(call->script->run->metrics, name, value, error);
}

static bool sim_reset_metrics(Invocation *call, G_GNUC_UNUSED GError **error)
{
    metrics_reset(call->script->run->metrics);
    return true;
}

static bool sim_sample_every(Invocation *call, GError **error)
{
    Run *run = call->script->run;
    SimTime interval = 0;

    if (!script_need_detail(call->script, RUN_METERED, error) ||
        !argument_as(call, 1, OPTION_DURATION, &interval, error))
        return false;
    run->sample_interval = interval;
    run->sampled_since = script_now(call->script);
    sampler_set_interval(metrics_sampler(run->metrics), interval);
    return true;
}

static bool check_parameters(const Plot *plot, const GPtrArray *parameters, GError **error)
{
    for (guint i = 0; i < plot->by->len; i++) {
        if (!parameters_find(parameters, plot->by->pdata[i], error)) {
            g_prefix_error(error, "option 'by': ");
            return false;
        }
    }
    for (guint i = 0; i < plot->panels->len; i++) {
        if (!g_str_equal(plot->panels->pdata[i], PLOT_PANEL_EACH_METRIC) &&
            !parameters_find(parameters, plot->panels->pdata[i], error)) {
            g_prefix_error(error, "option 'panels': ");
            return false;
        }
    }
    for (guint i = 0; plot->where && i < plot->where->fields->len; i++) {
        const Value *wanted = plot->where->fields->pdata[i];

        if (!parameters_find(parameters, wanted->name, error)) {
            g_prefix_error(error, "option 'where': ");
            return false;
        }
    }
    return true;
}

static bool sim_plot(Invocation *call, GError **error)
{
    GPtrArray *plots = call->script->run->plots;
    g_autofree char *place = place_format(script_place(call->lua));
    const Value *options;

    if (!argument_value(call, 1, &options, error))
        return false;

    g_autoptr(Plot) plot = plot_new(options, place, error);

    if (!plot || !check_parameters(plot, call->script->declared, error))
        return false;
    if (plots->len == PLOT_LIMIT)
        return fail_limit(error, "more than %d plots", PLOT_LIMIT);
    for (guint i = 0; i < plots->len; i++) {
        const Plot *earlier = plots->pdata[i];

        if (strcmp(earlier->name, plot->name) == 0)
            return fail_input(error, "%s has made a plot named '%s' already", earlier->place,
                              plot->name);
    }
    g_ptr_array_add(plots, g_steal_pointer(&plot));
    return true;
}

static bool sim_fingerprint(Invocation *call, GError **error)
{
    if (!script_need_detail(call->script, RUN_FULL, error))
        return false;
    convert_push_taken(call->lua, fingerprint_text(call->script->run->fingerprint));
    return true;
}

static const Binding bindings[] = {
    {"sim.metric", "name, group", sim_metric, NULL},
    {"sim.record", "name, value", sim_record, NULL},
    {"sim.reset_metrics", "", sim_reset_metrics, NULL},
    {"sim.sample_every", "interval", sim_sample_every, NULL},
    {"sim.plot", "options", sim_plot, NULL},
    {"sim.fingerprint", "", sim_fingerprint, NULL},
    {0},
};

const Subject results_subject = {.bindings = bindings};
