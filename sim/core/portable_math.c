#include "sim/core/portable_math.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

/* Each constant is split, so that a small multiple of its high part is exact. */
static const double LN2_HIGH = 0x1.62e42feep-1, LN2_LOW = 0x1.a39ef35793c76p-33;
static const double HALF_PI_HIGH = 0x1.921fb544p0, HALF_PI_MIDDLE = 0x1.0b4611a6p-34,
                    HALF_PI_LOW = 0x1.3198a2e037073p-69;

double portable_log(double x)
{
    if (isnan(x) || x < 0)
        return NAN;
    if (x == 0 || isinf(x))
        return x == 0 ? -INFINITY : x;

    int exponent;
    double mantissa = frexp(x, &exponent);

    if (mantissa < M_SQRT1_2) {
        mantissa *= 2;
        exponent--;
    }

    /* log m = 2 atanh s, with |s| < 0.172. */
    static const double inverse_odd[] = {1.0 / 23, 1.0 / 21, 1.0 / 19, 1.0 / 17, 1.0 / 15, 1.0 / 13,
                                         1.0 / 11, 1.0 / 9,  1.0 / 7,  1.0 / 5,  1.0 / 3};
    const double s = (mantissa - 1) / (mantissa + 1), square = s * s;
    double series = 0;

    for (unsigned i = 0; i < sizeof inverse_odd / sizeof *inverse_odd; i++)
        series = (series + inverse_odd[i]) * square;
    return exponent * LN2_HIGH + (2 * s + (2 * s * series + exponent * LN2_LOW));
}

double portable_exp(double x)
{
    if (isnan(x))
        return x;
    if (fabs(x) > 750)
        return x > 0 ? INFINITY : 0;

    const double doublings = floor(x * M_LOG2E + 0.5);
    const double rest = (x - doublings * LN2_HIGH) - doublings * LN2_LOW;
    double series = 1;

    for (int term = 14; term > 0; term--)
        series = 1 + series * rest / term;
    return ldexp(series, (int)doublings);
}

/* Exact wherever the result can be, as in 2^32 and 10^6. */
static double whole_power(double base, uint32_t exponent)
{
    double result = 1;

    for (; exponent > 0; exponent /= 2) {
        if (exponent % 2)
            result *= base;
        base *= base;
    }
    return result;
}

double portable_pow(double base, double exponent)
{
    const bool whole = exponent == floor(exponent);

    if (whole && fabs(exponent) <= 1023) {
        const double power = whole_power(base, (uint32_t)fabs(exponent));

        return exponent < 0 ? 1 / power : power;
    }
    if (exponent == 0.5)
        return sqrt(base);
    if (base < 0 && !whole)
        return NAN;

    const double size = fabs(base) == 1 ? 1 : portable_exp(exponent * portable_log(fabs(base)));

    return base < 0 && fabs(fmod(exponent, 2)) == 1 ? -size : size;
}

/* An angle as whole quarter turns, of which only the count modulo 4 matters, and the rest. */
typedef struct {
    unsigned quarter_turns;
    double rest; /* within pi / 4 of zero */
} Angle;

/* Cody and Waite's reduction, for up to a million radians. */
static Angle reduce_small(double x)
{
    const double turns = floor(x * M_2_PI + 0.5);

    return (Angle){(unsigned)(int)turns,
                   x - turns * HALF_PI_HIGH - turns * HALF_PI_MIDDLE - turns * HALF_PI_LOW};
}

/* The 32 bits of 2 / pi that follow the first `skipped` after its point. At least -64. */
static uint32_t two_over_pi_bits(int skipped)
{
    static const uint32_t words[] = {
        0,          0,          0xA2F9836E, 0x4E441529, 0xFC2757D1, 0xF534DDC0, 0xDB629599,
        0x3C439041, 0xFE5163AB, 0xDEBBC561, 0xB7246E3A, 0x424DD2E0, 0x06492EEA, 0x09D1921C,
        0xFE1DEB1C, 0xB129A73E, 0xE88235F5, 0x2EBB4484, 0xE99C7026, 0xB45F7E41, 0x3991D639,
        0x835339F4, 0x9C845F8B, 0xBDF9283B, 0x1FF897FF, 0xDE05980F, 0xEF2F118B, 0x5A0A6D1F,
        0x6D367ECF, 0x27CB09B7, 0x4F463F66, 0x9E5FEA2D, 0x7527BAC7, 0xEBE5F17B, 0x3D0739F7,
        0x8A5292EA, 0x6BFB5FB1, 0x1F8D5D08, 0x56033046};
    const int word = (skipped + 64) / 32, shift = (skipped + 64) % 32;

    return (uint32_t)(((uint64_t)words[word] << 32 | words[word + 1]) >> (32 - shift));
}

/*
 * Payne and Hanek's reduction, for x > 1. Of x * 2 / pi it works out only 2 bits before the point
 * and 190 after: the earlier bits of 2 / pi add whole turns, and the later ones too little to tell.
 */
static Angle reduce_large(double x)
{
    enum { WORDS = 6 };
    int exponent;
    const uint64_t mantissa = (uint64_t)ldexp(frexp(x, &exponent), 53);
    uint32_t product[WORDS] = {0}; /* the lowest word first */

    for (int half = 0; half < 2; half++) {
        const uint64_t factor = (uint32_t)(mantissa >> 32 * half);
        uint64_t carry = 0;

        for (int i = 0; i + half < WORDS; i++) {
            carry +=
                factor * two_over_pi_bits(exponent - 55 + 32 * (WORDS - 1 - i)) + product[i + half];
            product[i + half] = (uint32_t)carry;
            carry >>= 32;
        }
    }

    const uint32_t top = product[WORDS - 1], rounds_up = top >> 29 & 1;
    const uint32_t negation = rounds_up ? UINT32_MAX : 0;
    double fraction = 0;

    for (int i = 0; i < WORDS - 1; i++)
        fraction = (fraction + (product[i] ^ negation)) * 0x1p-32;
    fraction = (fraction + ((top ^ negation) & UINT32_MAX >> 2)) * 0x1p-30;
    return (Angle){(top >> 30) + rounds_up, (rounds_up ? -fraction : fraction) * M_PI_2};
}

static Angle reduce(double x)
{
    if (fabs(x) <= 1e6)
        return reduce_small(x);

    const Angle angle = reduce_large(fabs(x));

    return x > 0 ? angle : (Angle){-angle.quarter_turns, -angle.rest};
}

/* sin(x + quarter_turns * pi / 2). */
static double shifted_sine(double x, unsigned quarter_turns)
{
    if (!isfinite(x))
        return NAN;

    const Angle angle = reduce(x);
    const double rest = angle.rest;
    const unsigned quadrant = (angle.quarter_turns + quarter_turns) % 4;
    const bool cosine = quadrant % 2 == 1;
    double series = 1;

    for (int power = cosine ? 18 : 19; power > 1; power -= 2)
        series = 1 - series * rest * rest / (power * (power - 1));
    series *= cosine ? 1 : rest;
    return quadrant < 2 ? series : -series;
}

double portable_sin(double x)
{
    return shifted_sine(x, 0);
}

double portable_cos(double x)
{
    return shifted_sine(x, 1);
}

/* For t in [0, 1]. Halving the angle twice makes the series short. */
static double arc_tangent(double t)
{
    double series = 0;

    if (t < 0x1p-60)
        return t; /* which halving might make underflow */
    for (int halving = 0; halving < 2; halving++)
        t /= 1 + sqrt(1 + t * t);
    for (int odd = 25; odd > 0; odd -= 2)
        series = 1.0 / odd - series * t * t;
    return 4 * t * series;
}

double portable_atan2(double y, double x)
{
    if (isnan(x) || isnan(y))
        return NAN;

    const double rise = fabs(y), run = fabs(x);
    double angle;

    if (rise == run)
        angle = rise == 0 ? 0 : M_PI_4;
    else
        angle = rise < run ? arc_tangent(rise / run) : M_PI_2 - arc_tangent(run / rise);
    return copysign(signbit(x) ? M_PI - angle : angle, y);
}

/* exp(x) / 2, which is finite a little further than exp(x) is. */
static double half_exp(double x)
{
    if (x < 700)
        return portable_exp(x) / 2;

    const double root = portable_exp(x / 2);

    return root / 2 * root;
}

/* Near zero the two exponentials would cancel, so there it is the series. */
double portable_sinh(double x)
{
    if (fabs(x) >= 1)
        return copysign(half_exp(fabs(x)) - portable_exp(-fabs(x)) / 2, x);

    double series = 1;

    for (int power = 19; power > 1; power -= 2)
        series = 1 + series * x * x / (power * (power - 1));
    return series * x;
}

double portable_cosh(double x)
{
    return half_exp(fabs(x)) + portable_exp(-fabs(x)) / 2;
}

double portable_tanh(double x)
{
    if (fabs(x) < 1)
        return portable_sinh(x) / portable_cosh(x);
    return copysign(1 - 2 / (portable_exp(2 * fabs(x)) + 1), x);
}
