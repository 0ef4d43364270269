#include "sim/study/quantity.h"

#include "sim/trace/metrics.h"

#include <inttypes.h>
#include <math.h>

enum { MOST_DECIMALS = 9 };

const char *quantity_unit(const char *name)
{
    const MetricInfo *metric = metric_find(name);

    if (metric)
        return metric->unit;
    if (g_str_has_suffix(name, "_per_s"))
        return NULL;
    return g_str_has_suffix(name, "_s") ? "s" : g_str_has_suffix(name, "_bps") ? "bit/s" : NULL;
}

char *quantity_label(const char *name, bool is_built_in)
{
    const MetricInfo *metric = is_built_in ? metric_find(name) : NULL;

    if (metric)
        return g_strdup(metric->label);
    return quantity_unit(name) ? g_strndup(name, (gsize)(strrchr(name, '_') - name))
                               : g_strdup(name);
}

const char *quantity_null_word(const char *name, bool is_built_in)
{
    return !is_built_in || g_str_has_prefix(name, "failover") ? "never" : "none";
}

ScaledUnit quantity_scale(const char *unit, double magnitude)
{
    static const ScaledUnit times[] = {{"s", 1}, {"ms", 1e-3}, {"µs", 1e-6}, {"ns", 1e-9}};
    static const ScaledUnit rates[] = {
        {"Gbit/s", 1e9}, {"Mbit/s", 1e6}, {"kbit/s", 1e3}, {"bit/s", 1}};
    const ScaledUnit *scale = g_strcmp0(unit, "s") == 0       ? times
                              : g_strcmp0(unit, "bit/s") == 0 ? rates
                                                              : NULL;

    if (!scale || !(fabs(magnitude) > 0))
        return (ScaledUnit){unit ? unit : "", 1};
    for (size_t i = 1; i < G_N_ELEMENTS(times) && fabs(magnitude) < scale->size; i++)
        scale++;
    return *scale;
}

/* The decimals that show `digits` digits of the value. */
static int decimals_for(double value, int digits)
{
    int decimals = digits - 1;

    for (value = fabs(value); value >= 10 && decimals > 0; value /= 10)
        decimals--;
    for (; value > 0 && value < 1 && decimals < MOST_DECIMALS; value *= 10)
        decimals++;
    return decimals;
}

static void append_exact(GString *text, double value)
{
    if (value != 0 && (fabs(value) < 1e-6 || fabs(value) >= 1e15)) {
        g_string_append_printf(text, "%.4g", value);
        return;
    }

    /* A ratio just below 1 must not read as 1. */
    const int decimals =
        value > 0.999 && value < 1 ? decimals_for(1 - value, 2) : decimals_for(value, 4);

    g_string_append_printf(text, "%.*f", decimals, value);
    while (decimals > 0 && text->str[text->len - 1] == '0')
        g_string_truncate(text, text->len - 1);
    if (text->str[text->len - 1] == '.')
        g_string_truncate(text, text->len - 1);
}

static void append_quantity(GString *text, const char *unit, double value, double margin)
{
    const ScaledUnit scale = quantity_scale(unit, fmax(fabs(value), margin));

    value /= scale.size;
    margin /= scale.size;
    if (margin > 0 && (fmax(fabs(value), margin) < 1e-6 || fabs(value) >= 1e15)) {
        g_string_append_printf(text, "%.4g ± %.2g", value, margin);
    } else if (margin > 0) {
        const int decimals = MIN(decimals_for(margin, 2), decimals_for(value, 5));

        g_string_append_printf(text, "%.*f ± %.*f", decimals, value, decimals, margin);
    } else {
        append_exact(text, value);
        g_string_append(text, margin == 0 ? " ± 0" : "");
    }
    g_string_append_printf(text, "%s%s", *scale.symbol ? " " : "", scale.symbol);
}

char *quantity_format(const char *unit, double value)
{
    GString *text = g_string_new(NULL);

    append_quantity(text, unit, value, NAN);
    return g_string_free(text, FALSE);
}

char *quantity_format_tally(const char *unit, const char *null_word, const Tally *tally)
{
    GString *text = g_string_new(NULL);

    if (tally->count > 0)
        append_quantity(text, unit, tally->mean, tally_margin(tally));
    if (tally->count > 0 && tally->nulls > 0)
        g_string_append_printf(text, " (%" PRIu64 " %s)", tally->nulls, null_word);
    else if (tally->nulls > 1)
        g_string_append_printf(text, "%s (%" PRIu64 ")", null_word, tally->nulls);
    else if (tally->count == 0)
        g_string_append(text, tally->nulls ? null_word : "-");
    return g_string_free(text, FALSE);
}
