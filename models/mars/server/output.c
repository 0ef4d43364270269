/* What the MARS sends: sequence numbers (RFC 2022 §6.1.4, §6.2.5), and lists in parts (§5.1.1). */
#include "models/mars/server/server.h"

MarsMessage mars_own_message(const MarsCluster *cluster, MarsOp op)
{
    return (MarsMessage){
        .op = op,
        .protocol = cluster->protocol,
        .source = mars_address_nsap(agent_address(cluster->server->agent)),
    };
}

/* Appendix F: a message on a control VC gets the next number, and a private one the latest. */
void mars_transmit(MarsControlVc *control, Vc *vc, const MarsMessage *message)
{
    MarsMessage stamped = *message;

    if (!vc) {
        vc = leaf_set_vc(control->leaves);
        if (!vc)
            return;
        control->sequence++;
    }
    stamped.msn = control->sequence;
    stamped.checksummed = control->cluster->server->config->checksum;
    if (mars_list_kind(message->op) == MARS_LIST_PAIRS)
        stamped.flags |= MARS_FLAG_COPY;

    g_autoptr(GByteArray) frame = mars_message_write(&stamped);

    vc_send(vc, octets_of(frame));
}

/* Goes on from `message->part`. An empty list makes one empty part. */
static void transmit_parts(MarsControlVc *control, Vc *vc, MarsMessage *message,
                           const GByteArray *items, bool ends_series)
{
    const size_t item_length = mars_item_length(message);
    const size_t capacity = mars_list_capacity(message, control->cluster->server->config->mtu);
    Reader reader = reader_of(octets_of(items));

    message->tlvs = (Octets){0};
    do {
        message->count = (uint16_t)MIN(capacity, reader.rest.length / item_length);
        message->list = read_octets(&reader, message->count * item_length);
        message->part++;
        message->is_last = ends_series && reader.rest.length == 0;
        mars_transmit(control, vc, message);
    } while (reader.rest.length > 0);
}

static gint compare_forms(gconstpointer a, gconstpointer b)
{
    const MarsAddress *first = a, *second = b;

    return memcmp(&first->form, &second->form, sizeof first->form);
}

/* §5.1.1: each part holds addresses of one type and length. GLib's sort is stable. */
void mars_transmit_targets(MarsControlVc *control, Vc *vc, const MarsMessage *message,
                           GArray *addresses)
{
    g_autoptr(GByteArray) items = g_byte_array_new();
    MarsMessage series = *message;

    g_array_sort(addresses, compare_forms);
    for (guint i = 0; i < addresses->len; i++) {
        const MarsAddress *address = &g_array_index(addresses, MarsAddress, i);
        const bool is_last = i + 1 == addresses->len;

        write_octets(items, address->octets, mars_form_length(address->form));
        if (is_last || compare_forms(address, address + 1) != 0) {
            series.target_form = address->form;
            transmit_parts(control, vc, &series, items, is_last);
            g_byte_array_set_size(items, 0);
        }
    }
}

void mars_transmit_groups(MarsControlVc *control, Vc *vc, const MarsMessage *message,
                          const GArray *groups)
{
    g_autoptr(GByteArray) items = g_byte_array_new();
    MarsMessage series = *message;

    for (guint i = 0; i < groups->len; i++)
        write_octets(items, g_array_index(groups, IpAddress, i).octets, series.group_length);
    transmit_parts(control, vc, &series, items, true);
}

void mars_transmit_pairs(MarsControlVc *control, const MarsMessage *message, const GArray *set)
{
    g_autoptr(GByteArray) items = g_byte_array_new();
    MarsMessage series = *message;

    for (guint i = 0; i < set->len; i++) {
        write_octets(items, ranges_at(set, i)->min.octets, series.group_length);
        write_octets(items, ranges_at(set, i)->max.octets, series.group_length);
    }
    if (set->len > 0)
        transmit_parts(control, NULL, &series, items, true);
}
