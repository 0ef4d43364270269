/* Writes HTML in which users' text stays text. */
#pragma once

#include <glib.h>

/* Like printf, but each argument is escaped. Lines and tabs in it are kept. */
void html_add(GString *page, const char *format, ...) G_GNUC_PRINTF(2, 3);
