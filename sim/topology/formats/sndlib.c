/*
 * SNDlib's native format, version 1.0: sections of the form "TITLE ( … )". Only two matter:
 *
 *   NODES   id [( longitude latitude )]
 *   LINKS   id ( source target ) capacity its_cost routing_cost setup_cost ( {module its_cost} )
 *
 * A module is a capacity that could be bought. Both are in Mb/s.
 */
#include "sim/topology/formats/formats.h"

#include <math.h>
#include <string.h>

typedef struct {
    Draft *draft;
    const char *next;
    unsigned line;
    GString *word; /* the one at hand: a bracket is a word, and the file's end an empty one */
} Reader;

static void advance(Reader *reader)
{
    const char *next = reader->next;

    for (; *next && strchr(" \t\n#", *next); next += *next == '#' ? strcspn(next, "\n") : 1)
        reader->line += *next == '\n' && next[1] != '\0';

    const size_t length = *next == '(' || *next == ')' ? 1 : strcspn(next, " \t\n()");

    g_string_append_len(g_string_truncate(reader->word, 0), next, (gssize)length);
    reader->next = next + length;
}

static bool is_at(const Reader *reader, const char *word)
{
    return g_ascii_strcasecmp(reader->word->str, word) == 0;
}

static bool fail_expected(const Reader *reader, const char *wanted, GError **error)
{
    if (is_at(reader, ""))
        return draft_fail(reader->draft, reader->line, error,
                          "expected %s, but the file ends; is it cut off?", wanted);
    return draft_fail(reader->draft, reader->line, error, "expected %s, got '%s'", wanted,
                      reader->word->str);
}

static bool skip_if(Reader *reader, const char *word)
{
    if (!is_at(reader, word))
        return false;
    advance(reader);
    return true;
}

static bool take_bracket(Reader *reader, const char *bracket, GError **error)
{
    return skip_if(reader, bracket) ||
           fail_expected(reader, *bracket == '(' ? "'('" : "')'", error);
}

static bool take_field(Reader *reader, Item *item, Field field, GError **error)
{
    if (is_at(reader, "") || is_at(reader, "(") || is_at(reader, ")"))
        return fail_expected(
            reader, field == FIELD_X || field == FIELD_Y ? "a coordinate" : "a name", error);

    const bool fine = draft_set(reader->draft, item, field, reader->word->str, reader->line, error);

    advance(reader);
    return fine;
}

static bool take_pair(Reader *reader, Item *item, Field first, Field second, GError **error)
{
    return take_bracket(reader, "(", error) && take_field(reader, item, first, error) &&
           take_field(reader, item, second, error) && take_bracket(reader, ")", error);
}

static bool take_number(Reader *reader, double *number, GError **error)
{
    char *end;

    *number = g_ascii_strtod(reader->word->str, &end);
    if (*end || is_at(reader, "") || !isfinite(*number))
        return fail_expected(reader, "a number", error);
    advance(reader);
    return true;
}

static bool read_node(Reader *reader, GError **error)
{
    Item *node = draft_add(reader->draft, ITEM_NODE, reader->line, error);

    return node && take_field(reader, node, FIELD_ID, error) &&
           (!is_at(reader, "(") || take_pair(reader, node, FIELD_X, FIELD_Y, error));
}

/* Zero stands for none. */
static bool state(const Reader *reader, Item *edge, const char *name, double number, GError **error)
{
    char text[G_ASCII_DTOSTR_BUF_SIZE];

    return number == 0 || draft_state(reader->draft, edge, name,
                                      g_ascii_dtostr(text, sizeof text, number), edge->line, error);
}

static bool read_capacities(Reader *reader, Item *edge, GError **error)
{
    double installed, cost, routing_cost, module, smallest = 0, largest = 0;

    if (!take_number(reader, &installed, error) || !take_number(reader, &cost, error) ||
        !take_number(reader, &routing_cost, error) || !take_number(reader, &cost, error) ||
        !take_bracket(reader, "(", error))
        return false;
    while (!skip_if(reader, ")")) {
        if (!take_number(reader, &module, error) || !take_number(reader, &cost, error))
            return false;
        smallest = smallest == 0 ? module : MIN(smallest, module);
        largest = MAX(largest, module);
    }
    return state(reader, edge, "capacity_mbps", installed, error) &&
           state(reader, edge, "smallest_module", installed > 0 ? 0 : smallest, error) &&
           state(reader, edge, "largest_module", largest, error) &&
           state(reader, edge, "routing_cost", routing_cost, error);
}

static bool read_link(Reader *reader, GError **error)
{
    Item *edge = draft_add(reader->draft, ITEM_EDGE, reader->line, error);

    return edge && take_field(reader, edge, FIELD_NONE, error) &&
           take_pair(reader, edge, FIELD_SOURCE, FIELD_TARGET, error) &&
           read_capacities(reader, edge, error);
}

/* A word, or a bracket with all that is in it. */
static bool skip_entry(Reader *reader, GError **error)
{
    unsigned depth = 0;

    do {
        if (is_at(reader, ""))
            return fail_expected(reader, "')'", error);
        depth = depth + is_at(reader, "(") - is_at(reader, ")");
        if (depth == GRAPH_NESTING_LIMIT)
            return draft_fail_limit(reader->draft, reader->line, error, "nested brackets",
                                    GRAPH_NESTING_LIMIT);
        advance(reader);
    } while (depth > 0);
    return true;
}

static bool read_section(Reader *reader, GError **error)
{
    bool (*const read_entry)(Reader *, GError **) = is_at(reader, "NODES")   ? read_node
                                                    : is_at(reader, "LINKS") ? read_link
                                                                             : skip_entry;

    if (!take_field(reader, NULL, FIELD_NONE, error) || !take_bracket(reader, "(", error))
        return false;
    while (!skip_if(reader, ")")) {
        if (!read_entry(reader, error))
            return false;
    }
    return true;
}

bool sndlib_read(Draft *draft, const char *text, GError **error)
{
    g_autoptr(GString) word = g_string_new(NULL);
    Reader reader = {draft, text, 1, word};

    advance(&reader);
    if (*word->str == '?') {
        reader.next += strcspn(reader.next, "\n");
        advance(&reader);
    }
    while (!is_at(&reader, "")) {
        if (!read_section(&reader, error))
            return false;
    }
    draft_read_as(draft, "smallest_module", "rate_mbps",
                  "with no installed capacity got their smallest module");
    draft_set_usual_unit(draft, "largest_module", "Mbps");
    draft->xy_are_places = true;
    return draft->items[ITEM_EDGE]->len > 0 ||
           draft_fail(draft, reader.line, error, "the file has no LINKS; is it cut off?");
}
