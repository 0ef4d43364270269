#include "sim/topology/quantity.h"

#include "sim/atm/network.h"
#include "sim/topology/attributes.h"
#include "sim/topology/speed_label.h"

#include <math.h>
#include <string.h>

/* All words here are keys, as attribute_key makes them, between spaces. */

typedef struct {
    const char *words;
    double size;
} Unit;

static const Unit rate_prefixes[] = {
    {"k kilo", 1e3},
    {"m mega", 1e6},
    {"g giga", 1e9},
    {"t tera", 1e12},
    {"ki", 0x1p10},
    {"mi", 0x1p20},
    {"gi", 0x1p30},
    {"kibi", 0x1p10},
    {"mebi", 0x1p20},
    {"gibi", 0x1p30},
    {0},
};
static const char BITS[] = "b bs bps bsec bit bits bitps bitss bitsec bitssec bitspersecond";

static const Unit delay_units[] = {
    {"ns nsec nanosecond nanoseconds", 1e3},
    {"us µs μs usec usecs µsec μsec micros microsecond microseconds", 1e6},
    {"ms msec msecs millis millisecond milliseconds", 1e9},
    {"s sec secs second seconds", 1e12},
    {0},
};

static const Unit length_units[] = {
    {"m meter meters metre metres", 1e-3},
    {"km kms kilometer kilometers kilometre kilometres", 1},
    {"mi mile miles", 1.609344},
    {"ft feet", 0.3048e-3},
    {0},
};

/* A name is any qualifiers, a stem, and perhaps a unit; or it is a unit alone. */
static const char QUALIFIERS[] =
    "link edge line prop propagation oneway fiber fibre cable data bit";

static const struct {
    const char *stems, *lone_units;
    const char *hints; /* anywhere in a name */
} vocabulary[QUANTITIES] = {
    {"bandwidth bw capacity cap speed rate", "bps kbps mbps gbps",
     "bandw bw capacit dcap speed rate throughput bps"},
    {"delay latency", "ms", "delay latenc rtt owd"},
    {"length len distance dist", "km miles", "length distance km mile"},
};

/* Steps through a list, whose next word is then the `*length` octets at the result. */
static const char *next_word(const char **words, size_t *length)
{
    const char *word = *words;

    *length = strcspn(word, " ");
    *words += *length + (word[*length] == ' ');
    return *length > 0 ? word : NULL;
}

/* What follows the longest of the words with which `text` begins; NULL if it begins with none. */
static const char *after_word(const char *words, const char *text)
{
    size_t length, longest = 0;

    for (const char *word; (word = next_word(&words, &length));)
        longest = strncmp(word, text, length) == 0 ? MAX(longest, length) : longest;
    return longest > 0 ? text + longest : NULL;
}

static bool is_word(const char *words, const char *text)
{
    const char *rest = after_word(words, text);

    return rest && *rest == '\0';
}

static double rate_unit(const char *key)
{
    for (const Unit *prefix = rate_prefixes; prefix->words; prefix++) {
        const char *rest = after_word(prefix->words, key);

        if (rest && (is_word(BITS, rest) || (*rest == '\0' && strlen(key) == 1)))
            return prefix->size;
    }
    return is_word(BITS, key) ? 1 : 0;
}

/* "MBps" and "kB/s" are octets to some and bits to others. */
static bool may_mean_octets(const char *text)
{
    return strstr(text, "Bps") || strstr(text, "B/s") || strstr(text, "iB");
}

double quantity_unit_size(Quantity quantity, const char *unit)
{
    g_autofree char *key = attribute_key(unit);

    if (quantity == QUANTITY_RATE)
        return may_mean_octets(unit) ? 0 : rate_unit(key);
    for (const Unit *row = quantity == QUANTITY_DELAY ? delay_units : length_units; row->words;
         row++) {
        if (is_word(row->words, key))
            return row->size;
    }
    return 0;
}

/* What follows the stem, or NULL if the key has none. */
static const char *after_stem(Quantity quantity, const char *key)
{
    for (const char *rest; (rest = after_word(QUALIFIERS, key));)
        key = rest;
    if (is_word(vocabulary[quantity].lone_units, key))
        return key;

    const char *rest = after_word(vocabulary[quantity].stems, key);

    return rest && g_str_has_prefix(rest, "in") ? rest + strlen("in") : rest;
}

static bool starts_word(const char *name, const char *at)
{
    return at == name || (g_ascii_isupper(*at) && g_ascii_islower(at[-1])) ||
           strchr(" _-.([", at[-1]);
}

double quantity_unit_in_name(Quantity quantity, const char *name)
{
    g_autofree char *key = attribute_key(name);
    const char *rest = after_stem(quantity, key);
    double size = 0;

    if (may_mean_octets(name))
        return 0;
    if (rest && strcmp(rest, "s") != 0) /* which may be a plural's */
        size = quantity_unit_size(quantity, rest);
    for (const char *at = name; *at && size == 0; at = g_utf8_next_char(at))
        size = starts_word(name, at) ? quantity_unit_size(quantity, at) : 0;
    return size;
}

Quantity quantity_named(const char *name)
{
    g_autofree char *key = attribute_key(name);
    Quantity quantity = 0;

    for (; quantity < QUANTITIES; quantity++) {
        const char *rest = after_stem(quantity, key);

        if (rest && !may_mean_octets(name) &&
            (*rest == '\0' || strcmp(rest, "s") == 0 || quantity_unit_size(quantity, rest) > 0))
            break;
    }
    return quantity;
}

Quantity quantity_resembled(const char *name)
{
    g_autofree char *key = attribute_key(name);

    for (const char *at = key; *at; at++) {
        const bool is_backward = g_str_has_prefix(at, "bwd");

        for (Quantity quantity = 0; quantity < QUANTITIES; quantity++) {
            if (!is_backward && after_word(vocabulary[quantity].hints, at))
                return quantity;
        }
    }
    for (Quantity quantity = 0; quantity < QUANTITIES; quantity++) {
        const char *bracket = strpbrk(name, "([");

        if (bracket && quantity_unit_size(quantity, bracket) > 0)
            return quantity;
    }
    return quantity_named(name);
}

bool quantity_is_absent(const char *text)
{
    g_autofree char *lower = g_ascii_strdown(text, -1);

    return is_word("nan na n/a #n/a null none nil unknown - – — ?", lower);
}

bool quantity_parse(Quantity quantity, const char *text, double *number, double *unit)
{
    char *end;

    *number = g_ascii_strtod(text, &end);
    *unit = quantity_unit_size(quantity, end);
    if (end > text && strspn(text, "+-.0123456789eE") >= (size_t)(end - text) &&
        (*end == '\0' || *unit > 0))
        return true;
    if (quantity != QUANTITY_RATE || may_mean_octets(text) || *text == '-' || strchr(text, ','))
        return false;

    const SpeedLabel label = speed_label_read(text, true);

    *number = label.rate_bps;
    *unit = 1;
    return label.rate_bps > 0 && !label.is_inexact;
}

/* "5m" is a length, and "5M" a rate. */
Quantity quantity_of_value(const char *text)
{
    static const Quantity order[] = {QUANTITY_DELAY, QUANTITY_LENGTH, QUANTITY_RATE};
    double number, unit;

    for (size_t i = 0; i < G_N_ELEMENTS(order); i++) {
        if (quantity_parse(order[i], text, &number, &unit) && unit > 0 &&
            !(order[i] == QUANTITY_LENGTH && g_str_has_suffix(text, "M") && unit < 1))
            return order[i];
    }
    return QUANTITIES;
}

bool quantity_is_in_range(Quantity quantity, double amount)
{
    static const double LONGEST_KM = 5e8; /* light in fibre needs less than an hour */
    const Option *option = options_find(link_options, quantity == QUANTITY_RATE ? "rate" : "delay");
    double rate_bps = 0;

    if (quantity == QUANTITY_RATE)
        return option->type->parse(option, &(Value){VALUE_NUMBER, .number = amount}, &rate_bps,
                                   NULL);
    return amount >= 0 &&
           amount <= (quantity == QUANTITY_DELAY ? option->max * (double)TIME_S : LONGEST_KM);
}
