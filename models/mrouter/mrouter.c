#include "models/mrouter/mrouter.h"

#include "models/igmp/igmp.h"
#include "models/igmp/wire.h"
#include "models/mrouter/decoder.h"
#include "models/mrouter/invariants.h"
#include "models/mrouter/recipe.h"

/* A check cannot tell whether the other routers make up for one that is gone. */
static const char *excuse(const World *world)
{
    g_autoptr(GPtrArray) all = world_agents(world, &mrouter_model);
    g_autoptr(GPtrArray) working = world_working_agents(world, &mrouter_model);

    return working->len < all->len ? "a router is not working" : NULL;
}

const Protocol mrouter_protocol = {
    .name = "mrouter",
    .models = (const Model *const[]){&mrouter_model, &igmp_model, NULL},
    .decoders = (const Decoder *const[]){&igmp_decoder, &mroute_decoder, NULL},
    .architectures = (const Architecture *const[]){&mrouter_architecture, NULL},
    .lan_model = &igmp_model,
    .invariants = mrouter_invariants,
    .outage_limits = mrouter_outage_limits,
    .promise = "Routers survive any loss of their messages and any crash or hang, if the networks "
               "between them do. They route round a dead router where they can, but that is "
               "checked only when all of them work.",
    .excuse = excuse,
    .ip_protocols = (const uint8_t[]){IP_PROTOCOL_IGMP, 0},
    .stops_quietly = true,
};
