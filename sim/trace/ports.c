#include "sim/trace/ports.h"

#include "sim/core/prefetch.h"

#include <math.h>

enum { LINKS_AHEAD = 4, PORT_LINES = 2 };

typedef struct {
    Gauge vcs;
    PortCounts at_reset[2];
    double sampled_busy_ps[2];
} LinkUse;

static SimTime now_of(const Ports *ports)
{
    return clock_now(ports->network->clock);
}

static LinkUse *use_of(Ports *ports, const Link *link)
{
    if (link->number >= ports->links->len)
        g_array_set_size(ports->links, ports->network->links->len);
    return &g_array_index(ports->links, LinkUse, link->number);
}

static void on_link(void *context, G_GNUC_UNUSED const Circuit *circuit, const Link *link,
                    int change)
{
    Ports *ports = context;
    Gauge *vcs = &use_of(ports, link)->vcs;

    gauge_move(vcs, change);
    highest_add(&ports->vcs, (uint32_t)vcs->level);
    highest_remove(&ports->vcs, (uint32_t)(vcs->level - change));
}

static bool is_alike(const Refused *a, const Refused *b)
{
    return a->refusal.cause == b->refusal.cause && a->refusal.link == b->refusal.link &&
           a->role == b->role && a->fault == b->fault;
}

void ports_note_refusal(void *context, const Leaf *leaf, const LeafFailure *failure)
{
    Ports *ports = context;
    const Refused fresh = {failure->refusal, leaf->circuit->role, failure->fault, 1,
                           failure->time,    failure->time};

    ports->calls_refused++;
    for (guint i = ports->refused->len; i-- > 0;) {
        Refused *row = &g_array_index(ports->refused, Refused, i);

        if (is_alike(row, &fresh)) {
            row->calls++;
            row->last = fresh.last;
            return;
        }
    }
    g_array_append_val(ports->refused, fresh);
}

/* A link that fails forgets the cells that it had yet to send, which can only overstate its load.
 */
static double share(double busy_ps, SimTime span)
{
    return span > 0 ? CLAMP(busy_ps / (double)span, 0, 1) : NAN;
}

PortUse ports_read(const Ports *ports, const Link *link, int side)
{
    const LinkUse use = link->number < ports->links->len
                            ? g_array_index(ports->links, LinkUse, link->number)
                            : (LinkUse){0};
    const PortCounts now = cells_count_port(link->ports[side]), then = use.at_reset[side];

    return (PortUse){use.vcs.peak, now.taken - then.taken, now.lost - then.lost,
                     share(now.busy_ps - then.busy_ps, now_of(ports) - ports->counted_from)};
}

/* A large network has tens of thousands of ports, and waiting for each would outweigh the run. */
static void fetch_ahead(const GPtrArray *links, guint index)
{
    if (index + 2 * LINKS_AHEAD >= links->len)
        return;

    const Link *near = links->pdata[index + LINKS_AHEAD];

    prefetch_lines(((const Link *)links->pdata[index + 2 * LINKS_AHEAD])->ports, 1);
    prefetch_lines(near->ports[0], PORT_LINES);
    prefetch_lines(near->ports[1], PORT_LINES);
}

static Loads find_loads(Ports *ports, bool ends_interval)
{
    const GPtrArray *links = ports->network->links;
    double overall_ps = 0, recent_ps = 0;

    if (links->len == 0)
        return (Loads){NAN, share(0, now_of(ports) - ports->sampled_at)};
    cells_count(ports->network);
    for (guint i = 0; i < links->len; i++) {
        const Link *link = links->pdata[i];
        LinkUse *use = use_of(ports, link);

        fetch_ahead(links, i);
        for (int side = 0; side < 2; side++) {
            const double busy_ps = cells_count_port(link->ports[side]).busy_ps;

            overall_ps = MAX(overall_ps, busy_ps - use->at_reset[side].busy_ps);
            recent_ps = MAX(recent_ps, busy_ps - use->sampled_busy_ps[side]);
            if (ends_interval)
                use->sampled_busy_ps[side] = busy_ps;
        }
    }
    return (Loads){share(overall_ps, now_of(ports) - ports->counted_from),
                   share(recent_ps, now_of(ports) - ports->sampled_at)};
}

double ports_busiest_load(const Ports *ports)
{
    return find_loads((Ports *)ports, false).overall;
}

Loads ports_sample_loads(Ports *ports)
{
    const Loads loads = find_loads(ports, true);

    ports->sampled_at = now_of(ports);
    return loads;
}

void ports_init(Ports *ports, Network *network)
{
    *ports = (Ports){network, g_array_new(FALSE, TRUE, sizeof(LinkUse)),
                     .refused = g_array_new(FALSE, FALSE, sizeof(Refused))};
    network_observe(network, &(AtmObserver){ports, .circuit_on_link = on_link});
}

void ports_clear(Ports *ports)
{
    g_array_unref(ports->links);
    g_array_unref(ports->refused);
    highest_clear(&ports->vcs);
}

void ports_reset(Ports *ports)
{
    cells_count(ports->network);
    for (guint i = 0; i < ports->network->links->len; i++) {
        const Link *link = ports->network->links->pdata[i];
        LinkUse *use = use_of(ports, link);

        use->vcs.peak = use->vcs.level;
        for (int side = 0; side < 2; side++)
            use->at_reset[side] = cells_count_port(link->ports[side]);
    }
    ports->vcs.most.peak = ports->vcs.most.level;
    g_array_set_size(ports->refused, 0);
    ports->calls_refused = 0;
    ports->counted_from = now_of(ports);
}
