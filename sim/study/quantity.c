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

char *quantity_name(const char *name, bool is_built_in)
{
    const MetricInfo *metric = is_built_in ? metric_find(name) : NULL;

    if (metric)
        return g_strdup(metric->label);
    return quantity_unit(name) ? g_strndup(name, (gsize)(strrchr(name, '_') - name))
                               : g_strdup(name);
}

static const char *spell_out(const char *word, const char *before)
{
    static const char *const words[][2] = {{"arch", "architecture"}, {"vc", "VC"},
                                           {"vcs", "VCs"},           {"qos", "QoS"},
                                           {"epd", "EPD"},           {"ppd", "PPD"}};

    for (size_t i = 0; i < G_N_ELEMENTS(words); i++) {
        if (g_str_equal(word, words[i][0]))
            return words[i][1];
    }
    return g_str_equal(word, "s") && g_str_equal(before, "per") ? "second" : word;
}

char *quantity_label(const char *name, bool is_built_in)
{
    g_autofree char *typed = quantity_name(name, is_built_in);

    if (!g_regex_match_simple("^([a-z]{2,}|[a-z][a-z0-9]*(_[a-z0-9]+)+)$", typed, G_REGEX_RAW, 0))
        return g_steal_pointer(&typed);

    g_auto(GStrv) words = g_strsplit(typed, "_", 0);
    GString *label = g_string_new(spell_out(words[0], ""));

    for (char **word = words + 1; *word; word++) {
        if (!g_str_equal(spell_out(*word, word[-1]), "s")) /* a unit, as in "wait_s_theory" */
            g_string_append_printf(label, " %s", spell_out(*word, word[-1]));
    }
    label->str[0] = g_ascii_toupper(label->str[0]);
    return g_string_free(label, FALSE);
}

char *quantity_lower(const char *label)
{
    char *lower = g_strdup(label);

    if (*lower && strcspn(lower + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") >= strcspn(lower + 1, " "))
        *lower = g_ascii_tolower(*lower);
    return lower;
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

static void append_quantity(GString *text, ScaledUnit scale, double value, double margin)
{
    value /= scale.size;
    margin /= scale.size;
    if (!(margin > fabs(value) * ROUNDING_NOISE)) {
        append_exact(text, value);
    } else if (margin < 1e-8 || fmax(fabs(value), margin) < 1e-6 || fabs(value) >= 1e15) {
        g_string_append_printf(text, "%.4g ± %.2g", value, margin);
    } else {
        const int decimals =
            CLAMP(decimals_for(value, 5), decimals_for(margin, 1), decimals_for(margin, 2));

        g_string_append_printf(text, "%.*f ± %.*f", decimals, value, decimals, margin);
    }
    g_string_append_printf(text, "%s%s", *scale.symbol ? " " : "", scale.symbol);
}

char *quantity_format(const char *unit, double value)
{
    GString *text = g_string_new(NULL);

    append_quantity(text, quantity_scale(unit, value), value, NAN);
    return g_string_free(text, FALSE);
}

char *quantity_format_apart(const char *unit, double value, double other)
{
    g_autofree char *text = quantity_format(unit, value), *others = quantity_format(unit, other);
    const ScaledUnit scale = quantity_scale(unit, fmax(fabs(value), fabs(other)));
    const bool straddles = /* as 1000 ms and 1 s would */
        quantity_scale(unit, value).size != quantity_scale(unit, other).size &&
        fabs(value - other) < fabs(value + other) * 1e-4;

    if (!(straddles || g_str_equal(text, others)) || value == other)
        return g_steal_pointer(&text);
    return g_strdup_printf("%.*f%s%s", decimals_for((value - other) / scale.size, 1),
                           value / scale.size, *scale.symbol ? " " : "", scale.symbol);
}

char *quantity_format_tally(const char *unit, const char *null_word, const Tally *tally)
{
    return quantity_format_scaled(
        quantity_scale(unit, fmax(fabs(tally->mean), tally_margin(tally))), null_word, tally);
}

char *quantity_format_scaled(ScaledUnit scale, const char *null_word, const Tally *tally)
{
    GString *text = g_string_new(NULL);

    if (tally->count > 0)
        append_quantity(text, scale, tally->mean, tally_margin(tally));
    if (tally->count > 0 && tally->nulls > 0)
        g_string_append_printf(text, " (%" PRIu64 " %s)", tally->nulls, null_word);
    else if (tally->nulls > 1)
        g_string_append_printf(text, "%s (%" PRIu64 ")", null_word, tally->nulls);
    else if (tally->count == 0)
        g_string_append(text, tally->nulls ? null_word : "-");
    return g_string_free(text, FALSE);
}
