/* Lower layers report to observers, and so need to know nothing of metrics, SQLite or Lua. */
#pragma once

#include <glib.h>

/* `observers` is a GArray of `Type`: a struct of a `context` and optional callbacks. */
#define OBSERVERS_NOTIFY(observers, Type, event, ...) \
    do { \
        for (guint each_ = 0; each_ < (observers)->len; each_++) { \
            const Type *observer_ = &g_array_index(observers, Type, each_); \
            if (observer_->event) \
                observer_->event(observer_->context, __VA_ARGS__); \
        } \
    } while (0)
