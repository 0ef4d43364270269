/* Runs a scenario that is given as text. */
#pragma once

#include "sim/script/run.h"

typedef struct {
    Source *source;
    Run *run;
    GError *error;
} Story;

extern const Protocol *const story_protocols[];

/* It is "story.lua", and has `sim` on its first line already. */
Source *story_source(const char *text);
Story story_run(const char *text, uint64_t seed);
void story_clear(Story *story);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Story, story_clear)

/* In `pattern`, * stands for any text. */
void assert_matches(const char *text, const char *pattern);
