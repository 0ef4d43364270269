#include "sim/core/observers.h"

#include <string.h>

typedef void (*AnyCallback)(void);

ObserverTable *observers_new(guint observer_size)
{
    const size_t event_count = (observer_size - sizeof(void *)) / sizeof(AnyCallback);
    ObserverTable *observers =
        g_malloc(sizeof(ObserverTable) + event_count * sizeof(ObserverCalls));

    observers->event_count = (guint)event_count;
    observers_remove_all(observers);
    return observers;
}

void observers_add(ObserverTable *observers, const void *observer)
{
    const char *callbacks = (const char *)observer + sizeof(void *);
    ObserverCall listener = {.context = *(void *const *)observer};

    for (guint i = 0; i < observers->event_count; i++) {
        ObserverCalls *event = &observers->events[i];

        memcpy((void *)&listener.call, callbacks + i * sizeof(AnyCallback), sizeof(AnyCallback));
        if (!listener.call)
            continue;
        g_assert(event->count < MOST_OBSERVERS);
        event->listeners[event->count++] = listener;
    }
}

void observers_remove(ObserverTable *observers, const void *context)
{
    for (guint i = 0; i < observers->event_count; i++) {
        ObserverCalls *event = &observers->events[i];
        guint kept = 0;

        for (guint j = 0; j < event->count; j++) {
            if (event->listeners[j].context != context)
                event->listeners[kept++] = event->listeners[j];
        }
        event->count = kept;
    }
}

void observers_remove_all(ObserverTable *observers)
{
    for (guint i = 0; i < observers->event_count; i++)
        observers->events[i].count = 0;
}
