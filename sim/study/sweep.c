#include "sim/study/sweep.h"

#include "sim/study/escape.h"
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
        value_set(item, "given", parameter->given ? value_list(parameter->given) : NULL);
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

        if (given->len > 0)
            parameter->given = g_ptr_array_new_with_free_func((GDestroyNotify)value_free);
        for (guint j = 0; j < given->len; j++)
            g_ptr_array_add(parameter->given, value_copy(given->pdata[j]));
    }
    return true;
}

/* Runs. */

bool sweep_check(const Sweep *sweep, GError **error)
{
    if (sweep->seeds == 0 || sweep->shard == 0 || sweep->shard > sweep->shards ||
        sweep->shards > SWEEP_MOST_RUNS)
        return fail_input(error, "%s: the sweep has no runs", sweep->argument);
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
    return parameters_combination_count(sweep->parameters);
}

uint64_t sweep_runs(const Sweep *sweep)
{
    return sweep_combinations(sweep) * sweep->seeds;
}

bool sweep_includes(const Sweep *sweep, uint64_t run)
{
    return (run - 1) % sweep->shards == sweep->shard - 1;
}

uint64_t sweep_seed(const Sweep *sweep, uint64_t run)
{
    return sweep->first_seed + (run - 1) % sweep->seeds;
}

Value *sweep_values(const Sweep *sweep, uint64_t run)
{
    return parameters_combination(sweep->parameters, (run - 1) / sweep->seeds);
}

int sweep_find_parameter(const Sweep *sweep, const char *name)
{
    for (guint i = 0; i < sweep->parameters->len; i++) {
        if (g_str_equal(((const Parameter *)sweep->parameters->pdata[i])->name, name))
            return (int)i;
    }
    return -1;
}

static const GPtrArray *values_of(const Sweep *sweep, guint parameter)
{
    return parameter_values(sweep->parameters->pdata[parameter]);
}

guint sweep_choice(const Sweep *sweep, uint64_t run, guint parameter)
{
    uint64_t index = (run - 1) / sweep->seeds;

    for (guint later = sweep->parameters->len - 1; later > parameter; later--)
        index /= values_of(sweep, later)->len;
    return (guint)(index % values_of(sweep, parameter)->len);
}

const Value *sweep_value(const Sweep *sweep, uint64_t run, guint parameter)
{
    return values_of(sweep, parameter)->pdata[sweep_choice(sweep, run, parameter)];
}

bool sweep_varies(const Sweep *sweep, guint parameter)
{
    return values_of(sweep, parameter)->len > 1;
}

/* Words. */

char *sweep_label(const Sweep *sweep, uint64_t run)
{
    g_autoptr(GString) label = g_string_new(NULL);

    for (guint i = 0; i < sweep->parameters->len; i++) {
        const Parameter *parameter = sweep->parameters->pdata[i];
        g_autofree char *value = value_show(sweep_value(sweep, run, i));

        if (sweep_varies(sweep, i))
            g_string_append_printf(label, " %s=%s", parameter->name, value);
    }
    if (sweep->seeds > 1)
        g_string_append_printf(label, " seed=%" PRIu64, sweep_seed(sweep, run));
    return g_strdup(label->str + (label->len > 0));
}

char *sweep_title(const Sweep *sweep, uint64_t run)
{
    g_autofree char *label = sweep_label(sweep, run);

    return *label ? g_strdup_printf("Run %" PRIu64 " (%s)", run, label)
                  : g_strdup_printf("Run %" PRIu64, run);
}

static char *format_values(const GPtrArray *values)
{
    GString *list = g_string_new(NULL);

    for (guint i = 0; i < values->len; i++) {
        g_autofree char *value = parameter_format(values->pdata[i]);

        g_string_append_printf(list, "%s%s", i ? "," : "", value);
    }
    return g_string_free(list, FALSE);
}

/* Takes `values`. */
static void append_setting(GString *command, const char *name, char *values)
{
    g_autofree char *setting = g_strconcat(name, "=", values, NULL);
    g_autofree char *word = escape_shell(setting);

    g_string_append_printf(command, " --set %s", word);
    g_free(values);
}

static void append_preludes(GString *command, const GPtrArray *preludes)
{
    for (guint i = 0; i < preludes->len; i++) {
        g_autofree char *word = escape_shell(((const SourceFile *)preludes->pdata[i])->path);

        g_string_append_printf(command, " --with %s", word);
    }
}

char *sweep_command(const Sweep *sweep, const char *verb, uint64_t run)
{
    g_autofree char *scenario = escape_shell(sweep->argument);
    GString *command = g_string_new(NULL);
    const uint64_t seed = run ? sweep_seed(sweep, run) : sweep->first_seed;

    g_string_printf(command, "atmcast %s %s%s", verb, *sweep->argument == '-' ? "./" : "",
                    scenario);
    append_preludes(command, sweep->source->preludes);
    for (guint i = 0; i < sweep->parameters->len; i++) {
        const Parameter *parameter = sweep->parameters->pdata[i];

        if (run && sweep_varies(sweep, i))
            append_setting(command, parameter->name, parameter_format(sweep_value(sweep, run, i)));
        else if (parameter->given)
            append_setting(command, parameter->name, format_values(parameter->given));
    }
    g_string_append_printf(command, " --seed %" PRIu64, seed);
    if (!run && sweep->seeds > 1)
        g_string_append_printf(command, " --seeds %" PRIu64, sweep->seeds);
    if (!run && sweep->level != TRACE_CONTROL)
        g_string_append_printf(command, " --trace %s", trace_level_names[sweep->level]);
    if (!run && sweep->pcap) {
        g_autofree char *hosts = escape_shell(sweep->pcap);

        g_string_append_printf(command, " --pcap %s", hosts);
    }
    return g_string_free(command, FALSE);
}

Grid *sweep_parameter_grid(const Sweep *sweep, const char *heading)
{
    Grid *grid = grid_new((const char *[]){"parameter", heading, "meaning", NULL});

    for (guint i = 0; i < sweep->parameters->len; i++) {
        const Parameter *parameter = sweep->parameters->pdata[i];
        g_autofree char *values = format_values(parameter_values(parameter));

        grid_new_row(grid);
        grid_add(grid, parameter->name);
        grid_add(grid, *values ? values : "\"\"");
        grid_add(grid, parameter->help);
    }
    return grid;
}
