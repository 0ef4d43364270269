#include "sim/core/random.h"

#include "sim/core/hash.h"
#include "sim/core/portable_math.h"

/* SplitMix64, which spreads keys that differ in one bit over the whole state. */
static uint64_t split_mix(uint64_t *counter)
{
    uint64_t mixed = *counter += UINT64_C(0x9e3779b97f4a7c15);

    mixed = (mixed ^ (mixed >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    mixed = (mixed ^ (mixed >> 27)) * UINT64_C(0x94d049bb133111eb);
    return mixed ^ (mixed >> 31);
}

Random random_stream(uint64_t seed, const char *kind, const char *name)
{
    uint64_t key = hash_text(hash_text(split_mix(&seed), kind), name);
    Random random;

    for (int i = 0; i < 4; i++)
        random.state[i] = split_mix(&key);
    return random;
}

static uint64_t rotate_left(uint64_t word, int bits)
{
    return word << bits | word >> (64 - bits);
}

uint64_t random_bits(Random *random)
{
    uint64_t *const state = random->state;
    const uint64_t result = rotate_left(state[1] * 5, 7) * 9, shifted = state[1] << 17;

    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= shifted;
    state[3] = rotate_left(state[3], 45);
    return result;
}

uint64_t random_below(Random *random, uint64_t bound)
{
    if (bound <= 1)
        return 0;

    /* Drawing again, unlike taking a remainder, favours no value. */
    const uint64_t mask = UINT64_MAX >> __builtin_clzll(bound - 1);
    uint64_t drawn;

    do
        drawn = random_bits(random) & mask;
    while (drawn >= bound);
    return drawn;
}

double random_unit(Random *random)
{
    return (double)(random_bits(random) >> 11) * 0x1p-53;
}

bool random_chance(Random *random, double probability)
{
    return random_unit(random) < probability;
}

SimTime random_between(Random *random, SimTime low, SimTime high)
{
    return high <= low ? low : low + (SimTime)random_below(random, (uint64_t)(high - low) + 1);
}

SimTime random_exponential(Random *random, SimTime mean)
{
    const double drawn = -portable_log(1 - random_unit(random)) * (double)mean;

    return drawn < (double)TIME_LIMIT ? (SimTime)(drawn + 0.5) : TIME_LIMIT;
}
