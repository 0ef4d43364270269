/* Which groups have hosts for members: what a router would learn by IGMP, as in RFC 2022 §8.5. */
#include "models/earth/server/server.h"

void earth_grouplist_on_request(const EarthServer *server, Vc *vc, const EarthMessage *request)
{
    g_autoptr(GPtrArray) facts = earth_table_facts(server->table);
    g_auto(EarthMessage) reply = earth_server_answer(request, EARTH_GROUPLIST_REPLY);

    reply.ranges = ranges_new(NULL);
    for (guint i = 0; i < facts->len; i++) {
        const EarthFact *fact = facts->pdata[i];

        if (fact->kind == EARTH_FACT_MEMBER && !fact->endpoint.is_router &&
            fact->range.min.length == request->group.length)
            ranges_add(reply.ranges, &fact->range);
    }

    /* A group too many costs only a prune, so one block stands for all that do not fit. */
    if (reply.ranges->len > EARTH_MOST_ITEMS) {
        g_array_index(reply.ranges, GroupRange, EARTH_MOST_ITEMS - 1).max =
            ranges_at(reply.ranges, reply.ranges->len - 1)->max;
        g_array_set_size(reply.ranges, EARTH_MOST_ITEMS);
    }
    earth_send_message(vc, &reply);
}
