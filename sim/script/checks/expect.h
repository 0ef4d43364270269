/* What every kind of expectation shares. */
#pragma once

#include "sim/script/engine/binding.h"

/* Where an expectation was stated, and in what words. */
typedef struct {
    Place place;
    char *words; /* the scenario's own, or NULL */
} Claim;

/* Counts a check. The words are the argument `number`. Clear the claim even on error. */
bool claim_take(Invocation *call, int number, Claim *claim, GError **error);
void claim_clear(Claim *claim);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Claim, claim_clear)

/* Records a violation. `finding` may be NULL, and so may `about`, which picks the recent messages.
 */
void claim_fail(Script *script, const Claim *claim, const char *finding, const GPtrArray *about);
