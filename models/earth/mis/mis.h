/* The Multicast Integration Server: EARTH-S and RSVP-S in one agent. */
#pragma once

#include "models/earth/mis/rsvp_server.h"
#include "models/earth/server/server.h"
#include "models/scsp/scsp.h"

extern const Model mis_model;

enum { MIS_LONGEST_PATH_DELAY_S = 3600 }; /* D is 32 bits of microseconds */

typedef struct {
    EarthServerConfig earth;
    bool runs_rsvp;
    RsvpServerConfig rsvp;
    ScspConfig scsp;
} MisConfig;

typedef struct {
    EarthServer earth; /* first, for its commands */
    RsvpServer rsvp;   /* has no process unless it runs */
    Scsp *scsp;        /* NULL without `sync` */
} Mis;
