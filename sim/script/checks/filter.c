#include "sim/script/checks/filter.h"

#include "sim/core/units.h"
#include "sim/host/message_name.h"
#include "sim/script/engine/binding.h"
#include "sim/script/engine/convert.h"

#include <string.h>

#define AT(field) offsetof(Filter, field)

const Option filter_options[] = {
    {"type", OPTION_NAMES, AT(types), .help = "one or more names, such as \"SETUP\""},
    {"protocol", OPTION_TEXT, AT(protocol), .help = "such as \"Q.2931\""},
    {"from", OPTION_ANY_NODE, AT(from), .help = "the sender"},
    {"to", OPTION_ANY_NODE, AT(to), .help = "the receiver"},
    {"vc", OPTION_COUNT, AT(vc), .min = 1, .help = "the number of its VC"},
    {"since", OPTION_DURATION, AT(since), .help = "sent at this time or later"},
    {"before", OPTION_DURATION, AT(before), .help = "sent before this time"},
    {"lost", OPTION_BOOL, AT(lost), .help = "whether it has not arrived"},
    {"fields", OPTION_VALUE, AT(fields), .help = "values that its decoded fields have"},
    {"where", OPTION_FUNCTION, AT(where), .help = "gets the message, and says whether it counts"},
    {0},
};

static const Option step_options[] = {
    {"after", OPTION_DURATION, AT(after), .help = "the least time since the step before"},
    {"within", OPTION_DURATION, AT(within), .help = "the most time since the step before"},
    {0},
};

/* A misspelt name would match nothing, and so make "never" hold. */
static bool settle_name(Filter *filter, Protocols protocols, char **given, GError **error)
{
    char *name = g_strdup(message_name_find(protocols, *given, error));

    if (!name)
        return false;
    filter->signalling |= message_name_is_signalling(name);
    g_free(*given);
    *given = name;
    return true;
}

static bool check(Filter *filter, Protocols protocols, GError **error)
{
    for (guint i = 0; filter->types && i < filter->types->len; i++) {
        if (!settle_name(filter, protocols, (char **)&filter->types->pdata[i], error))
            return false;
    }
    if (filter->protocol && !settle_name(filter, protocols, &filter->protocol, error))
        return false;
    if (filter->fields && (filter->fields->kind != VALUE_TABLE || filter->fields->items->len > 0))
        return fail_input(error, "option 'fields': expected a table of values by name");
    return filter->after <= filter->within || fail_input(error, "'after' is more than 'within'");
}

/* The type may also stand alone, come first with no name, or be called `message` as in faults. */
static Value *normalise(const Value *given)
{
    const bool is_table = given && given->kind == VALUE_TABLE;
    Value *table = is_table ? value_copy(given) : value_table();
    const Value *type = is_table ? value_get(given, "message") : given;

    if (value_get(given, "type"))
        return table;
    if (is_table && !type && given->items->len == 1) {
        type = given->items->pdata[0];
        g_ptr_array_set_size(table->items, 0);
    }
    value_set(table, "message", NULL);
    value_set(table, "type", value_copy(type));
    return table;
}

Filter *filter_new(Protocols protocols, const Value *given, bool is_step, GError **error)
{
    const Option *const tables[] = {filter_options, is_step ? step_options : NULL, NULL};
    g_autoptr(Filter) filter = g_new0(Filter, 1);

    filter->given = normalise(given);
    if (!options_check_names(tables, filter->given, error) ||
        !options_parse_part(filter_options, filter->given, filter, error) ||
        !options_parse_part(step_options, filter->given, filter, error))
        return NULL;
    if (!value_get(given, "before"))
        filter->before = TIME_NEVER;
    if (!value_get(given, "within"))
        filter->within = TIME_NEVER;
    return check(filter, protocols, error) ? g_steal_pointer(&filter) : NULL;
}

void filter_free(void *filter)
{
    if (!filter)
        return;
    options_clear(filter_options, filter);
    value_free(((Filter *)filter)->given);
    g_free(filter);
}

bool filter_admits_type(const Filter *filter, const char *protocol, const char *type)
{
    if (filter->protocol && strcmp(filter->protocol, protocol) != 0 &&
        strcmp(filter->protocol, type) != 0)
        return false;
    return !filter->types ||
           g_ptr_array_find_with_equal_func(filter->types, type, g_str_equal, NULL) ||
           g_ptr_array_find_with_equal_func(filter->types, protocol, g_str_equal, NULL);
}

bool filter_admits(const Filter *filter, const Message *message)
{
    return message->sent >= filter->since && message->sent < filter->before &&
           (!filter->from || filter->from == message->sender) &&
           (!filter->to || filter->to == message->receiver) &&
           (filter->vc == 0 || filter->vc == message->vc) &&
           filter_admits_type(filter, message->protocol, message->type) &&
           (!value_get(filter->given, "lost") || filter->lost == (message->arrived == TIME_NEVER));
}

static double number_of(const Value *value)
{
    return value->kind == VALUE_INTEGER ? (double)value->integer : value->number;
}

static bool has(const Value *actual, const Value *wanted);

/* A list must be the same item by item; of fields, only those that are named count. */
static bool table_has(const Value *actual, const Value *wanted)
{
    if ((wanted->items->len > 0 || wanted->fields->len == 0) &&
        actual->items->len != wanted->items->len)
        return false;
    for (guint i = 0; i < wanted->items->len; i++) {
        if (!has(actual->items->pdata[i], wanted->items->pdata[i]))
            return false;
    }
    for (guint i = 0; i < wanted->fields->len; i++) {
        const Value *field = wanted->fields->pdata[i];

        if (!has(value_get(actual, field->name), field))
            return false;
    }
    return true;
}

static bool has(const Value *actual, const Value *wanted)
{
    if (!actual)
        return false;
    switch (wanted->kind) {
    case VALUE_BOOL:
        return actual->kind == VALUE_BOOL && actual->truth == wanted->truth;
    case VALUE_INTEGER:
    case VALUE_NUMBER:
        return (actual->kind == VALUE_INTEGER || actual->kind == VALUE_NUMBER) &&
               number_of(actual) == number_of(wanted);
    case VALUE_TEXT:
        return actual->kind == VALUE_TEXT && g_string_equal(actual->text, wanted->text);
    case VALUE_TABLE:
        return actual->kind == VALUE_TABLE && table_has(actual, wanted);
    case VALUE_OBJECT:
        break;
    }
    return false;
}

static bool is_accepted(const Filter *filter, Script *script, const Message *message)
{
    g_autoptr(Value) table = message_value(script->world->protocols, message);

    convert_push_callback(script->lua, filter->where);
    convert_push(script->lua, table);
    if (!script_call_back(script, 1, 1))
        return false;

    const bool accepted = lua_toboolean(script->lua, -1);

    lua_pop(script->lua, 1);
    return accepted;
}

bool filter_matches(const Filter *filter, Script *script, const Message *message)
{
    if (!filter_admits(filter, message))
        return false;

    g_autoptr(Value) fields =
        filter->fields ? message_fields(script->world->protocols, message) : NULL;

    return (!filter->fields || has(fields, filter->fields)) &&
           (!filter->where || is_accepted(filter, script, message));
}

static void describe_time(GString *text, const char *word, SimTime time)
{
    g_autofree char *written = time != 0 && time != TIME_NEVER ? units_format_duration(time) : NULL;

    if (written)
        g_string_append_printf(text, " %s %s", word, written);
}

char *filter_describe(const Filter *filter)
{
    GString *text = g_string_new(NULL);

    for (guint i = 0; filter->types && i < filter->types->len; i++)
        g_string_append_printf(text, "%s%s", i > 0 ? " or " : "", (char *)filter->types->pdata[i]);
    if (text->len == 0)
        g_string_append(text, filter->protocol ? filter->protocol : "message");
    if (filter->from)
        g_string_append_printf(text, " from %s", filter->from->name);
    if (filter->to)
        g_string_append_printf(text, " to %s", filter->to->name);
    if (filter->vc > 0)
        g_string_append_printf(text, " on VC %u", filter->vc);
    for (guint i = 0; filter->fields && i < filter->fields->fields->len; i++) {
        const Value *field = filter->fields->fields->pdata[i];
        g_autofree char *wanted = value_describe(field);

        g_string_append_printf(text, "%s %s = %s", i > 0 ? "," : " with", field->name, wanted);
    }
    if (value_get(filter->given, "lost"))
        g_string_append(text, filter->lost ? " that was lost" : " that arrived");
    if (filter->where)
        g_string_append(text, " for which 'where' holds");
    describe_time(text, "since", filter->since);
    describe_time(text, "before", filter->before);
    return g_string_free(text, FALSE);
}
