/* How long a cluster's outages may last, by the timers of RFC 2022 Appendix E. */
#include "models/mars/client.h"
#include "models/mars/invariants.h"
#include "models/mars/server/server.h"

/* §5.4.1: it goes round its table of MARSs, and joins again. */
SimTime mars_return_takes(const MarsEndpointConfig *config)
{
    return config->mars->len * (config->reconnect_wait + config->reconnect.max) +
           config->reconnect.max + config->rejoin.max;
}

/* Few enough struck messages or calls that no endpoint gives its MARS up. */
static bool is_slight(const MarsEndpointConfig *config, const Disruption *disruption)
{
    return disruption->strikes <= MIN(config->retransmit_limit / 2, 2) &&
           disruption->lateness < config->retransmit_limit * config->retransmit_interval * 3 / 4;
}

static bool may_strike_a_mars(const Disruption *disruption)
{
    return !disruption->host || host_find_agent(disruption->host, &mars_server_model);
}

static OutageLimits client_outages(const void *given, const Disruption *disruption)
{
    const MarsEndpointConfig *config = given;
    const SimTime repeat = MAX(config->retransmit_interval, config->reply_timeout);
    const SimTime refresh = config->revalidate.max + config->hold_down.max;
    const SimTime comeback =
        mars_return_takes(config) + mars_rejoin_grace(config, config->mars->len, false);
    const SimTime repeats = disruption->strikes * (repeat + refresh);

    switch (disruption->effect) {
    case EFFECT_NONE: /* §5.1.1: a sender that found the group empty holds off */
        return outage_for_changes(refresh);
    case EFFECT_START:
        return outage_for_all(refresh);
    case EFFECT_DUPLICATE: /* §5.1.4.2: an old sequence number causes a revalidation */
        return outage_for_changes(refresh);
    case EFFECT_DROP:
    case EFFECT_DELAY:
        return is_slight(config, disruption) ? outage_for_changes(repeats)
                                             : outage_for_all(TIME_NEVER);
    case EFFECT_REJECT: /* §5.1.3: the pause before a leaf's next try doubles */
        return outage_for_all(is_slight(config, disruption) ? comeback + 4 * config->leaf_retry.max
                                                            : TIME_NEVER);
    case EFFECT_CRASH: /* an endpoint that restarts registers and joins at once */
        if (!may_strike_a_mars(disruption))
            return outage_for_those_struck(refresh + config->leaf_retry.max);
        return outage_for_those_struck(comeback + refresh);
    case EFFECT_MOVE:
        return outage_for_those_struck(comeback + refresh);
    case EFFECT_CORRUPT: /* §4.3.3: with a checksum, it is as good as lost */
        return outage_for_all(config->checksum && is_slight(config, disruption) ? repeats
                                                                                : TIME_NEVER);
    default: /* §5.4: silence shows only when the maps fail to come */
        return outage_for_those_struck(TIME_NEVER);
    }
}

/* A lost announcement shows at the next MARS_REDIRECT_MAP, as does a backup's hand-back. */
static OutageLimits server_outages(const void *given, const Disruption *disruption)
{
    const MarsServerConfig *config = given;
    const OutageLimits group = scsp_outage_limits(&config->scsp, disruption);
    const SimTime maps = (1 + disruption->strikes) * config->redirect_interval;

    switch (disruption->effect) {
    case EFFECT_NONE:
    case EFFECT_START:
    case EFFECT_DUPLICATE:
        return group;
    case EFFECT_DROP:
    case EFFECT_DELAY:
        return (OutageLimits){group.change + maps, group.standing, group.bystander};
    case EFFECT_CRASH:
        return outage_for_those_struck(may_strike_a_mars(disruption) ? group.change + maps : 0);
    default:
        return outage_for_those_struck(group.change + maps);
    }
}

OutageLimits mars_outage_limits(const World *world, const Disruption *disruption)
{
    return outage_sum(world_longest_outages(world, &mars_client_model, client_outages, disruption),
                      world_longest_outages(world, &mars_server_model, server_outages, disruption));
}
