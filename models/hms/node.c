#include "models/hms/node.h"

#include "models/hms/directory.h"
#include "models/hms/path.h"

enum { MAX_DOUBLINGS = 3, ROOM_ON_STACK = 2048 };

void hms_node_init(HmsNode *node, Agent *agent, const HmsTimers *timers)
{
    /* A random start keeps answers to an earlier life from matching this one's requests. */
    *node = (HmsNode){
        .agent = agent,
        .timers = timers,
        .last_transaction = (uint32_t)random_bits(agent_random(agent)),
        .paths_by_number = g_hash_table_new(NULL, NULL),
    };
    list_init(&node->paths);
}

void hms_node_clear(HmsNode *node)
{
    LIST_FOR_EACH (item, &node->paths)
        hms_path_close(CONTAINER_OF(item, HmsPath, in_node));
    g_hash_table_unref(node->paths_by_number);
}

SimTime hms_request_timeout(const HmsNode *node)
{
    return node->timers->request_interval * (node->timers->retransmissions + 1);
}

SimTime hms_settling_time(const HmsTimers *timers)
{
    const SimTime add_party_timeout = 14 * TIME_S; /* T399 */

    return add_party_timeout +
           2 * (timers->recovery_period + timers->request_interval * (timers->retransmissions + 1) +
                (timers->reconnect_interval << MAX_DOUBLINGS));
}

SimTime hms_backoff(const HmsNode *node, uint32_t failures)
{
    const SimTime longest = node->timers->reconnect_interval << MIN(failures, MAX_DOUBLINGS);

    return random_between(agent_random(node->agent), longest / 2, longest);
}

bool hms_receive(Agent *agent, Octets frame, HmsMessage *message)
{
    if (hms_message_read(frame, message))
        return true;
    agent_note(agent, "malformed");
    return false;
}

bool hms_send(Vc *vc, const HmsMessage *message)
{
    uint8_t room[ROOM_ON_STACK];

    if (!vc)
        return false;
    if (hms_message_room(message) <= sizeof room)
        return vc_send(vc, hms_message_put(room, message));

    g_autoptr(GByteArray) frame = hms_message_write(message);

    return vc_send(vc, octets_of(frame));
}

bool hms_send_data(Vc *vc, const HmsData *data)
{
    uint8_t header[HMS_DATA_HEADER_LENGTH];

    hms_data_header_write(header, data);
    return vc && vc_send_data(vc, (Octets){header, sizeof header}, data->packet);
}
