#include "sim/script/parameters.h"

#include "sim/core/units.h"
#include "sim/script/progression.h"

#include <math.h>
#include <string.h>

enum { MOST_VALUES = 1000000 };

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

static bool check_values(const GPtrArray *values, bool may_repeat, GError **error)
{
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

    if (values->len == 0)
        return fail_input(error, "a sweep needs at least one value");
    for (guint i = 0; i < values->len; i++) {
        if (!is_plain(values->pdata[i]))
            return option_fail_expected(error, "a number, text, true or false", values->pdata[i]);

        char *text = parameter_format(values->pdata[i]);

        if (!g_hash_table_add(seen, text) && !may_repeat)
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
                             .defaults = g_ptr_array_new_with_free_func(free_value)};
    g_ptr_array_add(parameters, parameter);
    for (size_t i = 0; i < option_item_count(defaults); i++)
        g_ptr_array_add(parameter->defaults, value_copy(option_item(defaults, i)));
    return check_values(parameter->defaults, false, error);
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

Value *parameter_read(const Parameter *parameter, const char *text, GError **error)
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

static bool add_value(const Parameter *parameter, const char *text, GPtrArray *values,
                      GError **error)
{
    Value *value = parameter_read(parameter, text, error);

    if (value)
        g_ptr_array_add(values, value);
    return value != NULL;
}

/* Text stays text, so that "../a.gml" and "1..3" mean to a scenario what they say. */
static bool add_item(const Parameter *parameter, const char *item, GPtrArray *values,
                     GError **error)
{
    Progression range;

    if (!strstr(item, "..") || has_default(parameter, VALUE_TEXT))
        return add_value(parameter, item, values, error);
    if (!progression_parse(item, STEP_ONE, &range, error))
        return false;
    if (range.count > MOST_VALUES)
        return fail_input(error,
                          "the range '%s' has %" G_GUINT64_FORMAT " values, and the limit is %d",
                          item, range.count, MOST_VALUES);
    for (uint64_t i = 0; i < range.count; i++) {
        g_autofree char *text = progression_text(&range, i);

        if (!add_value(parameter, text, values, error))
            return false;
    }
    return true;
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
        if (!add_item(parameter, item, values, error))
            return false;
    }
    if (!check_values(values, parameter->leader != NULL, error))
        return false;
    parameter->given = g_steal_pointer(&values);
    return true;
}

Parameter *parameters_find_assigned(const GPtrArray *parameters, const char *flag, const char *form,
                                    const char *assignment, const char **rest, GError **error)
{
    const char *equals = strchr(assignment, '=');

    if (!equals) {
        fail_input(error, "%s: expected %s, got '%s'", flag, form, assignment);
        return NULL;
    }

    g_autofree char *name = g_strstrip(g_strndup(assignment, (size_t)(equals - assignment)));
    Parameter *parameter = parameters_find(parameters, name, error);

    if (!parameter)
        g_prefix_error(error, "%s: ", flag);
    *rest = equals + 1;
    return parameter;
}

bool parameters_set(GPtrArray *parameters, const char *assignment, GError **error)
{
    const char *list;
    Parameter *parameter =
        parameters_find_assigned(parameters, "--set", "NAME=VALUE", assignment, &list, error);

    if (!parameter)
        return false;
    if (set_values(parameter, list, error))
        return true;
    g_prefix_error(error, "--set %s: ", parameter->name);
    return false;
}

/* Pairs. */

static bool pair(GPtrArray *parameters, const GPtrArray *names, GError **error)
{
    g_autoptr(GPtrArray) paired = g_ptr_array_new();
    const Parameter *leader = NULL;

    if (names->len < 2)
        return fail_input(error, "expected two or more names, such as members,switches");
    for (guint i = 0; i < names->len; i++) {
        Parameter *parameter = parameters_find(parameters, names->pdata[i], error);

        if (!parameter)
            return false;
        if (parameter->leader || g_ptr_array_find(paired, parameter, NULL))
            return fail_input(error, "'%s' is paired twice; name all that go together once",
                              parameter->name);
        g_ptr_array_add(paired, parameter);
    }
    for (guint i = 0; i < parameters->len; i++) {
        Parameter *parameter = parameters->pdata[i];

        if (g_ptr_array_find(paired, parameter, NULL))
            parameter->leader = leader = leader ? leader : parameter;
    }
    return true;
}

bool parameters_pair(GPtrArray *parameters, const char *names, GError **error)
{
    g_autoptr(GPtrArray) split = parameters_split(names);

    if (pair(parameters, split, error))
        return true;
    g_prefix_error(error, "--pair: ");
    return false;
}

/* "a=1 b=2" */
static char *describe_pair(const GPtrArray *parameters, const Parameter *leader, guint index)
{
    GString *text = g_string_new(NULL);

    for (guint i = 0; i < parameters->len; i++) {
        const Parameter *parameter = parameters->pdata[i];
        g_autofree char *value = parameter->leader == leader
                                     ? parameter_format(parameter_values(parameter)->pdata[index])
                                     : NULL;

        if (value)
            g_string_append_printf(text, "%s%s=%s", text->len ? " " : "", parameter->name, value);
    }
    return g_string_free(text, FALSE);
}

static bool check_distinct(const GPtrArray *parameters, const Parameter *leader, GError **error)
{
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

    for (guint i = 0; i < parameter_values(leader)->len; i++) {
        char *text = describe_pair(parameters, leader, i);

        if (!g_hash_table_add(seen, text))
            return fail_input(error, "--pair: %s is there twice", text);
    }
    return true;
}

/* Backwards, so that a leader comes after all that follow it. */
bool parameters_check_pairs(const GPtrArray *parameters, GError **error)
{
    for (guint i = parameters->len; i-- > 0;) {
        const Parameter *parameter = parameters->pdata[i], *leader = parameter->leader;

        if (leader && parameter_values(leader)->len != parameter_values(parameter)->len)
            return fail_input(error,
                              "--pair: '%s' and '%s' need equally many values, and have %u and %u",
                              leader->name, parameter->name, parameter_values(leader)->len,
                              parameter_values(parameter)->len);
        if (leader == parameter && !check_distinct(parameters, leader, error))
            return false;
    }
    return true;
}

/* Combinations. */

/* By how much the parameter multiplies them. */
static guint factor_of(const Parameter *parameter)
{
    const bool follows = parameter->leader && parameter->leader != parameter;

    return follows || parameter->is_varied ? 1 : parameter_values(parameter)->len;
}

uint64_t parameters_combination_count(const GPtrArray *parameters)
{
    guint64 count = 1;

    for (guint i = 0; i < parameters->len; i++) {
        if (!g_uint64_checked_mul(&count, count, factor_of(parameters->pdata[i])))
            return UINT64_MAX;
    }
    return count;
}

uint64_t parameters_stride(const GPtrArray *parameters, const Parameter *parameter)
{
    const Parameter *leader = parameter->leader ? parameter->leader : parameter;
    uint64_t stride = 1;

    for (guint later = parameters->len - 1; parameters->pdata[later] != leader; later--)
        stride *= factor_of(parameters->pdata[later]);
    return stride;
}

Value *parameters_combination(const GPtrArray *parameters, uint64_t index)
{
    Value *combination = value_table();

    for (guint i = 0; i < parameters->len; i++) {
        const Parameter *parameter = parameters->pdata[i];
        const GPtrArray *values = parameter_values(parameter);
        const uint64_t choice = index / parameters_stride(parameters, parameter) % values->len;

        value_set(combination, parameter->name, value_copy(values->pdata[choice]));
    }
    return combination;
}
