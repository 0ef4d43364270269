#include "sim/explore/lua_text.h"

#include "sim/core/units.h"
#include "sim/host/host.h"

/* Writing. */

/* Text of several lines keeps them. */
void lua_text_string(GString *out, const char *octets, size_t length)
{
    const bool is_text = g_utf8_validate_len(octets, length, NULL);

    g_string_append_c(out, '"');
    for (size_t i = 0; i < length; i++) {
        const uint8_t octet = (uint8_t)octets[i];

        if (octet == '"' || octet == '\\' || octet == '\n')
            g_string_append_c(g_string_append_c(out, '\\'), (char)octet);
        else if (octet < ' ' || octet == 0x7F || (octet > 0x7F && !is_text))
            g_string_append_printf(out, "\\x%02x", octet);
        else
            g_string_append_c(out, (char)octet);
    }
    g_string_append_c(out, '"');
}

static void write_node(GString *out, const Node *node)
{
    lua_text_string(g_string_append(out, "sim.node("), node->name, strlen(node->name));
    g_string_append_c(out, ')');
}

static void write_link(GString *out, const Link *link)
{
    const GPtrArray *links = link->ends[0]->links;

    for (guint i = 0; links->pdata[i] != link; i++) {
        if (link_far_end(links->pdata[i], link->ends[0]) == link->ends[1]) {
            g_string_append_printf(out, "sim.links()[%u]", link->number + 1); /* one of several */
            return;
        }
    }
    write_node(g_string_append(out, "sim.link_between("), link->ends[0]);
    write_node(g_string_append(out, ", "), link->ends[1]);
    g_string_append_c(out, ')');
}

static bool is_name_character(char character)
{
    return g_ascii_isalnum(character) || character == '_';
}

static void write_key(GString *out, const char *name)
{
    static const char keywords[] =
        " and break do else elseif end false for function goto if in local "
        "nil not or repeat return then true until while ";
    g_autofree char *word = g_strconcat(" ", name, " ", NULL);
    bool plain = *name && !g_ascii_isdigit(*name) && !strstr(keywords, word);

    for (const char *character = name; *character; character++)
        plain &= is_name_character(*character);
    if (plain) {
        g_string_append_printf(out, "%s = ", name);
    } else {
        lua_text_string(g_string_append_c(out, '['), name, strlen(name));
        g_string_append(out, "] = ");
    }
}

static void write_table(GString *out, const Value *table)
{
    const guint items = table->items->len;

    g_string_append_c(out, '{');
    for (guint i = 0; i < items + table->fields->len; i++) {
        const Value *member = i < items ? table->items->pdata[i] : table->fields->pdata[i - items];

        g_string_append(out, i > 0 ? ", " : " ");
        if (i >= items)
            write_key(out, member->name);
        lua_text_value(out, member);
    }
    g_string_append(out, items + table->fields->len > 0 ? " }" : "}");
}

void lua_text_value(GString *out, const Value *value)
{
    const Host *host = value_as_object(value, "host");

    if (host || value_as_object(value, "switch")) {
        write_node(out, host ? host->node : value->object);
    } else if (value_as_object(value, "link")) {
        write_link(out, value->object);
    } else if (value && value->kind == VALUE_TABLE) {
        write_table(out, value);
    } else if (value && value->kind == VALUE_TEXT) {
        lua_text_string(out, value->text->str, value->text->len);
    } else {
        g_autofree char *plain = value_describe(value);
        const bool looks_whole = value && value->kind == VALUE_NUMBER && !strpbrk(plain, ".en");

        g_string_append_printf(out, "%s%s", plain, looks_whole ? ".0" : "");
    }
}

/* Reading. The text has been run, so it is well formed. */

/* The end of [==[ … ]==], or NULL if none begins here. */
static const char *skip_long_bracket(const char *at)
{
    const size_t level = *at == '[' ? strspn(at + 1, "=") : 0;

    if (*at != '[' || at[level + 1] != '[')
        return NULL;

    g_autofree char *close = g_strdup_printf("]%.*s]", (int)level, at + 1);
    const char *end = strstr(at, close);

    return end ? end + level + 2 : at + strlen(at);
}

/* A comment, a string, a name, or else one character. */
static const char *skip_token(const char *at)
{
    const bool is_comment = at[0] == '-' && at[1] == '-';
    const char *end = skip_long_bracket(is_comment ? at + 2 : at);

    if (end || is_comment)
        return end ? end : at + strcspn(at, "\n");
    end = at + 1;
    if (*at == '"' || *at == '\'') {
        while (*end && *end != *at)
            end += *end == '\\' && end[1] ? 2 : 1;
        return *end ? end + 1 : end;
    }
    while (is_name_character(*at) && is_name_character(*end))
        end++;
    return end;
}

static const char *skip_arguments(const char *at)
{
    int depth = 0;

    at += strspn(at, " \t\n");
    if (*at != '{' && *at != '(')
        return NULL;
    do {
        depth += (*at == '{' || *at == '(') - (*at == '}' || *at == ')');
        at = skip_token(at);
    } while (depth > 0 && *at);
    return at;
}

void lua_text_replace_calls(GString *out, const char *text, const char *function,
                            const char *replacement)
{
    while (*text) {
        const char *end = skip_token(text), *call_end = NULL;

        if (is_name_character(*text) && *end == '.' && g_str_has_prefix(end + 1, function))
            call_end = skip_arguments(end + 1 + strlen(function));
        if (call_end)
            g_string_append(out, replacement);
        else
            g_string_append_len(out, text, end - text);
        text = call_end ? call_end : end;
    }
}
