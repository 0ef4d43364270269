#include "sim/present/chart/fields.h"

#include "sim/script/bindings/lua_protocol.h"
#include "sim/script/checks/message.h"
#include "sim/study/escape.h"

#include <math.h>

enum { MOST_ITEMS = 32, MOST_OCTETS = 24 };

static void append_value(GString *out, const Value *value, const GPtrArray *hosts);

/* The inverse of atm_address_make, whatever the prefix; UINT32_MAX for an ESI of another make. */
static uint32_t host_number_of(const AtmAddress *address)
{
    enum { ESI_LENGTH = 6 };
    Reader reader = reader_of((Octets){address->octets + ATM_ADDRESS_LENGTH - 5, 4});
    const uint32_t number = read_u32(&reader) - 1;
    const AtmAddress made = atm_address_make(0, number, 0);

    return memcmp(made.octets + ATM_PREFIX_LENGTH, address->octets + ATM_PREFIX_LENGTH,
                  ESI_LENGTH) == 0
               ? number
               : UINT32_MAX;
}

static void append_address(GString *out, const AtmAddress *address, const GPtrArray *hosts)
{
    const uint32_t host = host_number_of(address);
    const uint8_t selector = address->octets[ATM_ADDRESS_LENGTH - 1];
    g_autofree char *digits = atm_address_format(address);

    if (atm_address_equal(address, &(AtmAddress){0}))
        g_string_append(out, "none");
    else
        g_string_append(out, host < hosts->len ? hosts->pdata[host] : digits);
    if (host < hosts->len && selector > 0)
        g_string_append_printf(out, "/%u", selector);
}

static void append_text(GString *out, const GString *text, const GPtrArray *hosts)
{
    g_autofree char *line = escape_line(text->str);

    if (strlen(line) == text->len && g_str_equal(line, text->str)) {
        g_string_append(out, line);
    } else if (text->len == ATM_ADDRESS_LENGTH) {
        append_address(out, (const AtmAddress *)text->str, hosts);
    } else {
        for (size_t i = 0; i < MIN(text->len, MOST_OCTETS); i++)
            g_string_append_printf(out, "%02x", (uint8_t)text->str[i]);
        g_string_append(out, text->len > MOST_OCTETS ? "…" : "");
    }
}

/* A flag that is set stands as its name. One that is not, and an empty list, say nothing. */
static void append_fields(GString *out, const GPtrArray *fields, const GPtrArray *hosts)
{
    const size_t start = out->len;

    for (guint i = 0; i < fields->len; i++) {
        const Value *field = fields->pdata[i];

        if ((field->kind == VALUE_BOOL && !field->truth) ||
            (field->kind == VALUE_TABLE && field->items->len + field->fields->len == 0))
            continue;
        g_string_append_printf(out, "%s%s", out->len > start ? " " : "", field->name);
        if (field->kind != VALUE_BOOL)
            append_value(g_string_append_c(out, '='), field, hosts);
    }
}

static void append_table(GString *out, const Value *table, const GPtrArray *hosts)
{
    const GPtrArray *items = table->items;

    g_string_append_c(out, items->len > 0 ? '[' : '{');
    append_fields(out, table->fields, hosts);
    for (guint i = 0; i < MIN(items->len, MOST_ITEMS); i++)
        append_value(g_string_append(out, i > 0 ? ", " : ""), items->pdata[i], hosts);
    if (items->len > MOST_ITEMS)
        g_string_append_printf(out, " and %u more", items->len - MOST_ITEMS);
    g_string_append_c(out, items->len > 0 ? ']' : '}');
}

static void append_value(GString *out, const Value *value, const GPtrArray *hosts)
{
    if (value->kind == VALUE_TEXT) {
        append_text(out, value->text, hosts);
    } else if (value->kind == VALUE_TABLE) {
        append_table(out, value, hosts);
    } else if (value->kind == VALUE_NUMBER && fabs(value->number) < 1e6) {
        g_string_append_printf(out, "%g", value->number);
    } else {
        g_autofree char *text = value_describe(value);

        g_string_append(out, text);
    }
}

char *fields_describe_text(const GString *text, const GPtrArray *hosts)
{
    GString *out = g_string_new(NULL);

    append_text(out, text, hosts);
    return g_string_free(out, FALSE);
}

/* A protocol in Lua has no decoder, but its messages may well be text. */
static char *describe_octets(GBytes *octets, const GPtrArray *hosts)
{
    g_autoptr(GString) text =
        g_string_new_len(g_bytes_get_data(octets, NULL), (gssize)g_bytes_get_size(octets));

    return fields_describe_text(text, hosts);
}

char *fields_describe(Protocols protocols, const char *protocol, GBytes *octets,
                      const GPtrArray *hosts)
{
    if (g_str_equal(protocol, LUA_MESSAGES))
        return describe_octets(octets, hosts);

    g_autoptr(Value) fields =
        message_fields(protocols, &(Message){.protocol = protocol, .octets = octets});
    GString *out = g_string_new(fields ? "" : "cannot be decoded");

    if (fields)
        append_fields(out, fields->fields, hosts);
    return g_string_free(out, FALSE);
}
