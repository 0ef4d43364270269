/* The observers behind the built-in metrics, and how each metric is read off them. */
#pragma once

#include "sim/trace/delivery.h"
#include "sim/trace/metric_table.h"
#include "sim/trace/ports.h"
#include "sim/trace/usage.h"

typedef struct {
    const World *world;
    Delivery delivery;
    Usage usage;
    Ports ports;
    CellCounts cells_at_reset;
} Meters;

void meters_init(Meters *meters, World *world, const Faults *faults);
void meters_clear(Meters *meters);
void meters_reset(Meters *meters);

/*
 * Before the world has nodes. Only what the checks need is then kept: which packets each pair got.
 * No metric is right, and no loss has a reason.
 */
void meters_strip(Meters *meters);

/* The meters at one instant. What is costly is worked out once, when it is first needed. */
typedef struct {
    const Meters *meters;
    const Group *group; /* or NULL for all */
    bool wants_levels;  /* in place of peaks */

    bool has_totals, has_failover;
    DeliveryTotals totals;
    uint64_t on_their_way;
    FailoverSummary failover;
} MeterReading;

/* NAN is SQL's NULL. */
double reading_get(MeterReading *reading, Metric metric);

/* For OVER_COUNT and OVER_MEAN: what can be subtracted. A count has no `count`. */
typedef struct {
    double sum, count;
} Sum;

Sum reading_sum(MeterReading *reading, Metric metric);

double period_get(const Period *period, Metric metric); /* for OVER_SENDING */
