#include "sim/cli/verdict.h"

#include "sim/cli/console.h"
#include "sim/study/escape.h"
#include "sim/study/outcome.h"
#include "sim/study/value_codec.h"

#include <inttypes.h>

enum { MOST_VIOLATIONS_SHOWN = 10, MOST_WITH_MESSAGES = 2 };

static void add_line(Verdict *verdict, char *line)
{
    g_string_append_printf(verdict->details, "%s\n", line);
    if (verdict->headline)
        g_free(line);
    else
        verdict->headline = line;
}

static void add_violations(Verdict *verdict, const Value *outcome)
{
    const GPtrArray *violations = value_get_items(outcome, "violations");
    const int64_t unshown = value_get_integer(outcome, "failed_checks") - MOST_VIOLATIONS_SHOWN;
    const char *shown = "";

    for (guint i = 0; i < MIN(violations->len, MOST_VIOLATIONS_SHOWN); i++) {
        const char *recent = value_get_text(violations->pdata[i], "recent");

        add_line(verdict, violation_headline(violations->pdata[i]));
        if (i < MOST_WITH_MESSAGES && *recent && !g_str_equal(recent, shown)) {
            g_string_append(verdict->details, "  last messages:\n");
            console_append_lines(verdict->details, "    ", shown = recent);
        }
    }
    if (unshown > 0)
        add_line(verdict, g_strdup_printf("and %" PRId64 " more expectations failed", unshown));
}

Verdict *verdict_new(const char *file, const char *label, const char *command, const Value *outcome)
{
    const GPtrArray *warnings = value_get_items(outcome, "warnings");
    Verdict *verdict = g_new(Verdict, 1);

    *verdict = (Verdict){.file = g_strdup(file),
                         .name = g_strconcat(file, *label ? " " : "", label, NULL),
                         .details = g_string_new(NULL),
                         .output = g_string_new(NULL),
                         .wall_s = (double)value_get_integer(outcome, "wall_us") / 1e6};
    console_append_lines(verdict->output, "", value_get_text(outcome, "output"));
    for (guint i = 0; i < warnings->len; i++)
        console_append_lines(verdict->output,
                             "warning: ", ((Value *)warnings->pdata[i])->text->str);
    if (outcome_is(outcome, "error")) {
        add_line(verdict, escape_line(value_get_text(outcome, "error")));
    } else if (value_get_integer(outcome, "checks") == 0) {
        g_autofree char *name = escape_line(file);

        add_line(verdict, g_strdup_printf("%s checks nothing: no expectation was tested; add one "
                                          "with sim.expect, or name a module _NAME.lua",
                                          name));
    }
    add_violations(verdict, outcome);
    if (verdict->headline)
        verdict->kind = outcome_is(outcome, "error") ? VERDICT_ERROR : VERDICT_FAILED;
    if (verdict->headline && command)
        add_line(verdict, g_strconcat("repeat with: ", command, NULL));
    return verdict;
}

void verdict_free(Verdict *verdict)
{
    g_free(verdict->file);
    g_free(verdict->name);
    g_free(verdict->headline);
    g_string_free(verdict->details, TRUE);
    g_string_free(verdict->output, TRUE);
    g_free(verdict);
}

void verdict_write_tap(const Verdict *verdict, guint number, GString *out)
{
    g_autofree char *name = escape_tap(verdict->name);

    g_string_append_printf(out, "%s %u - %s\n", verdict->kind == VERDICT_PASSED ? "ok" : "not ok",
                           number, name);
    console_append_lines(out, "# ", verdict->output->str);
    console_append_lines(out, "# ", verdict->details->str);
}

guint verdicts_count(const GPtrArray *verdicts, VerdictKind kind)
{
    guint count = 0;

    for (guint i = 0; i < verdicts->len; i++)
        count += ((const Verdict *)verdicts->pdata[i])->kind == kind;
    return count;
}

static void write_case(const Verdict *verdict, GString *out)
{
    g_autofree char *file = escape_markup(verdict->file);
    g_autofree char *name = escape_markup(verdict->name);
    g_autofree char *output = g_markup_escape_text(verdict->output->str, -1);

    g_string_append_printf(
        out, "    <testcase classname=\"%s\" name=\"%s\" file=\"%s\" time=\"%.3f\">\n", file, name,
        file, verdict->wall_s);
    if (verdict->kind != VERDICT_PASSED) {
        const char *tag = verdict->kind == VERDICT_ERROR ? "error" : "failure";
        g_autofree char *headline = escape_markup(verdict->headline);
        g_autofree char *details = g_markup_escape_text(verdict->details->str, -1);

        g_string_append_printf(out, "      <%s message=\"%s\">%s</%s>\n", tag, headline, details,
                               tag);
    }
    if (*output)
        g_string_append_printf(out, "      <system-out>%s</system-out>\n", output);
    g_string_append(out, "    </testcase>\n");
}

void verdicts_write_junit(const GPtrArray *verdicts, GString *out)
{
    g_autofree char *counts = g_strdup_printf(
        "name=\"atmcast\" tests=\"%u\" failures=\"%u\" errors=\"%u\"", verdicts->len,
        verdicts_count(verdicts, VERDICT_FAILED), verdicts_count(verdicts, VERDICT_ERROR));

    g_string_append_printf(
        out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites %s>\n  <testsuite %s>\n",
        counts, counts);
    for (guint i = 0; i < verdicts->len; i++)
        write_case(verdicts->pdata[i], out);
    g_string_append(out, "  </testsuite>\n</testsuites>\n");
}
