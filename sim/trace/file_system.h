/* What kind of file system a trace lies on. */
#pragma once

#include <stdbool.h>

/* Whether other machines may share it. Memory that is mapped from its files is not coherent. */
bool file_system_is_shared(const char *path);
