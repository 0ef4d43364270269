/* A router's question about the groups of its MLIS. It polls, so nothing is sent again. */
#include "models/earth/client/client.h"

void earth_grouplist_request(EarthClient *client, const IpAddress *group,
                             EarthGroupsFunction *reply)
{
    EarthMessage request = earth_control_message(client, EARTH_GROUPLIST_REQUEST, 0);

    request.group = *group;
    request.source = agent_ip_address(client->agent, group->length);
    client->on_groups = reply;
    if (client->registered)
        earth_send_message(client->vc, &request);
}

/* During the grace, members may have yet to join again. */
void earth_grouplist_on_reply(const EarthClient *client, const EarthMessage *reply)
{
    g_autoptr(GArray) groups = ranges_new(NULL);

    for (guint i = 0; i < count_of(reply->ranges); i++)
        ranges_add(groups, ranges_at(reply->ranges, i));
    if (!client->on_groups)
        agent_note(client->agent, "stale");
    else if (agent_now(client->agent) >= client->grace_end)
        client->on_groups(client->agent, reply->group.length, groups);
}
