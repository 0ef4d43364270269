/* Our own elementary functions, against known values and against libm over all magnitudes. */
#include "sim/core/portable_math.h"
#include "sim/core/random.h"

#include <glib.h>
#include <math.h>

enum { FEW_UNITS = 4, DRAWS = 20000 };

static void expect_within(double units, double ours, double right, const char *name, double x)
{
    const double unit = fabs(right) - nextafter(fabs(right), 0);
    const bool is_same =
        isnan(right) ? isnan(ours) : ours == right && signbit(ours) == signbit(right);

    if (!is_same && !(isfinite(right) && right != 0 && fabs(ours - right) <= units * unit))
        g_error("%s at %a is %a, and not %a", name, x, ours, right);
}

/* Its magnitude is evenly spread from 2^low to 2^high, and its sign is either. */
static double draw(Random *random, int low, int high)
{
    const double size =
        ldexp(1 + random_unit(random), low + (int)(random_unit(random) * (high - low)));

    return random_bits(random) & 1 ? size : -size;
}

/* The values are those of `bc -l` with 400 digits. */
static void test_known_values(void)
{
    static const struct {
        const char *name;
        double (*function)(double);
        double x, value;
    } cases[] = {
        {"sin", portable_sin, 1e22, -0.8522008497671888},
        {"cos", portable_cos, -1e22, 0.523214785395139},
        {"sin", portable_sin, 0x1.fffffffffffffp1023, 0.004961954789184062},
        /* The double nearest to a multiple of pi / 2. */
        {"cos", portable_cos, 0x1.6ac5b262ca1ffp849, -4.687165924254628e-19},
        {"sin", portable_sin, 0x1.921fb54442d18p1, 1.2246467991473532e-16},
        {"cos", portable_cos, 0x1.6c6cbc45dc8dep5, -6.189806365883577e-19},
        {"sin", portable_sin, 1e7, 0.4205477931907825},
        {"sinh", portable_sinh, 1e-10, 1e-10},
        {"sinh", portable_sinh, -0.001, -0.001000000166666675},
        {"sinh", portable_sinh, 710.4, 1.6663642832806496e+308},
        {"cosh", portable_cosh, -710.4, 1.6663642832806496e+308},
        {"tanh", portable_tanh, 1e-10, 1e-10},
        {"tanh", portable_tanh, -0.001, -0.0009999996666668},
        {"tanh", portable_tanh, 10, 0.9999999958776927},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        expect_within(FEW_UNITS, cases[i].function(cases[i].x), cases[i].value, cases[i].name,
                      cases[i].x);
}

static void test_against_libm(void)
{
    static const struct {
        const char *name;
        double (*ours)(double), (*libm)(double);
    } functions[] = {
        {"log", portable_log, log},    {"exp", portable_exp, exp},    {"sin", portable_sin, sin},
        {"cos", portable_cos, cos},    {"sinh", portable_sinh, sinh}, {"cosh", portable_cosh, cosh},
        {"tanh", portable_tanh, tanh},
    };
    static const double edges[] = {
        0, -0.0, 1, -1, 0x1p-1074, 1e6, 0x1.fffffffffffffp1023, INFINITY, -INFINITY, NAN};
    Random random = random_stream(1, "test", "math");

    for (size_t f = 0; f < G_N_ELEMENTS(functions); f++) {
        for (size_t i = 0; i < DRAWS; i++) {
            const double x = i < G_N_ELEMENTS(edges) ? edges[i]
                             : i % 2                 ? draw(&random, -1074, 1024)
                                                     : draw(&random, -6, 24);

            expect_within(FEW_UNITS, functions[f].ours(x), functions[f].libm(x), functions[f].name,
                          x);
        }
    }
}

static void test_arc_tangent(void)
{
    Random random = random_stream(1, "test", "atan2");

    for (int i = 0; i < DRAWS; i++) {
        const int reach = i % 2 ? 4 : 1000;
        const double y = draw(&random, -reach, reach), x = draw(&random, -reach, reach);

        expect_within(FEW_UNITS + 2, portable_atan2(y, x), atan2(y, x), "atan2", y / x);
    }
}

static void test_accurate_power(void)
{
    Random random = random_stream(1, "test", "pow");

    for (int i = 0; i < DRAWS; i++) {
        const double base = i % 2 ? draw(&random, -1074, 1024) : 1 + draw(&random, -52, 2);
        const double any = draw(&random, -8, 10) / log(fabs(base));
        const double exponent = i % 3 ? any : round(any);

        expect_within(2, portable_pow_accurate(base, exponent), pow(base, exponent), "pow", base);
    }
    g_assert_cmpfloat(portable_pow_accurate(10, 22), ==, 1e22);
    g_assert_cmpfloat(portable_pow_accurate(10, 308), ==, 1e308);
    g_assert_cmpfloat(portable_pow_accurate(3, 33), ==, 5559060566555523);
    g_assert_cmpfloat(portable_pow_accurate(2, -1074), ==, 0x1p-1074);
    g_assert_cmpfloat(portable_pow_accurate(-2, -3), ==, -0.125);
    g_assert_cmpfloat(portable_pow_accurate(-1, 1e308), ==, 1);
    g_assert_cmpfloat(portable_pow_accurate(1, NAN), ==, 1);
}

static void test_quick_power(void)
{
    Random random = random_stream(1, "test", "pow");

    for (int i = 0; i < DRAWS; i++) {
        const double base = 20 * random_unit(&random), exponent = 8 * random_unit(&random) - 4;

        expect_within(100, portable_pow(base, exponent), pow(base, exponent), "pow", base);
    }
    g_assert_cmpfloat(portable_pow(10, 15), ==, 1e15);
    g_assert_cmpfloat(portable_pow(-2, -3), ==, -0.125);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/portable-math/known-values", test_known_values);
    g_test_add_func("/portable-math/against-libm", test_against_libm);
    g_test_add_func("/portable-math/arc-tangent", test_arc_tangent);
    g_test_add_func("/portable-math/accurate-power", test_accurate_power);
    g_test_add_func("/portable-math/quick-power", test_quick_power);
    return g_test_run();
}
