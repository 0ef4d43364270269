/* The memory that a process may take. It belongs to the process, and so is the one global state. */
#pragma once

#include "sim/core/error.h"

#include <signal.h>
#include <stdint.h>

typedef struct {
    uint64_t octets;
    const char *origin;  /* "ulimit -v", "the machine's" */
    bool is_per_process; /* and counts addresses; else all processes share it, and pages count */
} MemoryLimit;

/* The least that the machine, the control group and the ulimits allow. */
MemoryLimit memory_limit(void);

/* Whether addresses cost nothing until they are used. */
bool memory_addresses_are_free(void);

/*
 * Set by a signal handler when a run has used up its part: it is how many runs share the limit,
 * and 0 until then. Whatever can go on growing looks at it, and ends the run.
 */
extern volatile sig_atomic_t memory_shortage;

/* A run's part is three quarters, so that there is room to end it in good order. */
static inline uint64_t memory_for_runs(MemoryLimit limit)
{
    return limit.octets / 4 * 3;
}

/* Fails if there is a shortage. */
bool memory_check(GError **error);
