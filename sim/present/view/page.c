#include "sim/present/view/page.h"

#include <string.h>

extern const unsigned char page_html[], page_css[], page_js[]; /* see embed.sh */

/* In one pass, so that nothing which is filled in is taken for a slot. */
GString *page_fill(const char *title, const char *remarks, const char *parts)
{
    const char *const slots[][2] = {{"@TITLE@", title},
                                    {"@REMARKS@", remarks},
                                    {"@PARTS@", parts},
                                    {"@STYLE@", (const char *)page_css},
                                    {"@SCRIPT@", (const char *)page_js}};
    GString *page = g_string_new(NULL);

    for (const char *rest = (const char *)page_html; *rest;) {
        size_t slot = 0;

        while (slot < G_N_ELEMENTS(slots) &&
               strncmp(rest, slots[slot][0], strlen(slots[slot][0])) != 0)
            slot++;
        if (slot < G_N_ELEMENTS(slots)) {
            g_string_append(page, slots[slot][1]);
            rest += strlen(slots[slot][0]);
        } else {
            g_string_append_c(page, *rest++);
        }
    }
    return page;
}
