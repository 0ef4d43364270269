#include "sim/explore/dice.h"

#include "sim/core/portable_math.h"

uint32_t pick_number(Targets *targets, const GArray *numbers)
{
    return g_array_index(numbers, uint32_t, random_below(&targets->random, numbers->len));
}

const void *pick_pointer(Targets *targets, const GPtrArray *pointers)
{
    return pointers->pdata[random_below(&targets->random, pointers->len)];
}

int64_t pick_scale(Targets *targets, int64_t low, int64_t high)
{
    const double ratio = (double)MAX(high, low) / (double)low;
    const int64_t drawn =
        (int64_t)((double)low * portable_pow(ratio, random_unit(&targets->random)));
    int64_t unit = 1;

    while (drawn / unit >= 100)
        unit *= 10;
    return MIN(drawn / unit * unit, high);
}

SimTime pick_length(Targets *targets, SimTime brief, SimTime slow, SimTime longest)
{
    return pick_scale(targets, MIN(one_in(targets, 2) ? slow : brief, longest), longest);
}

SimTime pick_time(Targets *targets)
{
    const SimTime span = (targets->to - 1 - targets->from) / (one_in(targets, 4) ? 10 : 1);

    return random_between(&targets->random, targets->from, targets->from + span) / TIME_US *
           TIME_US;
}
