#include "sim/core/units.h"

#include <math.h>
#include <string.h>

typedef struct {
    const char *names; /* between spaces */
    int64_t size;
} Unit;

static const Unit time_units[] = {
    {" ps ", 1},
    {" ns ", TIME_NS},
    {" us µs μs usec ", TIME_US},
    {" ms msec ", TIME_MS},
    {"  s sec secs second seconds ", TIME_S},
    {" min mins minute minutes ", TIME_MIN},
    {" h hr hour hours ", TIME_HOUR},
    {" d day days ", TIME_DAY},
    {0},
};

static const Unit rate_units[] = {
    {"  bps b/s bit/s ", 1},
    {" k kbps kb/s kbit kbit/s ", 1000},
    {" m mbps mb/s mbit mbit/s ", 1000000},
    {" g gbps gb/s gbit gbit/s ", 1000000000},
    {" t tbps tb/s tbit tbit/s ", 1000000000000},
    {0},
};

/* What each carrier has left for cells, after its own framing (DS-3 with PLCP). */
static const Unit carriers[] = {
    {" ds1 t1 ", 1536000},
    {" e1 ", 1920000},
    {" e3 ", 33920000},
    {" ds3 t3 ", 40704000},
    {" oc1 ", 48384000},
    {" oc3 oc3c sts3c stm1 ", 149760000},
    {" oc12 oc12c sts12c stm4 ", 599040000},
    {" oc48 oc48c stm16 ", 2396160000},
    {" oc192 oc192c stm64 ", 9584640000},
    {0},
};

static const Unit *find_unit(const Unit *units, const char *name)
{
    char needle[24] = " ";
    const size_t length = strlen(name);

    if (strchr(name, ' ') || length + 3 > sizeof needle)
        return NULL;
    for (size_t i = 0; i < length; i++)
        needle[i + 1] = g_ascii_tolower(name[i]);
    needle[length + 1] = ' ';
    for (; units->names; units++) {
        if (strstr(units->names, needle))
            return units;
    }
    return NULL;
}

/* Splits "1.5 ms" into its number and its unit. */
static bool split(const char *text, const char *example, double *number, char **unit,
                  GError **error)
{
    const char *start = text + strspn(text, " \t");
    char *end;

    *number = g_ascii_strtod(start, &end);
    if (end == start || !isfinite(*number) ||
        strspn(start, "+-.0123456789eE") < (size_t)(end - start))
        return fail_input(error, "expected %s, got '%s'", example, text);
    if (*end == ',')
        return fail_input(error, "'%s' has a comma; write numbers as in 1500 or 1.5", text);
    if (*number < 0)
        return fail_input(error, "'%s' is negative", text);
    for (const char *const *space = (const char *const[]){"\u00A0", "\u202F", NULL}; *space;
         space++)
        end += g_str_has_prefix(end, *space) ? strlen(*space) : 0;
    *unit = g_strstrip(g_strdup(end));
    return true;
}

/* Beyond a few hours a double cannot tell picoseconds apart, so the two parts are scaled apart. */
static bool scale_duration(double whole, double fraction, int64_t unit, SimTime *duration,
                           GError **error)
{
    if ((whole + fraction) * (double)unit > (double)TIME_LIMIT)
        return fail_limit(error, "%g s is past the limit of %d days",
                          (whole + fraction) * time_seconds(unit), (int)(TIME_LIMIT / TIME_DAY));
    *duration = (SimTime)whole * unit + (SimTime)(fraction * (double)unit + 0.5);
    return true;
}

static bool scale_decimal(const char *text, double number, int64_t unit, SimTime *duration,
                          GError **error)
{
    const char *point = strchr(text, '.');

    if (!point || g_ascii_tolower(point[1 + strspn(point + 1, "0123456789")]) == 'e')
        return scale_duration(floor(number), number - floor(number), unit, duration, error);

    const double fraction = g_ascii_strtod(point, NULL);

    return scale_duration(floor(number - fraction + 0.5), fraction, unit, duration, error);
}

/* Such as "10s" or "4min", as are the hundreds of defaults that each run's agents parse. */
static bool parse_plain_duration(const char *text, SimTime *duration)
{
    enum { MOST_DIGITS = 4 };
    SimTime count = 0;
    int digits = 0;

    for (; digits < MOST_DIGITS && g_ascii_isdigit(text[digits]); digits++)
        count = 10 * count + (text[digits] - '0');

    const char *name = text + digits;
    const SimTime unit = strcmp(name, "s") == 0     ? TIME_S
                         : strcmp(name, "min") == 0 ? TIME_MIN
                         : strcmp(name, "ms") == 0  ? TIME_MS
                         : strcmp(name, "us") == 0  ? TIME_US
                                                    : 0;

    if (digits == 0 || unit == 0)
        return false;
    *duration = count * unit;
    return true;
}

bool units_parse_duration(const char *text, SimTime *duration, GError **error)
{
    g_autofree char *name = NULL;
    double number;

    if (parse_plain_duration(text, duration))
        return true;
    if (!split(text, "a time such as 1.5 or '50us'", &number, &name, error))
        return false;

    const Unit *unit = find_unit(time_units, name);

    if (!unit && g_ascii_strcasecmp(name, "m") == 0)
        return fail_input(error, "'%s' is ambiguous; write 'ms' or 'min'", text);
    if (!unit)
        return fail_input(error, "unknown unit of time in '%s'; use ps, ns, us, ms, s, min, h or d",
                          text);
    return scale_decimal(text, number, unit->size, duration, error);
}

bool units_duration_from_seconds(double seconds, SimTime *duration, GError **error)
{
    if (isnan(seconds))
        return fail_input(error, "a time must be a number, got NaN");
    if (seconds < 0)
        return fail_input(error, "a time cannot be negative, got %g", seconds);
    if (isinf(seconds))
        return fail_input(error, "a time must be finite");
    return scale_duration(floor(seconds), seconds - floor(seconds), TIME_S, duration, error);
}

static const Unit *find_carrier(const char *text)
{
    g_autoptr(GString) name = g_string_new(NULL);

    for (; *text; text++) {
        if (*text != '-' && *text != ' ')
            g_string_append_c(name, *text);
    }
    return name->len > 0 ? find_unit(carriers, name->str) : NULL;
}

/* "MBps" and "kB/s" are octets to some and bits to others; all capitals say nothing either way. */
static bool may_mean_octets(const char *unit)
{
    return strstr(unit, "Bps") || strstr(unit, "B/s");
}

bool units_parse_rate(const char *text, double *rate_bps, GError **error)
{
    const Unit *unit = g_ascii_isdigit(*text) ? NULL : find_carrier(text);
    g_autofree char *name = NULL;
    double number = 1;

    if (!unit) {
        if (!split(text, "a rate such as '10Mbps' or 'OC-3'", &number, &name, error))
            return false;
        if (may_mean_octets(name))
            return fail_input(error, "'%s' may mean bits or octets; give bits, as in '10Mbps'",
                              text);
        unit = find_unit(rate_units, name);
    }
    if (!unit)
        return fail_input(error, "unknown unit of rate in '%s'; use bps, kbps, Mbps or Gbps", text);

    /* Rounding to a thousandth makes "149.76Mbps" the same double as 149760000. */
    *rate_bps = floor(number * (double)unit->size * 1000 + 0.5) / 1000;
    return isfinite(*rate_bps) || fail_input(error, "'%s' is too high a rate", text);
}

bool units_parse_fraction(const char *text, double *fraction, GError **error)
{
    g_autofree char *name = NULL;

    if (!split(text, "a fraction such as 0.01 or '1%'", fraction, &name, error))
        return false;
    if (strcmp(name, "%") == 0)
        *fraction /= 100;
    else if (*name)
        return fail_input(error, "expected a fraction such as 0.01 or '1%%', got '%s'", text);
    return true;
}

char *units_format_duration(SimTime duration)
{
    static const char *const names[] = {"s", "ms", "us", "ns", "ps"};
    SimTime unit = TIME_S;
    int index = 0;

    for (; duration != 0 && ABS(duration) < unit; index++)
        unit /= 1000;

    GString *text = g_string_new(duration < 0 ? "-" : NULL);

    g_string_append_printf(text, "%" G_GINT64_FORMAT, ABS(duration) / unit);
    if (duration % unit != 0)
        g_string_append_c(text, '.');
    for (SimTime rest = ABS(duration) % unit; rest != 0; rest %= unit) {
        unit /= 10;
        g_string_append_c(text, (char)('0' + rest / unit));
    }
    return g_string_free(g_string_append(text, names[index]), FALSE);
}

char *units_format_number(double number)
{
    static const char *const formats[] = {"%.15g", "%.16g", "%.17g"};
    char text[G_ASCII_DTOSTR_BUF_SIZE];

    if (isnan(number))
        return g_strdup("NaN");
    for (size_t i = 0; i < G_N_ELEMENTS(formats); i++) {
        if (g_ascii_strtod(g_ascii_formatd(text, sizeof text, formats[i], number), NULL) == number)
            break;
    }
    return g_strdup(text);
}
