#include "sim/script/progression.h"

#include <inttypes.h>
#include <math.h>

#define TERM "\\s*([-+]?(?:\\d+(?:\\.\\d+)?|\\.\\d+)(?:[eE][-+]?\\d+)?) ?([A-Za-z%/]{0,7})\\s*"
#define MOST_UNITS 1e15 /* a double holds so many digits */

enum { MOST_DECIMALS = 15, FINE_STEPS = 100 };
enum { LOW, HIGH, STEP, TERMS };

static double scale_of(int decimals)
{
    double scale = 1;

    while (decimals-- > 0)
        scale *= 10;
    return scale;
}

static bool is_exact(double number, int decimals)
{
    return round(number * scale_of(decimals)) / scale_of(decimals) == number;
}

/* A step that is not given is NAN. */
static bool read_terms(const char *text, double *terms, Progression *progression, GError **error)
{
    g_autoptr(GRegex) form =
        g_regex_new("^" TERM "\\.\\." TERM "(?::" TERM ")?$", G_REGEX_RAW, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;

    if (!g_regex_match(form, text, 0, &match))
        return fail_input(error, "expected a range such as 1..10 or 0.2..1:0.2, got '%s'", text);
    for (int i = 0; i < TERMS; i++) {
        g_autofree char *number = g_match_info_fetch(match, 2 * i + 1);
        g_autofree char *unit = g_match_info_fetch(match, 2 * i + 2);

        terms[i] = number && *number ? g_ascii_strtod(number, NULL) : NAN;
        if (!unit || !*unit)
            continue;
        if (*progression->unit && !g_str_equal(unit, progression->unit))
            return fail_input(error, "the range '%s' mixes units; write it all in '%s'", text,
                              progression->unit);
        g_strlcpy(progression->unit, unit, sizeof progression->unit);
    }
    return true;
}

static int decimals_of(const double *terms, int count)
{
    int decimals = 0;

    for (int i = 0; i < count; i++) {
        while (decimals <= MOST_DECIMALS && !is_exact(terms[i], decimals))
            decimals++;
    }
    return decimals;
}

static bool choose_step(const char *text, DefaultStep rule, double *terms, GError **error)
{
    int decimals = decimals_of(terms, STEP);

    if (rule == STEP_ONE && decimals > 0)
        return fail_input(error, "the range '%s' needs a step, as in 0.2..1:0.2", text);
    if (rule == STEP_FINE || decimals > 0) {
        while (decimals < MOST_DECIMALS &&
               round((terms[HIGH] - terms[LOW]) * scale_of(decimals)) < FINE_STEPS &&
               terms[HIGH] > terms[LOW])
            decimals++;
    }
    terms[STEP] = 1 / scale_of(decimals);
    return true;
}

bool progression_parse(const char *text, DefaultStep default_step, Progression *progression,
                       GError **error)
{
    double terms[TERMS] = {0};

    *progression = (Progression){0};
    if (!read_terms(text, terms, progression, error) ||
        (isnan(terms[STEP]) && !choose_step(text, default_step, terms, error)))
        return false;
    if (terms[LOW] > terms[HIGH])
        return fail_input(error, "the range '%s' is empty; write its lower end first", text);
    if (terms[STEP] <= 0)
        return fail_input(error, "the step of the range '%s' must be above 0", text);
    progression->decimals = decimals_of(terms, TERMS);
    for (int i = 0; i < TERMS; i++) {
        terms[i] = round(terms[i] * scale_of(progression->decimals));
        if (progression->decimals > MOST_DECIMALS || fabs(terms[i]) > MOST_UNITS)
            return fail_input(error, "the range '%s' needs more than %d digits", text,
                              MOST_DECIMALS);
    }
    progression->first = (int64_t)terms[LOW];
    progression->step = (int64_t)terms[STEP];
    progression->count =
        (uint64_t)(((int64_t)terms[HIGH] - progression->first) / progression->step) + 1;
    return true;
}

char *progression_text(const Progression *progression, uint64_t index)
{
    const int64_t units = progression->first + (int64_t)index * progression->step;
    char number[G_ASCII_DTOSTR_BUF_SIZE];

    if (progression->decimals == 0)
        return g_strdup_printf("%" PRId64 "%s", units, progression->unit);
    g_ascii_formatd(number, sizeof number, "%.15g",
                    (double)units / scale_of(progression->decimals));
    return g_strconcat(number, progression->unit, NULL);
}

uint64_t progression_find(const Progression *progression, const char *text)
{
    const double units = g_ascii_strtod(text, NULL) * scale_of(progression->decimals);
    const double index = round((units - (double)progression->first) / (double)progression->step);

    return index >= 0 && index < (double)progression->count ? (uint64_t)index : progression->count;
}
