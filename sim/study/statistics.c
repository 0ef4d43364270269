#include "sim/study/statistics.h"

#include <glib.h>
#include <math.h>

/* Welford's method, which keeps its precision when the values lie close together. */
void tally_add(Tally *tally, double value)
{
    if (!isfinite(value)) {
        tally->nulls++;
        return;
    }

    const double distance = value - tally->mean;

    tally->mean += distance / (double)++tally->count;
    tally->squares += distance * (value - tally->mean);
}

double tally_mean(const Tally *tally)
{
    return tally->count > 0 ? tally->mean : NAN;
}

/* The 97.5% point. Past the table, the series in Abramowitz and Stegun 26.7.5 is good to 1e-5. */
static double student_t(uint64_t freedom)
{
    static const double table[] = {12.706205, 4.302653, 3.182446, 2.776445, 2.570582,
                                   2.446912,  2.364624, 2.306004, 2.262157, 2.228139};
    static const double series[] = {1.959964, 2.372271, 2.822499, 2.555850, 1.589534};
    double t = 0;

    if (freedom <= G_N_ELEMENTS(table))
        return table[freedom - 1];
    for (size_t i = G_N_ELEMENTS(series); i-- > 0;)
        t = t / (double)freedom + series[i];
    return t;
}

double tally_margin(const Tally *tally)
{
    if (tally->count < 2)
        return NAN;
    return student_t(tally->count - 1) *
           sqrt(tally->squares / (double)(tally->count - 1) / (double)tally->count);
}
