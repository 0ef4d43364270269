/*
 * Plays atmsigd's part of the sessions that scripts/interop has recorded. The switch must answer
 * with the very octets that atmsigd accepted.
 */
#include "tests/interop/bridge.h"

static void test_session(gconstpointer name)
{
    g_autofree char *path = g_strdup_printf("tests/interop/sessions/%s.txt", (const char *)name);
    g_autofree char *recorded = NULL;

    g_assert_true(g_file_get_contents(path, &recorded, NULL, NULL));

    g_auto(GStrv) lines = g_strsplit(recorded, "\n", -1);
    g_autoptr(GString) played = g_string_new(NULL);
    g_autoptr(Bridge) bridge = bridge_new();

    for (char **line = lines; *line; line++) {
        if (!g_ascii_isdigit(**line))
            continue;
        bridge_obey(bridge, *line, played);
        g_string_append_printf(played, "%s\n", *line);
    }
    g_assert_cmpstr(played->str, ==, recorded);
    g_assert_true(bridge_is_empty(bridge));
}

int main(int argc, char **argv)
{
    static const char *const sessions[] = {"clean-3.0",  "clean-3.1",  "lossy-3.0",  "lossy-3.1",
                                           "outage-3.0", "outage-3.1", "silent-3.0", "silent-3.1"};

    g_test_init(&argc, &argv, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(sessions); i++) {
        g_autofree char *path = g_strconcat("/interop/", sessions[i], NULL);

        g_test_add_data_func(path, sessions[i], test_session);
    }
    return g_test_run();
}
