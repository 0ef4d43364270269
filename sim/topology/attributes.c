#include "sim/topology/attributes.h"

enum { STORE_BLOCK = 16384 };

Attributes *attributes_new(void)
{
    Attributes *attributes = g_new(Attributes, 1);

    *attributes = (Attributes){
        .columns = g_ptr_array_new_with_free_func(g_free),
        .values = g_array_new(FALSE, FALSE, sizeof(Attribute)),
        .columns_by_key = g_hash_table_new(g_str_hash, g_str_equal),
        .of_graph = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free),
        .store = g_string_chunk_new(STORE_BLOCK),
    };
    return attributes;
}

void attributes_free(Attributes *attributes)
{
    g_ptr_array_unref(attributes->columns);
    g_array_unref(attributes->values);
    g_hash_table_unref(attributes->columns_by_key);
    g_hash_table_unref(attributes->of_graph);
    g_string_chunk_free(attributes->store);
    g_free(attributes);
}

char *attribute_key(const char *name)
{
    GString *key = g_string_new(NULL);

    for (; *name; name = g_utf8_next_char(name)) {
        const gunichar letter = g_utf8_get_char(name);

        if (g_unichar_isalnum(letter))
            g_string_append_unichar(key, g_unichar_tolower(letter));
    }
    return g_string_free(key, FALSE);
}

Column *attributes_find_column(const Attributes *attributes, const char *name)
{
    g_autofree char *key = attribute_key(name);

    return g_hash_table_lookup(attributes->columns_by_key, key);
}

Column *attributes_add_column(Attributes *attributes, const char *name)
{
    g_autofree char *key = attribute_key(name);
    Column *column = g_new(Column, 1);

    *column =
        (Column){g_strdelimit(g_string_chunk_insert(attributes->store, name), "\n", ' '),
                 g_string_chunk_insert(attributes->store, key), .number = attributes->columns->len};
    g_ptr_array_add(attributes->columns, column);
    g_hash_table_insert(attributes->columns_by_key, (char *)column->key, column);
    return column;
}

void attributes_prepend(Attributes *attributes, AttributeList *list, const Column *column,
                        const char *text, unsigned line)
{
    const Attribute attribute = {g_string_chunk_insert(attributes->store, text), column->number,
                                 line, *list};

    g_array_append_val(attributes->values, attribute);
    *list = attributes->values->len;
}

const Attribute *attributes_head(const Attributes *attributes, AttributeList list)
{
    return list > 0 ? &g_array_index(attributes->values, Attribute, list - 1) : NULL;
}

const Attribute *attributes_get(const Attributes *attributes, AttributeList list,
                                const Column *column)
{
    const Attribute *attribute = column ? attributes_head(attributes, list) : NULL;

    while (attribute && attribute->column != column->number)
        attribute = attributes_head(attributes, attribute->rest);
    return attribute;
}

const char *attributes_of_graph(const Attributes *attributes, const char *name)
{
    g_autofree char *key = attribute_key(name);

    return g_hash_table_lookup(attributes->of_graph, key);
}

void attributes_set_of_graph(Attributes *attributes, const char *name, const char *text)
{
    g_hash_table_insert(attributes->of_graph, attribute_key(name), g_strstrip(g_strdup(text)));
}
