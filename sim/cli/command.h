/* A command stands once, in a table; its parsing and its help come from there. */
#pragma once

#include "sim/host/protocol.h"

typedef enum {
    EXIT_FINE = 0,
    EXIT_EXPECTATION_FAILED = 1,
    EXIT_BAD_INPUT = 2,
    EXIT_ENVIRONMENT = 3,
} ExitStatus;

typedef struct {
    const char *name;
    const char *argument; /* its name in the help; NULL for a switch */
    const char *help;
    char letter;
    bool repeats;
} Flag;

typedef struct Invocation Invocation;

typedef struct {
    const char *name;
    const char *operands; /* for the help: "SCENARIO" */
    guint fewest_operands, most_operands;
    const char *summary;
    const Flag *const *flags;    /* ends with NULL */
    const char *const *examples; /* a command and what it does, in turn; ends with NULL */

    /* If it sets `error`, that decides the exit status. */
    ExitStatus (*run)(const Invocation *invocation, GError **error);
} CliCommand;

struct Invocation {
    Protocols protocols;
    const CliCommand *command;
    GPtrArray *operands;
    Value *flags; /* by name, a list of the texts that were given */
};

extern const CliCommand command_run, command_search, command_test, command_explore, command_report,
    command_plot, command_chart, command_view, command_diff, command_merge, command_repeat,
    command_list, command_describe, command_where;

/* `argv` starts with the command's name. With --help, it does not count the operands. */
bool invocation_parse(Invocation *invocation, int argc, char **argv, GError **error);
void invocation_clear(Invocation *invocation);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Invocation, invocation_clear)

extern const Flag flag_help;

/* NULL unless it was given; "" for a switch. */
const char *flag_text(const Invocation *invocation, const Flag *flag);

/* These leave their result alone unless the flag was given. */
bool flag_count(const Invocation *invocation, const Flag *flag, uint64_t least, uint64_t most,
                uint64_t *count, GError **error);
bool flag_duration(const Invocation *invocation, const Flag *flag, SimTime *duration,
                   GError **error);
