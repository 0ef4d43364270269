/* Which runs to make: a scenario, the values of its parameters, and seeds. */
#pragma once

#include "sim/script/parameters.h"
#include "sim/study/grid.h"
#include "sim/study/varied.h"
#include "sim/trace/schema.h"

enum { SWEEP_MOST_RUNS = 1000000 };

/* Runs count from 1, through each combination's seeds in turn. */
typedef struct {
    char *name;     /* of the scenario's file, without ".lua" */
    char *argument; /* as the command line named the scenario */
    char *version;
    Source *source;
    GPtrArray *parameters; /* of Parameter; NULL until they are discovered */
    uint64_t first_seed, seeds;
    TraceLevel level;
    char *pcap; /* the hosts to capture, as --pcap names them; or NULL */

    /* This part of the sweep has run `shard`, and every `shards`-th after it. */
    uint64_t shard, shards;

    /* With either of these, the results decide which runs are made, and the rest are left out. */
    Varied *varied;  /* of a search, whose slots are the combinations; or NULL */
    char *precision; /* as --precision gives it; or NULL */
    bool *is_made;   /* by run number, once such a sweep is read from a trace; else NULL */
} Sweep;

/* Takes the source. It starts with seed 1, one seed, one shard and TRACE_CONTROL. */
Sweep *sweep_new(Source *source, const char *argument);
void sweep_free(Sweep *sweep);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Sweep, sweep_free)

/* Parameters as plain values, and back. False if the description is not one of ours. */
Value *sweep_describe_parameters(const GPtrArray *parameters);
bool sweep_set_parameters(Sweep *sweep, const Value *described);

/* Makes it a search, with the argument of --vary. */
bool sweep_vary(Sweep *sweep, const char *text, bool seeks_smallest, GError **error);

/* In a search: the run, and its combination's other seeds, have this point of the range. */
void sweep_try(Sweep *sweep, uint64_t run, uint64_t point);

/* Refuses too many runs, seeds past 2^64 - 1, and a shard that does not exist. */
bool sweep_check(const Sweep *sweep, GError **error);

uint64_t sweep_combinations(const Sweep *sweep);
uint64_t sweep_runs(const Sweep *sweep); /* of all shards */
bool sweep_includes(const Sweep *sweep, uint64_t run);
uint64_t sweep_seed(const Sweep *sweep, uint64_t run);
Value *sweep_values(const Sweep *sweep, uint64_t run);

/* The index of a parameter in `parameters`, or -1. */
int sweep_find_parameter(const Sweep *sweep, const char *name);

/* The run's index into that parameter's values, and the value itself. */
guint sweep_choice(const Sweep *sweep, uint64_t run, guint parameter);
const Value *sweep_value(const Sweep *sweep, uint64_t run, guint parameter);
bool sweep_varies(const Sweep *sweep, guint parameter);

/* Whether the two take their values together, by --pair. */
bool sweep_pairs(const Sweep *sweep, guint parameter, guint other);

/* False for a combination that a search did not need. */
bool sweep_has_combination(const Sweep *sweep, uint64_t first_run);

/*
 * The run that differs from this one only in having the parameter's first value, and the first of
 * those paired with it. It may be the run itself, or 0 if a search did not make it.
 */
uint64_t sweep_baseline(const Sweep *sweep, uint64_t run, guint parameter);

/* What sets a run apart from the others: "arch=bus members=8 seed=3". Empty if it is alone. */
char *sweep_label(const Sweep *sweep, uint64_t run);
char *sweep_combination_label(const Sweep *sweep, uint64_t run); /* without the seed */

/* "Run 7 (arch=bus seed=3)" */
char *sweep_title(const Sweep *sweep, uint64_t run);

/* "atmcast VERB …", which repeats one run or, if `run` is 0, them all. */
char *sweep_command(const Sweep *sweep, const char *verb, uint64_t run);

/* Each parameter's name, values (under this heading) and help. */
Grid *sweep_parameter_grid(const Sweep *sweep, const char *heading);
