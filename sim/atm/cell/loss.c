/* Tells observers which hosts a lost cell deprives of its frame. Cells that arrive pay nothing. */
#include "sim/atm/cell/path.h"

static void report_at(const Channel *end, const Frame *frame, bool is_aftermath)
{
    const Port *port = end->spoilt_at;
    const FrameLoss loss = {
        frame, (LossKind)end->spoilt_by, end->port->to, port->link, port->from, is_aftermath};

    NETWORK_NOTIFY(port->path->network, frame_lost, &loss);
}

static void spoil_beyond(Channel *channel, const Port *port, const Frame *frame, LossKind kind)
{
    for (uint32_t i = 0; i < channel_branch_count(channel); i++)
        spoil_beyond(channel->branches[i], port, frame, kind);
    if (!channel->ends || channel->spoilt_serial == (uint32_t)frame->serial)
        return;
    channel->spoilt_serial = (uint32_t)frame->serial;
    channel->spoilt_at = port;
    channel->spoilt_by = (uint8_t)kind;
    report_at(channel, frame, false);
}

void loss_report(Channel *channel, const Frame *frame, LossKind kind)
{
    if (frame->serial == 0 || channel->spoilt_serial == (uint32_t)frame->serial)
        return;
    spoil_beyond(channel, channel->port, frame, kind);
    channel->spoilt_serial = (uint32_t)frame->serial;
}

void loss_report_trains(const Ring *trains, LossKind kind)
{
    for (uint32_t i = 0; i < trains->count; i++) {
        const Train *train = &RING_AT(trains, Train, i);

        if (train->count > 0)
            loss_report(train->channel, train->frame, kind);
    }
}

void loss_report_aftermath(const Channel *end, const Frame *frame)
{
    if (end->spoilt_at && end->spoilt_serial != (uint32_t)frame->serial)
        report_at(end, frame, true);
}
