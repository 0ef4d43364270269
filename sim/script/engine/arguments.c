/* Reads a binding's arguments, and words what is wrong with them. */
#include "sim/script/engine/binding.h"

#include "sim/host/host.h"
#include "sim/script/engine/convert.h"

#include <string.h>

bool argument_blame(const Invocation *call, int number, GError **error)
{
    g_auto(GStrv) names = g_strsplit(call->binding->arguments, ", ", 0);

    if (number <= (int)g_strv_length(names) && strcmp(names[number - 1], "...") != 0)
        g_prefix_error(error, "argument '%s': ", names[number - 1]);
    else
        g_prefix_error(error, "argument %d: ", number);
    return false;
}

bool argument_fail_expected(Invocation *call, int number, const char *wanted, GError **error)
{
    g_autoptr(Value) value = NULL;

    if (number <= call->count && lua_istable(call->lua, call->base + number)) {
        fail_input(error, "expected %s, got a table", wanted);
    } else {
        if (number <= call->count)
            convert_from_lua(call->lua, call->base + number, &value, NULL);
        option_fail_expected(error, wanted, value);
    }
    return argument_blame(call, number, error);
}

bool argument_value(Invocation *call, int number, const Value **value, GError **error)
{
    Value **kept = &call->values[number - 1];
    const bool fine = *kept || number > call->count ||
                      convert_from_lua(call->lua, call->base + number, kept, error);

    *value = *kept;
    return fine || argument_blame(call, number, error);
}

bool argument_check_type(Invocation *call, int number, int type, GError **error)
{
    if (number <= call->count && lua_type(call->lua, call->base + number) == type)
        return true;

    g_autofree char *wanted = g_strconcat("a ", lua_typename(call->lua, type), NULL);

    return argument_fail_expected(call, number, wanted, error);
}

bool argument_octets(Invocation *call, int number, Octets *octets, GError **error)
{
    if (!argument_check_type(call, number, LUA_TSTRING, error))
        return false;
    octets->data = (const uint8_t *)lua_tolstring(call->lua, call->base + number, &octets->length);
    return true;
}

bool argument_text(Invocation *call, int number, const char **text, GError **error)
{
    Octets octets;

    if (!argument_octets(call, number, &octets, error))
        return false;
    *text = (const char *)octets.data;
    return strlen(*text) == octets.length ||
           argument_fail_expected(call, number, "text with no NUL", error);
}

bool argument_name(Invocation *call, int number, const char **name, GError **error)
{
    return argument_text(call, number, name, error) &&
           (g_utf8_validate(*name, -1, NULL) ||
            argument_fail_expected(call, number, "text in UTF-8", error));
}

bool argument_object(Invocation *call, int number, const char *class_name, void *object,
                     GError **error)
{
    const Value *value;

    if (!argument_value(call, number, &value, error))
        return false;
    *(void **)object = value_as_object(value, class_name);
    if (*(void **)object || !error)
        return *(void **)object;

    g_autofree char *wanted = value_describe(&(Value){VALUE_OBJECT, .class_name = class_name});

    return argument_fail_expected(call, number, wanted, error);
}

bool argument_as(Invocation *call, int number, const OptionType *type, void *field, GError **error)
{
    const Option option = {"", type, .min = type == OPTION_NUMBER ? -G_MAXDOUBLE : 0};
    const Value *value;

    if (!argument_value(call, number, &value, error))
        return false;
    if (value && type->parse(&option, value, field, error))
        return true;

    /* A range that the argument does not have would only puzzle. */
    if (!value || type == OPTION_NUMBER) {
        g_clear_error(error);
        return argument_fail_expected(call, number, type->name, error);
    }
    return argument_blame(call, number, error);
}

static bool parse_any_node(const Option *option, const Value *value, void *field, GError **error)
{
    Host *host = NULL;

    OPTION_HOST->parse(option, value, &host, NULL);
    *(Node **)field = host ? host->node : value_as_object(value, "switch");
    return *(Node **)field || option_fail_expected(error, option->type->name, value);
}

const OptionType option_type_any_node = {"a switch or a host", parse_any_node, NULL};

bool argument_options(Invocation *call, int number, const Option *options, void *config,
                      GError **error)
{
    const Value *given;

    return argument_value(call, number, &given, error) &&
           options_parse(options, given, config, error);
}
