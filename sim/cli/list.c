/* atmcast list */
#include "sim/cli/command.h"
#include "sim/cli/scenarios.h"
#include "sim/study/grid.h"

#include <stdio.h>

#define STUDIES "." /* the folder that has them */

static const Flag flag_all = {"all", .help = "also list the scenarios of every folder"};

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

static bool is_in(const char *scenario, const char *folder)
{
    g_autofree char *own = g_path_get_dirname(scenario);

    return g_str_equal(own, folder);
}

/* Those in one folder, or with NULL all of them. */
static bool write_scenarios(const GPtrArray *names, const char *folder, GString *out,
                            GError **error)
{
    g_autoptr(Grid) grid = grid_new((const char *[]){"scenario", "what it does", NULL});

    for (guint i = 0; i < names->len; i++) {
        if (folder && !is_in(names->pdata[i], folder))
            continue;

        g_autoptr(Sweep) sweep = scenarios_open(names->pdata[i], error);

        if (!sweep)
            return false;
        grid_new_row(grid);
        grid_add(grid, names->pdata[i]);
        grid_take(grid, first_sentence(sweep->source));
    }
    grid_write_text(grid, "", out);
    return true;
}

static int compare_studies_first(const void *a, const void *b)
{
    const char *left = *(char *const *)a, *right = *(char *const *)b;
    const int order = is_in(right, STUDIES) - is_in(left, STUDIES);

    return order ? order : strcmp(left, right);
}

static GPtrArray *folders_of(const GPtrArray *names)
{
    GPtrArray *folders = g_ptr_array_new_with_free_func(g_free);

    for (guint i = 0; i < names->len; i++) {
        g_autofree char *folder = g_path_get_dirname(names->pdata[i]);

        if (!g_str_equal(folder, STUDIES) &&
            !g_ptr_array_find_with_equal_func(folders, folder, g_str_equal, NULL))
            g_ptr_array_add(folders, g_steal_pointer(&folder));
    }
    return folders;
}

static void write_folders(const GPtrArray *folders, GString *out)
{
    g_string_append(out, "'atmcast list --all' shows every scenario, and 'atmcast list FOLDER' "
                         "those in one of:\n ");
    for (guint i = 0; i < folders->len; i++)
        g_string_append_printf(out, "%s %s", i ? "," : "", (const char *)folders->pdata[i]);
    g_string_append_c(out, '\n');
}

static ExitStatus list(const Invocation *invocation, GError **error)
{
    const char *folder = invocation->operands->len ? invocation->operands->pdata[0] : NULL;
    const bool all = flag_text(invocation, &flag_all);
    g_autoptr(GPtrArray) names = scenarios_bundled();
    g_autoptr(GPtrArray) folders = folders_of(names);
    g_autoptr(GString) out = g_string_new(NULL);

    if (folder && all) {
        fail_input(error, "--all lists every folder, and takes no FOLDER");
        return EXIT_BAD_INPUT;
    }
    if (folder && !g_ptr_array_find_with_equal_func(folders, folder, g_str_equal, NULL)) {
        fail_unknown(error, "folder", folder, (const char **)folders->pdata, folders->len);
        return EXIT_BAD_INPUT;
    }
    g_ptr_array_sort(names, compare_studies_first);
    if (!write_scenarios(names, folder || all ? folder : STUDIES, out, error))
        return EXIT_BAD_INPUT;
    g_string_append(
        out, "\n'atmcast run NAME' runs one, and 'atmcast describe NAME' shows its "
             "parameters.\n"
             "'atmcast describe' lists the calls, models, architectures, faults and metrics.\n");
    if (!folder && !all)
        write_folders(folders, out);
    fputs(out->str, stdout);
    return EXIT_FINE;
}

const CliCommand command_list = {
    "list",
    "[FOLDER]",
    0,
    1,
    .summary = "list the bundled studies, or the other bundled scenarios",
    .flags = (const Flag *const[]){&flag_all, NULL},
    .examples = (const char *const[]){"list", "shows the studies, which can be run by name",
                                      "list findings", "shows the specifications' flaws", NULL},
    .run = list,
};
