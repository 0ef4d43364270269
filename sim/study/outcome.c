#include "sim/study/outcome.h"

#include "sim/atm/cells.h"
#include "sim/core/memory.h"
#include "sim/core/units.h"
#include "sim/study/capture/capture.h"
#include "sim/study/escape.h"
#include "sim/study/value_codec.h"
#include "sim/trace/recorder.h"

#include <inttypes.h>

#define DEFAULT_SAMPLE_INTERVAL TIME_S

static void set_count(Value *table, const char *name, uint64_t count)
{
    value_set(table, name, value_integer((int64_t)count));
}

static Value *add_list(Value *table, const char *name)
{
    Value *list = value_table();

    value_set(table, name, list);
    return list;
}

static Value *add_item(Value *list)
{
    Value *item = value_table();

    value_append(list, item);
    return item;
}

Value *outcome_of_error(const GError *error)
{
    Value *outcome = value_table();

    value_set(outcome, "status", value_text(error ? "error" : "ok"));
    if (error) {
        value_set(outcome, "error", value_text(error->message));
        set_count(outcome, "bad_input", g_error_matches(error, ATMCAST_ERROR, ERROR_INPUT) != 0);
    }
    return outcome;
}

static Value *outcome_new(const Source *source, guint known_files, const GError *error)
{
    Value *outcome = outcome_of_error(error), *files = add_list(outcome, "files");

    for (guint i = known_files; i < source->files->len; i++) {
        const SourceFile *file = source->files->pdata[i];
        const size_t size = g_bytes_get_size(file->octets);
        Value *item = add_item(files);

        value_set(item, "path", value_text(file->path));
        value_set(item, "octets",
                  value_octets(size ? g_bytes_get_data(file->octets, NULL) : "", size));
    }
    return outcome;
}

static void add_violations(Value *outcome, const Run *run)
{
    Value *list = add_list(outcome, "violations");

    for (guint i = 0; i < run->violations->len; i++) {
        const Violation *violation = run->violations->pdata[i];
        g_autofree char *recent = violation->recent ? g_strjoinv("\n", violation->recent) : NULL;
        Value *item = add_item(list);

        value_set(item, "file", value_text(violation->file));
        value_set(item, "line", value_integer(violation->line));
        value_set(item, "time", value_integer(violation->time));
        value_set(item, "message", value_text(violation->message));
        value_set(item, "recent", value_text(recent ? recent : ""));
    }
}

static void add_plots(Value *outcome, const Run *run)
{
    Value *list = add_list(outcome, "plots");

    for (guint i = 0; i < run->plots->len; i++) {
        const Plot *plot = run->plots->pdata[i];
        g_autofree char *options = value_to_json(plot->described);
        Value *item = add_item(list);

        value_set(item, "name", value_text(plot->name));
        value_set(item, "place", value_text(plot->place));
        value_set(item, "options", value_text(options));
    }
}

static void add_run(Value *outcome, const Run *run)
{
    g_autofree char *fingerprint = fingerprint_text(run->fingerprint);
    Value *warnings = add_list(outcome, "warnings");

    if (run->failed_checks > 0 && outcome_is(outcome, "ok"))
        value_set(outcome, "status", value_text("failed"));
    value_set(outcome, "fingerprint", value_text(fingerprint));
    value_set(outcome, "time", value_integer(clock_now(run->world->clock)));
    value_set(outcome, "output", value_octets(run->output->str, run->output->len));
    set_count(outcome, "events", clock_events(run->world->clock));
    set_count(outcome, "cell_hops", cells_count(run->world->network).hops);
    set_count(outcome, "checks", run->checks);
    set_count(outcome, "failed_checks", run->failed_checks);
    for (guint i = 0; i < run->warnings->len; i++)
        value_append(warnings, value_text(run->warnings->pdata[i]));
    add_violations(outcome, run);
    add_plots(outcome, run);
}

/* The rows that come from above the recorder's layer. */
static void write_script_rows(const Run *run, const Value *outcome, FILE *spool)
{
    const GPtrArray *faults = faults_all(run->faults);
    const GPtrArray *violations = value_get_items(outcome, "violations");

    for (guint i = 0; i < faults->len; i++) {
        const Fault *fault = faults->pdata[i];

        spool_write(spool, TABLE_FAULTS,
                    FIELDS(field_count(fault->number), field_text(fault->kind->name),
                           field_text(fault->target), field_time(fault->start),
                           field_time(fault->end)));
    }
    for (guint i = 0; i < violations->len; i++) {
        const Value *violation = violations->pdata[i];

        spool_write(spool, TABLE_VIOLATIONS,
                    FIELDS(field_time(value_get_integer(violation, "time")),
                           field_text(value_get_text(violation, "file")),
                           field_integer(value_get_integer(violation, "line")),
                           field_text(value_get_text(violation, "message")),
                           field_text(value_get_text(violation, "recent"))));
    }
    for (guint i = 0; i < run->warnings->len; i++)
        spool_write(spool, TABLE_NOTICES,
                    FIELDS(field_text("warning"), field_text(run->warnings->pdata[i])));
    if (run->output->len > 0)
        spool_write(spool, TABLE_NOTICES,
                    FIELDS(field_text("output"), field_text(run->output->str)));
}

static Value *make_run(Protocols protocols, const Sweep *sweep, uint64_t number, FILE *spool,
                       const char *folder, const Watcher *watcher)
{
    const guint known_files = sweep->source->files->len;
    Run *run = run_new(protocols, sweep_seed(sweep, number));
    g_autoptr(Value) values = sweep_values(sweep, number);
    g_autoptr(GError) error = NULL, unwritten = NULL;
    Capture *capture =
        folder && sweep->pcap ? capture_new(run->world, sweep->pcap, folder, number) : NULL;
    Recorder *recorder = spool ? recorder_new(run->world, run->metrics, sweep->level, spool) : NULL;

    run->sample_interval = spool ? DEFAULT_SAMPLE_INTERVAL : 0;
    if (watcher)
        watcher->begin(watcher->context, run);
    run_execute(run, sweep->source, sweep->parameters, values, &error);

    Value *outcome = outcome_new(sweep->source, known_files, error);

    if (capture && !capture_finish(capture, run->warnings, &unwritten))
        value_set(outcome, "unwritten", value_text(unwritten->message));
    add_run(outcome, run);
    if (watcher)
        watcher->end(watcher->context, run, outcome);
    if (spool && !(error && memory_shortage)) { /* the closing rows need memory too */
        recorder_finish(recorder);
        write_script_rows(run, outcome, spool);
    }
    (watcher ? run_free : run_abandon)(run);
    return outcome;
}

Value *outcome_of_run(Protocols protocols, const Sweep *sweep, uint64_t number, FILE *spool,
                      const char *folder)
{
    return make_run(protocols, sweep, number, spool, folder, NULL);
}

Value *outcome_of_watched_run(Protocols protocols, const Sweep *sweep, uint64_t number, FILE *spool,
                              const Watcher *watcher)
{
    return make_run(protocols, sweep, number, spool, NULL, watcher);
}

Value *outcome_of_discovery(Protocols protocols, const Sweep *sweep)
{
    const guint known_files = sweep->source->files->len;
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) parameters = parameters_discover(protocols, sweep->source, &error);
    Value *outcome = outcome_new(sweep->source, known_files, error);

    if (parameters)
        value_set(outcome, "parameters", sweep_describe_parameters(parameters));
    return outcome;
}

/* The parent's side. */

Value *outcome_receive(Sweep *sweep, const JobEnd *end)
{
    if (end->mishap) {
        g_autoptr(GError) error = NULL;

        fail_limit(&error, "%s: the run %s", sweep->source->path, end->mishap);
        return outcome_of_error(error);
    }

    const GPtrArray *files = value_get_items(end->result, "files");
    Value *outcome = value_copy(end->result);

    for (guint i = 0; i < files->len; i++) {
        const GString *content = value_get(files->pdata[i], "octets")->text;
        g_autoptr(GBytes) octets = g_bytes_new(content->str, content->len);

        source_add_file(sweep->source, value_get_text(files->pdata[i], "path"), octets);
    }
    value_set(outcome, "files", NULL);
    return outcome;
}

bool outcome_take_parameters(Sweep *sweep, const Value *outcome, GError **error)
{
    if (outcome_is(outcome, "error"))
        return fail_input(error, "%s", value_get_text(outcome, "error"));
    return sweep_set_parameters(sweep, value_get(outcome, "parameters"));
}

typedef struct {
    Protocols protocols;
    Sweep *sweep;
} Discovery;

static Value *discover(void *context, G_GNUC_UNUSED uint64_t job, G_GNUC_UNUSED FILE *spool)
{
    const Discovery *discovery = context;

    return outcome_of_discovery(discovery->protocols, discovery->sweep);
}

static bool finish_discovery(void *context, const JobEnd *end, GError **error)
{
    const Discovery *discovery = context;
    g_autoptr(Value) outcome = outcome_receive(discovery->sweep, end);

    return outcome_take_parameters(discovery->sweep, outcome, error);
}

bool outcome_discover(Protocols protocols, Sweep *sweep, SimTime timeout, GError **error)
{
    return workers_run(&(Jobs){.timeout = timeout,
                               .count = 1,
                               .context = &(Discovery){protocols, sweep},
                               .work = discover,
                               .finish = finish_discovery},
                       error);
}

bool outcome_is(const Value *outcome, const char *status)
{
    return g_strcmp0(value_get_text(outcome, "status"), status) == 0;
}

char *violation_headline(const Value *violation)
{
    g_autofree char *time = units_format_duration(value_get_integer(violation, "time"));
    g_autofree char *text = g_strdup_printf(
        "%s:%" PRId64 ": at %s: %s", value_get_text(violation, "file"),
        value_get_integer(violation, "line"), time, value_get_text(violation, "message"));

    return escape_line(text);
}
