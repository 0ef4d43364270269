/* atmcast(1), from the same tables as --help. */
#pragma once

#include "sim/cli/command.h"

/* `commands` ends with NULL. */
void man_page_print(const CliCommand *const *commands);
