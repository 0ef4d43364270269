/*
 * The "hold" workload of peers/ns3_hold.cc on our clock: PENDING timers, each started again after
 * an exponential delay (mean 1 ms) until EVENTS have fired. Delays come from a table.
 */
#include "sim/core/clock.h"
#include "sim/core/random.h"

#include <glib.h>
#include <stdio.h>
#include <time.h>

enum { DELAYS = 1 << 16 };

static SimTime delays[DELAYS];
static Clock *hold_clock;
static uint64_t fired, limit;

static void fire(void *timer)
{
    if (++fired == limit)
        clock_halt(hold_clock);
    timer_start(hold_clock, timer, delays[fired % DELAYS]);
}

int main(int argc, char **argv)
{
    guint64 pending = 0;

    if (argc != 3 || !g_ascii_string_to_unsigned(argv[1], 10, 1, G_MAXINT32, &pending, NULL) ||
        !g_ascii_string_to_unsigned(argv[2], 10, 1, G_MAXUINT64, &limit, NULL)) {
        g_printerr("usage: hold PENDING EVENTS\n");
        return 2;
    }

    Random random = random_stream(1, "bench", "hold");
    g_autofree Timer *timers = g_new(Timer, pending);

    hold_clock = clock_new();
    for (size_t i = 0; i < DELAYS; i++)
        delays[i] = TIME_NS + random_exponential(&random, TIME_MS);
    for (size_t i = 0; i < pending; i++) {
        timer_init(&timers[i], fire, &timers[i]);
        timer_start(hold_clock, &timers[i], TIME_NS + random_exponential(&random, TIME_MS));
    }

    const clock_t start = clock();

    clock_run_until(hold_clock, TIME_LIMIT);

    const double cpu_s = (double)(clock() - start) / CLOCKS_PER_SEC;

    printf("atmcast events %" G_GUINT64_FORMAT " cpu_s %.3f per_s %.0f\n", fired, cpu_s,
           (double)fired / cpu_s);
    clock_free(hold_clock);
    return 0;
}
