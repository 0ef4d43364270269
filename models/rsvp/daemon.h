/* The model "rsvp": an RSVP process, joined to its host's applications, interfaces and router. */
#pragma once

#include "models/rsvp/process.h"

typedef struct {
    RsvpConfig rsvp;
} RsvpDaemonConfig;

typedef struct {
    Agent *agent;
    const RsvpDaemonConfig *config;
    Rsvp *rsvp;
} RsvpDaemon;

Vif rsvp_daemon_vif(const RsvpDaemon *daemon, const Agent *interface);

/* application.c: the API of RFC 2205 §3.11.1. Each context is the daemon. */
void rsvp_daemon_follow_plans(void *context, const IpAddress *group);
void rsvp_daemon_on_path(void *context, RsvpSender *sender);
void rsvp_daemon_report(void *context, const IpAddress *group);
