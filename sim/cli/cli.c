#include "sim/cli/cli.h"

#include "sim/cli/command.h"
#include "sim/cli/console.h"
#include "sim/cli/heap.h"
#include "sim/cli/man_page.h"
#include "sim/study/grid.h"
#include "sim/study/memory_watch.h"
#include "sim/study/workers.h"

#include <errno.h>
#include <signal.h>

enum { EXIT_SIGNAL_BASE = 128 };

static const CliCommand *const commands[] = {
    &command_run,    &command_search, &command_test,     &command_explore, &command_report,
    &command_plot,   &command_chart,  &command_view,     &command_diff,    &command_merge,
    &command_repeat, &command_list,   &command_describe, &command_where,   NULL,
};

static void write_examples(const char *const *examples, guint most, GString *out)
{
    for (; *examples && most > 0; examples += 2, most--)
        g_string_append_printf(out, "  atmcast %s\n      %s\n", examples[0], examples[1]);
}

static void print_overview(void)
{
    g_autoptr(GString) out = g_string_new("atmcast simulates and tests IP multicast over ATM.\n\n"
                                          "Usage: atmcast COMMAND [OPTION…]\n"
                                          "       atmcast COMMAND --help\n"
                                          "       atmcast --version\n\n");
    g_autoptr(Grid) grid = grid_new((const char *[]){"Commands:", "", NULL});

    for (const CliCommand *const *command = commands; *command; command++) {
        grid_new_row(grid);
        grid_take(grid, g_strdup_printf("  %s %s", (*command)->name, (*command)->operands));
        grid_add(grid, (*command)->summary);
    }
    grid_write_text(grid, "", out);
    g_string_append(out, "\nExamples:\n");
    for (const CliCommand *const *command = commands; *command; command++)
        write_examples((*command)->examples, 1, out);
    g_string_append(out,
                    "\nExit status: 0 fine; 1 an expectation failed; 2 bad input, or a run past "
                    "a limit;\n3 the environment (disk, gnuplot); 130 interrupted.\n");
    fputs(out->str, stdout);
}

static void add_flag_row(Grid *grid, const Flag *flag)
{
    g_autofree char *letter = flag->letter ? g_strdup_printf("-%c, ", flag->letter) : g_strdup("");

    grid_new_row(grid);
    grid_take(grid, g_strdup_printf("  %s--%s %s", letter, flag->name,
                                    flag->argument ? flag->argument : ""));
    grid_add(grid, flag->help);
}

static void print_help(const CliCommand *command)
{
    g_autoptr(GString) out = g_string_new(NULL);
    g_autoptr(Grid) grid = grid_new((const char *[]){"Options:", "", NULL});

    g_string_printf(out, "Usage: atmcast %s %s%s[OPTION…]\n%c%s.\n\n", command->name,
                    command->operands, *command->operands ? " " : "",
                    g_ascii_toupper(*command->summary), command->summary + 1);
    for (const Flag *const *flag = command->flags; *flag; flag++)
        add_flag_row(grid, *flag);
    add_flag_row(grid, &flag_help);
    grid_write_text(grid, "", out);
    write_examples(command->examples, G_MAXUINT, g_string_append(out, "\nExamples:\n"));
    fputs(out->str, stdout);
}

static const CliCommand *find_command(const char *name, GError **error)
{
    const char *names[G_N_ELEMENTS(commands)];
    size_t count = 0;

    for (; commands[count]; count++) {
        if (g_str_equal(commands[count]->name, name))
            return commands[count];
        names[count] = commands[count]->name;
    }
    if (*name == '-')
        fail_input(error, "expected a command before '%s'; see 'atmcast --help'", name);
    else
        fail_unknown(error, "command", name, names, count);
    return NULL;
}

static ExitStatus dispatch(int argc, char **argv, Protocols protocols, GError **error)
{
    const bool wants_help =
        argc > 1 && g_strv_contains((const char *[]){"help", "--help", "-h", NULL}, argv[1]);

    if (argc < 2 + wants_help) {
        print_overview();
        return wants_help ? EXIT_FINE : EXIT_BAD_INPUT;
    }
    if (g_str_equal(argv[1], "--version")) {
        puts("atmcast " ATMCAST_VERSION);
        return EXIT_FINE;
    }
    if (g_str_equal(argv[1], "--man")) {
        man_page_print(commands);
        return EXIT_FINE;
    }

    g_auto(Invocation) invocation = {protocols,
                                     .command = find_command(argv[1 + wants_help], error)};

    if (!invocation.command ||
        (!wants_help && !invocation_parse(&invocation, argc - 1, argv + 1, error)))
        return EXIT_BAD_INPUT;
    if (!wants_help && !flag_text(&invocation, &flag_help))
        return invocation.command->run(&invocation, error);
    print_help(invocation.command);
    return EXIT_FINE;
}

int cli_main(int argc, char **argv, Protocols protocols)
{
    g_autoptr(GError) error = NULL;

    heap_prefer_huge_pages();
    memory_exit_when_out("atmcast: out of memory outside a run, while reading a file or presenting "
                         "results; stored runs are kept; raise ulimit -v, or give it less\n",
                         EXIT_ENVIRONMENT);

    /* A file that grows past its limit, or `| head`, is then a failed write and no sudden end. */
    signal(SIGXFSZ, SIG_IGN);
    signal(SIGPIPE, SIG_IGN);

    const ExitStatus status = dispatch(argc, argv, protocols, &error);

    if (!error && (fflush(stdout) != 0 || ferror(stdout)) && !console_is_pipe(stdout))
        fail_environment(&error, "cannot write to standard output: %s", g_strerror(errno));
    if (!error)
        return (int)status;
    console_error(error->message);
    if (error->domain == INTERRUPTION)
        return EXIT_SIGNAL_BASE + error->code;
    return g_error_matches(error, ATMCAST_ERROR, ERROR_ENVIRONMENT) ? EXIT_ENVIRONMENT
                                                                    : EXIT_BAD_INPUT;
}
