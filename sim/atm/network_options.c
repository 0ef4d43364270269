/* The options of switches, links and hosts. docs/network.md gives the reasons for the defaults. */
#include "sim/atm/network.h"

static const char *const discard_names[] = {"tail", "ppd", "epd", NULL};
static const char *const uni_names[] = {"3.0", "3.1", NULL};
static const char *const saal_names[] = {"assured", "sscop", NULL};

const Option switch_options[] = {
    {"queue", OPTION_COUNT, offsetof(NodeConfig, queue), .fallback = "8192", .min = 1, .max = 1e8,
     .help = "cells that each port holds"},
    {"latency", OPTION_DURATION, offsetof(NodeConfig, latency), .fallback = "10us", .max = 3600,
     .help = "time through the fabric"},
    {"discard", OPTION_CHOICE, offsetof(NodeConfig, discard), .fallback = "tail",
     .choices = discard_names,
     .help = "what a full queue drops: cells, or the rest or all of a frame"},
    {"epd_threshold", OPTION_FRACTION, offsetof(NodeConfig, epd_threshold), .fallback = "75%",
     .positive = true, .help = "share of the queue from which EPD refuses new frames"},
    {"cdvt", OPTION_COUNT, offsetof(NodeConfig, cdvt), .fallback = "100", .max = 1e5,
     .help = "cell delay variation that policing tolerates, in cell times of the host's link"},
    {"uni", OPTION_CHOICE, offsetof(NodeConfig, uni), .fallback = "3.1", .choices = uni_names,
     .help = "version of the signalling"},
    {"setup_time", OPTION_DURATION, offsetof(NodeConfig, setup_time), .fallback = "8ms",
     .max = 3600, .help = "processor time for one SETUP or ADD PARTY"},
    {"setup_delay", OPTION_DURATION, offsetof(NodeConfig, setup_delay), .fallback = "0s",
     .max = 3600,
     .help = "how long a SETUP or ADD PARTY then waits, without holding the processor"},
    {"saal", OPTION_CHOICE, offsetof(NodeConfig, saal), .fallback = "assured",
     .choices = saal_names,
     .help = "what carries signalling on its links; loss and noise strike only SSCOP"},
    {"max_vcs", OPTION_COUNT, offsetof(NodeConfig, max_vcs), .min = 1,
     .help = "VCs at each port; by default only UNI's own limits"},
    {"max_leaves", OPTION_COUNT, offsetof(NodeConfig, max_leaves), .fallback = "32768", .min = 1,
     .max = 32768, .help = "leaves of one VC"},
    {"balance", OPTION_BOOL, offsetof(NodeConfig, balance), .fallback = "false",
     .help = "spread calls over routes of equal cost"},
    {0},
};

/* clang-format off */
#define LINK_OPTIONS(base, default_delay) \
    {"rate", OPTION_RATE, (base) + offsetof(LinkConfig, rate_bps), .fallback = "149.76Mbps", \
     .min = 1000, .help = "what the link has for 53-octet cells, each way"}, \
    {"delay", OPTION_DURATION, (base) + offsetof(LinkConfig, delay), .fallback = (default_delay), \
     .max = 3600, .help = "propagation delay, one way"}, \
    {"clear_after", OPTION_DURATION, (base) + offsetof(LinkConfig, clear_after), \
     .fallback = "10s", .help = "how long calls outlive a cut, once it is noticed (T309)"}, \
    {"reservable", OPTION_FRACTION, (base) + offsetof(LinkConfig, reservable), .fallback = "90%", \
     .help = "share of the rate that CBR and VBR calls may reserve, each way"}
/* clang-format on */

const Option link_options[] = {
    LINK_OPTIONS(0, "50us"),
    {0},
};

const Option host_options[] = {
    {"setup_time", OPTION_DURATION, offsetof(HostConfig, node.setup_time), .fallback = "8ms",
     .max = 3600, .help = "processor time for one SETUP or ADD PARTY"},
    {"max_vcs", OPTION_COUNT, offsetof(HostConfig, node.max_vcs), .min = 1,
     .help = "VCs at its interface; by default only UNI's own limits"},
    {"max_leaves", OPTION_COUNT, offsetof(HostConfig, node.max_leaves), .fallback = "32768",
     .min = 1, .max = 32768, .help = "leaves of one VC"},
    {"queue", OPTION_COUNT, offsetof(HostConfig, node.queue), .fallback = "262144", .min = 1,
     .max = 1e8, .help = "cells that may wait to be sent"},
    LINK_OPTIONS(offsetof(HostConfig, link), "5us"),
    {0},
};
