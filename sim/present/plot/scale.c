#include "sim/present/plot/scale.h"

#include <math.h>

#define SLACK 1e-9

void extent_add(Extent *extent, double value)
{
    if (!isfinite(value))
        return;
    extent->least = fmin(extent->least, value);
    extent->most = fmax(extent->most, value);
    if (value > 0)
        extent->least_positive = fmin(extent->least_positive, value);
}

Scale scale_new(const Axis *axis, Extent extent)
{
    if (extent.least > extent.most)
        extent = (Extent){0, 0, INFINITY};

    Scale scale = {quantity_scale(axis->unit, fmax(extent.most, -extent.least)),
                   .log = axis->log && extent.most > 0};

    scale.low = (scale.log ? extent.least_positive : extent.least) / scale.unit.size;
    scale.high = extent.most / scale.unit.size;
    if (scale.high - scale.low <= fabs(scale.high) * 1e-6) {
        scale.low -= fabs(scale.low) / 2;
        scale.high += scale.high == 0 ? 1 : fabs(scale.high) / 2;
    }
    return scale;
}

double scale_at(const Scale *scale, double share)
{
    return scale->log ? scale->low * pow(scale->high / scale->low, share)
                      : scale->low + (scale->high - scale->low) * share;
}

double scale_share(const Scale *scale, double value)
{
    return scale->log ? log(value / scale->low) / log(scale->high / scale->low)
                      : (value - scale->low) / (scale->high - scale->low);
}

void scale_pad(Scale *scale, double below, double above)
{
    const Scale tight = *scale;

    if (below > 0)
        scale->low = scale_at(&tight, -below);
    if (above > 0)
        scale->high = scale_at(&tight, 1 + above);
}

static void add_linear_ticks(const Scale *scale, guint most, GArray *ticks)
{
    const double least_step = (scale->high - scale->low) / (most - 1);
    const double decade = pow(10, floor(log10(least_step))), needed = least_step / decade;
    const double step = decade * (needed <= 1 ? 1 : needed <= 2 ? 2 : needed <= 5 ? 5 : 10);

    for (guint i = 0; i < most; i++) {
        const double tick = (ceil(scale->low / step - SLACK) + i) * step;

        if (tick <= scale->high + step * SLACK)
            g_array_append_val(ticks, tick);
    }
}

static void add_log_ticks(const Scale *scale, guint most, GArray *ticks)
{
    static const double multiples[] = {1, 2, 5};
    const int first = (int)floor(log10(scale->low)), last = (int)floor(log10(scale->high) + SLACK);
    const double decades = log10(scale->high) - log10(scale->low);
    const size_t each_decade =
        decades * G_N_ELEMENTS(multiples) <= most ? G_N_ELEMENTS(multiples) : 1;

    for (int power = first; power <= last; power += 1 + (int)(decades / most)) {
        for (size_t i = 0; i < each_decade; i++) {
            const double tick = multiples[i] * pow(10, power);

            if (tick >= scale->low * (1 - SLACK) && tick <= scale->high * (1 + SLACK))
                g_array_append_val(ticks, tick);
        }
    }
}

GArray *scale_ticks(const Scale *scale, guint most)
{
    GArray *ticks = g_array_new(FALSE, FALSE, sizeof(double));

    if (scale->log && scale->high / scale->low >= 5)
        add_log_ticks(scale, most, ticks);
    else
        add_linear_ticks(scale, most, ticks);
    return ticks;
}
