/*
 * The few timers that are due soonest sit in a heap, which orders them exactly. All others wait
 * unsorted in the buckets of a hierarchical wheel, where starting and stopping cost O(1): most
 * protocol timers are stopped long before they would need sorting. Ranked timers are the cell
 * path's, which are due soon and seldom stopped, and so go straight to the heap.
 */
#include "sim/core/clock.h"

#include "sim/core/memory.h"

enum {
    DIGIT_BITS = 6,
    SLOTS = 1 << DIGIT_BITS,
    LEVELS = 11,
    SMALL_BUCKET = 8,    /* goes to the heap whole */
    LARGE_HEAP = 64,     /* goes back to the wheel */
    LARGE_BUCKET = 1024, /* gives its memory back */
    LOOK_AHEAD = 12,
};

#define FIRST_UNRANKED (UINT64_C(1) << 32)

typedef struct {
    SimTime due;
    uint64_t order;
    Timer *timer;
} HeapEntry;

typedef struct {
    SimTime due;
    Timer *timer;
} BucketEntry;

/* An array and not a list, so that emptying it need not wait for one timer after another. */
typedef struct {
    BucketEntry *entries;
    uint32_t count, capacity;
} Bucket;

struct Clock {
    ClockFace face;
    SimTime end; /* of the present clock_run_until */
    uint64_t next_order;
    bool halted;

    HeapEntry *heap;
    uint32_t heap_count, heap_capacity;
    bool has_vacancy; /* see vacate_first */

    /*
     * The heap holds all that is due by `horizon`. A later timer's level is the highest digit in
     * which it differs from the horizon, which may be lowered as far as `floor` without changing
     * any.
     */
    SimTime horizon, floor;
    uint32_t levels_in_use;
    uint64_t slots_in_use[LEVELS];
    Bucket buckets[LEVELS * SLOTS];
};

G_STATIC_ASSERT(offsetof(Clock, face) == 0);

Clock *clock_new(void)
{
    Clock *clock = g_new0(Clock, 1);

    clock->next_order = FIRST_UNRANKED;
    return clock;
}

void clock_free(Clock *clock)
{
    for (size_t i = 0; i < G_N_ELEMENTS(clock->buckets); i++)
        g_free(clock->buckets[i].entries);
    g_free(clock->heap);
    g_free(clock);
}

uint64_t clock_timer_count(const Clock *clock)
{
    uint64_t count = clock->heap_count - clock->has_vacancy;

    for (size_t i = 0; i < G_N_ELEMENTS(clock->buckets); i++)
        count += clock->buckets[i].count;
    return count;
}

void clock_halt(Clock *clock)
{
    clock->halted = true;
    clock->face.clear_until = 0;
}

/* The heap. A timer's `place` is its index there, plus one. */

static inline bool precedes(HeapEntry a, HeapEntry b)
{
    return (uint64_t)a.due < (uint64_t)b.due + (a.order < b.order);
}

static inline void heap_put(Clock *clock, uint32_t index, HeapEntry entry)
{
    clock->heap[index].due = entry.due;
    clock->heap[index].order = entry.order;
    clock->heap[index].timer = entry.timer;
    entry.timer->place = (int32_t)index + 1;
}

static inline void heap_rise(Clock *clock, uint32_t hole, HeapEntry entry)
{
    while (hole > 0 && precedes(entry, clock->heap[(hole - 1) / 2])) {
        heap_put(clock, hole, clock->heap[(hole - 1) / 2]);
        hole = (hole - 1) / 2;
    }
    heap_put(clock, hole, entry);
}

static inline uint32_t earlier_child(const Clock *clock, uint32_t left, uint32_t count)
{
    return left + (left + 1 < count && precedes(clock->heap[left + 1], clock->heap[left]));
}

/*
 * A timer that fires mostly starts another, which is due soon. So its place at the top is left
 * vacant for that one, which spares a way down the heap and a way up. Nothing precedes a vacancy.
 */
static inline void vacate_first(Clock *clock)
{
    clock->heap[0] = (HeapEntry){0};
    clock->has_vacancy = true;
}

static inline void fill_vacancy(Clock *clock, HeapEntry entry)
{
    const uint32_t count = clock->heap_count;
    uint32_t hole = 0;

    clock->has_vacancy = false;
    while (2 * hole + 1 < count) {
        const uint32_t child = earlier_child(clock, 2 * hole + 1, count);

        if (!precedes(clock->heap[child], entry))
            break;
        heap_put(clock, hole, clock->heap[child]);
        hole = child;
    }
    heap_put(clock, hole, entry);
}

static inline void heap_insert(Clock *clock, Timer *timer)
{
    if (clock->has_vacancy) {
        fill_vacancy(clock, (HeapEntry){timer->due, timer->order, timer});
        return;
    }
    if (G_UNLIKELY(clock->heap_count == clock->heap_capacity)) {
        clock->heap_capacity = MAX(2 * clock->heap_capacity, 2 * LARGE_HEAP);
        clock->heap = g_renew(HeapEntry, clock->heap, clock->heap_capacity);
    }
    heap_rise(clock, clock->heap_count++, (HeapEntry){timer->due, timer->order, timer});
}

/* The hole sinks to the bottom before it is filled, which spares a comparison at each level. */
static inline void heap_remove(Clock *clock, uint32_t hole)
{
    const uint32_t count = --clock->heap_count;

    if (hole == count)
        return;
    for (uint32_t child = 2 * hole + 1; child < count; child = 2 * hole + 1) {
        child = earlier_child(clock, child, count);
        heap_put(clock, hole, clock->heap[child]);
        hole = child;
    }
    heap_rise(clock, hole, clock->heap[count]);
}

static inline void close_vacancy(Clock *clock)
{
    if (clock->has_vacancy)
        heap_remove(clock, 0);
    clock->has_vacancy = false;
}

/* The wheel. A timer's `place` is minus its bucket's index, minus one. */

static inline void wheel_insert(Clock *clock, Timer *timer, SimTime due)
{
    const uint32_t top_bit = 63 - (uint32_t)__builtin_clzll((uint64_t)(due ^ clock->horizon));
    const uint32_t level = top_bit / DIGIT_BITS;
    const uint32_t slot = (uint32_t)(due >> (level * DIGIT_BITS)) % SLOTS;
    Bucket *const bucket = &clock->buckets[level * SLOTS + slot];

    if (G_UNLIKELY(bucket->count == bucket->capacity)) {
        bucket->capacity = MAX(2 * bucket->capacity, SMALL_BUCKET);
        bucket->entries = g_renew(BucketEntry, bucket->entries, bucket->capacity);
    }
    timer->place = -(int32_t)(level * SLOTS + slot) - 1;
    timer->index = bucket->count++;
    bucket->entries[timer->index] = (BucketEntry){due, timer};
    clock->slots_in_use[level] |= UINT64_C(1) << slot;
    clock->levels_in_use |= 1U << level;
}

static inline void mark_empty(Clock *clock, uint32_t bucket)
{
    const uint32_t level = bucket / SLOTS;

    clock->slots_in_use[level] &= ~(UINT64_C(1) << bucket % SLOTS);
    clock->levels_in_use &= ~((uint32_t)(clock->slots_in_use[level] == 0) << level);
}

static inline void wheel_remove(Clock *clock, const Timer *timer)
{
    const uint32_t number = (uint32_t) - (timer->place + 1);
    Bucket *const bucket = &clock->buckets[number];
    const BucketEntry last = bucket->entries[--bucket->count];

    bucket->entries[timer->index] = last;
    last.timer->index = timer->index;
    if (bucket->count == 0)
        mark_empty(clock, number);
}

static inline void place(Clock *clock, Timer *timer, SimTime due)
{
    if (due <= clock->horizon)
        heap_insert(clock, timer);
    else
        wheel_insert(clock, timer, due);
}

/* Moves the horizon into the earliest bucket, whose timers go to the heap or to lower levels. */
static void open_earliest_bucket(Clock *clock)
{
    const uint32_t level = (uint32_t)__builtin_ctz(clock->levels_in_use);
    const uint32_t slot = (uint32_t)__builtin_ctzll(clock->slots_in_use[level]);
    const SimTime within = (INT64_C(1) << level * DIGIT_BITS) - 1;
    Bucket *const bucket = &clock->buckets[level * SLOTS + slot];
    const BucketEntry *const entries = bucket->entries;
    const uint32_t count = bucket->count;

    clock->floor = entries[0].due & ~within;
    clock->horizon = clock->floor | (count <= SMALL_BUCKET ? within : 0);
    bucket->count = 0;
    mark_empty(clock, level * SLOTS + slot);
    for (uint32_t i = 0; i < count; i++) {
        if (i + LOOK_AHEAD < count)
            __builtin_prefetch(&entries[i + LOOK_AHEAD].timer->place, 1);
        place(clock, entries[i].timer, entries[i].due);
    }
    if (bucket->capacity > LARGE_BUCKET) {
        g_free(bucket->entries);
        *bucket = (Bucket){0};
    }
}

/* A quiet spell can leave the horizon far ahead, with every new timer landing in the heap. */
static void lower_horizon(Clock *clock)
{
    close_vacancy(clock);

    const uint32_t count = clock->heap_count;

    clock->horizon = clock->floor = MAX(clock->floor, MIN(clock->face.now, clock->horizon));
    clock->heap_count = 0;
    for (uint32_t i = 0; i < count; i++)
        place(clock, clock->heap[i].timer, clock->heap[i].due);
}

void timer_init(Timer *timer, TimerFunction *fire, void *context)
{
    *timer = (Timer){.fire = fire, .context = context};
}

void timer_stop(Clock *clock, Timer *timer)
{
    if (timer->place > 0)
        heap_remove(clock, (uint32_t)timer->place - 1);
    else if (timer->place < 0)
        wheel_remove(clock, timer);
    timer->place = 0;
}

static inline void start(Clock *clock, Timer *timer, SimTime due, uint64_t order)
{
    g_assert(due >= clock->face.now);
    if (timer->place != 0)
        timer_stop(clock, timer);
    if (G_UNLIKELY(clock->heap_count >= LARGE_HEAP) && clock->horizon > clock->floor)
        lower_horizon(clock);
    timer->due = due;
    timer->order = order;
    clock->face.clear_until = 0;
    place(clock, timer, due);
}

void timer_start(Clock *clock, Timer *timer, SimTime delay)
{
    start(clock, timer, clock->face.now + MIN(delay, TIME_NEVER - clock->face.now),
          clock->next_order++);
}

void timer_start_at(Clock *clock, Timer *timer, SimTime due)
{
    start(clock, timer, due, clock->next_order++);
}

void timer_start_ranked(Clock *clock, Timer *timer, SimTime due, uint32_t rank)
{
    const HeapEntry entry = {due, rank, timer};
    const bool rises = timer->place > 0 && precedes(entry, clock->heap[timer->place - 1]);

    g_assert(due >= clock->face.now);
    if (!rises && timer->place != 0)
        timer_stop(clock, timer);
    timer->due = due;
    timer->order = rank;
    clock->face.clear_until = 0;
    if (rises)
        heap_rise(clock, (uint32_t)timer->place - 1, entry);
    else
        heap_insert(clock, timer);
}

void clock_look_ahead(Clock *clock)
{
    const uint32_t count = clock->heap_count;
    const uint32_t first = clock->has_vacancy ? earlier_child(clock, 1, count) : 0;
    HeapEntry limit = {clock->levels_in_use != 0 ? MIN(clock->end, clock->horizon) : clock->end,
                       UINT64_MAX, NULL};

    if (clock->halted)
        limit = (HeapEntry){0};
    else if (first < count && precedes(clock->heap[first], limit))
        limit = clock->heap[first];
    clock->face.clear_until = limit.due;
    clock->face.clear_rank = limit.order;
}

ClockOutcome clock_run_until(Clock *clock, SimTime end)
{
    uint32_t at_this_instant = 0;

    clock->end = end;
    while (!clock->halted && memory_shortage == 0) {
        close_vacancy(clock);
        while ((clock->heap_count == 0 || clock->heap[0].due > clock->horizon) &&
               clock->levels_in_use != 0)
            open_earliest_bucket(clock);
        if (clock->heap_count == 0 || clock->heap[0].due > end) {
            clock->face.now = MAX(clock->face.now, end);
            return CLOCK_REACHED;
        }
        Timer *const timer = clock->heap[0].timer;

        at_this_instant = timer->due == clock->face.now ? at_this_instant + 1 : 0;
        if (G_UNLIKELY(at_this_instant > CLOCK_INSTANT_LIMIT))
            return CLOCK_STUCK;
        vacate_first(clock);
        timer->place = 0;
        clock->face.now = timer->due;
        clock->face.events++;
        clock->face.clear_until = 0;
        timer->fire(timer->context);
    }
    return CLOCK_HALTED;
}
