/*
 * portable_pow_accurate. exp(y * log x) multiplies the logarithm's rounding error by as much as
 * 745, so it is worked out in pairs of doubles, which hold about 106 bits.
 */
#include "sim/core/portable_math.h"

#include <math.h>

typedef struct {
    double high, low;
} Pair;

static const Pair ONE = {1, 0}, LN2 = {0x1.62e42fefa39efp-1, 0x1.abc9e3b39803fp-56};

/* Knuth's sum, which loses nothing. */
static Pair exact_sum(double a, double b)
{
    const double sum = a + b, from_b = sum - a;

    return (Pair){sum, (a - (sum - from_b)) + (b - from_b)};
}

static Pair add(Pair a, Pair b)
{
    const Pair sum = exact_sum(a.high, b.high);

    return exact_sum(sum.high, sum.low + (a.low + b.low));
}

/* IEEE 754 fixes the result of fma, which here gives the product's rounding error. */
static Pair multiply(Pair a, Pair b)
{
    const double product = a.high * b.high;

    return exact_sum(product, fma(a.high, b.high, -product) + (a.high * b.low + a.low * b.high));
}

static Pair scale(Pair a, double factor)
{
    return multiply(a, (Pair){factor, 0});
}

static Pair divide(Pair a, Pair b)
{
    const double quotient = a.high / b.high;

    return exact_sum(quotient, add(a, scale(b, -quotient)).high / b.high);
}

/* As portable_log, for a finite x > 0. */
static Pair logarithm(double x)
{
    int exponent;
    double mantissa = frexp(x, &exponent);

    if (mantissa < M_SQRT1_2) {
        mantissa *= 2;
        exponent--;
    }

    const Pair s = divide((Pair){mantissa - 1, 0}, exact_sum(mantissa, 1)), square = multiply(s, s);
    Pair series = {0, 0};

    for (int odd = 35; odd > 0; odd -= 2)
        series = add(multiply(series, square), divide(ONE, (Pair){odd, 0}));
    return add(scale(LN2, exponent), scale(multiply(s, series), 2));
}

/* As portable_exp, for |x| <= 750. */
static double exponential(Pair x)
{
    const double doublings = floor(x.high * M_LOG2E + 0.5);
    const Pair rest = add(x, scale(LN2, -doublings));
    Pair series = ONE;

    for (int term = 19; term > 0; term--)
        series = add(ONE, divide(multiply(series, rest), (Pair){term, 0}));
    return ldexp(series.high, (int)doublings);
}

static double positive_power(double base, double exponent)
{
    const Pair log_base = logarithm(base);
    const double log_result = log_base.high * exponent;

    if (fabs(log_result) > 750)
        return log_result > 0 ? INFINITY : 0;
    return exponential(scale(log_base, exponent));
}

double portable_pow_accurate(double base, double exponent)
{
    /* C's Annex F fixes these results, so every libm gives the same. */
    if (base == 0 || !isfinite(base) || !isfinite(exponent))
        return pow(base, exponent);
    if (base < 0 && exponent != floor(exponent))
        return NAN;

    const double size = positive_power(fabs(base), exponent);

    return base < 0 && fmod(exponent, 2) != 0 ? -size : size;
}
