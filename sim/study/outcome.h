/*
 * What a worker does with a scenario, and the table of plain values that it sends back:
 *
 *   status        "ok", "failed" or "error"
 *   error         its message; `bad_input` is 1 if it is the scenario's fault, and no limit
 *   violations    tables of file, line, time (ps), message and recent (one text, a line a message)
 *   warnings, output, checks, failed_checks, fingerprint, time (ps), events, cell_hops
 *   plots         tables of name, place and options (JSON)
 *   files         tables of path and octets, for those that the parent's source has not read
 *   unwritten     why a capture could not be written; the run must then be made again
 *   parameters    from a discovery
 */
#pragma once

#include "sim/script/run.h"
#include "sim/study/sweep.h"
#include "sim/study/workers.h"

/*
 * In a worker that then ends. With a spool, it also writes the run's rows but for `runs` and
 * `params`; and with a folder, the captures that the sweep asks for.
 */
Value *outcome_of_run(Protocols protocols, const Sweep *sweep, uint64_t number, FILE *spool,
                      const char *folder);

/* One who wants more of a run than its trace holds. */
typedef struct {
    void *context;
    void (*begin)(void *context, Run *run); /* while the world is empty */
    void (*end)(void *context, Run *run, Value *outcome);
} Watcher;

Value *outcome_of_watched_run(Protocols protocols, const Sweep *sweep, uint64_t number, FILE *spool,
                              const Watcher *watcher);

Value *outcome_of_discovery(Protocols protocols, const Sweep *sweep);

/* With no more than a status, which is "ok" if `error` is NULL. */
Value *outcome_of_error(const GError *error);

/* In the parent: the job's outcome, made up after a mishap. The source takes over its files. */
Value *outcome_receive(Sweep *sweep, const JobEnd *end);

/* Gives the sweep the parameters from a discovery, or fails with that one's error. */
bool outcome_take_parameters(Sweep *sweep, const Value *outcome, GError **error);

/* Discovers the sweep's parameters in a worker, as even that much may crash or never end. */
bool outcome_discover(Protocols protocols, Sweep *sweep, SimTime timeout, GError **error);

bool outcome_is(const Value *outcome, const char *status);

/* "file:line: at 12.5s: message", on one line. */
char *violation_headline(const Value *violation);
