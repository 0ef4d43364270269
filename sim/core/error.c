#include "sim/core/error.h"

#include <stdint.h>
#include <string.h>

enum { LONGEST_COMPARED = 63, MOST_LISTED = 12 };

GQuark atmcast_error_quark(void)
{
    return g_quark_from_static_string("atmcast-error");
}

G_GNUC_PRINTF(3, 0)
static void set_error(GError **error, ErrorCode code, const char *format, va_list arguments)
{
    g_propagate_error(error, g_error_new_valist(ATMCAST_ERROR, (gint)code, format, arguments));
}

#define DEFINE_FAILURE(function, code) \
    bool function(GError **error, const char *format, ...) \
    { \
        va_list arguments; \
        va_start(arguments, format); \
        set_error(error, code, format, arguments); \
        va_end(arguments); \
        return false; \
    }

DEFINE_FAILURE(fail_input, ERROR_INPUT)
DEFINE_FAILURE(fail_limit, ERROR_LIMIT)
DEFINE_FAILURE(fail_environment, ERROR_ENVIRONMENT)

static bool same_letter(char a, char b)
{
    return g_ascii_tolower(a) == g_ascii_tolower(b);
}

/* Insertions, deletions, changes and swaps of neighbours, whatever the case. */
static size_t edit_distance(const char *a, const char *b)
{
    const size_t rows = strnlen(a, LONGEST_COMPARED), columns = strnlen(b, LONGEST_COMPARED);
    size_t cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1];

    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            size_t best = MIN(cost[i - 1][j], cost[i][j - 1]) + 1;

            best = MIN(best, cost[i - 1][j - 1] + (same_letter(a[i - 1], b[j - 1]) ? 0 : 1));
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1]))
                best = MIN(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    }
    return cost[rows][columns];
}

static const char *nearest(const char *name, const char *const *known, size_t count,
                           size_t *distance)
{
    const char *best = NULL;
    size_t fewest_edits = SIZE_MAX;

    *distance = SIZE_MAX;
    for (size_t i = 0; i < count; i++) {
        const size_t edits = edit_distance(name, known[i]);
        const bool is_part = strlen(name) > 2 && strstr(known[i], name);
        const size_t candidate = is_part ? MIN(edits, 2) : edits;

        if (candidate < *distance || (candidate == *distance && edits < fewest_edits)) {
            fewest_edits = edits;
            *distance = candidate;
            best = known[i];
        }
    }
    return best;
}

bool fail_unknown(GError **error, const char *what, const char *name, const char *const *known,
                  size_t known_count)
{
    size_t distance;
    const char *best = nearest(name, known, known_count, &distance);

    if (!best)
        return fail_input(error, "unknown %s '%s'; there are none", what, name);
    if (distance <= MAX(2, strlen(name) / 3) || known_count > MOST_LISTED || known_count == 1)
        return fail_input(error, "unknown %s '%s'; did you mean '%s'?", what, name, best);

    g_autoptr(GString) others = g_string_new(NULL);

    for (size_t i = 0; i < known_count; i++) {
        if (known[i] != best)
            g_string_append_printf(others, "%s'%s'", others->len ? ", " : "", known[i]);
    }
    return fail_input(error, "unknown %s '%s'; did you mean '%s'? (also: %s)", what, name, best,
                      others->str);
}
