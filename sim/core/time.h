/* Simulated time: a count of picoseconds. */
#pragma once

#include <stdint.h>

typedef int64_t SimTime;

#define TIME_NS INT64_C(1000)
#define TIME_US (1000 * TIME_NS)
#define TIME_MS (1000 * TIME_US)
#define TIME_S (1000 * TIME_MS)
#define TIME_MIN (60 * TIME_S)
#define TIME_HOUR (60 * TIME_MIN)
#define TIME_DAY (24 * TIME_HOUR)

/* The longest run and the longest duration: their sum still fits in 63 bits. */
#define TIME_LIMIT (50 * TIME_DAY)
#define TIME_NEVER INT64_MAX

static inline double time_seconds(SimTime time)
{
    return (double)time / (double)TIME_S;
}
