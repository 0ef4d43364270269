/* Ends a run that outgrows its memory before the system does, and with a message. */
#pragma once

#include "sim/core/memory.h"

enum { EXIT_NO_MEMORY = 71 }; /* EX_OSERR */

/* What each of so many workers uses, which all of them can read. */
typedef struct MemoryWatch MemoryWatch;

MemoryWatch *memory_watch_new(uint32_t workers);
void memory_watch_free(MemoryWatch *watch);

/*
 * In a worker. Sets `memory_shortage` when it has used up its part. If it goes on growing all the
 * same, or an allocation fails, the process exits with EXIT_NO_MEMORY.
 */
void memory_watch_start(MemoryWatch *watch, uint32_t worker);

/* In the parent, once the worker has ended. */
void memory_watch_forget(MemoryWatch *watch, uint32_t worker);

/* From now on, an allocation that fails prints `message`, if any, and exits with `status`. */
void memory_exit_when_out(const char *message, int status);
