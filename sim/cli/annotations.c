#include "sim/cli/annotations.h"

#include "sim/cli/bundle.h"
#include "sim/cli/topics.h"
#include "sim/core/error.h"

#define COMMENT "---"
#define FUNCTION "function "

/* What follows `prefix` in the line, or NULL. */
static const char *after(const char *line, const char *prefix)
{
    return line && g_str_has_prefix(line, prefix) ? line + strlen(prefix) : NULL;
}

/* A type ends at the first space that is outside brackets, and not in "fun(): result". */
static size_t type_length(const char *text)
{
    size_t length = 0;

    for (int depth = 0; text[length]; length++) {
        if (text[length] == ' ' && depth == 0 && length > 0 && !strchr(":,", text[length - 1]))
            break;
        depth += (strchr("({<", text[length]) != NULL) - (strchr(")}>", text[length]) != NULL);
    }
    return length;
}

/* `text` is "TYPE HELP", where the help may be missing. */
static void add_row(Grid *grid, char *name, const char *text)
{
    const size_t length = type_length(text);
    g_autoptr(GString) meaning = g_string_new_len(text, (gssize)length);

    g_string_replace(meaning, "atmcast.", "", 0);
    if (text[length])
        g_string_append_printf(meaning, ":%s", text + length);
    grid_new_row(grid);
    grid_take(grid, name);
    grid_add(grid, meaning->str);
}

/* `text` is "NAME TYPE HELP". Returns the part from the type on. */
static const char *add_named_row(Grid *grid, const char *indent, const char *text)
{
    const int length = (int)strcspn(text, " ");
    const char *type = text + length + (text[length] != '\0');

    add_row(grid, g_strdup_printf("%s%.*s", indent, length, text), type);
    return type;
}

/* The fields of the class that `type` names, if it is a table of options and not an object. */
static void add_fields(Grid *grid, char *const *lines, const char *type)
{
    const char *first = type + strspn(type, "(");
    g_autofree char *name = g_strndup(first, strcspn(first, " |["));

    if (!g_str_has_suffix(name, "Options") && !g_str_has_suffix(name, "Filter") &&
        !g_str_has_suffix(name, "Step"))
        return;
    for (char *const *line = lines; *line; line++) {
        const char *rest = after(after(*line, COMMENT "@class "), name);
        const char *parent = after(rest, ": ");

        if (parent)
            add_fields(grid, lines, parent);
        if (!parent && g_strcmp0(rest, "") != 0)
            continue;
        for (const char *field; (field = after(*++line, COMMENT "@field "));)
            add_named_row(grid, "  ", field);
        return;
    }
}

/* `function` is its line in `lines`, below its comment. */
static void add_call(GPtrArray *topics, char *const *lines, char *const *function, const char *name)
{
    const char *usage = after(*function, FUNCTION);
    g_autoptr(Grid) grid =
        grid_new((const char *[]){"argument (?: optional)", "type and meaning", NULL});
    g_autoptr(GString) help = g_string_new(NULL);
    char *const *line = function;

    while (line > lines && after(line[-1], COMMENT))
        line--;
    for (const char *text; line < function; line++) {
        if ((text = after(*line, COMMENT "@param ")))
            add_fields(grid, lines, add_named_row(grid, "", text));
        else if ((text = after(*line, COMMENT "@return ")))
            add_row(grid, g_strdup("(result)"), text);
        else if (!after(*line, COMMENT "@"))
            g_string_append_printf(help, "%s%s", help->len ? " " : "", after(*line, COMMENT));
    }

    const Topic *topic =
        topics_add(topics, TOPIC_CALL, g_intern_string(name), g_intern_string(help->str),
                   g_strndup(usage, strcspn(usage, ")") + 1));

    if (grid->rows->len > 1)
        g_ptr_array_add(topic->tables, g_steal_pointer(&grid));
}

static gboolean is_called(const void *topic, const void *name)
{
    return topic_is_called(topic, name);
}

bool annotations_add_calls(GPtrArray *topics, GError **error)
{
    g_autofree char *path = bundle_path("scripts/lua/atmcast.lua");
    g_autofree char *text = NULL;

    if (!g_file_get_contents(path, &text, NULL, NULL))
        return fail_environment(error, "%s cannot be read; install atmcast again", path);

    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);

    for (char *const *line = lines; *line; line++) {
        const char *usage = after(*line, FUNCTION);
        g_autofree char *name = usage ? g_strndup(usage, strcspn(usage, "(")) : NULL;

        if (name && !g_ptr_array_find_with_equal_func(topics, name, is_called, NULL))
            add_call(topics, lines, line, name);
    }
    return true;
}
