/* All that `atmcast describe` knows, gathered from the tables that the simulator itself reads. */
#pragma once

#include "sim/host/protocol.h"
#include "sim/study/grid.h"

typedef enum {
    TOPIC_CALL,
    TOPIC_ARCHITECTURE,
    TOPIC_MODEL,
    TOPIC_FAULT,
    TOPIC_METRIC,
    TOPIC_INVARIANT,
    TOPIC_PROMISE,
    TOPIC_KINDS,
} TopicKind;

extern const char *const topic_kind_names[TOPIC_KINDS]; /* in the plural */

typedef struct {
    TopicKind kind;
    const char *name, *help;
    char *usage;       /* as a scenario writes it */
    GPtrArray *tables; /* of Grid */
} Topic;

/* Of Topic, kind by kind. Two kinds may share a name. */
GPtrArray *topics_all(Protocols protocols);

/* Takes `usage`. The name and the help must outlive the topics. */
Topic *topics_add(GPtrArray *topics, TopicKind kind, const char *name, const char *help,
                  char *usage);

/* By its name, or as a scenario calls it: "flow", "host:send" or "send". */
bool topic_is_called(const Topic *topic, const char *name);
