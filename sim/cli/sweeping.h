/* What the commands that make or present runs have in common. */
#pragma once

#include "sim/cli/command.h"
#include "sim/study/results.h"
#include "sim/study/study.h"

extern const Flag flag_set, flag_pair, flag_resume, flag_seed, flag_seeds, flag_jobs, flag_timeout,
    flag_out, flag_trace, flag_pcap, flag_no_report, flag_force;

/* --jobs and --timeout, and the protocols. */
bool sweeping_read_workers(const Invocation *invocation, StudyOptions *options, GError **error);

/* --seed, --seeds, --trace and --pcap. */
bool sweeping_read_runs(const Invocation *invocation, Sweep *sweep, GError **error);

/* The first operand's sweep, with --with, the flags above, and its parameters discovered. */
Sweep *sweeping_open(const Invocation *invocation, SimTime timeout, GError **error);

/* --pair and --set, once the parameters are known; then it checks the sweep as a whole. */
bool sweeping_read_settings(const Invocation *invocation, Sweep *sweep, GError **error);

/* The folder of --out, --force and --resume. */
Folder *sweeping_claim(const Invocation *invocation, const char *scenario, GError **error);

/* The folder that an operand names, or whose trace it names. */
Folder *sweeping_claim_finished(const char *operand, GError **error);

/* study_run, with progress and each run's output, warnings, failures and errors on the console. */
bool sweeping_run(Sweep *sweep, Folder *folder, StudyOptions options, GError **error);

/* The same, with an error that says how to go on. */
bool sweeping_run_resumably(Sweep *sweep, Folder *folder, StudyOptions options, GError **error);

/*
 * Prints the summary and, if asked to, writes the report. The status is that of the worst run; but
 * a search fails only if it finds no value that holds.
 */
ExitStatus sweeping_present(const Invocation *invocation, const Folder *folder, bool with_report,
                            GError **error);

/* Prints the paths of what report_write wrote. */
void sweeping_list_written(const char *folder, const GPtrArray *written);

/* The trace that an operand names: the file itself, or its folder. */
char *sweeping_trace_path(const char *operand);
