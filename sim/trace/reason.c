#include "sim/trace/reason.h"

const char *const loss_cause_names[] = {
    [LOST_NO_PATH] = "no_path", [LOST_QUEUE] = "queue", [LOST_LINK] = "link",
    [LOST_NODE] = "node",       [LOST_AGENT] = "agent", [LOST_LEFT] = "left",
};

static const char *const phrases[] = {
    [LOST_NO_PATH] = "no VC or leaf led on from", [LOST_QUEUE] = "there was no room at",
    [LOST_LINK] = "cells were lost on",           [LOST_NODE] = "nothing worked at",
    [LOST_AGENT] = "an agent discarded them at",  [LOST_LEFT] = "the group was left by",
};

static const char *const cause_meanings[] = {
    [CAUSE_UNALLOCATED_NUMBER] = "no such address",
    [CAUSE_NO_ROUTE] = "no route",
    [CAUSE_USER_BUSY] = "busy",
    [CAUSE_NO_USER_RESPONDING] = "no answer",
    [CAUSE_CALL_REJECTED] = "rejected",
    [CAUSE_DESTINATION_OUT_OF_ORDER] = "destination out of order",
    [CAUSE_CELL_RATE_UNAVAILABLE_31] = "no bandwidth left",
    [CAUSE_NETWORK_OUT_OF_ORDER] = "network out of order",
    [CAUSE_TEMPORARY_FAILURE] = "temporary failure",
    [CAUSE_NO_VPCI_VCI] = "the port is full",
    [CAUSE_RESOURCE_UNAVAILABLE] = "resources unavailable",
    [CAUSE_QOS_UNAVAILABLE] = "quality of service unavailable",
    [CAUSE_CELL_RATE_UNAVAILABLE_30] = "no bandwidth left",
    [CAUSE_TOO_MANY_PENDING_ADD_PARTY] = "too many pending ADD PARTYs",
    [CAUSE_TIMER_EXPIRY] = "a timer ran out",
};

char *link_describe(const Link *link)
{
    return g_strconcat(link->ends[0]->name, " - ", link->ends[1]->name, NULL);
}

char *reason_place(const Reason *reason)
{
    return reason->link ? link_describe(reason->link) : g_strdup(reason->node->name);
}

char *refusal_describe(Refusal refusal)
{
    GString *text = g_string_new(NULL);

    g_string_printf(text, "cause %d", refusal.cause);
    if (refusal.cause < G_N_ELEMENTS(cause_meanings) && cause_meanings[refusal.cause])
        g_string_append_printf(text, ", %s", cause_meanings[refusal.cause]);
    if (refusal.link) {
        g_autofree char *link = link_describe(refusal.link);

        g_string_append_printf(text, ", on %s", link);
    }
    return g_string_free(text, FALSE);
}

/* What an agent counts only follows from a call that failed. */
char *reason_detail(const Reason *reason)
{
    return reason->refusal.cause ? refusal_describe(reason->refusal) : g_strdup(reason->note);
}

char *reason_describe(const Reason *reason)
{
    g_autofree char *place = reason_place(reason), *detail = reason_detail(reason);
    GString *text = g_string_new(phrases[reason->cause]);

    g_string_append_printf(text, " %s", place);
    if (detail)
        g_string_append_printf(text, reason->refusal.cause ? " (a call failed with %s)" : " (%s)",
                               detail);
    if (reason->fault)
        g_string_append_printf(text, ", through fault %u (%s %s)", reason->fault->number,
                               reason->fault->kind->name, reason->fault->target);
    return g_string_free(text, FALSE);
}
