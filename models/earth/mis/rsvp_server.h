/* RSVP-S: an RSVP process whose interfaces are control VCs, and whose link layer is EARTH-S. */
#pragma once

#include "models/earth/mis/levels.h"
#include "models/earth/server/interfaces.h"
#include "models/rsvp/process.h"

typedef enum { NONCONFORMANT_REDUCE, NONCONFORMANT_REFUSE, NONCONFORMANT_TRIM } Nonconformant;

typedef struct {
    RsvpConfig process;
    LevelConfig levels;
    Nonconformant nonconformant;
    bool mixed_styles;
    Callback *policy;
} RsvpServerConfig;

typedef struct {
    Agent *agent;
    const RsvpServerConfig *config;
    EarthServer *earth;
    Rsvp *process;
} RsvpServer;

void rsvp_server_start(RsvpServer *server, Agent *agent, const RsvpServerConfig *config,
                       EarthServer *earth);
