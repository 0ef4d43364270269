#include "sim/cli/man_page.h"

#include <stdio.h>

static const char opening[] =
    ".TH ATMCAST 1 \"\" \"atmcast " ATMCAST_VERSION "\" \"User Commands\"\n"
    ".nh\n.ad l\n"
    ".SH NAME\n"
    "atmcast \\- simulate and test IP multicast over ATM\n"
    ".SH SYNOPSIS\n"
    ".B atmcast\n.I COMMAND\n.RI [ OPTION ...]\n.br\n"
    ".B atmcast\n.RI [ COMMAND ]\n.B \\-\\-help\n.br\n"
    ".B atmcast \\-\\-version\n"
    ".SH DESCRIPTION\n"
    "atmcast simulates ATM networks cell by cell, with UNI signalling and the protocols that carry "
    "IP multicast over them. A scenario is a Lua file that builds a network, injects faults and "
    "states what it expects. The same scenario, parameters and seed always give the same run.\n"
    ".PP\n"
    "SCENARIO is a path, or the name of a bundled scenario. A time is a number of seconds, or has "
    "a unit: 50us, 2min.\n"
    ".SH COMMANDS\n";

static const char closing[] = ".SH EXIT STATUS\n"
                              ".TP\n.B 0\nFine.\n"
                              ".TP\n.B 1\nAn expectation or an invariant failed.\n"
                              ".TP\n.B 2\nBad input, or a run that ended in an error.\n"
                              ".TP\n.B 3\nThe environment failed: a full disk, or no gnuplot.\n"
                              ".TP\n.B 130\nInterrupted.\n"
                              ".SH FILES\n"
                              ".TP\n.IB DIR /trace.db\nAll runs of a sweep, for sqlite3.\n"
                              ".TP\n.IB DIR /report.html\nIts tables and plots.\n"
                              ".TP\n.IB DIR /charts/\nSequence charts.\n"
                              ".TP\n.IB DIR /pcap/\nCaptures.\n"
                              ".SH SEE ALSO\n"
                              ".BR gnuplot (1),\n.BR sqlite3 (1),\n.BR tshark (1)\n"
                              ".PP\n"
                              "The manual is in the folder that\n.B atmcast where docs\nprints.\n";

/* One line of text, in ASCII, after a request such as ".B " or none. */
static void print_line(const char *request, const char *text)
{
    printf("%s\\&", request);
    for (; *text; text = g_utf8_next_char(text)) {
        const gunichar character = g_utf8_get_char(text);

        if (character == '-')
            fputs("\\-", stdout);
        else if (g_str_has_prefix(text, "…"))
            fputs("...", stdout);
        else if (character == '\\' || character == '\'' || character == '"')
            fputs(character == '\\' ? "\\e" : character == '\'' ? "\\(aq" : "\\(dq", stdout);
        else if (character > 0x7F)
            printf("\\[u%04X]", character);
        else
            putchar(*text);
    }
    putchar('\n');
}

/* Takes the term. */
static void print_definition(char *term, const char *meaning)
{
    print_line(".TP\n.B ", g_strchomp(term));
    print_line("", meaning);
    g_free(term);
}

static void print_command(const CliCommand *command)
{
    g_autofree char *usage = g_strjoin(" ", "atmcast", command->name, command->operands, NULL);
    g_autofree char *summary =
        g_strdup_printf("%c%s.", g_ascii_toupper(*command->summary), command->summary + 1);

    print_line(".SS ", g_strchomp(usage));
    print_line("", summary);
    for (const Flag *const *flag = command->flags; *flag; flag++) {
        const char letter[] = {'-', (*flag)->letter, ',', ' ', '\0'};

        print_definition(g_strdup_printf("%s--%s %s", (*flag)->letter ? letter : "", (*flag)->name,
                                         (*flag)->argument ? (*flag)->argument : ""),
                         (*flag)->help);
    }
}

void man_page_print(const CliCommand *const *commands)
{
    fputs(opening, stdout);
    for (const CliCommand *const *command = commands; *command; command++)
        print_command(*command);
    puts(".SH EXAMPLES");
    for (const CliCommand *const *command = commands; *command; command++) {
        for (const char *const *example = (*command)->examples; *example; example += 2)
            print_definition(g_strconcat("atmcast ", example[0], NULL), example[1]);
    }
    fputs(closing, stdout);
}
