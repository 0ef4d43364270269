/* The replay's HTML, style and script: the files of page/, which the build embeds. */
#pragma once

#include <glib.h>

/* All three are markup. */
GString *page_fill(const char *title, const char *remarks, const char *parts);
