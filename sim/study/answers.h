/* What a search found, in words. */
#pragma once

#include "sim/study/results.h"

typedef struct {
    Grid *grid;           /* a row for each combination */
    char *caption;        /* what the rows mean */
    GArray *limiting;     /* of uint64_t: the run that shows what fails beyond each answer */
    uint64_t unanswered;  /* combinations in which no value held */
    bool checked_nothing; /* runs were ok, yet none had an expectation */
} Answers;

/* NULL unless the results are those of a search. */
Answers *answers_new(const Results *results);
void answers_free(Answers *answers);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Answers, answers_free)
