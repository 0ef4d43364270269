/* The latest control messages, kept in a small ring for when an expectation fails. */
#pragma once

#include "sim/script/engine/script.h"

/*
 * A line for each of the last few that bear on a failure: those of the types and nodes that the
 * filters in `about` or, if that is NULL, the `words` name; if there are none such, simply the
 * last. Without filters, the largest losses of packets follow.
 */
char **recent_lines(Script *script, const char *words, const GPtrArray *about);
