#include "sim/study/bisection.h"

#include <glib.h>

enum { ENDS = 2, CHECKS = 2, CHECKS_AT_BOUND = 4 };

static uint32_t halvings(uint64_t count)
{
    return count > 2 ? g_bit_storage(count - 2) : 0;
}

uint32_t bisection_usual_length(uint64_t count)
{
    return ENDS + halvings(count) + CHECKS;
}

uint32_t bisection_most_length(uint64_t count)
{
    return bisection_usual_length(count) + halvings(count);
}

/* The first probe from this point up, or NULL. */
static const Probe *probe_from(const Bisection *bisection, uint64_t point)
{
    const Probe *first = NULL;

    for (const Probe *probe = bisection->probes; probe < bisection->probes + bisection->length;
         probe++) {
        if (probe->point >= point && (!first || probe->point < first->point))
            first = probe;
    }
    return first;
}

Boundary bisection_boundary(const Bisection *bisection)
{
    Boundary boundary = {0};
    const Probe *failing = NULL;

    for (const Probe *probe = probe_from(bisection, 0); probe;
         probe = probe_from(bisection, probe->point + 1)) {
        if (probe->holds)
            boundary = (Boundary){probe, .contradiction = failing};
        else
            failing = probe;
        if (!probe->holds && !boundary.next_failing)
            boundary.next_failing = probe;
    }
    return boundary;
}

/* The points between a probe and the next. */
static uint64_t gap_above(const Bisection *bisection, const Probe *probe)
{
    const Probe *next = probe_from(bisection, probe->point + 1);

    return next ? next->point - probe->point - 1 : 0;
}

static bool halve(const Bisection *bisection, const Probe *below, uint64_t *point)
{
    *point = below->point + (gap_above(bisection, below) + 1) / 2;
    return *point > below->point;
}

static bool choose_if_untried(const Bisection *bisection, uint64_t wanted, uint64_t *point)
{
    *point = wanted;
    return wanted < bisection->count && probe_from(bisection, wanted)->point != wanted;
}

/* Chance blurs an outcome near its boundary, and anything else shows best far from all probes. */
static bool choose_check(const Bisection *bisection, const Probe *last_holding, uint64_t *point)
{
    const Probe *widest = bisection->probes;

    if (last_holding && (choose_if_untried(bisection, last_holding->point + 2, point) ||
                         choose_if_untried(bisection, last_holding->point - 1, point)))
        return true;
    for (const Probe *probe = widest; probe < bisection->probes + bisection->length; probe++) {
        if (gap_above(bisection, probe) > gap_above(bisection, widest))
            widest = probe;
    }
    return halve(bisection, widest, point);
}

bool bisection_next(const Bisection *bisection, uint64_t *point)
{
    if (bisection->length < ENDS) {
        *point = bisection->length * (bisection->count - 1);
        return true;
    }

    const Boundary boundary = bisection_boundary(bisection);

    if (halve(bisection, boundary.last_holding ? boundary.last_holding : bisection->probes, point))
        return true;
    if (boundary.contradiction || bisection->length >= bisection_usual_length(bisection->count) ||
        (!boundary.next_failing && bisection->length >= ENDS + CHECKS_AT_BOUND))
        return false;
    return choose_check(bisection, boundary.last_holding, point);
}
