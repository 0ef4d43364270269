#include "sim/present/plot/scale.h"

#include <math.h>

void extent_add(Extent *extent, double value)
{
    if (!isfinite(value))
        return;
    extent->least = fmin(extent->least, value);
    extent->most = fmax(extent->most, value);
    if (value > 0)
        extent->least_positive = fmin(extent->least_positive, value);
}

static Extent apply_range(Extent extent, const PlotRange *range)
{
    if (range->has_low)
        extent = (Extent){range->low, fmax(extent.most, range->low), range->low};
    if (range->has_high)
        extent = (Extent){fmin(extent.least, range->high), range->high,
                          fmin(extent.least_positive, range->high)};
    return extent;
}

Scale scale_new(const Axis *axis, Extent extent)
{
    if (extent.least > extent.most)
        extent = (Extent){0, 0, INFINITY};
    extent = apply_range(extent, &axis->range);

    Scale scale = {quantity_scale(axis->unit, fmax(extent.most, -extent.least)),
                   .log = axis->log && extent.most > 0, .keeps_low = axis->range.has_low,
                   .keeps_high = axis->range.has_high};

    scale.low = (scale.log ? extent.least_positive : extent.least) / scale.unit.size;
    scale.high = extent.most / scale.unit.size;
    if (scale.high - scale.low <= fabs(scale.high) * 1e-6) {
        if (!scale.keeps_low)
            scale.low -= scale.low == 0 && scale.keeps_high ? 1 : fabs(scale.low) / 2;
        if (!scale.keeps_high)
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

void scale_pad_free_ends(Scale *scale, double below, double above)
{
    scale_pad(scale, scale->keeps_low ? 0 : below, scale->keeps_high ? 0 : above);
}
