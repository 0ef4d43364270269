#include "tests/unit/script_rig.h"

#include "models/mars/mars.h"

const Protocol *const story_protocols[] = {&mars_protocol, NULL};

Source *story_source(const char *text)
{
    g_autofree char *whole = g_strconcat("local sim = require 'atmcast' ", text, NULL);

    return source_from_memory("story.lua", whole, strlen(whole), NULL);
}

Story story_run(const char *text, uint64_t seed)
{
    Story story = {story_source(text), run_new(story_protocols, seed), NULL};

    run_execute(story.run, story.source, NULL, NULL, &story.error);
    return story;
}

void story_clear(Story *story)
{
    run_free(story->run);
    source_free(story->source);
    g_clear_error(&story->error);
}

void assert_matches(const char *text, const char *pattern)
{
    if (!g_pattern_match_simple(pattern, text))
        g_assert_cmpstr(text, ==, pattern);
}
