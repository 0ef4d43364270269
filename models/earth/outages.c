/* How long an MLIS's outages may last, by its polls and its soft state. */
#include "models/earth/client/client.h"
#include "models/earth/earth.h"
#include "models/earth/mis/mis.h"

static OutageLimits client_outages(const void *given, const Disruption *disruption)
{
    const EarthClientConfig *config = given;
    const SimTime polls = 2 * config->poll_interval;
    const SimTime repeats = disruption->strikes * config->retransmit_interval + polls;
    const SimTime comeback =
        config->servers->len * (earth_longest_reconnect_wait(config) + config->return_interval) +
        config->grace + polls;

    switch (disruption->effect) {
    case EFFECT_NONE:
    case EFFECT_DUPLICATE:
        return outage_for_changes(polls);
    case EFFECT_START:
        return outage_for_all(polls);
    case EFFECT_DROP:
    case EFFECT_DELAY: /* until it gives its server up, it only asks again */
        return disruption->strikes < config->retransmit_limit ? outage_for_changes(repeats)
                                                              : outage_for_all(TIME_NEVER);
    case EFFECT_CRASH: /* a client that restarts joins at once, and is back at the next poll */
        return outage_for_those_struck(
            disruption_is_central(disruption) ? comeback + config->refresh_interval : 2 * polls);
    case EFFECT_MOVE:
        return outage_for_those_struck(comeback + config->refresh_interval);
    case EFFECT_CORRUPT:
    case EFFECT_REJECT:
        return outage_for_all(TIME_NEVER);
    default:
        return outage_for_those_struck(TIME_NEVER);
    }
}

static OutageLimits server_outages(const void *config, const Disruption *disruption)
{
    return scsp_outage_limits(&((const MisConfig *)config)->scsp, disruption);
}

OutageLimits earth_outage_limits(const World *world, const Disruption *disruption)
{
    return outage_sum(world_longest_outages(world, &earth_client_model, client_outages, disruption),
                      world_longest_outages(world, &mis_model, server_outages, disruption));
}
