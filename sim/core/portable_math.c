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

/* sin(x + quarter_turns * pi / 2). Beyond a million radians it loses precision. */
static double shifted_sine(double x, int quarter_turns)
{
    if (!isfinite(x))
        return NAN;
    if (fabs(x) > 1e6)
        x = fmod(x, 2 * M_PI);

    const double turns = floor(x * M_2_PI + 0.5);
    const double rest = x - turns * HALF_PI_HIGH - turns * HALF_PI_MIDDLE - turns * HALF_PI_LOW;
    const unsigned quadrant = (unsigned)((int)turns + quarter_turns) % 4;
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
