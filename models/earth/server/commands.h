/* EARTH-S's commands, for a model whose state begins with its EarthServer. */
#pragma once

#include "models/earth/server/server.h"

typedef struct {
    IpAddress group;
    Agent *member;
    struct Host *source; /* or NULL */
} MemberArguments;

typedef struct {
    IpAddress group;
    struct Host *sender, *receiver;
    uint32_t level;
    Traffic traffic;
} QosArguments;

extern const Option earth_member_options[], earth_qos_options[], earth_table_options[];

bool earth_run_join(void *state, const void *arguments, Value **result, GError **error);
bool earth_run_leave(void *state, const void *arguments, Value **result, GError **error);
bool earth_run_set_qos(void *state, const void *given, Value **result, GError **error);
bool earth_run_table(void *state, const void *group, Value **result, GError **error);

extern const OptionType option_type_networks;
#define OPTION_NETWORKS (&option_type_networks) /* GArray *, a set of ranges; NULL if not given */
