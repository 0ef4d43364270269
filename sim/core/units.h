/* Quantities as people write them: "50us", "10 ms", "1.5MBPS", "OC-3", "0.5%". No locale counts. */
#pragma once

#include "sim/core/error.h"
#include "sim/core/time.h"

/* Each refuses what is negative, not a number, or past TIME_LIMIT. */
bool units_parse_duration(const char *text, SimTime *duration, GError **error);
bool units_duration_from_seconds(double seconds, SimTime *duration, GError **error);

bool units_parse_rate(const char *text, double *rate_bps, GError **error);
bool units_parse_fraction(const char *text, double *fraction, GError **error);

/* Exact, and in a form that units_parse_duration reads back: "1.5ms". */
char *units_format_duration(SimTime duration);

/* The shortest decimal form that reads back as the same number. */
char *units_format_number(double number);
