#include "sim/explore/trial.h"

#include "sim/core/hash.h"
#include "sim/host/invariant.h"

enum { PATIENT_ONE_IN = 25 };

Trial trial_repeating(const Trial *trial, Schedule *steps)
{
    return (Trial){trial->combination,
                   trial->seed,
                   {CHAOS_REPEAT, .base = steps ? g_array_ref(steps) : schedule_copy(NULL)}};
}

void trial_clear(Trial *trial)
{
    g_clear_pointer(&trial->guide.base, g_array_unref);
}

static void write_array(const GArray *array, size_t item_size, FILE *spool)
{
    fwrite(&array->len, sizeof array->len, 1, spool);
    if (array->len > 0)
        fwrite(array->data, item_size, array->len, spool);
}

static bool read_array(GArray **array, guint item_size, FILE *spool)
{
    guint length = 0;
    const bool has_length = fread(&length, sizeof length, 1, spool) == 1;

    *array = g_array_set_size(g_array_new(FALSE, FALSE, item_size), length);
    return has_length && (length == 0 || fread((*array)->data, item_size, length, spool) == length);
}

void trial_result_write(const TrialResult *result, FILE *spool)
{
    fwrite(result, sizeof *result, 1, spool);
    write_array(result->schedule, sizeof(Step), spool);
    write_array(result->choices, sizeof(Step), spool);
    write_array(result->sometimes, sizeof(Sometimes), spool);
}

bool trial_result_read(TrialResult *result, FILE *spool)
{
    const bool is_read = fread(result, sizeof *result, 1, spool) == 1;

    result->schedule = result->choices = result->sometimes = NULL;
    return is_read && read_array(&result->schedule, sizeof(Step), spool) &&
           read_array(&result->choices, sizeof(Step), spool) &&
           read_array(&result->sometimes, sizeof(Sometimes), spool);
}

void trial_result_clear(TrialResult *result)
{
    g_clear_pointer(&result->schedule, g_array_unref);
    g_clear_pointer(&result->choices, g_array_unref);
    g_clear_pointer(&result->sometimes, g_array_unref);
}

bool trial_result_has_kind(const TrialResult *result, const char *kind)
{
    for (uint32_t i = 0; i < result->kind_count; i++) {
        if (strncmp(result->kinds[i], kind, TRIAL_KIND_LENGTH - 1) == 0)
            return true;
    }
    return false;
}

void trial_result_add_kind(TrialResult *result, const char *kind)
{
    if (result->kind_count < TRIAL_MOST_KINDS && !trial_result_has_kind(result, kind))
        g_strlcpy(result->kinds[result->kind_count++], kind, TRIAL_KIND_LENGTH);
}

/* One protocol's bug must not hide another's that breaks the same invariant. */
static char *qualify(GString *kind, const World *world)
{
    const char *separator = " under ";

    for (Protocols each = world->protocols; *each; each++) {
        if (world_runs_protocol(world, *each)) {
            g_string_append_printf(kind, "%s%s", separator, (*each)->name);
            separator = ", ";
        }
    }
    return g_string_free(kind, FALSE);
}

char *violation_kind(const Violation *violation, const World *world)
{
    GString *kind = g_string_new(violation->invariant);
    g_autofree char *file = g_path_get_basename(violation->file);

    if (!violation->invariant)
        g_string_printf(kind, "the expectation at %s:%d", file, violation->line);
    return qualify(kind, world);
}

/* An error is known by its place, since its words may hold numbers. */
static char *error_kind(const GError *error, const World *world)
{
    const char *end = strstr(error->message, ": ");
    g_autofree char *place = g_strndup(error->message, end ? (size_t)(end - error->message) : 0);
    g_autofree char *file = g_path_get_basename(place);

    return qualify(g_string_append(g_string_new("the error at "), file), world);
}

static void read_result(const Run *run, const GError *error, TrialResult *result)
{
    const Choices *choices = run->chaos->choices;

    result->choice_count = choices ? choices_count(choices) : 0;
    result->choices = choices ? choices_list(choices) : schedule_copy(NULL);
    result->sometimes = sometimes_of(run);
    result->chaos_calls = run->chaos_calls;
    result->detail_needed = run->detail_needed;
    result->left_out = run->chaos->left_out;
    result->schedule = chaos_schedule(run->chaos);
    if (error) {
        g_autofree char *kind = error_kind(error, run->world);

        trial_result_add_kind(result, kind);
    }
    for (guint i = 0; i < run->violations->len && result->kind_count < TRIAL_MOST_KINDS; i++) {
        g_autofree char *kind = violation_kind(run->violations->pdata[i], run->world);

        trial_result_add_kind(result, kind);
    }
}

static Run *execute(Run *run, const Sweep *sweep, const Trial *trial, TrialResult *result,
                    GError **error)
{
    g_autoptr(Value) values = trial_values(sweep, trial);
    g_autoptr(GError) failure = NULL;

    memset(result, 0, sizeof *result);
    chaos_of(run)->guide = trial->guide;
    run->must_converge = true;

    CoverageMeter *meter = coverage_meter_new(run->world, run->chaos, &result->coverage);

    run_execute(run, sweep->source, sweep->parameters, values, &failure);
    coverage_meter_free(meter);
    read_result(run, failure, result);
    if (failure)
        g_propagate_error(error, g_steal_pointer(&failure));
    return run;
}

Run *trial_execute(Protocols protocols, const Sweep *sweep, const Trial *trial, TrialResult *result,
                   GError **error)
{
    return execute(run_new(protocols, trial->seed), sweep, trial, result, error);
}

/* A few wait out the whole settling time, for bugs that show only after a long calm. */
static bool is_patient(const Trial *trial)
{
    return hash_word(hash_word(HASH_START, trial->seed), trial->guide.variation) % PATIENT_ONE_IN ==
           0;
}

static void judge_once(Protocols protocols, const Sweep *sweep, const Trial *trial, Thrift thrift,
                       TrialResult *result, GError **error)
{
    g_autoptr(Run) run = run_new_lean(protocols, trial->seed, thrift.detail);

    run->is_hasty = thrift.is_hasty;
    run->image = thrift.image;
    execute(run, sweep, trial, result, error);
}

void trial_judge(Protocols protocols, const Sweep *sweep, const Trial *trial, Thrift thrift,
                 TrialResult *result, GError **error)
{
    RunDetail needed = RUN_BARE;

    thrift.is_hasty = thrift.is_hasty && !is_patient(trial);
    for (;; trial_result_clear(result), g_clear_error(error)) {
        judge_once(protocols, sweep, trial, thrift, result, error);
        if (result->detail_needed > thrift.detail)
            needed = thrift.detail = result->detail_needed;
        else if (result->kind_count > 0 && (thrift.is_hasty || thrift.detail == RUN_BARE))
            thrift = thrift_for_proof(thrift);
        else
            break;
    }
    result->detail_needed = needed;
}
