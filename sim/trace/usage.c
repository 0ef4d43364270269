#include "sim/trace/usage.h"

#include "sim/host/host.h"

static void move(Gauge *gauge, int64_t change)
{
    gauge->level += change;
    gauge->peak = MAX(gauge->peak, gauge->level);
}

/* What never connected was never open. */
static int change_in_open(const Lifetime *life, LifeEvent event)
{
    if (event == LIFE_REQUESTED || life->connected == TIME_NEVER)
        return 0;
    return event == LIFE_CONNECTED ? 1 : -1;
}

static void on_circuit(void *context, const Circuit *circuit, LifeEvent event)
{
    Usage *usage = context;

    move(circuit->role == VC_DATA ? &usage->data_vcs : &usage->control_vcs,
         change_in_open(&circuit->life, event));
}

static void on_leaf(void *context, const Leaf *leaf, LifeEvent event)
{
    if (leaf->circuit->role == VC_DATA)
        move(&((Usage *)context)->data_leaves, change_in_open(&leaf->life, event));
}

static void on_link(void *context, const Circuit *circuit, G_GNUC_UNUSED const Link *link,
                    int change)
{
    if (circuit->role == VC_DATA)
        move(&((Usage *)context)->vc_links, change);
}

typedef struct {
    HostGauge *gauge; /* that counts it; NULL before its first VC */
    uint32_t level;
} AtHost;

static uint32_t *hosts_at_level(const HostGauge *gauge, int64_t level)
{
    if (level >= gauge->hosts_at_level->len)
        g_array_set_size(gauge->hosts_at_level, (guint)level + 1);
    return &g_array_index(gauge->hosts_at_level, uint32_t, level);
}

static void count_host(AtHost at)
{
    ++*hosts_at_level(at.gauge, at.level);
    move(&at.gauge->most, (int)MAX(at.level - at.gauge->most.level, 0));
}

static void discount_host(AtHost at)
{
    Gauge *most = &at.gauge->most;

    --*hosts_at_level(at.gauge, at.level);
    while (most->level > 0 && *hosts_at_level(at.gauge, most->level) == 0)
        most->level--;
}

static void on_host(void *context, const Circuit *circuit, const Node *node, int change)
{
    Usage *usage = context;
    const Host *host = node->host;

    if (circuit->role != VC_DATA)
        return;
    if (host->number >= usage->at_hosts->len)
        g_array_set_size(usage->at_hosts, host->number + 1);

    AtHost *at = &g_array_index(usage->at_hosts, AtHost, host->number);
    const AtHost before = *at;

    *at = (AtHost){host->is_server ? &usage->server_vcs : &usage->member_vcs,
                   before.level + (uint32_t)change};
    count_host(*at);
    if (before.gauge)
        discount_host(before);
}

static void on_reservation(void *context, G_GNUC_UNUSED const Circuit *circuit,
                           G_GNUC_UNUSED const Link *link, G_GNUC_UNUSED const Node *from,
                           int64_t cells_per_second)
{
    move(&((Usage *)context)->reserved_bps, cells_per_second * CELL_BITS);
}

static void on_signalling(void *context, G_GNUC_UNUSED const Link *link,
                          G_GNUC_UNUSED const Frame *message, G_GNUC_UNUSED uint64_t circuit_number)
{
    ((Usage *)context)->signalling_messages++;
}

static void on_frame_sent(void *context, G_GNUC_UNUSED const Circuit *circuit, Frame *frame)
{
    ((Usage *)context)->control_messages += frame->type != NULL;
}

static void on_frame_damaged(void *context, G_GNUC_UNUSED const Node *host,
                             G_GNUC_UNUSED Label label)
{
    ((Usage *)context)->frames_damaged++;
}

void usage_init(Usage *usage, World *world)
{
    *usage = (Usage){.member_vcs.hosts_at_level = g_array_new(FALSE, TRUE, sizeof(uint32_t)),
                     .server_vcs.hosts_at_level = g_array_new(FALSE, TRUE, sizeof(uint32_t)),
                     .at_hosts = g_array_new(FALSE, TRUE, sizeof(AtHost))};
    network_observe(world->network,
                    &(AtmObserver){usage, .circuit_changed = on_circuit, .leaf_changed = on_leaf,
                                   .circuit_on_link = on_link, .circuit_at_host = on_host,
                                   .bandwidth_reserved = on_reservation,
                                   .signalling_sent = on_signalling, .frame_sent = on_frame_sent,
                                   .frame_damaged = on_frame_damaged});
}

void usage_clear(Usage *usage)
{
    g_array_unref(usage->member_vcs.hosts_at_level);
    g_array_unref(usage->server_vcs.hosts_at_level);
    g_array_unref(usage->at_hosts);
}

void usage_reset(Usage *usage)
{
    Gauge *const gauges[] = {&usage->data_vcs,       &usage->control_vcs,  &usage->data_leaves,
                             &usage->vc_links,       &usage->reserved_bps, &usage->member_vcs.most,
                             &usage->server_vcs.most};

    for (size_t i = 0; i < G_N_ELEMENTS(gauges); i++)
        gauges[i]->peak = gauges[i]->level;
    usage->signalling_messages = usage->control_messages = usage->frames_damaged = 0;
}
