/*
 * GML: pairs of a key and a value, where a value is a number, a string or a list of more pairs.
 * GScanner does not serve, as it reads a backslash in a string as C does, and GML has no escapes.
 */
#include "sim/topology/formats/entities.h"
#include "sim/topology/formats/formats.h"

#include <string.h>

enum { LONGEST_QUOTED = 40 };

typedef enum { TOKEN_WORD, TOKEN_STRING, TOKEN_OPEN, TOKEN_CLOSE, TOKEN_END } TokenKind;
typedef enum { LIST_FILE, LIST_GRAPH, LIST_ITEM, LIST_IGNORED } ListKind;

typedef struct {
    ListKind kind;
    unsigned line;
    Item *item;
} OpenList;

typedef struct {
    Draft *draft;
    const char *next;
    unsigned line;

    TokenKind token;
    GString *text;
    unsigned token_line;

    OpenList lists[GRAPH_NESTING_LIMIT + 1];
    size_t depth;
    bool has_graph;
} Reader;

static void advance(Reader *reader, size_t length)
{
    for (; length > 0; length--)
        reader->line += *reader->next++ == '\n';
}

static void skip_blanks_and_comments(Reader *reader)
{
    for (;;) {
        if (*reader->next == '#')
            advance(reader, strcspn(reader->next, "\n"));
        else if (g_unichar_isspace(g_utf8_get_char(reader->next)))
            advance(reader, (size_t)(g_utf8_next_char(reader->next) - reader->next));
        else
            return;
    }
}

/* Some programs write \" all the same. With no later quote on its line, it ends "C:\dir\". */
static bool is_escaped(const char *quote)
{
    return quote[-1] == '\\' && quote[1 + strcspn(quote + 1, "\"\n")] == '"';
}

static bool scan_string(Reader *reader, GError **error)
{
    advance(reader, 1);
    for (;;) {
        const size_t length = strcspn(reader->next, "\"");

        if (reader->next[length] == '\0')
            return draft_fail(reader->draft, reader->token_line, error,
                              "the file ends inside this string; is it cut off?");

        const bool goes_on = is_escaped(reader->next + length);

        entities_decode(reader->text, reader->next, length - goes_on);
        advance(reader, length + 1);
        if (!goes_on)
            return true;
        g_string_append_c(reader->text, '"');
    }
}

static bool scan(Reader *reader, GError **error)
{
    skip_blanks_and_comments(reader);
    g_string_truncate(reader->text, 0);
    reader->token_line = reader->line;

    const char first = *reader->next;

    if (first == '"') {
        reader->token = TOKEN_STRING;
        return scan_string(reader, error);
    }

    size_t length = 1;

    if (first == '[' || first == ']') {
        reader->token = first == '[' ? TOKEN_OPEN : TOKEN_CLOSE;
    } else {
        reader->token = first ? TOKEN_WORD : TOKEN_END;
        length = strcspn(reader->next, " \t\n\f[]\"#");
    }
    g_string_append_len(reader->text, reader->next, (gssize)length);
    advance(reader, length);
    return true;
}

static bool is_key(const char *word, const char *key)
{
    return g_ascii_strcasecmp(word, key) == 0;
}

static Field field_in(const OpenList *list, const char *key)
{
    return list->item ? field_named(list->item->kind, key) : FIELD_NONE;
}

static bool open_list(Reader *reader, const char *key, unsigned line, GError **error)
{
    const OpenList *outer = &reader->lists[reader->depth];
    const bool is_item = is_key(key, "node") || is_key(key, "edge");
    OpenList list = {.kind = LIST_IGNORED, .line = line};

    if (reader->depth == GRAPH_NESTING_LIMIT)
        return draft_fail_limit(reader->draft, line, error, "nested lists", GRAPH_NESTING_LIMIT);
    if (outer->kind == LIST_FILE && is_key(key, "graph")) {
        if (reader->has_graph)
            return draft_fail(reader->draft, line, error, "a second graph; a file may hold one");
        reader->has_graph = true;
        list.kind = LIST_GRAPH;
    } else if (is_item && outer->kind != LIST_GRAPH) {
        return draft_fail(reader->draft, line, error,
                          "this %s is not directly inside 'graph [ ]'; check the brackets above",
                          key);
    } else if (is_item) {
        list.kind = LIST_ITEM;
        list.item =
            draft_add(reader->draft, is_key(key, "node") ? ITEM_NODE : ITEM_EDGE, line, error);
        if (!list.item)
            return false;
    } else if (field_in(outer, key) < FIELD_X) {
        return draft_fail(reader->draft, line, error, "%s is a list, not one value", key);
    } else if (outer->item &&
               !draft_state(reader->draft, outer->item, key, DRAFT_LIST, line, error)) {
        return false;
    }
    reader->lists[++reader->depth] = list;
    return true;
}

static bool take_value(Reader *reader, const char *key, GError **error)
{
    const OpenList *list = &reader->lists[reader->depth];
    const Field field = field_in(list, key);
    const bool is_id = field == FIELD_ID || field == FIELD_SOURCE || field == FIELD_TARGET;
    gint64 number;

    /* 7, 07 and +7 are one integer. */
    if (is_id && reader->token == TOKEN_WORD &&
        g_ascii_string_to_signed(reader->text->str, 10, G_MININT64, G_MAXINT64, &number, NULL))
        g_string_printf(reader->text, "%" G_GINT64_FORMAT, number);
    if (list->item && is_key(key, "isGroup"))
        list->item->is_group = strcmp(reader->text->str, "1") == 0;
    if (list->kind == LIST_GRAPH)
        attributes_set_of_graph(reader->draft->attributes, key, reader->text->str);
    if (field != FIELD_NONE)
        return draft_set(reader->draft, list->item, field, reader->text->str, reader->token_line,
                         error);
    return !list->item || draft_state(reader->draft, list->item, key, reader->text->str,
                                      reader->token_line, error);
}

static bool read_pair(Reader *reader, GError **error)
{
    const gunichar initial = g_utf8_get_char(reader->text->str);
    const unsigned line = reader->token_line;
    char key[LONGEST_QUOTED * 4 + 1];

    g_utf8_strncpy(key, reader->text->str, LONGEST_QUOTED);
    if (reader->token != TOKEN_WORD || !(g_unichar_isalpha(initial) || initial == '_'))
        return draft_fail(reader->draft, line, error, "expected a GML key, got '%s'", key);
    if (!scan(reader, error))
        return false;
    if (reader->token == TOKEN_OPEN)
        return open_list(reader, key, line, error);
    if (reader->token == TOKEN_CLOSE)
        return draft_fail(reader->draft, line, error, "'%s' has no value", key);
    return reader->token == TOKEN_END || take_value(reader, key, error);
}

static bool check_end(const Reader *reader, GError **error)
{
    if (reader->depth > 0)
        return draft_fail(reader->draft, reader->line - (reader->next[-1] == '\n'), error,
                          "the file ends before the ']' for line %u; is it cut off?",
                          reader->lists[reader->depth].line);
    return reader->has_graph ||
           draft_fail(reader->draft, 1, error, "no 'graph [ ]'; is the file cut off?");
}

bool gml_read(Draft *draft, const char *text, GError **error)
{
    g_autoptr(GString) token_text = g_string_new(NULL);
    Reader reader = {.draft = draft, .next = text, .line = 1, .text = token_text};

    while (scan(&reader, error)) {
        if (reader.token == TOKEN_END)
            return check_end(&reader, error);
        if (reader.token == TOKEN_CLOSE && reader.depth == 0)
            return draft_fail(draft, reader.token_line, error, "this ']' closes nothing");
        if (reader.token == TOKEN_CLOSE)
            reader.depth--;
        else if (!read_pair(&reader, error))
            return false;
    }
    return false;
}
