/* What a sweep found about each metric that it plots. */
#pragma once

#include "sim/host/protocol.h"
#include "sim/study/results.h"

typedef struct {
    char *subject;
    const Plot *plot;      /* the first that shows it; NULL if the sweep has no plots */
    GPtrArray *paragraphs; /* one for each combination of the parameters that no sentence spans */
} Conclusion;

/* An array of Conclusion. It is empty where there is nothing to compare, and for a search. */
GPtrArray *conclusions_draw(Protocols protocols, const Results *results);

/* The rules, in short. */
const char *conclusions_rules(const Results *results);

/* For a terminal. */
void conclusions_write_text(Protocols protocols, const Results *results, GString *out);
