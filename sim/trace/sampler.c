#include "sim/trace/sampler.h"

#include <math.h>

/* Old periods are reported so many at a time, once no packet of theirs can still be on its way. */
enum { PERIODS_AT_ONCE = 2048 };
static const SimTime LONGEST_FLIGHT = 30 * TIME_MIN;

static SimTime now_of(const Sampler *sampler)
{
    return clock_now(sampler->meters->world->clock);
}

static void tell(Sampler *sampler, SampleKind kind, SimTime time, Metric metric, double value)
{
    double *told = &sampler->told[kind][metric];
    const bool is_new = isnan(value) ? kind == SAMPLE_INTERVAL && !isnan(*told) : value != *told;

    if (is_new && !sampler->is_muted[metric])
        sampler->sink(sampler->context, kind, time, metric_table[metric].name, value);
    *told = value;
}

static bool has_sum(Metric metric)
{
    return metric_table[metric].over_time == OVER_COUNT ||
           metric_table[metric].over_time == OVER_MEAN;
}

static double take_difference(Sampler *sampler, MeterReading *reading, Metric metric)
{
    const Sum now = reading_sum(reading, metric), then = sampler->at_last[metric];

    sampler->at_last[metric] = now;
    if (metric_table[metric].over_time == OVER_COUNT)
        return now.sum - then.sum;
    return now.count > then.count ? (now.sum - then.sum) / (now.count - then.count) : NAN;
}

static double measure_anew(const Sampler *sampler, Metric metric, Loads loads)
{
    if (metric == METRIC_LINK_LOAD)
        return loads.recent;
    return histogram_quantile_s(latencies_of_period(&sampler->meters->delivery.latencies),
                                metric == METRIC_LATENCY_P50 ? 0.5 : 0.99);
}

/* What happened before the first sample counts for the first interval. */
static void end_interval(Sampler *sampler, MeterReading *reading, Loads loads)
{
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        if (has_sum(metric))
            tell(sampler, SAMPLE_INTERVAL, sampler->last, metric,
                 take_difference(sampler, reading, metric));
        else if (metric_table[metric].over_time == OVER_ANEW)
            tell(sampler, SAMPLE_INTERVAL, sampler->last, metric,
                 measure_anew(sampler, metric, loads));
    }
}

static void tell_period(Sampler *sampler, SimTime time, const Period *period)
{
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        if (metric_table[metric].over_time == OVER_SENDING)
            tell(sampler, SAMPLE_INTERVAL, time, metric, period_get(period, metric));
    }
}

static void tell_periods(Sampler *sampler, guint count)
{
    static const Period idle;
    g_autoptr(GArray) periods = delivery_periods(&sampler->meters->delivery);

    for (guint i = 0; i < count; i++) {
        const Period *period = &g_array_index(periods, Period, i);

        if (period->from > sampler->periods_told_until)
            tell_period(sampler, sampler->periods_told_until, &idle);
        if (period->from < now_of(sampler))
            tell_period(sampler, period->from, period);
        sampler->periods_told_until = period->until;
    }
}

/* So that memory does not grow with the length of the run. */
static void retire_old_periods(Sampler *sampler)
{
    GArray *periods = sampler->meters->delivery.periods;

    if (periods->len <= PERIODS_AT_ONCE ||
        now_of(sampler) - g_array_index(periods, Period, PERIODS_AT_ONCE).from < LONGEST_FLIGHT)
        return;
    tell_periods(sampler, PERIODS_AT_ONCE);
    g_array_remove_range(periods, 0, PERIODS_AT_ONCE);
}

static void take_samples(void *context)
{
    Sampler *sampler = context;
    MeterReading reading = {sampler->meters, .wants_levels = true};
    const SimTime now = now_of(sampler);

    timer_start(sampler->meters->world->clock, &sampler->timer, sampler->interval);
    if (!sampler->sink)
        return;

    Ports *ports = &sampler->meters->ports;
    const Loads loads = sampler->last < now ? ports_sample_loads(ports)
                                            : (Loads){.overall = ports_busiest_load(ports)};

    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        if (metric == METRIC_LINK_LOAD)
            tell(sampler, SAMPLE_RUNNING, now, metric, loads.overall);
        else if (metric_table[metric].over_time != OVER_RUN)
            tell(sampler, SAMPLE_RUNNING, now, metric, reading_get(&reading, metric));
    }
    if (sampler->last == now)
        return;
    if (sampler->last < now)
        end_interval(sampler, &reading, loads);
    delivery_begin_period(&sampler->meters->delivery);
    retire_old_periods(sampler);
    sampler->last = now;
}

void sampler_init(Sampler *sampler, Meters *meters)
{
    *sampler = (Sampler){meters, .last = TIME_NEVER};
    timer_init(&sampler->timer, take_samples, sampler);
    for (Metric metric = 0; metric < METRIC_COUNT; metric++)
        sampler->told[SAMPLE_RUNNING][metric] = sampler->told[SAMPLE_INTERVAL][metric] = NAN;
}

/* The scenario may send before the timer's turn comes. */
void sampler_set_interval(Sampler *sampler, SimTime interval)
{
    Clock *clock = sampler->meters->world->clock;

    sampler->interval = interval;
    if (interval > 0 && sampler->sink && sampler->last == TIME_NEVER) {
        delivery_begin_period(&sampler->meters->delivery);
        sampler->last = now_of(sampler);
    }
    if (interval > 0)
        timer_start(clock, &sampler->timer, 0);
    else
        timer_stop(clock, &sampler->timer);
}

void sampler_prepare_reset(Sampler *sampler)
{
    MeterReading reading = {.meters = sampler->meters};

    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        const Sum now = has_sum(metric) ? reading_sum(&reading, metric) : (Sum){0};

        sampler->at_last[metric].sum -= now.sum;
        sampler->at_last[metric].count -= now.count;
    }
}

void sampler_finish(Sampler *sampler)
{
    MeterReading reading = {.meters = sampler->meters};

    if (sampler->last < now_of(sampler))
        end_interval(sampler, &reading, ports_sample_loads(&sampler->meters->ports));
    tell_periods(sampler, sampler->meters->delivery.periods->len);
}
