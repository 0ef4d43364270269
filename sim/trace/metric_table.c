#include "sim/trace/metric_table.h"

#include <string.h>

enum { OF_GROUP_AND_YIELDS = METRIC_OF_GROUP | METRIC_YIELDS };

const MetricInfo metric_table[] = {
    [METRIC_DATA_VCS] = {"data_vcs", "Data VCs", NULL, "most data VCs open at one time", OVER_LEVEL,
                         METRIC_OF_GROUP},
    [METRIC_CONTROL_VCS] = {"control_vcs", "Control VCs", NULL, "most control VCs open at one time",
                            OVER_LEVEL, 0},
    [METRIC_DATA_LEAVES] = {"data_leaves", "Leaves of data VCs", NULL,
                            "most leaves of data VCs connected at one time", OVER_LEVEL,
                            METRIC_OF_GROUP},
    [METRIC_VC_LINKS] = {"vc_links", "Links occupied by data VCs", NULL,
                         "peak of the sum, over data VCs, of the links that each occupies",
                         OVER_LEVEL, METRIC_OF_GROUP},
    [METRIC_RESERVED_BPS] = {"reserved_bps", "Reserved bandwidth", "bit/s",
                             "peak of the sum, over links, of the bandwidth that VCs have reserved",
                             OVER_LEVEL, 0},
    [METRIC_MEMBER_VCS] = {"member_vcs", "Data VCs at a member", NULL,
                           "most data VCs open at once at one member, as root or leaf", OVER_LEVEL,
                           0},
    [METRIC_SERVER_VCS] = {"server_vcs", "Data VCs at a server", NULL,
                           "most data VCs open at once at one server, as root or leaf", OVER_LEVEL,
                           0},
    [METRIC_PORT_VCS] =
        {"port_vcs", "VCs at the busiest port", NULL,
         "most VCs of any role on one link at one time: the count that max_vcs limits", OVER_LEVEL,
         METRIC_YIELDS},
    [METRIC_CALLS_REFUSED] = {"calls_refused", "Calls refused", NULL,
                              "SETUPs and ADD PARTYs that failed, as their callers learnt it",
                              OVER_COUNT, METRIC_YIELDS},
    [METRIC_LINK_LOAD] =
        {"link_load", "Load of the busiest link", NULL,
         "the share of the time for which the busiest link was sending, in one direction",
         OVER_ANEW, METRIC_YIELDS},
    [METRIC_SIGNALLING_MESSAGES] = {"signalling_messages", "Signalling messages", NULL,
                                    "Q.2931 messages sent, each link counted", OVER_COUNT, 0},
    [METRIC_CONTROL_MESSAGES] = {"control_messages", "Control messages", NULL,
                                 "messages that agents sent; one on a multipoint VC counts once",
                                 OVER_COUNT, 0},
    [METRIC_CELL_HOPS] = {"cell_hops", "Cell hops", NULL,
                          "each cell on each link, signalling included", OVER_COUNT, 0},
    [METRIC_CELLS_LOST] = {"cells_lost", "Cells lost", NULL,
                           "cells lost to full queues, policing and faults", OVER_COUNT, 0},
    [METRIC_FRAMES_DAMAGED] = {"frames_damaged", "Damaged frames", NULL,
                               "frames that failed AAL5's check of length or CRC at a host",
                               OVER_COUNT, 0},
    [METRIC_SENT] = {"sent", "Packets sent", NULL, "packets that applications sent", OVER_COUNT,
                     METRIC_OF_GROUP},
    [METRIC_PACKETS_DUE] =
        {"packets_due", "Packets due", NULL,
         "each packet once for every other live host that was a member when it was sent",
         OVER_COUNT, OF_GROUP_AND_YIELDS},
    [METRIC_DELIVERED] = {"delivered", "Packets delivered", NULL,
                          "first copies that reached an application where they were due",
                          OVER_COUNT, METRIC_OF_GROUP},
    [METRIC_PACKETS_LOST] =
        {"packets_lost", "Packets lost", NULL,
         "packets that were due and did not come; the next six metrics split them by cause",
         OVER_SENDING, OF_GROUP_AND_YIELDS},
    [METRIC_LOST_NO_PATH] = {"lost_no_path", "Lost for want of a path", NULL,
                             "no VC or leaf led to the receiver", OVER_SENDING,
                             OF_GROUP_AND_YIELDS},
    [METRIC_LOST_QUEUE] = {"lost_queue", "Lost in a queue", NULL,
                           "a queue of a port, a server or a LAN was full, or policing struck",
                           OVER_SENDING, OF_GROUP_AND_YIELDS},
    [METRIC_LOST_LINK] = {"lost_link", "Lost on a link", NULL,
                          "a link was down, or lost or damaged a cell", OVER_SENDING,
                          OF_GROUP_AND_YIELDS},
    [METRIC_LOST_NODE] = {"lost_node", "Lost at a failed node", NULL,
                          "a switch or a host had crashed, or hung", OVER_SENDING,
                          OF_GROUP_AND_YIELDS},
    [METRIC_LOST_AGENT] = {"lost_agent", "Dropped by the receiver", NULL,
                           "the receiver's own agent discarded it", OVER_SENDING,
                           OF_GROUP_AND_YIELDS},
    [METRIC_LOST_LEFT] = {"lost_left", "Lost by leaving", NULL,
                          "the receiver left while it was on its way", OVER_SENDING,
                          OF_GROUP_AND_YIELDS},
    [METRIC_PACKETS_ON_WAY] = {"packets_on_way", "Packets on their way", NULL,
                               "due packets that are neither delivered nor lost yet", OVER_RUN,
                               OF_GROUP_AND_YIELDS},
    [METRIC_DELIVERY_RATIO] =
        {"delivery_ratio", "Share of due packets delivered", NULL,
         "delivered over delivered and lost; packets still on their way are left out", OVER_SENDING,
         METRIC_OF_GROUP},
    [METRIC_DUPLICATES] = {"duplicates", "Duplicates", NULL,
                           "second copies that reached an application", OVER_COUNT,
                           METRIC_OF_GROUP},
    [METRIC_UNWANTED] = {"unwanted", "Unwanted packets", NULL,
                         "packets that reached a host which had not joined", OVER_COUNT,
                         METRIC_OF_GROUP},
    [METRIC_LATENCY_P50] = {"latency_p50_s", "Median latency", "s",
                            "median time from sending to delivery, within 0.4%", OVER_ANEW,
                            METRIC_OF_GROUP},
    [METRIC_LATENCY_P99] = {"latency_p99_s", "Latency, 99th percentile", "s", "its 99th percentile",
                            OVER_ANEW, METRIC_OF_GROUP},
    [METRIC_JOIN_LATENCY] =
        {"join_latency_s", "Join latency", "s",
         "mean time from a join to the first packet, over the joins that got one", OVER_MEAN,
         METRIC_OF_GROUP},
    [METRIC_JOIN_READY] =
        {"join_ready_s", "Time until a join's path is ready", "s",
         "mean time from a join until the path that brought its first packet was complete",
         OVER_MEAN, OF_GROUP_AND_YIELDS},
    [METRIC_JOIN_SETUP] =
        {"join_setup_s", "Time that a join's path takes", "s",
         "the same, less the wait for a silent sender where its next packet opened the path",
         OVER_MEAN, OF_GROUP_AND_YIELDS},
    [METRIC_LEAVE_LATENCY] =
        {"leave_latency_s", "Leave latency", "s",
         "mean time from a leave to the last packet that still reached the host", OVER_MEAN,
         METRIC_OF_GROUP},
    [METRIC_JOINS_UNSERVED] = {"joins_unserved", "Joins never served", NULL,
                               "joins that were due packets for over a second, and got none",
                               OVER_RUN, OF_GROUP_AND_YIELDS},
    [METRIC_MEASURED_FROM] = {"measured_from_s", "End of the warm-up", "s",
                              "when sim.reset_metrics was last called, or 0", OVER_RUN,
                              METRIC_YIELDS},
    [METRIC_FAILOVER_JOIN] = {"failover_join_s", "Time until new joins work", "s",
                              "from a fault until the joins that it held up were served; 0 if it "
                              "held up none; NULL if one never was",
                              OVER_RUN, OF_GROUP_AND_YIELDS},
    [METRIC_FAILOVER] =
        {"failover_s", "Failover time", "s",
         "from a fault until the last surviving pair that it took packets from is served again; "
         "the longest of several faults; 0 if none took any; NULL if a pair never is",
         OVER_RUN, METRIC_OF_GROUP},
    [METRIC_FAILOVER_DETECTION] = {"failover_detection_s", "Detection", "s",
                                   "the part of failover_s until an agent noticed the failure",
                                   OVER_RUN, METRIC_OF_GROUP},
    [METRIC_FAILOVER_TAKEOVER] = {"failover_takeover_s", "Election or re-registration", "s",
                                  "the part from there until the last election or new registration",
                                  OVER_RUN, METRIC_OF_GROUP},
    [METRIC_FAILOVER_SETUP] = {"failover_setup_s", "VC set-up", "s", "the rest of failover_s",
                               OVER_RUN, METRIC_OF_GROUP},
    [METRIC_UNJUDGED_PAIRS] = {"unjudged_pairs", "Pairs whose recovery is unknown", NULL,
                               "pairs whose traffic stopped before it showed whether they "
                               "recovered; failover_s counts what they did show",
                               OVER_RUN, OF_GROUP_AND_YIELDS},
    [METRIC_UNRECOVERED_PAIRS] = {"unrecovered_pairs", "Pairs that never recovered", NULL,
                                  "surviving pairs that have missed every packet since a fault, "
                                  "the first of them for over a second",
                                  OVER_RUN, METRIC_OF_GROUP},
    [METRIC_COUNT] = {0},
};

const MetricInfo *metric_find(const char *name)
{
    for (const MetricInfo *metric = metric_table; metric->name; metric++) {
        if (strcmp(metric->name, name) == 0)
            return metric;
    }
    return NULL;
}
