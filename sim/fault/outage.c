/* Faults that take something out of service: crashes, hangs, cuts and partitions. */
#include "sim/fault/kinds.h"

typedef struct {
    FaultState base;
    bool silent;
} CutState;

static const Option options[] = {FAULT_DURATION_OPTION, {0}};

static const Option cut_options[] = {
    FAULT_DURATION_OPTION,
    {"silent", OPTION_BOOL, offsetof(CutState, silent), .fallback = "false",
     .help = "no end sees the signal go, so only timers find out"},
    {0},
};

static const Knob cut_knobs[] = {{"silent", .kind = KNOB_SILENCE}, {0}};

static void cut_link(const Fault *fault, Link *link)
{
    if (((const CutState *)fault->state)->silent)
        link_cut_silently(link);
    else
        link_cut(link);
}

static bool begin_crash(Fault *fault, const Value *target, GError **error)
{
    Host *host;

    fault->node = value_as_object(target, "switch");
    if (fault->node) {
        node_crash(fault->node);
    } else if (OPTION_HOST->parse(NULL, target, &host, NULL)) {
        fault->node = host->node;
        host_crash(host);
    } else {
        return option_fail_expected(error, "a switch or a host", target);
    }
    fault->target = g_strdup(fault->node->name);
    return true;
}

static void end_crash(Fault *fault)
{
    Node *node = fault->node;

    if (node->host)
        host_restart(node->host);
    else
        node_restart(node);
}

static bool begin_hang(Fault *fault, const Value *target, GError **error)
{
    Host *host;

    if (!OPTION_HOST->parse(NULL, target, &host, error))
        return false;
    fault->node = host->node;
    fault->target = g_strdup(host->node->name);
    host_hang(host);
    return true;
}

static void end_hang(Fault *fault)
{
    host_resume(fault->node->host);
}

static bool begin_cut(Fault *fault, const Value *target, GError **error)
{
    Link *link = fault_link_target(fault, target, error);

    if (link)
        cut_link(fault, link);
    return link != NULL;
}

/* Hosts stay with their switches. */
static void cut_around(Fault *fault, const GArray *switches, const Network *network)
{
    g_autofree bool *inside = g_new0(bool, network->nodes->len);

    for (guint i = 0; i < switches->len; i++)
        inside[g_array_index(switches, Node *, i)->number] = true;
    for (guint i = 0; i < network->links->len; i++) {
        Link *link = network->links->pdata[i];
        const Node *a = link->ends[0], *b = link->ends[1];

        if (a->kind == NODE_SWITCH && b->kind == NODE_SWITCH &&
            inside[a->number] != inside[b->number]) {
            g_ptr_array_add(fault->links, link);
            cut_link(fault, link);
        }
    }
}

static bool begin_partition(Fault *fault, const Value *target, GError **error)
{
    g_autoptr(GArray) switches = NULL;

    if (!target)
        return option_fail_expected(error, "a list of switches", target);
    if (!option_parse_array(OPTION_SWITCH, sizeof(Node *), &(Option){.required = true}, target,
                            &switches, error))
        return false;
    cut_around(fault, switches, fault->faults->world->network);
    if (fault->links->len == 0)
        return fail_input(error, "no link joins these switches to any other");

    GString *names = g_string_new(NULL);

    for (guint i = 0; i < switches->len; i++)
        g_string_append_printf(names, "%s%s", i ? ", " : "",
                               g_array_index(switches, Node *, i)->name);
    fault->target = g_string_free(names, FALSE);
    return true;
}

static void mend_links(Fault *fault)
{
    for (guint i = 0; i < fault->links->len; i++) {
        if (((const CutState *)fault->state)->silent)
            link_mend_silently(fault->links->pdata[i]);
        else
            link_mend(fault->links->pdata[i]);
    }
}

const FaultKind fault_crash = {
    .name = "crash",
    .help = "the node loses its state and its calls, and starts afresh when the fault ends",
    .target = "a switch or a host",
    .options = options,
    .state_size = sizeof(FaultState),
    .effect = EFFECT_CRASH,
    .strikes = STRIKES_NODE,
    .begin = begin_crash,
    .end = end_crash,
};

const FaultKind fault_hang = {
    .name = "hang",
    .help = "the host's agents fall silent while their calls stay up",
    .target = "a host",
    .options = options,
    .state_size = sizeof(FaultState),
    .effect = EFFECT_HANG,
    .strikes = STRIKES_HOST,
    .begin = begin_hang,
    .end = end_hang,
};

const FaultKind fault_cut = {
    .name = "cut",
    .help = "cells stop now, and calls clear the link's clear_after after that is noticed",
    .target = "a link",
    .options = cut_options,
    .state_size = sizeof(CutState),
    .effect = EFFECT_CUT,
    .strikes = STRIKES_LINK,
    .knobs = cut_knobs,
    .begin = begin_cut,
    .end = mend_links,
};

const FaultKind fault_partition = {
    .name = "partition",
    .help = "cuts every link between these switches and the others",
    .target = "a list of switches",
    .options = cut_options,
    .state_size = sizeof(CutState),
    .effect = EFFECT_CUT,
    .strikes = STRIKES_SWITCHES,
    .knobs = cut_knobs,
    .begin = begin_partition,
    .end = mend_links,
};
