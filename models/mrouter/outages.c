/* What routers add to the outages of the networks that they join. */
#include "models/mrouter/config.h"
#include "models/mrouter/invariants.h"
#include "models/mrouter/mrouter.h"

static OutageLimits outages(const void *given, const Disruption *disruption)
{
    const MrouterConfig *config = given;
    const SimTime grafts = config->graft_count * config->repeat_interval;

    switch (disruption->effect) {
    case EFFECT_NONE: /* it learns of a member, and grafts the branch */
        return outage_for_changes(config->grouplist_interval + grafts);
    case EFFECT_START:
        return outage_for_all((config->dead_factor + 2) * config->hello_interval);
    case EFFECT_DUPLICATE:
        return outage_for_changes(mrouter_settling_time(config));
    default:
        return disruption_is_central(disruption)
                   ? outage_for_all(mrouter_settling_time(config))
                   : outage_for_those_struck(mrouter_settling_time(config));
    }
}

OutageLimits mrouter_outage_limits(const World *world, const Disruption *disruption)
{
    return world_longest_outages(world, &mrouter_model, outages, disruption);
}
