/* Stretches of a stream's packets. */
#pragma once

#include <stdint.h>

/* Sequence numbers from `from` up to but not including `until`. */
typedef struct {
    uint32_t from, until;
} Span;

/* The last few that were added. NULL is empty; the rest are for g_free. */
typedef struct Spans {
    uint64_t added;
    uint32_t end;
    Span kept[]; /* a ring, since under overload each receiver adds one for every few packets */
} Spans;

/* None reaches further. */
static inline uint32_t spans_end(const Spans *spans)
{
    return spans ? spans->end : 0;
}

void spans_add(Spans **spans, Span span);
Span *spans_find(Spans *spans, uint32_t sequence); /* the latest that has it, or NULL */
uint32_t spans_overlap(const Spans *spans, Span other);

static inline uint32_t span_overlap(Span a, Span b)
{
    const uint32_t from = a.from > b.from ? a.from : b.from;
    const uint32_t until = a.until < b.until ? a.until : b.until;

    return until > from ? until - from : 0;
}
