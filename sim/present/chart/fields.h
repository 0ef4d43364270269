/* A message's decoded fields on one line: "source=h1 group=224.1.1.1 copy targets=[h2, h3]". */
#pragma once

#include "sim/host/protocol.h"

/* `hosts` has their names by number, which stand for their ATM addresses. */
char *fields_describe(Protocols protocols, const char *protocol, GBytes *octets,
                      const GPtrArray *hosts);

/* One field: plain text as it is, an ATM address by its host's name, and other octets in hex. */
char *fields_describe_text(const GString *text, const GPtrArray *hosts);
