/* --pcap: what hosts send and receive, as pcap files of link type SunATM. docs/capture.md. */
#pragma once

#include "sim/host/world.h"

#define CAPTURE_ALL "all"

typedef struct Capture Capture;

/* `hosts` is CAPTURE_ALL or a list of names, as --pcap takes it. `folder` is that of the trace. */
Capture *capture_new(World *world, const char *hosts, const char *folder, uint64_t run);

/*
 * Closes the files and frees it; the world runs no more. Adds a warning for each name that no host
 * has, and fails if a file could not be written.
 */
bool capture_finish(Capture *capture, GPtrArray *warnings, GError **error);
