#include "sim/trace/spans.h"

#include <glib.h>

enum { SPANS_KEPT = 64 };

static uint32_t count_kept(const Spans *spans)
{
    return spans ? (uint32_t)MIN(spans->added, SPANS_KEPT) : 0;
}

void spans_add(Spans **spans, Span span)
{
    const uint64_t added = *spans ? (*spans)->added : 0;
    const uint32_t end = MAX(spans_end(*spans), span.until);

    if (added < SPANS_KEPT && (added & (added - 1)) == 0) /* it is full at each power of two */
        *spans = g_realloc(*spans, sizeof(Spans) + MAX(2 * added, 1) * sizeof(Span));
    (*spans)->kept[added % SPANS_KEPT] = span;
    (*spans)->added = added + 1;
    (*spans)->end = end;
}

Span *spans_find(Spans *spans, uint32_t sequence)
{
    for (uint32_t age = 1; age <= count_kept(spans); age++) {
        Span *span = &spans->kept[(spans->added - age) % SPANS_KEPT];

        if (span->from <= sequence && sequence < span->until)
            return span;
    }
    return NULL;
}

uint32_t spans_overlap(const Spans *spans, Span other)
{
    uint32_t sum = 0;

    for (uint32_t i = 0; i < count_kept(spans); i++)
        sum += span_overlap(spans->kept[i], other);
    return sum;
}
