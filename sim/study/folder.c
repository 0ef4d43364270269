#include "sim/study/folder.h"

#include "sim/study/capture/files.h"
#include "sim/study/escape.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <sys/file.h>
#include <unistd.h>

#define REPLACEMENT "replacement"

/* The workers of a command that was killed hold its lock for a moment longer. */
enum { LOCK_ATTEMPTS = 25, LOCK_PAUSE_US = 10000 };

static bool fail_file(GError **error, const char *path, const char *action)
{
    const int cause = errno;

    if (cause == ENOTDIR || cause == EEXIST || cause == ENAMETOOLONG)
        return fail_input(error, "%s: cannot %s: %s", path, action, g_strerror(cause));
    return fail_environment(error, "%s: cannot %s: %s", path, action, g_strerror(cause));
}

static bool holds(const char *folder, const char *name)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);

    return g_file_test(path, G_FILE_TEST_EXISTS);
}

static void remove_with(const char *stem, const char *const *endings)
{
    for (; *endings; endings++) {
        g_autofree char *path = g_strconcat(stem, *endings, NULL);

        g_unlink(path);
    }
}

static void remove_database(const char *path)
{
    remove_with(path, (const char *[]){"", "-wal", "-shm", "-journal", NULL});
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

GPtrArray *list_folder(const char *path, GError **error)
{
    g_autoptr(GDir) folder = g_dir_open(path, 0, NULL);

    if (!folder) {
        fail_input(error, "%s: cannot read the folder: %s", path, g_strerror(errno));
        return NULL;
    }

    GPtrArray *names = g_ptr_array_new_with_free_func(g_free);

    for (const char *name; (name = g_dir_read_name(folder));) {
        if (*name != '.')
            g_ptr_array_add(names, g_strdup(name));
    }
    g_ptr_array_sort(names, compare_names);
    return names;
}

GPtrArray *list_matching(const char *folder, const char *inner, const char *pattern)
{
    g_autofree char *path = g_build_filename(folder, inner, NULL);
    g_autoptr(GPtrArray) names = list_folder(path, NULL);
    g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_RAW, 0, NULL);
    GPtrArray *matching = g_ptr_array_new_with_free_func(g_free);

    for (guint i = 0; names && i < names->len; i++) {
        if (g_regex_match(regex, names->pdata[i], 0, NULL))
            g_ptr_array_add(matching, g_strdup(names->pdata[i]));
    }
    return matching;
}

void remove_matching(const char *folder, const char *inner, const char *pattern)
{
    g_autofree char *path = g_build_filename(folder, inner, "/", NULL);
    g_autoptr(GPtrArray) names = list_matching(folder, inner, pattern);

    g_ptr_array_add(names, NULL);
    remove_with(path, (const char **)names->pdata);
    g_rmdir(path);
}

bool write_file(const char *path, const GString *content, GError **error)
{
    g_autoptr(GError) failure = NULL;

    return g_file_set_contents_full(path, content->str, (gssize)content->len,
                                    G_FILE_SET_CONTENTS_CONSISTENT, 0666, &failure) ||
           fail_environment(error, "%s: cannot write it: %s", path, failure->message);
}

bool write_file_and_folder(const char *path, const GString *content, GError **error)
{
    g_autofree char *folder = g_path_get_dirname(path);

    return (g_mkdir_with_parents(folder, 0777) == 0 ||
            fail_file(error, folder, "make the folder")) &&
           write_file(path, content, error);
}

/* Claiming. */

static bool make_folders(Folder *folder, const char *path, GError **error)
{
    if (g_file_test(path, G_FILE_TEST_IS_DIR))
        return true;

    g_autofree char *parent = g_path_get_dirname(path);

    if (!g_str_equal(parent, path) && !make_folders(folder, parent, error))
        return false;
    if (g_mkdir(path, 0777) == 0)
        g_ptr_array_add(folder->made, g_strdup(path));
    else if (errno != EEXIST || !g_file_test(path, G_FILE_TEST_IS_DIR))
        return fail_file(error, path, "make the folder");
    return true;
}

static char *newest_with_trace(const char *parent)
{
    g_autoptr(GPtrArray) names = list_folder(parent, NULL);

    for (guint i = names ? names->len : 0; i-- > 0;) {
        g_autofree char *path = g_build_filename(parent, names->pdata[i], NULL);

        if (g_ascii_isdigit(*(char *)names->pdata[i]) && holds(path, TRACE_FILE))
            return g_steal_pointer(&path);
    }
    return NULL;
}

static bool make_dated(Folder *folder, const char *parent, GError **error)
{
    g_autoptr(GDateTime) now = g_date_time_new_now_utc();
    g_autofree char *stamp = g_date_time_format(now, "%Y-%m-%d_%H%M%S");

    if (!make_folders(folder, parent, error))
        return false;
    for (unsigned attempt = 1;; attempt++) {
        g_free(folder->path);
        folder->path = attempt == 1 ? g_build_filename(parent, stamp, NULL)
                                    : g_strdup_printf("%s/%s_%03u", parent, stamp, attempt);
        if (g_mkdir(folder->path, 0777) == 0)
            break;
        if (errno != EEXIST)
            return fail_file(error, folder->path, "make the folder");
    }
    g_ptr_array_add(folder->made, g_strdup(folder->path));
    return true;
}

static bool locate(Folder *folder, const char *path, const char *scenario, FolderUse use,
                   GError **error)
{
    if (path) {
        folder->path = g_strdup(path);
        if (use == FOLDER_READ && !holds(path, TRACE_FILE))
            return fail_input(error, "%s: not a folder of results: it has no " TRACE_FILE, path);
        return make_folders(folder, path, error);
    }

    g_autofree char *name = escape_file_name(scenario);
    g_autofree char *parent = g_build_filename("results", name, NULL);

    folder->is_dated = true;
    folder->path = use == FOLDER_RESUME ? newest_with_trace(parent) : NULL;
    return folder->path || make_dated(folder, parent, error);
}

/* The lock is on the folder itself, so it leaves no file behind. Some file systems have none. */
static bool lock(Folder *folder, GError **error)
{
    folder->lock = open(folder->path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder->lock < 0)
        return fail_file(error, folder->path, "open the folder");
    for (int attempt = 0; attempt < LOCK_ATTEMPTS; attempt++) {
        if (flock(folder->lock, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK)
            return true;
        g_usleep(LOCK_PAUSE_US);
    }
    g_ptr_array_set_size(folder->made, 0);
    return fail_input(error,
                      "%s is in use by another atmcast command; wait for it, or choose another "
                      "folder with --out",
                      folder->path);
}

static void work_in(Folder *folder, const char *path)
{
    g_free(folder->work);
    g_free(folder->trace);
    folder->work = g_strdup(path);
    folder->trace = g_build_filename(path, TRACE_FILE, NULL);
    folder->has_trace = holds(path, TRACE_FILE);
}

static bool choose_work(Folder *folder, FolderUse use, GError **error)
{
    g_autofree char *replacement = g_build_filename(folder->path, REPLACEMENT, NULL);

    work_in(folder, folder->path);
    if (use == FOLDER_NEW &&
        (folder->has_trace || holds(folder->path, REPORT_FILE) || captures_count(folder->path) > 0))
        return fail_input(error,
                          "%s holds earlier results; replace them with --force, or choose another "
                          "folder with --out",
                          folder->path);
    if (use == FOLDER_RESUME && holds(replacement, TRACE_FILE))
        work_in(folder, replacement);
    if (use != FOLDER_REPLACE || !folder->has_trace)
        return true;
    work_in(folder, replacement);
    folder_remove_trace(folder);
    return make_folders(folder, replacement, error);
}

Folder *folder_claim(const char *path, const char *scenario, FolderUse use, GError **error)
{
    g_autoptr(Folder) folder = g_new(Folder, 1);

    *folder = (Folder){.lock = -1, .made = g_ptr_array_new_with_free_func(g_free)};
    if (!locate(folder, path, scenario, use, error) || !lock(folder, error) ||
        !choose_work(folder, use, error))
        return NULL;
    return g_steal_pointer(&folder);
}

void folder_free(Folder *folder)
{
    for (guint i = folder->made->len; i-- > 0;)
        g_rmdir(folder->made->pdata[i]);
    if (folder->lock >= 0)
        close(folder->lock);
    g_ptr_array_unref(folder->made);
    g_free(folder->path);
    g_free(folder->work);
    g_free(folder->trace);
    g_free(folder);
}

/* The trace. */

static bool fill_new(const char *path, TraceFiller *fill, void *context, GError **error)
{
    g_autoptr(Database) database = database_create(path, error);

    if (!database || !fill(context, database, error))
        return false;
    database_execute_script(database, "COMMIT");
    return database_check(database, error);
}

/* A log that an earlier trace left behind would be taken for the new one's. */
static bool move_database(const char *from, const char *to, GError **error)
{
    g_autofree char *from_log = g_strconcat(from, "-wal", NULL);
    g_autofree char *to_log = g_strconcat(to, "-wal", NULL);

    remove_with(to, (const char *[]){"-wal", "-shm", "-journal", NULL});
    if (g_rename(from, to) != 0)
        return fail_file(error, to, "replace it");
    g_rename(from_log, to_log);
    return true;
}

bool folder_create_trace(Folder *folder, TraceFiller *fill, void *context, GError **error)
{
    g_autofree char *draft = g_strconcat(folder->trace, ".new", NULL);

    remove_database(draft);
    captures_remove(folder->work);
    folder->has_trace =
        fill_new(draft, fill, context, error) && move_database(draft, folder->trace, error);
    if (!folder->has_trace)
        captures_remove(folder->work);
    remove_database(draft);
    return folder->has_trace;
}

void folder_remove_trace(Folder *folder)
{
    remove_database(folder->trace);
    captures_remove(folder->work);
    folder->has_trace = false;
}

/* Publishing. */

/* A script that a user copied to restyle it has another name than its head says, and stays. */
static void remove_if_our_plot(const char *folder, const char *name)
{
    g_autofree char *stem = g_strndup(name, strlen(name) - strlen(".gp"));
    g_autofree char *head = g_strdup_printf(PLOT_SCRIPT_HEAD, stem);
    g_autofree char *script_path = g_build_filename(folder, name, NULL);
    g_autofree char *stem_path = g_build_filename(folder, stem, NULL);
    g_autofree char *script = NULL;

    if (g_file_get_contents(script_path, &script, NULL, NULL) && g_str_has_prefix(script, head))
        remove_with(stem_path, (const char *[]){".gp", ".csv", ".svg", ".pdf", ".png", NULL});
}

void folder_remove_charts(const char *folder)
{
    remove_matching(folder, CHART_FOLDER, "^(run|failure)-[0-9]+\\.svg$");
    remove_matching(folder, REPLAY_FOLDER, "^(run|report)-[0-9]+\\.html$");
}

static void remove_report(const char *folder)
{
    g_autoptr(GPtrArray) names = list_folder(folder, NULL);

    remove_with(folder, (const char *[]){"/" REPORT_FILE, NULL});
    folder_remove_charts(folder);
    for (guint i = 0; names && i < names->len; i++) {
        if (g_str_has_suffix(names->pdata[i], ".gp"))
            remove_if_our_plot(folder, names->pdata[i]);
    }
}

static bool replace_earlier(Folder *folder, GError **error)
{
    g_autofree char *trace = g_build_filename(folder->path, TRACE_FILE, NULL);

    captures_remove(folder->path);
    if (!captures_copy(folder->work, folder->path, error) ||
        !move_database(folder->trace, trace, error))
        return false;
    remove_report(folder->path);
    remove_report(folder->work);
    folder_remove_trace(folder);
    g_rmdir(folder->work);
    work_in(folder, folder->path);
    return true;
}

static bool point_latest(const Folder *folder, GError **error)
{
    g_autofree char *parent = g_path_get_dirname(folder->path);
    g_autofree char *name = g_path_get_basename(folder->path);
    g_autofree char *draft = g_build_filename(folder->path, ".latest", NULL);
    g_autofree char *latest = g_build_filename(parent, "latest", NULL);

    g_unlink(draft);
    if (symlink(name, draft) != 0)
        return errno == EPERM || errno == ENOTSUP || fail_file(error, latest, "make the link");
    if (g_rename(draft, latest) == 0)
        return true;
    fail_file(error, latest, "make the link");
    g_unlink(draft);
    return false;
}

bool folder_publish(Folder *folder, GError **error)
{
    if (!g_str_equal(folder->work, folder->path) && !replace_earlier(folder, error))
        return false;
    return !folder->is_dated || point_latest(folder, error);
}
