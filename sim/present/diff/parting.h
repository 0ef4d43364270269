/* Walks two runs' events side by side, to the first that only one of them has. */
#pragma once

#include "sim/present/diff/events.h"

typedef struct {
    /* The first message that both runs send at one time, with other octets; or NULL. */
    Event *content[2];
    uint64_t contents; /* how many such there are before the runs part */

    int first;           /* the run that has the first event which the other lacks; or -1 */
    GPtrArray *before;   /* of Event: the last that both have, and that bear on that one */
    GPtrArray *after[2]; /* of Event: the first few that only this run has */
    uint64_t shared;     /* events until then */
} Parting;

void parting_find(Parting *parting, Query *events[2]);
void parting_clear(Parting *parting);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Parting, parting_clear)
