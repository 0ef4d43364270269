/* The "lua" model: an agent whose behaviour is a scenario's callbacks. */
#pragma once

#include "sim/host/protocol.h"

/* Each run works on a copy, which its scenario adds to: see lua_protocol.h. */
extern const Protocol lua_protocol;

/* What an agent says about itself, beside its callbacks. */
typedef struct {
    bool server, gets_unwanted;
    Callback *classify;
    GPtrArray *messages; /* or NULL */
    Note *notes;         /* or NULL */
    SimTime settling_time;
} Traits;

const Traits *lua_agent_traits(const Agent *agent); /* NULL for an agent of another model */

/* The content of a "vc". It stays readable when the VC is gone. */
typedef struct {
    struct Peer *peer;
    Vc *vc; /* NULL once it is gone */
    List in_peer;
    Agent *agent;
    AtmAddress party;
    uint32_t tag;
    VcRole role;
    bool multipoint, is_root;
} VcHandle;

void vc_handle_forget(VcHandle *handle);
