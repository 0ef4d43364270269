/* Text as people save it, turned into the one form that the rest of the program reads. */
#pragma once

#include "sim/core/error.h"

/* The octets of a file, or of a pipe. Errors start with `path`; one past `limit` is ERROR_LIMIT. */
GBytes *text_read_octets(const char *path, size_t limit, GError **error);

/*
 * Returns UTF-8 with no BOM, no NUL and "\n" at line ends. Takes UTF-8, UTF-16 and UTF-32 with or
 * without a BOM; what is none of these is in the encoding that its XML declaration names, or else
 * in Windows-1252, which includes Latin-1. Errors start with `name`.
 */
char *text_decode(const char *name, const void *octets, size_t size, GError **error);

/* Reads and decodes. */
char *text_read_file(const char *path, size_t limit, GError **error);
