/*
 * Lower layers report to observers, and so need to know nothing of metrics, SQLite or Lua. An
 * observer is a struct of a `context` and optional callbacks. Most have only a few of those, so
 * each event keeps its own list of who listens.
 */
#pragma once

#include <glib.h>
#include <stddef.h>

enum { MOST_OBSERVERS = 32 };

typedef struct {
    void (*call)(void);
    void *context;
} ObserverCall;

typedef struct {
    guint count;
    ObserverCall listeners[MOST_OBSERVERS];
} ObserverCalls;

typedef struct {
    guint event_count;
    ObserverCalls events[]; /* in the order of the callbacks */
} ObserverTable;

ObserverTable *observers_new(guint observer_size); /* for g_free */
void observers_add(ObserverTable *observers, const void *observer);
void observers_remove(ObserverTable *observers, const void *context); /* not while they are told */
void observers_remove_all(ObserverTable *observers);

#define OBSERVERS_OF(observers, Type, event) \
    (&(observers)->events[(offsetof(Type, event) - sizeof(void *)) / sizeof(void (*)(void))])

#define OBSERVERS_NOTIFY(observers, Type, event, ...) \
    do { \
        const ObserverCalls *const all_ = OBSERVERS_OF(observers, Type, event); \
        if (all_->count == 1) { /* as for every packet, which is spared the loop */ \
            ((__typeof__(((Type *)NULL)->event))all_->listeners->call)(all_->listeners->context, \
                                                                       __VA_ARGS__); \
            break; \
        } \
        for (const ObserverCall *next_ = all_->listeners, *const end_ = next_ + all_->count; \
             next_ < end_; next_++) \
            ((__typeof__(((Type *)NULL)->event))next_->call)(next_->context, __VA_ARGS__); \
    } while (0)
