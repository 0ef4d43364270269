/* How two runs differ: in what they were given, in what happened, and in what was measured. */
#pragma once

#include "sim/study/results.h"

typedef struct {
    const char *name; /* of its folder or trace, as the command line has it */
    const Results *results;
    uint64_t run;
} Side;

/* Appends the account. `do_part` is set to whether the runs' fingerprints differ. */
bool diff_write(Protocols protocols, const Side sides[2], SimTime timeout, GString *out,
                bool *do_part, GError **error);
