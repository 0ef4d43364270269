/* Going on with a folder's trace. */
#pragma once

#include "sim/study/folder.h"
#include "sim/study/sweep.h"

/*
 * Refuses the trace of another sweep. If this one has more seeds, the stored runs get the numbers
 * that they have in it.
 */
bool resume_prepare(Sweep *sweep, const Folder *folder, GError **error);
