/* Times, rates and fractions: each is refused with a cause, or in range and read back the same. */
#include "sim/core/units.h"
#include "tests/fuzz/fuzz.h"

#include <math.h>

static void check_duration(const char *text)
{
    g_autoptr(GError) error = NULL;
    SimTime duration, again;

    if (!units_parse_duration(text, &duration, &error)) {
        g_assert_nonnull(error);
        return;
    }

    g_autofree char *formatted = units_format_duration(duration);

    g_assert_true(duration >= 0 && duration <= TIME_LIMIT);
    g_assert_true(units_parse_duration(formatted, &again, NULL));
    g_assert_cmpint(again, ==, duration);
}

static void check_number(bool (*parse)(const char *, double *, GError **), const char *text)
{
    g_autoptr(GError) error = NULL;
    double number;

    if (!parse(text, &number, &error)) {
        g_assert_nonnull(error);
        return;
    }

    g_autofree char *formatted = units_format_number(number);

    g_assert_true(number >= 0 && isfinite(number));
    g_assert_true(g_ascii_strtod(formatted, NULL) == number);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autofree char *text =
        g_string_free(g_string_new_len((const char *)data, (gssize)size), FALSE);

    check_duration(text);
    check_number(units_parse_rate, text);
    check_number(units_parse_fraction, text);
    return 0;
}
