/* Messages and progress, on standard error. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

/* One line. It starts with the program's name, unless it starts with "file:line: ". */
void console_error(const char *message);

/* The length of "file:line" at the start of a message, or 0. */
size_t console_place_length(const char *message);

/* Each line of `text` with `prefix` in front, and with no control characters. */
void console_append_lines(GString *out, const char *prefix, const char *text);

bool console_is_pipe(FILE *stream);

/* A bar that is drawn only on a terminal. Starts zeroed. */
typedef struct {
    gint64 started_us, drawn_us;
    bool is_shown;
} Progress;

void progress_show(Progress *progress, uint64_t done, uint64_t total);

/* Before anything else is printed, and at the end. */
void progress_hide(Progress *progress);
