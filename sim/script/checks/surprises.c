/* The texts hold no counts or times, so that a sweep tells each once. */
#include "sim/script/checks/surprises.h"

#include "sim/atm/routing.h"
#include "sim/fault/kinds.h"
#include "sim/host/application.h"
#include "sim/host/reservation.h"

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

static void keep_unheard(void *context, const Pair *pair, G_GNUC_UNUSED SimTime since)
{
    const Pair **unheard = context;
    const GPtrArray *pairs = pair->stream->pairs;

    if (*unheard || pair->delivered > 0)
        return;
    for (guint i = 0; i < pairs->len; i++) {
        if (((const Pair *)pairs->pdata[i])->delivered > 0)
            return;
    }
    *unheard = pair;
}

static char *describe_first_drop(const Agent *agent)
{
    for (const Note *note = agent_notes(agent); note && note->name; note++) {
        uint64_t count = 0;

        if (note->kind == NOTE_DROP && agent_note_count(agent, note->name, &count, NULL) && count)
            return g_strdup_printf("; %s counted '%s' (%s)", agent_name(agent), note->name,
                                   note->help);
    }
    return NULL;
}

/* A server's reason says more than a client's, which only follows from it. */
static char *describe_drops(const World *world, const Host *sender)
{
    char *text = NULL;

    for (guint i = 0; i < world->hosts->len && !text; i++) {
        const Host *host = world->hosts->pdata[i];

        for (guint j = 0; host->is_server && j < host->agents->len && !text; j++)
            text = describe_first_drop(host->agents->pdata[j]);
    }
    for (guint i = 0; i < sender->agents->len && !text; i++)
        text = describe_first_drop(sender->agents->pdata[i]);
    return text ? text : g_strdup("");
}

static char *guess_reason(const Host *sender, const Host *receiver)
{
    const Node *from = host_switch(sender), *to = host_switch(receiver);

    if (!from != !to)
        return g_strdup(
            "; no router passed it between LAN and ATM: see 'atmcast describe mrouter'");
    if (from && routing_delay(from, to) == TIME_NEVER)
        return g_strdup_printf("; no links join %s to %s", from->name, to->name);
    return describe_drops(sender->world, sender);
}

static void warn_of_unheard_sender(Run *run, const char *scenario)
{
    const Pair *pair = NULL;

    delivery_find_outages(metrics_delivery(run->metrics), keep_unheard, (void *)&pair);
    if (!pair)
        return;

    const Host *sender = pair->stream->sender;
    g_autofree char *group = ip_address_format(stream_group(pair->stream));
    g_autofree char *reason = guess_reason(sender, pair->receiver);

    g_ptr_array_add(
        run->warnings,
        g_strdup_printf("%s: nothing that %s sent to %s reached %s or any other member%s", scenario,
                        sender->node->name, group, pair->receiver->node->name, reason));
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

void surprises_warn(Run *run, const char *scenario)
{
    if (run->chaos.calls > 0)
        return;
    warn_of_idle_reservation(run, scenario);
    if (faults_all(run->faults)->len > 0)
        warn_of_idle_faults(run, scenario);
    else if (run->checks == 0 || run->failed_checks > 0) /* else silence may be what it expects */
        warn_of_unheard_sender(run, scenario);
}
