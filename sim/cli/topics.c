#include "sim/cli/topics.h"

#include "sim/explore/chaos.h"
#include "sim/host/deploy.h"
#include "sim/host/mobility.h"
#include "sim/ip/application.h"
#include "sim/ip/lan.h"
#include "sim/ip/reservation.h"
#include "sim/ip/workload.h"
#include "sim/script/bindings/architectures.h"
#include "sim/script/checks/filter.h"
#include "sim/script/run.h"
#include "sim/topology/builders.h"
#include "sim/topology/load.h"
#include "sim/trace/safety.h"
#include "sim/trace/vigil.h"

const char *const topic_kind_names[TOPIC_KINDS] = {"calls",   "architectures", "models",  "faults",
                                                   "metrics", "invariants",    "promises"};

static const struct {
    const char *name, *usage, *help;
    const Option *options;
} calls[] = {
    {"switch", "sim.switch(name, options)", "an output-queued ATM switch", switch_options},
    {"link", "sim.link(a, b, options)", "a link between two switches", link_options},
    {"topology", "sim.topology.BUILDER(options)", "the options that all builders share",
     topology_common_options},
    {"tree", "sim.topology.tree(options)", "a tree of switches", topology_tree_options},
    {"line", "sim.topology.line(options)", "a line of switches", topology_row_options},
    {"ring", "sim.topology.ring(options)", "a ring of switches", topology_row_options},
    {"grid", "sim.topology.grid(options)", "a grid of switches", topology_grid_options},
    {"random", "sim.topology.random(options)", "a connected random network",
     topology_random_options},
    {"load", "sim.topology.load(path, options)", "a network from a file", topology_load_options},
    {"host", "sim.host(name, switch, options)", "a host and its link to a switch", host_options},
    {"lan", "sim.lan(name, options)", "a broadcast network outside the ATM cloud", lan_options},
    {"deploy", "sim.deploy(architecture, options)", "the options that all architectures share",
     deploy_options},
    {"architecture", "sim.architecture(name, deploy, options)", "an architecture written in Lua",
     architecture_options},
    {"add", "host:add(model, options)", "the options that all models share", agent_options},
    {"join", "host:join(group, options)", "joins a group; host:leave takes the same options",
     membership_options},
    {"flow", "host:send(group, options)", "a flow of IP packets to a group", flow_options},
    {"workload", "sim.workload(options)", "groups whose members come, go and send",
     workload_options},
    {"messages", "sim.messages(filter)",
     "control messages so far; expectations take the same filter", filter_options},
    {"reserve", "host:reserve(group, options)", "a reservation for a group's packets",
     reservation_options},
    {"move", "host:move(switch, options)",
     "attaches it elsewhere; switch:move takes the same options", move_options},
    {"plot", "sim.plot(options)", "a plot over the runs of a sweep", plot_options},
    {"traffic", "traffic = { … }", "a VC's quality of service", traffic_options},
    {"chaos", "sim.chaos(options)", "a random schedule of faults", chaos_options},
    {"watch", "sim.watch(options)", "invariants that hold during a run", vigil_options},
};

static void free_topic(void *item)
{
    Topic *topic = item;

    g_free(topic->usage);
    g_ptr_array_unref(topic->tables);
    g_free(topic);
}

Topic *topics_add(GPtrArray *topics, TopicKind kind, const char *name, const char *help,
                  char *usage)
{
    Topic *topic = g_new(Topic, 1);

    *topic =
        (Topic){kind, name, help, usage, g_ptr_array_new_with_free_func((GDestroyNotify)grid_free)};
    g_ptr_array_add(topics, topic);
    return topic;
}

static Grid *add_table(Topic *topic, const char *const *headings)
{
    Grid *grid = grid_new(headings);

    g_ptr_array_add(topic->tables, grid);
    return grid;
}

static char *explain(const Option *option)
{
    g_autofree char *range = option_describe_range(option);

    return g_strdup_printf("%s (%s)", option->help, range);
}

static void add_options(Topic *topic, const Option *options)
{
    if (!options || !options->name)
        return;

    Grid *grid = add_table(topic, (const char *[]){"option", "default", "meaning", NULL});

    for (const Option *option = options; option->name; option++) {
        grid_new_row(grid);
        grid_add(grid, option->name);
        grid_add(grid, option->required ? "required" : option->fallback ? option->fallback : "-");
        grid_take(grid, explain(option));
    }
}

static void add_commands(Topic *topic, const Command *commands)
{
    if (!commands || !commands->name)
        return;

    Grid *grid = add_table(topic, (const char *[]){"method", "meaning", NULL});

    for (const Command *command = commands; command->name; command++) {
        grid_new_row(grid);
        grid_take(grid,
                  g_strdup_printf("agent:%s%s", command->name, command->options ? "{…}" : "()"));
        grid_add(grid, command->help);
        for (const Option *option = command->options; option && option->name; option++) {
            grid_new_row(grid);
            grid_take(grid, g_strdup_printf("  %s%s%s", option->name, option->fallback ? " = " : "",
                                            option->fallback ? option->fallback : ""));
            grid_take(grid, explain(option));
        }
    }
}

static void add_notes(Topic *topic, const Note *notes)
{
    if (!notes || !notes->name)
        return;

    Grid *grid = add_table(topic, (const char *[]){"agent:count(…)", "kind", "meaning", NULL});

    for (const Note *note = notes; note->name; note++) {
        grid_new_row(grid);
        grid_add(grid, note->name);
        grid_add(grid, note_kind_names[note->kind]);
        grid_add(grid, note->help);
    }
}

static void add_architectures(GPtrArray *topics, const Architecture *const *architectures)
{
    for (; architectures && *architectures; architectures++) {
        const Architecture *recipe = *architectures;

        add_options(topics_add(topics, TOPIC_ARCHITECTURE, recipe->name, recipe->help,
                               g_strdup_printf("sim.deploy(\"%s\", options)", recipe->name)),
                    recipe->options);
    }
}

static void add_models(GPtrArray *topics, const Model *const *models)
{
    for (; models && *models; models++) {
        const Model *model = *models;
        Topic *topic = topics_add(topics, TOPIC_MODEL, model->name, model->help,
                                  g_strdup_printf("host:add(\"%s\", options)", model->name));

        add_options(topic, model->options);
        add_commands(topic, model->commands);
        add_notes(topic, model->notes);
    }
}

static void add_fault(GPtrArray *topics, const FaultKind *kind)
{
    char *usage = g_strdup_printf("sim.fault.%s(%s%soptions)", kind->name,
                                  kind->target ? kind->target : "", kind->target ? ", " : "");

    add_options(topics_add(topics, TOPIC_FAULT, kind->name, kind->help, usage), kind->options);
}

static void add_invariants(GPtrArray *topics, const Invariant *invariant)
{
    for (; invariant && invariant->name; invariant++)
        topics_add(topics, TOPIC_INVARIANT, invariant->name, invariant->help,
                   g_strconcat(invariant->name,
                               invariant->kind == INVARIANT_SAFETY ? " (safety)" : " (convergence)",
                               NULL));
}

GPtrArray *topics_all(Protocols protocols)
{
    g_autofree const Protocol **all = run_protocols(protocols);
    GPtrArray *topics = g_ptr_array_new_with_free_func(free_topic);

    for (size_t i = 0; i < G_N_ELEMENTS(calls); i++)
        add_options(
            topics_add(topics, TOPIC_CALL, calls[i].name, calls[i].help, g_strdup(calls[i].usage)),
            calls[i].options);
    for (Protocols protocol = all; *protocol; protocol++)
        add_architectures(topics, (*protocol)->architectures);
    for (Protocols protocol = all; *protocol; protocol++)
        add_models(topics, (*protocol)->models);
    for (const FaultKind *const *kind = fault_kinds; *kind; kind++)
        add_fault(topics, *kind);
    for (const MetricInfo *metric = metric_table; metric->name; metric++)
        topics_add(topics, TOPIC_METRIC, metric->name, metric->help,
                   g_strdup_printf("sim.metric(\"%s\")", metric->name));
    add_invariants(topics, built_in_invariants);
    for (Protocols protocol = all; *protocol; protocol++) {
        add_invariants(topics, (*protocol)->invariants);
        if ((*protocol)->promise)
            topics_add(topics, TOPIC_PROMISE, (*protocol)->name, (*protocol)->promise,
                       g_strdup_printf("What %s survives", (*protocol)->name));
    }
    return topics;
}

bool topic_is_called(const Topic *topic, const char *name)
{
    g_autofree char *call = g_strndup(topic->usage, strcspn(topic->usage, "("));
    const char *arguments = topic->usage + strlen(call);
    const size_t owner = strlen(call) - MIN(strlen(name), strlen(call));

    if (g_str_equal(name, topic->name))
        return true;
    return *arguments && arguments[1] != '"' && topic->kind <= TOPIC_FAULT &&
           g_str_equal(call + owner, name) && (owner == 0 || strchr(".:", call[owner - 1]));
}
