/*
 * §4.1, §5.1: whose domain a user or server is in. A domain is the switches to which a server is
 * the nearest of its level. The registry lists only the servers that work, so no one reading of it
 * is final: a node keeps its home while that has no server, and goes on comparing.
 */
#include "models/hms/discovery.h"
#include "models/hms/uplink.h"

static bool find_unit(const HmsUplink *uplink, HmsUnit unit, HmsListing *found)
{
    return unit.number && hms_find_unit(uplink->node->agent, unit, found);
}

static bool find_nearest(const HmsUplink *uplink, HmsListing *found)
{
    const HmsUnit preferred = {uplink->options.home.level, uplink->parent.number};

    return uplink->options.discover &&
           hms_find_nearest(uplink->node->agent, preferred, uplink->options.hierarchy, found);
}

void hms_domain_review(HmsUplink *uplink)
{
    HmsListing home, nearest;

    if (uplink->options.is_assigned || !find_unit(uplink, uplink->options.home, &home) ||
        home.distance == 0)
        return;
    if (find_nearest(uplink, &nearest) && nearest.distance < home.distance) {
        agent_note(uplink->node->agent, "domain_changed");
        uplink->options.home = hms_scope_unit(nearest.scope);
    }
}

void hms_domain_release(HmsUplink *uplink)
{
    if (!uplink->options.discover)
        return;
    uplink->is_released = true;
    uplink->options.is_assigned = false;
    uplink->options.addresses = NULL;
    uplink->options.hierarchy = 0;
}

static bool is_home_electing_nearby(const HmsUplink *uplink, const HmsListing *nearest)
{
    HmsListing candidate;

    return hms_find_nearest_candidate(uplink->node->agent, uplink->options.home, &candidate) &&
           candidate.distance <= nearest->distance;
}

/*
 * §5.3: a child waits out the recovery period for its home's server. One that has been fostered
 * has waited already, and one that has moved waits only if it is still near the candidates.
 */
static bool may_take_nearest(const HmsUplink *uplink, const HmsListing *nearest)
{
    const HmsUnit home = uplink->options.home;

    if (!home.number)
        return !uplink->options.addresses;
    if (uplink->is_orphan)
        return true;
    if (uplink->address_changed || uplink->insists)
        return !is_home_electing_nearby(uplink, nearest);
    return hms_unit_equal(uplink->parent, hms_scope_unit(nearest->scope));
}

bool hms_domain_choose_parent(const HmsUplink *uplink, AtmAddress *address)
{
    const GArray *configured = uplink->options.addresses;
    HmsListing found;

    if (find_unit(uplink, uplink->options.home, &found) ||
        (find_nearest(uplink, &found) && may_take_nearest(uplink, &found)))
        *address = found.address;
    else if (configured)
        *address = g_array_index(configured, AtmAddress, uplink->failures % configured->len);
    else
        return false;
    return true;
}

bool hms_domain_find_better_parent(const HmsUplink *uplink, AtmAddress *address)
{
    HmsListing found;

    if (hms_unit_equal(uplink->parent, uplink->options.home))
        return false;
    if (!find_unit(uplink, uplink->options.home, &found) &&
        (uplink->options.is_assigned || !find_nearest(uplink, &found)))
        return false;
    *address = found.address;
    return !hms_unit_equal(uplink->parent, hms_scope_unit(found.scope));
}
