/* atmcast test. Each run of each file is one test; a file that cannot start is one that fails. */
#include "sim/cli/scenarios.h"
#include "sim/cli/sweeping.h"
#include "sim/cli/verdict.h"
#include "sim/present/chart/failure.h"
#include "sim/present/view/view.h"
#include "sim/study/escape.h"
#include "sim/study/outcome.h"
#include "sim/study/reorder.h"
#include "sim/study/value_codec.h"

#include <errno.h>

static const Flag flag_junit = {"junit", "FILE", .help = "also write the results as JUnit XML"};
static const Flag flag_charts = {
    "charts", "DIR", .help = "where the charts and replays of failed tests go (results/charts)"};

enum { MOST_CHARTS = 10 }; /* each, with its replay, costs further runs */

typedef struct {
    const char *path;
    Sweep *sweep;
    GError *trouble; /* why it cannot run */
} TestFile;

typedef struct {
    TestFile *file;
    uint64_t run;
} Test;

typedef struct {
    const Invocation *invocation;
    StudyOptions options;
    GArray *files, *tests;
    Reorder *reorder;
    GPtrArray *verdicts;
} Suite;

/* Files. */

static bool add_path(const char *path, GPtrArray *paths, GError **error)
{
    const guint before = paths->len;

    if (g_file_test(path, G_FILE_TEST_IS_DIR))
        return scenarios_find(path, paths, error) &&
               (paths->len > before || fail_input(error, "%s holds no test files (*.lua)", path));
    if (!scenarios_exists(path))
        return fail_input(error, "%s: there is no such file or folder", path);
    g_ptr_array_add(paths, g_strdup(path));
    return true;
}

static bool find_paths(const GPtrArray *operands, GPtrArray *paths, GError **error)
{
    for (guint i = 0; i < operands->len; i++) {
        if (!add_path(operands->pdata[i], paths, error))
            return false;
    }
    if (operands->len > 0)
        return true;
    for (const char *const *usual = (const char *[]){"tests/scenarios", "tests", NULL}; *usual;
         usual++) {
        if (g_file_test(*usual, G_FILE_TEST_IS_DIR))
            return add_path(*usual, paths, error);
    }
    return fail_input(error, "there is no folder 'tests' here; name the files or folders to test");
}

static void clear_file(void *item)
{
    TestFile *file = item;

    g_clear_pointer(&file->sweep, sweep_free);
    g_clear_error(&file->trouble);
}

static bool open_files(Suite *suite, const GPtrArray *paths, GError **error)
{
    for (guint i = 0; i < paths->len; i++) {
        TestFile file = {.path = paths->pdata[i]};

        file.sweep = scenarios_open(file.path, &file.trouble);
        g_array_append_val(suite->files, file);
        if (file.sweep && (!scenarios_add_preludes(suite->invocation, file.sweep->source, error) ||
                           !sweeping_read_runs(suite->invocation, file.sweep, error)))
            return false;
    }
    return true;
}

static bool run_jobs(Suite *suite, Jobs jobs, GError **error)
{
    jobs.workers = suite->options.workers;
    jobs.timeout = suite->options.timeout;
    jobs.context = suite;
    return workers_run(&jobs, error);
}

/* First pass: the parameters of each file, which give the plan. */

static Value *discover(void *context, uint64_t job, G_GNUC_UNUSED FILE *spool)
{
    const Suite *suite = context;
    const TestFile *file = &g_array_index(suite->files, TestFile, job);

    return file->sweep ? outcome_of_discovery(suite->options.protocols, file->sweep)
                       : value_table();
}

static bool finish_discovery(void *context, const JobEnd *end, G_GNUC_UNUSED GError **error)
{
    const Suite *suite = context;
    TestFile *file = &g_array_index(suite->files, TestFile, end->job);
    g_autoptr(Value) outcome = file->sweep ? outcome_receive(file->sweep, end) : NULL;

    if (outcome && outcome_take_parameters(file->sweep, outcome, &file->trouble))
        sweeping_read_settings(suite->invocation, file->sweep, &file->trouble);
    return true;
}

static bool plan(Suite *suite, GError **error)
{
    if (!run_jobs(suite,
                  (Jobs){.count = suite->files->len, .work = discover, .finish = finish_discovery},
                  error))
        return false;
    for (guint i = 0; i < suite->files->len; i++) {
        Test test = {&g_array_index(suite->files, TestFile, i), 1};

        for (; test.run <= (test.file->trouble ? 1 : sweep_runs(test.file->sweep)); test.run++)
            g_array_append_val(suite->tests, test);
    }
    printf("TAP version 13\n1..%u\n", suite->tests->len);
    return true;
}

/* Second pass: the runs. */

static Value *run_test(void *context, uint64_t job, G_GNUC_UNUSED FILE *spool)
{
    const Suite *suite = context;
    const Test *test = &g_array_index(suite->tests, Test, job);

    if (test->file->trouble)
        return value_table();
    return outcome_of_run(suite->options.protocols, test->file->sweep, test->run, NULL, NULL);
}

static bool finish_test(void *context, const JobEnd *end, G_GNUC_UNUSED GError **error)
{
    const Suite *suite = context;
    const TestFile *file = g_array_index(suite->tests, Test, end->job).file;
    g_autoptr(Value) outcome =
        file->trouble ? outcome_of_error(file->trouble) : outcome_receive(file->sweep, end);

    value_set(outcome, "wall_us", value_integer((int64_t)(end->wall_s * 1e6)));
    reorder_put(suite->reorder, end->job, outcome);
    return true;
}

static char *failure_path(const Suite *suite, const Test *test, const char *ending)
{
    const char *folder = flag_text(suite->invocation, &flag_charts);
    g_autofree char *name = escape_file_name(test->file->sweep->name);

    return g_strdup_printf("%s/%u-%s.%s", folder ? folder : "results/" CHART_FOLDER,
                           suite->verdicts->len + 1, name, ending);
}

static void add_chart(const Suite *suite, const Test *test, Verdict *verdict)
{
    g_autofree char *path = failure_path(suite, test, "svg");
    g_autoptr(GError) error = NULL;
    const bool is_drawn = failure_chart_write(suite->options.protocols, test->file->sweep,
                                              test->run, suite->options.timeout, path, &error);
    g_autofree char *line = escape_line(is_drawn ? path : error->message);

    g_string_append_printf(verdict->details, "%schart: %s\n", is_drawn ? "" : "no ", line);
}

static void add_replay(const Suite *suite, const Test *test, Verdict *verdict)
{
    const Viewing viewing = {suite->options.protocols, test->file->sweep, test->run,
                             .timeout = suite->options.timeout};
    g_autoptr(GError) error = NULL;
    g_autofree char *path = failure_path(suite, test, "html");
    g_autofree char *address = view_write_failure(viewing, path, &error);
    g_autofree char *line = escape_line(address ? address : error->message);

    g_string_append_printf(verdict->details, "%sreplay: %s\n", address ? "" : "no ", line);
}

static void print_verdict(void *context, uint64_t job, const Value *outcome)
{
    const Suite *suite = context;
    const Test *test = &g_array_index(suite->tests, Test, job);
    const Sweep *sweep = test->file->trouble ? NULL : test->file->sweep;
    g_autofree char *label = sweep ? sweep_label(sweep, test->run) : g_strdup("");
    g_autofree char *command = sweep ? sweep_command(sweep, "run", test->run) : NULL;
    g_autoptr(GString) tap = g_string_new(NULL);
    Verdict *verdict = verdict_new(test->file->path, label, command, outcome);

    if (verdict->kind == VERDICT_FAILED && value_get_integer(outcome, "failed_checks") > 0 &&
        verdicts_count(suite->verdicts, VERDICT_FAILED) < MOST_CHARTS) {
        add_chart(suite, test, verdict);
        add_replay(suite, test, verdict);
    }
    g_ptr_array_add(suite->verdicts, verdict);
    verdict_write_tap(verdict, (guint)job + 1, tap);
    fputs(tap->str, stdout);
    fflush(stdout);
}

static bool run_tests(Suite *suite, GError **error)
{
    suite->reorder = reorder_new(print_verdict, suite);

    const bool done = run_jobs(
        suite, (Jobs){.count = suite->tests->len, .work = run_test, .finish = finish_test}, error);

    reorder_finish(suite->reorder);

    const guint passed = verdicts_count(suite->verdicts, VERDICT_PASSED);

    if (done)
        printf("# %u passed, %u failed\n", passed, suite->verdicts->len - passed);
    else
        puts("Bail out!");
    return done;
}

static bool check_junit_path(const char *path, GError **error)
{
    g_autofree char *folder = g_path_get_dirname(path);

    if (g_str_has_suffix(path, ".lua") || g_file_test(path, G_FILE_TEST_IS_DIR))
        return fail_input(error, "--junit: expected the XML file to write, got '%s'", path);
    return g_mkdir_with_parents(folder, 0777) == 0 ||
           fail_environment(error, "%s: cannot make the folder: %s", folder, g_strerror(errno));
}

static ExitStatus test(const Invocation *invocation, GError **error)
{
    const char *junit = flag_text(invocation, &flag_junit);
    g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GArray) files = g_array_new(FALSE, FALSE, sizeof(TestFile));
    g_autoptr(GArray) tests = g_array_new(FALSE, FALSE, sizeof(Test));
    g_autoptr(GPtrArray) verdicts = g_ptr_array_new_with_free_func((GDestroyNotify)verdict_free);
    Suite suite = {invocation, .files = files, .tests = tests, .verdicts = verdicts};

    g_array_set_clear_func(files, clear_file);
    if (!sweeping_read_workers(invocation, &suite.options, error) ||
        (junit && !check_junit_path(junit, error)) ||
        !find_paths(invocation->operands, paths, error) || !open_files(&suite, paths, error) ||
        !plan(&suite, error) || !run_tests(&suite, error))
        return EXIT_BAD_INPUT;
    if (junit) {
        g_autoptr(GString) xml = g_string_new(NULL);

        verdicts_write_junit(verdicts, xml);
        write_file(junit, xml, error);
    }
    if (verdicts_count(verdicts, VERDICT_ERROR) > 0)
        return EXIT_BAD_INPUT;
    return verdicts_count(verdicts, VERDICT_FAILED) > 0 ? EXIT_EXPECTATION_FAILED : EXIT_FINE;
}

const CliCommand command_test = {
    "test",
    "[PATH…]",
    0,
    G_MAXUINT,
    .summary = "run scenario files, or folders of them, as tests, and print TAP",
    .flags = (const Flag *const[]){&flag_junit, &flag_charts, &flag_jobs, &flag_set, &flag_pair,
                                   &flag_with, &flag_seed, &flag_seeds, &flag_timeout, NULL},
    .examples = (const char *const[]){"test tests/scenarios --junit junit.xml",
                                      "runs each *.lua below it, but for _*.lua",
                                      "test election.lua --seeds 100",
                                      "shows whether a test holds under other seeds", NULL},
    .run = test,
};
