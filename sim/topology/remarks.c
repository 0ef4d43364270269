#include "sim/topology/remarks.h"

GPtrArray *remarks_new(void)
{
    return g_ptr_array_new_with_free_func(g_free);
}

void remark(GPtrArray *remarks, const char *option, const char *format, ...)
{
    GString *text = g_string_new(NULL);
    va_list arguments;

    va_start(arguments, format);
    g_string_vprintf(text, format, arguments);
    va_end(arguments);
    if (option)
        g_string_append_printf(text, " (option '%s')", option);
    g_ptr_array_add(remarks, g_string_free(text, FALSE));
}

void remark_count(GPtrArray *remarks, const char *option, unsigned count, const char *noun,
                  const char *text)
{
    if (count > 0)
        remark(remarks, option, "%u %s%s %s", count, noun, count == 1 ? "" : "s", text);
}

char *remarks_join(const GPtrArray *remarks, const char *separator)
{
    GString *text = g_string_new(NULL);

    for (guint i = 0; i < remarks->len; i++)
        g_string_append(g_string_append(text, i > 0 ? separator : ""), remarks->pdata[i]);
    return g_string_free(text, FALSE);
}
