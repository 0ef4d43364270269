#include "sim/present/plot/selection.h"

#include "sim/study/value_codec.h"

bool selection_find_parameter(const Sweep *sweep, const char *name, guint *parameter,
                              GError **error)
{
    const Parameter *found = parameters_find(sweep->parameters, name, error);

    return found && g_ptr_array_find(sweep->parameters, found, parameter);
}

static bool is_wanted(const Value *value, const Value *wanted)
{
    g_autofree char *text = value_show(value);

    for (size_t i = 0; i < option_item_count(wanted); i++) {
        g_autofree char *other = value_show(option_item(wanted, i));

        if (g_str_equal(text, other))
            return true;
    }
    return false;
}

GArray *selection_new(const Sweep *sweep, const Value *where, GError **error)
{
    g_autoptr(GArray) combinations = g_array_new(FALSE, FALSE, sizeof(uint64_t));
    const uint64_t runs = sweep_runs(sweep);

    for (uint64_t run = 1; run <= runs; run += sweep->seeds) {
        bool matches = sweep_has_combination(sweep, run);

        for (guint i = 0; where && i < where->fields->len; i++) {
            const Value *wanted = where->fields->pdata[i];
            guint parameter;

            if (!selection_find_parameter(sweep, wanted->name, &parameter, error))
                return NULL;
            matches = matches && is_wanted(sweep_value(sweep, run, parameter), wanted);
        }
        if (matches)
            g_array_append_val(combinations, run);
    }
    return g_steal_pointer(&combinations);
}

bool selection_varies(const Sweep *sweep, const GArray *combinations, guint parameter)
{
    for (guint i = 1; i < combinations->len; i++) {
        if (sweep_choice(sweep, selection_at(combinations, i), parameter) !=
            sweep_choice(sweep, selection_at(combinations, 0), parameter))
            return true;
    }
    return false;
}

bool selection_has_parameter(const GArray *parameters, guint parameter)
{
    for (guint i = 0; i < parameters->len; i++) {
        if (g_array_index(parameters, guint, i) == parameter)
            return true;
    }
    return false;
}

bool selection_follows(const Sweep *sweep, const GArray *combinations, guint parameter,
                       guint leader)
{
    g_autoptr(GArray) leaders = g_array_new(FALSE, FALSE, sizeof(guint));
    g_autoptr(GPtrArray) parts =
        selection_split(sweep, combinations, g_array_append_val(leaders, leader));

    for (guint i = 0; i < parts->len; i++) {
        if (selection_varies(sweep, parts->pdata[i], parameter))
            return false;
    }
    return true;
}

typedef struct {
    const Sweep *sweep;
    const GArray *parameters;
} Ordering;

static int compare_combinations(const void *a, const void *b, void *context)
{
    const Ordering *ordering = context;

    for (guint i = 0; i < ordering->parameters->len; i++) {
        const guint parameter = g_array_index(ordering->parameters, guint, i);
        const guint first = sweep_choice(ordering->sweep, *(const uint64_t *)a, parameter);
        const guint second = sweep_choice(ordering->sweep, *(const uint64_t *)b, parameter);

        if (first != second)
            return first < second ? -1 : 1;
    }
    return 0;
}

GPtrArray *selection_split(const Sweep *sweep, const GArray *combinations, const GArray *parameters)
{
    g_autoptr(GArray) sorted = g_array_copy((GArray *)combinations);
    GPtrArray *parts = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    Ordering ordering = {sweep, parameters};

    g_array_sort_with_data(sorted, compare_combinations, &ordering);
    for (guint i = 0; i < sorted->len; i++) {
        const uint64_t *combination = &g_array_index(sorted, uint64_t, i);

        if (i == 0 || compare_combinations(combination - 1, combination, &ordering) != 0)
            g_ptr_array_add(parts, g_array_new(FALSE, FALSE, sizeof(uint64_t)));
        g_array_append_vals(parts->pdata[parts->len - 1], combination, 1);
    }
    return parts;
}

char *selection_label(const Sweep *sweep, uint64_t combination, const GArray *parameters)
{
    GString *label = g_string_new(NULL);

    for (guint i = 0; i < parameters->len; i++) {
        const guint index = g_array_index(parameters, guint, i);
        const Parameter *parameter = sweep->parameters->pdata[index];
        const Value *value = sweep_value(sweep, combination, index);
        g_autofree char *text = value_show(value);

        g_string_append(label, i ? ", " : "");
        if (value->kind != VALUE_TEXT || !*text || g_ascii_isdigit(*text))
            g_string_append_printf(label, "%s = ", parameter->name);
        g_string_append(label, text);
    }
    return g_string_free(label, FALSE);
}
