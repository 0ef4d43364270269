/* HelloVC, from an active MCS or a candidate to the others (RFC 2149 §5.4 and §5.5.2). */
#pragma once

#include "models/mcs/wire.h"

typedef struct HelloVc HelloVc;

/* Sends `hello`, which it borrows, when a leaf comes up and at the HELLO's interval. */
HelloVc *hello_vc_new(Agent *agent, const Hello *hello, bool never_gives_up);
void hello_vc_free(HelloVc *vc);
void hello_vc_add(HelloVc *vc, const AtmAddress *address);

/* The HELLO has changed: it goes now, and the interval starts afresh. */
void hello_vc_announce(HelloVc *vc);
