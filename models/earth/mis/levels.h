/* RSVP-S's choices (MIS draft §3, §4.1.2): the levels that it offers, and what they are in ATM. */
#pragma once

#include "models/earth/wire.h"
#include "models/rsvp/adspec.h"

typedef enum { HETEROGENEITY_QUANTIZED, HETEROGENEITY_FULL, HETEROGENEITY_LIMITED } Heterogeneity;
typedef enum { MAP_TO_VBR, MAP_TO_CBR } AtmService;

typedef struct {
    Heterogeneity heterogeneity;
    uint32_t count;
    bool layered;
    Callback *generator, *map;
    AtmService service;
    Policing excess;
    double peak_factor;
    double path_bandwidth_bps; /* 0 if unknown, as is the next */
    SimTime path_delay;
} LevelConfig;

/* None under full heterogeneity, and none after an error of the generator. */
Levels levels_generate(Agent *agent, const LevelConfig *config, const IpAddress *group,
                       const Tspec *tspec);

/* What the MLIS adds to a flow's ADSPEC. */
AdspecHop levels_describe_hop(const LevelConfig *config, const Tspec *tspec, bool has_qos);

/* What a request gets. */
typedef struct {
    float rate;
    size_t count; /* of `levels`: its lower layers, and then its own; 0 after an error */
    QosLevel levels[INTSERV_MAX_LEVELS];
} LevelAssignment;

/* The most that a receiver can have. The rate to assign is within that. */
float levels_ceiling(const Levels *offered, const Tspec *tspec, IntServ service);
LevelAssignment levels_assign(Agent *agent, const LevelConfig *config, const Levels *offered,
                              const Tspec *tspec, float rate);
