/* What ends a scenario, its parameters, and the reference that describes it. */
#include "sim/script/subjects.h"
#include "tests/unit/script_rig.h"

#define FEW_INSTRUCTIONS "sim.limits { instructions = 1e5 }\n"
#define LITTLE_MEMORY "sim.limits { memory_mib = 2 }\n"
#define ENDLESS "endless loop? 100000 instructions ran while simulated time stood at "
#define TOO_LARGE "the scenario needs more than its 2 MiB of memory; sim.limits raises that"

static const struct {
    const char *text, *message;
    ErrorCode code;
} endings[] = {
    {"\nx = = 1", "story.lua:2: unexpected symbol near '='", ERROR_INPUT},
    {"\nif x then", "story.lua:2: 'end' expected near <eof>", ERROR_INPUT},
    {"\nlocal t\nreturn t.x", "story.lua:3: attempt to index a nil value (local 't')", ERROR_INPUT},
    {"\nerror('mine', 0)", "story.lua:2: mine", ERROR_INPUT},
    {"\nerror {}", "story.lua:2: error raised with a table in place of a message", ERROR_INPUT},
    {"\nsim.switch('s', { qeue = 1 })",
     "story.lua:2: sim.switch: unknown option 'qeue'; did you mean 'queue'?", ERROR_INPUT},
    {"local p = sim.params { members = 1 }\nprint(p.membres)",
     "story.lua:2: unknown parameter 'membres'; did you mean 'members'?", ERROR_INPUT},
    {"sim.params { n = { 1, 2 } }", "story.lua:1: sim.params: parameter 'n': *sim.sweep*",
     ERROR_INPUT},
    {"sim.params {} sim.params {}", "*sim.params: it was called before*", ERROR_INPUT},
    {"sim.run_for(1) sim.params {}", "*sim.params: it must come before*", ERROR_INPUT},
    {"sim.at(1.5, function()\nerror('late') end)\npcall(sim.run_for, 2)",
     "story.lua:2: late (in a callback at 1.5s)", ERROR_INPUT},
    {"sim.host('h', sim.switch('s')):add('lua', { on_start = function()\nsim.node() end })\n"
     "sim.run_for(1)",
     "story.lua:2: sim.node: argument 'name': expected a string, got nil (in a callback at 0s)",
     ERROR_INPUT},
    {"\nsim.run_until('51d')", "story.lua:2: sim.run_until: *limit of 50 days", ERROR_LIMIT},
    {"local function f() return 1 + f() end\nf()", "story.lua:1: stack overflow*", ERROR_INPUT},
    {FEW_INSTRUCTIONS "while true do end", "story.lua:2: " ENDLESS "0s*", ERROR_LIMIT},
    {"\ntable.move({}, 1, math.maxinteger - 1, 2)", "story.lua:2: endless loop?*", ERROR_LIMIT},
    {"\nstring.rep('', 1e15)", "story.lua:2: endless loop?*", ERROR_LIMIT},
    {FEW_INSTRUCTIONS "while true do sim.run_for(0) end", "story.lua:2: " ENDLESS "*", ERROR_LIMIT},
    {FEW_INSTRUCTIONS "while true do pcall(function() while true do end end) end",
     "story.lua:2: " ENDLESS "*", ERROR_LIMIT},
    {FEW_INSTRUCTIONS "local function f() while true do end end xpcall(f, f)",
     "story.lua:2: " ENDLESS "*", ERROR_LIMIT},
    {FEW_INSTRUCTIONS "coroutine.resume(coroutine.create(function() while true do end end))",
     "story.lua:2: " ENDLESS "*", ERROR_LIMIT},
    {FEW_INSTRUCTIONS "sim.at(3, function() while true do end end)\nsim.run_for(9)",
     "story.lua:2: " ENDLESS "3s*", ERROR_LIMIT},
    {"local function f()\nsim.after(0, f) end\nf() sim.run_for(1)",
     "story.lua:2: sim.after: time stands still*", ERROR_LIMIT},
    {LITTLE_MEMORY "local t = {} while true do t[#t + 1] = {} end", "story.lua:2: " TOO_LARGE,
     ERROR_LIMIT},
    {LITTLE_MEMORY "local s = 'x' while true do s = s .. s end", "story.lua:2: " TOO_LARGE,
     ERROR_LIMIT},
    {LITTLE_MEMORY "pcall(string.rep, 'x', 1e9)", "story.lua:2: " TOO_LARGE, ERROR_LIMIT},
    {LITTLE_MEMORY "while true do sim.at(1, print) end", "story.lua:2: " TOO_LARGE, ERROR_LIMIT},
    {"\npcall(print, ('x'):rep(1024):rep(65 << 10))", "story.lua:2: *printed more than 64 MiB",
     ERROR_LIMIT},
};

static void test_endings(void)
{
    for (size_t i = 0; i < G_N_ELEMENTS(endings); i++) {
        g_auto(Story) story = story_run(endings[i].text, 1);

        assert_matches(story.error ? story.error->message : endings[i].text, endings[i].message);
        g_assert_error(story.error, ATMCAST_ERROR, (gint)endings[i].code);
    }
}

static void test_limits_spare_long_runs(void)
{
    g_auto(Story) story = story_run(FEW_INSTRUCTIONS LITTLE_MEMORY
                                    "sim.every(1, function() sim.after(0.5, function()"
                                    "  return ('0123456789'):rep(50) end) end) sim.run_for(10000)",
                                    1);

    g_assert_no_error(story.error);
}

static void test_long_paths_stay_whole(void)
{
    g_autofree char *path = g_strnfill(100, 'p');

    for (const char *const *text = (const char *[]){"\n(", "\nerror('x')", NULL}; *text; text++) {
        g_autoptr(Source) source = source_from_memory(path, *text, strlen(*text), NULL);
        g_autoptr(Run) run = run_new(story_protocols, 1);
        g_autoptr(GError) error = NULL;

        g_assert_false(run_execute(run, source, NULL, NULL, &error));
        g_assert_true(g_str_has_prefix(error->message, path));
        g_assert_true(g_str_has_prefix(error->message + strlen(path), ":2: "));
    }
}

static const char DECLARING[] =
    "local p = sim.params { n = sim.sweep({ 1, 2 }, 'how many'), name = 'x', on = false, "
    "share = sim.param(0.5) } print(p.n, p.name, p.on, p.share)";

static void test_parameters(void)
{
    g_autoptr(Source) source = story_source(DECLARING);
    g_autoptr(GPtrArray) parameters = parameters_discover(story_protocols, source, NULL);
    g_autoptr(Run) run = run_new(story_protocols, 1);

    g_assert_cmpstr(((Parameter *)parameters->pdata[0])->help, ==, "how many");
    g_assert_cmpuint(parameters_combination_count(parameters), ==, 2);
    g_assert_true(parameters_set(parameters, "n=1e3, 0.25,7", NULL));
    g_assert_true(parameters_set(parameters, "name=12,a\\,b", NULL));
    g_assert_true(parameters_set(parameters, "on=TRUE", NULL));
    g_assert_true(parameters_set(parameters, "share=1", NULL));
    g_assert_cmpuint(parameters_combination_count(parameters), ==, 6);

    g_autoptr(Value) values = parameters_combination(parameters, 1);

    g_assert_true(run_execute(run, source, parameters, values, NULL));
    g_assert_cmpstr(run->output->str, ==, "1000\ta,b\ttrue\t1.0\n");
}

static void test_bad_settings(void)
{
    static const char *const cases[][2] = {
        {"shaer=1", "--set: unknown parameter 'shaer'; did you mean 'share'?"},
        {"n", "--set: expected NAME=VALUE, got 'n'"},
        {"n=many", "--set n: expected a number, got 'many'"},
        {"n=nan", "--set n: expected a number, got 'nan'"},
        {"n=", "--set n: expected a number, got ''"},
        {"n=1,,2", "--set n: value 2 of the list is empty"},
        {"n=1,1.0", "--set n: the value '1' is there twice"},
        {"on=1", "--set on: expected true or false, got '1'"},
        {"name=b", "--set name: it is set twice*"},
    };
    g_autoptr(Source) source = story_source(DECLARING);
    g_autoptr(GPtrArray) parameters = parameters_discover(story_protocols, source, NULL);

    g_assert_true(parameters_set(parameters, "name=a", NULL));
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;

        g_assert_false(parameters_set(parameters, cases[i][0], &error));
        assert_matches(error->message, cases[i][1]);
    }
}

static void test_discovery_stops_early(void)
{
    g_autoptr(Source) with = story_source("pcall(sim.params, { n = 1 }) error('too far')");
    g_autoptr(Source) without = story_source("sim.run_for(1) error('too far')");
    g_autoptr(GPtrArray) one = parameters_discover(story_protocols, with, NULL);
    g_autoptr(GPtrArray) none = parameters_discover(story_protocols, without, NULL);

    g_assert_cmpuint(one->len, ==, 1);
    g_assert_cmpuint(none->len, ==, 0);
}

static void test_descriptions(void)
{
    static const char *const cases[][2] = {
        {"#!/bin/x\n\n-- One.\n--\n--   Two.\n\n-- Not this.", "One.\n\n  Two."},
        {"--[==[\nLong ]] one.\n]==] x = 1", "Long ]] one."},
        {"x = 1 -- no", ""},
        {"", ""},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Source) source =
            source_from_memory("a.lua", cases[i][0], strlen(cases[i][0]), NULL);
        g_autofree char *description = source_description(source);

        g_assert_cmpstr(description, ==, cases[i][1]);
    }
}

static void test_stored_files_stand_in(void)
{
    static const char module[] = "\nreturn function() error('inside') end";
    g_autoptr(Source) source = story_source("\n\nrequire('stored')()");
    g_autoptr(GBytes) octets = g_bytes_new_static(module, strlen(module));
    g_autoptr(Run) run = run_new(story_protocols, 1);
    g_autoptr(GError) error = NULL;

    source_add_file(source, "stored.lua", octets);
    g_assert_false(run_execute(run, source, NULL, NULL, &error));
    g_assert_cmpstr(error->message, ==, "stored.lua:2: inside (called from story.lua:3)");
}

static void test_streams_are_independent(void)
{
    const char *const draw = "print(sim.random('churn'):uniform())";
    g_autofree char *busy = g_strconcat("math.random() sim.random('x'):uniform() ", draw, NULL);
    g_auto(Story) alone = story_run(draw, 5);
    g_auto(Story) among_others = story_run(busy, 5);
    g_auto(Story) other_seed = story_run(draw, 6);

    g_assert_cmpstr(alone.run->output->str, ==, among_others.run->output->str);
    g_assert_cmpstr(alone.run->output->str, !=, other_seed.run->output->str);
}

static void test_plots(void)
{
    g_auto(Story) story =
        story_run("sim.params { n = 1 }\n"
                  "sim.plot { name = 'a', x = 'n', y = { 'sent', 'delivered' } }\n"
                  "sim.plot { name = 'b', x = 'time', y = 'sent', by = 'n' }\n"
                  "sim.plot { name = 'c', y = 'sent', where = { n = { 1 } } }\n"
                  "sim.plot { name = 'a', y = 'sent' }",
                  1);
    const Plot *const *plots = (const Plot **)story.run->plots->pdata;

    g_assert_cmpstr(story.error->message, ==,
                    "story.lua:5: sim.plot: story.lua:2 has made a plot named 'a' already");
    g_assert_true(plots[0]->kind == PLOT_LINES && plots[0]->y->len == 2 && plots[0]->by->len == 0);
    g_assert_true(plots[1]->kind == PLOT_SERIES && plots[2]->kind == PLOT_BARS);
}

static void append_file(GString *text, const char *folder, const char *name)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);
    g_autofree char *content = NULL;

    g_file_get_contents(path, &content, NULL, NULL);
    g_string_append(text, content ? content : "");
}

static void assert_described(const Binding *binding, const GString *docs,
                             const GString *annotations)
{
    const char *name = binding->name;
    g_autofree char *quoted = g_strconcat("`", name, NULL);
    g_autofree char *annotated = binding->arguments
                                     ? g_strconcat("function ", name, "(", NULL)
                                     : g_strconcat("@field ", strchr(name, '.') + 1, NULL);

    if (!strstr(docs->str, quoted))
        g_error("no page of docs/ names %s", name);
    if (!strstr(annotations->str, annotated))
        g_error("scripts/lua/atmcast.lua lacks %s", name);
}

/* Those of Lua's own library are left out. */
static bool is_ours(const Binding *binding)
{
    if (!binding->arguments)
        return !g_str_has_suffix(binding->name, "?");
    return g_str_has_prefix(binding->name, "sim.") || strchr(binding->name, ':');
}

/* It runs from the project's root. */
static void test_reference_is_complete(void)
{
    g_autoptr(GDir) pages = g_dir_open("docs", 0, NULL);
    g_autoptr(GString) docs = g_string_new(NULL);
    g_autoptr(GString) annotations = g_string_new(NULL);

    g_assert_nonnull(pages);
    for (const char *page; (page = g_dir_read_name(pages));)
        append_file(docs, "docs", page);
    append_file(annotations, "scripts/lua", "atmcast.lua");
    for (const Subject *const *subject = script_subjects; *subject; subject++) {
        for (const Binding *each = (*subject)->bindings; each && each->name; each++) {
            if (is_ours(each))
                assert_described(each, docs, annotations);
        }
    }
    for (const FaultKind *const *kind = fault_kinds; *kind; kind++) {
        g_autofree char *name = g_strconcat("sim.fault.", (*kind)->name, NULL);

        assert_described(&(Binding){.name = name, .arguments = ""}, docs, annotations);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/script/endings", test_endings);
    g_test_add_func("/script/limits-spare-long-runs", test_limits_spare_long_runs);
    g_test_add_func("/script/long-paths-stay-whole", test_long_paths_stay_whole);
    g_test_add_func("/script/parameters", test_parameters);
    g_test_add_func("/script/bad-settings", test_bad_settings);
    g_test_add_func("/script/discovery-stops-early", test_discovery_stops_early);
    g_test_add_func("/script/descriptions", test_descriptions);
    g_test_add_func("/script/stored-files-stand-in", test_stored_files_stand_in);
    g_test_add_func("/script/streams-are-independent", test_streams_are_independent);
    g_test_add_func("/script/plots", test_plots);
    g_test_add_func("/script/reference-is-complete", test_reference_is_complete);
    return g_test_run();
}
