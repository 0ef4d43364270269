/* RSVP-S turns requests into levels, by QSSI: the LLDAL of MIS draft §4.1.3. */
#pragma once

#include "models/earth/mis/rsvp_server.h"

/* The router that brings the source in; none if the previous hop is the sender's own host. */
IpAddress traffic_control_ingress(const RsvpServer *server, const RsvpSender *sender);

/* For RsvpHandler and EarthConsumer. `context` is the RsvpServer. */
void traffic_control_admit(void *context, RsvpRequest *request);
void traffic_control_release(void *context, const RsvpRequest *request);
void traffic_control_on_acknowledgement(void *context, const QosKey *key, QosOutcome outcome);
