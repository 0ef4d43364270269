/* The clock, random streams, state tables, units and options. */
#include "sim/core/clock.h"
#include "sim/core/number_map.h"
#include "sim/core/octets.h"
#include "sim/core/options.h"
#include "sim/core/quick_octets.h"
#include "sim/core/random.h"
#include "sim/core/slabs.h"
#include "sim/core/states.h"
#include "sim/core/units.h"

#include <math.h>

/* The clock, against a search through all timers. */

enum { TIMERS = 400 };

typedef struct {
    Timer timer;
    struct Race *race;
    SimTime due; /* TIME_NEVER if it is stopped */
    uint64_t order;
} Runner;

typedef struct Race {
    Clock *clock;
    Random random;
    Runner runners[TIMERS];
    uint64_t starts, fired;
} Race;

static void meddle(Race *race)
{
    const uint64_t index = random_below(&race->random, TIMERS);
    const uint64_t choice = random_below(&race->random, 8);
    Runner *runner = &race->runners[index];

    runner->due =
        clock_now(race->clock) +
        (SimTime)random_below(&race->random, UINT64_C(1) << random_below(&race->random, 48));
    runner->order = choice == 1 ? index : TIMERS + race->starts++;
    if (choice == 0) {
        runner->due = TIME_NEVER;
        timer_stop(race->clock, &runner->timer);
    } else if (choice == 1) {
        timer_start_ranked(race->clock, &runner->timer, runner->due, (uint32_t)index);
    } else {
        timer_start_at(race->clock, &runner->timer, runner->due);
    }
}

static void cross_the_line(void *context)
{
    Runner *winner = context;
    Race *race = winner->race;

    g_assert_cmpint(winner->due, ==, clock_now(race->clock));
    g_assert_false(timer_is_running(&winner->timer));
    for (const Runner *other = race->runners; other < race->runners + TIMERS; other++)
        g_assert_true(other->due > winner->due ||
                      (other->due == winner->due && other->order >= winner->order));
    winner->due = TIME_NEVER;
    race->fired++;
    if (random_chance(&race->random, 0.9))
        meddle(race);
}

static void test_order_of_timers(void)
{
    g_autofree Race *race = g_new0(Race, 1);

    race->clock = clock_new();
    race->random = random_stream(1, "test", "clock");
    for (Runner *runner = race->runners; runner < race->runners + TIMERS; runner++) {
        *runner = (Runner){.race = race, .due = TIME_NEVER};
        timer_init(&runner->timer, cross_the_line, runner);
    }
    for (int round = 0; round < 300; round++) {
        const SimTime end =
            clock_now(race->clock) + (INT64_C(1) << random_below(&race->random, 50));

        for (uint64_t i = random_below(&race->random, 300); i > 0; i--)
            meddle(race);
        g_assert_cmpint(clock_run_until(race->clock, end), ==, CLOCK_REACHED);
        for (const Runner *runner = race->runners; runner < race->runners + TIMERS; runner++)
            g_assert_cmpint(runner->due, >, end);
    }
    g_assert_cmpuint(clock_events(race->clock), ==, race->fired);
    g_assert_cmpuint(race->fired, >, 20000);
    clock_free(race->clock);
}

static void count_in_order(void *context)
{
    Runner *runner = context;

    g_assert_cmpuint(runner->order, ==, runner->race->fired++);
}

/* They fill one bucket at every level of the wheel. Every third is stopped. */
static void test_crowd_of_timers(void)
{
    enum { CROWD = 6000 };
    g_autofree Race *race = g_new0(Race, 1);
    g_autofree Runner *crowd = g_new(Runner, CROWD);

    race->clock = clock_new();
    for (uint64_t i = 0; i < CROWD; i++) {
        crowd[i] = (Runner){.race = race, .order = i - (i + 2) / 3};
        timer_init(&crowd[i].timer, count_in_order, &crowd[i]);
        timer_start_at(race->clock, &crowd[i].timer, TIME_HOUR - 1 + (SimTime)i / 2000);
    }
    for (size_t i = 0; i < CROWD; i += 3)
        timer_stop(race->clock, &crowd[i].timer);
    clock_run_until(race->clock, TIME_DAY);
    g_assert_cmpuint(race->fired, ==, CROWD / 3 * 2);
    clock_free(race->clock);
}

/* At 10, with a rival of rank 5 due at 20. */
static void try_to_skip(void *clock)
{
    g_assert_false(clock_skip_to(clock, 21, 0));
    g_assert_false(clock_skip_to(clock, 20, 6));
    g_assert_cmpint(clock_now(clock), ==, 10);
    g_assert_true(clock_skip_to(clock, 20, 4));
    g_assert_cmpint(clock_now(clock), ==, 20);
}

static void try_to_skip_past_the_end(void *clock)
{
    g_assert_false(clock_skip_to(clock, 31, 0));
    clock_halt(clock);
    g_assert_false(clock_skip_to(clock, 21, 0));
}

static void test_skipping(void)
{
    Clock *clock = clock_new();
    Timer first, rival, opener;

    /* Stopping short of a far timer leaves the horizon there, so that the others share the heap. */
    timer_init(&opener, try_to_skip, clock);
    timer_start_at(clock, &opener, TIME_S);
    clock_run_until(clock, 1);
    timer_init(&first, try_to_skip, clock);
    timer_init(&rival, try_to_skip_past_the_end, clock);
    timer_start_at(clock, &first, 10);
    timer_start_ranked(clock, &rival, 20, 5);
    g_assert_cmpint(clock_run_until(clock, 30), ==, CLOCK_HALTED);
    g_assert_cmpuint(clock_events(clock), ==, 3);
    clock_free(clock);
}

static void test_number_map(void)
{
    NumberMap map = {0};

    g_assert_null(number_map_get(&map, 0).pointer);
    for (int round = 0; round < 2; round++) {
        for (uint32_t number = 0; number < 3000; number += 3)
            number_map_at(&map, number)->count += number + 1;
    }
    g_assert_cmpuint(map.count, ==, 1000);
    for (uint32_t number = 0; number < 3000; number++)
        g_assert_cmpuint(number_map_get(&map, number).count, ==, number % 3 ? 0 : 2 * (number + 1));
    number_map_clear(&map);
}

/* Numbers without a pattern, so that some are pushed past others, and round the end. */
static void test_number_map_removal(void)
{
    enum { COUNT = 250 };
    Random random = random_stream(1, "numbers", "");
    uint32_t numbers[COUNT];
    NumberMap map = {0};

    for (uint32_t i = 0; i < COUNT; i++) {
        numbers[i] = (uint32_t)(random_bits(&random) >> 33);
        number_map_at(&map, numbers[i])->count = i + 1;
    }
    for (uint32_t gone = 0; gone < COUNT; gone++) {
        number_map_remove(&map, numbers[gone]);
        for (uint32_t i = 0; i < COUNT; i++)
            g_assert_cmpuint(number_map_get(&map, numbers[i]).count, ==, i > gone ? i + 1 : 0);
    }
    g_assert_null(map.slots);
}

static void test_random_streams(void)
{
    Random counting = {{1, 2, 3, 4}};
    Random streams[] = {random_stream(1, "a", "bc"), random_stream(1, "ab", "c"),
                        random_stream(2, "a", "bc")};
    Random again = random_stream(1, "a", "bc");
    const uint64_t first = random_bits(&streams[0]);
    double sum = 0;
    int long_gaps = 0;

    g_assert_cmpuint(random_bits(&counting), ==, (2 * 5 << 7) * 9);
    g_assert_cmpuint(first, ==, random_bits(&again));
    g_assert_cmpuint(first, !=, random_bits(&streams[1]));
    g_assert_cmpuint(first, !=, random_bits(&streams[2]));
    for (int i = 0; i < 100000; i++) {
        const SimTime gap = random_exponential(&again, TIME_S);

        sum += time_seconds(gap);
        long_gaps += gap > 2 * TIME_S;
    }
    g_assert_cmpfloat_with_epsilon(sum / 100000, 1, 0.013); /* four standard errors */
    g_assert_cmpfloat_with_epsilon(long_gaps / 100000.0, exp(-2), 0.005);
}

static void test_forbidden_transition(void)
{
    enum { DOWN, STARTING, UP };
    static const StateSet transitions[] = {
        [DOWN] = FROM_ANY, [STARTING] = FROM(DOWN), [UP] = FROM(STARTING)};

    ASSERT_TRANSITION(transitions, STARTING, UP);
    ASSERT_TRANSITION(transitions, UP, DOWN);
    if (g_test_subprocess()) {
        ASSERT_TRANSITION(transitions, DOWN, UP);
        return;
    }
    g_test_trap_subprocess(NULL, 0, 0);
    g_test_trap_assert_failed();
    g_test_trap_assert_stderr("*state 2 may not follow state 0*");
}

/* RFC 1071 §4.1, at every length and alignment. */
static void test_checksum_of_any_length(void)
{
    uint8_t octets[50];
    uint32_t sum = 0;

    for (size_t length = 1; length < sizeof octets; length++) {
        octets[length] = (uint8_t)(255 - 3 * length);
        sum += (uint32_t)octets[length] << (length % 2 ? 8 : 0);
        sum = (sum & 0xFFFF) + (sum >> 16);
        g_assert_cmphex(internet_checksum((Octets){octets + 1, length}), ==, 0xFFFF - sum);
    }
}

/* RFC 1071 §3. */
static void test_checksum(void)
{
    static const uint8_t octets[] = {0x00, 0x01, 0xf2, 0x03, 0xf4, 0xf5, 0xf6, 0xf7};

    g_assert_cmphex(internet_checksum((Octets){octets, sizeof octets}), ==, (uint16_t)~0xddf2);
}

static void test_units(void)
{
    static const struct {
        const char *text;
        SimTime time;
    } times[] = {{"50us", 50 * TIME_US},  {" 10 ms ", 10 * TIME_MS},  {"2MIN", 2 * TIME_MIN},
                 {"1.5", 1500 * TIME_MS}, {"0.1µs", 100 * TIME_NS},   {"1e-3s", TIME_MS},
                 {"49d", 49 * TIME_DAY},  {"3\u00A0h", 3 * TIME_HOUR}};
    static const struct {
        const char *text;
        double bps;
    } rates[] = {{"1.5MBPS", 1.5e6},       {"10 Mb/s", 1e7},    {"OC-3", 149.76e6},
                 {"149.76Mbps", 149.76e6}, {"oc12c", 599.04e6}, {"9600", 9600}};
    Random random = random_stream(1, "test", "units");
    SimTime time;
    double number;

    for (size_t i = 0; i < G_N_ELEMENTS(times); i++) {
        g_assert_true(units_parse_duration(times[i].text, &time, NULL));
        g_assert_cmpint(time, ==, times[i].time);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(rates); i++) {
        g_assert_true(units_parse_rate(rates[i].text, &number, NULL));
        g_assert_cmpfloat(number, ==, rates[i].bps);
    }
    g_assert_false(units_parse_rate("1e308G", &number, NULL));
    g_assert_true(units_parse_fraction("0.5%", &number, NULL));
    g_assert_cmpfloat(number, ==, 0.005);
    for (int i = 0; i < 2000; i++) {
        const SimTime drawn = random_between(&random, 0, TIME_LIMIT >> random_below(&random, 62));
        g_autofree char *text = units_format_duration(drawn);

        g_assert_true(units_parse_duration(text, &time, NULL));
        g_assert_cmpint(time, ==, drawn);
    }
}

typedef struct {
    SimTime delay;
    double rate;
    uint32_t queue;
    int discard;
} Sample;

static const Option sample_options[] = {
    {"delay", OPTION_DURATION, offsetof(Sample, delay), .fallback = "5us", .help = ""},
    {"rate", OPTION_RATE, offsetof(Sample, rate), .min = 1000, .help = ""},
    {"queue", OPTION_COUNT, offsetof(Sample, queue), .min = 1, .max = 64, .help = ""},
    {"discard", OPTION_CHOICE, offsetof(Sample, discard),
     .choices = (const char *const[]){"tail", "epd", NULL}, .help = ""},
    {0},
};

static void expect_refusal(const char *name, Value *value, const char *message)
{
    g_autoptr(Value) given = value_table();
    g_autoptr(GError) error = NULL;

    value_set(given, name, value);
    g_assert_false(options_parse(sample_options, given, &(Sample){0}, &error));
    g_assert_cmpstr(error->message, ==, message);
}

static void test_refused_options(void)
{
    expect_refusal("dealy", value_integer(1), "unknown option 'dealy'; did you mean 'delay'?");
    expect_refusal("delay", value_integer(-1), "option 'delay': a time cannot be negative, got -1");
    expect_refusal("delay", value_number(NAN), "option 'delay': a time must be a number, got NaN");
    expect_refusal("delay", value_text("5m"),
                   "option 'delay': '5m' is ambiguous; write 'ms' or 'min'");
    expect_refusal("delay", value_text("1,5s"),
                   "option 'delay': '1,5s' has a comma; write numbers as in 1500 or 1.5");
    expect_refusal("delay", value_text("51d"),
                   "option 'delay': 4.4064e+06 s is past the limit of 50 days");
    expect_refusal("rate", value_integer(0),
                   "option 'rate': expected a rate from 1kbps to 10Tbps, got 0");
    expect_refusal("rate", value_text("10MB/s"),
                   "option 'rate': '10MB/s' may mean bits or octets; give bits, as in '10Mbps'");
    expect_refusal("queue", value_number(1.5),
                   "option 'queue': expected a whole number from 1 to 64, got 1.5");
    expect_refusal("discard", value_text("edp"),
                   "option 'discard': unknown value 'edp'; did you mean 'epd'?");
}

/* Each object is filled with its own number, so that any two that overlapped would show it. */
static void test_slabs(void)
{
    enum { OBJECTS = 3000 };
    static const size_t sizes[] = {8, 136, 832};
    uint8_t *objects[OBJECTS] = {0};
    Random random = random_stream(1, "slabs", "");
    Slabs slabs = {0};

    for (size_t round = 0; round < 10 * OBJECTS; round++) {
        const size_t i = round < 9 * OBJECTS ? random_below(&random, OBJECTS) : round % OBJECTS;
        const size_t size = sizes[i % G_N_ELEMENTS(sizes)];
        const uint8_t mark = (uint8_t)(i % 251);

        if (objects[i]) {
            g_assert_cmpuint(objects[i][0], ==, mark);
            g_assert_cmpint(memcmp(objects[i], objects[i] + 1, size - 1), ==, 0);
            slabs_give_back(&slabs, g_steal_pointer(&objects[i]), size);
        } else if (round < 9 * OBJECTS) {
            objects[i] = memset(slabs_take(&slabs, size), mark, size);
        }
    }
    slabs_clear(&slabs);
}

static void test_order_of_octets(void)
{
    for (size_t length = 8; length <= 24; length++) {
        for (size_t at = 0; at < length; at++) {
            uint8_t low[25] = {0}, high[25] = {0};

            g_assert_cmpint(octets_order(low, high, length), ==, 0);
            high[at] = 0x80;
            low[at + 1] = 0xFF; /* later, or past the end, and so of no account */
            g_assert_cmpint(octets_order(low, high, length), <, 0);
            g_assert_cmpint(octets_order(high, low, length), >, 0);
        }
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/core/order-of-timers", test_order_of_timers);
    g_test_add_func("/core/crowd-of-timers", test_crowd_of_timers);
    g_test_add_func("/core/skipping", test_skipping);
    g_test_add_func("/core/number-map", test_number_map);
    g_test_add_func("/core/number-map-removal", test_number_map_removal);
    g_test_add_func("/core/checksum-of-any-length", test_checksum_of_any_length);
    g_test_add_func("/core/slabs", test_slabs);
    g_test_add_func("/core/order-of-octets", test_order_of_octets);
    g_test_add_func("/core/random-streams", test_random_streams);
    g_test_add_func("/core/checksum", test_checksum);
    g_test_add_func("/core/forbidden-transition", test_forbidden_transition);
    g_test_add_func("/core/units", test_units);
    g_test_add_func("/core/refused-options", test_refused_options);
    return g_test_run();
}
