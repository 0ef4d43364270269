/*
 * Sets of objects that are passed on unread: POLICY_DATA (RFC 2205 §2.7), and some of unknown
 * classes (§3.10). NULL is the empty set.
 */
#pragma once

#include "sim/core/octets.h"

void rsvp_foreign_add_object(GByteArray **set, Octets object); /* a sound one, with its header */
void rsvp_foreign_add(GByteArray **set, const GByteArray *more);
bool rsvp_foreign_replace(GByteArray **set, const GByteArray *with); /* whether it has changed */

/* Takes the next object off the octets of a set. */
Octets rsvp_foreign_next(Reader *objects);
bool rsvp_is_policy_data(Octets object);

/* A copy without its last objects, which make at least `excess` octets. */
GByteArray *rsvp_foreign_shortened(const GByteArray *set, size_t excess);
