/*
 * A MARS's tables for one layer 3 protocol: its members and MCSs, and each group's host map and
 * server map (RFC 2022 §4.1 and §6.2). It sends nothing, and knows no VC.
 */
#pragma once

#include "models/mars/address.h"
#include "sim/core/list.h"
#include "sim/ip/ranges.h"

typedef struct MarsRegistry MarsRegistry;

/* A cluster member or an MCS. Only the registry changes its groups. */
typedef struct {
    AtmAddress party;
    MarsAddress address;
    bool is_mcs;
    bool is_remote; /* it has registered with another MARS of the server group */
    uint16_t cmi;   /* 0 for an MCS, and if it is remote */

    GTree *entries; /* the single groups that it has joined, or that it serves */
    GArray *blocks; /* the set of groups that it has joined in blocks */
    List among_block_members;
} MarsMember;

MarsRegistry *mars_registry_new(void);
void mars_registry_free(MarsRegistry *registry);

/* A mapping that no message changes. */
void mars_registry_configure(MarsRegistry *registry, const IpAddress *address,
                             const AtmAddress *party);

MarsMember *mars_registry_find(const MarsRegistry *registry, const AtmAddress *party);
MarsMember *mars_registry_add(MarsRegistry *registry, const MarsAddress *address, bool is_mcs,
                              uint16_t cmi);
void mars_registry_remove(MarsRegistry *registry, MarsMember *member); /* from every map too */
size_t mars_registry_count(const MarsRegistry *registry, bool is_mcs);

/* The next CMI in the range that no member holds, or 0. One that was freed comes last. */
uint16_t mars_registry_next_cmi(MarsRegistry *registry, uint16_t lowest, uint16_t highest);

void mars_registry_skip_cmis(MarsRegistry *registry, uint16_t last); /* the next comes after it */
bool mars_registry_has_cmi(const MarsRegistry *registry, uint16_t cmi);
void mars_registry_set_cmi(MarsRegistry *registry, MarsMember *member, uint16_t cmi);

/* The set of the range's groups that the member is not in. */
GArray *mars_registry_groups_outside(const MarsRegistry *registry, const MarsMember *member,
                                     const GroupRange *range);

/* Each returns the set of groups whose host map has changed. */
GArray *mars_registry_join(MarsRegistry *registry, MarsMember *member, const GroupRange *range,
                           bool layer3);
GArray *mars_registry_leave(MarsRegistry *registry, MarsMember *member, const GroupRange *range);

/* Each returns whether the server map has changed. */
bool mars_registry_serve(MarsRegistry *registry, MarsMember *mcs, const IpAddress *group);
bool mars_registry_unserve(MarsRegistry *registry, MarsMember *mcs, const IpAddress *group);

bool mars_member_serves(const MarsMember *member, const IpAddress *group);

/* Of GroupRange: its blocks, and then its single groups. */
GArray *mars_member_ranges(const MarsMember *member);

/* Of MarsAddress, oldest first. */
GArray *mars_registry_host_map(const MarsRegistry *registry, const IpAddress *address);
GArray *mars_registry_server_map(const MarsRegistry *registry, const IpAddress *address);

/* Of IpAddress, ascending: the groups in the range that have a member with layer3grp. */
GArray *mars_registry_layer3_groups(const MarsRegistry *registry, const GroupRange *range);

/* What is left of a set of groups without those that have a server map. */
GArray *mars_registry_mesh_groups(const MarsRegistry *registry, const GArray *set);

GArray *mars_registry_groups(const MarsRegistry *registry); /* of IpAddress: all that have a map */
