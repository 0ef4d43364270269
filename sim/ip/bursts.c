#include "sim/ip/bursts.h"

#include "sim/core/portable_math.h"

#include <glib.h>

static SimTime draw_length(const BurstConfig *config, Random *random, SimTime mean)
{
    if (config->lengths == LENGTHS_EXPONENTIAL)
        return random_exponential(random, mean);

    const double shortest = (double)mean * (config->shape - 1) / config->shape;
    const double drawn = shortest / portable_pow(1 - random_unit(random), 1 / config->shape);

    return drawn < (double)TIME_LIMIT ? (SimTime)(drawn + 0.5) : TIME_LIMIT;
}

SimTime bursts_begin(const BurstConfig *config, Random *random)
{
    return draw_length(config, random, config->on);
}

/* Carrying the beat over each pause makes the mean rate exact, however short the bursts are. */
SimTime bursts_next_gap(const BurstConfig *config, Random *random, SimTime interval,
                        SimTime *on_left)
{
    SimTime gap = interval;

    for (*on_left -= interval; *on_left < 0; *on_left += draw_length(config, random, config->on)) {
        gap += draw_length(config, random, config->off);
        gap = MIN(gap, TIME_LIMIT);
    }
    return gap;
}
