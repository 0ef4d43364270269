#include "sim/cli/bundle.h"

#include "sim/cli/paths.h"

#include <glib.h>

char *bundle_path(const char *relative)
{
    g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);
    g_autofree char *beside =
        program ? g_build_filename(program, "..", "..", PATH_DATA_IN_PREFIX, NULL) : NULL;
    const char *const places[] = {beside, PATH_SOURCE, PATH_DATA};

    for (size_t i = 0; i < G_N_ELEMENTS(places); i++) {
        g_autofree char *path = places[i] ? g_canonicalize_filename(relative, places[i]) : NULL;

        if (path && g_file_test(path, G_FILE_TEST_EXISTS))
            return g_steal_pointer(&path);
    }
    return g_build_filename(PATH_DATA, relative, NULL);
}
