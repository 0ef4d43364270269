#include "sim/core/memory.h"

#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

volatile sig_atomic_t memory_shortage;

/* UINT64_MAX if the file is missing, or says "max". */
static uint64_t number_in(const char *path)
{
    g_autofree char *text = NULL;

    return g_file_get_contents(path, &text, NULL, NULL) && g_ascii_isdigit(*text)
               ? g_ascii_strtoull(text, NULL, 10)
               : UINT64_MAX;
}

/* A control group is also bound by those above it. */
static uint64_t least_on_path(const char *mount, char *group, const char *file)
{
    uint64_t least = UINT64_MAX;

    for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
        *end = '\0';

        g_autofree char *path = g_build_filename(mount, group, file, NULL);
        const uint64_t limit = number_in(path);

        least = MIN(least, limit);
    }
    return least;
}

/* Containers and batch systems set it. cgroups(7) has the lines' form, for both versions. */
static uint64_t control_group_limit(void)
{
    g_autofree char *text = NULL;

    if (!g_file_get_contents("/proc/self/cgroup", &text, NULL, NULL))
        return UINT64_MAX;

    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    uint64_t limit = UINT64_MAX;

    for (char **line = lines; *line && limit == UINT64_MAX; line++) {
        char *group = strchr(*line, '/');

        if (group && strstr(*line, ":memory:"))
            limit = least_on_path("/sys/fs/cgroup/memory", group, "memory.limit_in_bytes");
        else if (group && g_str_has_prefix(*line, "0::"))
            limit = least_on_path("/sys/fs/cgroup", group, "memory.max");
    }
    return limit;
}

static uint64_t resource_limit(int resource)
{
    struct rlimit limit;

    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY ? limit.rlim_cur
                                                                               : UINT64_MAX;
}

MemoryLimit memory_limit(void)
{
    const MemoryLimit limits[] = {
        {(uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE), "the machine's",
         false},
        {control_group_limit(), "what its container or job may have", false},
        {resource_limit(RLIMIT_AS), "ulimit -v", true},
        {resource_limit(RLIMIT_DATA), "ulimit -d", true},
    };
    MemoryLimit least = limits[0];

    for (size_t i = 1; i < G_N_ELEMENTS(limits); i++)
        least = limits[i].octets < least.octets ? limits[i] : least;
    return least;
}

bool memory_addresses_are_free(void)
{
    enum { NEVER_OVERCOMMIT = 2 };

    return resource_limit(RLIMIT_AS) == UINT64_MAX && resource_limit(RLIMIT_DATA) == UINT64_MAX &&
           number_in("/proc/sys/vm/overcommit_memory") != NEVER_OVERCOMMIT;
}

bool memory_check(GError **error)
{
    const int runs = memory_shortage;

    if (G_LIKELY(runs == 0))
        return true;

    const MemoryLimit limit = memory_limit();
    g_autofree char *sharing =
        runs > 1 ? g_strdup_printf(", for %d runs at a time; try a lower -j", runs) : g_strdup("");

    return fail_limit(error,
                      "the run needs more memory than its limit of %" G_GUINT64_FORMAT
                      " MiB (three quarters of %s%s)",
                      memory_for_runs(limit) >> 20, limit.origin, sharing);
}
