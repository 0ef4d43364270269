/* The "lua" model: an agent whose behaviour is a scenario's callbacks. */
#pragma once

#include "sim/host/protocol.h"

extern const Protocol lua_protocol;

/* The content of a "vc". It stays readable when the VC is gone. */
typedef struct {
    struct Peer *peer;
    Vc *vc; /* NULL once it is gone */
    List in_peer;
    Agent *agent;
    AtmAddress party;
    uint32_t tag;
    bool multipoint, is_root;
} VcHandle;

void vc_handle_forget(VcHandle *handle);
