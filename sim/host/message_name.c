#include "sim/host/message_name.h"

#include "sim/atm/signalling/wire.h"

static void add_signalling_names(GPtrArray *names)
{
    g_ptr_array_add(names, SIGNALLING_PROTOCOL);
    for (int code = 0; code <= UINT8_MAX; code++) {
        if (q2931_type_name((Q2931Type)code))
            g_ptr_array_add(names, (void *)q2931_type_name((Q2931Type)code));
    }
}

bool message_name_is_signalling(const char *name)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new();

    add_signalling_names(names);
    return g_ptr_array_find_with_equal_func(names, name, g_str_equal, NULL);
}

static const char *skip_separators(const char *text)
{
    return text + strspn(text, " _-.");
}

static bool spelt_alike(const char *a, const char *b)
{
    for (;; a++, b++) {
        a = skip_separators(a);
        b = skip_separators(b);
        if (!*a || g_ascii_tolower(*a) != g_ascii_tolower(*b))
            return !*a && !*b;
    }
}

static bool fits(const GPtrArray *known, const char *full, const char *name)
{
    const char *separator = strchr(full, '_');

    if (spelt_alike(full, name))
        return true;
    if (!separator || !spelt_alike(separator, name))
        return false;

    g_autofree char *prefix = g_strndup(full, (size_t)(separator - full));

    return g_ptr_array_find_with_equal_func((GPtrArray *)known, prefix, g_str_equal, NULL);
}

bool message_name_may_be_control(Protocols protocols, const char *name)
{
    g_autoptr(GPtrArray) known = protocols_message_names(protocols);

    if (g_ptr_array_find_with_equal_func(known, name, g_str_equal, NULL))
        return true;
    for (; *protocols; protocols++) {
        if ((*protocols)->admits_type && (*protocols)->admits_type(*protocols, name))
            return true;
    }
    return false;
}

const char *message_name_find(Protocols protocols, const char *name, GError **error)
{
    g_autoptr(GPtrArray) known = protocols_message_names(protocols);
    g_autoptr(GPtrArray) fitting = g_ptr_array_new();

    add_signalling_names(known);
    for (guint i = 0; i < known->len; i++) {
        if (strcmp(known->pdata[i], name) == 0)
            return known->pdata[i];
        if (fits(known, known->pdata[i], name) &&
            !g_ptr_array_find_with_equal_func(fitting, known->pdata[i], g_str_equal, NULL))
            g_ptr_array_add(fitting, known->pdata[i]);
    }
    if (message_name_may_be_control(protocols, name))
        return name;
    if (fitting->len == 1)
        return fitting->pdata[0];
    if (fitting->len == 0) {
        fail_unknown(error, "control message", name, (const char **)known->pdata, known->len);
        return NULL;
    }
    g_ptr_array_add(fitting, NULL);

    g_autofree char *choices = g_strjoinv("' or '", (char **)fitting->pdata);

    fail_input(error, "'%s' is ambiguous; write '%s'", name, choices);
    return NULL;
}
