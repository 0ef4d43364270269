/* Copies a train that comes alone to the branches of its VC. batch.c does so for several. */
#include "sim/atm/cell/carry.h"

enum { BRANCHES_AT_ONCE = 32 };

/*
 * The usual case where links are not busy: all of a frame comes in one piece, and a port to a host
 * has room for it. That reads only the first line of the channel and of its port. False otherwise.
 */
INNERMOST bool carry_whole_frame(Fabric *fabric, Channel *channel, const Train *train, SimTime now)
{
    Port *port = channel->port;
    const Burst burst = burst_of(train, port->busy_until, port->cell_time);
    const SimTime arrives = burst_ends(&burst) + port->transit;

    if (G_UNLIKELY(burst.end - train->first > port->room[false] || channel->keeping != KEEP_ALL ||
                   channel->mid_frame || channel->fresh || channel->reassembly.latest.frame))
        return false;
    port->cells += train->count;
    if (arrives > now)
        send_burst(port, burst);
    else /* the switch lags so far that no cut can catch these cells any more */
        port->busy_until = burst_ends(&burst);
    __builtin_prefetch(channel->sink_context);
    completions_add(fabric, channel, train->frame, arrives);
    return true;
}

/* The same for a port to a switch, if the cells keep an even pace there. */
INNERMOST bool pass_whole_frame(Channel *channel, const Train *train)
{
    Port *port = channel->port;
    const SimTime backlog = MAX(port->busy_until - train->first, 0);
    const SimTime spacing = MAX(train->spacing, port->cell_time);

    if (G_UNLIKELY(backlog + train->count * port->cell_time > port->room[false] ||
                   channel->keeping != KEEP_ALL || channel->mid_frame ||
                   (backlog > 0 && spacing > port->cell_time)))
        return false;

    const SimTime first_sent = train->first + backlog + port->cell_time;
    Train *sent = &RING_PUSH(&port->inlet.trains, Train);

    *sent = (Train){train->frame,          channel,      first_sent + port->transit, {spacing},
                    .count = train->count, .last = true, .tagged = train->tagged};
    port->busy_until = first_sent + (train->count - 1) * spacing;
    port->cells += train->count;
    if (arrives_soon(port))
        prefetch_branches(channel);
    port_announce(port, sent, port->inlet.trains.count == 1);
    return true;
}

INNERMOST void offer_to_some(CellPath *path, const Train *arriving, Channel *const *branches,
                             uint32_t count)
{
    const Train train = train_copy(arriving);
    const SimTime now = clock_now(path->clock);
    Fabric *fabric = train.channel->port->inlet.fabric;
    uint32_t carried = 0, passed = 0;

    if (train.count < train.frame->cells || train.frame->length == 0) {
        for (uint32_t i = 0; i < count; i++)
            port_offer(branches[i], arriving);
        return;
    }
    for (Channel *const *branch = branches; branch < branches + count; branch++) {
        if ((*branch)->ends && carry_whole_frame(fabric, *branch, &train, now))
            carried++;
        else if (!(*branch)->ends && pass_whole_frame(*branch, &train))
            passed++;
        else
            port_offer(*branch, arriving);
    }
    train.frame->references += carried + passed;
    path->counts.hops += (uint64_t)(carried + passed) * train.count;
    path->cells_gone += (uint64_t)carried * train.count;
}

/*
 * In a large network every receiver is cold, and waiting for memory takes longer than all else. So
 * each step of the way to them is fetched for many at once.
 */
static G_GNUC_NO_INLINE void offer_to_cold(CellPath *path, const Train *train)
{
    const Channel *trunk = train->channel;

    for (uint32_t first = 0; first < trunk->branch_count; first += BRANCHES_AT_ONCE) {
        Channel *const *branches = trunk->branches + first;
        const uint32_t count = MIN(trunk->branch_count - first, BRANCHES_AT_ONCE);

        for (uint32_t i = 0; i < count; i++)
            prefetch_lines(branches[i], 1);
        for (uint32_t i = 0; i < count; i++) {
            prefetch_lines(branches[i]->port, 1);
            prefetch_lines(branches[i]->ends ? branches[i]->sink_context : NULL, 1);
        }
        offer_to_some(path, train, branches, count);
        for (uint32_t i = 0; i < count && train->last; i++) {
            if (branches[i]->ends && branches[i]->warm)
                branches[i]->warm(branches[i]->sink_context);
        }
    }
}

void branches_offer(CellPath *path, const Train *train)
{
    if (path->is_large && train->channel->host_branches > 1)
        offer_to_cold(path, train);
    else
        offer_to_some(path, train, train->channel->branches, train->channel->branch_count);
}
