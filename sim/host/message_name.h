/* Names of messages, as scenarios write them. */
#pragma once

#include "sim/host/protocol.h"

/*
 * The name that the trace has for a type of message or a protocol, Q.2931's included. Case,
 * punctuation and the protocol's prefix may differ, as in the specifications' own "PathErr" and
 * "CSU Request". Fails with the nearest name, or if several fit. Where a protocol does not list
 * all its types, any name stands for itself, and the result is `name`.
 */
const char *message_name_find(Protocols protocols, const char *name, GError **error);

bool message_name_is_signalling(const char *name);

/* Whether agents may send messages of just this type, even if signalling has one of that name. */
bool message_name_may_be_control(Protocols protocols, const char *name);
