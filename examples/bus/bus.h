/* The plainest way to carry IP multicast over ATM: one server broadcasts every packet to all. */
#pragma once

#include <atmcast.h>

extern const Protocol bus_protocol;
