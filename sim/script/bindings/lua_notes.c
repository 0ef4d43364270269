#include "sim/script/bindings/lua_notes.h"

#include "sim/host/protocol.h"

static bool parse_note(const Value *given, Note *note, GError **error)
{
    const size_t items = option_item_count(given);
    const Value *help = items == 2 ? option_item(given, 1) : NULL;

    if (items == 0 || items > 2 || (help && help->kind != VALUE_TEXT))
        return option_fail_expected(error, "a kind, or { KIND, HELP }", given);
    if (!OPTION_CHOICE->parse(&(Option){.type = OPTION_CHOICE, .choices = note_kind_names},
                              option_item(given, 0), &note->kind, error))
        return false;
    note->name = g_strdup(given->name);
    note->help = g_strdup(help ? help->text->str : note_kind_names[note->kind]);
    return true;
}

static bool parse_notes(G_GNUC_UNUSED const Option *option, const Value *value, void *field,
                        GError **error)
{
    if (value->kind != VALUE_TABLE || value->items->len > 0)
        return option_fail_expected(error, "a table such as { server_lost = \"detection\" }",
                                    value);

    Note *notes = *(Note **)field = g_new0(Note, value->fields->len + 1);

    for (guint i = 0; i < value->fields->len; i++) {
        const Value *given = value->fields->pdata[i];

        if (!parse_note(given, &notes[i], error)) {
            g_prefix_error(error, "'%s': ", given->name);
            return false;
        }
    }
    return true;
}

static void clear_notes(void *field)
{
    for (const Note *note = *(Note **)field; note && note->name; note++) {
        g_free((char *)note->name);
        g_free((char *)note->help);
    }
    g_clear_pointer((Note **)field, g_free);
}

const OptionType option_type_notes = {"{ NAME = KIND }, or { NAME = { KIND, HELP } }", parse_notes,
                                      clear_notes};
