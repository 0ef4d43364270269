/*
 * A switch with the simulated hosts a and b, and a host x whose signalling is done elsewhere.
 * It is driven by lines of "MICROSECONDS COMMAND":
 *
 *   uni 3.0|3.1        builds the network; this comes first
 *   pdu HEX            x sends an SSCOP PDU
 *   call|multicast|add|drop USER, release     a's requests
 *   cut, mend          x's link, silently
 *   wait
 */
#pragma once

#include <glib.h>

typedef struct Bridge Bridge;

Bridge *bridge_new(void);
void bridge_free(Bridge *bridge);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Bridge, bridge_free)

/*
 * Runs until the line's time, and obeys it. Appends what happened meanwhile: "  pdu HEX" for each
 * PDU that reached x, and "  heard TEXT" for each indication at a or b.
 */
void bridge_obey(Bridge *bridge, const char *line, GString *events);

/* Whether no label or VC is left. */
gboolean bridge_is_empty(const Bridge *bridge);
