/* Lower layers report to observers, and so need to know nothing of metrics, SQLite or Lua. */
#pragma once

#include <glib.h>

enum { MOST_OBSERVERS = 32 };

/* An array of structs, each a `context` and optional callbacks. Its elements never move. */
static inline GArray *observers_new(guint element_size)
{
    return g_array_sized_new(FALSE, FALSE, element_size, MOST_OBSERVERS);
}

static inline void observers_add(GArray *observers, const void *observer)
{
    g_assert(observers->len < MOST_OBSERVERS);
    g_array_append_vals(observers, observer, 1);
}

#define OBSERVERS_NOTIFY(observers, Type, event, ...) \
    do { \
        const Type *observer_ = &g_array_index(observers, Type, 0); \
        for (const Type *const end_ = observer_ + (observers)->len; observer_ < end_; \
             observer_++) { \
            if (observer_->event) \
                observer_->event(observer_->context, __VA_ARGS__); \
        } \
    } while (0)
