#include "models/rsvp/rsvp.h"

#include "models/rsvp/daemon.h"
#include "sim/host/invariant.h"
#include "sim/ip/reservation.h"

static bool is_sending(const World *world, const RsvpSender *sender)
{
    const Host *host = world_host_at(world, &sender->id.address);
    const Agent *daemon = host ? host_find_agent(host, &rsvp_model) : NULL;
    FlowProfile profile;

    /* Without a daemon, it is a scenario that plays the sender. */
    return !daemon ||
           (host_is_working(host) &&
            host_flow_profile(host, &sender->id.address, &sender->session->id.group, &profile));
}

static bool check_no_stale_paths(const World *world, GError **error)
{
    g_autoptr(GPtrArray) agents = world_working_agents(world, &rsvp_model);

    for (guint i = 0; i < agents->len; i++) {
        const RsvpDaemon *daemon = agent_state(agents->pdata[i]);
        g_autoptr(GPtrArray) senders = rsvp_senders(daemon->rsvp, NULL);

        for (guint j = 0; j < senders->len; j++) {
            const RsvpSender *sender = senders->pdata[j];

            if (!is_sending(world, sender))
                return fail_input(error,
                                  "expected %s to have no path state for %s, which is silent",
                                  agent_name(daemon->agent),
                                  world_host_at(world, &sender->id.address)->node->name);
        }
    }
    return true;
}

static const Invariant invariants[] = {
    {"rsvp.no_stale_paths", INVARIANT_CONVERGENCE, check_no_stale_paths,
     "all path state is for a working host that has a flow to that group"},
    {0},
};

const Protocol rsvp_protocol = {
    .name = "rsvp",
    .models = (const Model *const[]){&rsvp_model, NULL},
    .decoders = (const Decoder *const[]){&rsvp_decoder, NULL},
    .lan_model = &rsvp_model,
    .invariants = invariants,
    .promise = "RSVP's soft state recovers from any faults that end.",
    .ip_protocols = (const uint8_t[]){IP_PROTOCOL_RSVP, 0},
    .stops_quietly = true,
};
