/* The texts hold no counts or times, so that a sweep tells each once. */
#include "sim/script/checks/warnings.h"

#include "sim/atm/cells.h"
#include "sim/atm/routing.h"
#include "sim/fault/kinds.h"
#include "sim/host/invariant.h"
#include "sim/ip/application.h"
#include "sim/ip/background.h"
#include "sim/ip/reservation.h"

enum { MOST_IDLE_FAULTS_TOLD = 5 };

static void warn_of_idle_faults(Run *run, const char *scenario)
{
    const GPtrArray *faults = faults_all(run->faults);

    for (guint i = 0, told = 0; i < faults->len && told < MOST_IDLE_FAULTS_TOLD; i++) {
        const Fault *fault = faults->pdata[i];

        if (!fault_waits_in_vain(fault))
            continue;
        g_ptr_array_add(run->warnings, g_strdup_printf("%s: sim.fault.%s found no %s to strike",
                                                       scenario, fault->kind->name, fault->target));
        told++;
    }
}

static char *describe_first_drop(const Agent *agent)
{
    for (const Note *note = agent_notes(agent); note && note->name; note++) {
        uint64_t count = 0;

        if (note->kind == NOTE_DROP && agent_note_count(agent, note->name, &count, NULL) && count)
            return g_strdup_printf("%s counted '%s' (%s)", agent_name(agent), note->name,
                                   note->help);
    }
    return NULL;
}

/* A sender that finds no path may have been turned away by a server that the packets never saw. */
static char *describe_server_drops(const World *world)
{
    char *text = NULL;

    for (guint i = 0; i < world->hosts->len && !text; i++) {
        const Host *host = world->hosts->pdata[i];

        for (guint j = 0; host->is_server && j < host->agents->len && !text; j++)
            text = describe_first_drop(host->agents->pdata[j]);
    }
    return text;
}

static char *explain(const Loss *loss)
{
    const Host *sender = loss->pair->stream->sender;
    const Node *from = host_switch(sender), *to = host_switch(loss->pair->receiver);
    const Reason *reason = &loss->reason;

    if (reason->cause == LOST_NO_PATH && !from != !to && !reason->refusal.cause)
        return g_strdup("no router passed it between LAN and ATM: see routers.md in the manual");
    if (from && to && routing_delay(from, to) == TIME_NEVER)
        return g_strdup_printf("no links join %s to %s", from->name, to->name);

    g_autofree char *text = reason_describe(reason);
    g_autofree char *drops = reason->cause == LOST_NO_PATH && !reason->refusal.cause
                                 ? describe_server_drops(sender->world)
                                 : NULL;

    return g_strjoin("; ", text, drops, NULL);
}

static bool has_reached_anyone(const Stream *stream)
{
    for (guint i = 0; i < stream->pairs->len; i++) {
        if (((const Pair *)stream->pairs->pdata[i])->expected > 0)
            return true;
    }
    return false;
}

static bool is_unheard(const Loss *loss)
{
    return loss->pair->expected == 0 && loss->pair->is_due &&
           !has_reached_anyone(loss->pair->stream);
}

static bool is_unserved(const Delivery *delivery, const Loss *loss)
{
    const Member *member = loss->pair->member;

    if (!member->joined || !member->is_waiting || loss->last < member->stay.joined)
        return false;

    const Stay stay = joins_read_stay(&delivery->joins, member);

    return stay_is_unserved(&stay);
}

/* The one that took most packets, of the first pair that has any. */
static const Loss *choose(const Loss *best, const Loss *next)
{
    return !best || (next->pair == best->pair && next->packets > best->packets) ? next : best;
}

static void warn_of_silence(Run *run, const char *scenario)
{
    const Delivery *delivery = &metrics_meters(run->metrics)->delivery;
    g_autoptr(GArray) losses = delivery_losses(delivery, NULL);
    const Loss *unheard = NULL, *unserved = NULL;

    for (guint i = 0; i < losses->len; i++) {
        const Loss *loss = &g_array_index(losses, Loss, i);

        if (loss->reason.cause == LOST_LEFT)
            continue;
        if (is_unheard(loss))
            unheard = choose(unheard, loss);
        else if (is_unserved(delivery, loss))
            unserved = choose(unserved, loss);
    }
    if (!unheard && !unserved)
        return;

    const Loss *loss = unheard ? unheard : unserved;
    const Stream *stream = loss->pair->stream;
    g_autofree char *group = ip_address_format(&stream->group->address), *reason = explain(loss);

    g_ptr_array_add(run->warnings,
                    g_strdup_printf("%s: nothing that %s sent to %s reached %s%s; %s", scenario,
                                    stream->sender->node->name, group,
                                    loss->pair->receiver->node->name,
                                    unheard ? " or any other member" : " since it joined", reason));
}

static void warn_of_refused_background(Run *run, const char *scenario)
{
    g_autoptr(GPtrArray) agents = world_agents(run->world, &background_model);
    const Blame *blame = &metrics_meters(run->metrics)->delivery.blame;

    for (guint i = 0; i < agents->len; i++) {
        const Agent *agent = agents->pdata[i];
        uint64_t sent = 0, failed = 0;

        agent_note_count(agent, "sent", &sent, NULL);
        agent_note_count(agent, "call_failed", &failed, NULL);
        if (sent > 0 || failed == 0)
            continue;

        g_autofree char *why = refusal_describe(blame_last_refusal(blame, agent_host(agent)));

        g_ptr_array_add(run->warnings,
                        g_strdup_printf("%s: the background load from %s never started, as its "
                                        "calls failed with %s",
                                        scenario, agent_host(agent)->node->name, why));
        return;
    }
}

static void warn_of_idle_reservation(Run *run, const char *scenario)
{
    for (guint i = 0; i < run->world->hosts->len; i++) {
        const Host *host = run->world->hosts->pdata[i];

        for (guint j = 0; host->reservations && j < host->reservations->len; j++) {
            const Reservation *reservation = host->reservations->pdata[j];

            if (reservation->state != RESERVATION_PENDING || reservation->granted != TIME_NEVER ||
                host_has_joined(host, &reservation->group))
                continue;

            g_autofree char *group = ip_address_format(&reservation->group);

            g_ptr_array_add(
                run->warnings,
                g_strdup_printf("%s: %s's reservation stays pending, as it has not joined %s",
                                scenario, host->node->name, group));
            return;
        }
    }
}

static PortCounts count_from(const Node *node, const Link *link)
{
    return cells_count_port(link->ports[link_side(link, node)]);
}

/* Signalling and control messages leave a link as good as idle. */
static const Link *find_idle_twin(const Node *from, const Link *link)
{
    const double idle_ps = 0.05 * count_from(from, link).busy_ps;

    for (guint i = 0; i < from->links->len; i++) {
        const Link *twin = from->links->pdata[i];

        if (link_far_end(twin, from) == link_far_end(link, from) && link_is_up(twin) &&
            count_from(from, twin).busy_ps < idle_ps)
            return twin;
    }
    return NULL;
}

static const char *explain_idle_twin(const Node *from, const Link *link, const Link *twin)
{
    if (twin->config.delay > link->config.delay)
        return "routes take the least delay, and its delay is longer";
    return from->config.balance ? "'balance' spreads calls as they are made, and not a call's cells"
                                : "the switches' option balance = true spreads calls over them";
}

static void warn_of_idle_twin(Run *run, const char *scenario)
{
    const Network *network = run->world->network;

    if (cells_count(network).discarded == 0)
        return;
    for (guint i = 0; i < 2 * network->links->len; i++) {
        const Link *link = network->links->pdata[i / 2];
        const Node *from = link->ends[i % 2];
        const bool has_overflowed = link_is_trunk(link) && count_from(from, link).overflowed > 0;
        const Link *twin = has_overflowed ? find_idle_twin(from, link) : NULL;

        if (!twin)
            continue;
        g_ptr_array_add(
            run->warnings,
            g_strdup_printf("%s: a link from %s to %s overflowed while a parallel one was idle; %s",
                            scenario, from->name, link_far_end(link, from)->name,
                            explain_idle_twin(from, link, twin)));
        return;
    }
}

void warnings_warn(Run *run, const char *scenario)
{
    if (run->chaos_calls > 0)
        return;
    warn_of_idle_twin(run, scenario);
    warn_of_idle_reservation(run, scenario);
    warn_of_refused_background(run, scenario);
    if (faults_all(run->faults)->len > 0)
        warn_of_idle_faults(run, scenario);
    else if (run->checks == 0 || run->failed_checks > 0) /* else silence may be what it expects */
        warn_of_silence(run, scenario);
}
