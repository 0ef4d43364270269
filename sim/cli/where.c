/* atmcast where */
#include "sim/cli/bundle.h"
#include "sim/cli/command.h"

#include <stdio.h>

static const struct {
    const char *name, *path;
} parts[] = {
    {"scenarios", "scenarios"}, {"dissector", BUNDLED_DISSECTOR}, {"annotations", "scripts/lua"},
    {"slurm", "scripts/slurm"}, {"examples", "examples"},         {"docs", "docs"},
};

static ExitStatus where(const Invocation *invocation, GError **error)
{
    const char *wanted = invocation->operands->len > 0 ? invocation->operands->pdata[0] : NULL;
    const char *names[G_N_ELEMENTS(parts)];

    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
        g_autofree char *path = bundle_path(parts[i].path);

        names[i] = parts[i].name;
        if (!wanted) {
            printf("%-13s%s\n", names[i], path);
        } else if (g_str_equal(wanted, names[i])) {
            if (g_file_test(path, G_FILE_TEST_EXISTS))
                puts(path);
            else
                fail_environment(error, "%s is missing; install atmcast again", path);
            return EXIT_FINE;
        }
    }
    if (wanted)
        fail_unknown(error, "part", wanted, names, G_N_ELEMENTS(names));
    return EXIT_FINE;
}

const CliCommand command_where = {
    "where",
    "[PART]",
    0,
    1,
    .summary = "show where the scenarios, the Wireshark dissector and other bundled files are",
    .flags = (const Flag *const[]){NULL},
    .examples = (const char *const[]){"where dissector",
                                      "prints the path for 'wireshark -X lua_script:PATH'", NULL},
    .run = where,
};
