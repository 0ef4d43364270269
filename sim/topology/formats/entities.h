/* Character references, as GML and XML have them: "&amp;", "&#233;", "&#xE9;", "&eacute;". */
#pragma once

#include <glib.h>

/* Appends `length` octets of `text` with these resolved. Any other '&' stands for itself. */
void entities_decode(GString *out, const char *text, size_t length);
