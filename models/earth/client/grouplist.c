/* A router's question about the groups of its MLIS. It polls, so nothing is sent again. */
#include "models/earth/client/client.h"
#include "sim/ip/interface.h"

/* The server lists all groups of that address length. */
void earth_grouplist_request(void *state, const IpAddress *first,
                             G_GNUC_UNUSED const IpAddress *last)
{
    EarthClient *client = state;
    EarthMessage request = earth_control_message(client, EARTH_GROUPLIST_REQUEST, 0);

    request.group = *first;
    request.source = agent_ip_address(client->agent, first->length);
    client->has_asked_for_groups = true;
    if (earth_is_registered(client))
        earth_send_message(client->vc, &request);
}

/* During the grace, members may have yet to join again. */
void earth_grouplist_on_reply(const EarthClient *client, const EarthMessage *reply)
{
    g_autoptr(GArray) groups = ranges_new(NULL);

    for (guint i = 0; i < count_of(reply->ranges); i++)
        ranges_add(groups, ranges_at(reply->ranges, i));
    if (!client->has_asked_for_groups)
        agent_note(client->agent, "stale");
    else if (agent_now(client->agent) >= client->grace_end)
        agent_report_groups(client->agent, &(IpGroupList){reply->group.length, .ranges = groups});
}
