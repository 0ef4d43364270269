#include "sim/study/value_codec.h"

#include "sim/core/units.h"

enum { DEEPEST_JSON = 16 };

static GVariant *to_variant(const Value *value);

static GVariant *table_to_variant(const Value *table)
{
    GVariantBuilder items, fields;

    g_variant_builder_init(&items, G_VARIANT_TYPE("av"));
    g_variant_builder_init(&fields, G_VARIANT_TYPE("a(ayv)"));
    for (guint i = 0; i < table->items->len; i++)
        g_variant_builder_add(&items, "v", to_variant(table->items->pdata[i]));
    for (guint i = 0; i < table->fields->len; i++) {
        const Value *field = table->fields->pdata[i];

        g_variant_builder_add(&fields, "(^ayv)", field->name, to_variant(field));
    }
    return g_variant_new("(ava(ayv))", &items, &fields);
}

static GVariant *to_variant(const Value *value)
{
    switch (value->kind) {
    case VALUE_BOOL:
        return g_variant_new_boolean(value->truth);
    case VALUE_INTEGER:
        return g_variant_new_int64(value->integer);
    case VALUE_NUMBER:
        return g_variant_new_double(value->number);
    case VALUE_TEXT:
        return g_variant_new_fixed_array(G_VARIANT_TYPE_BYTE, value->text->str, value->text->len,
                                         1);
    default:
        g_assert(value->kind == VALUE_TABLE);
        return table_to_variant(value);
    }
}

GBytes *value_pack(const Value *value)
{
    g_autoptr(GVariant) variant = g_variant_ref_sink(g_variant_new_variant(to_variant(value)));

    return g_variant_get_data_as_bytes(variant);
}

static Value *from_variant(GVariant *variant);

static Value *table_from_variant(GVariant *variant)
{
    g_autoptr(GVariantIter) items = NULL;
    g_autoptr(GVariantIter) fields = NULL;
    Value *table = value_table();
    GVariant *name, *member;

    g_variant_get(variant, "(ava(ayv))", &items, &fields);
    while (g_variant_iter_loop(items, "v", &member))
        value_append(table, from_variant(member));
    while (g_variant_iter_loop(fields, "(@ayv)", &name, &member))
        value_set(table, g_variant_get_bytestring(name), from_variant(member));
    return table;
}

static Value *from_variant(GVariant *variant)
{
    switch (g_variant_classify(variant)) {
    case G_VARIANT_CLASS_BOOLEAN:
        return value_bool(g_variant_get_boolean(variant));
    case G_VARIANT_CLASS_INT64:
        return value_integer(g_variant_get_int64(variant));
    case G_VARIANT_CLASS_DOUBLE:
        return value_number(g_variant_get_double(variant));
    case G_VARIANT_CLASS_ARRAY:
        return value_octets(g_variant_get_data(variant), g_variant_get_size(variant));
    default:
        return table_from_variant(variant);
    }
}

Value *value_unpack(GBytes *packed)
{
    g_autoptr(GVariant) box =
        g_variant_ref_sink(g_variant_new_from_bytes(G_VARIANT_TYPE_VARIANT, packed, TRUE));
    g_autoptr(GVariant) variant = g_variant_get_variant(box);

    return from_variant(variant);
}

/* JSON. */

static void append_json_text(GString *json, const char *text)
{
    g_string_append_c(json, '"');
    for (; *text; text++) {
        if (*text == '"' || *text == '\\')
            g_string_append_c(json, '\\');
        if (g_ascii_iscntrl(*text))
            g_string_append_printf(json, "\\u%04x", *text);
        else
            g_string_append_c(json, *text);
    }
    g_string_append_c(json, '"');
}

/* It must read back as a number that is no integer, and JSON has no word for infinity. */
static void append_json_number(GString *json, double number)
{
    g_autofree char *text = units_format_number(number);

    if (!isfinite(number))
        g_string_append(json, number < 0 ? "-9e999" : "9e999");
    else
        g_string_append_printf(json, "%s%s", text, strpbrk(text, ".e") ? "" : ".0");
}

static void append_json(GString *json, const Value *value);

static void append_json_table(GString *json, const Value *table)
{
    const bool named = table->fields->len > 0;
    const GPtrArray *members = named ? table->fields : table->items;

    g_string_append_c(json, named ? '{' : '[');
    for (guint i = 0; i < members->len; i++) {
        const Value *member = members->pdata[i];

        g_string_append(json, i ? ", " : "");
        if (named) {
            append_json_text(json, member->name);
            g_string_append(json, ": ");
        }
        append_json(json, member);
    }
    g_string_append_c(json, named ? '}' : ']');
}

static void append_json(GString *json, const Value *value)
{
    if (value->kind == VALUE_TABLE) {
        append_json_table(json, value);
    } else if (value->kind == VALUE_TEXT) {
        append_json_text(json, value->text->str);
    } else if (value->kind == VALUE_NUMBER) {
        append_json_number(json, value->number);
    } else {
        g_autofree char *word = value_describe(value);

        g_string_append(json, word);
    }
}

char *value_to_json(const Value *value)
{
    GString *json = g_string_new(NULL);

    append_json(json, value);
    return g_string_free(json, FALSE);
}

static Value *table_from_json(Database *database, const char *json, int depth);

/* The row is (key, type, value). */
static Value *member_from_json(Database *database, Query *member, int depth)
{
    const char *type = query_text(member, 1);

    if (g_str_equal(type, "true") || g_str_equal(type, "false"))
        return value_bool(g_str_equal(type, "true"));
    if (g_str_equal(type, "integer"))
        return value_integer(query_integer(member, 2));
    if (g_str_equal(type, "real"))
        return value_number(query_real(member, 2));
    if (g_str_equal(type, "array") || g_str_equal(type, "object"))
        return table_from_json(database, query_text(member, 2), depth + 1);
    return value_text(query_text(member, 2));
}

static Value *table_from_json(Database *database, const char *json, int depth)
{
    g_autoptr(Query) member =
        query_new(database, "SELECT key, type, value FROM json_each(?)", FIELDS(field_text(json)));
    Value *table = value_table();

    if (depth > DEEPEST_JSON)
        database_set_damaged(database, "a value is nested too deeply");
    while (query_next(member)) {
        if (query_field(member, 0).kind == FIELD_TEXT)
            value_set(table, query_text(member, 0), member_from_json(database, member, depth));
        else
            value_append(table, member_from_json(database, member, depth));
    }
    return table;
}

Value *value_from_json(Database *database, const char *json)
{
    return table_from_json(database, json, 0);
}

Field value_to_field(const Value *value)
{
    switch (value ? value->kind : VALUE_TABLE) {
    case VALUE_BOOL:
        return field_integer(value->truth);
    case VALUE_INTEGER:
        return field_integer(value->integer);
    case VALUE_NUMBER:
        return field_real(value->number);
    case VALUE_TEXT:
        return field_text(value->text->str);
    default:
        return field_null();
    }
}

char *value_show(const Value *value)
{
    return value->kind == VALUE_TEXT ? g_strdup(value->text->str) : value_describe(value);
}

const char *value_get_text(const Value *table, const char *name)
{
    const Value *field = value_get(table, name);

    return field && field->kind == VALUE_TEXT ? field->text->str : NULL;
}

int64_t value_get_integer(const Value *table, const char *name)
{
    const Value *field = value_get(table, name);

    return field && field->kind == VALUE_INTEGER ? field->integer : 0;
}

const GPtrArray *value_get_items(const Value *table, const char *name)
{
    static const GPtrArray none = {0};
    const Value *field = value_get(table, name);

    return field && field->kind == VALUE_TABLE ? field->items : &none;
}

Value *value_list(const GPtrArray *values)
{
    Value *list = value_table();

    for (guint i = 0; i < values->len; i++)
        value_append(list, value_copy(values->pdata[i]));
    return list;
}
