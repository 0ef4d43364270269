/* The option `trace` of a flow. */
#pragma once

#include "sim/script/engine/script.h"

/* If these options of a flow name a file, reads it, and puts its Recording in the path's place. */
bool recordings_load(Script *script, Value *flow_options, GError **error);
