/* Rates, delays and lengths, as files name and spell them. Amounts are in bit/s, ps and km. */
#pragma once

#include <stdbool.h>

typedef enum { QUANTITY_RATE, QUANTITY_DELAY, QUANTITY_LENGTH, QUANTITIES } Quantity;

/* The size of a unit such as "Mb/s", "usec" or "miles"; 0 if the quantity has no such unit. */
double quantity_unit_size(Quantity quantity, const char *unit);

/* That of the unit with which a name ends, as in "Delay (ms)" or "owd_us"; or 0. */
double quantity_unit_in_name(Quantity quantity, const char *name);

/* What a name such as "LinkDelay" or "bw_kbps" surely stands for, or else QUANTITIES. */
Quantity quantity_named(const char *name);

/* What a name such as "avg_rtt" or "LinkFwdCap" has to do with, or else QUANTITIES. */
Quantity quantity_resembled(const char *name);

/* "NaN", "null", "n/a" and the like. */
bool quantity_is_absent(const char *text);

/* Reads "20", "20 ms" or "OC-3". `unit` becomes 0 for a bare number. */
bool quantity_parse(Quantity quantity, const char *text, double *number, double *unit);

/* What a value with a unit of its own is, or else QUANTITIES. */
Quantity quantity_of_value(const char *text);

/* Whether a link can have it. */
bool quantity_is_in_range(Quantity quantity, double amount);
