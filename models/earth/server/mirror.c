/*
 * A source's QoS subgroups are with the server of the router that brings it in, but the gateway,
 * which sets up its VCs, may poll another. That one keeps a copy, renewed at the router's polls.
 */
#include "models/earth/server/server.h"

void earth_mirror_init(Mirror *mirror)
{
    *mirror = (Mirror){.sources = earth_sources_new()};
}

void earth_mirror_clear(Mirror *mirror)
{
    g_tree_unref(mirror->sources);
    g_clear_pointer(&mirror->incoming, earth_source_free);
}

static void add_part(SourceEntry *entry, const EarthMessage *part)
{
    for (guint i = 0; i < count_of(part->levels); i++) {
        QosLevel *level = g_memdup2(&g_array_index(part->levels, QosLevel, i), sizeof *level);

        g_tree_replace(entry->levels, level, level);
    }
    for (guint i = 0; i < count_of(part->members); i++) {
        const EarthMember *member = &g_array_index(part->members, EarthMember, i);
        QosSetting *setting = g_new(QosSetting, 1);

        *setting = (QosSetting){member->host, member->level,
                                .state = member->pending ? SETTING_PENDING : SETTING_SET_UP};
        g_tree_replace(entry->settings, &setting->receiver, setting);
    }
}

/* Parts are numbered from 0. If one is lost, the table before stands until the next comes. */
void earth_mirror_take(Mirror *mirror, const EarthMessage *part, SimTime expires)
{
    const SourceEntry key = {part->group, .source = part->source};

    if (part->op == EARTH_NAK) {
        g_tree_remove(mirror->sources, &key);
        return;
    }
    if (part->sequence == 0) {
        g_clear_pointer(&mirror->incoming, earth_source_free);
        mirror->incoming = earth_source_new(&part->group, &part->source);
        mirror->next_part = 0;
    }
    if (!mirror->incoming || part->sequence != mirror->next_part ||
        earth_source_compare(mirror->incoming, &key, NULL) != 0)
        return;
    add_part(mirror->incoming, part);
    mirror->next_part++;
    if (part->flags & EARTH_FLAG_MORE)
        return;
    mirror->incoming->expires = expires;
    g_tree_replace(mirror->sources, mirror->incoming, mirror->incoming);
    mirror->incoming = NULL;
}

const SourceEntry *earth_mirror_find(const Mirror *mirror, const SourceEntry *key, SimTime now)
{
    const SourceEntry *entry = g_tree_lookup(mirror->sources, key);

    return entry && entry->expires > now ? entry : NULL;
}
