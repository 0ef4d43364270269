/*
 * The clock and its queue of timers.
 *
 * Timers due at one instant fire in this order: ranked timers by rank, then all others in the order
 * in which they were last started.
 */
#pragma once

#include "sim/core/list.h"
#include "sim/core/time.h"

#include <glib.h>

typedef struct Clock Clock;
typedef void TimerFunction(void *context);

/* Lives inside its owner, who stops it before freeing it. The fields are the clock's. */
typedef struct {
    SimTime due;
    uint64_t order;
    TimerFunction *fire;
    void *context;
    int32_t place;  /* 0 when stopped */
    uint32_t index; /* in its bucket */
} Timer;

typedef enum {
    CLOCK_REACHED, /* the time asked for */
    CLOCK_HALTED,  /* by clock_halt, or for lack of memory */
    CLOCK_STUCK,   /* CLOCK_INSTANT_LIMIT events fired without time moving on */
} ClockOutcome;

enum { CLOCK_INSTANT_LIMIT = 5000000 };

Clock *clock_new(void);
void clock_free(Clock *clock);
uint64_t clock_timer_count(const Clock *clock); /* of those that run */

/* The clock's first member, which is read so often that a call would cost more. */
typedef struct {
    SimTime now;
    uint64_t events;
    SimTime clear_until; /* nothing needs doing before this time and rank; 0 if that is not known */
    uint64_t clear_rank;
} ClockFace;

static inline SimTime clock_now(const Clock *clock)
{
    return ((const ClockFace *)(const void *)clock)->now;
}

static inline uint64_t clock_events(const Clock *clock)
{
    return ((const ClockFace *)(const void *)clock)->events;
}

/* Fires every timer that is due up to and including `end`. */
ClockOutcome clock_run_until(Clock *clock, SimTime end);

void clock_look_ahead(Clock *clock); /* for clock_skip_to */

static inline bool clock_is_clear_until(const ClockFace *face, SimTime due, uint32_t rank)
{
    return (uint64_t)due < (uint64_t)face->clear_until + (rank < face->clear_rank);
}

/*
 * For a timer's function that is about to start a ranked timer and return. If that timer would be
 * the next to fire, this may move time there instead and return true; the caller then does its
 * work.
 */
static inline bool clock_skip_to(Clock *clock, SimTime due, uint32_t rank)
{
    ClockFace *face = (ClockFace *)(void *)clock;

    g_assert(due >= face->now);
    if (face->clear_until == 0)
        clock_look_ahead(clock);
    if (!clock_is_clear_until(face, due, rank))
        return false;
    face->now = due;
    face->events++;
    return true;
}

/* For good: no further timer fires once the present one returns. */
void clock_halt(Clock *clock);

void timer_init(Timer *timer, TimerFunction *fire, void *context);

/* Starting a running timer moves it. A timer is stopped by the time that it fires. */
void timer_start(Clock *clock, Timer *timer, SimTime delay);
void timer_start_at(Clock *clock, Timer *timer, SimTime due);
void timer_start_ranked(Clock *clock, Timer *timer, SimTime due, uint32_t rank);
void timer_stop(Clock *clock, Timer *timer);

static inline bool timer_is_running(const Timer *timer)
{
    return timer->place != 0;
}
