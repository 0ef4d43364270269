/* A sweep and its runs as labels, tables and commands. */
#include "sim/study/escape.h"
#include "sim/study/sweep.h"
#include "sim/study/value_codec.h"

#include <inttypes.h>

char *sweep_combination_label(const Sweep *sweep, uint64_t run)
{
    g_autoptr(GString) label = g_string_new(NULL);

    for (guint i = 0; i < sweep->parameters->len; i++) {
        const Parameter *parameter = sweep->parameters->pdata[i];
        g_autofree char *value = value_show(sweep_value(sweep, run, i));

        if (sweep_varies(sweep, i))
            g_string_append_printf(label, " %s=%s", parameter->name, value);
    }
    return g_strdup(label->str + (label->len > 0));
}

char *sweep_label(const Sweep *sweep, uint64_t run)
{
    g_autofree char *label = sweep_combination_label(sweep, run);

    if (sweep->seeds == 1)
        return g_steal_pointer(&label);
    return g_strdup_printf("%s%sseed=%" PRIu64, label, *label ? " " : "", sweep_seed(sweep, run));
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

static void append_flag(GString *command, const char *flag, const char *argument)
{
    g_autofree char *word = escape_shell(argument);

    g_string_append_printf(command, " --%s %s", flag, word);
}

/* Takes `values`. */
static void append_setting(GString *command, const char *name, char *values)
{
    g_autofree char *setting = g_strconcat(name, "=", values, NULL);

    append_flag(command, "set", setting);
    g_free(values);
}

static void append_preludes(GString *command, const GPtrArray *preludes)
{
    for (guint i = 0; i < preludes->len; i++)
        append_flag(command, "with", ((const SourceFile *)preludes->pdata[i])->path);
}

static void append_pair(GString *command, const Sweep *sweep, guint leader)
{
    g_autoptr(GString) names = g_string_new(NULL);

    for (guint i = leader; i < sweep->parameters->len; i++) {
        if (sweep_pairs(sweep, leader, i))
            g_string_append_printf(names, "%s%s", names->len ? "," : "",
                                   ((const Parameter *)sweep->parameters->pdata[i])->name);
    }
    append_flag(command, "pair", names->str);
}

/* What one run does not need. */
static void append_sweep_flags(GString *command, const Sweep *sweep)
{
    if (sweep->seeds > 1)
        g_string_append_printf(command, " --seeds %" PRIu64, sweep->seeds);
    if (sweep->precision)
        append_flag(command, "precision", sweep->precision);
    for (guint i = 0; i < sweep->parameters->len; i++) {
        if (((const Parameter *)sweep->parameters->pdata[i])->leader == sweep->parameters->pdata[i])
            append_pair(command, sweep, i);
    }
    if (sweep->varied)
        append_flag(command, "vary", sweep->varied->text);
    if (sweep->varied && sweep->varied->seeks_smallest)
        g_string_append(command, " --smallest");
    if (sweep->level != (sweep->varied ? TRACE_SUMMARY : TRACE_CONTROL))
        append_flag(command, "trace", trace_level_names[sweep->level]);
    if (sweep->pcap)
        append_flag(command, "pcap", sweep->pcap);
}

char *sweep_command(const Sweep *sweep, const char *verb, uint64_t run)
{
    g_autofree char *scenario = escape_shell(sweep->argument);
    GString *command = g_string_new(NULL);
    const uint64_t seed = run ? sweep_seed(sweep, run) : sweep->first_seed;

    g_string_printf(command, "atmcast %s %s%s", sweep->varied && !run ? "search" : verb,
                    *sweep->argument == '-' ? "./" : "", scenario);
    append_preludes(command, sweep->source->preludes);
    for (guint i = 0; i < sweep->parameters->len; i++) {
        const Parameter *parameter = sweep->parameters->pdata[i];

        if (run && sweep_varies(sweep, i))
            append_setting(command, parameter->name, parameter_format(sweep_value(sweep, run, i)));
        else if (parameter->given && !parameter->is_varied)
            append_setting(command, parameter->name, format_values(parameter->given));
    }
    g_string_append_printf(command, " --seed %" PRIu64, seed);
    if (!run)
        append_sweep_flags(command, sweep);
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
