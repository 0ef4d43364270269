/* atmcast list */
#include "sim/cli/command.h"
#include "sim/cli/scenarios.h"
#include "sim/study/grid.h"

#include <stdio.h>

static char *first_sentence(const Source *source)
{
    char *text = source_description(source);

    for (const char *const *end = (const char *[]){"\n\n", ". ", ".\n", NULL}; *end; end++) {
        char *found = strstr(text, *end);

        if (found)
            found[**end == '.'] = '\0';
    }
    return g_strdelimit(text, "\n", ' ');
}

static ExitStatus list(G_GNUC_UNUSED const Invocation *invocation, GError **error)
{
    g_autoptr(GPtrArray) names = scenarios_bundled();
    g_autoptr(Grid) grid = grid_new((const char *[]){"scenario", "what it does", NULL});
    g_autoptr(GString) out = g_string_new(NULL);

    for (guint i = 0; i < names->len; i++) {
        g_autoptr(Sweep) sweep = scenarios_open(names->pdata[i], error);

        if (!sweep)
            return EXIT_BAD_INPUT;
        grid_new_row(grid);
        grid_add(grid, names->pdata[i]);
        grid_take(grid, first_sentence(sweep->source));
    }
    grid_write_text(grid, "", out);
    printf("%s\n'atmcast run NAME' runs one, and 'atmcast describe NAME' shows its parameters.\n"
           "'atmcast describe' lists the models, architectures, faults and metrics.\n",
           out->str);
    return EXIT_FINE;
}

const CliCommand command_list = {
    "list",
    "",
    0,
    0,
    .summary = "list the bundled scenarios",
    .flags = (const Flag *const[]){NULL},
    .examples = (const char *const[]){"list", "shows what can be run by name", NULL},
    .run = list,
};
