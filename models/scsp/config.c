#include "models/scsp/config.h"

const char *const sync_names[] = {"none", "scsp", NULL};

bool scsp_config_check(const ScspConfig *config, GError **error)
{
    if (config->hello_interval % TIME_S != 0)
        return fail_input(error, "option 'scsp_hello_interval': a Hello holds only whole seconds");
    if (config->key.secret && !config->key.secret[0])
        return fail_input(error, "option 'scsp_key': it is empty");
    if (config->sync == SYNC_NONE && config->peers && config->peers->len > 0)
        return fail_input(error, "option 'scsp_peers' needs sync = \"scsp\"");
    return true;
}

/* The last of the missed heartbeats gets a tenth of an interval in which to arrive. */
SimTime scsp_flush_time(const ScspConfig *config)
{
    return config->missed_heartbeats * config->heartbeat_interval + config->heartbeat_interval / 10;
}

/*
 * A neighbour is found stalled, or given up on. It is then called and greeted again, and the
 * alignment may hand on a dead server's last heartbeat, which takes a flush time to run out.
 */
SimTime scsp_settling_time(const ScspConfig *config)
{
    if (config->sync == SYNC_NONE)
        return 0;

    const SimTime realignment = (config->dead_factor + 2) * config->hello_interval +
                                (config->retransmit_limit + 1) * config->retransmit_interval;

    return MIN(realignment + scsp_flush_time(config), TIME_LIMIT);
}

/* A record is sent again, or else comes with the next alignment. */
OutageLimits scsp_outage_limits(const ScspConfig *config, const Disruption *disruption)
{
    const SimTime alignment = (config->dead_factor + 2) * config->hello_interval;
    const FaultEffect effect = disruption->effect;

    if (config->sync == SYNC_NONE || effect == EFFECT_NONE)
        return outage_for_all(0);
    if (effect == EFFECT_START)
        return outage_for_all(alignment);
    if (effect == EFFECT_DROP || effect == EFFECT_DELAY || effect == EFFECT_DUPLICATE)
        return outage_for_changes(alignment + disruption->strikes * config->hello_interval);
    return outage_for_those_struck(scsp_settling_time(config));
}
