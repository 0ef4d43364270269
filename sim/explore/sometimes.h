/* sim.sometimes: conditions that some run of an exploration must meet. */
#pragma once

#include "sim/script/run.h"

enum { SOMETIMES_NAME_SIZE = 120 };

typedef struct {
    char name[SOMETIMES_NAME_SIZE];
    uint64_t runs; /* in which it held */
} Sometimes;

GArray *sometimes_of(const Run *run); /* a new reference to an array of Sometimes */

/* Adds one run's to the total. True if one has held for the first time. */
bool sometimes_merge(GArray *total, const GArray *run);
