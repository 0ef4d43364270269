#include "sim/script/parameters.h"

#include "sim/core/units.h"

#include <math.h>
#include <string.h>

static void free_value(void *value)
{
    value_free(value);
}

static void free_parameter(void *data)
{
    Parameter *parameter = data;

    g_free(parameter->name);
    g_free(parameter->help);
    g_ptr_array_unref(parameter->defaults);
    g_clear_pointer(&parameter->given, g_ptr_array_unref);
    g_free(parameter);
}

GPtrArray *parameters_new(void)
{
    return g_ptr_array_new_with_free_func(free_parameter);
}

char *parameter_format(const Value *value)
{
    if (value->kind != VALUE_TEXT)
        return value_describe(value);

    GString *text = g_string_new(value->text->str);

    g_string_replace(text, ",", "\\,", 0);
    return g_string_free(text, FALSE);
}

static bool is_plain(const Value *value)
{
    if (value->kind == VALUE_TEXT)
        return strlen(value->text->str) == value->text->len;
    if (value->kind == VALUE_NUMBER)
        return isfinite(value->number);
    return value->kind == VALUE_BOOL || value->kind == VALUE_INTEGER;
}

static bool check_values(const GPtrArray *values, GError **error)
{
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

    if (values->len == 0)
        return fail_input(error, "a sweep needs at least one value");
    for (guint i = 0; i < values->len; i++) {
        if (!is_plain(values->pdata[i]))
            return option_fail_expected(error, "a number, text, true or false", values->pdata[i]);

        char *text = parameter_format(values->pdata[i]);

        if (!g_hash_table_add(seen, text))
            return fail_input(error, "the value '%s' is there twice", text);
    }
    return true;
}

bool parameters_declare(GPtrArray *parameters, const char *name, const Value *defaults,
                        const char *help, GError **error)
{
    if (*name == '\0' || strchr(name, '=') || !g_utf8_validate(name, -1, NULL))
        return fail_input(error, "a name must be text with no '='");

    Parameter *parameter = g_new(Parameter, 1);

    *parameter = (Parameter){g_strdup(name), help ? g_utf8_make_valid(help, -1) : NULL,
                             g_ptr_array_new_with_free_func(free_value), NULL};
    g_ptr_array_add(parameters, parameter);
    for (size_t i = 0; i < option_item_count(defaults); i++)
        g_ptr_array_add(parameter->defaults, value_copy(option_item(defaults, i)));
    return check_values(parameter->defaults, error);
}

Parameter *parameters_find(const GPtrArray *parameters, const char *name, GError **error)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new();

    for (guint i = 0; parameters && i < parameters->len; i++) {
        Parameter *parameter = parameters->pdata[i];

        if (strcmp(parameter->name, name) == 0)
            return parameter;
        g_ptr_array_add(names, parameter->name);
    }
    fail_unknown(error, "parameter", name, (const char **)names->pdata, names->len);
    return NULL;
}

static bool has_default(const Parameter *parameter, ValueKind kind)
{
    for (guint i = 0; i < parameter->defaults->len; i++) {
        if (((const Value *)parameter->defaults->pdata[i])->kind == kind)
            return true;
    }
    return false;
}

/* Lua has one type of number, so a default of 0 takes 0.01; but whole stays whole where it can. */
static Value *read_number(const char *text, bool prefer_integer)
{
    char *end;
    gint64 integer;
    const double number = g_ascii_strtod(text, &end);

    if (end == text || *end != '\0' || !isfinite(number))
        return NULL;
    if (prefer_integer && g_ascii_string_to_signed(text, 10, INT64_MIN, INT64_MAX, &integer, NULL))
        return value_integer(integer);
    if (prefer_integer && number == floor(number) && fabs(number) < 0x1p53)
        return value_integer((int64_t)number);
    return value_number(number);
}

static Value *read_value(const Parameter *parameter, const char *text, GError **error)
{
    const bool integers = has_default(parameter, VALUE_INTEGER);
    const bool numbers = integers || has_default(parameter, VALUE_NUMBER);
    const bool truth = g_ascii_strcasecmp(text, "true") == 0;
    Value *number = numbers ? read_number(text, integers) : NULL;

    if (number)
        return number;
    if (has_default(parameter, VALUE_BOOL) && (truth || g_ascii_strcasecmp(text, "false") == 0))
        return value_bool(truth);
    if (has_default(parameter, VALUE_TEXT))
        return value_text(text);
    fail_input(error, "expected %s, got '%s'", numbers ? "a number" : "true or false", text);
    return NULL;
}

/* Up to the next bare comma, without blanks around it. After the last, `*text` is NULL. */
static char *next_item(const char **text)
{
    GString *item = g_string_new(NULL);
    const char *at = *text;

    for (; *at && *at != ','; at++) {
        at += at[0] == '\\' && at[1] == ',';
        g_string_append_c(item, *at);
    }
    *text = *at ? at + 1 : NULL;
    return g_strstrip(g_string_free(item, FALSE));
}

GPtrArray *parameters_split(const char *list)
{
    GPtrArray *items = g_ptr_array_new_with_free_func(g_free);

    while (list)
        g_ptr_array_add(items, next_item(&list));
    return items;
}

static bool set_values(Parameter *parameter, const char *list, GError **error)
{
    g_autoptr(GPtrArray) values = g_ptr_array_new_with_free_func(free_value);

    if (parameter->given)
        return fail_input(error, "it is set twice; give all its values in one list");
    while (list) {
        g_autofree char *item = next_item(&list);

        if (*item == '\0' && (list || values->len > 0))
            return fail_input(error, "value %u of the list is empty", values->len + 1);

        Value *value = read_value(parameter, item, error);

        if (!value)
            return false;
        g_ptr_array_add(values, value);
    }
    if (!check_values(values, error))
        return false;
    parameter->given = g_steal_pointer(&values);
    return true;
}

bool parameters_set(GPtrArray *parameters, const char *assignment, GError **error)
{
    const char *equals = strchr(assignment, '=');

    if (!equals)
        return fail_input(error, "--set: expected NAME=VALUE, got '%s'", assignment);

    g_autofree char *name = g_strstrip(g_strndup(assignment, (size_t)(equals - assignment)));
    Parameter *parameter = parameters_find(parameters, name, error);

    if (parameter && set_values(parameter, equals + 1, error))
        return true;
    g_prefix_error(error, "--set%s%s: ", parameter ? " " : "", parameter ? name : "");
    return false;
}

uint64_t parameters_combination_count(const GPtrArray *parameters)
{
    guint64 count = 1;

    for (guint i = 0; i < parameters->len; i++) {
        if (!g_uint64_checked_mul(&count, count, parameter_values(parameters->pdata[i])->len))
            return UINT64_MAX;
    }
    return count;
}

Value *parameters_combination(const GPtrArray *parameters, uint64_t index)
{
    g_autofree guint *choices = g_new(guint, parameters->len);
    Value *combination = value_table();

    for (guint i = parameters->len; i-- > 0;) {
        const guint count = parameter_values(parameters->pdata[i])->len;

        choices[i] = (guint)(index % count);
        index /= count;
    }
    for (guint i = 0; i < parameters->len; i++) {
        const Parameter *parameter = parameters->pdata[i];

        value_set(combination, parameter->name,
                  value_copy(parameter_values(parameter)->pdata[choices[i]]));
    }
    return combination;
}
