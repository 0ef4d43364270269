/* How long a hierarchy's outages may last. The timers are ours, as the paper gives none. */
#include "models/hms/hms.h"
#include "models/hms/server/server.h"

static OutageLimits outages(const void *given, const Disruption *disruption)
{
    const HmsServerConfig *config = given;
    const HmsTimers *timers = &config->timers;
    const SimTime session = config->level * (config->gather_time + config->setup_wait);
    const SimTime recovery =
        hms_dead_time(config) + 2 * config->election_time + hms_settling_time(timers);
    const bool is_slight =
        disruption->strikes + 1 < MIN(config->dead_factor, timers->retransmissions);

    switch (disruption->effect) {
    case EFFECT_NONE:
    case EFFECT_DUPLICATE:
        return outage_for_changes(session);
    case EFFECT_START:
        return outage_for_all(2 * config->election_time + config->level * config->hello_interval +
                              session);
    case EFFECT_DROP:
    case EFFECT_DELAY: /* a request is repeated, and a HELLO is not missed */
        return is_slight ? outage_for_changes(timers->recovery_period + session)
                         : outage_for_all(recovery);
    case EFFECT_CORRUPT:
    case EFFECT_REJECT:
        return outage_for_all(recovery);
    default:
        return outage_for_those_struck(recovery);
    }
}

OutageLimits hms_outage_limits(const World *world, const Disruption *disruption)
{
    return world_longest_outages(world, &hms_server_model, outages, disruption);
}
