/* atmcast describe */
#include "sim/cli/annotations.h"
#include "sim/cli/command.h"
#include "sim/cli/console.h"
#include "sim/cli/describe_topology.h"
#include "sim/cli/scenarios.h"
#include "sim/cli/topics.h"
#include "sim/script/run.h"
#include "sim/study/outcome.h"

#include <inttypes.h>

static const Flag flag_markdown = {"markdown", .help = "print the whole reference as Markdown"};

static Grid *index_of(const GPtrArray *topics, TopicKind kind)
{
    Grid *grid = grid_new((const char *[]){topic_kind_names[kind], "meaning", NULL});

    for (guint i = 0; i < topics->len; i++) {
        const Topic *topic = topics->pdata[i];

        if (topic->kind == kind) {
            grid_new_row(grid);
            grid_add(grid, topic->name);
            grid_add(grid, topic->help);
        }
    }
    return grid;
}

static void write_index(const GPtrArray *topics, TopicKind kind, GString *out)
{
    g_autoptr(Grid) grid = index_of(topics, kind);

    grid_write_text(grid, "", g_string_append(out, out->len ? "\n" : ""));
}

static void write_topic(const Topic *topic, GString *out)
{
    g_string_append_printf(out, "%s%s\n  %s\n", out->len ? "\n" : "", topic->usage, topic->help);
    for (guint i = 0; i < topic->tables->len; i++)
        grid_write_text(topic->tables->pdata[i], "  ", g_string_append_c(out, '\n'));
    if (topic->kind == TOPIC_ARCHITECTURE)
        g_string_append(out, "\n  'atmcast describe deploy' shows the options that all share.\n");
}

static void write_markdown_section(const GPtrArray *topics, TopicKind kind, GString *out)
{
    const char *name = topic_kind_names[kind];
    g_autoptr(Grid) index = index_of(topics, kind);

    g_string_append_printf(out, "\n## %c%s\n", g_ascii_toupper(*name), name + 1);
    if (kind >= TOPIC_METRIC)
        grid_write_markdown(index, g_string_append_c(out, '\n'));
    for (guint i = 0; i < topics->len && kind < TOPIC_METRIC; i++) {
        const Topic *topic = topics->pdata[i];

        if (topic->kind != kind)
            continue;
        g_string_append_printf(out, "\n### %s\n\n`%s`: %s\n", topic->name, topic->usage,
                               topic->help);
        for (guint j = 0; j < topic->tables->len; j++)
            grid_write_markdown(topic->tables->pdata[j], g_string_append_c(out, '\n'));
    }
}

static void write_markdown(const GPtrArray *topics, GString *out)
{
    g_string_append(out, "# Options\n\n"
                         "Every option, method, counter and metric. `atmcast describe NAME` prints "
                         "one section.\n`scripts/renew options` writes this page from the tables "
                         "in the code.\n");
    for (TopicKind kind = 0; kind < TOPIC_KINDS; kind++)
        write_markdown_section(topics, kind, out);
}

static bool write_scenario(const Invocation *invocation, const char *name, GString *out,
                           GError **error)
{
    g_autoptr(Sweep) sweep = scenarios_open(name, error);

    if (!sweep || !scenarios_add_preludes(invocation, sweep->source, error) ||
        !outcome_discover(invocation->protocols, sweep, 0, error))
        return false;

    g_autofree char *description = source_description(sweep->source);
    g_autoptr(Grid) grid = sweep_parameter_grid(sweep, "default");

    console_append_lines(g_string_append(out, out->len ? "\n" : ""), "", sweep->source->path);
    console_append_lines(out, "  ", description);
    g_string_append_c(out, '\n');
    if (sweep->parameters->len == 0) {
        g_string_append(out, "  It has no parameters.\n");
        return true;
    }
    grid_write_text(grid, "  ", out);
    g_string_append_printf(
        out, "\n  Runs for each seed: %" PRIu64 ". --set NAME=V[,V…] replaces a default.\n",
        sweep_combinations(sweep));
    return true;
}

static bool write_named(const Invocation *invocation, const GPtrArray *topics, const char *name,
                        GString *out, GError **error)
{
    g_autoptr(GPtrArray) known = scenarios_bundled();

    for (TopicKind kind = 0; kind < TOPIC_KINDS; kind++) {
        g_ptr_array_add(known, g_strdup(topic_kind_names[kind]));
        if (g_str_equal(name, topic_kind_names[kind]))
            write_index(topics, kind, out);
    }
    for (guint i = 0; i < topics->len; i++) {
        const Topic *topic = topics->pdata[i];

        if (!g_ptr_array_find_with_equal_func(known, topic->name, g_str_equal, NULL))
            g_ptr_array_add(known, g_strdup(topic->name));
        if (topic_is_called(topic, name))
            write_topic(topic, out);
    }
    if (out->len == 0 && is_topology_file(name))
        return describe_topology(name, out, error);
    if (scenarios_exists(name) ||
        (out->len == 0 && strpbrk(name, "/.") && !g_str_has_prefix(name, "sim.")))
        return write_scenario(invocation, name, out, error);
    return out->len > 0 ||
           fail_unknown(error, "name", name, (const char **)known->pdata, known->len);
}

/* Those that have no table of options here. Without them, all else can still be described. */
static void add_other_calls(GPtrArray *topics)
{
    g_autoptr(GError) error = NULL;

    if (!annotations_add_calls(topics, &error))
        fprintf(stderr, "atmcast: warning: some calls are left out: %s\n", error->message);
}

static ExitStatus describe(const Invocation *invocation, GError **error)
{
    const char *name = invocation->operands->len ? invocation->operands->pdata[0] : NULL;
    g_autoptr(Source) blank = source_from_memory("(describe)", "", 0, error);
    g_autoptr(Run) run = run_new(invocation->protocols, 1);

    /* The files of --with add their architectures to a run. */
    if (!scenarios_add_preludes(invocation, blank, error) ||
        !run_execute(run, blank, NULL, NULL, error))
        return EXIT_BAD_INPUT;

    g_autoptr(GPtrArray) topics = topics_all(run->world->protocols);
    g_autoptr(GString) out = g_string_new(NULL);

    if (!flag_text(invocation, &flag_markdown))
        add_other_calls(topics);
    if (flag_text(invocation, &flag_markdown) && name) {
        fail_input(error, "--markdown prints the whole reference, and takes no NAME");
    } else if (flag_text(invocation, &flag_markdown)) {
        write_markdown(topics, out);
    } else if (name) {
        write_named(invocation, topics, name, out, error);
    } else {
        for (TopicKind kind = 0; kind < TOPIC_KINDS; kind++)
            write_index(topics, kind, out);
        g_string_append(out, "\n'atmcast describe NAME' shows the arguments and options of one.\n");
    }
    fputs(out->str, stdout);
    return EXIT_FINE;
}

const CliCommand command_describe = {
    "describe",
    "[NAME|FILE]",
    0,
    1,
    .summary = "show a scenario's parameters, a topology file's network, or what options there are",
    .flags = (const Flag *const[]){&flag_markdown, &flag_with, NULL},
    .examples =
        (const char *const[]){"describe compare", "shows what --set can change", "describe switch",
                              "shows the options of sim.switch", "describe host:join",
                              "shows any call, as a scenario writes it", "describe net.gml",
                              "shows what a topology file becomes", "describe metrics",
                              "defines each metric", NULL},
    .run = describe,
};
