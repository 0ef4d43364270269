#include "sim/host/mobility.h"

#include "sim/atm/routing.h"
#include "sim/host/internal.h"

/* Agents hear that their calls are gone this long before they hear of their new addresses. */
#define RENUMBERING_TIME TIME_US

typedef struct {
    SimTime gap;
    Value *link;
} MoveConfig;

const Option move_options[] = {
    {"gap", OPTION_DURATION, offsetof(MoveConfig, gap), .fallback = "100ms",
     .help = "time for which it is attached nowhere"},
    {"link", OPTION_VALUE, offsetof(MoveConfig, link),
     .help = "options for the new link, as for sim.link; by default it is like the old one"},
    {0},
};

typedef struct {
    World *world;
    Node *node, *to;
    LinkConfig link;
    Timer timer;
    GPtrArray *switches;     /* that are being renumbered */
    GPtrArray *access_links; /* of their hosts, held down meanwhile */
} Move;

void move_free(void *data)
{
    Move *move = data;

    timer_stop(move->world->clock, &move->timer);
    g_ptr_array_unref(move->switches);
    g_ptr_array_unref(move->access_links);
    g_free(move);
}

/* What hangs together. */

typedef struct {
    GPtrArray *switches;
    bool *reached; /* by number */
} Region;

static void region_clear(Region *region)
{
    g_ptr_array_unref(region->switches);
    g_free(region->reached);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Region, region_clear)

static void reach(Region *region, Node *node)
{
    if (node->kind == NODE_SWITCH && !region->reached[node->number]) {
        region->reached[node->number] = true;
        g_ptr_array_add(region->switches, node);
    }
}

/* The switches around `start`, short of `barrier`. One in its gap counts as where it is going. */
static Region explore(const World *world, Node *start, const Node *barrier)
{
    Region region = {g_ptr_array_new(), g_new0(bool, world->network->nodes->len)};

    region.reached[barrier->number] = true;
    reach(&region, start);
    for (guint i = 0; i < region.switches->len; i++) {
        const Node *node = region.switches->pdata[i];

        for (guint k = 0; k < node->links->len; k++) {
            const Link *link = node->links->pdata[k];

            if (!link->removed)
                reach(&region, link_far_end(link, node));
        }
        for (guint k = 0; k < world->moves->len; k++) {
            const Move *move = world->moves->pdata[k];

            if (move->node == node || move->to == node)
                reach(&region, move->node == node ? move->to : move->node);
        }
    }
    return region;
}

/* Arriving. */

static void give_move(const Indication *indication)
{
    Agent *agent = indication->agent;

    if (agent->model->moved) {
        agent->model->moved(agent->state, &indication->party);
    } else {
        agent_stop(agent);
        agent_start(agent);
    }
}

/* All addresses change before any agent hears of it, so that none reads an old one. */
static void readdress(const GPtrArray *hosts)
{
    g_autoptr(GArray) indications = g_array_new(FALSE, FALSE, sizeof(Indication));

    for (guint i = 0; i < hosts->len; i++) {
        const Host *host = hosts->pdata[i];

        for (guint selector = 0; selector < host->agents->len; selector++) {
            Agent *agent = host->agents->pdata[selector];
            const Indication indication = {give_move, agent, .party = agent->address};

            agent->address =
                atm_address_make(host_switch(host)->prefix, host->number, (uint8_t)selector);
            uni_unregister_all(agent->endpoint);
            if (agent->phase == AGENT_RUNNING) {
                uni_register(agent->endpoint, &agent->address);
                g_array_append_val(indications, indication);
            }
        }
    }
    for (guint i = 0; i < indications->len; i++)
        host_indicate(&g_array_index(indications, Indication, i));
}

static void arrive(void *context)
{
    Move *move = context;
    World *world = move->world;
    g_autoptr(GPtrArray) hosts = g_ptr_array_new();
    GError *error = NULL;

    if (!network_add_link(world->network, move->node, move->to, &move->link, &error))
        world_fail(world, error);
    else if (move->node->host)
        g_ptr_array_add(hosts, move->node->host);
    for (guint i = 0; i < move->switches->len; i++)
        ((Node *)move->switches->pdata[i])->prefix += NETWORK_MAX_NODES;
    for (guint i = 0; i < move->access_links->len; i++) {
        Link *link = move->access_links->pdata[i];

        link_mend(link);
        if (!link->removed)
            g_ptr_array_add(hosts, link->ends[0]->host);
    }
    g_ptr_array_remove(world->moves, move);
    world->moved = clock_now(world->clock);
    readdress(hosts);
}

static void hold_down_hosts(Move *move, const Node *at)
{
    for (guint i = 0; i < at->links->len; i++) {
        Link *link = at->links->pdata[i];

        if (!link_is_trunk(link) && !link->removed) {
            link_cut_and_clear(link);
            g_ptr_array_add(move->access_links, link);
        }
    }
}

/* Calls among the switches that move go on through the gap, until their addresses change. */
static void end_gap(void *context)
{
    Move *move = context;
    g_auto(Region) along = explore(move->world, move->node, move->to);

    g_ptr_array_extend(move->switches, along.switches, NULL, NULL);
    for (guint i = 0; i < move->switches->len; i++)
        hold_down_hosts(move, move->switches->pdata[i]);
    timer_init(&move->timer, arrive, move);
    timer_start(move->world->clock, &move->timer, RENUMBERING_TIME);
}

/* Leaving. */

static Move *find_move(const World *world, const Node *node)
{
    for (guint i = 0; i < world->moves->len; i++) {
        Move *move = world->moves->pdata[i];

        if (move->node == node)
            return move;
    }
    return NULL;
}

/* Returns the first link that it gives up, or NULL if it has none to give. */
static const Link *detach(const World *world, const Node *node, Node *to)
{
    g_auto(Region) staying = explore(world, to, node);
    const Link *first = NULL;

    for (guint i = 0; i < node->links->len; i++) {
        Link *link = node->links->pdata[i];

        if (!link->removed && (node->host || staying.reached[link_far_end(link, node)->number])) {
            link_remove(link);
            first = first ? first : link;
        }
    }
    return first;
}

static Move *move_new(World *world, Node *node, const LinkConfig *link)
{
    Move *move = g_new(Move, 1);

    *move = (Move){world, node, .link = *link, .switches = g_ptr_array_new(),
                   .access_links = g_ptr_array_new()};
    timer_init(&move->timer, end_gap, move);
    g_ptr_array_add(world->moves, move);
    return move;
}

static void restart_gap(Move *move, SimTime gap)
{
    for (guint i = 0; i < move->access_links->len; i++)
        link_mend(move->access_links->pdata[i]);
    g_ptr_array_set_size(move->access_links, 0);
    g_ptr_array_set_size(move->switches, 0);
    timer_stop(move->world->clock, &move->timer);
    timer_init(&move->timer, end_gap, move);
    timer_start(move->world->clock, &move->timer, MAX(gap - RENUMBERING_TIME, 0));
}

static bool read_options(const Value *options, MoveConfig *config, LinkConfig *link, GError **error)
{
    if (!options_parse(move_options, options, config, error))
        return false;
    if (options_parse(link_options, config->link, link, error))
        return true;
    g_prefix_error(error, "option 'link': ");
    return false;
}

bool node_move(World *world, Node *node, Node *to, const Value *options, GError **error)
{
    MoveConfig config = {0};
    LinkConfig link = {0};

    if (!world_check_not_asking(world, error))
        return false;
    if (to->kind != NODE_SWITCH)
        return fail_input(error, "'%s' is a host, not a switch", to->name);
    if (node->host && !host_check_atm(node->host, error))
        return false;
    if (to == node)
        return fail_input(error, "'%s' cannot be attached to itself", node->name);

    const bool valid = read_options(options, &config, &link, error);

    if (valid) {
        const Link *former = detach(world, node, to);
        Move *move = find_move(world, node);

        if (!move)
            move = move_new(world, node, former ? &former->config : &link);
        if (config.link)
            move->link = link;
        move->to = to;
        restart_gap(move, config.gap);
    }
    options_clear(move_options, &config);
    return valid;
}
