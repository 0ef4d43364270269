#include "sim/trace/metrics.h"

typedef struct {
    char *name;
    double value;
} Recorded;

struct Metrics {
    Meters meters;
    Sampler sampler;
    GPtrArray *recorded;
    GHashTable *recorded_by_name;
};

Meters *metrics_meters(Metrics *metrics)
{
    return &metrics->meters;
}

Sampler *metrics_sampler(Metrics *metrics)
{
    return &metrics->sampler;
}

/* Reading. */

static bool fail_name(const Metrics *metrics, const char *name, GError **error)
{
    g_autoptr(GPtrArray) known = g_ptr_array_new();

    for (const MetricInfo *info = metric_table; info->name; info++)
        g_ptr_array_add(known, (void *)info->name);
    for (guint i = 0; i < metrics->recorded->len; i++)
        g_ptr_array_add(known, ((Recorded *)metrics->recorded->pdata[i])->name);
    return fail_unknown(error, "metric", name, (const char **)known->pdata, known->len);
}

bool metrics_get(Metrics *metrics, const char *name, double *value, GError **error)
{
    const MetricInfo *info = metric_find(name);
    const Recorded *recorded = g_hash_table_lookup(metrics->recorded_by_name, name);

    if (!info && !recorded)
        return fail_name(metrics, name, error);
    *value = recorded ? recorded->value
                      : reading_get(&(MeterReading){.meters = &metrics->meters},
                                    (Metric)(info - metric_table));
    return true;
}

bool metrics_get_of_group(Metrics *metrics, const char *name, const IpAddress *address,
                          double *value, GError **error)
{
    const MetricInfo *info = metric_find(name);
    const Group *group = roster_find_group(&metrics->meters.delivery.roster, address);

    if (!info && !g_hash_table_contains(metrics->recorded_by_name, name))
        return fail_name(metrics, name, error);
    if (!info || !(info->flags & METRIC_OF_GROUP))
        return fail_input(error, "'%s' is of the whole run, and not of one group", name);
    if (!group) {
        g_autofree char *text = ip_address_format(address);

        return fail_input(error, "nobody has joined %s or sent to it", text);
    }
    *value = reading_get(&(MeterReading){&metrics->meters, .group = group},
                         (Metric)(info - metric_table));
    return true;
}

void metrics_visit(Metrics *metrics, MetricSink *sink, void *context)
{
    MeterReading reading = {.meters = &metrics->meters};

    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        if (!g_hash_table_contains(metrics->recorded_by_name, metric_table[metric].name))
            sink(context, metric_table[metric].name, reading_get(&reading, metric));
    }
    for (guint i = 0; i < metrics->recorded->len; i++) {
        const Recorded *recorded = metrics->recorded->pdata[i];

        sink(context, recorded->name, recorded->value);
    }
}

/* Recording. */

static void recorded_free(void *recorded)
{
    g_free(((Recorded *)recorded)->name);
    g_free(recorded);
}

/* It must differ in more than case, since SQL would take "Sent" and "sent" for one column. */
static bool check_name(const char *name, GError **error)
{
    g_autofree char *lower = g_ascii_strdown(name, -1);
    const MetricInfo *info = metric_find(lower);

    if (*name == '\0')
        return fail_input(error, "a metric needs a name");
    return !info || info->flags & METRIC_YIELDS ||
           fail_input(error, "'%s' is a built-in metric; choose another name", name);
}

bool metrics_record(Metrics *metrics, const char *name, double value, GError **error)
{
    Recorded *recorded = g_hash_table_lookup(metrics->recorded_by_name, name);
    Sampler *sampler = &metrics->sampler;

    if (!recorded) {
        if (!check_name(name, error))
            return false;
        recorded = g_new(Recorded, 1);
        recorded->name = g_strdup(name);
        g_ptr_array_add(metrics->recorded, recorded);
        g_hash_table_insert(metrics->recorded_by_name, recorded->name, recorded);
        if (metric_find(name))
            sampler->is_muted[metric_find(name) - metric_table] = true;
    }
    recorded->value = value;
    if (sampler->sink)
        sampler->sink(sampler->context, SAMPLE_RUNNING, clock_now(metrics->meters.world->clock),
                      name, value);
    return true;
}

/* The whole. */

Metrics *metrics_new(World *world, const Faults *faults)
{
    Metrics *metrics = g_new(Metrics, 1);

    metrics->recorded = g_ptr_array_new_with_free_func(recorded_free);
    metrics->recorded_by_name = g_hash_table_new(g_str_hash, g_str_equal);
    meters_init(&metrics->meters, world, faults);
    sampler_init(&metrics->sampler, &metrics->meters);
    return metrics;
}

void metrics_free(Metrics *metrics)
{
    sampler_set_interval(&metrics->sampler, 0);
    meters_clear(&metrics->meters);
    g_hash_table_unref(metrics->recorded_by_name);
    g_ptr_array_unref(metrics->recorded);
    g_free(metrics);
}

void metrics_reset(Metrics *metrics)
{
    sampler_prepare_reset(&metrics->sampler);
    meters_reset(&metrics->meters);
}
