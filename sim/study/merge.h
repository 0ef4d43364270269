/* Joins the shards of one sweep. */
#pragma once

#include "sim/study/folder.h"

/* Refuses parts that are missing, repeated, unfinished or of another sweep. `traces` are paths. */
bool merge_traces(const GPtrArray *traces, Folder *folder, GError **error);
