/* What a host's IP layer knows of each group, for ip_layer.c and arrival.c. */
#pragma once

#include "sim/core/number_map.h"
#include "sim/ip/internal.h"

typedef struct IpGroup {
    IpAddress address;
    bool wants_all; /* an application has joined just this group, for all sources */
    uint64_t received;
    List joins;

    /* Kept at the sender, so that the counts which one packet adds to lie together. */
    uint32_t sent;
    NumberMap by_receiver;
} Group;

enum { RECENT_GROUPS = 8 };

struct IpLayer {
    Group *recent[RECENT_GROUPS]; /* most packets are for a group that has just had one */
    GHashTable *groups;
    List joins, blocks;
    bool is_named; /* as the source of a join, by some host */
};

static inline Group **recent_group(struct IpLayer *layer, const IpAddress *address)
{
    const unsigned ending = address->octets[IPV4_LENGTH - 1] ^ address->octets[IPV6_LENGTH - 1];

    return &layer->recent[ending % RECENT_GROUPS];
}

static inline Group *find_group(struct IpLayer *layer, const IpAddress *address)
{
    Group **recent = recent_group(layer, address);

    if (!*recent || !ip_address_equal(&(*recent)->address, address))
        *recent = g_hash_table_lookup(layer->groups, address);
    return *recent;
}

Group *ip_layer_get_group(struct IpLayer *layer, const IpAddress *address); /* or makes it */
