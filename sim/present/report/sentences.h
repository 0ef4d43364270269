/* Puts rankings into words. */
#pragma once

#include "sim/present/report/ranking.h"

typedef struct {
    const Sweep *sweep;
    guint compared;      /* the parameter whose values are ranked */
    int along;           /* the one that goes from ranking to ranking; -1 if there is one ranking */
    bool is_ordered;     /* its values are quantities, and ascend */
    guint value_count;   /* of those, with the ones at which nothing was measured */
    GPtrArray *rankings; /* none is empty */
} Contest;

/* Which is lowest and by how much, where the order changes, and what the intervals cannot tell.
 * Each sentence has a line. */
void sentences_write(const Contest *contest, GString *out);
