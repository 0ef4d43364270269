/* Lists of short phrases on what was assumed or left out, which together make one warning. */
#pragma once

#include <glib.h>

GPtrArray *remarks_new(void);

/* `option` is the one that settles the matter, or NULL. */
void remark(GPtrArray *remarks, const char *option, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* "3 links TEXT", or nothing for a count of zero. */
void remark_count(GPtrArray *remarks, const char *option, unsigned count, const char *noun,
                  const char *text);

char *remarks_join(const GPtrArray *remarks, const char *separator);
