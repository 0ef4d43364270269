#include "sim/present/plot/gnuplot.h"

#include "sim/core/error.h"
#include "sim/study/workers.h"

typedef struct {
    char *program;
    const char *folder;
    GPtrArray *words;
    GThread *thread;
    char *complaint; /* NULL if all went well */
} Batch;

static void *draw_batch(void *context)
{
    Batch *batch = context;
    g_autoptr(GError) failure = NULL;
    g_autofree char *said = NULL;
    int status;

    if (!g_spawn_sync(batch->folder, (char **)batch->words->pdata, NULL, G_SPAWN_STDOUT_TO_DEV_NULL,
                      NULL, NULL, NULL, &said, &status, &failure))
        batch->complaint = g_strdup(failure->message);
    else if (status != 0)
        batch->complaint = g_strdup(g_strstrip(g_strdelimit(said, "\n", ' ')));
    return NULL;
}

/* Draws the script `first`, and every `stride`-th after it. */
static void start_batch(Batch *batch, const GPtrArray *scripts, guint first, guint stride)
{
    batch->words = g_ptr_array_new();
    g_ptr_array_add(batch->words, batch->program);
    g_ptr_array_add(batch->words, "--default-settings");
    for (guint i = first; i < scripts->len; i += stride)
        g_ptr_array_add(batch->words, scripts->pdata[i]);
    g_ptr_array_add(batch->words, NULL);
    batch->thread = g_thread_try_new("gnuplot", draw_batch, batch, NULL);
    if (!batch->thread) /* a ulimit leaves no room for another */
        draw_batch(batch);
}

static bool finish_batch(Batch *batch, GError **error)
{
    if (batch->thread)
        g_thread_join(batch->thread);
    g_ptr_array_unref(batch->words);

    g_autofree char *complaint = batch->complaint;

    return !complaint || fail_environment(error, "%s: gnuplot failed, and the trace is kept: %s",
                                          batch->folder, complaint);
}

/* `set datafile columnheaders` came with 5.4. */
static void blame_old_version(char *program, const char *folder, GError **error)
{
    g_autofree char *said = NULL;

    if (!g_spawn_sync(NULL, (char *[]){program, "--version", NULL}, NULL,
                      G_SPAWN_STDERR_TO_DEV_NULL, NULL, NULL, &said, NULL, NULL, NULL) ||
        !g_regex_match_simple("^gnuplot ([0-4]\\.|5\\.[0-3]\\b)", said, G_REGEX_RAW, 0))
        return;
    g_clear_error(error);
    fail_environment(error,
                     "the plots need gnuplot 5.4 or later, and this is %s; the trace is kept: "
                     "install a later one, then run 'atmcast report %s'",
                     g_strstrip(said), folder);
}

/* Each process draws several plots, since it takes as long to load its fonts as to draw one. */
bool gnuplot_run(const char *folder, const GPtrArray *scripts, uint32_t workers, GError **error)
{
    const guint count = MIN(workers_count(workers), (scripts->len + 1) / 2);
    g_autofree char *program = g_find_program_in_path("gnuplot");
    g_autofree Batch *batches = g_new(Batch, count);
    bool drawn = true;

    if (!program)
        return fail_environment(
            error,
            "gnuplot is not installed, so the plots are not drawn; the trace is "
            "kept: install it (gnuplot-nox), then run 'atmcast report %s'",
            folder);
    for (guint i = 0; i < count; i++) {
        batches[i] = (Batch){.program = program, .folder = folder};
        start_batch(&batches[i], scripts, i, count);
    }
    for (guint i = 0; i < count; i++)
        drawn &= finish_batch(&batches[i], drawn ? error : NULL);
    if (!drawn)
        blame_old_version(program, folder, error);
    return drawn;
}
