/* The invariant `storm`: no host repeats a call or a control message without pause. */
#pragma once

#include "sim/host/world.h"

typedef struct Storms Storms;

Storms *storms_new(World *world);
void storms_set_limit(Storms *storms, double per_second); /* 0, as at first, for none */
void storms_free(Storms *storms);
