/* How the values of a metric or parameter are named and written for a reader. */
#pragma once

#include "sim/study/statistics.h"

#include <stdbool.h>

typedef struct {
    const char *symbol; /* "ms"; empty for a plain number */
    double size;        /* in the base unit */
} ScaledUnit;

/* "s", "bit/s" or NULL: from the table of metrics, or else from an ending `_s` or `_bps`. */
const char *quantity_unit(const char *name);

/* A built-in metric's label, or else the name as it was typed, less the ending for its unit. */
char *quantity_name(const char *name, bool is_built_in);

/* The same in words, for an axis or a column: "qos_vcs_per_s" is "QoS VCs per second". */
char *quantity_label(const char *name, bool is_built_in);

/* For the middle of a sentence: a label loses its capital, unless it starts with an acronym. */
char *quantity_lower(const char *label);

/* What a NULL means: "never" for failover and for a scenario's own metrics, and else "none". */
const char *quantity_null_word(const char *name, bool is_built_in);

/* The multiple of `unit` (which may be NULL) that suits a value of this size. */
ScaledUnit quantity_scale(const char *unit, double magnitude);

/* "1.5 ms", with about four digits. */
char *quantity_format(const char *unit, double value);

/* The same, with more digits if it would else read as `other` does, and is not equal to that. */
char *quantity_format_apart(const char *unit, double value, double other);

/* "12.3 ± 0.4 ms (2 never)", to the precision that the interval supports. Never "± 0". */
char *quantity_format_tally(const char *unit, const char *null_word, const Tally *tally);

/* The same in a given multiple of the unit, whose symbol may be left empty. */
char *quantity_format_scaled(ScaledUnit scale, const char *null_word, const Tally *tally);
