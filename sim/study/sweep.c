#include "sim/study/sweep.h"

#include "sim/study/value_codec.h"

#include <inttypes.h>

Sweep *sweep_new(Source *source, const char *argument)
{
    Sweep *sweep = g_new(Sweep, 1);

    *sweep = (Sweep){g_path_get_basename(source->path),
                     g_strdup(argument),
                     g_strdup(ATMCAST_VERSION),
                     source,
                     .first_seed = 1,
                     .seeds = 1,
                     .level = TRACE_CONTROL,
                     .shard = 1,
                     .shards = 1};

    char *extension = strrchr(sweep->name, '.');

    if (extension && extension != sweep->name && g_ascii_strcasecmp(extension, ".lua") == 0)
        *extension = '\0';
    return sweep;
}

void sweep_free(Sweep *sweep)
{
    g_free(sweep->name);
    g_free(sweep->argument);
    g_free(sweep->version);
    g_free(sweep->pcap);
    g_free(sweep->precision);
    g_free(sweep->is_made);
    g_clear_pointer(&sweep->varied, varied_free);
    source_free(sweep->source);
    g_clear_pointer(&sweep->parameters, g_ptr_array_unref);
    g_free(sweep);
}

/* Parameters as plain values. */

Value *sweep_describe_parameters(const GPtrArray *parameters)
{
    Value *described = value_table();

    for (guint i = 0; i < parameters->len; i++) {
        const Parameter *parameter = parameters->pdata[i];
        Value *item = value_table();

        value_set(item, "name", value_text(parameter->name));
        value_set(item, "help", parameter->help ? value_text(parameter->help) : NULL);
        value_set(item, "defaults", value_list(parameter->defaults));
        value_set(item, "given",
                  parameter->given && !parameter->is_varied ? value_list(parameter->given) : NULL);
        value_set(item, "leader", parameter->leader ? value_text(parameter->leader->name) : NULL);
        value_append(described, item);
    }
    return described;
}

bool sweep_set_parameters(Sweep *sweep, const Value *described)
{
    sweep->parameters = parameters_new();
    for (guint i = 0; i < described->items->len; i++) {
        const Value *item = described->items->pdata[i];
        const GPtrArray *given = value_get_items(item, "given");

        if (!value_get_text(item, "name") || !value_get(item, "defaults") ||
            !parameters_declare(sweep->parameters, value_get_text(item, "name"),
                                value_get(item, "defaults"), value_get_text(item, "help"), NULL))
            return false;

        Parameter *parameter = sweep->parameters->pdata[i];

        if (value_get_text(item, "leader"))
            parameter->leader =
                parameters_find(sweep->parameters, value_get_text(item, "leader"), NULL);
        if (given->len > 0)
            parameter->given = g_ptr_array_new_with_free_func((GDestroyNotify)value_free);
        for (guint j = 0; j < given->len; j++)
            g_ptr_array_add(parameter->given, value_copy(given->pdata[j]));
    }
    return true;
}

/* Searches. */

bool sweep_vary(Sweep *sweep, const char *text, bool seeks_smallest, GError **error)
{
    sweep->varied = varied_new(sweep->parameters, text, seeks_smallest, error);
    if (!sweep->varied)
        g_prefix_error(error, "%s: ", sweep->argument);
    return sweep->varied != NULL;
}

void sweep_try(Sweep *sweep, uint64_t run, uint64_t point)
{
    varied_try(sweep->varied, sweep->parameters, (run - 1) / sweep->seeds, point);
}

static uint64_t steps_of(const Sweep *sweep)
{
    return sweep->varied ? sweep->varied->steps : 1;
}

/* Runs. */

bool sweep_check(const Sweep *sweep, GError **error)
{
    if (sweep->seeds == 0 || sweep->shard == 0 || sweep->shard > sweep->shards ||
        sweep->shards > SWEEP_MOST_RUNS)
        return fail_input(error, "%s: the sweep has no runs", sweep->argument);
    if (!parameters_check_pairs(sweep->parameters, error)) {
        g_prefix_error(error, "%s: ", sweep->argument);
        return false;
    }
    if (sweep_combinations(sweep) > SWEEP_MOST_RUNS / sweep->seeds)
        return fail_limit(error, "%s: the sweep has %.0f runs, and the limit is %d",
                          sweep->argument, (double)sweep_combinations(sweep) * (double)sweep->seeds,
                          SWEEP_MOST_RUNS);
    if (sweep->seeds - 1 > UINT64_MAX - sweep->first_seed)
        return fail_input(error, "%" PRIu64 " seeds from %" PRIu64 " go past the last, %" PRIu64,
                          sweep->seeds, sweep->first_seed, UINT64_MAX);
    return true;
}

uint64_t sweep_combinations(const Sweep *sweep)
{
    guint64 count;

    return g_uint64_checked_mul(&count, parameters_combination_count(sweep->parameters),
                                steps_of(sweep))
               ? count
               : UINT64_MAX;
}

uint64_t sweep_runs(const Sweep *sweep)
{
    return sweep_combinations(sweep) * sweep->seeds;
}

bool sweep_includes(const Sweep *sweep, uint64_t run)
{
    return (run - 1) % sweep->shards == sweep->shard - 1 &&
           (!sweep->is_made || sweep->is_made[run]);
}

uint64_t sweep_seed(const Sweep *sweep, uint64_t run)
{
    return sweep->first_seed + (run - 1) % sweep->seeds;
}

Value *sweep_values(const Sweep *sweep, uint64_t run)
{
    Value *values =
        parameters_combination(sweep->parameters, (run - 1) / sweep->seeds / steps_of(sweep));

    if (sweep->varied) {
        const Parameter *parameter = sweep->parameters->pdata[sweep->varied->parameter];

        value_set(values, parameter->name,
                  value_copy(sweep_value(sweep, run, sweep->varied->parameter)));
    }
    return values;
}

int sweep_find_parameter(const Sweep *sweep, const char *name)
{
    for (guint i = 0; i < sweep->parameters->len; i++) {
        if (g_str_equal(((const Parameter *)sweep->parameters->pdata[i])->name, name))
            return (int)i;
    }
    return -1;
}

static gboolean is_same_value(const void *a, const void *b)
{
    return value_equal(a, b);
}

static const GPtrArray *values_of(const Sweep *sweep, guint parameter)
{
    return parameter_values(sweep->parameters->pdata[parameter]);
}

static const Parameter *parameter_at(const Sweep *sweep, guint parameter)
{
    return sweep->parameters->pdata[parameter];
}

/* The parameter takes its next value after so many runs. */
static uint64_t stride_of(const Sweep *sweep, guint parameter)
{
    return parameters_stride(sweep->parameters, parameter_at(sweep, parameter)) * steps_of(sweep) *
           sweep->seeds;
}

static guint position_of(const Sweep *sweep, uint64_t run, guint parameter)
{
    return (guint)((run - 1) / stride_of(sweep, parameter) % values_of(sweep, parameter)->len);
}

guint sweep_choice(const Sweep *sweep, uint64_t run, guint parameter)
{
    if (parameter_at(sweep, parameter)->is_varied)
        return varied_choice(sweep->varied, (run - 1) / sweep->seeds);

    GPtrArray *values = (GPtrArray *)values_of(sweep, parameter);
    guint choice = position_of(sweep, run, parameter);

    if (parameter_at(sweep, parameter)->leader) /* it may have a value more than once */
        g_ptr_array_find_with_equal_func(values, values->pdata[choice], is_same_value, &choice);
    return choice;
}

const Value *sweep_value(const Sweep *sweep, uint64_t run, guint parameter)
{
    return values_of(sweep, parameter)->pdata[sweep_choice(sweep, run, parameter)];
}

bool sweep_varies(const Sweep *sweep, guint parameter)
{
    return values_of(sweep, parameter)->len > 1;
}

bool sweep_pairs(const Sweep *sweep, guint parameter, guint other)
{
    const Parameter *leader = parameter_at(sweep, parameter)->leader;

    return leader && leader == parameter_at(sweep, other)->leader;
}

bool sweep_has_combination(const Sweep *sweep, uint64_t first_run)
{
    return !sweep->is_made || memchr(sweep->is_made + first_run, true, sweep->seeds);
}

/* Of the runs with the same seed in the search that holds `run`, the one with this choice. */
static uint64_t find_tried(const Sweep *sweep, uint64_t run, guint choice)
{
    const uint64_t length = steps_of(sweep) * sweep->seeds, before = (run - 1) / length * length;

    for (uint64_t other = before + (run - 1) % sweep->seeds + 1; other <= before + length;
         other += sweep->seeds) {
        if (sweep_includes(sweep, other) &&
            sweep_choice(sweep, other, sweep->varied->parameter) == choice)
            return other;
    }
    return 0;
}

uint64_t sweep_baseline(const Sweep *sweep, uint64_t run, guint parameter)
{
    if (parameter_at(sweep, parameter)->is_varied)
        return find_tried(sweep, run, 0);

    const uint64_t baseline =
        run - position_of(sweep, run, parameter) * stride_of(sweep, parameter);

    return sweep->varied
               ? find_tried(sweep, baseline, sweep_choice(sweep, run, sweep->varied->parameter))
               : baseline;
}
