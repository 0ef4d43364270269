/* A hash of what the network did: messages, VC changes, frames and packets, with their times. */
#pragma once

#include "sim/host/world.h"

typedef struct Fingerprint Fingerprint;

Fingerprint *fingerprint_new(World *world);
void fingerprint_free(Fingerprint *fingerprint);

/* So far, as 16 hexadecimal digits. */
char *fingerprint_text(const Fingerprint *fingerprint);
