/* A timer of processor time does the looking, so that the simulator's loops pay only for a flag. */
#include "sim/study/memory_watch.h"

#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <unistd.h>

enum { LOOK_EVERY_US = 5000 };

struct MemoryWatch {
    MemoryLimit limit;
    uint64_t page;
    uint32_t workers;
    _Atomic uint64_t used[]; /* octets, by worker */
};

/* For the signal handlers. */
static MemoryWatch *watched;
static uint32_t own_place;
static const char *last_words;
static int last_status = EXIT_NO_MEMORY;

/* An allocation that fails. */

_Noreturn static void give_up(void)
{
    if (last_words) {
        G_GNUC_UNUSED const ssize_t written = write(STDERR_FILENO, last_words, strlen(last_words));
    }
    _exit(last_status);
}

static void on_glib_error(const char *domain, GLogLevelFlags level, const char *message,
                          void *context)
{
    if (strstr(message, "failed to allocate") || strstr(message, "overflow"))
        give_up();
    g_log_default_handler(domain, level, message, context);
}

/* With no room even for its message, GLib just aborts. Any other abort takes its course. */
static void on_abort(G_GNUC_UNUSED int signal)
{
    if (errno == ENOMEM)
        give_up();
}

/* Or it fails to format that message, and reports this in turn, until the stack has run out. */
static void catch_stack_overflow(void)
{
#ifndef __SANITIZE_ADDRESS__
    static char stack[1 << 16];

    sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = sizeof stack}, NULL);
    sigaction(
        SIGSEGV,
        &(struct sigaction){.sa_handler = on_abort, .sa_flags = (int)(SA_RESETHAND | SA_ONSTACK)},
        NULL);
#endif
}

void memory_exit_when_out(const char *message, int status)
{
    static guint handler;

    if (handler == 0) {
        handler =
            g_log_set_handler("GLib", G_LOG_LEVEL_ERROR | G_LOG_FLAG_FATAL, on_glib_error, NULL);
        sigaction(SIGABRT,
                  &(struct sigaction){.sa_handler = on_abort, .sa_flags = (int)SA_RESETHAND}, NULL);
        catch_stack_overflow();
    }
    last_words = message;
    last_status = status;
}

/* Growth. */

/* proc(5): statm begins with the pages that are mapped, and those that are resident. */
static uint64_t measure(const MemoryWatch *watch)
{
    char text[64] = {0};
    const int file = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
    const bool is_read = file >= 0 && read(file, text, sizeof text - 1) > 0;
    const char *digit = text + (watch->limit.is_per_process ? 0 : strcspn(text, " ") + 1);
    uint64_t pages = 0;

    if (file >= 0)
        close(file);
    for (; is_read && *digit >= '0' && *digit <= '9'; digit++)
        pages = 10 * pages + (uint64_t)(*digit - '0');
    return pages * watch->page;
}

/* Where workers share the limit, the largest gives way; past it the system would kill one. */
static void look(G_GNUC_UNUSED int signal)
{
    const int former_errno = errno;
    const uint64_t own = measure(watched);
    uint64_t total = own;
    bool is_largest = true;
    int runs = 1;

    watched->used[own_place] = own;
    for (uint32_t i = 0; i < watched->workers && !watched->limit.is_per_process; i++) {
        const uint64_t other = i == own_place ? 0 : watched->used[i];

        total += other;
        runs += other > 0;
        is_largest &= other <= own;
    }
    if (is_largest && !watched->limit.is_per_process && total > watched->limit.octets / 16 * 15)
        give_up();
    if (is_largest && total > memory_for_runs(watched->limit) && memory_shortage == 0)
        memory_shortage = runs;
    errno = former_errno;
}

static size_t size_for(uint32_t workers)
{
    return sizeof(MemoryWatch) + workers * sizeof(uint64_t);
}

MemoryWatch *memory_watch_new(uint32_t workers)
{
    MemoryWatch *watch =
        mmap(NULL, size_for(workers), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);

    if (watch == MAP_FAILED)
        give_up();
    *watch = (MemoryWatch){memory_limit(), (uint64_t)sysconf(_SC_PAGESIZE), workers};
    return watch;
}

void memory_watch_free(MemoryWatch *watch)
{
    munmap(watch, size_for(watch->workers));
}

void memory_watch_start(MemoryWatch *watch, uint32_t worker)
{
    const struct timeval period = {.tv_usec = LOOK_EVERY_US};

    watched = watch;
    own_place = worker;
    memory_exit_when_out(NULL, EXIT_NO_MEMORY);
    sigaction(SIGPROF, &(struct sigaction){.sa_handler = look, .sa_flags = SA_RESTART}, NULL);
    setitimer(ITIMER_PROF, &(struct itimerval){period, period}, NULL);
}

void memory_watch_forget(MemoryWatch *watch, uint32_t worker)
{
    watch->used[worker] = 0;
}
