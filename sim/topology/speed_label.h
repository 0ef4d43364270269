/* The speed in a map's legend, as the Topology Zoo copies it: "OC48/STM16", "2 x 10GE leased". */
#pragma once

#include <stdbool.h>

typedef struct {
    double rate_bps; /* the lowest that it names; 0 if it names none */
    bool is_inexact; /* it gives a range, a bound or a choice */
} SpeedLabel;

/* Short forms such as "E1" and "10G" count only if `is_about_speed`: elsewhere they may be names.
 */
SpeedLabel speed_label_read(const char *text, bool is_about_speed);
