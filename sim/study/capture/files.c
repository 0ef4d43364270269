#include "sim/study/capture/files.h"

#include "sim/study/escape.h"
#include "sim/study/folder.h"
#include "sim/trace/names.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#define CAPTURE_PATTERN "^[1-9][0-9]*-[^.]+(\\.[0-9_]+)?\\.pcap$"

/* A name that had to be changed gets the host's number, so that it passes for no other host's. */
char *capture_path(const char *folder, uint64_t run, const Host *host, GHashTable *taken)
{
    g_autofree char *safe = escape_file_name(host->node->name);
    g_autofree char *wanted = g_str_equal(safe, host->node->name)
                                  ? g_strdup(safe)
                                  : g_strdup_printf("%s.%u", safe, host->number + 1);
    g_autofree char *name = names_claim(taken, wanted);

    return g_strdup_printf("%s/" CAPTURE_FOLDER "/%" PRIu64 "-%s.pcap", folder, run, name);
}

bool captures_make_folder(const char *folder)
{
    g_autofree char *path = g_build_filename(folder, CAPTURE_FOLDER, NULL);

    return g_mkdir_with_parents(path, 0777) == 0;
}

guint captures_count(const char *folder)
{
    g_autoptr(GPtrArray) names = list_matching(folder, CAPTURE_FOLDER, CAPTURE_PATTERN);

    return names->len;
}

void captures_remove(const char *folder)
{
    remove_matching(folder, CAPTURE_FOLDER, CAPTURE_PATTERN);
}

static int compare_runs(const void *a, const void *b)
{
    const uint64_t first = g_ascii_strtoull(*(char *const *)a, NULL, 10);
    const uint64_t second = g_ascii_strtoull(*(char *const *)b, NULL, 10);

    return (first > second) - (first < second);
}

bool captures_renumber(const char *folder, uint64_t (*new_number)(void *context, uint64_t run),
                       void *context, GError **error)
{
    g_autoptr(GPtrArray) names = list_matching(folder, CAPTURE_FOLDER, CAPTURE_PATTERN);

    g_ptr_array_sort(names, compare_runs);
    for (guint i = names->len; i-- > 0;) {
        char *rest;
        const uint64_t run = new_number(context, g_ascii_strtoull(names->pdata[i], &rest, 10));
        g_autofree char *from = g_build_filename(folder, CAPTURE_FOLDER, names->pdata[i], NULL);
        g_autofree char *to =
            g_strdup_printf("%s/" CAPTURE_FOLDER "/%" PRIu64 "%s", folder, run, rest);

        if (rename(from, to) != 0)
            return fail_environment(error, "%s: cannot rename it: %s", from, g_strerror(errno));
    }
    return true;
}

static bool copy_file(const char *from, const char *to, GError **error)
{
    if (link(from, to) == 0)
        return true;

    g_autoptr(GError) failure = NULL;
    g_autoptr(GMappedFile) file = g_mapped_file_new(from, FALSE, &failure);

    if (!file)
        return fail_environment(error, "%s: cannot read it: %s", from, failure->message);
    return write_file(
        to, &(GString){g_mapped_file_get_contents(file), .len = g_mapped_file_get_length(file)},
        error);
}

bool captures_copy(const char *from, const char *to, GError **error)
{
    g_autoptr(GPtrArray) names = list_matching(from, CAPTURE_FOLDER, CAPTURE_PATTERN);

    if (names->len > 0 && !captures_make_folder(to))
        return fail_environment(error, "%s/" CAPTURE_FOLDER ": cannot make the folder: %s", to,
                                g_strerror(errno));
    for (guint i = 0; i < names->len; i++) {
        g_autofree char *original = g_build_filename(from, CAPTURE_FOLDER, names->pdata[i], NULL);
        g_autofree char *copy = g_build_filename(to, CAPTURE_FOLDER, names->pdata[i], NULL);

        if (!copy_file(original, copy, error))
            return false;
    }
    return true;
}
