/* Checks that VC tables, labels and bandwidth agree with the calls. They change nothing. */
#include "sim/atm/signalling/junction.h"
#include "sim/atm/signalling/saal.h"

static bool awaits_answer(const LegEnd *end)
{
    LIST_FOR_EACH (item, &end->parties) {
        if (CONTAINER_OF(item, PartyEnd, in_leg)->timer)
            return true;
    }
    return timer_is_running(&end->timer);
}

/* Over SSCOP a message may be lost, and then only a timer is left to show it. */
static bool link_is_quiet(const Link *link)
{
    const LinkSignalling *control = link->control;

    if (!saal_is_idle(link))
        return false;
    if (list_is_empty(&control->legs))
        return true;
    if (!link_is_up(link) || control->saal[0].released || control->saal[1].released ||
        timer_is_running(&control->saal[0].t309) || timer_is_running(&control->saal[1].t309))
        return false;
    if (!link_has_sscop(link))
        return true;
    LIST_FOR_EACH (item, &control->legs) {
        const Leg *leg = CONTAINER_OF(item, Leg, in_link);

        if (awaits_answer(&leg->ends[CALLING_END]) || awaits_answer(&leg->ends[CALLED_END]))
            return false;
    }
    return true;
}

bool signalling_is_quiet(const Network *network)
{
    for (guint i = 0; i < network->nodes->len; i++) {
        if (!processor_is_idle(&((const Node *)network->nodes->pdata[i])->control->processor))
            return false;
    }
    for (guint i = 0; i < network->links->len; i++) {
        if (!link_is_quiet(network->links->pdata[i]))
            return false;
    }
    return network->signalling->delayed_parties == 0 &&
           processor_is_idle(&network->signalling->indications);
}

static bool fail_leg(const Leg *leg, const char *what, GError **error)
{
    return fail_input(error, "VC %" G_GUINT64_FORMAT " (VPI %u, VCI %u) %s",
                      leg->claim.circuit->number, leg->claim.label >> 16, leg->claim.label & 0xffff,
                      what);
}

/* Adds to `entries` those that the leg should have at the switch that it leaves. */
static bool check_entries(const Leg *leg, uint64_t *entries, GError **error)
{
    const LegEnd *end = &leg->ends[CALLING_END];
    const Leg *trunk = end->owner ? junction_of(end)->trunk : NULL;

    if (!trunk)
        return true;

    const bool forward = end->state == CALL_ACTIVE, backward = !leg->claim.terms.multipoint;

    *entries += (uint64_t)forward + backward;
    if (forward != cells_is_connected(leg_forward_port(trunk), trunk->claim.label,
                                      leg_forward_port(leg), leg->claim.label))
        return fail_leg(leg, forward ? "is active but gets no cells" : "gets cells too soon",
                        error);
    if (backward != cells_is_connected(leg_backward_port(leg), leg->claim.label,
                                       leg_backward_port(trunk), trunk->claim.label))
        return fail_leg(leg, "has the wrong entry for its backward direction", error);
    return true;
}

/* With no message under way, both ends must think the same. */
static bool check_at_rest(const Leg *leg, GError **error)
{
    const uint32_t parties = leg->endpoint_references.used;

    if (node_is_foreign(leg->ends[CALLING_END].node) || node_is_foreign(leg->ends[CALLED_END].node))
        return true;
    for (End end = CALLING_END; end <= CALLED_END; end++) {
        if (leg->ends[end].state != CALL_ACTIVE)
            return fail_leg(leg, "is neither active nor cleared, and nothing is under way", error);
        if (parties == 0 || leg->ends[end].live_count != parties)
            return fail_leg(leg, "has no party, or parties that only one end knows", error);
    }
    if (leg->claim.circuit->life.released != TIME_NEVER)
        return fail_leg(leg, "holds its label though its root has released it", error);
    return true;
}

static bool check_accounts(const Link *link, GError **error)
{
    const LinkSignalling *control = link->control;
    uint64_t reserved[2] = {0};
    uint32_t labels = 0;

    LIST_FOR_EACH (item, &control->legs) {
        labels++;
        for (int side = 0; side < 2; side++)
            reserved[side] += claim_rate(&CONTAINER_OF(item, Leg, in_link)->claim, side);
    }
    if (labels != control->labels.used)
        return fail_input(error, "%u labels are taken for %u calls", control->labels.used, labels);
    for (int side = 0; side < 2; side++) {
        if (reserved[side] != control->reserved[side] || reserved[side] > admission_capacity(link))
            return fail_input(error,
                              "%" G_GUINT64_FORMAT " of %" G_GUINT64_FORMAT
                              " cells/s are reserved for calls that need %" G_GUINT64_FORMAT,
                              control->reserved[side], admission_capacity(link), reserved[side]);
    }
    return true;
}

static bool check_link(const Link *link, bool is_quiet, uint64_t *entries, GError **error)
{
    LIST_FOR_EACH (item, &link->control->legs) {
        const Leg *leg = CONTAINER_OF(item, Leg, in_link);

        if (!check_entries(leg, entries, error) || (is_quiet && !check_at_rest(leg, error)))
            return false;
    }
    return check_accounts(link, error);
}

bool signalling_check(const Network *network, GError **error)
{
    const bool is_quiet = signalling_is_quiet(network);
    uint64_t needed = 0, found = 0;

    for (guint i = 0; i < network->links->len; i++) {
        const Link *link = network->links->pdata[i];

        if (!check_link(link, is_quiet, &needed, error)) {
            g_prefix_error(error, "between %s and %s: ", link->ends[0]->name, link->ends[1]->name);
            return false;
        }
        found += cells_entry_count(link->ports[0]) + cells_entry_count(link->ports[1]);
    }
    return found == needed || fail_input(error,
                                         "switches have %" G_GUINT64_FORMAT
                                         " entries for calls that need %" G_GUINT64_FORMAT,
                                         found, needed);
}
