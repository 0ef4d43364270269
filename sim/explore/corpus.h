/* The schedules that reached something new, and the choice of what to try next. */
#pragma once

#include "sim/explore/trial.h"

typedef struct Corpus Corpus;

Corpus *corpus_new(uint64_t first_seed, uint64_t combinations);
void corpus_free(Corpus *corpus);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Corpus, corpus_free)

/* It depends only on the number (from 0), the first seed and what has been learnt. */
Trial corpus_plan(const Corpus *corpus, uint64_t number);
void corpus_learn(Corpus *corpus, const Trial *trial, const TrialResult *result, bool is_notable);

/* A kept run as far as a rare moment of it, which comes at `time`. False if none is kept yet. */
bool corpus_rare_moment(const Corpus *corpus, uint64_t number, Trial *trial, SimTime *time);

const Coverage *corpus_coverage(const Corpus *corpus);
