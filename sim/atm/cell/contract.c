/*
 * Traffic contracts at the edge of the network. The source shapes a reserved VC, and the first
 * switch polices it, both by the generic cell rate algorithm (UNI 3.1 §3.6.2.4.1).
 */
#include "sim/atm/cell/batch.h"
#include "sim/atm/cell/carry.h"

/* GCRA(increment, limit), in its form of virtual scheduling. */
typedef struct {
    SimTime increment, limit;
    SimTime theoretical; /* arrival time of the next cell */
} Gcra;

typedef struct {
    Gcra peak, sustained;
} Meter;

struct Contract {
    Traffic traffic;
    Meter shaper, policer;
    Inlet shaped; /* cells that wait at the source, each for its time */
    uint32_t shaped_cells;
};

static SimTime interval(uint32_t cells_per_second)
{
    return (TIME_S + cells_per_second - 1) / cells_per_second;
}

/* §3.6.2.4.3.3: the burst tolerance follows from the most cells in a row at the peak rate. */
static Meter meter_of(const Traffic *traffic, SimTime tolerance)
{
    Meter meter = {.peak = {.increment = interval(traffic->pcr), .limit = tolerance}};

    meter.sustained = meter.peak;
    if (traffic->service == SERVICE_VBR) {
        const SimTime gain = interval(traffic->scr) - meter.peak.increment;

        meter.sustained.increment += gain;
        meter.sustained.limit += MIN(traffic->mbs - 1, TIME_DAY / MAX(gain, 1)) * gain;
    }
    return meter;
}

static inline SimTime earliest_conforming(const Meter *meter)
{
    return MAX(meter->peak.theoretical - meter->peak.limit,
               meter->sustained.theoretical - meter->sustained.limit);
}

static inline void count_cell(Meter *meter, SimTime time)
{
    meter->peak.theoretical = MAX(meter->peak.theoretical, time) + meter->peak.increment;
    meter->sustained.theoretical =
        MAX(meter->sustained.theoretical, time) + meter->sustained.increment;
}

/* RFC 2381 §3.2: what the source has tagged counts only against the peak rate. */
static inline SimTime shape_cell(Meter *shaper, SimTime now, bool excess)
{
    const SimTime time = MAX(now, excess ? shaper->peak.theoretical : earliest_conforming(shaper));

    if (excess)
        shaper->peak.theoretical = time + shaper->peak.increment;
    else
        count_cell(shaper, time);
    return time;
}

/* Shaping. */

bool contract_shapes(const Channel *channel)
{
    return channel->is_metered && !channel->contract->traffic.unshaped;
}

void contract_shape(Channel *channel, Frame *frame, SimTime now)
{
    Contract *contract = channel->contract;
    Train rest = {frame, channel, now, .count = (uint16_t)frame->cells, .last = true};
    Train even = {0};

    if (contract->shaped_cells + frame->cells > channel->port->queue ||
        earliest_conforming(&contract->shaper) > TIME_LIMIT) {
        port_refuse(channel->port, &rest, LOSS_QUEUE);
        return;
    }
    contract->shaped_cells += frame->cells;
    channel->port->shaped_cells += frame->cells;
    for (uint16_t index = 0; index < rest.count; index++) {
        const SimTime time = shape_cell(&contract->shaper, now, frame->excess);

        if (even.count == 1)
            even.spacing = time - even.first;
        if (even.count > 0 && time != even.first + even.count * even.spacing) {
            inlet_push(&contract->shaped, &even);
            even.count = 0;
        }
        if (even.count++ == 0)
            even =
                (Train){frame, channel, time, {contract->shaper.peak.increment}, index, .count = 1};
    }
    even.last = true;
    inlet_push(&contract->shaped, &even);
}

const Ring *contract_shaped_trains(const Contract *contract)
{
    return &contract->shaped.trains;
}

/* Policing. */

static void police(TrainBatch *batch, Contract *contract, Train rest)
{
    Meter *policer = &contract->policer;

    while (rest.count > 0) {
        uint16_t conforming = 0;

        for (SimTime time = rest.first;
             conforming < rest.count && !rest.frame->excess && time >= earliest_conforming(policer);
             time += rest.spacing) {
            count_cell(policer, time);
            conforming++;
        }

        Train cells = train_take(&rest, MAX(conforming, 1));

        cells.tagged = conforming == 0;
        if (cells.tagged && contract->traffic.policing == POLICING_DISCARD) {
            cells.channel->port->path->cells_gone += cells.count;
            port_refuse(cells.channel->port, &cells, LOSS_POLICED);
        } else {
            train_batch_forward(batch, &cells);
        }
    }
}

void contract_forward(const Inlet *inlet, const Train *train)
{
    Channel *channel = train->channel;
    Contract *contract = channel->contract;

    if (inlet == &contract->shaped) {
        contract->shaped_cells -= train->count;
        channel->port->shaped_cells -= train->count;
        port_offer(channel, train);
    } else {
        police(channel->port->path->batch, contract, *train);
    }
}

/* Making and ending contracts. */

void contract_end(Channel *channel)
{
    if (!channel->contract)
        return;
    channel->port->path->counts.unrouted += inlet_clear(&channel->contract->shaped);
    channel->port->shaped_cells -= channel->contract->shaped_cells;
    channel->port->reservations--;
    channel->is_reserved = channel->is_metered = false;
    ring_free(&channel->contract->shaped.trains);
    g_clear_pointer(&channel->contract, g_free);
}

void cells_set_contract(Port *out, Label label, const Traffic *traffic)
{
    Channel *channel = port_channel(out, label);
    const bool reserved = traffic && traffic->service != SERVICE_UBR;

    if (!reserved && !channel->contract)
        return;
    fabric_catch_up(out->from->fabric);
    fabric_catch_up(out->to->fabric);
    contract_end(channel);
    if (reserved) {
        channel->contract = g_new(Contract, 1);
        *channel->contract = (Contract){
            .traffic = *traffic,
            .shaper = meter_of(traffic, 0),
            .policer = meter_of(traffic, out->to->config.cdvt * out->cell_time),
            .shaped = {.fabric = out->fabric,
                       .rank = label,
                       .slack = out->cell_time + out->transit},
        };
        out->fabric->least_slack = MIN(out->fabric->least_slack, channel->contract->shaped.slack);
        channel->is_reserved = true;
        channel->is_metered = out->from->kind == NODE_HOST;
        out->reservations++;
    }
    port_refresh(out);
}
