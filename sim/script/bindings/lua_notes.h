/* The notes that a "lua" agent declares: { NAME = KIND } or { NAME = { KIND, HELP } }. */
#pragma once

#include "sim/core/options.h"

extern const OptionType option_type_notes;
#define OPTION_NOTES (&option_type_notes) /* Note *, ending with {0}; NULL if not given */
