#include "sim/cli/scenarios.h"

#include "sim/cli/bundle.h"
#include "sim/study/folder.h"
#include "sim/study/value_codec.h"

#define EXTENSION ".lua"

const Flag flag_with = {"with", "FILE",
                        "run this Lua file first, such as one that calls sim.architecture",
                        .repeats = true};

static bool is_lua(const char *name)
{
    const char *extension = strrchr(name, '.');

    return extension && g_ascii_strcasecmp(extension, EXTENSION) == 0;
}

/* Links to folders are not followed, since they can form a loop. */
bool scenarios_find(const char *folder, GPtrArray *paths, GError **error)
{
    g_autoptr(GPtrArray) names = list_folder(folder, error);

    for (guint i = 0; names && i < names->len; i++) {
        const char *name = names->pdata[i];
        g_autofree char *path = g_build_filename(folder, name, NULL);
        const bool is_folder = g_file_test(path, G_FILE_TEST_IS_DIR);

        if (*name == '_' || (is_folder && g_file_test(path, G_FILE_TEST_IS_SYMLINK)))
            continue;
        if (is_folder && !scenarios_find(path, paths, error))
            return false;
        if (!is_folder && is_lua(name))
            g_ptr_array_add(paths, g_steal_pointer(&path));
    }
    return names != NULL;
}

GPtrArray *scenarios_bundled(void)
{
    g_autofree char *folder = bundle_path("scenarios");
    g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
    GPtrArray *names = g_ptr_array_new_with_free_func(g_free);

    scenarios_find(folder, paths, NULL);
    for (guint i = 0; i < paths->len; i++) {
        const char *file = (const char *)paths->pdata[i] + strlen(folder) + 1;

        g_ptr_array_add(names, g_strndup(file, strlen(file) - strlen(EXTENSION)));
    }
    return names;
}

static char *resolve(const char *argument)
{
    if (g_file_test(argument, G_FILE_TEST_EXISTS) && !g_file_test(argument, G_FILE_TEST_IS_DIR))
        return g_strdup(argument);

    g_autofree char *folder = bundle_path("scenarios");
    g_autofree char *path = g_strconcat(folder, "/", argument, EXTENSION, NULL);

    return g_file_test(path, G_FILE_TEST_IS_REGULAR) ? g_steal_pointer(&path) : NULL;
}

bool scenarios_exists(const char *argument)
{
    g_autofree char *path = resolve(argument);

    return path != NULL;
}

static bool fail_not_bundled(const char *argument, GError **error)
{
    g_autoptr(GPtrArray) names = scenarios_bundled();
    char *file = g_strconcat(argument, EXTENSION, NULL);

    if (g_file_test(file, G_FILE_TEST_EXISTS))
        g_ptr_array_insert(names, 0, file);
    else
        g_free(file);
    return fail_unknown(error, "scenario", argument, (const char **)names->pdata, names->len);
}

Sweep *scenarios_open(const char *argument, GError **error)
{
    g_autofree char *path = resolve(argument);

    if (!path && !strpbrk(argument, "/.") && !g_file_test(argument, G_FILE_TEST_EXISTS)) {
        fail_not_bundled(argument, error);
        return NULL;
    }

    Source *source = source_open(path ? path : argument, error);

    return source ? sweep_new(source, argument) : NULL;
}

bool scenarios_add_preludes(const Invocation *invocation, Source *source, GError **error)
{
    const GPtrArray *arguments = value_get_items(invocation->flags, flag_with.name);

    for (guint i = 0; i < arguments->len; i++) {
        const char *argument = ((const Value *)arguments->pdata[i])->text->str;
        g_autofree char *path = resolve(argument);

        if (!source_add_prelude(source, path ? path : argument, error)) {
            g_prefix_error(error, "--with: ");
            return false;
        }
    }
    return true;
}
