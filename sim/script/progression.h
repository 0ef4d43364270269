/* Evenly spaced numbers, as in "1..11", "0.2..1:0.2" and "10ms..90ms". They are exact in decimal.
 */
#pragma once

#include "sim/core/error.h"

#include <stdint.h>

typedef struct {
    int64_t first, step; /* in units of 10^-decimals */
    int decimals;
    uint64_t count;
    char unit[8]; /* what follows each number; may be empty */
} Progression;

/* The step of a range that gives none. */
typedef enum {
    STEP_ONE,         /* ends that are not whole are refused */
    STEP_ONE_OR_FINE, /* they get a fine step */
    STEP_FINE,        /* the power of ten, at most 1, that makes 100 steps or more */
} DefaultStep;

bool progression_parse(const char *text, DefaultStep default_step, Progression *progression,
                       GError **error);

char *progression_text(const Progression *progression, uint64_t index);

/* The index of the number with which `text` starts, or `count` if that lies outside. */
uint64_t progression_find(const Progression *progression, const char *text);
