#include "sim/trace/gauge.h"

void highest_add(Highest *highest, uint32_t level)
{
    if (level == 0)
        return;
    if (!highest->counts)
        highest->counts = g_array_new(FALSE, TRUE, sizeof(uint32_t));
    if (level >= highest->counts->len)
        g_array_set_size(highest->counts, level + 1);
    g_array_index(highest->counts, uint32_t, level)++;
    gauge_move(&highest->most, MAX(level - highest->most.level, 0));
}

void highest_remove(Highest *highest, uint32_t level)
{
    Gauge *most = &highest->most;

    if (level == 0)
        return;
    g_array_index(highest->counts, uint32_t, level)--;
    while (most->level > 0 && g_array_index(highest->counts, uint32_t, most->level) == 0)
        most->level--;
}

void highest_clear(Highest *highest)
{
    g_clear_pointer(&highest->counts, g_array_unref);
}
