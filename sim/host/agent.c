/* An agent's life: added with its options, started, stopped by a crash, and started afresh. */
#include "sim/core/units.h"
#include "sim/host/internal.h"

enum { MOST_AGENTS = 256 }; /* one for each selector */

const Option agent_options[] = {
    {"start", OPTION_DURATION, 0, .help = "the time at which it starts; by default, now"},
    {0},
};

static void register_address(Agent *agent)
{
    uni_unregister_all(agent->endpoint);
    if (host_link(agent->host))
        uni_register(agent->endpoint, &agent->address);
}

/* WAITING → RUNNING → STOPPING → STOPPED, and from there to RUNNING again. */
static void set_phase(Agent *agent, AgentPhase phase)
{
    static const AgentPhase next[] = {
        [AGENT_WAITING] = AGENT_RUNNING,
        [AGENT_RUNNING] = AGENT_STOPPING,
        [AGENT_STOPPING] = AGENT_STOPPED,
        [AGENT_STOPPED] = AGENT_RUNNING,
    };

    g_assert(phase == next[agent->phase]);

    /* Nothing of one life reaches the next. */
    g_assert(phase == AGENT_STOPPING ||
             (!agent->state && list_is_empty(&agent->timers) && list_is_empty(&agent->vcs)));
    agent->phase = phase;
}

void agent_start(Agent *agent)
{
    if (agent->phase == AGENT_RUNNING || host_is_crashed(agent->host) || agent->host->hangs > 0)
        return;
    agent_report_stirring(agent);
    register_address(agent);
    world_note_disturbance(agent->host->world);
    agent->renewed = agent_now(agent);
    set_phase(agent, AGENT_RUNNING);
    agent->state = g_malloc0(MAX(agent->model->state_size, 1));
    agent->host->world->upper->agent_starting(agent);
    agent->model->start(agent->state, agent);
    agent->host->world->upper->agent_started(agent);
}

static void start_on_time(void *agent)
{
    agent_start(agent);
}

void agent_start_if_due(Agent *agent)
{
    if (timer_is_running(&agent->start_timer) && agent->start_timer.due == agent_now(agent)) {
        timer_stop(agent_clock(agent), &agent->start_timer);
        agent_start(agent);
    }
}

void agent_stop(Agent *agent)
{
    if (agent->phase != AGENT_RUNNING)
        return;
    agent_report_stirring(agent);
    set_phase(agent, AGENT_STOPPING);
    host_drop_indications(agent->host, agent);
    agent_stop_timers(agent);
    if (agent->model->stop)
        agent->model->stop(agent->state);
    agent_release_vcs(agent);
    registry_withdraw_all(agent);
    g_clear_pointer(&agent->state, g_free);
    set_phase(agent, AGENT_STOPPED);
}

static void free_config(const Model *model, void *config)
{
    options_clear(model->options, config);
    g_free(config);
}

void agent_free(Agent *agent)
{
    timer_stop(agent_clock(agent), &agent->start_timer);
    uni_endpoint_free(agent->endpoint);
    free_config(agent->model, agent->config);
    g_free(agent->note_counts);
    g_free(agent->name);
    g_free(agent);
}

static bool read_start(const Host *host, const Value *options, SimTime *start, GError **error)
{
    const SimTime now = clock_now(host->world->clock);

    *start = now;
    if (!options_parse_part(agent_options, options, start, error))
        return false;
    if (*start >= now)
        return true;

    g_autofree char *wanted = units_format_duration(*start), *present = units_format_duration(now);

    return fail_input(error, "option 'start': %s is in the past; the time is %s", wanted, present);
}

/* The second agent of one model on a host is "h1/MODEL#2". */
static char *make_name(const Host *host, const Model *model)
{
    guint namesakes = 0;

    for (guint i = 0; i < host->agents->len; i++)
        namesakes += agent_model(host->agents->pdata[i]) == model;
    if (namesakes == 0)
        return g_strconcat(host->node->name, "/", model->name, NULL);
    return g_strdup_printf("%s/%s#%u", host->node->name, model->name, namesakes + 1);
}

static const Note *notes_of(const Model *model, const void *config)
{
    return model->own_notes ? model->own_notes(config) : model->notes;
}

static size_t count_notes(const Note *notes)
{
    size_t count = 0;

    while (notes && notes[count].name)
        count++;
    return count;
}

AtmAddress host_next_address(const Host *host)
{
    const Node *at = host_switch(host);

    return atm_address_make(at ? at->prefix : 0, host->number, (uint8_t)host->agents->len);
}

static Agent *agent_new(Host *host, const Model *model, void *config, SimTime start)
{
    Agent *agent = g_new(Agent, 1);

    *agent = (Agent){host,
                     model,
                     make_name(host, model),
                     config,
                     .address = host_next_address(host),
                     .note_counts = g_new0(uint64_t, count_notes(notes_of(model, config)))};
    agent->random = random_stream(host->world->seed, "agent", agent->name);
    agent->endpoint = uni_endpoint_new(host->node, &vc_indications, agent);
    list_init(&agent->timers);
    list_init(&agent->vcs);
    timer_init(&agent->start_timer, start_on_time, agent);
    timer_start_at(host->world->clock, &agent->start_timer, start);
    host->world->agents_due = MAX(host->world->agents_due, start);
    if (start == agent_now(agent))
        register_address(agent);
    g_ptr_array_add(host->agents, agent);
    host->is_server |= model->serves ? model->serves(config) : model->is_server;
    return agent;
}

Agent *host_add_agent(Host *host, const Model *model, const Value *options, GError **error)
{
    const Option *const tables[] = {agent_options, model->options, NULL};
    void *config = g_malloc0(MAX(model->config_size, 1));
    SimTime start;

    if (host->agents->len == MOST_AGENTS)
        fail_limit(error, "'%s' has %d agents, one for each selector", host->node->name,
                   MOST_AGENTS);
    else if ((model->needs_no_atm || host_check_atm(host, error)) &&
             options_check_names(tables, options, error) &&
             read_start(host, options, &start, error) &&
             options_parse_part(model->options, options, config, error) &&
             (!model->check || model->check(config, error)) &&
             (!model->admit || model->admit(host, config, error)))
        return agent_new(host, model, config, start);
    free_config(model, config);
    return NULL;
}

Agent *host_find_agent(const Host *host, const Model *model)
{
    for (guint i = 0; i < host->agents->len; i++) {
        if (agent_model(host->agents->pdata[i]) == model)
            return host->agents->pdata[i];
    }
    return NULL;
}

/* What it is. */

Host *agent_host(const Agent *agent)
{
    return agent->host;
}

const Model *agent_model(const Agent *agent)
{
    return agent->model;
}

const Note *agent_notes(const Agent *agent)
{
    return notes_of(agent->model, agent->config);
}

void *agent_state(const Agent *agent)
{
    return agent->phase == AGENT_RUNNING ? agent->state : NULL;
}

Value *agent_describe(const Agent *agent)
{
    Value *table = agent->phase == AGENT_RUNNING ? value_table() : NULL;

    if (table && agent->model->describe)
        agent->model->describe(agent->state, table);
    return table;
}

const void *agent_config(const Agent *agent)
{
    return agent->config;
}

const char *agent_name(const Agent *agent)
{
    return agent->name;
}

const AtmAddress *agent_address(const Agent *agent)
{
    return &agent->address;
}

IpAddress agent_ip_address(const Agent *agent, uint8_t length)
{
    return host_ip_address(agent->host, length);
}

SimTime agent_now(const Agent *agent)
{
    return clock_now(agent_clock(agent));
}

Random *agent_random(Agent *agent)
{
    return &agent->random;
}

bool agent_speaks_uni_3_0(const Agent *agent)
{
    return agent->host->node->config.uni == UNI_3_0;
}

bool agent_add_address(Agent *agent, const AtmAddress *address)
{
    return uni_register(agent->endpoint, address);
}

bool agent_ask(Agent *agent, const char *name, Callback *function, const Value *argument,
               const Option *answer, void *field)
{
    World *world = agent->host->world;
    GError *error = NULL;

    world->is_asking = true;

    g_autoptr(Value) result = function->call(function, argument, &error);

    world->is_asking = false;
    if (!error && !result)
        option_fail_expected(&error, answer->type->name, NULL);
    if (!error && answer->type->parse(answer, result, field, &error))
        return true;
    g_prefix_error(&error, "%s: the result of '%s': ", agent->name, name);
    world_fail(world, error);
    return false;
}

/* Notes and commands. */

static const Note *find_note(const Agent *agent, const char *name)
{
    /* The linker merges equal literals, so the pointers are nearly always equal too. */
    for (const Note *note = agent_notes(agent); note && note->name; note++) {
        if (note->name == name)
            return note;
    }
    for (const Note *note = agent_notes(agent); note && note->name; note++) {
        if (strcmp(note->name, name) == 0)
            return note;
    }
    return NULL;
}

void agent_note(Agent *agent, const char *name)
{
    const Note *note = find_note(agent, name);

    if (!note)
        g_error("the model '%s' does not declare the note '%s'", agent->model->name, name);
    agent->note_counts[note - agent_notes(agent)]++;
    if (note->kind == NOTE_TAKEOVER)
        agent->renewed = agent_now(agent);
    WORLD_NOTIFY(agent->host->world, noted, agent, note);
}

bool agent_note_count(const Agent *agent, const char *name, uint64_t *count, GError **error)
{
    const Note *note = find_note(agent, name);

    if (note) {
        *count = agent->note_counts[note - agent_notes(agent)];
        return true;
    }

    g_autoptr(GPtrArray) known = g_ptr_array_new();

    for (note = agent_notes(agent); note && note->name; note++)
        g_ptr_array_add(known, (void *)note->name);
    return fail_unknown(error, "count", name, (const char **)known->pdata, known->len);
}

static const Command *find_command(const Model *model, const char *name, GError **error)
{
    g_autoptr(GPtrArray) known = g_ptr_array_new();

    for (const Command *command = model->commands; command && command->name; command++) {
        if (strcmp(command->name, name) == 0)
            return command;
        g_ptr_array_add(known, (void *)command->name);
    }
    fail_unknown(error, "method", name, (const char **)known->pdata, known->len);
    return NULL;
}

static bool is_lone_argument(const Command *command, const Value *argument)
{
    return argument && command->options && command->options->name &&
           (argument->kind != VALUE_TABLE ||
            (argument->items->len > 0 && argument->fields->len == 0));
}

bool agent_command(Agent *agent, const char *name, const Value *argument, Value **result,
                   GError **error)
{
    const Command *command = find_command(agent->model, name, error);
    g_autoptr(Value) named = NULL;

    *result = NULL;
    if (!command || !world_check_not_asking(agent->host->world, error))
        return false;
    agent_start_if_due(agent);
    if (agent->phase != AGENT_RUNNING)
        return fail_input(error, "%s %s", agent->name,
                          host_is_crashed(agent->host) ? "has crashed" : "has not started yet");
    agent_report_stirring(agent);
    if (is_lone_argument(command, argument)) {
        named = value_table();
        value_set(named, command->options->name, value_copy(argument));
        argument = named;
    }

    g_autofree void *arguments = g_malloc0(MAX(command->arguments_size, 1));
    const bool done = options_parse(command->options, argument, arguments, error) &&
                      command->run(agent->state, arguments, result, error);

    agent->host->world->commanded = clock_now(agent->host->world->clock);
    options_clear(command->options, arguments);
    return done;
}
