/* The control messages of the run so far. */
#pragma once

#include "sim/script/checks/filter.h"

enum {
    RECORD_UNASKED_LIMIT = 20000, /* messages kept unless the scenario asks for all */
    RECORD_LIMIT = 5000000,
};

/* Those that match, in the order of sending. Fails if some that might match were not recorded. */
GArray *record_select(Script *script, const Filter *filter, GError **error);

/* Hears of each message as it is sent, recorded or not. It must not change the network. */
typedef void MessageListener(void *context, const Message *message);
void record_listen(Script *script, MessageListener *listener, void *context);
