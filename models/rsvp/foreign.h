/* Sets of objects of unknown classes that are passed on (RFC 2205 §3.10). NULL is the empty set. */
#pragma once

#include "sim/core/octets.h"

void rsvp_foreign_add_object(GByteArray **set, Octets object); /* a sound one, with its header */
void rsvp_foreign_add(GByteArray **set, const GByteArray *more);
bool rsvp_foreign_replace(GByteArray **set, const GByteArray *with); /* whether it has changed */
