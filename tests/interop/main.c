/* The bridge on standard input and output. An empty line ends each answer. */
#include <stdio.h>

#include "tests/interop/bridge.h"

int main(void)
{
    g_autoptr(Bridge) bridge = bridge_new();
    g_autoptr(GString) events = g_string_new(NULL);
    char line[4096];

    while (fgets(line, sizeof line, stdin)) {
        bridge_obey(bridge, g_strchomp(line), g_string_truncate(events, 0));
        if (puts(events->str) == EOF || fflush(stdout) == EOF)
            return 1;
    }
    return !bridge_is_empty(bridge);
}
