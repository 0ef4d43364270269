/* What an MCS adds to its cluster's outages. */
#include "models/mars/invariants.h"
#include "models/mcs/config.h"
#include "models/mcs/mcs.h"

static OutageLimits outages(const void *given, const Disruption *disruption)
{
    const McsConfig *config = given;
    const HelloTimers *timers = &config->election.timers;
    const SimTime refresh = config->endpoint.revalidate.max + config->endpoint.hold_down.max;
    const SimTime election = mcs_election_time(config);

    switch (disruption->effect) {
    case EFFECT_NONE: /* it may have found the group empty, as a sender may */
    case EFFECT_DUPLICATE:
        return outage_for_changes(refresh);
    case EFFECT_DROP:
    case EFFECT_DELAY: /* RFC 2149 §5.4: a standby puts up with one HELLO fewer than DeadFactor */
        return disruption->strikes + 1 < timers->dead_factor ? outage_for_changes(refresh)
                                                             : outage_for_all(election + refresh);
    case EFFECT_CORRUPT: /* a HELLO has no checksum, and sets the standbys' timers */
        return outage_for_all(TIME_NEVER);
    case EFFECT_START:
        return outage_for_all(election + refresh);
    default:
        return outage_for_those_struck(election + refresh);
    }
}

OutageLimits mcs_outage_limits(const World *world, const Disruption *disruption)
{
    return world_longest_outages(world, &mcs_model, outages, disruption);
}
