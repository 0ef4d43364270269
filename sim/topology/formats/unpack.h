/* Undoes gzip, and refuses other binary formats by name. */
#pragma once

#include "sim/core/error.h"

/* The result may borrow `octets`. Errors start with `name`. */
GBytes *unpack(const char *name, const void *octets, size_t size, GError **error);
