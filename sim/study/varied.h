/* The parameter that a search varies, and the values that it has tried. */
#pragma once

#include "sim/script/parameters.h"
#include "sim/script/progression.h"

/*
 * Each combination of the other parameters has `steps` slots, for values in the order tried. The
 * parameter's own values are the range's ends and all that were tried, in ascending order.
 */
typedef struct {
    char *text; /* "NAME=LOW..HIGH" */
    bool seeks_smallest;
    guint parameter;
    Progression range;
    uint32_t steps;
    GArray *tried;  /* of uint64_t: the points of the range that those values are */
    GArray *points; /* of uint64_t, by slot; as long as is needed */
} Varied;

/* Takes the argument of --vary. */
Varied *varied_new(GPtrArray *parameters, const char *text, bool seeks_smallest, GError **error);
void varied_free(Varied *varied);

void varied_try(Varied *varied, GPtrArray *parameters, uint64_t slot, uint64_t point);

/* The slot's index into the parameter's values; 0 if nothing was tried there. */
guint varied_choice(const Varied *varied, uint64_t slot);
