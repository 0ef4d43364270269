#include "sim/cli/console.h"

#include "sim/study/escape.h"

#include <inttypes.h>
#include <sys/stat.h>
#include <unistd.h>

enum { BAR_WIDTH = 24, REDRAW_US = 80000 };

size_t console_place_length(const char *message)
{
    const char *end = strstr(message, ": "), *digits = end;

    while (digits && digits > message && g_ascii_isdigit(digits[-1]))
        digits--;
    return digits != end && digits > message && digits[-1] == ':' ? (size_t)(end - message) : 0;
}

void console_error(const char *message)
{
    g_autofree char *line = escape_line(message);

    fflush(stdout);
    fprintf(stderr, "%s%s\n", console_place_length(line) ? "" : "atmcast: ", line);
}

void console_append_lines(GString *out, const char *prefix, const char *text)
{
    while (text && *text) {
        const size_t length = strcspn(text, "\n");
        g_autofree char *raw = g_strndup(text, length);
        g_autofree char *line = escape_line(g_strdelimit(raw, "\t", ' '));

        g_string_append_printf(out, "%s%s\n", prefix, line);
        text += length + (text[length] == '\n');
    }
}

bool console_is_pipe(FILE *stream)
{
    struct stat status;

    return fstat(fileno(stream), &status) == 0 && S_ISFIFO(status.st_mode);
}

static void append_clock(GString *line, double seconds)
{
    const int64_t whole = (int64_t)(seconds + 0.5);

    if (whole >= 3600)
        g_string_append_printf(line, "%" PRId64 ":", whole / 3600);
    g_string_append_printf(line, "%02d:%02d", (int)(whole / 60 % 60), (int)(whole % 60));
}

void progress_show(Progress *progress, uint64_t done, uint64_t total)
{
    const gint64 now = g_get_monotonic_time();

    if (!progress->started_us)
        progress->started_us = now;
    if (now - progress->drawn_us < REDRAW_US || total == 0 || !isatty(STDERR_FILENO))
        return;

    const double elapsed_s = (double)(now - progress->started_us) / 1e6;
    g_autoptr(GString) line = g_string_new("\r[");

    for (uint64_t i = 0; i < BAR_WIDTH; i++)
        g_string_append_c(line, i < done * BAR_WIDTH / total ? '#' : '.');
    g_string_append_printf(line, "] %" PRIu64 "/%" PRIu64 " runs, ", done, total);
    append_clock(line, elapsed_s);
    if (done > 0 && done < total && elapsed_s >= 1) {
        append_clock(g_string_append(line, ", about "),
                     elapsed_s * (double)(total - done) / (double)done);
        g_string_append(line, " left");
    }
    fflush(stdout);
    fprintf(stderr, "%s\033[K", line->str);
    progress->drawn_us = now;
    progress->is_shown = true;
}

void progress_hide(Progress *progress)
{
    if (progress->is_shown)
        fputs("\r\033[K", stderr);
    progress->is_shown = false;
}
