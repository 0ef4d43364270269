/* An option of a fault, as sim.chaos draws it and the explorer shrinks it. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { FAULT_MOST_KNOBS = 4 };

typedef enum {
    KNOB_SCALE,   /* from `low` to `high`, each order of magnitude as likely as any other */
    KNOB_COUNT,   /* 1 in half of the draws, else up to `high`; shrinks towards 1 */
    KNOB_LENGTH,  /* a time from `low` to `high`, mostly of seconds; shrinks to a round one */
    KNOB_CHOICE,  /* one of `choices` */
    KNOB_MESSAGE, /* a type of message that the deployed protocols have, or any */
    KNOB_SILENCE, /* true in half of the draws if sim.chaos allows silence; shrinks to false */
} KnobKind;

/* A table of them ends with {0}. A value of 0 leaves the option out. */
typedef struct {
    const char *option;
    KnobKind kind;
    int64_t low, high;
    double per;       /* the option is the value divided by this, unless it is 0 */
    bool is_optional; /* half of the draws leave it out */

    /* They end with 0. Of a KNOB_LENGTH, they are the times that an exhaustive search tries. */
    const int64_t *choices;
} Knob;
