/* The options that a cluster member and an MCS share. The timers are RFC 2022 Appendix E's. */
#pragma once

#include "models/mars/wire.h"
#include "sim/host/protocol.h"

/* A delay that is drawn at random. */
typedef struct {
    SimTime min, max;
} Span;

/* A time that follows from the other timers, unless it is given. */
typedef struct {
    bool is_given;
    SimTime time;
} MarsGrace;

extern const OptionType mars_option_type_grace;

typedef struct {
    GArray *mars;      /* of AtmAddress */
    GArray *protocols; /* of MarsProtocol; NULL is IPv4 at the start, and IPv6 on first use */
    char *e164;
    bool subaddress, checksum;

    SimTime mars_vc_idle, data_vc_idle; /* 0: never */
    SimTime reply_timeout, retransmit_interval, reconnect_wait, redirect_timeout;
    Span leaf_retry, revalidate, reconnect, rejoin, hold_down;
    uint32_t retransmit_limit, window, packet_queue;

    bool strict_sequence, revalidate_failures, number_updates, clean_return;
    MarsGrace rejoin_grace;
    SimTime leaf_retry_limit;
} MarsEndpointConfig;

bool mars_endpoint_check(const MarsEndpointConfig *config, GError **error);

/* §5.4.1: how much later than this endpoint another may have joined its groups again. */
SimTime mars_rejoin_grace(const MarsEndpointConfig *config, guint mars_count, bool met_silence);

/* With `further_s` seconds for what its role does first. */
SimTime mars_endpoint_settling_time(const MarsEndpointConfig *config, double further_s);

/* Until a revalidation that has fallen due is over. */
SimTime mars_endpoint_refreshing_time(const MarsEndpointConfig *config);

bool mars_endpoint_carries(const MarsEndpointConfig *config, const IpAddress *group);
bool mars_endpoint_check_group(const MarsEndpointConfig *config, const IpAddress *group,
                               GError **error);

/* clang-format off */
#define MARS_AT(field) offsetof(MarsEndpointConfig, field)

#define MARS_SPAN_OPTIONS(name, low, high, what) \
    {#name "_min", OPTION_DURATION, MARS_AT(name) + offsetof(Span, min), .fallback = (low), \
     .min = 0.001, .help = "shortest random " what}, \
    {#name "_max", OPTION_DURATION, MARS_AT(name) + offsetof(Span, max), .fallback = (high), \
     .min = 0.001, .help = "longest random " what}

/* Rows for a model whose config begins with a MarsEndpointConfig, given its own defaults. */
#define MARS_ENDPOINT_OPTIONS(idle, leaf_window, queue) \
    {"mars", OPTION_ADDRESSES, MARS_AT(mars), .required = true, \
     .help = "its MARS, and then any backups"}, \
    {"protocols", OPTION_MARS_PROTOCOLS, MARS_AT(protocols), \
     .help = "'ipv4', 'ipv6' or both; by default IPv4, and IPv6 from its first use"}, \
    {"e164", OPTION_TEXT, MARS_AT(e164), .help = "a native E.164 number to go by"}, \
    {"subaddress", OPTION_BOOL, MARS_AT(subaddress), .fallback = "true", \
     .help = "its NSAP goes with 'e164' as the subaddress"}, \
    {"checksum", OPTION_BOOL, MARS_AT(checksum), .fallback = "true", \
     .help = "fills in mar$chksum"}, \
    {"mars_vc_idle", OPTION_DURATION, MARS_AT(mars_vc_idle), .fallback = (idle), \
     .help = "idle time after which its VC to the MARS is released; 0 keeps it open"}, \
    {"data_vc_idle", OPTION_DURATION, MARS_AT(data_vc_idle), .fallback = (idle), \
     .help = "idle time after which a group's outgoing VC is released; 0 keeps it open"}, \
    {"reply_timeout", OPTION_DURATION, MARS_AT(reply_timeout), .fallback = "10s", .min = 0.001, \
     .help = "time allowed for each part of a reply"}, \
    {"retransmit_interval", OPTION_DURATION, MARS_AT(retransmit_interval), .fallback = "10s", \
     .min = 0.001, .help = "time between transmissions of an update that is not confirmed"}, \
    {"retransmit_limit", OPTION_COUNT, MARS_AT(retransmit_limit), .fallback = "5", \
     .help = "repeats of an update or a request, after which the MARS has failed"}, \
    {"redirect_timeout", OPTION_DURATION, MARS_AT(redirect_timeout), .fallback = "4min", \
     .min = 0.001, .help = "time without a MARS_REDIRECT_MAP after which the MARS has failed"}, \
    {"reconnect_wait", OPTION_DURATION, MARS_AT(reconnect_wait), .fallback = "1min", \
     .help = "further wait when registering again keeps failing"}, \
    MARS_SPAN_OPTIONS(reconnect, "1s", "10s", "wait before registering again"), \
    MARS_SPAN_OPTIONS(rejoin, "1s", "10s", "wait from registering again to each group's update"), \
    MARS_SPAN_OPTIONS(revalidate, "1s", "10s", "wait before a VC is flagged for revalidation"), \
    MARS_SPAN_OPTIONS(leaf_retry, "5s", "10s", "wait before a leaf's first retry"), \
    MARS_SPAN_OPTIONS(hold_down, "5s", "10s", "wait before an empty group is asked for again"), \
    {"window", OPTION_COUNT, MARS_AT(window), .fallback = (leaf_window), \
     .help = "leaves being added to one VC at once; 0 is no limit"}, \
    {"packet_queue", OPTION_COUNT, MARS_AT(packet_queue), .fallback = (queue), \
     .help = "packets that may wait for a group's VC"}, \
    {"strict_sequence", OPTION_BOOL, MARS_AT(strict_sequence), .fallback = "false", \
     .help = "repair: a private message that moves the sequence number at all is a jump"}, \
    {"revalidate_failures", OPTION_BOOL, MARS_AT(revalidate_failures), .fallback = "false", \
     .help = "repair: revalidates a VC when a leaf could not be added"}, \
    {"leaf_retry_limit", OPTION_DURATION, MARS_AT(leaf_retry_limit), .fallback = "0", \
     .help = "repair: the wait between a leaf's retries doubles only up to this; 0 is no limit"}, \
    {"number_updates", OPTION_BOOL, MARS_AT(number_updates), .fallback = "false", \
     .help = "repair: counts its transmissions of updates in mar$flags.sequence"}, \
    {"clean_return", OPTION_BOOL, MARS_AT(clean_return), .fallback = "false", \
     .help = "repair: drops off a MARS's control VC before it returns there from another"}, \
    {"rejoin_grace", &mars_option_type_grace, MARS_AT(rejoin_grace), \
     .help = "time from registering again in which revalidation drops no leaf; by default as " \
             "long as others may take to join again"}

#define MARS_ENDPOINT_NOTES \
    {"no_members", NOTE_DROP, "a packet's group had nobody to send to"}, \
    {"queue_full", NOTE_DROP, "a packet found no VC, and no room to wait for one"}, \
    {"no_vc", NOTE_DROP, "a packet waited for a VC that did not come up"}, \
    {"not_registered", NOTE_DROP, "a packet came after deregistration"}, \
    {"registered", NOTE_TRANSITION, "its first attempt to register succeeded"}, \
    {"reregistered", NOTE_TAKEOVER, "it registered after a failure or a hard redirect"}, \
    {"deregistered", NOTE_TRANSITION, "it deregistered"}, \
    {"confirmed", NOTE_TRANSITION, "the copy of a group's update came back"}, \
    {"retransmitted", NOTE_TRANSITION, "it sent an update or a registration again"}, \
    {"resolved", NOTE_TRANSITION, "a whole MARS_MULTI came"}, \
    {"held_down", NOTE_TRANSITION, "it learnt that a group has no other member"}, \
    {"request_repeated", NOTE_TRANSITION, "it asked again, for want of a whole reply"}, \
    {"vc_opened", NOTE_TRANSITION, "a group's outgoing VC began to carry packets"}, \
    {"vc_idle", NOTE_TRANSITION, "it released an idle outgoing VC"}, \
    {"vc_lost", NOTE_DETECTION, "an outgoing VC lost its last leaf"}, \
    {"leaf_lost", NOTE_DETECTION, "a leaf dropped off an outgoing VC"}, \
    {"leaf_failed", NOTE_TRANSITION, "a leaf could not be added, and was given up"}, \
    {"leaf_retried", NOTE_TRANSITION, "a leaf could not be added, and will be tried again"}, \
    {"sequence_jump", NOTE_TRANSITION, "the MARS's sequence number showed a missed message"}, \
    {"revalidated", NOTE_TRANSITION, "it compared an open VC's leaves with the MARS's map"}, \
    {"mars_vc_idle", NOTE_TRANSITION, "it released its idle VC to the MARS"}, \
    {"mars_unreachable", NOTE_DETECTION, "its VC to the MARS failed"}, \
    {"mars_silent", NOTE_DETECTION, "the MARS answered none of a message's transmissions"}, \
    {"control_vc_lost", NOTE_DETECTION, "it lost its leaf of the MARS's control VC"}, \
    {"redirect_missed", NOTE_DETECTION, "no MARS_REDIRECT_MAP came in time"}, \
    {"registration_failed", NOTE_TRANSITION, "an attempt to register again failed"}, \
    {"next_mars", NOTE_TRANSITION, "it turned to the next MARS in its table"}, \
    {"hard_redirect", NOTE_TRANSITION, "it began a hard redirect"}, \
    {"soft_redirect", NOTE_TRANSITION, "it completed a soft redirect"}, \
    {"parts_lost", NOTE_DROP, "a message in parts had a gap, or its sequence number moved"}, \
    {"unsolicited", NOTE_DROP, "a reply matched no request"}, \
    {"untrusted", NOTE_DROP, "a control message came from another than its MARS"}, \
    MARS_WIRE_NOTES
/* clang-format on */
