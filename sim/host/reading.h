/*
 * All receivers of a multipoint frame get the same octets, and would each make the same of them. So
 * what the first one reads is kept for the others, while the frame is among the latest. Whatever
 * is not found here is simply read again.
 */
#pragma once

#include "sim/host/world.h"

/* On long links, hundreds of frames are sent between one's first receiver and its last. */
enum { READING_SLOTS = 256, READING_OCTETS = 192 };

typedef struct Reading {
    uint64_t serial;  /* of the frame */
    const void *kind; /* stands for whoever read it; NULL until one has */
    Octets part;      /* that was read; until then, all of the frame */
    uint64_t content[READING_OCTETS / sizeof(uint64_t)];
} Reading;

/* For a frame as it was sent: a copy that a fault has altered has the same serial. */
static inline Reading *reading_of_frame(const World *world, const Frame *frame)
{
    Reading *reading = &world->readings[frame->serial % READING_SLOTS];

    if (G_UNLIKELY(reading->serial != frame->serial)) {
        reading->serial = frame->serial;
        reading->kind = NULL;
        reading->part = frame_sdu(frame);
    }
    return reading;
}

/* NULL unless an earlier receiver has read just these octets of the frame, in the same way. */
static inline const void *reading_find(const World *world, const void *kind, Octets part)
{
    const Reading *reading = world->reading;

    return reading && reading->kind == kind && reading->part.data == part.data &&
                   reading->part.length == part.length
               ? reading->content
               : NULL;
}

/* Where to put what is read of `part`: where later receivers find it, or else in `own`. */
static inline void *reading_claim(const World *world, const void *kind, Octets part, void *own,
                                  size_t size)
{
    Reading *reading = world->reading;

    if (!reading || reading->kind || size > sizeof reading->content ||
        (uintptr_t)part.data - (uintptr_t)reading->part.data >= reading->part.length)
        return own;
    reading->kind = kind;
    reading->part = part;
    return reading->content;
}
