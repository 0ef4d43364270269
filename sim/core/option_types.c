/* The basic types of option. Each also takes text, which is how defaults and --set arrive. */
#include "sim/core/options.h"
#include "sim/core/units.h"

#include <math.h>
#include <string.h>

static const double HIGHEST_RATE_BPS = 1e13;

static const char *text_of(const Value *value)
{
    const bool plain =
        value && value->kind == VALUE_TEXT && strlen(value->text->str) == value->text->len;

    return plain ? value->text->str : NULL;
}

static bool is_numeric(const Value *value)
{
    return value && (value->kind == VALUE_INTEGER || value->kind == VALUE_NUMBER);
}

/* NAN if it is none. */
static double number_of(const Value *value)
{
    const char *text = text_of(value);
    char *end;

    if (is_numeric(value))
        return value->kind == VALUE_INTEGER ? (double)value->integer : value->number;
    if (!text)
        return NAN;

    const double number = g_ascii_strtod(text, &end);

    return end != text && *end == '\0' ? number : NAN;
}

static double upper_bound(const Option *option)
{
    if (option->max != 0)
        return option->max;
    if (option->type == OPTION_FRACTION)
        return 1;
    return option->type == OPTION_RATE ? HIGHEST_RATE_BPS : INFINITY;
}

static char *describe_bound(const Option *option, double bound)
{
    g_autofree char *number = units_format_number(bound);

    if (option->type == OPTION_DURATION)
        return units_format_duration((SimTime)(bound * (double)TIME_S + 0.5));
    if (option->type != OPTION_RATE)
        return g_steal_pointer(&number);

    const char *prefix = " kMGT";

    for (; bound >= 1000 && prefix[1]; prefix++)
        bound /= 1000;
    return g_strdup_printf("%g%.*sbps", bound, *prefix != ' ', prefix);
}

static char *describe_bounds(const Option *option)
{
    const double upper = upper_bound(option);
    const bool above_zero = option->min == 0 && (option->positive || option->type == OPTION_RATE);
    g_autofree char *low = describe_bound(option, option->min);

    if (isinf(upper) && above_zero)
        return g_strdup_printf("%s above 0", option->type->name);
    if (isinf(upper))
        return g_strdup_printf("%s of at least %s", option->type->name, low);

    g_autofree char *high = describe_bound(option, upper);

    if (above_zero)
        return g_strdup_printf("%s above 0 and up to %s", option->type->name, high);
    return g_strdup_printf("%s from %s to %s", option->type->name, low, high);
}

char *option_describe_range(const Option *option)
{
    const OptionType *type = option->type;

    if (type == OPTION_COUNT || type == OPTION_NUMBER || type == OPTION_DURATION ||
        type == OPTION_RATE || type == OPTION_FRACTION)
        return describe_bounds(option);
    if (!option->choices)
        return g_strdup(type->name);

    g_autofree char *choices = g_strjoinv("', '", (char **)option->choices);

    return g_strdup_printf("one of '%s'", choices);
}

static bool fail_range(const Option *option, const Value *value, GError **error)
{
    g_autofree char *wanted = option_describe_range(option);

    return option_fail_expected(error, wanted, value);
}

static bool check_range(const Option *option, const Value *value, double number, GError **error)
{
    const bool positive = option->positive || option->type == OPTION_RATE;

    if (isfinite(number) && number >= option->min && number <= upper_bound(option) &&
        (number > 0 || !positive))
        return true;
    return fail_range(option, value, error);
}

static bool parse_bool(const Option *option, const Value *value, void *field, GError **error)
{
    const char *text = text_of(value);

    if (value && value->kind == VALUE_BOOL)
        *(bool *)field = value->truth;
    else if (text && (strcmp(text, "true") == 0 || strcmp(text, "false") == 0))
        *(bool *)field = text[0] == 't';
    else
        return fail_range(option, value, error);
    return true;
}

static bool parse_count(const Option *option, const Value *value, void *field, GError **error)
{
    const double number = number_of(value);

    if (!check_range(option, value, number == floor(number) ? number : NAN, error))
        return false;
    if (number > UINT32_MAX)
        return option_fail_expected(error, "at most 4294967295", value);
    *(uint32_t *)field = (uint32_t)number;
    return true;
}

static bool parse_number(const Option *option, const Value *value, void *field, GError **error)
{
    *(double *)field = number_of(value);
    return check_range(option, value, *(double *)field, error);
}

static bool parse_duration(const Option *option, const Value *value, void *field, GError **error)
{
    const char *text = text_of(value);

    if (!text && !is_numeric(value))
        return fail_range(option, value, error);
    if (text ? !units_parse_duration(text, field, error)
             : !units_duration_from_seconds(number_of(value), field, error))
        return false;
    return check_range(option, value, time_seconds(*(SimTime *)field), error);
}

static bool parse_rate(const Option *option, const Value *value, void *field, GError **error)
{
    if (!text_of(value))
        return parse_number(option, value, field, error);
    return units_parse_rate(text_of(value), field, error) &&
           check_range(option, value, *(double *)field, error);
}

static bool parse_fraction(const Option *option, const Value *value, void *field, GError **error)
{
    if (!text_of(value))
        return parse_number(option, value, field, error);
    return units_parse_fraction(text_of(value), field, error) &&
           check_range(option, value, *(double *)field, error);
}

static bool parse_text(const Option *option, const Value *value, void *field, GError **error)
{
    *(char **)field = g_strdup(text_of(value));
    return text_of(value) || fail_range(option, value, error);
}

static void clear_text(void *field)
{
    g_clear_pointer((char **)field, g_free);
}

static bool parse_names(const Option *option, const Value *value, void *field, GError **error)
{
    GPtrArray *names = *(GPtrArray **)field = g_ptr_array_new_with_free_func(g_free);

    for (size_t i = 0; i < option_item_count(value); i++) {
        char *name = NULL;

        if (!OPTION_TEXT->parse(option, option_item(value, i), &name, error))
            return false;
        g_ptr_array_add(names, name);
    }
    return names->len > 0 || !option->required || option_fail_expected(error, "a name", value);
}

static void clear_names(void *field)
{
    g_clear_pointer((GPtrArray **)field, g_ptr_array_unref);
}

static bool parse_choice(const Option *option, const Value *value, void *field, GError **error)
{
    int index = 0;

    if (!text_of(value) && !is_numeric(value))
        return fail_range(option, value, error);

    /* A number stands for the choice that spells it, as in `uni = 3.1`. */
    for (; option->choices[index]; index++) {
        const char *choice = option->choices[index];

        if (text_of(value)
                ? strcmp(choice, text_of(value)) == 0
                : g_ascii_isdigit(*choice) && g_ascii_strtod(choice, NULL) == number_of(value)) {
            *(int *)field = index;
            return true;
        }
    }
    if (!text_of(value))
        return fail_range(option, value, error);
    return fail_unknown(error, "value", text_of(value), option->choices, (size_t)index);
}

static bool parse_function(const Option *option, const Value *value, void *field, GError **error)
{
    *(Callback **)field = value_as_object(value, "function");
    return *(Callback **)field || fail_range(option, value, error);
}

static bool parse_value(G_GNUC_UNUSED const Option *option, const Value *value, void *field,
                        G_GNUC_UNUSED GError **error)
{
    *(Value **)field = value_copy(value);
    return true;
}

static void clear_value(void *field)
{
    g_clear_pointer((Value **)field, value_free);
}

const OptionType option_type_bool = {"true or false", parse_bool, NULL};
const OptionType option_type_count = {"a whole number", parse_count, NULL};
const OptionType option_type_number = {"a number", parse_number, NULL};
const OptionType option_type_duration = {"a time", parse_duration, NULL};
const OptionType option_type_rate = {"a rate", parse_rate, NULL};
const OptionType option_type_fraction = {"a fraction", parse_fraction, NULL};
const OptionType option_type_text = {"text", parse_text, clear_text};
const OptionType option_type_names = {"a name or a list of names", parse_names, clear_names};
const OptionType option_type_choice = {"a choice", parse_choice, NULL};
const OptionType option_type_function = {"a function", parse_function, NULL};
const OptionType option_type_value = {"a value", parse_value, clear_value};
