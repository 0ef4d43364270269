#include "sim/study/workers.h"

#include "sim/core/units.h"
#include "sim/study/memory_watch.h"
#include "sim/study/value_codec.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

enum {
    EXIT_CANNOT_WRITE = 74, /* EX_IOERR */
    TICK_US = 100000,
    SPOOL_BUFFER = 1 << 16,
};

/* A place for one process at a time. Its two files serve each in turn. */
typedef struct {
    pid_t process; /* 0 when free */
    uint64_t job;
    gint64 started_us;
    bool timed_out;
    int spool, result;
} Worker;

typedef struct {
    const Jobs *jobs;
    const char *folder;
    Worker *workers;
    MemoryWatch *memory;
    uint32_t size, busy;
    uint64_t next_job;
    sigset_t awaited, former_mask;
} Pool;

/* The worker's side. */

static void prepare_process(const Pool *pool, pid_t parent)
{
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
    if (getppid() != parent)
        _exit(EXIT_FAILURE);

    /* Ctrl-C and a batch system signal the whole group. The parent decides what that means. */
    signal(SIGINT, SIG_IGN);
    signal(SIGTERM, SIG_IGN);
    sigprocmask(SIG_SETMASK, &pool->former_mask, NULL);
}

static bool close_written(FILE *file)
{
    const bool failed = ferror(file);

    return fclose(file) == 0 && !failed;
}

static int do_job(const Jobs *jobs, const Worker *worker)
{
    char buffer[SPOOL_BUFFER];
    FILE *spool = fdopen(worker->spool, "w"), *result_file = fdopen(worker->result, "w");

    setvbuf(spool, buffer, _IOFBF, sizeof buffer);

    g_autoptr(Value) result = jobs->work(jobs->context, worker->job, spool);
    g_autoptr(GBytes) packed = value_pack(result);

    fwrite(g_bytes_get_data(packed, NULL), 1, g_bytes_get_size(packed), result_file);

    const bool spooled = close_written(spool);

    return close_written(result_file) && spooled ? EXIT_SUCCESS : EXIT_CANNOT_WRITE;
}

/* The libraries' exit handlers cost a short run dearly, but a leak checker is one of them. */
_Noreturn static void end_process(int status)
{
#ifdef __SANITIZE_ADDRESS__
    exit(status);
#else
    _exit(status);
#endif
}

/* The parent's side. */

int workers_open_scratch(const char *folder)
{
    g_autofree char *path = g_build_filename(folder, ".atmcast-XXXXXX", NULL);
    const int file = g_mkstemp(path);

    if (file >= 0)
        g_unlink(path);
    return file;
}

static bool prepare_file(const Pool *pool, int *file, GError **error)
{
    if (*file < 0)
        *file = workers_open_scratch(pool->folder);
    if (*file < 0 || ftruncate(*file, 0) != 0 || lseek(*file, 0, SEEK_SET) != 0)
        return fail_environment(error, "%s: cannot make a temporary file: %s", pool->folder,
                                g_strerror(errno));
    return true;
}

static bool start_job(Pool *pool, Worker *worker, GError **error)
{
    if (!prepare_file(pool, &worker->spool, error) || !prepare_file(pool, &worker->result, error))
        return false;
    worker->started_us = g_get_monotonic_time();
    worker->timed_out = false;
    fflush(NULL);

    const pid_t parent = getpid(), process = fork();

    if (process < 0)
        return fail_environment(error, "cannot start a worker: %s; try a lower -j",
                                g_strerror(errno));
    if (process == 0) {
        prepare_process(pool, parent);
        memory_watch_start(pool->memory, (uint32_t)(worker - pool->workers));
        end_process(do_job(pool->jobs, worker));
    }
    worker->process = process;
    pool->busy++;
    return true;
}

static char *describe_mishap(const Pool *pool, const Worker *worker, int status)
{
    if (WIFEXITED(status) && WEXITSTATUS(status) == EXIT_SUCCESS)
        return NULL;
    if (WIFEXITED(status) && WEXITSTATUS(status) == EXIT_NO_MEMORY) {
        const MemoryLimit limit = memory_limit();

        return g_strdup_printf(
            "used up all %" G_GUINT64_FORMAT
            " MiB of its memory (%s) within one call, such as one that takes a huge table or file",
            limit.octets >> 20, limit.origin);
    }
    if (WIFEXITED(status))
        return g_strdup_printf("crashed with exit status %d", WEXITSTATUS(status));
    if (worker->timed_out) {
        g_autofree char *limit = units_format_duration(pool->jobs->timeout);

        return g_strdup_printf("was stopped by --timeout after %s", limit);
    }
    if (WTERMSIG(status) == SIGKILL)
        return g_strdup("was killed, perhaps for lack of memory");
    return g_strdup_printf("crashed: %s", g_strsignal(WTERMSIG(status)));
}

static bool finish_with_result(const Pool *pool, const Worker *worker, JobEnd end, GError **error)
{
    g_autoptr(GMappedFile) mapped = g_mapped_file_new_from_fd(worker->result, FALSE, NULL);

    lseek(worker->spool, 0, SEEK_SET);
    end.spool = mapped ? fdopen(dup(worker->spool), "r") : NULL;
    if (!end.spool)
        return fail_environment(error, "%s: cannot read a worker's results: %s", pool->folder,
                                g_strerror(errno));

    g_autoptr(GBytes) packed = g_mapped_file_get_bytes(mapped);
    g_autoptr(Value) result = value_unpack(packed);
    char buffer[SPOOL_BUFFER];

    setvbuf(end.spool, buffer, _IOFBF, sizeof buffer);
    end.result = result;

    const bool go_on = pool->jobs->finish(pool->jobs->context, &end, error);

    fclose(end.spool);
    return go_on;
}

static void release(Pool *pool, Worker *worker)
{
    worker->process = 0;
    pool->busy--;
    memory_watch_forget(pool->memory, (uint32_t)(worker - pool->workers));
}

static bool finish_job(Pool *pool, Worker *worker, int status, GError **error)
{
    g_autofree char *mishap = describe_mishap(pool, worker, status);
    const JobEnd end = {worker->job, .mishap = mishap,
                        .wall_s = (double)(g_get_monotonic_time() - worker->started_us) / 1e6};

    release(pool, worker);
    if (WIFEXITED(status) && WEXITSTATUS(status) == EXIT_CANNOT_WRITE)
        return fail_environment(error,
                                "%s: cannot write a run's rows: the disk is full, or a quota or a "
                                "limit on file size is reached",
                                pool->folder);
    if (mishap)
        return pool->jobs->finish(pool->jobs->context, &end, error);
    return finish_with_result(pool, worker, end, error);
}

static void enforce_timeout(const Pool *pool, Worker *worker)
{
    const SimTime timeout = pool->jobs->timeout;

    if (timeout && g_get_monotonic_time() - worker->started_us > timeout / TIME_US) {
        worker->timed_out = true;
        kill(worker->process, SIGKILL);
    }
}

static void stop(Pool *pool, Worker *worker)
{
    kill(worker->process, SIGKILL);
    waitpid(worker->process, NULL, 0);
    release(pool, worker);
}

static bool choose_job(Pool *pool, Worker *worker)
{
    if (pool->jobs->next)
        return pool->jobs->next(pool->jobs->context, &worker->job);
    if (pool->next_job == pool->jobs->count)
        return false;
    worker->job = pool->next_job++;
    return true;
}

/* A job starts only once the one before it is stored, so that N workers keep N cores busy. */
static bool attend(Pool *pool, Worker *worker, GError **error)
{
    const Jobs *jobs = pool->jobs;
    int status;

    if (worker->process && jobs->is_wanted && !jobs->is_wanted(jobs->context, worker->job))
        stop(pool, worker);
    if (worker->process && waitpid(worker->process, &status, WNOHANG) > 0 &&
        !finish_job(pool, worker, status, error))
        return false;
    if (worker->process)
        enforce_timeout(pool, worker);
    else if (choose_job(pool, worker))
        return start_job(pool, worker, error);
    return true;
}

static bool await_signal(const Pool *pool, GError **error)
{
    const int signal = sigtimedwait(&pool->awaited, NULL, &(struct timespec){0, TICK_US * 1000L});

    if (signal == SIGINT || signal == SIGTERM) {
        g_set_error_literal(error, INTERRUPTION, signal, "interrupted");
        return false;
    }
    if (signal < 0 && pool->jobs->tick)
        pool->jobs->tick(pool->jobs->context);
    return true;
}

static void work_through(Pool *pool, GError **error)
{
    /* The end of one job may make work for a worker that has just been passed. */
    const uint32_t visits = pool->size * (pool->jobs->next ? 2 : 1);

    do {
        for (uint32_t i = 0; i < visits; i++) {
            if (!attend(pool, &pool->workers[i % pool->size], error))
                return;
        }
        if (pool->busy > 0 && pool->jobs->meanwhile)
            pool->jobs->meanwhile(pool->jobs->context);
    } while (pool->busy > 0 && await_signal(pool, error));
}

static void dismiss(Pool *pool, Worker *worker)
{
    if (worker->process)
        stop(pool, worker);
    if (worker->spool >= 0)
        close(worker->spool);
    if (worker->result >= 0)
        close(worker->result);
}

uint32_t workers_count(uint32_t workers)
{
    return workers ? workers : g_get_num_processors();
}

void workers_defer_interruptions(void)
{
    sigset_t interruptions;

    sigemptyset(&interruptions);
    sigaddset(&interruptions, SIGINT);
    sigaddset(&interruptions, SIGTERM);
    sigprocmask(SIG_BLOCK, &interruptions, NULL);
}

bool workers_run(const Jobs *jobs, GError **error)
{
    const uint32_t wanted = workers_count(jobs->workers);
    Pool pool = {jobs, jobs->folder ? jobs->folder : g_get_tmp_dir(),
                 .size = (uint32_t)MIN(wanted, jobs->count)};
    GError *failure = NULL;

    pool.memory = memory_watch_new(pool.size);
    pool.workers = g_new(Worker, pool.size);
    for (uint32_t i = 0; i < pool.size; i++)
        pool.workers[i] = (Worker){.spool = -1, .result = -1};
    signal(SIGCHLD, SIG_DFL); /* if our parent ignored it, no status could be collected */
    sigemptyset(&pool.awaited);
    sigaddset(&pool.awaited, SIGCHLD);
    sigaddset(&pool.awaited, SIGINT);
    sigaddset(&pool.awaited, SIGTERM);
    sigprocmask(SIG_BLOCK, &pool.awaited, &pool.former_mask);

    work_through(&pool, &failure);

    for (uint32_t i = 0; i < pool.size; i++)
        dismiss(&pool, &pool.workers[i]);
    sigprocmask(SIG_SETMASK, &pool.former_mask, NULL);
    g_free(pool.workers);
    memory_watch_free(pool.memory);
    if (failure)
        g_propagate_error(error, failure);
    return !failure;
}
