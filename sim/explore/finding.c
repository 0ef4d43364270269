#include "sim/explore/finding.h"

#include "sim/core/units.h"
#include "sim/explore/lua_text.h"
#include "sim/study/escape.h"

#include <inttypes.h>

typedef struct {
    const Sweep *sweep;
    const Trial *trial;
    const Run *run;
    const Violation *violation; /* NULL for an error or a crash */
    char *message;
    const Schedule *steps;
} Finding;

static void write_step(GString *out, const Step *step, const World *world)
{
    g_autofree char *start = units_format_duration(step->start);

    if (step->is_immediate)
        g_string_append(out, "  ");
    else
        g_string_append_printf(out, "  sim.at(\"%s\", function() ", start);
    step_write(out, step, world);
    g_string_append(out, step->is_immediate ? "\n" : " end)\n");
}

/* It stands in for each call of sim.chaos, and plans that call's steps. */
static void write_faults_function(GString *out, const Finding *finding)
{
    const Run *run = finding->run;
    const bool has_several = run->chaos_calls > 1 || finding->trial->guide.stops_early;
    g_autofree char *until = units_format_duration(run->faults_until);

    g_string_append(out, has_several ? "local call = 0\n" : "");
    g_string_append(out, "local function inject_faults()\n");
    g_string_append(out, has_several ? "  call = call + 1\n" : "");
    for (guint i = 0; i < finding->steps->len; i++) {
        const Step *step = schedule_at(finding->steps, i);

        if (has_several)
            g_string_append_printf(out, "  if call == %u then\n  ", step->call + 1);
        write_step(out, step, run->world);
        g_string_append(out, has_several ? "  end\n" : "");
    }
    g_string_append_printf(out, "  sim.pin { faults_until = \"%s\", explored = true }\nend\n\n",
                           until);
}

static void write_pin(GString *out, const Finding *finding)
{
    const Source *source = finding->sweep->source;
    g_autoptr(Value) values = trial_values(finding->sweep, finding->trial);
    g_autoptr(Value) files = value_table();

    g_string_append_printf(out, "sim.pin { seed = \"%" PRIu64 "\"", finding->trial->seed);
    if (values->fields->len > 0)
        lua_text_value(g_string_append(out, ", params = "), values);
    g_string_append(out, " }\n");
    for (guint i = 1; i < source->files->len; i++) {
        const SourceFile *file = source->files->pdata[i];
        const size_t size = g_bytes_get_size(file->octets);

        value_set(files, file->path,
                  value_octets(size ? g_bytes_get_data(file->octets, NULL) : "", size));
    }
    if (files->fields->len == 0)
        return;
    lua_text_string(g_string_append(out, "sim.pin { home = "), source->path, strlen(source->path));
    lua_text_value(g_string_append(out, ", files = "), files);
    g_string_append(out, " }\n");
}

/* Their texts are among the pinned files. */
static void write_preludes(GString *out, const GPtrArray *preludes)
{
    for (guint i = 0; i < preludes->len; i++) {
        const char *path = ((const SourceFile *)preludes->pdata[i])->path;

        lua_text_string(g_string_append(out, "dofile("), path, strlen(path));
        g_string_append(out, ")\n");
    }
}

/* `by_name`: the call is in a module or under another name, where it cannot be written over. */
static GString *compose(const Finding *finding, bool by_name)
{
    const Source *source = finding->sweep->source;
    const char *text = source->text + (*source->text == '#' ? strcspn(source->text, "\n") : 0);
    const bool must_converge = finding->run->converged_at_end;
    g_autofree char *message = escape_line(finding->message),
                    *name = escape_line(finding->sweep->name);
    GString *out = g_string_new(NULL);

    g_string_printf(out, "-- %s\n-- Found by exploring %s, whose text follows the faults.\n",
                    message, name);
    g_string_append(out, "local sim = require \"atmcast\"\n\n");
    write_faults_function(out, finding);
    write_pin(out, finding);
    if (by_name)
        g_string_append(out, "sim.chaos = inject_faults\n");
    write_preludes(out, source->preludes);
    g_string_append(out, by_name && must_converge ? "\n;(function()\n" : "\n");
    lua_text_replace_calls(out, text, "chaos", "inject_faults()");
    if (must_converge)
        g_string_append(out, by_name ? "\nend)()\nsim.expect_converged()\n"
                                     : "\nsim.expect_converged()\n");
    return out;
}

static bool fails_alike(const Finding *finding, Protocols protocols, const GString *text)
{
    g_autoptr(Source) source =
        source_from_memory("/nowhere/finding.lua", text->str, text->len, NULL);
    g_autoptr(Run) run = run_new(protocols, 1);
    const Violation *wanted = finding->violation;
    const bool ended = source && run_execute(run, source, NULL, NULL, NULL);

    if (run->chaos_calls > 0)
        return false;
    for (guint i = 0; wanted && i < run->violations->len; i++) {
        const Violation *violation = run->violations->pdata[i];

        if (violation->time == wanted->time && g_str_equal(violation->message, wanted->message))
            return true;
    }
    return !wanted && !ended &&
           clock_now(run->world->clock) == clock_now(finding->run->world->clock);
}

static const Violation *find_violation(const Run *run, const char *wanted)
{
    for (guint i = 0; i < run->violations->len; i++) {
        g_autofree char *kind = violation_kind(run->violations->pdata[i], run->world);

        if (strncmp(kind, wanted, TRIAL_KIND_LENGTH - 1) == 0)
            return run->violations->pdata[i];
    }
    return NULL;
}

Value *finding_write(Protocols protocols, const Sweep *sweep, const Trial *trial, const char *kind)
{
    g_auto(TrialResult) result;
    g_autoptr(GError) error = NULL;
    g_autoptr(Run) run = trial_execute(protocols, sweep, trial, &result, &error);
    g_autoptr(GString) faults = g_string_new(NULL);
    const Violation *violation = find_violation(run, kind);
    const bool tried = !trial->guide.stops_early;
    g_autofree char *message =
        g_strdup(violation ? violation->message : (error && tried ? error->message : kind));
    const Finding finding = {sweep, trial, run, violation, message, result.schedule};

    for (guint i = 0; i < result.schedule->len; i++)
        write_step(faults, schedule_at(result.schedule, i), run->world);

    g_autoptr(GString) plain = compose(&finding, false), by_name = compose(&finding, true);
    const bool plain_repeats = tried && fails_alike(&finding, protocols, plain);
    const bool other_repeats = tried && !plain_repeats && fails_alike(&finding, protocols, by_name);
    Value *written = value_table();

    value_set(written, "text", value_text(other_repeats ? by_name->str : plain->str));
    value_set(written, "message", value_text(message));
    value_set(written, "faults", value_text(faults->str));
    value_set(written, "repeats", value_integer(!tried || plain_repeats || other_repeats));
    return written;
}
