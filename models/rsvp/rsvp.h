/* RSVP (RFC 2205) in hosts and routers. */
#pragma once

#include "models/rsvp/intserv.h"
#include "sim/host/protocol.h"

extern const Protocol rsvp_protocol;
extern const Model rsvp_model;
extern const Decoder rsvp_decoder;

/* As scenarios see them. */
Value *rsvp_tspec_value(const Tspec *tspec);
void rsvp_set_flowspec(Value *fields, const Flowspec *flowspec); /* `rate` and `service` */
