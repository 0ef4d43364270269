/* Control messages as scenarios see them. */
#pragma once

#include "sim/script/engine/script.h"

/* One message to one receiver. */
typedef struct {
    uint64_t sending;      /* counts from 1; all receivers of one frame share it */
    SimTime sent, arrived; /* TIME_NEVER if it was lost or is on its way */
    const char *protocol, *type;
    const Node *sender, *receiver;
    uint64_t vc;
    GBytes *octets;
} Message;

/* An array that lets go of the octets, and a way to add to it that holds them. */
GArray *messages_new(void);
void messages_append(GArray *messages, const Message *message);

/* NULL if it is malformed. */
Value *message_fields(Protocols protocols, const Message *message);

/* The table that a scenario gets. */
Value *message_value(Protocols protocols, const Message *message);

/* "BUS_HELLO from h1 to bus1 at 1.5s" */
char *message_describe(const Message *message);
