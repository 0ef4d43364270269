/* Where a scenario's paths lead. */
#pragma once

#include "sim/script/engine/script.h"

/* From the working folder if --set gave the path or its folder; else from the scenario's. */
char *files_resolve(const Script *script, const char *path);
