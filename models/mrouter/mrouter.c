#include "models/mrouter/mrouter.h"

#include "models/mrouter/decoder.h"
#include "models/mrouter/igmp.h"
#include "models/mrouter/recipe.h"
#include "sim/host/invariant.h"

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
    .promise = "Routers survive any loss of their messages, and any crash or hang, for as long as "
               "those that work still join the networks.",
    .excuse = excuse,
};
