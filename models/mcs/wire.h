/* HELLO (RFC 2149 §5.3): octets to a struct and back, with no state. */
#pragma once

#include "models/mars/wire.h"
#include "sim/host/protocol.h"

typedef struct {
    SimTime interval;
    uint32_t dead_factor;
} HelloTimers;

typedef struct {
    bool elected; /* State; otherwise No-Op */
    HelloTimers timers;
    uint32_t group;
    AtmAddress sender;
    bool has_receiver;
    AtmAddress receiver;
} Hello;

extern const Decoder mcs_decoder;

/* MARS_VALID, MARS_FOREIGN or MARS_MALFORMED. Frames begin with LLC/SNAP. */
MarsVerdict hello_read(Octets frame, Hello *hello);
GByteArray *hello_write(const Hello *hello);

/* The same without an allocation: LLC/SNAP, the fixed fields and two addresses at most. */
enum { HELLO_LONGEST = 8 + 12 + 2 * ATM_ADDRESS_LENGTH };
Octets hello_put(uint8_t room[HELLO_LONGEST], const Hello *hello);

/* Whether a HELLO can carry them. */
bool hello_timers_check(const HelloTimers *timers, GError **error);

/* The field has four octets, so an IPv6 group goes by its last four. */
uint32_t hello_group_of(const IpAddress *group);
