/* Signalling's part in the network's life: nodes and links that come, fail and go. */
#include "sim/atm/routing.h"
#include "sim/atm/signalling/call.h"
#include "sim/atm/signalling/failure.h"
#include "sim/atm/signalling/junction.h"
#include "sim/atm/signalling/saal.h"
#include "sim/atm/signalling/switch.h"

/* With all its links closed, the node's own procedures take its calls apart unheard. */
void signalling_node_crashed(Node *node)
{
    LIST_FOR_EACH (place, &node->control->endpoints) {
        LIST_FOR_EACH (item, &CONTAINER_OF(place, Endpoint, in_host)->calls)
            call_close(CONTAINER_OF(item, Call, in_endpoint), CAUSE_DESTINATION_OUT_OF_ORDER);
    }
    for (guint i = 0; i < node->links->len; i++)
        failure_close_link(node->links->pdata[i]);
    for (guint i = 0; i < node->links->len; i++)
        legs_abort(node->links->pdata[i]);
    processor_flush(&node->control->processor);
}

/* Making and freeing. */

void signalling_node_added(Node *node)
{
    node->control = g_new0(NodeSignalling, 1);
    node->control->answerer = node->kind == NODE_SWITCH ? &switch_answerer : &host_answerer;
    processor_init(&node->control->processor, node->network->clock, node->config.setup_time);
    list_init(&node->control->endpoints);
    routing_node_added(node);
}

void signalling_link_added(Link *link)
{
    link->control = g_new0(LinkSignalling, 1);
    list_init(&link->control->legs);
    failure_init(link);
    routing_link_added(link);
}

void signalling_set_screen(Network *network, CallScreen *screen, void *context)
{
    network->signalling->screen = screen;
    network->signalling->screen_context = context;
}

Signalling *signalling_new(Network *network)
{
    Signalling *signalling = g_new(Signalling, 1);

    *signalling = (Signalling){
        .network = network,
        .directory = directory_new(),
        .members = member_table_new(),
        .scratch = g_byte_array_new(),
    };
    processor_init(&signalling->indications, network->clock, 0);
    network->routing = routing_new();
    return signalling;
}

static void end_all_calls(Network *network)
{
    for (guint i = 0; i < network->links->len; i++)
        failure_close_link(network->links->pdata[i]);
    for (guint i = 0; i < network->nodes->len; i++) {
        Node *node = network->nodes->pdata[i];

        LIST_FOR_EACH (item, &node->control->endpoints)
            uni_endpoint_free(CONTAINER_OF(item, Endpoint, in_host));
    }
    for (guint i = 0; i < network->links->len; i++)
        legs_abort(network->links->pdata[i]);
    for (guint i = 0; i < network->nodes->len; i++)
        processor_flush(&((Node *)network->nodes->pdata[i])->control->processor);
    processor_flush(&network->signalling->indications);
}

void signalling_free(Signalling *signalling)
{
    Network *network = signalling->network;

    end_all_calls(network);
    for (guint i = 0; i < network->links->len; i++) {
        saal_free(network->links->pdata[i]);
        g_clear_pointer(&((Link *)network->links->pdata[i])->control, g_free);
    }
    for (guint i = 0; i < network->nodes->len; i++)
        g_clear_pointer(&((Node *)network->nodes->pdata[i])->control, g_free);
    g_clear_pointer(&network->routing, routing_free);
    g_hash_table_unref(signalling->directory);
    g_hash_table_unref(signalling->members);
    g_byte_array_unref(signalling->scratch);
    slabs_clear(&signalling->slabs);
    g_free(signalling);
}

uint64_t signalling_backlog(const Network *network)
{
    uint64_t jobs = 0;

    for (guint i = 0; i < network->nodes->len; i++)
        jobs += processor_backlog(&((Node *)network->nodes->pdata[i])->control->processor);
    return jobs;
}
