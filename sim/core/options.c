/* Applies a table of options. The basic types are in option_types.c. */
#include "sim/core/options.h"

#include <string.h>

const Option *options_find(const Option *options, const char *name)
{
    for (; options && options->name; options++) {
        if (strcmp(options->name, name) == 0)
            return options;
    }
    return NULL;
}

bool options_check_names(const Option *const *tables, const Value *given, GError **error)
{
    if (!given)
        return true;
    if (given->kind != VALUE_TABLE)
        return option_fail_expected(error, "a table of options", given);
    if (given->items->len > 0) {
        g_autofree char *item = value_describe(given->items->pdata[0]);

        return fail_input(error, "options are written 'name = value', but %s has no name", item);
    }
    for (guint i = 0; i < given->fields->len; i++) {
        const char *name = ((const Value *)given->fields->pdata[i])->name;
        const Option *const *table = tables;

        while (*table && !options_find(*table, name))
            table++;
        if (*table)
            continue;

        g_autoptr(GPtrArray) known = g_ptr_array_new();

        for (table = tables; *table; table++) {
            for (const Option *option = *table; option->name; option++)
                g_ptr_array_add(known, (void *)option->name);
        }
        return fail_unknown(error, "option", name, (const char **)known->pdata, known->len);
    }
    return true;
}

static bool parse_one(const Option *option, const Value *value, void *config, GError **error)
{
    GString fallback_text;
    Value fallback;

    if (!value && option->required)
        return fail_input(error, "option '%s' is missing (%s)", option->name, option->help);
    if (!value && !option->fallback)
        return true;
    if (!value) {
        fallback_text = (GString){(char *)option->fallback, strlen(option->fallback), 0};
        fallback = (Value){VALUE_TEXT, .text = &fallback_text};
        value = &fallback;
    }
    if (option->type->parse(option, value, (char *)config + option->offset, error))
        return true;
    g_prefix_error(error, "option '%s': ", option->name);
    return false;
}

bool options_parse_part(const Option *options, const Value *given, void *config, GError **error)
{
    for (; options && options->name; options++) {
        if (!parse_one(options, value_get(given, options->name), config, error))
            return false;
    }
    return true;
}

bool options_parse(const Option *options, const Value *given, void *config, GError **error)
{
    return options_check_names((const Option *[]){options, NULL}, given, error) &&
           options_parse_part(options, given, config, error);
}

void options_clear(const Option *options, void *config)
{
    for (; options && options->name; options++) {
        if (options->type->clear)
            options->type->clear((char *)config + options->offset);
    }
}

bool option_fail_expected(GError **error, const char *wanted, const Value *value)
{
    g_autofree char *got = value_describe(value);

    return fail_input(error, "expected %s, got %s", wanted, got);
}

/* A table with named fields is one item, so that a misspelt list is not taken for an empty one. */
static bool is_list(const Value *value)
{
    return value->kind == VALUE_TABLE && value->fields->len == 0;
}

size_t option_item_count(const Value *value)
{
    return is_list(value) ? value->items->len : 1;
}

const Value *option_item(const Value *value, size_t index)
{
    return is_list(value) ? value->items->pdata[index] : value;
}

bool option_parse_array(const OptionType *item_type, size_t item_size, const Option *option,
                        const Value *value, void *field, GError **error)
{
    const size_t count = option_item_count(value);
    GArray *array = g_array_sized_new(FALSE, TRUE, (guint)item_size, (guint)count);

    *(GArray **)field = g_array_set_size(array, (guint)count);
    if (count == 0 && option->required)
        return option_fail_expected(error, "at least one", value);
    for (size_t i = 0; i < count; i++) {
        if (item_type->parse(option, option_item(value, i), array->data + i * item_size, error))
            continue;
        if (is_list(value))
            g_prefix_error(error, "item %zu: ", i + 1);
        return false;
    }
    return true;
}

void option_clear_array(void *field)
{
    g_clear_pointer((GArray **)field, g_array_unref);
}
