#include "sim/topology/speed_label.h"

#include "sim/core/units.h"

#include <math.h>
#include <string.h>

/* What SONET leaves for cells of each STS-1 in a concatenated signal, of which an STM-1 has three.
 */
static const double STS_1_BPS = 49.92e6;

/* A carrier's nominal speed and its rate for cells differ by less than this factor. */
static const double SAME_SPEED = 1.3;

static const char SPEED[] =
    "(?<![a-z0-9.,]) (?: (?<times>\\d{1,3}) \\s*(?:x|\\*|×)\\s* | (?<some>n\\s*x\\s*) )?"
    "(?: (?<sonet>oc|sts|stm) [-\\s]? (?<level>\\d{1,3}) c?"
    "  | (?<short>(?:ds|t|e) -? [13])"
    "  | (?<fast>fast [-\\s]? e(?:thernet)?)"
    "  | (?: (?<low>\\d+(?:\\.\\d+)?) \\s* (?:-|–|to|/|or) \\s* )?"
    "    (?<number>\\d+(?:[.,]\\d+)?) [-\\s]* (?<prefix>[kmgt])"
    "    (?<bits>(?:ilo|ega|iga|era)? b(?:its?)?(?:ps|/s|s)? | base-?[a-z]{1,3}\\d? | b?e | ig-?e? "
    ")?"
    "  | (?<base>\\d{2,4}) \\s* base -? [a-z]{1,3}\\d?"
    "  | (?<giga>gig(?:abit)? [-\\s]? e(?:thernet)? | gbe | (?-i:GE))"
    ") (?: \\s*(?:x|\\*|×)\\s* (?<after>\\d{1,2}) )? (?![a-z0-9])";
static const char BOUND[] =
    "[<>≤≥] | \\b(?:up\\ to|less|more|under|over|below|above)\\b [a-z\\ ]{0,6} \\d";

static bool matches(GRegex **regex, const char *pattern, const char *text, GMatchInfo **match)
{
    if (!*regex)
        *regex = g_regex_new(pattern, G_REGEX_CASELESS | G_REGEX_EXTENDED, 0, NULL);
    return g_regex_match(*regex, text, 0, match);
}

/* Where the group's text begins, or NULL if it took no part. */
static const char *group(const GMatchInfo *match, const char *name)
{
    int start = -1;

    g_match_info_fetch_named_pos(match, name, &start, NULL);
    return start >= 0 ? g_match_info_get_string(match) + start : NULL;
}

/* A comma before three digits marks thousands, and any other a fraction. */
static double number_in(const GMatchInfo *match, const char *name, double otherwise)
{
    if (!group(match, name))
        return otherwise;

    g_autofree char *text = g_match_info_fetch_named(match, name);
    const char *comma = strchr(text, ',');
    const double scale = comma && strlen(comma + 1) == 3 ? 1000 : 1;

    return scale * g_ascii_strtod(g_strdelimit(text, ",", '.'), NULL);
}

static double carrier_rate(const char *name)
{
    double rate_bps = 0;

    units_parse_rate(name, &rate_bps, NULL);
    return rate_bps;
}

static double sonet_rate(const GMatchInfo *match)
{
    const bool is_sdh = g_ascii_strncasecmp(group(match, "sonet"), "stm", strlen("stm")) == 0;
    const double level = number_in(match, "level", 0) * (is_sdh ? 3 : 1);

    return level == 1 ? carrier_rate("OC-1") : level * STS_1_BPS;
}

/* "100 m" is a length. */
static double numeric_rate(const GMatchInfo *match, bool is_about_speed)
{
    const char prefix = *group(match, "prefix");
    const char unit[] = {'1', prefix, '\0'};

    if (!group(match, "bits") && (!is_about_speed || prefix == 'm'))
        return 0;
    return number_in(match, "low", number_in(match, "number", 0)) * carrier_rate(unit);
}

static double rate_of(const GMatchInfo *match, bool is_about_speed)
{
    if (group(match, "sonet"))
        return sonet_rate(match);
    if (group(match, "number"))
        return numeric_rate(match, is_about_speed);
    if (group(match, "base"))
        return number_in(match, "base", 0) * 1e6;
    if (!is_about_speed)
        return 0;
    if (!group(match, "short"))
        return group(match, "fast") ? 1e8 : 1e9;

    g_autofree char *carrier = g_match_info_fetch_named(match, "short");

    return carrier_rate(carrier);
}

SpeedLabel speed_label_read(const char *text, bool is_about_speed)
{
    static GRegex *speed, *bound;
    g_autoptr(GMatchInfo) match = NULL;
    SpeedLabel label = {.is_inexact = matches(&bound, BOUND, text, NULL)};

    for (matches(&speed, SPEED, text, &match); g_match_info_matches(match);
         g_match_info_next(match, NULL)) {
        const double times = number_in(match, "times", number_in(match, "after", 1));
        const double rate_bps = floor(times * rate_of(match, is_about_speed) + 0.5);
        const bool is_ethernets_name = group(match, "giga") && label.rate_bps > 0;

        if (rate_bps == 0 || is_ethernets_name)
            continue;
        label.is_inexact |= group(match, "low") || group(match, "some") ||
                            (label.rate_bps > 0 && MAX(rate_bps, label.rate_bps) >
                                                       SAME_SPEED * MIN(rate_bps, label.rate_bps));
        if (label.rate_bps == 0 || rate_bps * SAME_SPEED < label.rate_bps)
            label.rate_bps = rate_bps;
    }
    return label;
}
