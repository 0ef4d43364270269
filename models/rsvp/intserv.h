/* Integrated Services: their objects in RSVP (RFC 2210), and their units in ATM (RFC 2381). */
#pragma once

#include "sim/core/octets.h"

enum { INTSERV_MAX_LEVELS = 8 };

/* A token bucket, in IP octets and octets a second. */
typedef struct {
    float rate, bucket, peak;
    uint32_t min_unit, max_size;
} Tspec;

typedef enum { INTSERV_GUARANTEED = 2, INTSERV_CONTROLLED_LOAD = 5 } IntServ;
enum { INTSERV_GENERAL = 1 }; /* in place of a service, for what holds for all */

typedef struct {
    IntServ service;
    Tspec tspec;
    float guaranteed_rate; /* the Rspec, for that service only */
    uint32_t slack_us;
} Flowspec;

/* The QoS levels that a MIS allows, by rising rate. */
typedef struct {
    uint32_t count;
    Tspec tspecs[INTSERV_MAX_LEVELS];
} Levels;

/* What an ADSPEC says of the way (RFC 2210 §3.3.2, §3.3.3). Zero is "unknown". */
typedef struct {
    float bandwidth;   /* of its narrowest link */
    uint32_t delay_us; /* guaranteed service's D. Over ATM its C is 0 (RFC 2381 §3.3) */
} PathTerms;

/* The contents of SENDER_TSPEC, FLOWSPEC and ADSPEC. Reading refuses unreasonable values. */

void tspec_write(GByteArray *out, const Tspec *tspec);
bool tspec_read(Octets contents, Tspec *tspec);
void flowspec_write(GByteArray *out, const Flowspec *flowspec);
bool flowspec_read(Octets contents, Flowspec *flowspec);
void adspec_write(GByteArray *out, const PathTerms *terms, const Levels *levels);
bool adspec_read(Octets contents, PathTerms *terms, Levels *levels);

bool tspec_equal(const Tspec *a, const Tspec *b);
bool flowspec_equal(const Flowspec *a, const Flowspec *b);
bool levels_equal(const Levels *a, const Levels *b);

/* The rate to set aside: R for guaranteed service, and else r. */
float flowspec_rate(const Flowspec *flowspec);
Flowspec flowspec_with_rate(const Flowspec *flowspec, float rate);

/* The least flowspec that serves both. They are of one service (RFC 2210 §2.2). */
Flowspec flowspec_merge(const Flowspec *a, const Flowspec *b);

/* Whether merging `b` into `a` would change nothing. */
bool flowspec_serves(const Flowspec *a, const Flowspec *b);

Tspec tspec_sum(const Tspec *a, const Tspec *b);

/* As `a > b`, but blind to the rounding of 32-bit rates. */
bool rate_exceeds(float a, float b);

/* The index of the lowest level that has the rate; `count` if none has. */
uint32_t levels_find(const Levels *levels, float rate);

/* The cells that carry so many octets of the flow's packets, at their least favourable size. */
uint32_t tspec_cells(const Tspec *tspec, double octets);
double tspec_octets(const Tspec *tspec, double cells); /* the reverse */
