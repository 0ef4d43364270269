/* The QoS half of the MARP table: p_set_qos (MIS draft §4.2.1; phase 4). */
#include "models/earth/server/server.h"
#include "sim/core/tree.h"

/* Sources. */

gint earth_source_compare(gconstpointer a, gconstpointer b, G_GNUC_UNUSED gpointer unused)
{
    return memcmp(a, b, 2 * sizeof(IpAddress));
}

SourceEntry *earth_source_new(const IpAddress *group, const IpAddress *source)
{
    SourceEntry *entry = g_new(SourceEntry, 1);

    *entry = (SourceEntry){*group, *source,
                           .levels = g_tree_new_full(qos_level_compare, NULL, NULL, g_free),
                           .settings = g_tree_new_full(ip_address_compare, NULL, NULL, g_free)};
    return entry;
}

void earth_source_free(void *data)
{
    SourceEntry *entry = data;

    g_tree_unref(entry->levels);
    g_tree_unref(entry->settings);
    g_free(entry);
}

GTree *earth_sources_new(void)
{
    return g_tree_new_full(earth_source_compare, NULL, NULL, earth_source_free);
}

SourceEntry *earth_find_source(const EarthServer *server, const IpAddress *group,
                               const IpAddress *source)
{
    return g_tree_lookup(server->sources, &(SourceEntry){*group, .source = *source});
}

static SourceEntry *get_source(EarthServer *server, const QosKey *key)
{
    SourceEntry *entry = earth_find_source(server, &key->group, &key->source);

    if (entry)
        return entry;
    entry = earth_source_new(&key->group, &key->source);
    g_tree_insert(server->sources, entry, entry);
    return entry;
}

static bool is_needed(const SourceEntry *entry, const QosLevel *level)
{
    FOR_EACH_VALUE (QosSetting, setting, entry->settings) {
        if (setting->level == level->number || setting->established == level->number ||
            (level->is_layer && !setting_is_manual(setting) &&
             MAX(setting->level, setting->established) > level->number))
            return true;
    }
    return false;
}

uint64_t earth_level_rate(const SourceEntry *entry, uint32_t level)
{
    const QosLevel *own = g_tree_lookup(entry->levels, &level);
    uint64_t rate = 0;

    FOR_EACH_VALUE (QosLevel, other, own ? entry->levels : NULL) {
        if (other == own || (own->is_layer && other->is_layer && other->number < level))
            rate += traffic_reserved_rate(&other->traffic);
    }
    return rate;
}

void earth_qos_tidy(EarthServer *server, SourceEntry *entry)
{
    g_autoptr(GPtrArray) levels = tree_values(entry->levels);

    for (guint i = 0; i < levels->len; i++) {
        if (!is_needed(entry, levels->pdata[i]))
            g_tree_remove(entry->levels, levels->pdata[i]);
    }
    if (g_tree_nnodes(entry->settings) == 0)
        g_tree_remove(server->sources, entry);
}

/* Settings. */

static QosSetting *find_setting(const EarthServer *server, const QosKey *key)
{
    const SourceEntry *entry = earth_find_source(server, &key->group, &key->source);

    return entry ? g_tree_lookup(entry->settings, &key->receiver) : NULL;
}

/* A level with a new meaning is a new VC, which has yet to be admitted (RFC 2380 §2.4). */
static void define(SourceEntry *entry, const QosLevel *given)
{
    const QosLevel *known = g_tree_lookup(entry->levels, given);
    const bool changes = known && !qos_level_equal(known, given);
    QosLevel *level = g_memdup2(given, sizeof *level);

    g_tree_replace(entry->levels, level, level);
    entry->is_unannounced |= changes;
    FOR_EACH_VALUE (QosSetting, setting, changes ? entry->settings : NULL) {
        if (setting->state == SETTING_SET_UP &&
            (setting->level == level->number || (level->is_layer && !setting_is_manual(setting))))
            earth_setting_set_state(setting, SETTING_PENDING);
    }
}

/* p_set_qos. */
static QosSetting *set_qos(EarthServer *server, const QosKey *key, const QosLevel *levels,
                           size_t count)
{
    SourceEntry *entry = get_source(server, key);
    QosSetting *setting = g_tree_lookup(entry->settings, &key->receiver);

    for (size_t i = 0; i < count; i++)
        define(entry, &levels[i]);
    if (!setting) {
        setting = g_new0(QosSetting, 1);
        setting->receiver = key->receiver;
        g_tree_insert(entry->settings, &setting->receiver, setting);
    }
    if (setting->level != levels[count - 1].number || setting->state == SETTING_KEPT) {
        agent_note(server->agent, "qos_set");
        setting->level = levels[count - 1].number;
        earth_setting_set_state(setting, SETTING_PENDING);
        setting->failures = 0;
        earth_qos_tidy(server, entry);
    }
    return setting;
}

void earth_qos_unset(EarthServer *server, const QosKey *key)
{
    SourceEntry *entry = earth_find_source(server, &key->group, &key->source);

    if (entry && g_tree_remove(entry->settings, &key->receiver))
        earth_qos_tidy(server, entry);
}

/* QSSI. */

bool earth_qssi_is_on(const EarthServer *server)
{
    return server->config->qos && server->config->qssi;
}

QosOutcome earth_qssi_reserve(EarthServer *server, const QosKey *key, const IpAddress *ingress,
                              const QosLevel *levels, size_t count)
{
    const QosSetting *setting = find_setting(server, key);

    if (!earth_qssi_is_on(server))
        return QOS_UNSUPPORTED;
    if (setting && setting_is_manual(setting))
        return QOS_SET_BY_HAND;
    setting = set_qos(server, key, levels, count);

    SourceEntry *entry = get_source(server, key);

    if (!ip_address_equal(&entry->ingress, ingress)) {
        entry->ingress = *ingress;
        entry->leg_rate = 0;
    }
    return earth_admission_is_complete(server, entry, setting) ? QOS_ESTABLISHED : QOS_PENDING;
}

void earth_qssi_release(EarthServer *server, const QosKey *key)
{
    const QosSetting *setting = find_setting(server, key);

    if (setting && !setting_is_manual(setting))
        earth_qos_unset(server, key);
}

bool earth_qssi_is_established(const EarthServer *server, const QosKey *key)
{
    const QosSetting *setting = find_setting(server, key);

    return setting && !setting_is_manual(setting) && setting->level == setting->established &&
           setting->state != SETTING_PENDING;
}

/* The user interface (§4.1.2). */

void earth_qos_set_by_hand(EarthServer *server, const QosKey *key, const QosLevel *level)
{
    const QosSetting *before = find_setting(server, key);
    const bool was_reserved = before && !setting_is_manual(before);

    earth_qos_unset(server, key);
    if (level->number != LEVEL_BEST_EFFORT)
        set_qos(server, key, level, 1);
    if (was_reserved)
        server->consumer->acknowledge(server->consumer_context, key, QOS_SET_BY_HAND);
}
