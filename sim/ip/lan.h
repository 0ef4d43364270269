/* A broadcast network outside the ATM cloud: one medium that carries one IP packet at a time. */
#pragma once

#include "sim/host/host.h"

typedef struct {
    double rate_bps;
    SimTime delay;
    uint32_t queue; /* packets */
} LanConfig;

typedef struct Lan Lan;

extern const Option lan_options[];

Lan *lan_new(World *world, const char *name, const LanConfig *config, GError **error);
void lan_free(void *data);
const char *lan_name(const Lan *lan);
const LanConfig *lan_config(const Lan *lan);
const Lan *lan_of(const Agent *interface); /* NULL unless it is an interface on a LAN */

/*
 * Gives the host an interface on the LAN, and returns it. Each protocol's `lan_model` is added with
 * it: `options` may hold, under such a model's name, its options, or false to leave it out.
 */
Agent *lan_attach(Lan *lan, Host *host, const Value *options, GError **error);

/* A host that has no ATM interface. */
Host *lan_host_new(Lan *lan, const char *name, const Value *options, GError **error);

extern const Model lan_interface_model;

extern const OptionType option_type_lan, option_type_lans;
#define OPTION_LAN (&option_type_lan)   /* Lan * */
#define OPTION_LANS (&option_type_lans) /* GArray * of Lan *; NULL if not given */
