/* The tables that sum a sweep up. Only runs that are ok count towards a mean. */
#pragma once

#include "sim/study/grid.h"
#include "sim/study/results.h"

enum { SUMMARY_MOST_ROWS = 500 };

typedef struct {
    Grid *grid;
    GString *constants; /* a sentence in place of the columns whose cells would all be the same */
} SummaryTable;

void summary_table_free(SummaryTable *table);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SummaryTable, summary_table_free)

/* The measures that the scenario plots or records, or if it plots none, the usual ones as well. */
GPtrArray *summary_chosen_measures(const Results *results);

/* A row for each combination, up to SUMMARY_MOST_ROWS; or if there is only one, for each measure.
 */
SummaryTable *summary_means(const Results *results, const GPtrArray *measures);

/* The index of `arch` if that varies, or else of the first text parameter that does; or -1. */
int summary_compared_parameter(const Sweep *sweep);

/* One combination minus another, seed by seed. A pair with a NULL counts as one. */
Tally summary_tally_difference(const Results *results, const Measure *measure, uint64_t first,
                               uint64_t base);

/* Each of its values minus its first, seed by seed, with all else equal. NULL if there is none. */
SummaryTable *summary_differences(const Results *results, const GPtrArray *measures);

/* For a terminal: the means, and a line that says what they are. */
void summary_write(const Results *results, GString *out);

/* "24 runs: 23 ok, 1 failed. …" */
char *summary_caption(const Results *results);
