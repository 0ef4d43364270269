/* Finds scenario files: the bundled ones, and those in a folder. */
#pragma once

#include "sim/cli/command.h"
#include "sim/study/sweep.h"

/* Adds the paths of the folder's Lua files at any depth, in order, but for names starting with _.
 */
bool scenarios_find(const char *folder, GPtrArray *paths, GError **error);

/* The names by which the bundled scenarios are run. */
GPtrArray *scenarios_bundled(void);

/* True for the path of a file, and for the name of a bundled scenario. */
bool scenarios_exists(const char *argument);

/* A sweep of that scenario, with its parameters still to be discovered. */
Sweep *scenarios_open(const char *argument, GError **error);

extern const Flag flag_with;

/* Adds the files of --with, which are found as scenarios are. */
bool scenarios_add_preludes(const Invocation *invocation, Source *source, GError **error);
