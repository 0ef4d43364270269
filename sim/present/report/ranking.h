/* Orders combinations by one metric. The rules are stated in docs/plots.md, "What was found". */
#pragma once

#include "sim/study/results.h"

typedef enum { ORDER_LOWER, ORDER_HIGHER, ORDER_EQUAL, ORDER_UNCLEAR } Order;

typedef struct {
    uint64_t combination;
    guint choice; /* of the parameter that is compared */
    Tally tally;
    bool has_never; /* in some run */
} Entry;

typedef struct {
    const Results *results;
    const Measure *measure;
    GArray *entries; /* from the lowest up */
    GArray *absent;  /* the entries that have no value, as when all their runs failed */
} Ranking;

/* The combinations differ in this parameter. */
Ranking *ranking_new(const Results *results, const Measure *measure, const GArray *combinations,
                     guint parameter);
void ranking_free(void *ranking);

/* How `a` stands to `b`. */
Order ranking_order(const Ranking *ranking, const Entry *a, const Entry *b);

/* The entry, with only the seeds in which `other` has a value too. */
Entry ranking_beside(const Ranking *ranking, const Entry *entry, const Entry *other);

/* Or NULL. */
const Entry *ranking_find(const Ranking *ranking, guint choice);

static inline const Entry *ranking_at(const Ranking *ranking, guint index)
{
    return &g_array_index(ranking->entries, Entry, index);
}
