/*
 * One part of a replay: rows of integers, and a pool of the values that they refer to. A value
 * stands in the pool once, and a table refers to its members, so what repeats costs only a number.
 * page/data.js reads it.
 */
#pragma once

#include "sim/core/time.h"
#include "sim/core/value.h"

enum { REEL_NONE = -1 };

typedef enum {
    REEL_MESSAGES, /* the first three: sent, turn, kind, sender, VC, fields, arrivals */
    REEL_SIGNALLING,
    REEL_PACKETS,
    REEL_STATES,   /* time, node, agent, state */
    REEL_BRANCHES, /* VC, link, start, end */
    REEL_LINKS,    /* time, link, LinkState */
    REEL_LOAD,     /* time, link, millionths of its rate */
    REEL_GAPS,     /* receiver, sender, group, when the first and the last were sent, packets */
    REEL_COUNT,
} ReelId;

extern const char *const reel_names[REEL_COUNT];

typedef struct Reel Reel;

/* A replay's stretch of time, and its parts. */
typedef struct {
    SimTime from, to;
    GPtrArray *hosts; /* their names by number, which stand for their ATM addresses */
    Reel *reels[REEL_COUNT];
} Film;

void film_init(Film *film, SimTime from, SimTime to);
void film_clear(Film *film);

/* Sets the field of each reel's name: its packed JSON, or if it grew too large, when it did. */
void film_pack(const Film *film, Value *table);

/* Nanoseconds, from the trace's seconds so that the two agree. NAN gives REEL_NONE. */
int64_t reel_seconds(double time_s);
int64_t reel_time(SimTime time);

/* These give a place in the pool. `json` is taken as it is, and NULL gives REEL_NONE. */
int64_t reel_json(Reel *reel, const char *json);
int64_t reel_text(Reel *reel, const char *text);
int64_t reel_value(Reel *reel, const Value *value);

/* `time` is only for saying when the reel became full. A full one takes nothing more. */
void reel_add_row(Reel *reel, SimTime time, const int64_t *row, size_t width);
#define REEL_ADD(reel, time, ...) \
    reel_add_row(reel, time, (const int64_t[]){__VA_ARGS__}, \
                 sizeof((const int64_t[]){__VA_ARGS__}) / sizeof(int64_t))
bool reel_is_full(const Reel *reel);

void json_append_integer(GString *json, int64_t integer); /* far quicker than printf */
void json_append_text(GString *json, const char *text);   /* as escape_line has it */

/* Gzipped, in base 64. */
char *json_pack(const GString *json);
