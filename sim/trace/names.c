#include "sim/trace/names.h"

GHashTable *names_new(void)
{
    return g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
}

char *names_claim(GHashTable *taken, const char *wanted)
{
    for (unsigned attempt = 1;; attempt++) {
        g_autofree char *name =
            attempt == 1 ? g_strdup(wanted) : g_strdup_printf("%s_%u", wanted, attempt);

        if (g_hash_table_add(taken, g_ascii_strdown(name, -1)))
            return g_steal_pointer(&name);
    }
}
