#include "sim/explore/targets.h"

#include "sim/explore/churn.h"
#include "sim/host/invariant.h"

static GArray *new_numbers(void)
{
    return g_array_new(FALSE, FALSE, sizeof(uint32_t));
}

static void add_number(GArray *numbers, uint32_t number)
{
    g_array_append_vals(numbers, &(uint32_t){number + 1}, 1);
}

bool targets_has_number(const GArray *numbers, uint32_t number_plus_one)
{
    for (guint i = 0; i < numbers->len; i++) {
        if (g_array_index(numbers, uint32_t, i) == number_plus_one)
            return true;
    }
    return false;
}

static void offer_node(Targets *targets, const Node *node)
{
    add_number(node->host ? targets->hosts : targets->switches, node->number);
    if (node->host && node->host->is_server)
        add_number(targets->servers, node->number);
}

static void offer_link(Targets *targets, const Link *link)
{
    const Node *host = link->ends[0]->host ? link->ends[0] : link->ends[1];

    if (host->host)
        add_number(targets->attached, host->number);
    else
        add_number(targets->trunks, link->number);
}

static bool offer_target(Targets *targets, const Value *target, GError **error)
{
    Host *host;

    if (target && target->kind == VALUE_TABLE) {
        for (guint i = 0; i < target->items->len + target->fields->len; i++) {
            const GPtrArray *items = target->items;
            const Value *item =
                i < items->len ? items->pdata[i] : target->fields->pdata[i - items->len];

            if (!offer_target(targets, item, error))
                return false;
        }
    } else if (value_as_object(target, "link")) {
        offer_link(targets, target->object);
    } else if (value_as_object(target, "switch")) {
        offer_node(targets, target->object);
    } else if (OPTION_HOST->parse(NULL, target, &host, NULL)) {
        offer_node(targets, host->node);
        if (host->node->links->len > 0)
            offer_link(targets, host_link(host));
    } else {
        return option_fail_expected(error, "switches, hosts and links as 'targets'", target);
    }
    return true;
}

static void offer_everything(Targets *targets)
{
    const Network *network = targets->world->network;

    for (guint i = 0; i < network->nodes->len; i++)
        offer_node(targets, network->nodes->pdata[i]);
    for (guint i = 0; i < network->links->len; i++)
        offer_link(targets, network->links->pdata[i]);
}

static void offer_messages(Targets *targets)
{
    for (Protocols each = targets->world->protocols; *each; each++) {
        if (!(*each)->decoders || !world_runs_protocol(targets->world, *each))
            continue;
        for (const Decoder *const *decoder = (*each)->decoders; *decoder; decoder++) {
            for (const char *const *type = (*decoder)->types; *type; type++)
                g_ptr_array_add(targets->messages, (void *)*type);
        }
    }
}

static bool has_target(const Targets *targets, const FaultKind *kind)
{
    const World *world = targets->world;

    switch (kind->strikes) {
    case STRIKES_NODE:
        return targets->hosts->len + targets->switches->len > 0;
    case STRIKES_SWITCHES:
        return targets->switches->len > 1 ||
               (targets->switches->len == 1 && world->network->nodes->len > world->hosts->len + 1);
    case STRIKES_LINK:
        return targets->attached->len + targets->trunks->len > 0;
    case STRIKES_MESSAGES:
        return targets->hosts->len > 0 && targets->messages->len > 0;
    default:
        return targets->hosts->len > 0;
    }
}

static void offer_change(Targets *targets, const GPtrArray *hosts, const Change *change)
{
    for (guint i = 0; i < hosts->len; i++) {
        if (change->suits(hosts->pdata[i])) {
            g_ptr_array_add(targets->changes, (void *)change);
            return;
        }
    }
}

static bool offer_churn(Targets *targets, const ChaosConfig *config, GError **error)
{
    const GPtrArray *nodes = targets->world->network->nodes;
    const Change *const usual[] = {&change_join, &change_send, &change_reserve};

    if (!config->churn)
        return !(config->changes || config->groups) ||
               fail_input(error, "options 'changes' and 'groups' need the hosts in 'churn'");
    if (config->groups && config->groups->len == 0)
        return fail_input(error, "option 'groups': expected at least one group");
    for (guint i = 0; i < config->churn->len; i++) {
        const Host *host = config->churn->pdata[i];

        if (!change_join.suits(host))
            return fail_input(
                error,
                "option 'churn': '%s' has no agent that joins and sends; deploy the protocol first",
                host->node->name);
        add_number(targets->churn, host->node->number);
    }
    for (guint i = 0; i < nodes->len; i++) {
        if (!((const Node *)nodes->pdata[i])->host)
            add_number(targets->destinations, i);
    }
    for (guint i = 0; i < (config->changes ? config->changes->len : G_N_ELEMENTS(usual)); i++)
        offer_change(targets, config->churn,
                     config->changes ? g_array_index(config->changes, Change *, i) : usual[i]);
    return targets->changes->len > 0 ||
           fail_input(error, "option 'churn': none of its hosts can make any of the changes");
}

void targets_clear(Targets *targets)
{
    GArray *const arrays[] = {targets->hosts,       targets->servers,  targets->switches,
                              targets->trunks,      targets->attached, targets->churn,
                              targets->destinations};

    for (size_t i = 0; i < G_N_ELEMENTS(arrays); i++)
        g_array_unref(arrays[i]);
    g_ptr_array_unref(targets->kinds);
    g_ptr_array_unref(targets->changes);
    g_ptr_array_unref(targets->messages);
}

bool targets_init(Targets *targets, const World *world, const ChaosConfig *config, GError **error)
{
    *targets = (Targets){world,
                         config->from,
                         config->to,
                         .hosts = new_numbers(),
                         .servers = new_numbers(),
                         .switches = new_numbers(),
                         .trunks = new_numbers(),
                         .attached = new_numbers(),
                         .kinds = g_ptr_array_new(),
                         .messages = g_ptr_array_new(),
                         .most = config->most,
                         .silent = config->silent,
                         .permanent = config->permanent,
                         .churn = new_numbers(),
                         .destinations = new_numbers(),
                         .changes = g_ptr_array_new(),
                         .groups = config->groups};
    if (!config->targets)
        offer_everything(targets);
    else if (!offer_target(targets, config->targets, error))
        return false;
    offer_messages(targets);
    for (guint i = 0; config->kinds ? i < config->kinds->len : fault_kinds[i] != NULL; i++) {
        const FaultKind *kind =
            config->kinds ? g_array_index(config->kinds, FaultKind *, i) : fault_kinds[i];

        if (has_target(targets, kind))
            g_ptr_array_add(targets->kinds, (void *)kind);
    }
    if (!offer_churn(targets, config, error))
        return false;
    return targets->kinds->len > 0 ||
           fail_input(error, "none of these kinds has anything to strike; build the network and "
                             "deploy the protocol first");
}
