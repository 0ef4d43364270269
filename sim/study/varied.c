#include "sim/study/varied.h"

#include "sim/study/bisection.h"

/* Where the point is among those tried, or would be. */
static guint place_of(const Varied *varied, uint64_t point)
{
    guint low = 0, high = varied->tried->len;

    while (low < high) {
        const guint middle = low + (high - low) / 2;

        if (g_array_index(varied->tried, uint64_t, middle) < point)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool add_value(Varied *varied, Parameter *parameter, uint64_t point, GError **error)
{
    const guint place = place_of(varied, point);

    if (place < varied->tried->len && g_array_index(varied->tried, uint64_t, place) == point)
        return true;

    g_autofree char *text = progression_text(&varied->range, point);
    Value *value = parameter_read(parameter, text, error);

    if (!value)
        return false;
    g_array_insert_val(varied->tried, place, point);
    g_ptr_array_insert(parameter->given, (gint)place, value);
    return true;
}

static bool take_range(Varied *varied, Parameter *parameter, const char *range, GError **error)
{
    const bool is_real = ((const Value *)parameter->defaults->pdata[0])->kind == VALUE_NUMBER;

    if (parameter->given || parameter->leader)
        return fail_input(error, "it is also in --%s", parameter->given ? "set" : "pair");
    if (!progression_parse(range, is_real ? STEP_FINE : STEP_ONE_OR_FINE, &varied->range, error))
        return false;
    if (varied->range.count < 2)
        return fail_input(error, "the range '%s' has only one value", range);
    varied->steps = bisection_most_length(varied->range.count);
    parameter->is_varied = true;
    parameter->given = g_ptr_array_new_with_free_func((GDestroyNotify)value_free);
    return add_value(varied, parameter, 0, error) &&
           add_value(varied, parameter, varied->range.count - 1, error);
}

Varied *varied_new(GPtrArray *parameters, const char *text, bool seeks_smallest, GError **error)
{
    const char *range;
    Parameter *parameter =
        parameters_find_assigned(parameters, "--vary", "NAME=LOW..HIGH", text, &range, error);

    if (!parameter)
        return NULL;

    Varied *varied = g_new(Varied, 1);

    *varied = (Varied){g_strdup(text), seeks_smallest,
                       .tried = g_array_new(FALSE, FALSE, sizeof(uint64_t)),
                       .points = g_array_new(FALSE, TRUE, sizeof(uint64_t))};
    g_ptr_array_find(parameters, parameter, &varied->parameter);
    if (take_range(varied, parameter, range, error))
        return varied;
    g_prefix_error(error, "--vary %s: ", parameter->name);
    varied_free(varied);
    return NULL;
}

void varied_free(Varied *varied)
{
    g_free(varied->text);
    g_array_unref(varied->tried);
    g_array_unref(varied->points);
    g_free(varied);
}

void varied_try(Varied *varied, GPtrArray *parameters, uint64_t slot, uint64_t point)
{
    if (slot >= varied->points->len)
        g_array_set_size(varied->points, (guint)slot + 1);
    g_array_index(varied->points, uint64_t, slot) = point;
    add_value(varied, parameters->pdata[varied->parameter], point, NULL);
}

guint varied_choice(const Varied *varied, uint64_t slot)
{
    return slot < varied->points->len
               ? place_of(varied, g_array_index(varied->points, uint64_t, slot))
               : 0;
}
