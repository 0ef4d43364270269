#include "sim/core/value.h"

#include "sim/core/units.h"

#include <string.h>

enum { LONGEST_QUOTE = 60 };

static Value *value_new(Value content)
{
    return g_memdup2(&content, sizeof content);
}

Value *value_bool(bool truth)
{
    return value_new((Value){VALUE_BOOL, .truth = truth});
}

Value *value_integer(int64_t integer)
{
    return value_new((Value){VALUE_INTEGER, .integer = integer});
}

Value *value_number(double number)
{
    return value_new((Value){VALUE_NUMBER, .number = number});
}

Value *value_text(const char *text)
{
    return value_octets(text, strlen(text));
}

Value *value_octets(const void *octets, size_t length)
{
    return value_new((Value){VALUE_TEXT, .text = g_string_new_len(octets, (gssize)length)});
}

static void free_member(void *member)
{
    value_free(member);
}

Value *value_table(void)
{
    return value_new((Value){VALUE_TABLE, .items = g_ptr_array_new_with_free_func(free_member),
                             .fields = g_ptr_array_new_with_free_func(free_member)});
}

Value *value_object(const char *class_name, void *object)
{
    return value_new((Value){VALUE_OBJECT, .class_name = class_name, .object = object});
}

static void *copy_member(const void *member, G_GNUC_UNUSED void *unused)
{
    const Value *original = member;
    Value *copy = value_copy(original);

    if (copy)
        copy->name = g_strdup(original->name);
    return copy;
}

Value *value_copy(const Value *value)
{
    if (!value)
        return NULL;

    Value *copy = value_new(*value);

    copy->name = NULL;
    if (value->kind == VALUE_TEXT) {
        copy->text = g_string_new_len(value->text->str, (gssize)value->text->len);
    } else if (value->kind == VALUE_TABLE) {
        copy->items = g_ptr_array_copy(value->items, copy_member, NULL);
        copy->fields = g_ptr_array_copy(value->fields, copy_member, NULL);
    }
    return copy;
}

static bool tables_equal(const Value *a, const Value *b)
{
    bool equal = a->items->len == b->items->len && a->fields->len == b->fields->len;

    for (guint i = 0; equal && i < a->items->len; i++)
        equal = value_equal(a->items->pdata[i], b->items->pdata[i]);
    for (guint i = 0; equal && i < a->fields->len; i++) {
        const Value *field = a->fields->pdata[i];

        equal = value_equal(field, value_get(b, field->name));
    }
    return equal;
}

bool value_equal(const Value *a, const Value *b)
{
    if (!a || !b || a->kind != b->kind)
        return a == b;
    switch (a->kind) {
    case VALUE_BOOL:
        return a->truth == b->truth;
    case VALUE_INTEGER:
        return a->integer == b->integer;
    case VALUE_NUMBER:
        return a->number == b->number;
    case VALUE_TEXT:
        return g_string_equal(a->text, b->text);
    case VALUE_TABLE:
        return tables_equal(a, b);
    case VALUE_OBJECT:
        break;
    }
    return a->object == b->object;
}

void value_free(Value *value)
{
    if (!value)
        return;
    if (value->kind == VALUE_TEXT) {
        g_string_free(value->text, TRUE);
    } else if (value->kind == VALUE_TABLE) {
        g_ptr_array_unref(value->items);
        g_ptr_array_unref(value->fields);
    }
    g_free(value->name);
    g_free(value);
}

void value_append(Value *table, Value *item)
{
    g_ptr_array_add(table->items, item);
}

const Value *value_get(const Value *table, const char *name)
{
    if (!table || table->kind != VALUE_TABLE)
        return NULL;
    for (guint i = 0; i < table->fields->len; i++) {
        const Value *field = table->fields->pdata[i];

        if (strcmp(field->name, name) == 0)
            return field;
    }
    return NULL;
}

void value_set(Value *table, const char *name, Value *field)
{
    const Value *earlier = value_get(table, name);

    if (field) {
        char *const own_name = g_strdup(name);

        g_free(field->name);
        field->name = own_name;
        g_ptr_array_add(table->fields, field);
    }
    if (earlier)
        g_ptr_array_remove(table->fields, (void *)earlier);
}

void *value_as_object(const Value *value, const char *class_name)
{
    if (!value || value->kind != VALUE_OBJECT || strcmp(value->class_name, class_name) != 0)
        return NULL;
    return value->object;
}

static char *describe_text(const GString *text)
{
    if (!g_utf8_validate_len(text->str, text->len, NULL) || text->len > LONGEST_QUOTE)
        return g_strdup_printf("a string of %zu octets", text->len);
    return g_strdup_printf("'%s'", text->str);
}

char *value_describe(const Value *value)
{
    if (!value)
        return g_strdup("nil");
    switch (value->kind) {
    case VALUE_BOOL:
        return g_strdup(value->truth ? "true" : "false");
    case VALUE_INTEGER:
        return g_strdup_printf("%" G_GINT64_FORMAT, value->integer);
    case VALUE_NUMBER:
        return units_format_number(value->number);
    case VALUE_TEXT:
        return describe_text(value->text);
    case VALUE_TABLE:
        return g_strdup(value->items->len + value->fields->len ? "a table" : "an empty table");
    case VALUE_OBJECT:
        break;
    }
    return g_strconcat(strchr("aeiou", value->class_name[0]) ? "an " : "a ", value->class_name,
                       NULL);
}
