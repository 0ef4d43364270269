/* Which of the protocols' transitions a run reached, and when, for the explorer to aim at. */
#pragma once

#include "sim/explore/chaos.h"

enum { COVERAGE_NOTES = 1024, COVERAGE_STEPS = 16384, COVERAGE_MOMENTS = 96, COVERAGE_MODELS = 64 };

/* One occasion, picked at random, of a note, a type of message, or a leaf that is called or lost.
 */
typedef struct {
    Moment moment;
    uint32_t subject; /* below 2 * COVERAGE_NOTES: the notes by number, and then the others */
    uint32_t occasions;
} Sighting;

/* Models and notes are numbered in the order of the protocols' tables. The arrays are bit sets. */
typedef struct {
    uint64_t models;
    uint64_t notes[COVERAGE_NOTES / 64];
    uint64_t steps[COVERAGE_STEPS / 64]; /* hashes of a note and the one before it on that host */

    /* A hash of what the agents did and when, but not of what they were given. 0 unless choices are
     * wanted. */
    uint64_t conduct;

    uint32_t sighting_count;
    Sighting sightings[COVERAGE_MOMENTS];
} Coverage;

typedef struct CoverageMeter CoverageMeter;

CoverageMeter *coverage_meter_new(World *world, const Chaos *chaos, Coverage *coverage);
void coverage_meter_free(CoverageMeter *meter); /* the world must not run on */

/* Adds its bits to `total`; true if any was new. */
bool coverage_merge(Coverage *total, const Coverage *coverage);

/* A line for each model that ran: how many of its transitions were reached, and which were not. */
void coverage_describe(const Coverage *total, Protocols protocols, GString *out);
