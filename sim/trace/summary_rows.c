#include "sim/trace/summary_rows.h"

#include "sim/host/host.h"
#include "sim/trace/spool.h"

static Field field_fault(const Fault *fault)
{
    return field_number(fault ? fault->number : 0);
}

static void write_flows(const Stream *stream, FILE *spool)
{
    g_autofree char *group = ip_address_format(&stream->group->address);

    for (guint i = 0; i < stream->pairs->len; i++) {
        const Pair *pair = stream->pairs->pdata[i];

        spool_write(
            spool, TABLE_FLOWS,
            FIELDS(
                field_text(stream->sender->node->name), field_text(pair->receiver->node->name),
                field_text(group), field_count(pair_due_count(pair)), field_count(pair->delivered),
                field_count(pair->duplicates), field_count(pair->unwanted),
                field_real(pair->delivered ? pair->latency_sum_s / (double)pair->delivered : NAN)));
    }
}

static void write_losses(const Delivery *delivery, FILE *spool)
{
    g_autoptr(GArray) losses = delivery_losses(delivery, NULL);

    for (guint i = 0; i < losses->len; i++) {
        const Loss *loss = &g_array_index(losses, Loss, i);
        const Stream *stream = loss->pair->stream;
        g_autofree char *group = ip_address_format(&stream->group->address);
        g_autofree char *place = reason_place(&loss->reason);
        g_autofree char *detail = reason_detail(&loss->reason);

        spool_write(spool, TABLE_LOSSES,
                    FIELDS(field_text(stream->sender->node->name),
                           field_text(loss->pair->receiver->node->name), field_text(group),
                           field_text(loss_cause_names[loss->reason.cause]), field_text(place),
                           field_fault(loss->reason.fault), field_count(loss->packets),
                           field_time(loss->first), field_time(loss->last), field_text(detail)));
    }
}

static void write_failovers(const Delivery *delivery, FILE *spool)
{
    FailoverSummary summary;
    g_autoptr(GArray) failovers = failovers_list(&delivery->failovers, NULL, &summary);

    for (guint i = 0; i < failovers->len; i++) {
        const Failover *failover = &g_array_index(failovers, Failover, i);

        spool_write(spool, TABLE_FAILOVERS,
                    FIELDS(field_count(failover->fault), field_time(failover->detected),
                           field_time(failover->recovered), field_time(failover->taken_over)));
    }
}

/* Groups. */

void summary_rows_write_stay(void *spool, const Member *member, const Stay *stay)
{
    g_autofree char *group = ip_address_format(&member->group->address);

    spool_write(spool, TABLE_MEMBERSHIPS,
                FIELDS(field_text(member->host->node->name), field_text(group),
                       field_time(stay->joined), field_time(stay->ready),
                       field_time(stay->first_packet), field_time(stay->left),
                       field_time(stay->setup), field_integer(stay_is_unserved(stay)),
                       field_fault(stay->fault)));
}

typedef struct {
    FILE *spool;
    const char *group;
} LatencyRows;

static void write_latency(void *context, SimTime greatest, uint64_t count)
{
    const LatencyRows *rows = context;

    spool_write(rows->spool, TABLE_LATENCIES,
                FIELDS(field_text(rows->group), field_time(greatest), field_count(count)));
}

static void write_group(const Meters *meters, const Group *group, FILE *spool)
{
    g_autofree char *address = ip_address_format(&group->address);
    MeterReading reading = {meters, .group = group};

    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        if (metric_table[metric].flags & METRIC_OF_GROUP)
            spool_write(spool, TABLE_GROUP_METRICS,
                        FIELDS(field_text(address), field_text(metric_table[metric].name),
                               field_real(reading_get(&reading, metric))));
    }
    histogram_visit_coarsely(delivery_latency(&meters->delivery, group), write_latency,
                             &(LatencyRows){spool, address});
    for (guint i = 0; i < group->members->len; i++) {
        const Member *member = group->members->pdata[i];

        if (member->joined) {
            const Stay stay = joins_read_stay(&meters->delivery.joins, member);

            summary_rows_write_stay(spool, member, &stay);
        }
    }
}

/* Ports. */

static void write_ports(const Ports *ports, FILE *spool)
{
    const GPtrArray *links = ports->network->links;

    for (guint i = 0; i < 2 * links->len; i++) {
        const Link *link = links->pdata[i / 2];
        const int side = (int)(i % 2);
        const PortUse use = ports_read(ports, link, side);

        spool_write(spool, TABLE_PORTS,
                    FIELDS(field_count(link->number + 1), field_text(link->ends[side]->name),
                           field_integer(use.most_vcs), field_count(use.cells),
                           field_count(use.cells_lost), field_text(link->ends[1 - side]->name),
                           field_real(use.load)));
    }
}

static void write_refusals(const Ports *ports, FILE *spool)
{
    for (guint i = 0; i < ports->refused->len; i++) {
        const Refused *row = &g_array_index(ports->refused, Refused, i);
        const Link *link = row->refusal.link;
        g_autofree char *place = link ? link_describe(link) : NULL;

        spool_write(spool, TABLE_REFUSALS,
                    FIELDS(field_count(row->refusal.cause),
                           field_number(link ? link->number + 1 : 0), field_text(place),
                           field_text(row->role == VC_DATA ? "data" : "control"),
                           field_fault(row->fault), field_count(row->calls), field_time(row->first),
                           field_time(row->last)));
    }
}

void summary_rows_write(const Meters *meters, FILE *spool)
{
    const Roster *roster = &meters->delivery.roster;

    write_losses(&meters->delivery, spool);
    write_failovers(&meters->delivery, spool);
    for (guint i = 0; i < roster->streams->len; i++)
        write_flows(roster->streams->pdata[i], spool);
    for (guint i = 0; i < roster->groups->len; i++)
        write_group(meters, roster->groups->pdata[i], spool);
    write_ports(&meters->ports, spool);
    write_refusals(&meters->ports, spool);
}
